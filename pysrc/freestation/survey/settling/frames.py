"""Approximate coordinates, good enough to tell whether two sights are to one point.

Each set-up has a frame of its own, which is laid on others as soon as they share enough points. So the order of the
set-ups does not matter, and neither does a lack of control.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from freestation.geometry.similarity import Similarity, fit_pairs
from freestation.points import Point

# Where the first set-up of a local frame stands.
ASSUMED = Point("", 1000.0, 1000.0, 100.0, "", 0.0, 0.0, 0.0)
# A grid scale that nobody has stated leaves a distance out by up to this share.
_SCALE_SLACK = 1e-3
# Poses are tried from every two of so many ties.
_MOST_PAIRED = 8


class Frame:
    """A coordinate system. Once it is laid on another, its `motion` takes positions there."""

    def __init__(self) -> None:
        self.parent: Frame | None = None
        self.motion = Similarity(1, 0, 0)

    def outermost(self, position: complex = 0j) -> tuple["Frame", complex]:
        """The frame that it has become part of, and that position there."""
        frame = self
        while frame.parent is not None:
            position = frame.motion.apply(position)
            frame = frame.parent
        return frame, position


@dataclass(eq=False, slots=True)
class SketchPoint:
    """A point that a name has been used for. It may have a position in each of several frames.

    `setup` is the index of the set-up that gave it, or None for control, and `station` the point under that set-up.
    `previous` is the point that had the name before it.
    """

    name: str
    setup: int | None = None
    station: "SketchPoint | None" = None
    previous: "SketchPoint | None" = None
    is_free_station: bool = False
    sightings: list[tuple[Frame, complex]] = field(default_factory=list)

    def positions(self) -> dict[Frame, complex]:
        """By the outermost frames. Of several positions in one, the first counts."""
        positions = {}
        for frame, position in reversed(self.sightings):
            if frame.parent is not None:
                frame, position = frame.outermost(position)
            positions[frame] = position
        return positions


def distance_between(first: SketchPoint, second: SketchPoint) -> float | None:
    """None where no frame holds both."""
    positions = second.positions()
    for frame, position in first.positions().items():
        if frame in positions:
            return abs(position - positions[frame])
    return None


class SketchTie(NamedTuple):
    """A sight that ends at `local` may be to the point at `position`. A `trusted` one is not just a detail point.

    `sight` tells the sights apart, since one name may stand for several points. `series` is the name less its number.
    """

    sight: int
    local: complex
    position: complex
    trusted: bool
    series: str


def slack(tolerance: float, distance: float) -> float:
    """How far two approximate positions of one point may lie apart, at that distance from the station."""
    return tolerance + _SCALE_SLACK * distance


def agreed_motion(ties: Sequence[SketchTie], tolerance: float) -> Similarity | None:
    """The turn and shift on which most of the ties agree. None where so few do that it may be chance."""
    sights = len({tie.sight for tie in ties})
    if sights < 2:
        return None
    # Mostly every sight has one point to choose from, and all agree.
    if len(ties) == sights and len(_agreeing(ties, motion := _fitted(ties), tolerance)) == sights:
        return motion
    best: list[SketchTie] = []
    likeliest = sorted(ties, key=lambda tie: not tie.trusted)[:_MOST_PAIRED]
    for first, second in combinations(likeliest, 2):
        base = abs(first.local - second.local)
        if abs(base - abs(first.position - second.position)) > 2 * slack(tolerance, base):
            continue
        agreeing = _agreeing(ties, _fitted([first, second]), tolerance)
        if 2 < len(agreeing) < sights:
            # Two near points give a poor turn, which all that agree with them improve.
            agreeing = max(agreeing, _agreeing(ties, _fitted(agreeing), tolerance), key=len)
        best = max(best, agreeing, key=_weight)
        if len(best) == sights:
            break
    series = {tie.series for tie in best}
    of_their_series = len({tie.sight for tie in ties if tie.series in series})
    is_no_chance = len(best) > 2 or all(tie.trusted for tie in best) or 2 * len(best) >= of_their_series
    return _fitted(best) if is_no_chance else None


def _fitted(ties: Sequence[SketchTie]) -> Similarity | None:
    return fit_pairs([(tie.local, tie.position) for tie in ties], rigid=True)


def _agreeing(ties: Sequence[SketchTie], motion: Similarity | None, tolerance: float) -> list[SketchTie]:
    """One tie for each sight that the motion bears out."""
    agreeing: dict[int, SketchTie] = {}
    if motion is None:
        return []
    for tie in ties:
        if abs(motion.apply(tie.local) - tie.position) <= slack(tolerance, abs(tie.local)):
            agreeing.setdefault(tie.sight, tie)
    return list(agreeing.values())


def _weight(ties: Sequence[SketchTie]) -> int:
    return len(ties) + sum(tie.trusted for tie in ties)
