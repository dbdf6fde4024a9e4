"""Resections whose shots stand apart from their station, or on another circle than its later shots."""

import cmath
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from freestation.angles import difference
from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import face_one, horizontal_distance
from freestation.findings import Finding
from freestation.language import listed, say
from freestation.observations import Setup, Sight
from freestation.points import Point, PointList, conflicts, positions
from freestation.station.result import Station
from freestation.station.solve import solve

# A shot was taken from a place if it ends this close to its target: wide enough for poor control and a grid's scale.
_FITS = 0.25
LONGEST_RESECTION = 40


def reclaim(stations: list[RecordedStation], control: PointList, findings: list[Finding]) -> None:
    """Move a resection's shots from under the station before to the one that they gave."""
    previous = None
    for index, station in enumerate(stations):
        written_twice = not station.shots and [later.id for later in stations[index + 1 : index + 2]] == [station.id]
        if written_twice:
            continue
        if previous and station.claims_earlier and (count := _resection_length(previous, station, control)):
            hi = station.hi if station.hi is not None or not station.shots else station.shots[0].corrected.hi
            moved = [
                replace(
                    shot,
                    early=True,
                    circle=0,
                    corrected=shot.corrected if hi is None else replace(shot.corrected, hi=hi),
                )
                for shot in previous.shots[-count:]
            ]
            previous.shots, station.shots = previous.shots[:-count], moved + station.shots
            targets = listed(list(dict.fromkeys(shot.sight.target for shot in moved)))
            message = say(
                "The shots to {names} before line {line} are taken as the resection of station {station}.",
                names=targets,
                line=station.line,
                station=station.id,
            )
            findings.append(Finding("resection-moved", "note", message))
        previous = station


def _resection_length(previous: RecordedStation, station: RecordedStation, control: PointList) -> int:
    """How many of the previous station's last shots were taken from this one."""
    marked = station.turn is not None and any(shot.stored for shot in previous.shots)
    run: list[Shot] = []
    for shot in reversed(previous.shots[-LONGEST_RESECTION:]):
        known = shot.sight.target in control and shot.sight.target != station.id
        here, there = _fits(shot, station, control), _fits(shot, previous, control)
        if shot.early or (shot.stored and not here) or not (known or here or marked) or (there and not here):
            break
        if here and there and station.turn is None:
            break
        run.append(shot)
    fitting = Counter(shot.sight.target for shot in run if _fits(shot, station, control))
    whole = previous.id is None and len(run) == len(previous.shots)
    enough = len({shot.sight.target for shot in run}) > 1 and (len(fitting) > 1 or marked or whole)
    return len(run) if enough or (fitting and station.turn is not None) else 0


def _fits(shot: Shot, station: RecordedStation, control: PointList) -> bool:
    sight = shot.corrected
    hz, measured = face_one(sight), horizontal_distance(sight)
    if station.position is None or not len(control):
        return False
    if sight.target not in control:
        # A shot that is still to be identified fits if it ends on any control point.
        if hz is None or measured is None or station.turn is None or shot.stored:
            return False
        end = station.position.position + cmath.rect(measured, hz + station.turn)
        return bool(np.abs(positions(control) - end).min() < _FITS)
    distance, bearing = cmath.polar(control[sight.target].position - station.position.position)
    if measured is not None:
        return ends_near(shot, distance)
    return (
        hz is not None and station.turn is not None and abs(difference(hz + station.turn, bearing)) * distance < _FITS
    )


def ends_near(shot: Shot, distance: float) -> bool:
    """Whether its distance is that one, but for poor control and a grid's scale."""
    measured = horizontal_distance(shot.corrected)
    return measured is not None and abs(measured - distance) < _FITS + distance * 5e-4


def resected(sights: Sequence[Sight], control: PointList) -> Station | None:
    """The free station that these sights give by themselves."""
    if control.kind != "grid" or conflicts(control):
        return None
    station = solve(Setup("", tuple(sights)), control, StationOptions()).station
    return None if station.e is None else station


def early_orientation(sights: Sequence[Sight], recorded: Point | None, control: PointList) -> float | None:
    """Of the resection's circle: by our own solution, or else from where the instrument says that it stood."""
    if (solved := resected(sights, control)) and solved.orientation is not None:
        return solved.orientation
    if recorded is None or control.kind != "grid":
        return None
    readings = [(control[s.target], hz) for s in sights if s.target in control and (hz := face_one(s)) is not None]
    return cmath.phase(readings[0][0].position - recorded.position) - readings[0][1] if readings else None
