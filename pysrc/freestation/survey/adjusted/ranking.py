"""Ranking the mistakes that were tried, by the misfit that each leaves and by how rare it is."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from freestation.adjust.core import GlobalFit
from freestation.adjust.reliability import Tests
from freestation.findings import Finding
from freestation.language import Text
from freestation.quality.misfit import stands_out
from freestation.quality.mistakes import Mistake, best_and_rivals
from freestation.quality.repair import Explanation, Repair
from freestation.station.diagnosis.wording import outcomes
from freestation.survey.adjusted.wording import mistakes

# A value fits by chance within a window of so many metres, and no mistake is smaller than a few of them.
_WINDOW, _LEAST_WINDOWS = 0.005, 3.0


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
    candidates = [each for each in distinct if stands_out(each.rest, tests.fit, len(tests.w))]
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
