"""Resections whose shots a file lists under the station before, or on another circle than the later shots."""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from freestation.angles import difference
from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import face_one, horizontal_distance
from freestation.findings import Finding
from freestation.language import listed, say
from freestation.observations import Setup
from freestation.points import Point, PointList, conflicts, positions
from freestation.station.result import Station
from freestation.station.solve import solve

# A shot may miss its target by so many metres for poor control, and by this share of its length for a grid's scale.
_CONTROL_ERROR, _SCALE_ERROR = 0.25, 5e-4
# No resection has more shots than this, even in several rounds.
LONGEST_RESECTION = 40


def move_resections(stations: list[RecordedStation], known: PointList, findings: list[Finding]) -> None:
    """Move the shots of each resection from the station before to the station that they gave."""
    # Some instruments write a station's record twice, and the first has no shots.
    doubled = {first for first, second in pairwise(stations) if not first.shots and first.id == second.id}
    for previous, station in pairwise(each for each in stations if each not in doubled):
        if station.claims_earlier and (count := _resection_length(previous, station, known)):
            resection = previous.shots[-count:]
            del previous.shots[-count:]
            hi = station.shots[0].corrected.hi if station.hi is None and station.shots else station.hi
            for shot in resection:
                shot.early, shot.circle = True, 0
                shot.corrected = shot.corrected if hi is None else replace(shot.corrected, hi=hi)
            station.shots = resection + station.shots
            message = say(
                "The shots to {names} before line {line} are taken as the resection of station {station}.",
                names=listed(list(dict.fromkeys(shot.target for shot in resection))),
                line=station.line,
                station=station.id,
            )
            findings.append(Finding("resection-moved", "note", message))


def _resection_length(previous: RecordedStation, station: RecordedStation, known: PointList) -> int:
    """Count how many of the previous station's last shots were taken from this one."""
    is_oriented = station.turn is not None
    # An instrument that stores a point with each shot stores none with those of a resection.
    is_set_apart = is_oriented and any(shot.stored for shot in previous.shots)
    targets, fitting = list[str](), set[str]()
    for shot in reversed(previous.shots[-LONGEST_RESECTION:]):
        fits_here, fits_before = _fits(shot, station, known), _fits(shot, previous, known)
        may_be_tie = not shot.stored and (is_set_apart or (shot.target in known and shot.target != station.id))
        # Only an orientation can claim a shot whose distance fits the previous station too.
        if shot.early or not (fits_here or may_be_tie) or (fits_before and not (fits_here and is_oriented)):
            break
        targets.append(shot.target)
        if fits_here:
            fitting.add(shot.target)
    opens_file = previous.id is None and len(targets) == len(previous.shots)
    is_shown = len(set(targets)) > 1 and (len(fitting) > 1 or is_set_apart or opens_file)
    return len(targets) if is_shown or (fitting and is_oriented) else 0


def _fits(shot: Shot, station: RecordedStation, known: PointList) -> bool:
    """Tell whether the shot ends on its target if it is taken from that station's recorded position."""
    if station.position is None or not len(known):
        return False
    hz, measured = face_one(shot.corrected), horizontal_distance(shot.corrected)
    bearing = None if hz is None or station.turn is None else hz + station.turn
    if shot.target not in known:
        # A shot that is still to be identified fits if it ends on any known point.
        if bearing is None or measured is None or shot.stored:
            return False
        end = station.position.position + cmath.rect(measured, bearing)
        return bool(np.abs(positions(known) - end).min() < _CONTROL_ERROR)
    distance, true_bearing = cmath.polar(known[shot.target].position - station.position.position)
    if measured is not None or bearing is None:
        return has_length(shot, distance)
    return abs(difference(bearing, true_bearing)) * distance < _CONTROL_ERROR


def has_length(shot: Shot, distance: float) -> bool:
    measured = horizontal_distance(shot.corrected)
    return measured is not None and abs(measured - distance) < _CONTROL_ERROR + distance * _SCALE_ERROR


def free_station(shots: Sequence[Shot], known: PointList) -> Station | None:
    """Solve the station that these shots give by themselves, if they give one."""
    if conflicts(known):
        return None
    station = solve(Setup("", tuple(shot.corrected for shot in shots)), known, StationOptions()).station
    return None if station.e is None else station


def resection_orientation(shots: Sequence[Shot], recorded: Point | None, known: PointList) -> float | None:
    """Orient a resection's circle by our own solution, or else from the position that the instrument recorded."""
    if (solved := free_station(shots, known)) and solved.orientation is not None:
        return solved.orientation
    for shot in shots:
        if recorded and shot.target in known and (hz := face_one(shot.corrected)) is not None:
            return cmath.phase(known[shot.target].position - recorded.position) - hz
    return None
