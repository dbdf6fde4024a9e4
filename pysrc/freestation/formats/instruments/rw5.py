"""Carlson and TDS RW5."""

import math
import re
from dataclasses import replace

from freestation.findings import InputError
from freestation.formats.instruments.recorder import Recorder, UnsupportedError, unknown_record, zenith_from_elevation
from freestation.formats.options import FOOT, LENGTH_UNITS, US_FOOT

SIGNATURE = re.compile(r"^(?:--)?(?:JB,NM|MO,AD)", re.MULTILINE)

_METRES = {"0": FOOT, "1": 1.0, "2": US_FOOT}
_ANGLE_UNITS = {"0": "dd.mmss", "1": "gon"}
_SHOTS = {"SS", "TR", "BD", "BR", "FD", "FR", "RB", "RF", "RS"}
# A circle reading from each horizontal tag: what it starts from, and its sense.
_HORIZONTAL = {"AR": (0.0, 1), "CR": (0.0, 1), "AL": (math.tau, -1), "DR": (math.pi, 1), "DL": (math.pi, -1)}


class _Reader:
    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.has_units = recorder.options.lengths is not None
        recorder.metres = LENGTH_UNITS[recorder.options.lengths or "m"]
        # Grid coordinates of GNSS points, which the file holds only in comments.
        self.commented: set[str] = set()

    def read(self, line: str) -> None:
        comment = line.startswith("--")
        record, _, code = line.removeprefix("--").partition(",--")
        kind, *fields = record.split(",")
        tags = {field[:2].strip(): field[2:].strip() for field in fields}
        if kind == "MO":
            self._mode(tags)
        elif comment:
            if kind == "GS" and "PN" in tags:
                self.commented.add(tags["PN"])
        elif not re.fullmatch(r"[A-Z][A-Z\d]{1,2}", kind):
            raise unknown_record(line)
        elif kind in ("SP", "OC", "BK", "LS", *_SHOTS):
            if not self.has_units:
                raise UnsupportedError(
                    "No MO record states the units. Name them (--lengths and --angles).", "length-unit"
                )
            self._data(kind, tags, code.strip())
        elif kind in ("GPS", "OF"):
            self.recorder.leave_out("GNSS positions or offsets")

    def _mode(self, tags: dict[str, str]) -> None:
        if tags.get("UN") not in _METRES or tags.get("AU", "0") not in _ANGLE_UNITS:
            raise UnsupportedError(
                "The units in its MO record are unknown. Export in metres or feet, and degrees or gon."
            )
        self.recorder.metres, self.recorder.angle_unit = _METRES[tags["UN"]], _ANGLE_UNITS[tags.get("AU", "0")]
        self.has_units = True

    def _place(self, tags: dict[str, str]) -> tuple[float | None, float | None, float | None]:
        e, n, h = (self.recorder.length(tags.get(tag)) for tag in ("E", "N", "EL"))
        return e, n, h

    def _data(self, kind: str, tags: dict[str, str], code: str) -> None:
        recorder = self.recorder
        for tag, height in (("HI", "hi"), ("HR", "ht")):
            if tag in tags:
                setattr(recorder, height, None)
                setattr(recorder, height, recorder.length(tags[tag]))
        if kind == "SP":
            if recorder.point(tags.get("PN", ""), *self._place(tags), code) is None:
                raise InputError("The point has no coordinates.")
        elif kind == "OC":
            recorder.station(tags.get("OP", ""))
            recorder.place_station(*self._place(tags), code)
        elif kind == "BK":
            recorder.backsight(tags.get("BP", ""), recorder.angle(tags.get("BS")), recorder.angle(tags.get("BC")))
        elif kind in _SHOTS:
            self._shot(kind, tags, code)

    def _shot(self, kind: str, tags: dict[str, str], code: str) -> None:
        recorder = self.recorder
        target = tags.get("FP") or tags.get("BP") or tags.get("PN") or ""
        zenith = zenith_from_elevation(recorder.angle(tags["VA"])) if "VA" in tags else recorder.angle(tags.get("ZE"))
        hz, bearing = None, self._bearing(tags)
        for tag, (start, sense) in _HORIZONTAL.items():
            if (angle := recorder.angle(tags.get(tag))) is not None:
                hz = start + sense * angle
        if hz is None and bearing is None:
            raise InputError("The shot has no horizontal angle.")
        distances = recorder.length(tags.get("SD")), recorder.length(tags.get("HD"))
        shot = recorder.shot(target, bearing if hz is None else hz, zenith, *distances, code)
        if hz is None:
            shot.corrected = replace(shot.sight, hz=recorder.circle_reading(bearing))
        if kind != "RS" and tags.get("OP", recorder.current.id) != recorder.current.id:
            recorder.station(tags["OP"])
        recorder.add(shot, early=kind == "RS")

    def _bearing(self, tags: dict[str, str]) -> float | None:
        if quadrant := re.fullmatch(r"([NS])([\d.]+)([EW])", tags.get("BR", "")):
            angle = self.recorder.angle(quadrant[2]) or 0.0
            angle = angle if quadrant[1] == "N" else math.pi - angle
            return angle if quadrant[3] == "E" else -angle
        return self.recorder.angle(tags.get("AZ"))


def read_rw5(lines: list[str], recorder: Recorder) -> None:
    reader = _Reader(recorder)
    recorder.each_line(lines, reader.read)
    if reader.commented:
        message = (
            f"The grid coordinates of {len(reader.commented)} GNSS points stand only in comments, and are not read. "
            "Export them as a point list."
        )
        recorder.tell("left-out", "note", message)
