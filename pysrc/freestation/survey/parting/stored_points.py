"""The points that a file stores, as one list."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from freestation.contents import AXES_UNKNOWN, Contents
from freestation.decimals import length
from freestation.findings import Finding, InputError
from freestation.language import listed, say, say_many
from freestation.points import SAME_POSITION, NewNames, PointList, conflicts, gap, point_at, take, two_positions

_TRUST = {"given": 0, "station": 1, "shot": 2}


def file_points(contents: Contents, tolerance: float = SAME_POSITION) -> tuple[PointList, list[Finding]]:
    """The file's points with no name at two positions. A table with such a name is refused beyond the tolerance."""
    if contents.axes_unknown:
        raise InputError(AXES_UNKNOWN, "axis-order")
    if contents.origins is None:
        points = contents.points
        for first, row, size in conflicts(points):
            if points.kind != "grid" or gap(point_at(points, first), point_at(points, row)) > tolerance:
                lines = say("lines {first} and {second}", first=contents.lines[first], second=contents.lines[row])
                raise two_positions(points.ids[row], size).at(lines)
        return points, []
    points = contents.points
    further = NewNames(set(points.ids).__contains__)
    names: dict[int, str] = {}
    repeated, largest = [], 0.0
    for name, rows in ranked_rows(contents).items():
        names[rows[0]], kept = name, rows[:1]
        for row in rows[1:]:
            gaps = np.linalg.norm(np.nan_to_num(points.coordinates[kept[-50:]] - points.coordinates[row]), axis=1)
            if gaps.min() > SAME_POSITION:
                names[row] = further.after(name)
                largest = max(largest, float(gaps.max()))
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
