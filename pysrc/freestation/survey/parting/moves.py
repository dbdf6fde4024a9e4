"""An instrument that was moved with no new station record: its earlier targets come back in the same shape."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from freestation.fieldbook.reduction import face_one, horizontal_distance
from freestation.findings import Finding
from freestation.geometry.similarity import Similarity
from freestation.language import say
from freestation.points import PointList
from freestation.survey.parting.stands import SAME_PLACE, UNNAMED, RecordedSetup
from freestation.survey.settling.frames import SketchTie, agreed_motion, slack

# Two names keep their distance by chance too often, so a move needs three. The point under the instrument may be one.
_FEWEST_NAMES = 3
# These limits keep the search linear: the repeated names that are looked at, and the points that may be stood on.
_MOST_REPEATS, _LATEST_POINTS = 200, 1000
# Detail points that lie closer together than so many metres often repeat a shape by chance.
_SHORTEST_BASELINE = 10.0
# Points lie in a row where this share of their spread runs along one line.
_ALONG_ONE_LINE = 0.99

# The first position of each name, in the frame of the first set-up that is tied to it.
_Figure = dict[str, complex]


class _End(NamedTuple):
    """The shot in that row ends at `local`, in the instrument's own frame."""

    row: int
    name: str
    local: complex


def split_at_moves(parts: Sequence[RecordedSetup], known: PointList, findings: list[Finding]) -> list[RecordedSetup]:
    """Split the parts under one station record further. A turn of the circle is no move, so rounds stay one set-up."""
    names = [shot.target for part in parts for shot in part.shots]
    if len(set(names)) == len(names):
        return list(parts)
    figure: _Figure = {}
    setups = []
    for part in parts:
        current, start = part, 0
        for row, is_certain in _moves(part, figure, known):
            message = say(
                "Station {station}: from line {line} on, earlier targets are seen again from another place, so a new "
                "set-up starts there. If new points were shot from that place before this line, split the set-up "
                "earlier.",
                station=part.id or UNNAMED,
                line=part.shots[row].line,
            )
            findings.append(Finding("setup-split", "warning", message))
            doubts = () if is_certain else (Finding("new-setup-suspected", "warning", message),)
            setups.append(replace(current, shots=part.shots[start:row], doubts=current.doubts + doubts))
            current, start = RecordedSetup(part.station, [], moved=True), row
        setups.append(replace(current, shots=part.shots[start:]))
    return setups


def _moves(setup: RecordedSetup, figure: _Figure, known: PointList) -> Iterator[tuple[int, bool]]:
    """Yield the first row after each move, and whether all the shots before it are shown to be from the old place."""
    ends = list(_ends(setup))
    # An earlier part's figure is of use only if this one's first two names lie on it.
    motion = _fit(list(_returns(ends, figure, None))[:2], figure)
    if motion is None:
        figure.clear()
        figure |= {setup.id: 0j} if setup.id else {}
        motion = Similarity(1, 0, 0)
    first_shots = {end.name: index for index, end in reversed(list(enumerate(ends))) if end.name not in figure}
    repeats = [end for index, end in enumerate(ends) if first_shots.get(end.name) != index]
    # The shots up to `confirmed` were taken before any further move.
    confirmed = count = 0
    for index, end in enumerate(ends):
        if end.name not in figure:
            figure[end.name] = motion.apply(end.local)
            continue
        coming = repeats[count : count + _MOST_REPEATS]
        count += 1
        if _ends_at(end, motion, figure):
            confirmed = max(confirmed, index)
        elif index > confirmed and (move := _move(list(_returns(coming, figure, motion)), figure, motion)):
            motion, ties = move
            confirmed = max(confirmed, *(first_shots.get(tie.name, 0) for tie in ties))
            after = (at for at in range(confirmed + 1, index) if _is_after_move(ends[at], coming, ties, known))
            start = next(after, index)
            yield ends[start].row, all(each.name in known for each in ends[confirmed + 1 : start])
            for at in range(start, index):
                if first_shots.get(ends[at].name) == at:
                    figure[ends[at].name] = motion.apply(ends[at].local)
            confirmed = index


