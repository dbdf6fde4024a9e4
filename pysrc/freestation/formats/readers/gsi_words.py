"""The words of one line of Leica GSI, after Leica's word lists for total stations and levels."""

import re
from collections.abc import Iterator

from freestation.findings import InputError
from freestation.formats.readers.job_settings import read_angle, unnamed_foot
from freestation.formats.readers.ledger import Vocabulary
from freestation.formats.readers.recorder import Recorder, unknown_record
from freestation.language import say


def _indices(first: int, last: int) -> set[str]:
    return set(map(str, range(first, last + 1)))


LEVELLING = {*_indices(330, 336), "374", *_indices(390, 392), *_indices(571, 574)}

_ABOUT_THE_JOB = {"12", "13", "17", "18", "19", "95", *_indices(560, 562), *_indices(590, 595), "599", "913", "914"}
# The instrument has applied its ppm and prism constant to the distance.
_ABOUT_THE_DISTANCE = {"35", "51", "52", "53", "58", "59", "531", "538"}
WORDS = Vocabulary(
    noun="word",
    used={"11", "16", "21", "22", "25", *_indices(31, 33), *_indices(41, 43), "71", *_indices(81, 88)},
    harmless=_ABOUT_THE_JOB | _ABOUT_THE_DISTANCE | _indices(44, 49) | _indices(72, 79),
)

# Words are found by their heads, since text may hold blanks and some exports shorten a word.
_HEAD = re.compile(r"(?:^\*?| \*?)(\d\d)([\d.]{2,4})([+-])")
_STEPS_IN_A_UNIT = {".": 1e3, "0": 1e3, "1": 1e3, "6": 1e4, "7": 1e4, "8": 1e5}
_ANGLES = {"2": ("gon", 5), "3": ("deg", 5), "4": ("dd.mmss", 5), "5": ("mil", 4)}


class Words:
    """One line's words, by their index."""

    def __init__(self, line: str, recorder: Recorder) -> None:
        self._recorder, self._width = recorder, 16 if line.startswith("*") else 8
        heads = list(_HEAD.finditer(line))
        if not heads or heads[0].start():
            raise unknown_record(line)
        self._words: dict[str, tuple[str, str, str]] = {}
        for head, following in zip(heads, [*heads[1:], None], strict=True):
            long_index = head[1] not in ("11", "41") and head[2][0] != "."
            index = head[1] + head[2][0] * long_index
            word = (head[2], head[3], line[head.end() : following.start() if following else None].rstrip())
            if self._words.setdefault(index, word) != word:
                raise InputError(say("Word {index} appears twice, so two lines have run together.", index=index))

    def __contains__(self, index: str) -> bool:
        return index in self._words

    def __iter__(self) -> Iterator[str]:
        return iter(self._words)

    def has_any(self, *indices: str) -> bool:
        return not self._words.keys().isdisjoint(indices)

    def mode(self, index: str) -> str:
        """0 for a measured value, 1 for a keyed one, 4 for the result of a program."""
        return self._words[index][0][2:3] if index in self else ""

    def text(self, index: str) -> str:
        data = self._words[index][2] if index in self else ""
        return data.lstrip("0").strip() or data[:1].strip()

    def remark(self, index: str) -> str:
        """An empty one is filled with five dashes or more. Fewer are somebody's code."""
        text = self.text(index)
        return "" if re.fullmatch("-{5,}", text) else text

    def noted_length(self, index: str) -> float | None:
        """An information word as a length: millimetres, or metres with a decimal point. None where it is no number."""
        text = self.text(index)
        if not re.fullmatch(r"[0-9]{1,9}|[0-9]{0,4}\.[0-9]+", text) or self._unit(index) not in _STEPS_IN_A_UNIT:
            return None
        signed = self._words[index][1] + text
        return float(signed) if "." in text else self._metres(index, signed)

    def length(self, index: str) -> float | None:
        if (digits := self._digits(index)) is None:
            return None
        if (code := self._unit(index)) not in _STEPS_IN_A_UNIT:
            raise InputError(
                say("Word {index} has the unit code {code}, which is not a unit of length.", index=index, code=code)
            )
        return self._metres(index, digits)

    def angle(self, index: str) -> float | None:
        if (digits := self._digits(index)) is None:
            return None
        if (code := self._unit(index)) not in _ANGLES:
            raise InputError(
                say("Word {index} has the unit code {code}, which is not a unit of angle.", index=index, code=code)
            )
        unit, decimals = _ANGLES[code]
        return read_angle(self._recorder, f"{digits[:-decimals]}.{digits[-decimals:]}", unit)

    def _unit(self, index: str) -> str:
        return self._words[index][0][3:] or "."

    def _metres(self, index: str, digits: str) -> float:
        unit = self._unit(index)
        return int(digits) / _STEPS_IN_A_UNIT[unit] * (unnamed_foot(self._recorder) if unit in "17" else 1.0)

    def _digits(self, index: str) -> str | None:
        if index not in self or self._words[index][2].endswith("-"):
            return None
        _, sign, data = self._words[index]
        if not (data.isascii() and data.isdigit() and len(data) in (self._width, 16)):
            raise InputError(say("Word {index} is cut off or damaged.", index=index))
        return sign + data
