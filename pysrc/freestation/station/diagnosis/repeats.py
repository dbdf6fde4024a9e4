"""Repeated sights to a control point that contradict each other. Their mean is none of them, and would mislead."""

from dataclasses import replace

from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import parted
from freestation.quality.repair import Explanation, Repair, replacing
from freestation.station.diagnosis.evidence import refit
from freestation.station.diagnosis.whole_setup import ties_with
from freestation.station.diagnosis.wording import fixes
from freestation.station.solution import Solution


def odd_repeats(solution: Solution) -> list[Explanation]:
    """Each such contradiction. Its fix keeps the sights with which the others agree, if only one group of them does."""
    spreads = [each for each in solution.book.findings if each.code == "large-spread" and each.severity == "error"]
    means = {sight.mean.target: sight.mean for sight in solution.book.position}
    return [
        Explanation(each, _keeping_sound(solution, means[each.targets[0]]))
        for each in spreads
        if each.targets[0] in means
    ]


def _keeping_sound(solution: Solution, mean: Mean) -> Repair | None:
    repairs = []
    for kept in parted(mean, solution.options):
        others = {row: replace(solution.setup.sights[row], role="off") for row in mean.rows if row not in kept.rows}
        fitted = refit(solution, ties_with(solution, others))
        if others and fitted and fitted.passed and fitted.adjustment.redundancy:
            repairs.append(replacing(fixes.switch_odd_off(mean.target), others))
    return repairs[0] if len(repairs) == 1 else None
