"""The DAT list of South instruments and CASS: name, code, east, north and height, with no header."""

import re

from freestation.findings import InputError
from freestation.formats.readers.ledger import Vocabulary
from freestation.formats.readers.recorder import Recorder, unknown_record
from freestation.formats.tables.vocabulary import TOTALS
from freestation.language import grouped, say, say_as, say_many

_POINT_RECORD, _COUNT, _COMMENT = (
    say_as("kind of record", "point"),
    say_as("kind of record", "count"),
    say_as("kind of record", "comment"),
)
_RECORDS = Vocabulary(alone=(_POINT_RECORD,), harmless=(_COUNT, _COMMENT))
_DECIMAL = r" *([-+]?\d+\.\d+) *"
_POINT = re.compile(rf"([^,]+),([^,]*),{_DECIMAL},{_DECIMAL}, *([-+]?\d{{1,5}}(?:\.\d*)?)? *,*")
_NUMBER = re.compile(r" *[-+]?\d+(\.\d*)? *")
# No angle is larger, in any unit that tables hold.
_FULL_TURN = 400


def is_cass(lines: list[str]) -> bool:
    """Only where the five columns can be nothing else: not observations, not degrees, and not two coordinates more."""
    lines = [line for line in lines if not line.startswith("#")]
    rows = [found for line in lines if (found := _POINT.fullmatch(line.strip()[:200]))]
    if not rows or (lines[0].count(",") > 3 and not re.search(r"\d\.\d", lines[0])):
        return False
    codes = [_NUMBER.fullmatch(row[2]) for row in rows]
    large = all(min(abs(float(row[3])), abs(float(row[4]))) > _FULL_TURN for row in rows)
    degrees = all(
        abs(float(text)) <= 180 and len(text.partition(".")[2]) > 5 for row in rows for text in (row[3], row[4])
    )
    # Whole numbers in the second column are codes where they are too small to go with the coordinates.
    numbered = all(codes) and not (large and all(len(row[2].strip()) + 2 < row[3].index(".") for row in rows))
    return (
        2 * len(rows) >= len(lines)
        and not (numbered or degrees or any(code and code[1] for code in codes))
        and (large or any(not row[2].strip() for row in rows))
    )


def read_cass(lines: list[str], recorder: Recorder) -> None:
    options, counts = recorder.options, []
    recorder.metres = recorder.chosen_metres

    def read(line: str) -> None:
        fields = [field.strip().strip('"') for field in line.split(",")]
        if line.startswith("#"):
            recorder.account(_RECORDS, _COMMENT)
            if _POINT.fullmatch(line.strip()[:200]):
                recorder.leave_out(say("points that are commented out"))
        elif line.strip().isdecimal() and len(line) < 20 and not recorder.points:
            # Older versions of CASS open the list with its length.
            recorder.account(_RECORDS, _COUNT)
            counts.append(int(line))
        elif len(fields) == 1 and re.fullmatch(r"[^\W\d][\w -]*", fields[0]):
            recorder.account(_RECORDS, fields[0])
        elif len(fields) == 1:
            raise unknown_record(line)
        elif any(fields):
            recorder.account(_RECORDS, _POINT_RECORD)
            if len(fields) < 5 or any(fields[5:]) or not all((fields[0], *fields[2:4])):
                raise InputError(
                    say("The line does not contain a name, a code, two coordinates and a height, separated by commas.")
                )
            if fields[0].strip(" :").casefold() in TOTALS:
                raise InputError(
                    say("“{name}” is read as a row of totals. If it is a point, rename it.", name=fields[0])
                )
            place = recorder.coordinates(*fields[2:5], north_first=options.order == "ne")
            recorder.point(fields[0], place, fields[1], "given")

    recorder.each_line(lines, read)
    if counts and counts[0] != len(recorder.points):
        message = say_many(
            "The list declares {count} point, but {number_read} were read. Check that it is complete.",
            "The list declares {count} points, but {number_read} were read. Check that it is complete.",
            counts[0],
            number_read=grouped(len(recorder.points)),
        )
        recorder.tell("cut-off", "warning", message)
    columns = "id, code, n, e, h" if options.order == "ne" else "id, code, e, n, h"
    recorder.tell(
        "no-header", "note", say("There is no header, so the columns are taken as {columns}.", columns=columns)
    )
    recorder.axis_order = "stated" if options.order else "assumed"
    if not options.order:
        message = say("East is read first, as CASS writes it. If north comes first, change the order (--order ne).")
        recorder.tell("axis-order-assumed", "note", message)
