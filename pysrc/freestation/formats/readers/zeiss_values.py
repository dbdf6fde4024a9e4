"""The names and values of Zeiss and Trimble data lines, as the file's header lays them out."""

from collections.abc import Sequence

from freestation.angles import zenith_from_elevation
from freestation.decimals import shortened
from freestation.findings import InputError
from freestation.formats.options import x_is_north
from freestation.formats.readers.job_settings import unnamed_foot
from freestation.formats.readers.recorder import Recorder, UnsupportedError
from freestation.formats.readers.zeiss_lines import DataLine
from freestation.language import say

_ANGLE_UNITS = {"dms": "dd.mmss", "grd": "gon", "gon": "gon", "deg": "deg", "mil": "mil"}
_NORTH_AXES = {"1": "X", "2": "Y"}
_HEADER_LABELS = ("05", "21", "22")
_NAME_WIDTH, _CODE_WIDTH = 12, 5


class Values:
    """Reads the blocks of the current line."""

    def __init__(self, recorder: Recorder, lines: Sequence[DataLine]) -> None:
        self.recorder = recorder
        self.blocks: dict[str, tuple[str, str | None]] = {}
        # The Elta ends a name at column 40 and puts the code after it; the M3 has the code first.
        self._elta = all(line.text.endswith(" ") for line in lines if line.kind.startswith("PI"))
        # The header is written at each start, so the first one may stand behind uploaded points.
        self._header: dict[str, str] = {}
        for line in reversed(lines):
            self._take_header(line)

    def begin(self, line: DataLine) -> None:
        self.blocks = line.blocks
        self._take_header(line)

    def name_and_code(self, text: str) -> tuple[str, str]:
        code_start, name_start = (self._column(label) for label in ("21", "22"))
        if len(text) == 7:
            name, code = text[3:], text[:3]
        elif name_start is not None:
            name = text[name_start : name_start + _NAME_WIDTH]
            marked = "" if code_start is None else text[code_start : code_start + _CODE_WIDTH].strip()
            code = marked or text[:name_start] + text[name_start + _NAME_WIDTH :]
        else:
            name, code = (text[:19], text[19:]) if self._elta else (text[15:], text[:15])
        return name.strip(), code.strip()

    def length(self, *labels: str) -> float | None:
        """Under the first of these labels that the line has."""
        if (label := next((label for label in labels if label in self.blocks), None)) is None:
            return None
        (value, unit), recorder = self.blocks[label], self.recorder
        if unit is None:
            recorder.metres = recorder.chosen_metres
        elif unit.lower() in ("m", "ft"):
            recorder.metres = 1.0 if unit.lower() == "m" else unnamed_foot(recorder)
        else:
            raise _unknown_unit(label, unit)
        return recorder.length(value)

    def angle(self, label: str) -> float | None:
        if label not in self.blocks:
            return None
        value, unit = self.blocks[label]
        if unit is not None and unit.lower() not in _ANGLE_UNITS:
            raise _unknown_unit(label, unit)
        return self.recorder.angle(value, unit and _ANGLE_UNITS[unit.lower()])

    def zenith(self) -> float | None:
        if self.blocks.keys() & {"V2", "V4"}:
            raise UnsupportedError(
                say("The file's vertical angles are in the V2 or V4 system. Export zenith angles (V1).")
            )
        return zenith_from_elevation(self.angle("V3")) if "V3" in self.blocks else self.angle("V1")

    @property
    def axes(self) -> list[str]:
        """The labels of its plane coordinates, in their order. Beside a direction, E is a horizontal distance."""
        return [label for label in self.blocks if label.upper() in ("X", "Y", "N", "E") and "Hz" not in self.blocks]

    def coordinates(self) -> tuple[float | None, float | None, float | None]:
        labels, height = self.axes, self.length("Z", "z")
        if not labels:
            return None, None, height
        first, options = labels[0].upper(), self.recorder.options
        if sorted(label.upper() for label in labels) not in (["X", "Y"], ["E", "N"]):
            raise InputError(say("The record does not contain both plane coordinates."))
        if first in "NE":
            north_first = first == "N"
        elif options.order:
            north_first = options.order == "ne"
        elif north := _NORTH_AXES.get(self._header.get("05", "")):
            north_first = first == north
        else:
            north_first = first == "X" and x_is_north(options)
            self.recorder.axes_unknown |= first == "X" and not north_first
        east, north = reversed(labels) if north_first else labels
        return self.length(east), self.length(north), height

    def _take_header(self, line: DataLine) -> None:
        self._header |= {label: line.blocks[label][0].strip() for label in _HEADER_LABELS if label in line.blocks}

    def _column(self, label: str) -> int | None:
        start = self._header.get(label, "")
        return int(start) - 1 if start.isdecimal() and 0 < int(start) < 27 else None


def _unknown_unit(label: str, unit: str) -> InputError:
    return InputError(say("{label} has the unknown unit “{unit}”.", label=label, unit=shortened(unit)))
