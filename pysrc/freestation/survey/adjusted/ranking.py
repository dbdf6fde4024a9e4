"""Choosing among the mistakes that were tried: the misfit that each leaves, and how far-fetched it is."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from freestation.adjust.distributions import ALPHA, f_limit
from freestation.adjust.reliability import Tests, fits
from freestation.language import Text
from freestation.quality.mistakes import MOST_RIVALS, RIVAL_SHARE
from freestation.quality.repair import Explanation, Repair
from freestation.survey.adjusted.wording import mistakes

_RIVAL = -2 * math.log(RIVAL_SHARE)


@dataclass(frozen=True)
class Hypothesis:
    """`chi_square` and `redundancy` are the network's without that mistake. `oddness` is −2 ln of its prior chance."""

    code: str
    targets: tuple[str, ...]
    claim: Text
    chi_square: float
    redundancy: int
    prior_cost: float
    setup: int | None
    repair: Repair | None

    @property
    def fits(self) -> bool:
        return fits(self.chi_square, self.redundancy)


def prior_cost(size: float) -> float:
    """Of one free value that happens to be so many metres, where mistakes of every decade are alike."""
    return 2 * math.log(max(abs(size) / 0.005, 3.0))


def rank(tried: Iterable[Hypothesis], tests: Tests, chi_square: float) -> list[Explanation]:
    """The best explanation and its rivals; none where no single mistake stands out from the general misfit."""
    standing = [each for each in tried if _stands_out(each, tests, chi_square)]
    if not standing:
        return []
    # Where the rest is worse than stated, it cannot tell two explanations apart so finely.
    scale = max(1.0, min(each.chi_square / each.redundancy for each in standing))
    (least, best), *others = sorted(
        ((each.chi_square / scale + each.prior_cost, each) for each in standing), key=lambda pair: pair[0]
    )
    rivals = [each for cost, each in others if cost < least + _RIVAL][:MOST_RIVALS]
    finding = mistakes.best_explanation(best.code, best.claim, best.targets, len(rivals), fits=best.fits)
    explanations = [Explanation(finding, best.repair, best.setup)]
    for rival in rivals:
        finding = mistakes.rival_explanation(rival.claim, rival.targets)
        explanations.append(Explanation(finding, rival.repair, rival.setup))
    return explanations


def _stands_out(hypothesis: Hypothesis, tests: Tests, chi_square: float) -> bool:
    left, freed = hypothesis.redundancy, max(tests.redundancy - hypothesis.redundancy, 1)
    gain = chi_square - hypothesis.chi_square
    if left < 1 or gain < tests.w_limit**2 * 0.8:
        return False
    limit = f_limit(freed, min(left, 200), 10 * ALPHA / len(tests.w))
    variance = hypothesis.chi_square / left
    return (hypothesis.fits and variance < 2) or gain / freed > limit * variance or (hypothesis.fits and gain > 50)
