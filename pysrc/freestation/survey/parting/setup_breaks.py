"""Signs that the instrument was set up anew, where no station record says so."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise

from freestation.angles import difference
from freestation.contents import Shot
from freestation.decimals import fixed
from freestation.fieldbook.reduction import SAME_CIRCLE, face_one, horizontal_distance
from freestation.findings import Finding
from freestation.language import say
from freestation.points import PointList
from freestation.survey.parting.resections import resected
from freestation.survey.parting.stands import UNNAMED, Stand

# Two sights end at one place if they agree to this many metres.
_SAME_PLACE = 0.05
_SAME_HEIGHT = 0.0005
# A reading of 0 to its last digit was set, or is a shot back to where it was set.
_ZERO = 1e-9


def split_at_signs(stand: Stand, control: PointList, findings: list[Finding], *, table: bool = False) -> list[Stand]:
    """A strong sign starts a new stand. A weak one keeps this one from being called checked.

    A `table` may be in any order, so a reading of 0 means nothing there, and no sign is strong.
    """
    signs = dict(_signs(stand, table))
    stands = [replace(stand, shots=stand.shots[: next(iter(signs), None)])]
    seen, previous = _by_target(stands[0].shots), stands[0].shots[:]
    for start, end in pairwise([*signs, len(stand.shots)]):
        shots, (heights, zeroed, itself) = stand.shots[start:end], signs[start]
        same_place, same_circle = _evidence(
            seen, previous, [shot for shot in shots if shot.sight.target != stand.id], control
        )
        station, line, sign = stands[-1].id or UNNAMED, shots[0].line, _in_words(heights, zeroed, itself)
        strong = not table and (shots[0].zeroed or bool(heights) + zeroed + itself + bool(heights and not stand.id) > 1)
        if same_circle is False or same_place is False or (strong and not same_circle):
            stays = same_place or (same_place is None and not (heights or itself) and stands[-1].id is not None)
            kept = replace(stands[-1], shots=shots, backsight=None, kind=None, doubts=())
            stands.append(kept if stays else Stand(stand.station, shots))
            seen = {}
            findings.append(_split(station, line, sign))
        else:
            stands[-1].shots.extend(shots)
            if not same_circle and len(stands[-1].doubts) < 3:
                stands[-1] = replace(stands[-1], doubts=(*stands[-1].doubts, _suspected(station, line, sign)))
        seen.update(_by_target(shots))
        previous = shots
    return stands


def _in_words(heights: str, zeroed: bool, itself: bool) -> str:
    clauses = filter(
        None, [heights, say("the circle reads zero") * zeroed, say("the instrument sights its own station") * itself]
    )
    return reduce(lambda clause, other: say("{clause} and {other_clause}", clause=clause, other_clause=other), clauses)


def _split(station: str, line: int, sign: str) -> Finding:
    message = say(
        "Station {station}: at line {line} {clause}, so a new set-up starts there. "
        "If the instrument stayed as it was, join the two.",
        station=station,
        line=line,
        clause=sign,
    )
    return Finding("setup-split", "warning", message)


def _suspected(station: str, line: int, sign: str) -> Finding:
    message = say(
        "Station {station}: at line {line} {clause}. If the instrument was set up again there, split the set-up.",
        station=station,
        line=line,
        clause=sign,
    )
    return Finding("new-setup-suspected", "warning", message)


def _signs(stand: Stand, table: bool) -> Iterator[tuple[int, tuple[str, bool, bool]]]:
    """By each shot's place: a change of height in words, a zeroed circle, and a sight to the station's own name."""
    hi, measured, zero_distance = None, False, None
    # Shots back to the point on which the circle was zeroed read 0 too, often under other names.
    zero_taken = stand.backsight is not None and abs(difference(stand.backsight.circle or 0.0)) < SAME_CIRCLE
    for row, shot in enumerate(stand.shots):
        sight, reading = shot.corrected, face_one(shot.corrected)
        changed = hi is not None and sight.hi is not None and abs(sight.hi - hi) > _SAME_HEIGHT
        reads_zero = shot.sight.hz is not None and shot.sight.hz < _ZERO
        distance = horizontal_distance(sight)
        elsewhere = bool(distance and zero_distance and abs(distance - zero_distance) > 5 * _SAME_PLACE)
        zeroed = shot.zeroed or (reads_zero and not table and (changed or elsewhere or not zero_taken))
        itself = bool(distance) and sight.target == stand.id
        # A height that is typed before the first distance is part of setting up.
        if measured and not shot.early and (changed or zeroed or itself):
            heights = say("the instrument height changes from {old} to {new} m", old=fixed(hi), new=fixed(sight.hi))
            yield row, (heights * changed, zeroed, itself)
        if reading is not None and abs(difference(reading)) < SAME_CIRCLE:
            zero_taken, zero_distance = True, distance if zeroed else zero_distance or distance
        measured |= not shot.early and distance is not None
        hi = hi if sight.hi is None else sight.hi


def _evidence(
    seen: dict[str, Shot], before: Sequence[Shot], after: Sequence[Shot], control: PointList
) -> tuple[bool | None, bool | None]:
    """Whether the place and the circle are the same on both sides of a sign. None where nothing tells."""
    places, circles = [], []
    for name, shot in _by_target(after).items():
        if old := seen.get(name):
            distances = horizontal_distance(old.corrected), horizontal_distance(shot.corrected)
            readings = face_one(old.corrected), face_one(shot.corrected)
            if distances[0] and distances[1]:
                places.append(abs(distances[0] - distances[1]) < _SAME_PLACE)
            if readings[0] is not None and readings[1] is not None:
                circles.append(abs(difference(readings[0], readings[1])) < SAME_CIRCLE)
    if not places and not circles and len(control):
        first, second = (resected([shot.corrected for shot in shots], control) for shots in (before, after))
        if first and second and first.orientation is not None and second.orientation is not None:
            places.append(math.dist((first.e or 0, first.n or 0), (second.e or 0, second.n or 0)) < _SAME_PLACE)
            circles.append(abs(difference(first.orientation, second.orientation)) < SAME_CIRCLE)
    return all(places) if places else None, all(circles) if circles else None


def _by_target(shots: Sequence[Shot]) -> dict[str, Shot]:
    return {shot.sight.target: shot for shot in reversed(shots) if shot.sight.target}
