"""What went wrong with the heights: a target height, an instrument height, or a given height."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from freestation.language import Text
from freestation.quality.mistakes import WRONG_GIVEN_HEIGHT, WRONG_INSTRUMENT_HEIGHT, WRONG_TARGET_HEIGHT, Mistake
from freestation.quality.repair import Explanation, Repair, SetupEdit
from freestation.survey.adjusted import repairs
from freestation.survey.adjusted.heights import Heights, Rise
from freestation.survey.adjusted.network import SurveyNetwork, with_new_point
from freestation.survey.adjusted.ranking import Hypothesis, prior_cost, rank
from freestation.survey.adjusted.wording import mistakes, progress
from freestation.survey.work import Steps

_SUSPECTS = 6

Refit = Callable[[SurveyNetwork], Heights | None]


def diagnose_heights(network: SurveyNetwork, heights: Heights, refit: Refit) -> Steps[list[Explanation]]:
    rows: list[Rise | int] = [*heights.rises, *heights.weighted]
    suspects = [rows[row] for row in np.argsort(-np.abs(heights.tests.w))[:_SUSPECTS].tolist()]
    rises = [each for each in suspects if isinstance(each, Rise)]
    points = {each for each in suspects if isinstance(each, int)}
    points |= {point for rise in rises for point in (rise.reading.station, rise.reading.target)}
    searches = [
        *(_target_height(network, rise, refit) for rise in rises),
        *(_instrument_height(network, setup, refit) for setup, stand in enumerate(network.stations) if stand in points),
        *(_given_height(network, point, refit) for point in sorted(points)),
    ]
    tried = list[Hypothesis]()
    for search in searches:
        tried += search
        yield progress.SEEKING
    return rank(tried, heights.tests, heights.tests.chi_square)


def _target_height(network: SurveyNetwork, rise: Rise, refit: Refit) -> Iterator[Hypothesis]:
    reading = rise.reading
    rest = refit(replace(network, levelled=[each for each in network.levelled if each is not reading]))
    if rest is None or np.isnan(error := rise.value - rest.h[reading.target] + rest.h[reading.station]):
        return
    target, station = network.names[reading.target], network.labels[reading.setup]
    claim = mistakes.wrong_target_height(station, target, -error)
    typed = {pointing.ht for pointing in reading.mean.pointings}
    repair = repairs.for_position_only(network, mistakes.SIGHT_FOR_POSITION_ONLY, [reading])
    if len(typed) == 1 and (likely := _taped((old := typed.pop() or 0.0) + error, rise.sigma)) >= 0:
        claim = mistakes.with_likely_height(claim, likely, old)
        repair = repairs.changing(network, mistakes.use_metres(likely), [reading], ht=likely)
    yield _hypothesis(WRONG_TARGET_HEIGHT, (target, station), claim, rest, prior_cost(error), reading.setup, repair)


def _instrument_height(network: SurveyNetwork, setup: int, refit: Refit) -> Iterator[Hypothesis]:
    """As if the set-up stood on a point of its own, above or below the true one."""
    stand, station = network.stations[setup], network.labels[setup]
    parted, own = with_new_point(network, station)
    levelled = [replace(each, station=own) if each.setup == setup else each for each in network.levelled]
    rest = refit(replace(parted, levelled=levelled, stations=[*network.stations, own]))
    # A given height that no other sight reaches is not in the adjustment any more.
    given = network.control[stand].h if stand in network.control else None
    if rest is None or np.isnan(
        lack := rest.h[own] - (given if np.isnan(rest.h[stand]) and given is not None else rest.h[stand])
    ):
        return
    claim, repair = mistakes.wrong_instrument_height(station, -lack), None
    typed = {pointing.hi for each in levelled if each.setup == setup for pointing in each.mean.pointings}
    if len(typed) == 1 and (likely := round((old := typed.pop()) + float(lack), 3)) > 0:
        claim = mistakes.with_likely_height(claim, likely, old)
        sights = enumerate(network.entries[setup].setup.sights)
        repair = Repair(
            mistakes.use_metres(likely), {setup: SetupEdit({row: replace(each, hi=likely) for row, each in sights})}
        )
    targets = (network.names[stand], station)
    yield _hypothesis(WRONG_INSTRUMENT_HEIGHT, targets, claim, rest, prior_cost(lack), setup, repair)


def _given_height(network: SurveyNetwork, point: int, refit: Refit) -> Iterator[Hypothesis]:
    given = network.control.get(point)
    if given is None or given.h is None or network.free:
        return
    rest = refit(replace(network, control={**network.control, point: replace(given, h=None)}))
    if rest is None or np.isnan(error := given.h - rest.h[point]):
        return
    claim = mistakes.wrong_given_height(given.id, error, rest.h[point])
    readings = [reading for reading in network.levelled if reading.target == point]
    repair = repairs.for_position_only(network, mistakes.use_for_position_only(given.id), readings)
    standing = point in network.stations
    setup = network.stations.index(point) if standing else readings[0].setup
    odd = prior_cost(error)
    yield _hypothesis(WRONG_GIVEN_HEIGHT, (given.id,), claim, rest, odd, setup, None if standing else repair)


def _taped(height: float, sigma: float) -> float:
    """A pole's height is mostly whole centimetres."""
    return round(float(height), 2 if abs(round(height, 2) - height) < 2 * sigma else 3) + 0.0


def _hypothesis(
    mistake: Mistake,
    targets: tuple[str, ...],
    claim: Text,
    rest: Heights,
    odd: float,
    setup: int,
    repair: Repair | None,
) -> Hypothesis:
    tests = rest.tests
    return Hypothesis(
        mistake.code,
        tuple(dict.fromkeys(targets)),
        claim,
        tests.chi_square,
        tests.redundancy,
        mistake.prior_cost + odd,
        setup,
        repair,
    )
