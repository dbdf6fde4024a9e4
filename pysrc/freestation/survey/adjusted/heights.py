"""Heights: a second, linear adjustment, of the height differences."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from freestation.adjust.ordering import BlockOrdering
from freestation.adjust.reliability import Tests, hidden_shifts, tests_of
from freestation.adjust.sparse import Normals
from freestation.fieldbook.accuracy import control_height_sigma, rise_sigma
from freestation.fieldbook.reduction import mean_rise
from freestation.points import Floats, Point, Positions
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork

_PIN = 1e-3


@dataclass(frozen=True)
class Rise:
    """The height of a reading's target above its station."""

    reading: ReducedSight
    value: float
    sigma: float


@dataclass(frozen=True, eq=False)
class Heights:
    """For each point: `h` (NaN for none), its sigma, the move that an unseen mistake could cause, and the number of
    `benchmarks` that it rests on. The tests' rows are the `rises` and then the `weighted` control heights."""

    h: Floats
    sigmas: Floats
    hidden: Floats
    benchmarks: Floats
    rises: list[Rise]
    weighted: list[int]
    row_sigmas: Floats
    tests: Tests


def adjust_heights(network: SurveyNetwork, positions: Positions, assumed: Mapping[int, Point]) -> Heights | None:
    """`places` serve zenith angles that have no distance. None where no height difference leads to a given height."""
    given = {point: each for point, each in {**network.control, **assumed}.items() if each.h is not None}
    rises = _rises(network, positions)
    h, subnetworks = _walk(len(network.names), rises, given)
    if not (rises := [rise for rise in rises if not np.isnan(h[rise.reading.station])]):
        return None
    seen = Counter([*(rise.reading.target for rise in rises), *network.stations, *given])
    sides, rises = ([rise for rise in rises if (seen[rise.reading.target] == 1) == once] for once in (True, False))
    held = [[point for point in subnetwork if point in given] for subnetwork in subnetworks]
    control = {point: control_height_sigma(network.options, given[point]) for points in held for point in points}
    weighted = [] if network.free else [point for point, sigma in control.items() if sigma]
    pins = [points[0] for points in held] if network.free else []
    unknown = ~np.isnan(h)
    unknown[[rise.reading.target for rise in sides]] = False
    unknown[[point for point, sigma in control.items() if not sigma and not network.free]] = False
    count = int(unknown.sum())
    numbers = np.full(len(h), count)
    numbers[unknown] = np.arange(count)

    ends = np.array([(rise.reading.station, rise.reading.target) for rise in rises], dtype=np.intp).reshape(-1, 2)
    singles = [*weighted, *pins]
    columns = np.vstack([numbers[ends], np.column_stack([np.full(len(singles), count), numbers[singles]])])
    sigmas = np.array([*(rise.sigma for rise in rises), *(control[point] for point in weighted), *[_PIN] * len(pins)])
    normals = Normals(BlockOrdering(columns, count), columns, np.array([-1.0, 1.0]) / sigmas[:, None])
    values = np.array([*(rise.value for rise in rises), *(given[point].h for point in singles)])

    def misclosures() -> Floats:
        return (values - np.concatenate([h[ends[:, 1]] - h[ends[:, 0]], h[singles]])) / sigmas

    # The second round takes out what the core's ridge left of a gross mistake.
    for _ in range(2):
        h += normals.solve(misclosures())[numbers]
    tests = tests_of(normals, -misclosures()[: len(sigmas) - len(pins)])
    # In a free network, each piece keeps the mean height of its control.
    motions, constraints = np.zeros((2, count + 1, len(pins)))
    benchmarks = np.zeros(len(h))
    for column, (subnetwork, points) in enumerate(zip(subnetworks, held, strict=True)):
        benchmarks[subnetwork] = len(points)
        if network.free:
            h[subnetwork] += np.mean([(given[point].h or 0.0) - h[point] for point in points])
            motions[numbers[subnetwork], column], constraints[numbers[points], column] = 1.0, 1 / len(points)
    motions[-1], reach = 0.0, normals.times(constraints)
    variances = normals.cofactors(np.arange(count + 1)[:, None])[:, 0, 0]
    variances += motions @ np.sum(constraints * reach, axis=0) - 2 * np.sum(motions * reach, axis=1)
    spread = np.sqrt(np.maximum(variances, 0.0))
    hidden = hidden_shifts(normals, tests, spread, lambda moves: moves - motions @ (constraints.T @ moves))[numbers]
    spread = spread[numbers]
    for rise in sides:
        station, target = rise.reading.station, rise.reading.target
        h[target], spread[target], hidden[target] = (
            h[station] + rise.value,
            np.hypot(spread[station], rise.sigma),
            np.inf,
        )
    return Heights(h, spread, hidden, benchmarks, rises, weighted, sigmas, tests)


def _rises(network: SurveyNetwork, positions: Positions) -> list[Rise]:
    rises = []
    for reading in network.levelled:
        here = positions[network.stations[reading.setup]]
        hd = reading.hd or abs(positions[reading.target] - here) / network.factors[reading.setup]
        if hd > 0 and (rise := mean_rise(reading.mean, hd)) is not None:
            rises.append(Rise(reading, float(rise), rise_sigma(network.options, hd, reading.mean)))
    return rises


def _walk(count: int, rises: list[Rise], given: Mapping[int, Point]) -> tuple[Floats, list[list[int]]]:
    """Start values along the height differences from the given heights, and the pieces that those reach."""
    neighbours = defaultdict(list)
    for rise in rises:
        neighbours[rise.reading.station].append((rise.reading.target, rise.value))
        neighbours[rise.reading.target].append((rise.reading.station, -rise.value))
    heights: dict[int, float] = {}
    subnetworks = []
    for root in (root for root in given if root in neighbours and root not in heights):
        heights[root] = given[root].h or 0.0
        subnetworks.append([root])
        for point in subnetworks[-1]:
            for other, difference in neighbours[point]:
                if other not in heights:
                    heights[other] = (given[other].h or 0.0) if other in given else heights[point] + difference
                    subnetworks[-1].append(other)
    h = np.full(count, np.nan)
    h[list(heights)] = list(heights.values())
    return h, subnetworks
