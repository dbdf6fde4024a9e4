"""Trimble and Zeiss M5."""

import re
from dataclasses import replace

from freestation.findings import InputError
from freestation.formats.instruments.recorder import Recorder, UnsupportedError, unknown_record, zenith_from_elevation
from freestation.formats.options import FOOT, x_is_north

SIGNATURE = re.compile(r"^For[ _]M5", re.MULTILINE)

_ANGLE_UNITS = {"DMS": "dd.mmss", "grd": "gon", "gon": "gon", "deg": "deg", "mil": "mil"}
_METRES = {"m": 1.0, "ft": FOOT}
_TITLES = ("KN STAT", "UN STAT", "OR.COOR", "ECC STAT")


class _Reader:
    def __init__(self, recorder: Recorder, lines: list[str]) -> None:
        self.recorder = recorder
        # The Elta ends a name at column 40 and puts the code after it; the M3 has the code first.
        self.elta = all(line[47:48] == " " for line in lines if line[17:19] == "PI")
        self.name_start = 15
        self.setting_up = False
        self.turn: float | None = None
        self.blocks: dict[str, tuple[str, str]] = {}

    def read(self, line: str) -> None:
        if line.strip() == "END":
            return
        if not SIGNATURE.match(line) or any(line[column : column + 1] != "|" for column in (16, 48, 71, 94, 117)):
            raise unknown_record(line)
        if line[118:].strip():
            raise InputError("The instrument has flagged it as faulty.")
        blocks = (line[start : start + 22] for start in (49, 72, 95))
        self.blocks = {block[:2].strip(): (block[3:17], block[18:].strip()) for block in blocks if block[:2].strip()}
        if line[17:19] == "PI":
            self._point_line(line[21:48])
        elif line[17:19] in ("TI", "TO"):
            self._text_line(line[21:48].strip())
        else:
            self.recorder.leave_out("levelling")

    def _length(self, label: str) -> float | None:
        if label not in self.blocks:
            return None
        value, unit = self.blocks[label]
        if unit not in _METRES:
            raise InputError(f"{label} has the unknown unit “{unit}”.")
        self.recorder.metres = _METRES[unit]
        return self.recorder.length(value)

    def _angle(self, label: str) -> float | None:
        if label not in self.blocks:
            return None
        value, unit = self.blocks[label]
        if unit not in _ANGLE_UNITS:
            raise InputError(f"{label} has the unknown unit “{unit}”.")
        return self.recorder.angle(value, _ANGLE_UNITS[unit])

    def _text_line(self, title: str) -> None:
        recorder = self.recorder
        if title in _TITLES:
            self.setting_up, self.turn = True, None
        recorder.hi = self._length("ih") if "ih" in self.blocks else recorder.hi
        recorder.ht = self._length("th") if "th" in self.blocks else recorder.ht
        if (start := self.blocks.get("22", ("",))[0].strip()).isdecimal() and 0 < int(start) < 27:
            self.name_start = int(start) - 1
        if "Om" in self.blocks and (self.setting_up or recorder.waiting):
            self.turn = self._angle("Om")
        elif "Om" in self.blocks:
            recorder.current.turn = self._angle("Om")
        if title == "POLAR":
            self.setting_up = False

    def _point_line(self, text: str) -> None:
        recorder = self.recorder
        name, code = (text[:19], text[19:]) if self.elta else (text[self.name_start :], text[: self.name_start])
        name, code = name.strip(), code.strip()
        if self.blocks.keys() & {"V2", "V4"}:
            raise UnsupportedError("Its vertical angles are on the scale V2 or V4. Export zenith angles (V1).")
        e, n, h = self._coordinates()
        if code == "S" and e is not None:
            recorder.station(name).turn = self.turn
            recorder.place_station(e, n, h)
            # From here on, the instrument's directions are azimuths.
            recorder.note_backsight("", 0.0, 0.0)
            self.setting_up, self.turn = False, None
        elif code == "S" and recorder.stations and (position := recorder.current.position):
            recorder.current.position = replace(position, h=h)
        elif self.blocks.keys() & {"Hz", "SD", "HD"}:
            self._shot(name, code)
        else:
            recorder.point(name, e, n, h, code, "given" if code == "A" or self.setting_up else None)

    def _shot(self, name: str, code: str) -> None:
        zenith = zenith_from_elevation(self._angle("V3")) if "V3" in self.blocks else self._angle("V1")
        shot = self.recorder.shot(name, self._angle("Hz"), zenith, self._length("SD"), self._length("HD"), code)
        if early := code == "A" or self.setting_up:
            # The instrument height is typed only after the station line.
            shot.sight, shot.corrected = replace(shot.sight, hi=None, ht=None), replace(shot.sight, hi=None)
        self.recorder.add(shot, early=early)

    def _coordinates(self) -> tuple[float | None, float | None, float | None]:
        height = self._length("Z" if "Z" in self.blocks else "z")
        if self.blocks.keys() >= {"E", "N"}:
            return self._length("E"), self._length("N"), height
        labels = [label for label in self.blocks if label in ("X", "Y", "x", "y")]
        if len(labels) != 2:
            return None, None, height
        options = self.recorder.options
        order = options.order or ("en" if labels[0] in "Yy" else "ne" if x_is_north(options) else None)
        self.recorder.axes_unknown |= order is None
        east, north = reversed(labels) if order == "ne" else labels
        return self._length(east), self._length(north), height


def read_m5(lines: list[str], recorder: Recorder) -> None:
    recorder.each_line(lines, _Reader(recorder, lines).read)
