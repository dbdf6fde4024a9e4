"""Ranking the mistakes that were tried, by the misfit that each leaves and by how rare it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from freestation.adjust.core import GlobalFit
from freestation.findings import Finding
from freestation.language.text import Text
from freestation.quality.misfit import RULED_OUT, stands_out
from freestation.quality.mistakes import Mistake, best_and_rivals, look_alike
from freestation.quality.repair import Explanation, Repair, asking
from freestation.station.diagnosis.wording import outcomes
from freestation.survey.adjusted.heights import HeightAdjustment
from freestation.survey.adjusted.network import ReducedSight
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.wording import mistakes

# A value fits by chance within a window of so many metres, and no mistake is smaller than a few of them.
_WINDOW, _LEAST_WINDOWS = 0.005, 3.0
# A mistake that frees no value must leave no more than this share of χ².
_LEAST_RELIEF = 0.01

Fitted = PlanAdjustment | HeightAdjustment


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """A mistake that was tried, with the adjustment of the `rest`. It was made at those `setups`, in those `sights`.

    `size` is in metres. Each value that it leaves free adds to its `size_cost`, and one that was `fitted` beforehand
    takes one off the redundancy.
    """

    mistake: Mistake
    targets: tuple[str, ...]
    claim: Text
    repair: Repair | None
    setups: Sequence[int]
    rest: Fitted
    size: float = math.inf
    size_cost: float = 0.0
    sights: Sequence[ReducedSight] = ()
    advice: str = ""
    fitted: int = 0

    @property
    def prior_cost(self) -> float:
        return self.mistake.prior_cost + self.size_cost

    @property
    def fit(self) -> GlobalFit:
        fit = self.rest.fit
        return GlobalFit(fit.chi_square, fit.redundancy - self.fitted)


@dataclass(frozen=True, eq=False)
class Ranking:
    """The `best` explanation, its `rivals`, and all that are `possible`: the sights do not rule them out."""

    best: Hypothesis
    rivals: Sequence[Hypothesis]
    possible: Sequence[Hypothesis]
    stands_out: bool

    def explanations(self, *, asks_user: bool) -> list[Explanation]:
        """A fix `asks_user` where another possible mistake would need other coordinates."""
        best = self.best
        message = mistakes.best_explanation(best.claim, best.advice, len(self.rivals), fits=best.fit.passes)
        findings = [Finding(best.mistake.code, "error", message, _distinct(best.targets))]
        findings += [outcomes.rival([rival.claim], _distinct(rival.targets)) for rival in self.rivals]
        told = zip(findings, (best, *self.rivals), strict=True)
        found = [Explanation(finding, each.repair, min(each.setups, default=None)) for finding, each in told]
        return list(map(asking, found)) if asks_user or look_alike(best, self.rivals) else found


def largest_residual(adjustment: Fitted) -> float:
    """In metres."""
    return float(np.abs(adjustment.tests.residuals * adjustment.metres).max(initial=0.0))


def size_cost(size: float) -> float:
    """The prior cost of one free value that happens to be so many metres, where mistakes of every decade are alike."""
    return 2 * math.log(max(abs(size) / _WINDOW, _LEAST_WINDOWS))


def rank(tried: Sequence[Hypothesis], whole: Fitted) -> Ranking | None:
    """Where none stands out from the general misfit, the ranking only says what may be wrong."""
    tried = [each for each in tried if not _is_by_chance(each, whole)]
    if not tried:
        return None
    standing = [each for each in tried if stands_out(each.fit, whole.fit, len(whole.tests.w))]
    # Where the rest is worse than stated, it cannot tell two explanations apart so finely.
    variance = max(1.0, min(each.fit.chi_square / max(each.fit.redundancy, 1) for each in standing or tried))

    def cost(hypothesis: Hypothesis) -> float:
        # Of two that the sights cannot tell apart, the first tried must win, whatever the rounding of the input.
        return round(hypothesis.fit.chi_square / variance + hypothesis.prior_cost, 1)

    # The two directions of one angle make the same claim.
    distinct: dict[tuple[Mistake, tuple[str, ...]], Hypothesis] = {}
    for each in sorted(standing or tried, key=cost):
        distinct.setdefault((each.mistake, each.targets), each)
    best, rivals = best_and_rivals(distinct.values(), cost)
    possible = sorted((each for each in tried if cost(each) < cost(best) + RULED_OUT), key=cost)
    return Ranking(best, rivals, possible, bool(standing))


def _is_by_chance(hypothesis: Hypothesis, whole: Fitted) -> bool:
    """A mistake that frees no value, such as a wrong unit, may lessen a gross misfit without being its cause."""
    is_exact = math.isinf(hypothesis.size)
    return is_exact and not hypothesis.fit.passes and hypothesis.fit.chi_square > _LEAST_RELIEF * whole.fit.chi_square


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
