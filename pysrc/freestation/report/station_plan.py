"""A station on the plan, and the plan shaded by the precision that a station would reach."""

from collections.abc import Sequence

import numpy as np

from freestation.decimals import length
from freestation.fieldbook.options import StationOptions
from freestation.language import say_as
from freestation.points import Point, PointList
from freestation.report.drawing import Drawing, Line, Oval, Shading, Symbol, marks_of
from freestation.report.point_marks import marked_shots, plan_marks
from freestation.station.planning import precision_map
from freestation.station.solution import Solution

# Class limits as multiples of the best place's semi-axis.
_STEPS = (1.15, 1.5, 2.0, 3.0)


def station_drawing(solution: Solution) -> Drawing | None:
    station, book = solution.station, solution.book
    used = list(dict.fromkeys(sight.point for sight in (*book.position, *book.height)))
    idle = [
        point for point in dict.fromkeys(sight.point for sight in (*book.unused, *book.closing)) if point not in used
    ]
    own = [] if station.e is None or station.n is None else [Point(station.id, station.e, station.n)]
    suspect = station.status == "suspect"
    groups: dict[Symbol, Sequence[Point]] = {
        "doubtful" if suspect else "station": own,
        "candidate": station.candidates,
        "control": used,
        "unused": idle,
    }
    if not any(groups.values()):
        return None
    lines = [
        Line(start.e, start.n, end.e - start.e, end.n - start.n, faint=end in idle or not own)
        for start in (*own, *station.candidates[:2])
        for end in (*used, *idle)
    ]
    places = {point.id: point for point in used}
    arrows = [Line(places[v.target].e, places[v.target].n, v.e or 0.0, v.n or 0.0) for v in station.residuals]
    ellipse = station.ellipse
    ovals = [Oval(point.e, point.n, ellipse.major, ellipse.minor, ellipse.bearing) for point in own if ellipse]
    marks = [marks_of(symbol, PointList.of(points)) for symbol, points in groups.items() if points]
    return Drawing([*marks, *plan_marks(marked_shots(station))], lines, arrows, ovals)


def precision_shading(control: Sequence[Point], options: StationOptions) -> Shading:
    reached = precision_map(control, options)
    limits = float(reached.semi_axes.min()) * np.array(_STEPS)
    legend = [*("≤ " + length(limit) for limit in limits.tolist()), say_as("precision", "worse")]
    return Shading(reached.e, reached.n, reached.cell, np.searchsorted(limits, reached.semi_axes).tolist(), legend)
