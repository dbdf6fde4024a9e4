"""Control that lists a name more than once, as when a rover has occupied each point twice."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding
from freestation.points import (
    SAME_POSITION,
    Point,
    PointList,
    is_doubtful,
    joined_points,
    point_at,
    verdict_in,
    without,
)
from freestation.survey.settling import wording


@dataclass(frozen=True, eq=False)
class DistinctPoints:
    """In `points` no name is repeated. `disputed` gives the names that are left out, with the metres at issue."""

    points: PointList
    findings: tuple[Finding, ...] = ()
    disputed: Mapping[str, float] = field(default_factory=dict)


def distinct_points(control: PointList, options: StationOptions) -> DistinctPoints:
    """Repeats that agree within the tolerance become their weighted mean, whatever their order."""
    if len(set(control.ids)) == len(control):
        return DistinctPoints(control)
    rows = defaultdict(list)
    for row, name in enumerate(control.ids):
        rows[name].append(row)
    repeats = {name: [point_at(control, row) for row in own] for name, own in rows.items() if len(own) > 1}
    spreads = {name: _spread(points) for name, points in sorted(repeats.items())}
    disputed = {name: spread for name, spread in spreads.items() if spread > options.tolerance}
    means = PointList.of(_mean(points, options) for name, points in repeats.items() if name not in disputed)
    points = joined_points([without(control, repeats), replace(means, height_kind=control.height_kind)])
    points = replace(points, axis_order=control.axis_order, metres_assumed=control.metres_assumed)
    differing = {name: spread for name, spread in spreads.items() if SAME_POSITION < spread <= options.tolerance}
    findings = [wording.mean_taken(list(differing), max(differing.values()))] if differing else []
    return DistinctPoints(points, tuple(findings), disputed)


def _spread(points: Sequence[Point]) -> float:
    """The diagonal of the box that holds them in plan, or their range in height if that is larger."""
    heights = [point.h for point in points if point.h is not None] or [0.0]
    east, north = ([getattr(point, axis) for point in points] for axis in "en")
    return max(math.hypot(max(east) - min(east), max(north) - min(north)), max(heights) - min(heights))


def _mean(points: Sequence[Point], options: StationOptions) -> Point:
    """A doubtful position counts only where all are so. Repeats share most of their errors, and keep the best sigma."""
    points = [point for point in points if not is_doubtful(point)] or points
    values: dict[str, Any] = {}
    for axis in "enh":
        given = [(getattr(point, axis), getattr(point, f"sigma_{axis}")) for point in points]
        given = [(value, sigma) for value, sigma in given if value is not None]
        sigmas = [options.sigma_control if sigma is None else sigma for _, sigma in given]
        weights = [1 / max(sigma, 1e-6) ** 2 for sigma in sigmas]
        weighted = sorted(zip((value for value, _ in given), weights, strict=True))
        if weighted:
            first = weighted[0][0]
            values[axis] = first + sum((value - first) * weight for value, weight in weighted) / math.fsum(weights)
            values[f"sigma_{axis}"] = min((sigma for _, sigma in given if sigma is not None), default=None)
    code = max(point.code for point in points)
    return Point(points[0].id, code=code, verdict=verdict_in(" ".join(point.verdict for point in points)), **values)
