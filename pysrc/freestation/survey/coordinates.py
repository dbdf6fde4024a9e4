"""Which of the coordinates that a file gives its set-ups can be believed."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from freestation.observations import occupied
from freestation.points import Point, PointList, folded, positions

# A name that comes back farther away than this many metres is another point, and no failed check.
OTHER_POINT = 2.0
_ROUND, _OTHER_FRAME = 100.0, 1200.0


def gap(first: Point, second: Point) -> float:
    """The larger of the metres between two points in plan and, where both have one, in height."""
    rise = 0.0 if first.h is None or second.h is None else abs(first.h - second.h)
    return max(abs(first.position - second.position), rise)


def made_up(stations: Sequence[tuple[str, Point | None]], control: PointList) -> set[int]:
    """The places of those at round coordinates, such as 1000, 1000, that lie far from all others: another frame."""
    round_ones = [(row, p) for row, (_, p) in enumerate(stations) if p and not p.e % _ROUND and not p.n % _ROUND]
    found = set()
    for row, point in round_ones:
        others = [other.position for _, other in stations if other and other.position != point.position]
        gaps = np.abs(np.concatenate([positions(control), others]) - point.position)
        if len(gaps) and gaps.min() > _OTHER_FRAME:
            found.add(row)
    return found


def never_set(stations: Sequence[tuple[str, Point | None]]) -> set[int]:
    """The places in the list of those whose coordinates a station of another name has too: 0, 0 or the last job's."""
    names: dict[complex, set[str]] = defaultdict(set)
    for name, point in stations:
        if point:
            names[point.position].add(folded(occupied(name)))
    return {index for index, (_, point) in enumerate(stations) if point and len(names[point.position]) > 1}
