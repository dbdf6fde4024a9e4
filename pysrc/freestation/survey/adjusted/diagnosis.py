"""The search for a mistake in plan: a robust fit names the suspects, and the network is adjusted again without each."""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from freestation.angles import difference
from freestation.observations import distinct_ids
from freestation.points import Floats, point_at, positions
from freestation.quality.mistakes import (
    MOVED_POINT,
    TWO_POINTS_ONE_NAME,
    WRONG_DIRECTION,
    WRONG_DISTANCE,
    WRONG_STATION,
    WRONG_TARGET,
)
from freestation.quality.repair import Explanation, Repair, SetupEdit
from freestation.station.diagnosis.digits import wrong_value
from freestation.station.diagnosis.wording import claims, fixes
from freestation.station.model import Quantity
from freestation.survey.adjusted import repairs
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment, adjust_plan, robust_plan
from freestation.survey.adjusted.ranking import Hypothesis, rank, size_cost
from freestation.survey.adjusted.start import find_start
from freestation.survey.adjusted.wording import mistakes, progress
from freestation.survey.work import Steps, finished

# The first suspects have the largest w, or a w² that falls short of the largest by little, or the largest misclosures.
_LARGEST_W, _NEARLY_AS_LARGE, _LARGEST_MISCLOSURES = 4, 10.0, 2
# Where those explain nothing, others are tried: as many as cost the adjustment of so many sights.
_SIGHTS_TO_SPEND = 3000
_MOST_SETUPS_ON_A_POINT = 3
_ROUNDS = 8
# A slipped digit is sought in an error of at least so many sigmas.
_LEAST_SLIP = 30
# A new point may be an old one within twice the tolerance, and always within so many metres.
_LEAST_REACH = 0.1

# A suspect is a sight or a point.
Suspect = ReducedSight | int


def diagnose_plan(plan: PlanAdjustment) -> Steps[list[Explanation]]:
    robust, misclosures = yield from robust_plan(plan)
    search, tried = _Search(plan, robust), list[Hypothesis]()
    for suspects in _suspects(robust, misclosures):
        for suspect in suspects:
            found = search.of_point(suspect) if isinstance(suspect, int) else search.of_sight(suspect)
            for hypothesis in found:
                tried.append(hypothesis)
                yield progress.SEEKING
        if any(each.rest.passes and each.rest.chi_square < plan.fit.chi_square / 2 for each in tried):
            break
    return rank(tried, plan.tests)


