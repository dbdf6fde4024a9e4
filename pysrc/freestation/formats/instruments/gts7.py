"""Topcon GTS-7, as South instruments write it too."""

import cmath
import math
import re
from dataclasses import replace

from freestation.angles import difference
from freestation.findings import InputError
from freestation.formats.instruments.recorder import Recorder, UnsupportedError, face_one, padded, unknown_record
from freestation.formats.options import FOOT, LENGTH_UNITS

SIGNATURE = re.compile(r"^(?:UNITS +[MF] *, *[DG]|STN +[^,\n]+, *[-\d.]+ *(?:,|$))", re.MULTILINE)

_SKIPPED = {"JOB", "DATE", "NAME", "INST", "SCALE", "TEMP", "ATMOS", "CTL", "NOTE", "MLM", "PTL_OFF", "GTS-700"}
_AGREES = math.radians(0.5)


class _Reader:
    """Coordinates are read east first, and each bearing that can be checked casts a vote on that."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.named = ("", "", "")
        self.bearing: float | None = None
        self.orientation = 0.0
        self.votes: set[str] = set()

    def read(self, line: str) -> None:
        recorder = self.recorder
        keyword, *rest = line.split(maxsplit=1)
        fields = padded("".join(rest).split(","))
        if keyword == "UNITS":
            self._units(fields)
        elif keyword in ("STN", "BKB", "BS", "FS", "SS", "RES_OBS"):
            self._announce(keyword, fields)
        elif keyword in ("SD", "HV", "HD"):
            self._measurement(keyword, fields)
        elif keyword == "XYZ":
            self._coordinates(fields)
        elif keyword == "OFFSET":
            if any(map(recorder.length, fields[:3])):
                recorder.tell(
                    "offset-ignored", "warning", f"Line {recorder.line}: the offset of {self.named[1]} is not applied."
                )
        elif keyword not in _SKIPPED and recorder.line > 1:
            # The next measurement must not get the name of the one before.
            self.named = ("", "", "")
            raise unknown_record(line)

    def _units(self, fields: list[str]) -> None:
        if fields[0] not in ("M", "F") or fields[1] not in ("D", "G"):
            raise UnsupportedError("Its units are unknown. Export in metres or feet, and degrees or gon.")
        foot = LENGTH_UNITS["us-ft"] if self.recorder.options.lengths == "us-ft" else FOOT
        self.recorder.metres = 1.0 if fields[0] == "M" else foot
        self.recorder.angle_unit = "dd.mmss" if fields[1] == "D" else "gon"

    def _announce(self, keyword: str, fields: list[str]) -> None:
        recorder = self.recorder
        self.named, self.bearing = (keyword, fields[0], "" if keyword == "BKB" else fields[2]), None
        if keyword == "STN":
            recorder.station(fields[0])
            recorder.hi, self.orientation = None, 0.0
            recorder.hi = recorder.length(fields[1])
        elif keyword == "BKB":
            self.bearing, circle = recorder.angle(fields[1]), recorder.angle(fields[2])
            self.orientation = (self.bearing or 0.0) - (circle or 0.0)
            recorder.backsight(fields[0], self.bearing, circle)
        elif fields[1]:
            recorder.ht = None
            recorder.ht = recorder.length(fields[1])

    def _measurement(self, keyword: str, fields: list[str]) -> None:
        recorder = self.recorder
        announced, name, code = self.named
        if announced in ("", "STN") or not fields[1] or (keyword == "SD" and not fields[2]):
            raise InputError("The measurement is cut off, or no line names its target.")
        if keyword == "HD":
            hd, rise = recorder.length(fields[1]), recorder.length(fields[2])
            shot = recorder.shot(name, recorder.angle(fields[0]), None, None, hd, code)
            if hd and rise is not None:
                shot.corrected = replace(shot.sight, v=math.atan2(hd, rise))
        else:
            sd = recorder.length(fields[2]) if keyword == "SD" else None
            shot = recorder.shot(name, recorder.angle(fields[0]), recorder.angle(fields[1]), sd, code=code)
        if early := announced == "RES_OBS":
            shot.corrected = replace(shot.corrected, hi=None)
        elif (hz := face_one(shot.sight)) is not None:
            self.bearing = hz + self.orientation
        recorder.add(shot, early=early)

    def _coordinates(self, fields: list[str]) -> None:
        recorder = self.recorder
        announced, name, code = self.named
        e, n, h = map(recorder.length, fields[:3])
        if not announced or e is None or n is None:
            raise InputError("The coordinates are cut off, or no line names their point.")
        if announced == "STN":
            recorder.place_station(e, n, h, code)
            return
        recorder.point(name, e, n, h, code, None if announced in ("SS", "FS") else "given")
        if self.bearing is not None and (station := recorder.current.position):
            bearing = cmath.phase(complex(n, e) - station.position)
            orders = {"en": bearing, "ne": math.pi / 2 - bearing}
            agreeing = {order for order, value in orders.items() if abs(difference(value, self.bearing)) < _AGREES}
            self.votes |= agreeing if len(agreeing) == 1 else set()


def read_gts7(lines: list[str], recorder: Recorder) -> None:
    reader = _Reader(recorder)
    recorder.each_line(lines, reader.read)
    order = reader.votes.pop() if len(reader.votes) == 1 else recorder.options.order
    recorder.axes_unknown = order is None and bool(recorder.points)
    if order == "ne":
        recorder.swap_axes()
    placed = {station.id: station.position.position for station in recorder.stations if station.position}
    if len(set(placed.values())) < len(placed):
        recorder.tell(
            "stale-coordinates",
            "warning",
            "Different stations have the same coordinates, which are probably left over from the first. "
            "Do not use them.",
        )
