"""KOF, the Norwegian list of coordinates: a record type of two digits, then fixed columns."""

import re
from dataclasses import replace

from freestation.findings import InputError
from freestation.formats.readers.ledger import Vocabulary
from freestation.formats.readers.recorder import Recorder, swapped, unknown_record
from freestation.language import listed, say, say_many
from freestation.points import Point

_OBSERVATIONS = ("02", "03", "04", "06", "07")
_RECORDS = Vocabulary(
    used=("01",),
    alone=("05",),
    # Comments, attributes, and the commands that join points into lines.
    harmless=("00", "08", "09", "-"),
    left_out=dict.fromkeys(_OBSERVATIONS, say("stations and observations"))
    | {"-05": say("points that are commented out")},
)
_TYPE = re.compile(r"\s*(-?)(\d\d)(?:[\s_]|$)")
_DECIMAL, _NUMBER = r"-?\d+[.,]\d+", r"-?\d+(?:[.,]\d*)?"
_IN_COLUMNS = re.compile(rf" 05 (.{{10}}) (.{{8}}) {{1,12}}({_NUMBER}) +({_NUMBER})(?: +(.*))?")
_IN_WORDS = re.compile(rf"\s*05\s+(\S+)(?:\s+(?!{_DECIMAL}\s)(\S+))?\s+({_DECIMAL})\s+({_DECIMAL})(?:\s+(.*))?")
# The height's field ends in this column. A method's code and a remark follow it.
_HEIGHT_END = 58
# Every Norwegian grid has its northings above this, and its eastings below them.
_LEAST_NORTHING = 1_000_000


def is_kof(lines: list[str]) -> bool:
    """A table may have a point named 05 too, but not twice, and not as its only point."""
    types = [found[2] if (found := _TYPE.match(line)) else "" for line in lines]
    found_points = [found for line in lines if (found := _point(line))]
    # Out of its columns, the line could also be a sight from a station 05, or a point 05 with its height.
    points = sum(
        not re.search(rf"{_DECIMAL}\s*$", found[1])
        and (found.re is _IN_COLUMNS or min(abs(float(text.replace(",", "."))) for text in found.group(3, 4)) > 400)
        for found in found_points
    )
    others = sum(kind not in ("", "00", "01", "05", "08", "09") for kind in types)
    return 3 * types.count("") <= len(types) and (
        points > 1 or (points == 1 and (not others or found_points[0].re is _IN_COLUMNS))
    )


def _point(line: str) -> re.Match[str] | None:
    line = line.rstrip()[:200]
    return (None if "\t" in line else _IN_COLUMNS.fullmatch(line)) or _IN_WORDS.fullmatch(line)


class _Reader:
    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.stated: str | None = None
        self.assumes_order = False

    def read(self, line: str) -> None:
        recorder = self.recorder
        if not (found := _TYPE.match(line)) and not line.startswith("-"):
            raise unknown_record(line)
        kind = found[1] + found[2] if found else "-"
        if kind in _OBSERVATIONS:
            message = say(
                "The file's stations and observations are not read. Export them in the instrument's own format."
            )
            recorder.tell("observations-not-read", "warning", message)
        if not recorder.account(
            _RECORDS, "-" if kind[0] == "-" and (kind != "-05" or not _point(f" {line[1:]}")) else kind
        ):
            return
        if kind == "05":
            self._point(line)
        elif order := re.search(r"\$([12])", line):
            self.stated = "ne" if order[1] == "1" else "en"

    def _point(self, line: str) -> None:
        recorder = self.recorder
        if not (found := _point(line)):
            raise InputError(say("The record does not contain a name and two coordinates."))
        height = "".join((found[5] or "").split()[:1])
        if not re.match(r"-?[\d.]", height) or (found.re is _IN_COLUMNS and found.start(5) >= _HEIGHT_END):
            height = ""
        order = self.stated or recorder.options.order
        place = recorder.coordinates(found[3], found[4], height, north_first=order != "en")
        if not (name := found[1].strip()):
            name = f"line {recorder.line}"
            recorder.tell("names-assumed", "note", say("Points that have no name are named after their line number."))
        recorder.point(name, place, (found[2] or "").strip(), "given")
        self.assumes_order |= not order


def _looks_exchanged(point: Point) -> bool:
    return point.n < _LEAST_NORTHING < point.e


def _settle_axes(recorder: Recorder, reader: _Reader) -> None:
    options, points = recorder.options, [stored.point for stored in recorder.points]
    users_choice = options.swap_axes or (options.order and reader.stated in (None, options.order))
    if users_choice:
        recorder.axis_order = "stated"
    elif points and all(map(_looks_exchanged, points)):
        recorder.swap_axes()
        recorder.axis_order = "assumed"
        message = say(
            "East and north are exchanged, because only then do the points fit a Norwegian grid. "
            "If that is wrong, give their order (--order)."
        )
        recorder.tell("axis-order-assumed", "note", message)
        return
    elif reader.assumes_order:
        recorder.axis_order = "assumed"
        message = say("North is read first, as KOF writes it. If east comes first, change the order (--order en).")
        recorder.tell("axis-order-assumed", "note", message)
    _mark_odd_points(recorder)


def _mark_odd_points(recorder: Recorder) -> None:
    """Where some points have their axes one way and some the other, those that fit no Norwegian grid are suspect."""
    final = [swapped(each.point) if recorder.options.swap_axes else each.point for each in recorder.points]
    rows = [row for row, point in enumerate(final) if _looks_exchanged(point)]
    if not rows or not any(_looks_exchanged(swapped(point)) for point in final):
        return
    for row in rows:
        recorder.points[row].point = replace(recorder.points[row].point, verdict="suspect")
    message = say(
        "East and north look exchanged compared with the other points, so these are suspect: {points} "
        "({names}). Correct them in the file.",
        points=say_many("{count} point", "{count} points", len(rows)),
        names=listed([final[row].id for row in rows]),
    )
    recorder.tell("axes-look-swapped", "warning", message)


def read_kof(lines: list[str], recorder: Recorder) -> None:
    recorder.metres = recorder.chosen_metres
    reader = _Reader(recorder)
    recorder.each_line(lines, reader.read)
    _settle_axes(recorder, reader)
