"""An instrument that was moved with no new station record: its earlier targets come back in the same shape."""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from freestation.fieldbook.reduction import face_one, horizontal_distance
from freestation.findings import Finding
from freestation.geometry.similarity import Similarity
from freestation.language import say
from freestation.survey.parting.stands import SAME_PLACE, UNNAMED, RecordedSetup
from freestation.survey.settling.frames import SketchTie, agreed_motion, slack

# Two names keep their distance by chance too often, so a move needs three.
_FEWEST_NAMES = 3
# The names that show a move are sought among so many returns after the first.
_MOST_RETURNS = 40


class _End(NamedTuple):
    """Where the shot in that row ends, in the instrument's own frame."""

    row: int
    name: str
    local: complex


def split_at_moves(setup: RecordedSetup, findings: list[Finding]) -> list[RecordedSetup]:
    """A turn of the circle alone is no move, so rounds stay one set-up."""
    names = [shot.target for shot in setup.shots]
    if len(names) - len(set(names)) < _FEWEST_NAMES - 1:
        return [setup]
    ends = _ends(setup)
    # Every name so far, in the frame of the first part, and the motion that takes the current part there.
    figure = {setup.id: 0j} if setup.id else {}
    motion = Similarity(1, 0, 0)
    starts = [0]
    for index, end in enumerate(ends):
        position = figure.setdefault(end.name, motion.apply(end.local))
        if not _ends_at(end, motion, position) and (move := _move(ends, index, figure, motion)):
            motion = move
            starts.append(end.row)
            findings.append(_split(setup, end.row))
    parts = [setup.shots[start:end] for start, end in pairwise([*starts, len(setup.shots)])]
    moved = (RecordedSetup(setup.station, shots, moved=True) for shots in parts[1:])
    return [replace(setup, shots=parts[0]), *moved] if parts[0] else [setup]


def _ends(setup: RecordedSetup) -> list[_End]:
    ends = []
    for row, shot in enumerate(setup.shots):
        sight = shot.corrected
        hz, hd = face_one(sight), horizontal_distance(sight)
        if hz is not None and hd and sight.target and sight.role != "off":
            ends.append(_End(row, sight.target, cmath.rect(hd, hz)))
    return ends


def _ends_at(end: _End, motion: Similarity, position: complex) -> bool:
    return abs(motion.apply(end.local) - position) <= slack(SAME_PLACE, abs(end.local))


def _move(ends: Sequence[_End], start: int, figure: Mapping[str, complex], before: Similarity) -> Similarity | None:
    """The motion of a new set-up that begins with that shot, if the next names that come back bear one out."""
    returns: dict[str, _End] = {}
    for end in islice((end for end in ends[start : start + 5 * _MOST_RETURNS] if end.name in figure), _MOST_RETURNS):
        # A name that agrees with the set-up so far, or that comes back yet again elsewhere, ends this one's shots.
        first = returns.setdefault(end.name, end)
        if _ends_at(end, before, figure[end.name]) or abs(first.local - end.local) > slack(SAME_PLACE, abs(end.local)):
            if first is end:
                del returns[end.name]
            break
    ties = [SketchTie(end.row, end.local, figure[end.name], False, "") for end in returns.values()]
    motion = agreed_motion(ties, SAME_PLACE) if len(ties) >= _FEWEST_NAMES else None
    if motion is None:
        return None
    agreeing = [end for end in returns.values() if _ends_at(end, motion, figure[end.name])]
    is_shown = len(agreeing) >= max(_FEWEST_NAMES, len(returns) / 2) and ends[start] in agreeing
    reach = max(abs(end.local) for end in returns.values())
    has_moved = abs(motion.shift - before.shift) > slack(SAME_PLACE, reach)
    return motion if is_shown and has_moved else None


def _split(setup: RecordedSetup, row: int) -> Finding:
    message = say(
        "Station {station}: from line {line} on, earlier targets are seen again from another place, so a new set-up "
        "starts there. If new points were shot from that place before this line, split the set-up earlier.",
        station=setup.id or UNNAMED,
        line=setup.shots[row].line,
    )
    return Finding("setup-split", "warning", message)