def _ends(setup: RecordedSetup) -> Iterator[_End]:
    for row, shot in enumerate(setup.shots):
        hz, hd = face_one(shot.corrected), horizontal_distance(shot.corrected)
        if hz is not None and hd and shot.target and shot.corrected.role != "off":
            yield _End(row, shot.target, cmath.rect(hd, hz))


def _is_near(end: _End, miss: complex) -> bool:
    return abs(miss) <= slack(SAME_PLACE, abs(end.local))


def _ends_at(end: _End, motion: Similarity, figure: _Figure) -> bool:
    return _is_near(end, motion.apply(end.local) - figure[end.name])


def _returns(ends: Sequence[_End], figure: _Figure, before: Similarity | None) -> Iterator[_End]:
    """Yield the first shot to each earlier name, until one fits the motion `before` or comes back elsewhere again."""
    firsts: dict[str, _End] = {}
    for end in ends:
        if end.name in figure:
            first = firsts.setdefault(end.name, end)
            if (before and _ends_at(end, before, figure)) or not _is_near(end, end.local - first.local):
                return
            if first is end:
                yield end


def _fit(ends: Sequence[_End], figure: _Figure) -> Similarity | None:
    ties = [SketchTie(end.row, end.local, figure[end.name], False, "") for end in ends]
    motion = agreed_motion(ties, SAME_PLACE)
    return motion if motion and _ends_at(ends[0], motion, figure) else None


def _move(returns: Sequence[_End], figure: _Figure, before: Similarity) -> tuple[Similarity, list[_End]] | None:
    """Find the motion of a new set-up that begins with these returns, and those of them that agree on it."""
    # A set-up's ties come first, and any names after them may be numbers that started again.
    motion = _fit(returns, figure) or _fit(returns[:_FEWEST_NAMES], figure) or _fit(returns[:2], figure)
    if motion is None:
        return None
    ties = [end for end in returns if _ends_at(end, motion, figure)]
    farthest = max(returns, key=lambda end: abs(end.local))
    if _is_near(farthest, motion.shift - before.shift):
        return None
    is_long = len(ties) > 1 and abs(ties[0].local - ties[1].local) > _SHORTEST_BASELINE
    points = islice(reversed(figure.values()), _LATEST_POINTS)
    if is_long and ties[:2] == returns[:2] and any(abs(point - motion.shift) <= SAME_PLACE for point in points):
        return motion, ties
    if _lie_in_a_row(ties):
        # Points at even steps along a kerb have the shape of any other such row, so there all names must agree.
        is_shown = len(ties) == len(returns)
    else:
        is_shown = 2 * len(ties) >= len(returns) or (is_long and ties[:_FEWEST_NAMES] == returns[:_FEWEST_NAMES])
    return (motion, ties) if is_shown and len(ties) >= _FEWEST_NAMES else None


def _lie_in_a_row(ends: Sequence[_End]) -> bool:
    centroid = sum(end.local for end in ends) / len(ends)
    squares = [(end.local - centroid) ** 2 for end in ends]
    return abs(sum(squares)) > _ALONG_ONE_LINE * sum(map(abs, squares))


def _is_after_move(end: _End, later: Sequence[_End], ties: Sequence[_End], known: PointList) -> bool:
    """It is so if a later shot repeats it, or if it is to a known point that fits the new set-up's known ties."""
    if any(each.name == end.name and _is_near(end, each.local - end.local) for each in later):
        return True
    others = [tie for tie in ties if tie.name in known] if end.name in known else []
    misses = [abs(known[tie.name].position - known[end.name].position) - abs(tie.local - end.local) for tie in others]
    return len(misses) > 1 and all(_is_near(end, miss) for miss in misses)
