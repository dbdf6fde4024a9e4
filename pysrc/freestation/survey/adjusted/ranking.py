"""Ranking the mistakes that were tried, by the misfit that each leaves and by how rare it is."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from freestation.adjust.core import GlobalFit
from freestation.adjust.distributions import ALPHA, f_limit
from freestation.adjust.reliability import Tests
from freestation.findings import Finding
from freestation.language import Text
from freestation.quality.mistakes import Mistake, best_and_rivals
from freestation.quality.repair import Explanation, Repair
from freestation.station.diagnosis.wording import outcomes
from freestation.survey.adjusted.wording import mistakes

# A value fits by chance within a window of so many metres, and no mistake is smaller than a few of them.
_WINDOW, _LEAST_WINDOWS = 0.005, 3.0
# Taking out a mistake lowers χ² by its w². This share of the limit lets a borderline one through.
_LEAST_GAIN_SHARE = 0.8
# The F-test's risk, which all observations share. Its limit hardly changes beyond so many degrees of freedom.
_RISK, _MOST_FREEDOM = 10 * ALPHA, 200
# Where the rest passes the global test, it is enough that its variance is ordinary or that the gain is large.
_ORDINARY_VARIANCE, _LARGE_GAIN = 2.0, 50.0


class Hypothesis(NamedTuple):
    """A mistake that was tried, with the fit of the `rest`. Each value that it leaves free adds to its `size_cost`."""

    mistake: Mistake
    targets: tuple[str, ...]
    claim: Text
    repair: Repair | None
    setup: int | None
    rest: GlobalFit
    size_cost: float = 0.0
    advice: str = ""


def size_cost(size: float) -> float:
    """The prior cost of one free value that happens to be so many metres, where mistakes of every decade are alike."""
    return 2 * math.log(max(abs(size) / _WINDOW, _LEAST_WINDOWS))


def rank(tried: Iterable[Hypothesis], tests: Tests) -> list[Explanation]:
    """Give the best explanation and its rivals, or none where no single mistake stands out from the general misfit."""
    distinct = [each._replace(targets=tuple(dict.fromkeys(each.targets))) for each in tried]
    candidates = [each for each in distinct if _stands_out(each.rest, tests)]
    if not candidates:
        return []
    # Where the rest is worse than stated, it cannot tell two explanations apart so finely.
    variance = max(1.0, min(each.rest.chi_square / each.rest.redundancy for each in candidates))

    def cost(hypothesis: Hypothesis) -> float:
        prior_cost = hypothesis.mistake.prior_cost + hypothesis.size_cost
        # Of two that the sights cannot tell apart, the first tried must win, whatever the rounding of the input.
        return round(hypothesis.rest.chi_square / variance + prior_cost, 1)

    best, rivals = best_and_rivals(candidates, cost)
    message = mistakes.best_explanation(best.claim, best.advice, len(rivals), fits=best.rest.passes)
    finding = Finding(best.mistake.code, "error", message, best.targets)
    explanations = [Explanation(finding, best.repair, best.setup)]
    for rival in rivals:
        explanations.append(Explanation(outcomes.rival([rival.claim], rival.targets), rival.repair, rival.setup))
    return explanations


def _stands_out(rest: GlobalFit, tests: Tests) -> bool:
    gain = tests.fit.chi_square - rest.chi_square
    if rest.redundancy < 1 or gain < tests.w_limit**2 * _LEAST_GAIN_SHARE:
        return False
    variance = rest.chi_square / rest.redundancy
    if rest.passes and (variance < _ORDINARY_VARIANCE or gain > _LARGE_GAIN):
        return True
    freed = max(tests.redundancy - rest.redundancy, 1)
    return gain / freed > f_limit(freed, min(rest.redundancy, _MOST_FREEDOM), _RISK / len(tests.w)) * variance
