"""Sokkia SDR33 and SDR2x, as Nikon and Spectra instruments write them too."""

import re
from dataclasses import replace

from freestation.formats.contents import Origin, Shot
from freestation.formats.instruments.recorder import Recorder, UnsupportedError, unknown_record, zenith_from_elevation
from freestation.formats.options import FOOT, US_FOOT

SIGNATURE = re.compile(r"^00[A-Z]{2}SDR", re.MULTILINE)

_ANGLE_UNITS = {"1": "deg", "2": "gon", "3": "mil"}
_SKIPPED = {"04", "05", "06", "10"}
_ORIGINS: dict[str, Origin] = {"KI": "given", "CO": "given", "TP": "shot", "RS": "station"}


class _Reader:
    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.widths = {"n": 16, "v": 16, "c": 16}
        self.started = self.east_first = self.elevations = self.bad_set = False
        self.resection: list[Shot] = []

    def read(self, line: str) -> None:
        kind = line[:2]
        if SIGNATURE.match(line):
            self._header(line.rstrip())
        elif not self.started or not re.match(r"\d\d[A-Z]", line):
            # The checksum may be left over from the closing line.
            if not re.fullmatch(r"\d{4,5}\s*", line):
                raise unknown_record(line)
        elif reader := getattr(self, f"_record_{kind}", None):
            reader(line)
        elif kind not in _SKIPPED:
            raise unknown_record(line)

    def _fields(self, line: str, pattern: str) -> list[str]:
        """The fields after the type, by their kinds: n a name, v a value, c a code."""
        fields, start = [], 4
        for kind in pattern:
            fields.append(line[start : start + self.widths[kind]].strip())
            start += self.widths[kind]
        return fields

    def _header(self, line: str) -> None:
        angles, lengths, _, _, order, sense = list(line[-6:])
        if angles not in _ANGLE_UNITS or lengths not in "12" or order not in "12" or sense != "1":
            raise UnsupportedError(
                f"The header's unit digits {line[-6:]} are unknown. Export in degrees or gon, with clockwise angles."
            )
        if not line[4:].startswith("SDR33"):
            self.recorder.format, self.widths = "SDR2x", {"n": 4, "v": 10, "c": 16}
        self.recorder.angle_unit, self.recorder.metres = _ANGLE_UNITS[angles], FOOT if lengths == "2" else 1.0
        self.started, self.east_first = True, order == "2"

    def _place(self, first: str, second: str, height: str) -> tuple[float | None, float | None, float | None]:
        east, north = (first, second) if self.east_first else (second, first)
        return self.recorder.length(east), self.recorder.length(north), self.recorder.length(height)

    def _shot(self, line: str) -> Shot:
        _, target, sd, v, hz, code = self._fields(line, "nnvvvc")
        zenith = zenith_from_elevation(self.recorder.angle(v)) if self.elevations else self.recorder.angle(v)
        if not hz:
            raise unknown_record(line)
        return self.recorder.shot(target, self.recorder.angle(hz), zenith, self.recorder.length(sd), code=code)

    def _record_01(self, line: str) -> None:
        self.elevations = line[50:51] == "2"
        if line[50:51] not in ("1", "2"):
            self.recorder.tell(
                "zenith-assumed",
                "note",
                "The instrument record is unusual. Vertical angles are taken as zenith angles.",
            )

    def _record_02(self, line: str) -> None:
        name, first, second, height, hi, code = self._fields(line, "nvvvvc")
        station = self.recorder.station(name)
        station.noted, self.resection, self.recorder.hi, self.bad_set = self.resection, [], None, False
        self.recorder.hi = self.recorder.length(hi)
        self.recorder.place_station(*self._place(first, second, height), code)
        for shot in station.noted:
            shot.corrected = replace(shot.corrected, hi=self.recorder.hi)

    def _record_03(self, line: str) -> None:
        self.recorder.ht = None
        self.recorder.ht = self.recorder.length(*self._fields(line, "v"))
        # A resection's notes come before any target height is written, so the first one after them serves.
        for shot in self.recorder.stations[-1].noted if self.recorder.stations else ():
            if shot.corrected.ht is None and not self.recorder.current.shots:
                shot.corrected = replace(shot.corrected, ht=self.recorder.ht)
                message = f"The resection has no target height, so that of line {self.recorder.line} is taken."
                self.recorder.tell("target-height-assumed", "warning" if self.recorder.ht else "note", message)

    def _record_07(self, line: str) -> None:
        _, name, azimuth, circle = self._fields(line, "nnvv")
        self.recorder.backsight(name, self.recorder.angle(azimuth), self.recorder.angle(circle))

    def _record_08(self, line: str) -> None:
        name, first, second, height, code = self._fields(line, "nvvvc")
        if self.recorder.point(name, *self._place(first, second, height), code, _ORIGINS.get(line[2:4])) is None:
            raise unknown_record(line)

    def _record_09(self, line: str) -> None:
        shot = self._shot(line)
        if self.bad_set:
            self.recorder.leave_out("part of a set marked bad")
        elif line[2:4] == "MC":
            self._add_reduced(shot)
        else:
            (origin,) = self._fields(line, "n")
            if origin and origin != self.recorder.current.id:
                self._moved_to(origin)
            self.recorder.add(shot)

    def _moved_to(self, name: str) -> None:
        """Each shot names its station, which tells where a station record is missing."""
        if self.recorder.current.shots or self.recorder.current.id is not None:
            self.recorder.station(name)
        self.recorder.current.id = name

    def _record_11(self, line: str) -> None:
        _, target, azimuth, hd = self._fields(line, "nnvv")
        if hd:
            self._add_reduced(
                self.recorder.shot(target, self.recorder.angle(azimuth), None, None, self.recorder.length(hd))
            )

    def _add_reduced(self, shot: Shot) -> None:
        """Its direction is a bearing, and it must not count beside the raw shots that it came from."""
        if any(raw.sight.target == shot.sight.target for raw in self.recorder.current.shots):
            self.recorder.leave_out("computed from other shots")
        else:
            shot.corrected = replace(shot.sight, hz=self.recorder.circle_reading(shot.sight.hz))
            self.recorder.add(shot)

    def _record_12(self, line: str) -> None:
        self.bad_set = self.widths["n"] == 16 and line[26:27] == "2"

    def _record_13(self, line: str) -> None:
        if line.startswith("13DU3"):
            self.recorder.metres = US_FOOT
        elif line[4:].startswith("Start of Resection"):
            for shot in self.resection:
                self.recorder.leave_out("an abandoned resection", shot.line)
            self.resection = []
        elif line[2:4] in ("F1", "F2"):
            self.resection.append(replace(self._shot(line), early=True, circle=0))


def read_sdr(lines: list[str], recorder: Recorder) -> None:
    reader = _Reader(recorder)
    recorder.each_line(lines, reader.read)
    recorder.waiting = reader.resection
