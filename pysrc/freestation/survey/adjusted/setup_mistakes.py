"""Mistakes in several sights of one set-up: two names that are exchanged, and a circle that turned on the way."""

import cmath
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from heapq import nsmallest
from itertools import combinations

import numpy as np

from freestation.observations import unit_of
from freestation.quality.mistakes import EXCHANGED_NAMES, TURNED_CIRCLE
from freestation.station.diagnosis.wording import claims, fixes
from freestation.survey.adjusted import repairs
from freestation.survey.adjusted.network import ReducedSight
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.ranking import Hypothesis, size_cost
from freestation.survey.adjusted.readjusting import readjusted
from freestation.survey.adjusted.wording import mistakes

# Exchanged names are tried in so many pairs. Both mistakes are sought among so many ties of a set-up.
_MOST_PAIRS, _MOST_TIES, _FEW_TIES = 4, 30, 5
# With a single tie on one side, a turn is no more than one wrong direction.
_LEAST_TIES = 2


def exchanged_names(robust: PlanAdjustment, setups: Iterable[int]) -> Iterator[Hypothesis]:
    network = robust.network
    for setup in setups:
        ties = _ties(robust, setup)[:_MOST_TIES]
        # With few ties, the robust fit may have put the set-up itself in the wrong place.
        pairs = [
            pair for pair in combinations(ties, 2) if len(ties) <= _FEW_TIES or _gain_by_exchange(robust, pair) < 0
        ]
        for one, other in nsmallest(_MOST_PAIRS, pairs, key=partial(_gain_by_exchange, robust)):
            exchanged = network.with_changed([one], target=other.target).with_changed([other], target=one.target)
            if one.target != other.target and (plan := readjusted(robust, exchanged)):
                first, second, label = network.names[one.target], network.names[other.target], network.labels[setup]
                renamed = partial(repairs.renamed, {one.mean.target: second, other.mean.target: first})
                repair = repairs.editing(network, fixes.swap_names(first, second), (one, other), renamed)
                claim = mistakes.at_setups([label], claims.swapped_names(first, second))
                yield Hypothesis(EXCHANGED_NAMES, (first, second, label), claim, repair, [setup], plan)


def _ties(plan: PlanAdjustment, setup: int) -> list[ReducedSight]:
    """Its sighted directions that are in the adjustment, in the order in which they were taken."""
    return [sight for sight in plan.equations.directions if sight.setup == setup and sight.mean.rows]


def _gain_by_exchange(robust: PlanAdjustment, pair: tuple[ReducedSight, ReducedSight]) -> float:
    """How much further the two sights end from each other's point than from their own."""

    def gap(sight: ReducedSight, target: int) -> float:
        arrow = robust.arrow(sight.station, target)
        bearing = (sight.hz or 0.0) + robust.estimates.orientations[sight.setup]
        return abs(cmath.rect(sight.hd or abs(arrow), bearing) - arrow)

    one, other = pair
    return gap(one, other.target) + gap(other, one.target) - gap(one, one.target) - gap(other, other.target)


def turned_circles(robust: PlanAdjustment, setups: Iterable[int]) -> Iterator[Hypothesis]:
    """The instrument was knocked between two ties, so that all later directions share one error."""
    equations = robust.equations
    rows = {sight: row for row, sight in enumerate(equations.directions)}
    for setup in setups:
        ties, turns = _ties(robust, setup)[:_MOST_TIES], []
        for first in range(_LEAST_TIES, len(ties) - _LEAST_TIES + 1):
            errors = np.zeros(len(equations.sigmas))
            errors[[rows[sight] for sight in ties[first:]]] = 1.0
            lack, weight = robust.lack(errors / equations.sigmas)
            turns.append((lack**2 * weight, -lack, first))
        gain, turn, first = max(turns, default=(0.0, 0.0, 0))
        # It is worth an adjustment only if it explains about as much as the worst single value.
        if gain > float(np.square(robust.tests.w).max()) / 2:
            yield from _turned(robust, ties[first - 1], ties[first], turn)


def _turned(robust: PlanAdjustment, before: ReducedSight, after: ReducedSight, turn: float) -> Iterator[Hypothesis]:
    network, setup = robust.network, after.setup

    def turned_back(sight: ReducedSight) -> ReducedSight:
        is_later = sight.setup == setup and sight.mean.rows[:1] >= after.mean.rows[:1]
        return replace(sight, hz=sight.hz - turn) if is_later and sight.hz is not None else sight

    if plan := readjusted(robust, replace(network, plan_sights=list(map(turned_back, network.plan_sights)))):
        first, last, label = network.names[before.target], network.names[after.target], network.labels[setup]
        claim = mistakes.turned_circle(label, first, last, turn, unit_of(network.booked(setup)))
        size = abs(turn * plan.arrow(after.station, after.target))
        targets, cost = (last, first, label), size_cost(size)
        yield Hypothesis(
            TURNED_CIRCLE, targets, claim, None, [setup], plan, size, cost, (before, after), mistakes.SPLIT_THERE, 1
        )
