"""Columns of numbers, with one decimal mark for the whole table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from freestation.decimals import LARGEST, parse_number, shortened
from freestation.findings import InputError
from freestation.language import say, sentences
from freestation.points import Floats, plain_numbers

MISSING = {"", "-", "--", "---", "–", "—", "n/a", "na", "nan", "null", "none", "#n/a"}

# The one spelling in which a mark may be either: 1,234 or 1.234.
_EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[-+\d.\n]*", re.ASCII)


@dataclass(frozen=True)
class Marks:
    """`grouping` is the mark known to separate thousands. A `doubtful` one may, as the other is the decimal mark."""

    grouping: str | None = None
    doubtful: str | None = None


def find_marks(columns: Sequence[Sequence[str]], stated: str | None) -> Marks:
    """From all of a table's lengths. `stated` is the user's choice, point or comma."""
    if stated:
        return Marks(grouping="," if stated == "point" else ".")
    text = "\n".join("\n".join(column) for column in columns)
    grouping = {mark for mark in ".," if mark in text and re.search(rf"\{mark}\d\d\d[.,]\d", text)}
    if len(grouping) == 1:
        return Marks(grouping=grouping.pop())
    if "." not in text or "," not in text:
        return Marks()
    decimal = {
        mark
        for mark in ".,"
        if any(mark in cell and not _EITHER.fullmatch(cell) for column in columns for cell in column)
    }
    if len(decimal) == 2:
        return Marks()
    return Marks(doubtful=("," if "." in decimal else ".") if decimal else min(".,", key=text.count))


def parse_cell(text: str, marks: Marks) -> float:
    """NaN for an empty cell."""
    if text.lower() in MISSING:
        return math.nan
    if either := _EITHER.fullmatch(text):
        if either[1] == marks.grouping:
            return parse_number(text.replace(either[1], ""))
        if either[1] == marks.doubtful:
            raise _ambiguous(shortened(text), either[1])
    return parse_number(text)


def _ambiguous(text: str, mark: str) -> InputError:
    if mark == ".":
        cause = say(
            "The point in “{text}” may be a decimal mark or a thousands separator, "
            "since other numbers use the other mark.",
            text=text,
        )
    else:
        cause = say(
            "The comma in “{text}” may be a decimal mark or a thousands separator, "
            "since other numbers use the other mark.",
            text=text,
        )
    return InputError(
        sentences(cause, say("Use the same mark throughout, or choose the decimal mark (--decimal).")),
        "ambiguous-number",
    )


def plain_column(cells: Sequence[str], marks: Marks) -> "Floats | None":
    """The quick way for long lists; None where some cell needs a closer look."""
    text = "\n".join(cells)
    if commas := marks == Marks() and "," in text:
        text = text.replace(",", ".")
    if "." in (marks.grouping, marks.doubtful) or not _PLAIN.fullmatch(text):
        return None
    try:
        values = plain_numbers(text.split("\n") if commas else cells)
    except ValueError:
        return None
    return values if len(values) == len(cells) and not (np.abs(values) >= LARGEST).any() else None


def only_thousands(columns: Sequence[Sequence[str]]) -> bool:
    """Whether every comma in these numbers could as well separate thousands, and there is no point."""
    marked = (cell for column in columns for cell in column if "," in cell or "." in cell)
    first = next(marked, "")
    return all("," in cell and _EITHER.fullmatch(cell) for cell in chain([first], marked))
