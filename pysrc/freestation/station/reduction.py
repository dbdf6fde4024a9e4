"""From pointings as taken to one face-I, horizontal mean for each target."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from freestation.angles import difference, wrap
from freestation.observations import Setup, Sight
from freestation.points import EARTH_RADIUS

REFRACTION = 0.13
# Without a zenith angle, a repeat this close to half a turn from the first can only be the other face.
_OTHER_FACE = math.radians(0.1)


@dataclass(frozen=True)
class Pointing:
    """One sight in face I, with the prism constant applied. `hd` is on the ground; `row` is its place in the set-up."""

    row: int
    hz: float | None
    v: float | None
    hd: float | None
    face_two: bool
    hi: float
    ht: float | None


@dataclass(frozen=True)
class Mean:
    """The pointings at one target. Each spread is the range of the values, and None for a single one."""

    target: str
    code: str
    pointings: tuple[Pointing, ...]
    hz: float | None
    hd: float | None
    spread_hz: float | None = None
    spread_hd: float | None = None
    spread_v: float | None = None

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple([pointing.row for pointing in self.pointings])


def reduce_setup(setup: Setup, prism_constant: float) -> list[Pointing]:
    """Every sight of the set-up as a pointing. Without target heights that it should have, none gives a height."""
    pointings = reduce_sights(setup.sights, prism_constant)
    return [replace(pointing, ht=None) for pointing in pointings] if "ht" in setup.unmeasured else pointings


def reduce_sights(sights: Sequence[Sight], prism_constant: float) -> list[Pointing]:
    """Every sight as a pointing. An instrument height holds until another is given."""
    hi = next((sight.hi for sight in sights if sight.hi is not None), 0.0)
    # Where no sight has a target height the targets were the points themselves. Otherwise a gap is a missing value.
    no_ht = None if any(sight.ht is not None for sight in sights) else 0.0
    pointings = []
    for row, sight in enumerate(sights):
        hi = hi if sight.hi is None else sight.hi
        hz, v = sight.hz, None if sight.v is None else wrap(sight.v)
        face_two = v is not None and v > math.pi
        if face_two and v is not None:
            hz, v = None if hz is None else wrap(hz - math.pi), math.tau - v
        hd = None
        if sight.sd is not None and v is not None:
            hd = max(sight.sd + prism_constant, 0.0) * math.sin(v)
        elif sight.hd is not None:
            hd = max(sight.hd + prism_constant * (1.0 if v is None else math.sin(v)), 0.0)
        pointings.append(Pointing(row, hz, v, hd, face_two, hi, no_ht if sight.ht is None else sight.ht))
    return pointings


def average(target: str, code: str, pointings: Sequence[Pointing]) -> Mean:
    """The mean of each face's mean, so that collimation cancels even where one face has more pointings."""
    if len(pointings) == 1:
        return Mean(target, code, tuple(pointings), pointings[0].hz, pointings[0].hd)
    first = next((pointing.hz for pointing in pointings if pointing.hz is not None), 0.0)
    pointings = [_facing(pointing, first) for pointing in pointings]
    turns = [(p.face_two, difference(p.hz, first)) for p in pointings if p.hz is not None]
    distances = [(p.face_two, p.hd) for p in pointings if p.hd is not None]
    zeniths = defaultdict(list)
    for pointing in pointings:
        if pointing.v is not None:
            zeniths[pointing.hi, pointing.ht].append(pointing.v)
    turn = mean_of_faces(turns)
    return Mean(
        target,
        code,
        tuple(pointings),
        None if turn is None else wrap(first + turn),
        mean_of_faces(distances),
        _spread([value for _, value in turns]),
        _spread([value for _, value in distances]),
        _spread(max(zeniths.values(), key=len, default=[])),
    )


def curvature(distance: float) -> float:
    """What the Earth's curvature, less refraction, adds to a height difference."""
    return (1 - REFRACTION) * distance**2 / (2 * EARTH_RADIUS)


def rises(mean: Mean, hd: float) -> list[tuple[bool, float]]:
    """The face and the height of the sighted point above the station, from each pointing that can give one."""
    found = []
    for pointing in mean.pointings:
        distance = hd if pointing.hd is None else pointing.hd
        if pointing.v is not None and pointing.ht is not None and math.sin(pointing.v) > 1e-9:
            rise = pointing.hi + distance / math.tan(pointing.v) + curvature(distance) - pointing.ht
            found.append((pointing.face_two, rise))
    return found


def mean_rise(mean: Mean, hd: float) -> float | None:
    """The height of the sighted point above the station. `hd` serves pointings that have no distance of their own."""
    return mean_of_faces(rises(mean, hd))


def mean_of_faces(values: Sequence[tuple[bool, float]]) -> float | None:
    faces = [[value for face, value in values if face == wanted] for wanted in (False, True)]
    means = [sum(face) / len(face) for face in faces if face]
    return sum(means) / len(means) if means else None


def _facing(pointing: Pointing, first: float) -> Pointing:
    if pointing.v is None and pointing.hz is not None and abs(difference(pointing.hz, first + math.pi)) < _OTHER_FACE:
        return replace(pointing, hz=wrap(pointing.hz - math.pi), face_two=True)
    return pointing


def _spread(values: Sequence[float]) -> float | None:
    return max(values) - min(values) if len(values) > 1 else None
