"""The EPSG's published sets of seven parameters."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from freestation.decimals import shortened
from freestation.findings import Finding, InputError
from freestation.geodesy import wording
from freestation.geodesy.area import MARGIN, beyond, located
from freestation.geodesy.crs import EQUAL_DATUMS, Crs, parse_crs
from freestation.geodesy.epsg.tables import Area, Row, area_of, datum_of, row_of, table
from freestation.geodesy.shift import Convention, DatumShift, published_values, typed_shift
from freestation.language import say
from freestation.points import Floats, PointList

# In metres. A shift that is stated to be worse cannot carry control.
SURVEY_GRADE = 0.05
# In metres, arc seconds and ppm: the rounding of a set that was copied.
_SAME_VALUES = 1e-4


@dataclass(frozen=True)
class PublishedShift:
    """`accuracy` is in metres, as stated. It is `inverse` where it was published for the opposite direction.

    `area` is west, south, east and north in degrees, and `region` its name.
    """

    code: str
    name: str
    accuracy: float
    region: str
    area: Area
    shift: DatumShift
    inverse: bool


def published_shifts(points: PointList, source_crs: str, target_crs: str) -> list[PublishedShift]:
    """Those between the two systems' datums whose area covers the points, the most accurate and most local first."""
    source, target = parse_crs(source_crs), parse_crs(target_crs)
    geographic = located(points, source, target).geographic
    for loosely in (False, True):
        between = (_between(row, source, target, loosely) for row in table("shifts").values())
        if found := [each for each in between if each and not beyond(geographic, each.area, 0.0).size]:
            return sorted(found, key=lambda each: (each.accuracy, _size(each.area), -int(each.code[5:])))
    return []


def published_shift(code: str, source: Crs, target: Crs) -> PublishedShift:
    """The one of that code, turned the way that these systems need."""
    number = re.fullmatch(r"\s*(?:epsg\s*:\s*)?(\d{1,6})\s*", code, re.IGNORECASE | re.ASCII)
    if not (row := number and row_of("shifts", str(int(number[1])))):
        message = say(
            "{code} is not a published set of seven parameters (see “freestation shifts”). Check the code.",
            code=shortened(code),
        )
        raise InputError(message, "unknown-shift")
    if found := _between(row, source, target, False) or _between(row, source, target, True):
        return found
    message = say(
        "EPSG:{code} ({name}) does not lead from {source} to {target}. Choose another.",
        code=row["code"],
        name=row["name"],
        source=source.name,
        target=target.name,
    )
    raise InputError(message, "bad-shift")


def published_as(shift: DatumShift, source: Crs, target: Crs) -> list[PublishedShift]:
    """The sets between the two systems' datums that have these seven values."""
    values = published_values(shift, "position-vector")
    rows = table("shifts").values()
    between = (_between(row, source, target, False) or _between(row, source, target, True) for row in rows)
    return [
        each
        for each in between
        if each and math.dist(published_values(each.shift, "position-vector"), values) < _SAME_VALUES
    ]


def published_findings(chosen: PublishedShift, points: PointList, geographic: Floats) -> Iterator[Finding]:
    if chosen.accuracy > SURVEY_GRADE:
        yield wording.not_survey_grade(chosen.code, chosen.name, chosen.accuracy)
    else:
        yield wording.published_shift(chosen.code, chosen.name, chosen.accuracy)
    # Just over its border a shift still holds. Further out, its stated accuracy says nothing.
    far = beyond(geographic, chosen.area, MARGIN)
    rows = far if far.size else beyond(geographic, chosen.area, 0.0)
    if names := tuple(points.ids[row] for row in rows.tolist()):
        yield wording.outside_shift("error" if far.size else "warning", chosen.region, names)


def _between(row: Row, source: Crs, target: Crs, loosely: bool) -> PublishedShift | None:
    """`loosely`, WGS 84 and ETRS89 stand in for each other."""
    datums = [datum_of(row["source"])[0], datum_of(row["target"])[0], source.datum, target.datum]
    if loosely:
        datums = ["WGS 84" if name in EQUAL_DATUMS else name for name in datums]
    if datums[0] == datums[1] or datums[:2] not in (datums[2:], datums[:1:-1]):
        return None
    shift = typed_shift(list(map(float, row["values"].split())), cast(Convention, row["convention"]))
    code, accuracy = f"EPSG:{row['code']}", float(row["accuracy"])
    return PublishedShift(code, row["name"], accuracy, *area_of(row["area"]), shift, datums[:2] != datums[2:])


def _size(area: Area) -> float:
    return (area[2] - area[0]) * (area[3] - area[1])
