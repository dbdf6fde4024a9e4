"""The coordinates that a verdict is about, in the order of a network's points."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from freestation.points import Floats, Positions
from freestation.survey.adjusted.adjustment import NetworkAdjustment
from freestation.survey.adjusted.loci import robust_fit
from freestation.survey.judgement import OWN_POINT, MeasuredPoints, PointKey

# A point as measured may lie so many of its own sigmas from its adjusted place with no mistake.
_DRIFT_SIGMAS = 2.0


@dataclass(frozen=True, eq=False)
class Shown:
    """Each point's position and height, or NaN, and how far each may stray from the adjusted one with no mistake.

    `places` are those of the set-ups as measured. `numbers` gives the point of each key, and `axes` the point that
    stands for the instrument in the heights, where its height is not measured.
    """

    positions: Positions
    heights: Floats
    drift: Floats
    height_drift: Floats
    places: Mapping[int, complex]
    numbers: Mapping[PointKey, int]
    axes: Mapping[int, int]
    measured: MeasuredPoints | None

    def hanging_on(self, setups: Collection[int], *, height: bool) -> list[int]:
        """The points that depend on those set-ups. In an adjustment, all do."""
        if self.measured is None:
            return list(range(len(self.positions)))
        dependants = self.measured.height_dependants if height else self.measured.dependants
        reached, waiting = set(setups), list(setups)
        while waiting:
            new = set(dependants.get(waiting.pop(), ())) - reached
            reached |= new
            waiting += new
        measured = self.measured.heights if height else self.measured.positions
        keys = (*measured, *((setup, OWN_POINT) for setup in setups))
        return [self.numbers[key] for key in keys if key[0] in reached and key in self.numbers]


def shown_values(adjustment: NetworkAdjustment, measured: MeasuredPoints | None) -> Shown:
    network, plan = adjustment.network, adjustment.plan
    count = len(network.names)
    axes = {sight.setup: sight.station for sight in network.height_sights}
    drift, height_drift = np.zeros((2, count))
    heights = adjustment.heights.h.copy() if adjustment.heights else np.full(count, np.nan)
    positions, places, numbers = plan.positions.copy(), {}, {}
    if measured:
        numbers = {(index, OWN_POINT): station for index, station in enumerate(network.stations)}
        sights = (*network.height_sights, *network.plan_sights)
        numbers |= {(sight.setup, row): sight.target for sight in sights for row in sight.mean.rows}
        positions[:], heights[:], places = np.nan, np.nan, dict(measured.places)
        for key, point in measured.positions.items():
            if (number := numbers.get(key)) is not None:
                positions[number] = point.position
                drift[number] = _DRIFT_SIGMAS * math.hypot(point.sigma_e or 0.0, point.sigma_n or 0.0)
        for key, point in measured.heights.items():
            if (number := numbers.get(key)) is not None:
                heights[number], height_drift[number] = point.h, _DRIFT_SIGMAS * (point.sigma_h or 0.0)
        if measured.is_local:
            _into_adjusted_frame(adjustment, positions, heights, places)
    for index, given in network.control.items():
        if index not in plan.equations.unheld:
            positions[index] = given.position
        if given.h is not None and not network.free:
            heights[index] = given.h
    return Shown(positions, heights, drift, height_drift, places, numbers, axes, measured)


def _into_adjusted_frame(
    adjustment: NetworkAdjustment, positions: Positions, heights: Floats, places: dict[int, complex]
) -> None:
    """The two modes may begin their local frames at different set-ups. The values are changed in place."""
    sound = adjustment.in_plan.sound.positions[: len(positions)]
    both = np.flatnonzero(np.isfinite(positions + sound))
    if fit := robust_fit(list(zip(positions[both].tolist(), sound[both].tolist(), strict=True)), rigid=True):
        positions[:] = fit.apply(positions)
        places |= {index: fit.apply(place) for index, place in places.items()}
    if adjustment.in_height:
        rises = adjustment.in_height.sound.h[: len(heights)] - heights
        heights += np.median(rises[np.isfinite(rises)]) if np.isfinite(rises).any() else 0.0
