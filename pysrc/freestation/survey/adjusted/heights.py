"""Heights: a second, linear adjustment, of the height differences."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from freestation.adjust.core import GlobalFit
from freestation.adjust.datum import Datum
from freestation.adjust.ordering import BlockOrdering, Indices
from freestation.adjust.reliability import Biases, Tests, hidden_shifts, tests_of
from freestation.adjust.sparse import Normals
from freestation.fieldbook.accuracy import control_height_sigma, rise_sigma
from freestation.fieldbook.reduction import mean_rise
from freestation.points import Floats, Point, Positions
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork

# The sigma of the one height that pins a free subnetwork down.
_PIN = 1e-3


class Rise(NamedTuple):
    """The height of a sight's target above its station."""

    sight: ReducedSight
    value: float
    sigma: float


@dataclass(frozen=True, eq=False)
class HeightAdjustment:
    """Each point has its `h`, which is NaN for none, its column among the unknowns, and its number of `benchmarks`.

    The tests' rows are the `rises` and then the `weighted` control heights. `side_shots` are to points seen once.
    """

    network: SurveyNetwork
    h: Floats
    columns: Indices
    benchmarks: Floats
    parts: list[list[int]]
    rises: list[Rise]
    side_shots: list[Rise]
    weighted: list[int]
    row_sigmas: Floats
    datum: Datum
    tests: Tests

    @property
    def values(self) -> Floats:
        return self.h

    @property
    def fit(self) -> GlobalFit:
        return self.tests.fit

    @property
    def passed(self) -> bool:
        return self.tests.passed

    @property
    def log_volume(self) -> float:
        return 2 * float(np.log(self.row_sigmas).sum()) + self.datum.normals.log_determinant

    @property
    def metres(self) -> Floats:
        """One sigma of each observation."""
        return self.row_sigmas[: len(self.tests.w)]

    @property
    def strained_points(self) -> set[int]:
        """The points of each part that has one of the larger residuals."""
        points = [*(rise.sight.station for rise in self.rises), *self.weighted]
        strained = {points[row] for row in self.tests.strained_rows}
        return {point for part in self.parts if not strained.isdisjoint(part) for point in part}

    @cached_property
    def sigmas(self) -> Floats:
        sigmas = self.datum.sigmas[self.columns]
        for rise in self.side_shots:
            sigmas[rise.sight.target] = math.hypot(sigmas[rise.sight.station], rise.sigma)
        return sigmas

    @cached_property
    def hidden(self) -> Floats:
        """How far one unseen mistake could move each height."""
        normals = self.datum.normals
        biases = Biases(normals.columns, normals.design).chosen(slice(len(self.tests.w)))
        hidden = hidden_shifts(self.datum, biases, self.columns[:, None])
        hidden[[rise.sight.target for rise in self.side_shots]] = np.inf
        return hidden


def adjust_heights(
    network: SurveyNetwork, positions: Positions, assumed: Mapping[int, Point]
) -> HeightAdjustment | None:
    """Adjust the rises that lead to a given height, if any do. `positions` serve zenith angles without a distance."""
    points = {**network.control, **assumed}
    given = {point: each.h for point, each in points.items() if each.h is not None}
    rises = _rises(network, positions)
    h, parts = _start_values(len(network.names), rises, given)
    if not parts:
        return None
    is_unknown = ~np.isnan(h)
    rises = [rise for rise in rises if is_unknown[rise.sight.station]]
    seen = Counter([*(rise.sight.target for rise in rises), *(rise.sight.station for rise in rises), *given])
    side_shots = [rise for rise in rises if seen[rise.sight.target] == 1]
    rises = [rise for rise in rises if seen[rise.sight.target] > 1]
    control = [[point for point in part if point in given] for part in parts]
    pins = [own[0] for own in control] if network.free else []
    held = [] if network.free else [point for own in control for point in own]
    control_sigmas = {point: control_height_sigma(network.options, points[point]) for point in held}
    weighted = [point for point in held if control_sigmas[point]]
    is_unknown[[rise.sight.target for rise in side_shots]] = False
    is_unknown[[point for point in held if not control_sigmas[point]]] = False
    count = int(is_unknown.sum())
    column_of = np.full(len(h), count)
    column_of[is_unknown] = np.arange(count)

    ends = np.array([(rise.sight.station, rise.sight.target) for rise in rises], dtype=np.intp).reshape(-1, 2)
    singles = weighted + pins
    columns = np.vstack([column_of[ends], np.column_stack([np.full(len(singles), count), column_of[singles]])])
    values = np.array([rise.value for rise in rises] + [given[point] for point in singles])
    sigmas = np.array([rise.sigma for rise in rises] + [control_sigmas.get(point, _PIN) for point in singles])
    normals = Normals(BlockOrdering(columns, count), columns, np.array([-1.0, 1.0]) / sigmas[:, None])

    def misclosures() -> Floats:
        return (values - np.concatenate([h[ends[:, 1]] - h[ends[:, 0]], h[singles]])) / sigmas

    # The second round takes out what the core's ridge left of a gross mistake.
    for _ in range(2):
        h += normals.solve(misclosures())[column_of]
    tests = tests_of(normals, -misclosures()[: len(sigmas) - len(pins)])

    motions, constraints = np.zeros((2, count + 1, len(pins)))
    benchmarks = np.zeros(len(h))
    for index, (part, own) in enumerate(zip(parts, control, strict=True)):
        benchmarks[part] = len(own)
        if network.free:
            # A free subnetwork keeps the mean height of its control.
            h[part] += np.mean([given[point] - h[point] for point in own])
            motions[column_of[part], index] = 1.0
            constraints[column_of[own], index] = 1 / len(own)
    motions[count] = 0.0
    for rise in side_shots:
        h[rise.sight.target] = h[rise.sight.station] + rise.value
    datum = Datum(normals, motions, constraints)
    return HeightAdjustment(network, h, column_of, benchmarks, parts, rises, side_shots, weighted, sigmas, datum, tests)


def _rises(network: SurveyNetwork, positions: Positions) -> list[Rise]:
    rises = []
    for sight in network.height_sights:
        here = positions[network.stations[sight.setup]]
        hd = sight.hd or abs(positions[sight.target] - here) / network.grid_factors[sight.setup]
        if hd > 0 and (rise := mean_rise(sight.mean, hd)) is not None:
            rises.append(Rise(sight, float(rise), rise_sigma(network.options, hd, sight.mean)))
    return rises


def _start_values(count: int, rises: list[Rise], given: Mapping[int, float]) -> tuple[Floats, list[list[int]]]:
    """Carry the given heights along the rises. Return them with the points of each subnetwork that they reach."""
    neighbours = defaultdict(list)
    for rise in rises:
        neighbours[rise.sight.station].append((rise.sight.target, rise.value))
        neighbours[rise.sight.target].append((rise.sight.station, -rise.value))
    heights: dict[int, float] = {}
    parts = []
    for root in given:
        if root in neighbours and root not in heights:
            heights[root] = given[root]
            reached = [root]
            for point in reached:
                for other, difference in neighbours[point]:
                    if other not in heights:
                        heights[other] = given.get(other, heights[point] + difference)
                        reached.append(other)
            parts.append(reached)
    h = np.full(count, np.nan)
    h[list(heights)] = list(heights.values())
    return h, parts
