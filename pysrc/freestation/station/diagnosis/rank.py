"""The best explanation as one sentence, its rivals, and the sight that would decide between them."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from freestation.angles import format_angle, wrap
from freestation.decimals import length, millimetres
from freestation.findings import Finding, by_severity
from freestation.observations import unit_of
from freestation.station.diagnosis.distances import distance_mistakes
from freestation.station.diagnosis.evidence import Hypothesis, evidence, refit
from freestation.station.diagnosis.one_sight import one_sight_mistakes
from freestation.station.diagnosis.whole_setup import whole_setup_mistakes
from freestation.station.model import largest_residual
from freestation.station.planning import unsighted_nearby
from freestation.station.repair import Explanation, Repair
from freestation.station.resection import Resection, resect
from freestation.station.solve import Solution

# A rival that is at least a quarter as probable as the best fits "about equally".
_RIVAL = math.log(4)
_MOST_RIVALS = 2
# Where the sights fit no position at all, an explanation must still be better than this.
_HOPELESS = -100.0


def diagnose(solution: Solution) -> Solution:
    """The same solution with its explanations; their best is the first finding. Nothing else changes."""
    if not solution.inconsistent:
        return solution
    tried = [*one_sight_mistakes(solution), *whole_setup_mistakes(solution), *distance_mistakes(solution)]
    ranked = sorted(tried, key=lambda hypothesis: -hypothesis.weight)
    judge = solution.position.judge if solution.position else None
    no_mistake = evidence(judge.adjustment, several_mistakes=True) if judge else _HOPELESS
    if not ranked or ranked[0].weight < no_mistake:
        explanations = [_poor_fit(solution, judge)]
    else:
        best, *others = ranked
        explanations = [Explanation(Finding(best.code, "error", _sentence(solution, best), best.targets), best.repair)]
        rivals = [rival for rival in others[:_MOST_RIVALS] if best.weight - rival.weight < _RIVAL]
        explanations += [_rival(solution, best, rival) for rival in rivals]
        if not rivals and best.weight - no_mistake < _RIVAL:
            message = "Control that is just worse than stated would explain it about as well. Sight one more point."
            explanations.append(Explanation(Finding("ambiguous-diagnosis", "warning", message), None))
    findings = by_severity([*(explanation.finding for explanation in explanations), *solution.station.findings])
    return replace(solution, station=replace(solution.station, findings=findings, explanations=tuple(explanations)))


def _sentence(solution: Solution, hypothesis: Hypothesis) -> str:
    effect = f"the largest residual is then {length(hypothesis.after)}"
    if position := solution.position:
        # A free scale can hide most of the misfit, and then the judging model's residual is the honest one.
        shown = largest_residual(solution.ties, position.pose)
        if shown < 2 * hypothesis.after and position.judge:
            shown = max(shown, largest_residual(solution.ties, position.judge.pose))
        if shown > hypothesis.after:
            effect = f"the largest residual falls from {length(shown)} to {length(hypothesis.after)}"
    return f"{hypothesis.claim}: {effect}. {hypothesis.advice}".rstrip()


def _rival(solution: Solution, best: Hypothesis, rival: Hypothesis) -> Explanation:
    message = f"Another explanation fits about equally. {rival.claim}. {_decider(solution, best, rival)}"
    return Explanation(Finding("ambiguous-diagnosis", "warning", message, rival.targets), rival.repair)


def _decider(solution: Solution, best: Hypothesis, rival: Hypothesis) -> str:
    """The further sight at which the two explanations differ most."""
    names, places = unsighted_nearby(solution, best.pose)
    seen = [(places - pose.position) * np.exp(-1j * pose.orientation) for pose in (best.pose, rival.pose)]
    gaps = np.abs(seen[0] - seen[1])
    if len(gaps) and gaps.max() > 5 * (solution.options.sigma_control + solution.options.sigma_distance):
        # The nearest point that tells them apart about as well as any.
        row = int(np.argmax(gaps >= gaps.max() / 2))
        hz, hd = best.pose.aim(complex(places[row]))
        direction = format_angle(wrap(hz), unit_of(solution.setup))
        return f"A sight to {names[row]} (near Hz {direction}, {hd:.0f} m) would decide."
    if best.targets and best.targets == rival.targets and len(best.targets) == 1:
        return f"Measuring {best.targets[0]} again would decide."
    return "A sight to one more control point, nearer or farther and in a new direction, would decide."


def _poor_fit(solution: Solution, judge: Resection | None) -> Explanation:
    repair = None
    sigma = _apparent_sigma(solution) if judge else None
    if judge and judge.adjustment.redundancy < 2:
        message = "There are too few sights to tell which one is wrong. Sight another control point."
    elif pair := _two_odd_sights(solution, judge):
        message = f"No single mistake explains the misfit, but the others agree without {pair[0]} and {pair[1]}."
    elif sigma is None:
        message = "No single mistake explains the misfit, so there are probably several. Check every name and value."
    else:
        stated = solution.options.sigma_control
        message = (
            f"No single mistake explains the misfit: the control seems good to about {length(sigma)}, "
            f"not the stated {length(stated)}."
        )
        repair = Repair(f"Set the control accuracy to {millimetres(sigma)} mm", options={"sigma_control": sigma})
    return Explanation(Finding("poor-fit", "error", message), repair if _sets_a_sigma(solution) else None)


def _sets_a_sigma(solution: Solution) -> bool:
    """Whether the job's control accuracy matters, as it does not where every point has its own."""
    return any(tie.point.sigma_e is None or tie.point.sigma_n is None for tie in solution.ties)


def _apparent_sigma(solution: Solution) -> float | None:
    """The control accuracy, in whole millimetres, at which χ² equals its expectation; None beyond a metre."""
    ties = [replace(tie, point=replace(tie.point, sigma_e=None, sigma_n=None)) for tie in solution.ties]
    sigma = max(solution.options.sigma_control, solution.options.sigma_distance, 0.001)
    for _ in range(5):
        fitted = resect(ties, replace(solution.options, sigma_control=sigma), solution.known)
        if not isinstance(fitted, Resection):
            return None
        sigma *= fitted.adjustment.sigma0 or 1.0
        if sigma > 1:
            return None
    return max(round(sigma, 3), 0.001)


def _two_odd_sights(solution: Solution, judge: Resection | None) -> tuple[str, str] | None:
    ties = solution.ties
    # With a mild misfit, leaving out the worst two always helps, and proves nothing.
    if not 5 <= len(ties) <= 12 or (judge and (judge.adjustment.sigma0 or 0) < 6):
        return None
    for first, second in combinations(ties, 2):
        fitted = refit(solution, [tie for tie in ties if tie is not first and tie is not second])
        if fitted and fitted.adjustment.redundancy > 1 and fitted.passed:
            return first.point.id, second.point.id
    return None
