"""How well the sights and the control agree under one reading of the input, so that two readings can be compared."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from freestation.fieldbook.accuracy import POINTING, control_sigmas, pointing_sigma
from freestation.observations import Setup, names_used, occupied
from freestation.points import PointList, folded
from freestation.station.model import residual
from freestation.station.solution import Solution

# Three sigmas, as χ².
_SIGNIFICANT = 9.0
# More set-ups add nothing to a choice between two readings, and a keystroke would wait for them.
_MOST_SETUPS = 30


@dataclass(frozen=True)
class Misfit:
    """Sums of squared residuals over their variances. `oriented` says whether any direction has found its bearing."""

    plan: float = 0.0
    height: float = 0.0
    oriented: bool = False

    def __add__(self, other: "Misfit") -> "Misfit":
        return Misfit(self.plan + other.plan, self.height + other.height, self.oriented or other.oriented)


# Solves the set-ups on that control.
Trial = Callable[[Sequence[Setup], PointList], Misfit]


def is_refuted(misfit: float, rival: float, *, times: float) -> bool:
    """Whether a reading fits significantly worse than its rival, and so many `times` that no blunder explains it."""
    return misfit > times * rival + _SIGNIFICANT


def as_chi_square(size: float, allowed: float) -> float:
    """A misclosure on the scale of χ², so that it is significant where it exceeds what is allowed."""
    return _SIGNIFICANT * (size / allowed) ** 2


def misfit_of(solution: Solution) -> Misfit:
    """Of one set-up, at the scale that was measured."""
    frame, position, options = solution.frame, solution.position, solution.options
    if frame is None:
        return Misfit(math.inf if solution.inconsistent else 0.0)
    pose = position.judge.pose if position and position.judge else replace(frame.pose, scale=1.0)
    plan = 0.0
    for tie in solution.ties:
        sight_sigma = pointing_sigma(options, abs(tie.point.position - pose.position))
        sigma = math.hypot(max(control_sigmas(options, tie.point)), sight_sigma, POINTING)
        plan += (abs(residual(tie, pose)) / sigma) ** 2
    rises = [each.h or 0.0 for each in frame.height.residuals] if frame.height else []
    # Only a misfit that would fail the heights is to count.
    worst = max(map(abs, rises), default=0.0)
    height = as_chi_square(worst, options.tolerance) if worst > options.tolerance else 0.0
    return Misfit(plan, height, frame.oriented)


def tying_sights(setups: Sequence[Setup], control: PointList) -> tuple[Setup, ...]:
    """The set-ups less their sights to points that tie nothing, which cannot tell one reading from another."""
    named = [names_used(setup) for setup in setups]
    keys = {name: folded(name) for names in named for name in names}
    counts = Counter(key for names in named for key in {keys[name] for name in names})
    counts.update(folded(occupied(setup.id)) for setup in setups if setup.kind == "free")
    in_control = {name for name in keys if name in control}
    ties = in_control | {name for name, key in keys.items() if counts[key] > 1}
    ranked = sorted(range(len(setups)), key=lambda row: -len(in_control.intersection(named[row])))
    return tuple(_with_ties_alone(setups[row], ties) for row in sorted(ranked[:_MOST_SETUPS]))


def _with_ties_alone(setup: Setup, ties: set[str]) -> Setup:
    sights = tuple(sight for sight in setup.sights if sight.target in ties)
    # One direction stays, so that the set-up still asks for an orientation.
    return replace(setup, sights=sights or tuple(s for s in setup.sights if s.hz is not None)[:1], doubts=())
