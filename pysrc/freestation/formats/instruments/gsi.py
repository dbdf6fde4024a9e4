"""Leica GSI-8 and GSI-16."""

import re

from freestation.findings import InputError
from freestation.formats.instruments.recorder import Recorder, unknown_record
from freestation.formats.options import FOOT, LENGTH_UNITS

SIGNATURE = re.compile(r"^\*?[14]1[\d.]{4}\+", re.MULTILINE)

# Words are found by their heads, since text may hold blanks and some exports shorten a word.
_HEAD = re.compile(r"(?:^\*?| )(\d\d)([\d.]{2,4})([+-])")
_LENGTH_STEPS = {".": 1e-3, "0": 1e-3, "1": 1e-3, "6": 1e-4, "7": 1e-4, "8": 1e-5}
_ANGLES = {"2": ("gon", 5), "3": ("deg", 5), "4": ("dd.mmss", 5), "5": ("mil", 4)}


class _Words:
    """One line's words, by their index."""

    def __init__(self, line: str, recorder: Recorder) -> None:
        self._recorder, self._width = recorder, 16 if line.startswith("*") else 8
        heads = list(_HEAD.finditer(line))
        if not heads or heads[0].start():
            raise unknown_record(line)
        self._words = {}
        for head, following in zip(heads, [*heads[1:], None], strict=True):
            long_index = head[1] not in ("11", "41") and head[2][0] != "."
            data = line[head.end() : following.start() if following else None].rstrip()
            self._words[head[1] + head[2][0] * long_index] = (head[2][3:] or ".", head[3], data)

    def __contains__(self, index: str) -> bool:
        return index in self._words

    def text(self, index: str) -> str:
        data = self._words[index][2] if index in self else ""
        return data.lstrip("0").strip() or data[:1].strip()

    def length(self, index: str) -> float | None:
        if (digits := self._digits(index)) is None:
            return None
        if (unit := self._words[index][0]) not in _LENGTH_STEPS:
            raise InputError(f"Word {index} has the unit code {unit}, which is no length.")
        if unit not in "17":
            return int(digits) / round(1 / _LENGTH_STEPS[unit])
        stated = self._recorder.options.lengths
        if stated not in ("ft", "us-ft"):
            self._recorder.tell(
                "foot-assumed",
                "note",
                "Feet are taken as international feet. For US survey feet, say so (--lengths us-ft).",
            )
        return int(digits) * _LENGTH_STEPS[unit] * (LENGTH_UNITS["us-ft"] if stated == "us-ft" else FOOT)

    def angle(self, index: str) -> float | None:
        if (digits := self._digits(index)) is None:
            return None
        if (code := self._words[index][0]) not in _ANGLES:
            raise InputError(f"Word {index} has the unit code {code}, which is no angle.")
        unit, decimals = _ANGLES[code]
        return self._recorder.angle(f"{digits[:-decimals]}.{digits[-decimals:]}", unit)

    def _digits(self, index: str) -> str | None:
        if index not in self or self._words[index][2].endswith("-"):
            return None
        _, sign, data = self._words[index]
        if not (data.isascii() and data.isdigit() and len(data) in (self._width, 16)):
            raise InputError(f"Word {index} is cut off or damaged.")
        return sign + data


def read_gsi(lines: list[str], recorder: Recorder) -> None:
    recorder.each_line(lines, lambda line: _read_line(_Words(line.lstrip(), recorder), recorder))


def _read_line(words: _Words, recorder: Recorder) -> None:
    if "41" in words:
        _read_code(words, recorder)
        return
    if any(str(index) in words for index in range(330, 337)):
        recorder.leave_out("levelling")
        return
    name, code = words.text("11") or words.text("16"), words.text("71")
    measured = any(index in words for index in ("21", "22", "31", "32"))
    starts_setup = "84" in words or ("88" in words and "11" in words and not measured and "81" not in words)
    if not (measured or starts_setup or any(index in words for index in ("81", "82", "83", "87", "88"))):
        raise InputError("It holds neither a measurement nor coordinates.")
    if starts_setup and not (measured and _stands_on(words, recorder)):
        station = recorder.station(words.text("16") if measured else name)
        station.claims_earlier, station.turn, station.hi = not measured, words.angle("25"), words.length("88")
        recorder.place_station(words.length("84"), words.length("85"), words.length("86"))
    recorder.ht = words.length("87") if "87" in words else recorder.ht
    recorder.hi = words.length("88") if "88" in words else recorder.hi
    place = words.length("81"), words.length("82"), words.length("83")
    if measured:
        recorder.add(
            recorder.shot(name, words.angle("21"), words.angle("22"), words.length("31"), words.length("32"), code)
        )
    recorder.point(name, *place, code, "shot" if measured else "given")


def _stands_on(words: _Words, recorder: Recorder) -> bool:
    """Some exports repeat the station's coordinates on every measured line."""
    position = recorder.stations[-1].position if recorder.stations else None
    return position is not None and (position.e, position.n) == (words.length("84"), words.length("85"))


def _read_code(words: _Words, recorder: Recorder) -> None:
    if words.text("41") in ("2", "21"):
        recorder.station(words.text("42"))
        recorder.hi = words.length("43")
    elif words.text("41") == "3":
        recorder.ht = words.length("42")
