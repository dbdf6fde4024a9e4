"""Why a set-up of a survey as measured is suspect: the station's own diagnosis, or a name that means two points."""

from dataclasses import replace

from freestation.fieldbook.reduction import Mean
from freestation.findings import Finding
from freestation.observations import Sight
from freestation.points import PointList
from freestation.quality.repair import Explanation, replacing
from freestation.station.solution import Solution
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.review import Review
from freestation.survey.setup import SurveySetup
from freestation.survey.wording import setups as wording


def explanations_of(review: Review, setup: SurveySetup, solution: Solution) -> tuple[Explanation, ...]:
    """Explain a suspect set-up. The repairs are of this one set-up."""
    return _of_own_sights(review, setup, solution) or _of_failed_checks(review, setup)


def _of_own_sights(review: Review, setup: SurveySetup, solution: Solution) -> tuple[Explanation, ...]:
    """Diagnose a free or known set-up whose own sights contradict each other."""
    placement = review.register.placements.get(setup) or review.register.failures.get(setup)
    if placement is None or placement.ties.placed not in ("free", "known"):
        return ()
    has_suspect_height = placement.ties.on_control and solution.station.height_status == "suspect"
    if not (solution.inconsistent or has_suspect_height):
        return ()
    control = review.register.survey.control
    return setup.remember("diagnosis", (placement, control), lambda: _diagnosed(placement, control))


def _diagnosed(placement: Placement, control: PointList) -> tuple[Explanation, ...]:
    from freestation.station.diagnosis.rank import diagnose

    solution = placement.solution
    if placement.ties.on_control:
        # A sight may have hit any control point, and not only those that the set-up names.
        return diagnose(replace(solution, control=_widened(solution.control, control))).station.explanations
    # A measured point has no row in any list whose axes could be exchanged.
    return tuple(
        replace(each, repair=None) if each.repair and (each.repair.swapped or each.repair.swap_all) else each
        for each in diagnose(solution).station.explanations
    )


def _widened(used: PointList, control: PointList) -> PointList:
    if all(point.id in control and control[point.id].position == point.position for point in used):
        return control
    return PointList.of([*used, *(point for point in control if point.id not in used)])


def _of_failed_checks(review: Review, setup: SurveySetup) -> tuple[Explanation, ...]:
    """A sight that misses a measured point may be to another one. Only the user can know, so the fix asks."""
    failed: dict[tuple[int, ...], tuple[Finding, Mean]] = {}
    for result, height in review.checks_from.get(setup, ()):
        check = result.check
        if result.outcome == "fails" and check.later.mean and check.first.mean and check.whole:
            failed.setdefault(check.later.mean.rows, (review.check_finding(result, height=height), check.later.mean))
    if not failed:
        return ()
    further = review.register.survey.new_names()
    sights: dict[int, Sight] = {}
    for _, mean in failed.values():
        name = further.after(mean.target)
        sights |= {row: replace(setup.setup.sights[row], target=name) for row in mean.rows}
    finding, _ = next(iter(failed.values()))
    action = wording.other_points([mean.target for _, mean in failed.values()])
    return (Explanation(finding, replacing(action, sights, asks_user=True)),)
