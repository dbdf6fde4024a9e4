"""What a failed test means: one mistake that stands out, or accuracies that are poorer than was stated."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple, Protocol, TypeVar

from freestation.adjust.core import GlobalFit
from freestation.adjust.distributions import ALPHA, f_limit, w_limit
from freestation.fieldbook.options import StationOptions

_Solved = TypeVar("_Solved")

# A mistake is not ruled out unless another explains the misfit better by so much, in χ²: odds of 1 to 100.
RULED_OUT = -2 * math.log(0.01)
# Taking out a mistake lowers χ² by its w². This share of the limit lets a borderline one through.
_LEAST_GAIN_SHARE = 0.8
# The F-test's risk, which all observations share. Its limit hardly changes beyond so many degrees of freedom.
_RISK, _MOST_FREEDOM = 10 * ALPHA, 200
# Where the rest passes the global test, it is enough that its variance is ordinary or that the gain is large.
_ORDINARY_VARIANCE, _LARGE_GAIN = 2.0, 50.0
# On an ordinary day, prisms may be so far off their marks.
_CENTRINGS = (0.001, 0.003, 0.005, 0.007, 0.010)
# Control is often so many times poorer than stated, above all where it is from GNSS.
_IN_PLAN, _IN_HEIGHT = (1.5, 2.0, 2.5), (1.5, 2.0, 3.0, 4.0)
# Control that is poorer still is no ordinary error, but may do no harm. These are shares of the tolerance.
_CONTROL_SHARES = (0.2, 0.4, 0.7, 1.0)
# No accuracy that is tried comes near explaining a residual of so many tolerances.
GROSS = 10
# The prior costs, in χ², of a day that is ordinary but poorer than stated, and of a mistake of any kind and size.
_POORER_COST, _MISTAKE_COST = 2.0, 12.0
# A poorer accuracy fits if it leaves no more than this σ0.
_FITTING_SIGMA0 = 1.4


class Fit(Protocol):
    """An adjustment, dense or sparse."""

    @property
    def fit(self) -> GlobalFit: ...

    @property
    def log_volume(self) -> float: ...


class PoorerAccuracy(NamedTuple):
    """The `options` in which the accuracy `key` is poorer. One that `is_ordinary` is met on good days too."""

    options: StationOptions
    key: str
    is_ordinary: bool = True

    @property
    def sigma(self) -> float:
        return float(getattr(self.options, self.key))


def poorer_in_plan(options: StationOptions) -> Iterator[PoorerAccuracy]:
    for sigma in _CENTRINGS:
        if sigma > options.centring:
            yield PoorerAccuracy(replace(options, sigma_centring=sigma), "sigma_centring")
    # The centring would otherwise follow the control's accuracy.
    options = replace(options, sigma_centring=options.centring)
    yield from _poorer_control(options, "sigma_control", options.sigma_control, _IN_PLAN)


def poorer_in_height(options: StationOptions) -> Iterator[PoorerAccuracy]:
    return _poorer_control(options, "sigma_control_height", options.control_height, _IN_HEIGHT)


def _poorer_control(
    options: StationOptions, key: str, stated: float, times: Sequence[float]
) -> Iterator[PoorerAccuracy]:
    ordinary = [each * stated for each in times]
    others = [share * options.tolerance for share in _CONTROL_SHARES if share * options.tolerance > ordinary[-1]]
    for sigma in (*ordinary, *others):
        if stated < sigma <= min(options.tolerance, 1.0):
            changes: dict[str, Any] = {key: sigma}
            yield PoorerAccuracy(replace(options, **changes), key, sigma in ordinary)


def likeliest(
    poorer: Iterable[PoorerAccuracy],
    solved: Callable[[StationOptions], _Solved | None],
    fit_of: Callable[[_Solved], Fit],
) -> tuple[PoorerAccuracy, _Solved] | None:
    """The likeliest accuracy that explains the misfit, with what is `solved` at it. An ordinary one comes first."""
    found: list[tuple[PoorerAccuracy, _Solved]] = []
    for _, steps in groupby(poorer, key=lambda each: each.key):
        least = math.inf
        for step in steps:
            if not step.is_ordinary and found:
                break
            if (result := solved(step.options)) and _explains(fit_of(result).fit):
                if _cost(fit_of(result)) > least:
                    break
                least = _cost(fit_of(result))
                found.append((step, result))
    return min(found, key=lambda each: _cost(fit_of(each[1])), default=None)


def _explains(fit: GlobalFit) -> bool:
    """Merely passing the test is too little for an accuracy that was chosen to."""
    return fit.passes and fit.chi_square <= _FITTING_SIGMA0**2 * fit.redundancy


def _cost(adjustment: Fit) -> float:
    return adjustment.fit.chi_square + adjustment.log_volume


def is_ordinary(rest: GlobalFit, stated: Fit, poorer: Fit | None, prior_cost: float = _MISTAKE_COST) -> bool:
    """Whether an ordinary `poorer` accuracy is a likelier cause than the best mistake, which leaves the `rest`."""
    return poorer is not None and _cost(poorer) + _POORER_COST < rest.chi_square + stated.log_volume + prior_cost


def stands_out(rest: GlobalFit, whole: GlobalFit, count: int) -> bool:
    """Whether the mistake that leaves the `rest` stands out from the general misfit of so many observations."""
    gain = whole.chi_square - rest.chi_square
    if rest.redundancy < 1 or gain < w_limit(count) ** 2 * _LEAST_GAIN_SHARE:
        return False
    variance = rest.chi_square / rest.redundancy
    if rest.passes and (variance < _ORDINARY_VARIANCE or gain > _LARGE_GAIN):
        return True
    freed = max(whole.redundancy - rest.redundancy, 1)
    return gain / freed > f_limit(freed, min(rest.redundancy, _MOST_FREEDOM), _RISK / count) * variance
