"""What a failed test means: one mistake that stands out, or accuracies that are poorer than was stated."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol, TypeVar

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
# On an ordinary day, prisms may be so far off their marks, and heights from GNSS so poor.
_CENTRINGS = (0.001, 0.003, 0.005, 0.007, 0.010)
_CONTROL_HEIGHTS = (0.003, 0.005, 0.010, 0.015, 0.020, 0.030, 0.040)
# Control that is poorer than stated is no ordinary error, but may still do no harm. These are shares of the tolerance.
_CONTROL_SHARES = (0.2, 0.4, 0.7, 1.0)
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
    for sigma in (share * options.tolerance for share in _CONTROL_SHARES):
        if options.sigma_control < sigma < 1:
            yield PoorerAccuracy(replace(options, sigma_control=sigma), "sigma_control", is_ordinary=False)


def poorer_in_height(options: StationOptions) -> Iterator[PoorerAccuracy]:
    for sigma in _CONTROL_HEIGHTS:
        if options.control_height < sigma < options.tolerance:
            yield PoorerAccuracy(replace(options, sigma_control_height=sigma), "sigma_control_height")


def fits(fit: GlobalFit) -> bool:
    """Whether a poorer accuracy explains the misfit. Merely passing the test is too little, once it is chosen to."""
    return fit.passes and fit.chi_square <= _FITTING_SIGMA0**2 * fit.redundancy


def first_fitting(
    poorer: Iterable[PoorerAccuracy], solved: Callable[[StationOptions], _Solved | None]
) -> tuple[PoorerAccuracy, _Solved] | None:
    """The best accuracy at which `solved` gives a result, which it does only where that fits."""
    return next(((each, result) for each in poorer if (result := solved(each.options))), None)


def is_ordinary(rest: GlobalFit, stated: Fit, poorer: Fit | None, prior_cost: float = _MISTAKE_COST) -> bool:
    """Whether an ordinary `poorer` accuracy is a likelier cause than the best mistake, which leaves the `rest`."""
    if poorer is None:
        return False
    widening = poorer.log_volume - stated.log_volume
    return poorer.fit.chi_square + widening + _POORER_COST < rest.chi_square + prior_cost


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
