"""How well a hypothesis explains the sights: the logarithm of its prior times its marginal likelihood.

Integrating over a freed value charges for it, so a hypothesis that bends more must fit better to win. Every hypothesis
also allows that the accuracies are somewhat worse than stated, since a mistake is no less a mistake on poor control.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from freestation.adjust.core import Adjustment
from freestation.fieldbook.accuracy import control_sigmas, pointing_sigma
from freestation.fieldbook.options import StationOptions
from freestation.language import Text
from freestation.quality.mistakes import Mistake
from freestation.quality.repair import Repair
from freestation.station.model import Pose, Tie, largest_residual
from freestation.station.resection import Resection, resect
from freestation.station.solution import Solution

# How many times worse than stated the accuracies may be, and how often each is so.
_USUAL = ((1.0, 0.92), (1.5, 0.03), (2.0, 0.02), (3.0, 0.025), (4.5, 0.003), (7.0, 0.0003), (10.0, 0.00005))
# Only "no single cause" may go further: several mistakes at once look like very poor control.
_SEVERAL_MISTAKES = tuple((10.0 * 3**step, 0.00002) for step in range(1, 16))
# Blunders are spread evenly over the decades from here to some hundred metres. Smaller ones pass for noise.
_SMALLEST_BLUNDER, _LARGEST_BLUNDER = 0.07, 210.0
# Work is precise where the usual residual is below this. Its marks and accuracies are well known, so less passes for
# noise: the smallest blunder shrinks with the square of the usual residual, down to so many times that residual.
_ORDINARY_RESIDUAL, _LEAST_RESIDUALS = 0.006, 2.0
_NO_POSE = Pose(0j)


@dataclass(frozen=True)
class Hypothesis:
    """`claim` opens the sentence, and `after` is the largest residual that would remain.

    `support` is its weight, less that of its kind of mistake. With a `second` mistake, the weight and the repair are
    those of both, and `sound` counts the sights that are left.
    """

    mistake: Mistake
    targets: tuple[str, ...]
    claim: Text
    repair: Repair | None
    support: float = 0.0
    advice: str = ""
    pose: Pose = _NO_POSE
    after: float = 0.0
    second: "Hypothesis | None" = None
    sound: int = 0

    @property
    def weight(self) -> float:
        return math.log(self.mistake.frequency) + self.support

    def borne_out(self, fitted: Resection, ties: Sequence[Tie], *, choices: float = 1) -> "Hypothesis":
        """Add the evidence of the fit to the ties that it leaves. It is one of so many `choices` of its kind."""
        support = self.support - math.log(choices) + evidence(fitted.adjustment)
        return replace(self, support=support, pose=fitted.pose, after=largest_residual(ties, fitted.pose))


def misfit_matters(solution: Solution) -> bool:
    """Whether the sights contradict the control by so much that the position cannot be used."""
    return solution.inconsistent and solution.station.status in ("suspect", "unsolved")


def is_lone_backsight(solution: Solution) -> bool:
    """One sight checks one distance. Other units or other axes may mend that by chance, so it cannot show them."""
    return len(solution.ties) < 2


def refit(solution: Solution, ties: Sequence[Tie]) -> Resection | None:
    """The judging model on changed ties; None where they clearly do not agree or give no one answer."""
    outcome = resect(ties, solution.options, solution.known, only_plausible=True)
    return outcome if isinstance(outcome, Resection) else None


def exact(solution: Solution, ties: Sequence[Tie], hypothesis: Hypothesis, *, choices: float = 1) -> list[Hypothesis]:
    """The hypothesis of a repair that frees no value, if the repaired ties can be solved."""
    if (fitted := refit(solution, ties)) is None or not fitted.adjustment.redundancy:
        return []
    return [hypothesis.borne_out(fitted, ties, choices=choices)]


def evidence(adjustment: Adjustment, *, several_mistakes: bool = False) -> float:
    """The log likelihood of the observations, with the unknowns and the true accuracy integrated out."""
    redundancy, chi_square = adjustment.redundancy, adjustment.chi_square
    terms = [
        math.log(share) - redundancy * math.log(factor) - chi_square / (2 * factor**2)
        for factor, share in _USUAL + (_SEVERAL_MISTAKES if several_mistakes else ())
    ]
    largest = max(terms)
    fit = largest + math.log(sum(math.exp(term - largest) for term in terms))
    return fit - (adjustment.log_volume + redundancy * math.log(math.tau)) / 2


def usual_residual(options: StationOptions, tie: Tie) -> float:
    """How far the stated accuracies let a sound sight end from its control point."""
    return math.hypot(*control_sigmas(options, tie.point), pointing_sigma(options, tie.hd or 0.0, tie.sigmas))


def blunder_density(size: float, usual: float) -> float:
    """The log prior density, per metre, of one value being off by so much, where a sound one is off by `usual`."""
    size = max(abs(size), 1e-4)
    shrunk = _SMALLEST_BLUNDER * (usual / _ORDINARY_RESIDUAL) ** 2
    smallest = min(max(shrunk, _LEAST_RESIDUALS * usual), _SMALLEST_BLUNDER)
    decades = math.log(_LARGEST_BLUNDER / smallest)
    return math.log(size**2 / math.hypot(size, smallest) ** 3 / (2 * decades))


def normal_density(gap: float, sigma: float) -> float:
    return math.exp(-((gap / sigma) ** 2) / 2) / (sigma * math.sqrt(math.tau))


def shift_density(size: float, usual: float) -> float:
    """The same per square metre, for a point that is off by so much in any direction."""
    return blunder_density(size, usual) - math.log(math.pi * max(size, 1e-4))
