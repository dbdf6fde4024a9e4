"""The points that a file stores, as one list."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from freestation.contents import AXES_UNKNOWN, Contents
from freestation.decimals import length
from freestation.findings import Finding, InputError
from freestation.language import listed, say, say_many
from freestation.points import SAME_POSITION, PointList, conflicts, take, two_positions

_TRUST = {"given": 0, "station": 1, "shot": 2}


def file_points(contents: Contents) -> tuple[PointList, list[Finding]]:
    """The file's points with no name at two positions. A table that has such a name is refused."""
    if contents.axes_unknown:
        raise InputError(AXES_UNKNOWN, "axis-order")
    if contents.origins is None:
        for first, row, gap in conflicts(contents.points):
            raise two_positions(contents.points.ids[row], gap).at(
                say("lines {first} and {second}", first=contents.lines[first], second=contents.lines[row])
            )
        return contents.points, []
    points, taken = contents.points, set(contents.points.ids)
    names: dict[int, str] = {}
    repeated, largest = [], 0.0
    for name, rows in ranked_rows(contents).items():
        names[rows[0]], kept, count = name, rows[:1], 1
        for row in rows[1:]:
            gaps = np.linalg.norm(np.nan_to_num(points.coordinates[kept[-50:]] - points.coordinates[row]), axis=1)
            if gaps.min() > SAME_POSITION:
                while (other := f"{name} ({(count := count + 1)})") in taken:
                    pass
                names[row], largest = other, max(largest, float(gaps.max()))
                kept.append(row)
        repeated += [name] * (len(kept) > 1)
    rows = sorted(names)
    findings = [_repeated(repeated, largest)] if repeated else []
    return replace(take(points, rows), ids=tuple(names[row] for row in rows)), findings


def _repeated(names: list[str], largest: float) -> Finding:
    message = say_many(
        "Stored more than once, up to {size} apart: {count} name ({names}). "
        "The last keyed position keeps the name, or else the first measured one; the others get (2), (3) and so on.",
        "Stored more than once, up to {size} apart: {count} names ({names}). "
        "The last keyed position keeps the name, or else the first measured one; the others get (2), (3) and so on.",
        len(names),
        size=length(largest),
        names=listed(names),
    )
    return Finding("repeated-name", "warning", message, tuple(names))


def ranked_rows(contents: Contents) -> dict[str, list[int]]:
    """Each name's rows, the one that counts first."""
    origins = contents.origins or ()
    rows = defaultdict(list)
    for row in sorted(
        range(len(origins)), key=lambda row: (_TRUST[origins[row]], -row if origins[row] == "given" else row)
    ):
        rows[contents.points.ids[row]].append(row)
    return rows
