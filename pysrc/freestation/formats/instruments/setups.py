"""From a file as recorded to what can be solved: one position for each name, and each set-up on one circle."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from freestation.angles import difference
from freestation.decimals import length
from freestation.findings import Finding, InputError, counted, listed
from freestation.formats.contents import Contents, RecordedStation, Shot
from freestation.formats.instruments.recorder import AXES_UNKNOWN, face_one, turned
from freestation.observations import Setup, Sight
from freestation.points import SAME_POSITION, Point, PointList, conflicts, positions, take, two_positions
from freestation.station.options import StationOptions
from freestation.station.solve import solve

UNNAMED = "Unnamed"

_TRUST = {"given": 0, "station": 1, "shot": 2}
# A shot was taken from a place if it ends this close to its target: wide enough for poor control and a grid's scale.
_FITS = 0.25
_LONGEST_RESECTION = 40


def file_points(contents: Contents) -> tuple[PointList, list[Finding]]:
    """The file's points with no name at two positions. A table that has such a name is refused."""
    if contents.axes_unknown:
        raise InputError(AXES_UNKNOWN, "axis-order")
    if contents.origins is None:
        for first, row, gap in conflicts(contents.points):
            raise two_positions(contents.points.ids[row], gap).at(
                f"lines {contents.lines[first]} and {contents.lines[row]}"
            )
        return contents.points, []
    points, taken = contents.points, set(contents.points.ids)
    names: dict[int, str] = {}
    repeated, largest = [], 0.0
    for name, rows in _ranked(contents).items():
        names[rows[0]], kept, count = name, rows[:1], 1
        for row in rows[1:]:
            gaps = np.linalg.norm(np.nan_to_num(points.coordinates[kept[-50:]] - points.coordinates[row]), axis=1)
            if gaps.min() > SAME_POSITION:
                while (other := f"{name} ({(count := count + 1)})") in taken:
                    pass
                names[row], largest = other, max(largest, float(gaps.max()))
                kept.append(row)
        repeated += [name] * (len(kept) > 1)
    rows = sorted(names)
    message = (
        f"Stored more than once, up to {length(largest)} apart: {counted(len(repeated), 'name')} ({listed(repeated)}). "
        "The last keyed position keeps the name, or else the first measured one; the others get (2), (3) and so on."
    )
    findings = [Finding("repeated-name", "warning", message, tuple(repeated))] if repeated else []
    return replace(take(points, rows), ids=tuple(names[row] for row in rows)), findings


def file_setups(
    contents: Contents, control: PointList, *, own: frozenset[str] = frozenset()
) -> tuple[list[Setup], list[Finding]]:
    """`own` names the control points that come from this very file, and so may have been computed from its shots."""
    stations = [replace(station, shots=[*station.noted, *station.shots]) for station in contents.stations]
    findings: list[Finding] = []
    _reclaim(stations, control, findings)
    measured = {
        name: contents.lines[rows[0]]
        for name, rows in _ranked(contents).items()
        if name in own and contents.origins and contents.origins[rows[0]] != "given"
    }
    setups = []
    for station in stations:
        # A point that was computed from a shot is control only for set-ups that begin after that.
        begins = min((shot.line for shot in station.shots), default=0)
        for sights in _circles(station, control, findings):
            marked = (
                replace(sight, role="detail")
                if measured.get(sight.target, 0) >= begins and sight.target in measured
                else sight
                for sight in sights
            )
            position = None if contents.axes_unknown else station.position
            setups.append(Setup(station.id or UNNAMED, tuple(marked), recorded=position, angle_unit=station.angle_unit))
    return setups, findings


def _ranked(contents: Contents) -> dict[str, list[int]]:
    """Each name's rows, the one that counts first."""
    origins = contents.origins or ()
    rows = defaultdict(list)
    for row in sorted(
        range(len(origins)), key=lambda row: (_TRUST[origins[row]], -row if origins[row] == "given" else row)
    ):
        rows[contents.points.ids[row]].append(row)
    return rows


def _reclaim(stations: list[RecordedStation], control: PointList, findings: list[Finding]) -> None:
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
            message = (
                f"The shots to {targets} before line {station.line} are taken as the resection of station {station.id}."
            )
            findings.append(Finding("resection-moved", "note", message))
        previous = station


def _resection_length(previous: RecordedStation, station: RecordedStation, control: PointList) -> int:
    """How many of the previous station's last shots were taken from this one."""
    marked = station.turn is not None and any(shot.stored for shot in previous.shots)
    run: list[Shot] = []
    for shot in reversed(previous.shots[-_LONGEST_RESECTION:]):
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
    hz, measured = face_one(sight), sight.sd * abs(math.sin(sight.v)) if sight.sd and sight.v is not None else sight.hd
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
        return abs(measured - distance) < _FITS + distance * 5e-4
    return (
        hz is not None and station.turn is not None and abs(difference(hz + station.turn, bearing)) * distance < _FITS
    )


def _circles(station: RecordedStation, control: PointList, findings: list[Finding]) -> list[list[Sight]]:
    """The station's sights: one list, unless the file gives no way to bring them onto one circle."""
    early = [shot.corrected for shot in station.shots if shot.early]
    circles: dict[int, list[Sight]] = defaultdict(list)
    for shot in station.shots:
        if not shot.early:
            circles[shot.circle].append(shot.corrected)
    turn = station.turn if circles else station.turn or 0.0
    if early and turn is None and (turn := _orientation(early, station.position, control)) is not None:
        message = (
            f"Station {station.id}: the file records no orientation, so the shots after the resection are taken as "
            "bearings. Check one of them on a known point."
        )
        findings.append(Finding("bearings-assumed", "warning", message))
    if early and turn is not None:
        circles[0] = [turned(sight, turn) for sight in early] + circles[0]
    elif early:
        circles[-1] = early
    if len(circles) > 1:
        message = (
            f"Station {station.id}: the circle was turned by an amount that the file does not give, so it is split "
            f"into {len(circles)} set-ups."
        )
        findings.append(Finding("circle-turned", "warning", message))
    return [circles[key] for key in sorted(circles)]


def _orientation(sights: Sequence[Sight], recorded: Point | None, control: PointList) -> float | None:
    """Of the resection's circle: by our own solution, or else from where the instrument says that it stood."""
    if control.kind != "grid" or conflicts(control):
        return None
    solved = solve(Setup("", tuple(sights)), control, StationOptions()).station
    if solved.orientation is not None or recorded is None:
        return solved.orientation
    readings = [(control[s.target], hz) for s in sights if s.target in control and (hz := face_one(s)) is not None]
    return cmath.phase(readings[0][0].position - recorded.position) - readings[0][1] if readings else None