def _suspects(robust: PlanAdjustment, misclosures: Floats) -> tuple[list[Suspect], list[Suspect]]:
    """Return the first suspects, and those to try next."""
    network, equations = robust.network, robust.equations
    rows: list[Suspect] = [*equations.directions, *equations.distances, *equations.weighted[:, 0].tolist()]
    w = np.abs(robust.tests.w[: len(rows)])
    by_w = np.argsort(-w).tolist()
    by_misclosure = np.argsort(-np.abs(misclosures[: len(rows)])).tolist()
    close = [row for row in by_w[: 2 * _LARGEST_W] if w[row] ** 2 > w.max() ** 2 - _NEARLY_AS_LARGE]
    chosen = [rows[row] for row in (*by_w[:_LARGEST_W], *close, *by_misclosure[:_LARGEST_MISCLOSURES])]
    ends = [point for each in chosen if isinstance(each, ReducedSight) for point in (each.target, each.station)]
    to_worst_target = [sight for sight in network.plan_sights if ends and sight.target == ends[0]]
    first = list(dict.fromkeys([*chosen, *to_worst_target[:_LARGEST_W], *ends]))
    others = [each for each in dict.fromkeys([*network.control, *(rows[row] for row in by_w)]) if each not in first]
    return first, others[: _SIGHTS_TO_SPEND // len(network.plan_sights)]


class _Search:
    def __init__(self, plan: PlanAdjustment, robust: PlanAdjustment) -> None:
        self.network, self.start, self.robust = plan.network, plan.start, robust.estimates
        self._new_name = cache(self.network.survey.new_names().after)
        self._parted: set[frozenset[ReducedSight]] = set()

    def of_sight(self, sight: ReducedSight) -> Iterator[Hypothesis]:
        if sight.hd is not None:
            yield from self._wrong_value(sight, "hd", sight.hd)
        if sight.hz is not None:
            yield from self._wrong_value(sight, "hz", sight.hz)
        if sight.hz is not None and sight.hd is not None:
            yield from self._other_target([sight])

    def of_point(self, point: int) -> Iterator[Hypothesis]:
        network, robust = self.network, self.robust
        sights = [sight for sight in network.plan_sights if sight.target == point]
        setups = network.setups_on(point)
        if point in network.control and not network.free:
            yield from self._moved(point)
        if sights or len(setups) > 1:
            for setup in setups[:_MOST_SETUPS_ON_A_POINT]:
                yield from self._other_station(setup)
        ends = {
            sight: robust.positions[sight.station] + cmath.rect(sight.hd, sight.hz + robust.orientations[sight.setup])
            for sight in sights
            if sight.hd and sight.hz is not None
        }
        # The sights may end in two clusters, each of two or more.
        first_end = next(iter(ends.values()), 0j)
        gaps = {sight: abs(end - first_end) for sight, end in ends.items()}
        apart = [sight for sight, gap in gaps.items() if gap > max(gaps.values()) / 2]
        if 1 < len(apart) < len(gaps) - 1:
            yield from self._other_target(apart)

    def _readjusted(self, network: SurveyNetwork, former: int | None = None) -> PlanAdjustment | None:
        """Adjust a changed network, unless a point comes loose. An added point begins at its `former` one."""
        before, start = self.start, finished(find_start(network))
        if before.positions.keys() - start.positions.keys() or before.orientations.keys() - start.orientations.keys():
            robust = {point: each for point, each in enumerate(self.robust.positions.tolist()) if cmath.isfinite(each)}
            orientations = {setup: float(self.robust.orientations[setup]) for setup in before.orientations}
            start = replace(before, positions=before.positions | robust, orientations=orientations)
            if former is not None and former in start.positions:
                start.positions[len(network.names) - 1] = start.positions[former]
        plan = finished(adjust_plan(network, start, _ROUNDS))
        return None if before.positions.keys() - plan.start.positions.keys() else plan

    def _wrong_value(self, sight: ReducedSight, quantity: Quantity, value: float) -> Iterator[Hypothesis]:
        network, setup = self.network, sight.setup
        plan = self._readjusted(_changed(network, [sight], **{quantity: None}))
        if plan is None:
            return
        arrow = plan.arrow(sight.station, sight.target)
        if quantity == "hz":
            error = difference(value, np.angle(arrow) - plan.estimates.orientations[setup])
            mistake, sigma, size = WRONG_DIRECTION, sight.sigma_hz, error * abs(arrow)
            left_out = repairs.leaving_out(network, mistakes.LEAVE_DIRECTION_OUT, sight, hz=None)
        else:
            error = value - abs(arrow) / network.grid_factors[setup]
            mistake, sigma, size = WRONG_DISTANCE, sight.sigma_hd, error
            left_out = repairs.leaving_out(network, mistakes.LEAVE_DISTANCE_OUT, sight, hd=None, sd=None)
        if not np.isfinite(error):
            return
        target, label = network.names[sight.target], network.labels[setup]
        mean = replace(sight.mean, hd=sight.hd)
        claim, retyped = wrong_value(network.booked(setup), mean, quantity, error, sigma, _LEAST_SLIP)
        repair = replace(retyped, edits={setup: retyped.edits[0]}) if retyped else left_out
        claim = mistakes.at_setups([label], claim)
        yield Hypothesis(mistake, (target, label), claim, repair, setup, plan.fit, size_cost(size))

    def _other_target(self, sights: list[ReducedSight]) -> Iterator[Hypothesis]:
        """Those sights hit something else: a point of another name, or one that has none yet."""
        network, point, setup = self.network, sights[0].target, sights[0].setup
        name, labels = network.names[point], [network.labels[sight.setup] for sight in sights]
        new_name = self._new_name(name)
        wider, new = network.with_new_point(new_name)
        plan = self._readjusted(_changed(wider, sights, target=new), point)
        if plan is None:
            return
        for having, other in self._points_at(plan, new, point):
            is_station = any(sight.station == other for sight in sights)
            if not is_station and (renamed := self._readjusted(_changed(having, sights, target=other), point)):
                right = having.names[other]
                repair = repairs.changing(network, fixes.rename(name, right).alone, sights, target=right)
                claim = mistakes.at_setups(labels, claims.wrong_target(name, right))
                yield Hypothesis(WRONG_TARGET, (name, right, *labels), claim, repair, setup, renamed.fit)
        # Parting some of a new point's sights from the others is the same either way.
        others = frozenset(each for each in network.plan_sights if each.target == point) - set(sights)
        was_tried = others in self._parted and point not in network.stations and point not in network.control
        self._parted.add(frozenset(sights))
        gap = abs(plan.arrow(point, new))
        if np.isfinite(gap) and not was_tried:
            claim = mistakes.at_setups(labels, mistakes.two_points(name, gap))
            repair = repairs.changing(network, fixes.rename(name, new_name).alone, sights, target=new_name)
            yield Hypothesis(TWO_POINTS_ONE_NAME, (name, *labels), claim, repair, setup, plan.fit, 2 * size_cost(gap))

    def _other_station(self, setup: int) -> Iterator[Hypothesis]:
        """That set-up stood somewhere else: on a point of another name, or on one that has none yet."""
        point, label = self.network.stations[setup], self.network.labels[setup]
        name = self.network.names[point]
        sights = [sight for sight in self.network.plan_sights if sight.setup == setup]

        def adjusted_on(network: SurveyNetwork, station: int) -> PlanAdjustment | None:
            stations = [station if index == setup else each for index, each in enumerate(network.stations)]
            return self._readjusted(replace(_changed(network, sights, station=station), stations=stations), point)

        wider, new = self.network.with_new_point(self._new_name(name))
        plan = adjusted_on(wider, new)
        if plan is None or not np.isfinite(plan.arrow(point, new)):
            return
        for having, other in self._points_at(plan, new, point):
            is_sighted = any(sight.target == other for sight in sights)
            if not is_sighted and (renamed := adjusted_on(having, other)):
                right = having.names[other]
                (new_label,) = distinct_ids([right], having.labels)
                repair = Repair(mistakes.set_up_on(right), {setup: SetupEdit(name=new_label)})
                claim = mistakes.wrong_station(label, right)
                yield Hypothesis(WRONG_STATION, (name, right, label), claim, repair, setup, renamed.fit)
        gap = abs(plan.arrow(point, new))
        claim = mistakes.at_setups([label], mistakes.two_points(name, gap))
        repair = Repair(fixes.rename(label, wider.names[new]).alone, {setup: SetupEdit(name=wider.names[new])})
        yield Hypothesis(TWO_POINTS_ONE_NAME, (name, label), claim, repair, setup, plan.fit, 2 * size_cost(gap))

    def _moved(self, point: int) -> Iterator[Hypothesis]:
        control = dict(self.network.control)
        given = control.pop(point)
        plan = self._readjusted(replace(self.network, control=control))
        if plan and np.isfinite(plan.positions[point]):
            shift, name = plan.positions[point] - given.position, self._new_name(given.id)
            claim = claims.moved_point(given.id, shift)
            repair = repairs.renaming(self.network, mistakes.take_as_new(name), point, name)
            setup = min(repair.edits, default=None)
            yield Hypothesis(MOVED_POINT, (given.id,), claim, repair, setup, plan.fit, 2 * size_cost(abs(shift)))

    def _points_at(self, plan: PlanAdjustment, new: int, former: int) -> Iterator[tuple[SurveyNetwork, int]]:
        """Find the network's point, and the unused control point, where the new one lies. Each comes in its network."""
        network, listed = self.network, self.network.survey.control
        reach = max(2 * network.options.tolerance, _LEAST_REACH)
        gaps = np.nan_to_num(np.abs(plan.positions[:new] - plan.positions[new]), nan=np.inf)
        gaps[former] = np.inf
        if gaps.min() < reach:
            yield network, int(gaps.argmin())
        gaps = np.nan_to_num(np.abs(positions(listed) - plan.positions[new]), nan=np.inf)
        nearest = point_at(listed, int(gaps.argmin())) if gaps.min(initial=np.inf) < reach else None
        if nearest and nearest.id not in network.names:
            wider, index = network.with_new_point(nearest.id)
            yield replace(wider, control={**network.control, index: nearest}), index


def _changed(network: SurveyNetwork, sights: list[ReducedSight], **changes: Any) -> SurveyNetwork:
    """The network with those sights changed. One that has no value left is dropped."""
    replaced = {sight: replace(sight, **changes) for sight in sights}
    every = (replaced.get(sight, sight) for sight in network.plan_sights)
    return replace(network, plan_sights=[sight for sight in every if sight.hz is not None or sight.hd is not None])
