"""The whole adjustment of a survey: start values, plan, heights, diagnosis and verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from freestation.adjust.reliability import Tests
from freestation.findings import by_severity, has_error
from freestation.observations import rests_on_suspect_control
from freestation.quality.repair import Explanation
from freestation.station.result import global_test
from freestation.survey.adjusted import listing, remarks
from freestation.survey.adjusted.closing import closing_shots
from freestation.survey.adjusted.gathering import gather
from freestation.survey.adjusted.grid import reduced_to_grid
from freestation.survey.adjusted.heights import HeightAdjustment, adjust_heights
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment, adjust_plan
from freestation.survey.adjusted.result import AdjustedSurvey, Observation
from freestation.survey.adjusted.start import find_start
from freestation.survey.adjusted.verdicts import Verdicts
from freestation.survey.adjusted.wording import outcome, progress
from freestation.survey.input import SurveyInput
from freestation.survey.result import SurveyResult, survey_height_status, survey_status
from freestation.survey.work import Steps


@dataclass(frozen=True, eq=False)
class Adjusted:
    """A result with the working behind it, for the drawing and the report."""

    result: AdjustedSurvey
    network: SurveyNetwork
    plan: PlanAdjustment


def adjust_survey(survey: SurveyInput, *, free: bool) -> Steps[Adjusted]:
    """Raises InputError for a network that is too large."""
    network = yield from gather(survey, free=free)
    start = yield from find_start(network)
    network = replace(network, control={**network.control, **start.recorded})
    network, reductions = reduced_to_grid(network, start)
    plan = yield from adjust_plan(network, start)
    yield progress.TESTING
    heights = adjust_heights(network, plan.positions, start.assumed)
    closing = closing_shots(plan, heights)
    verdicts = Verdicts(plan, heights)
    explanations = remarks.moved_instruments(network.labels, closing)
    explanations += yield from _explanations(plan, heights)
    explanations.sort(key=lambda each: each.finding.severity != "error")
    strained = [] if verdicts.suspect else list(remarks.strained_control(plan, verdicts.sigmas))
    notices = [notice for each in survey.setups for notice in each.setup.notices if notice.severity != "note"]
    of_closing = [check.finding for own in closing.values() for check in own]
    verdicts.doubted |= bool(strained or notices)
    verdicts.suspect |= has_error([*notices, *strained, *reductions, *of_closing])
    if not verdicts.suspect:
        explanations += remarks.twins(plan, verdicts.sigmas, heights.h if heights else None)
    findings = [explanation.finding for explanation in explanations]
    findings += [*remarks.undetermined(plan), *strained, *remarks.assumptions(plan), *reductions, *survey.findings]
    yield progress.LISTING
    ordered = by_severity(findings)
    stations = tuple(listing.listed_stations(verdicts, ordered, closing))
    status = "unsolved" if start.rivals else survey_status(survey, stations)
    directions, distances = len(plan.equations.directions), len(plan.equations.distances)
    result = AdjustedSurvey(
        status="suspect" if verdicts.suspect else status,
        height_status=survey_height_status(stations),
        system="local" if start.assumed else "control",
        stations=stations,
        points=tuple(listing.listed_points(verdicts)),
        traverses=(),
        checks=(),
        findings=ordered,
        explanations=tuple(explanations),
        free=free,
        sigma0=plan.tests.sigma0() if plan.tests.redundancy else None,
        sigma0_hz=plan.tests.sigma0(slice(directions)),
        sigma0_hd=plan.tests.sigma0(slice(directions, directions + distances)),
        sigma0_h=heights.tests.sigma0() if heights else None,
        redundancy=plan.tests.redundancy,
        test=global_test(plan.fit),
        height_test=global_test(heights.tests.fit) if heights else None,
        observations=tuple(listing.plan_observations(plan)),
        height_observations=tuple(listing.height_observations(network, heights)) if heights else (),
        control=tuple(listing.control_residuals(plan, heights)),
    )
    return Adjusted(result, network, plan)


def _explanations(plan: PlanAdjustment, heights: HeightAdjustment | None) -> Steps[list[Explanation]]:
    """A mistake in plan, such as a wrong name, mostly spoils the heights too. It is said once."""
    if any(rests_on_suspect_control(each.setup) for each in plan.network.survey.setups):
        return []
    if not (plan.converged and plan.tests.passed):
        from freestation.survey.adjusted.diagnosis import diagnose_plan

        found = yield from diagnose_plan(plan)
        misfit = _misfit(plan.tests, listing.plan_observations(plan))
        return found or [Explanation(outcome.poor_fit(*misfit, free=plan.network.free))]
    if heights and not heights.tests.passed:
        from freestation.survey.adjusted.height_diagnosis import diagnose_heights

        found = yield from diagnose_heights(plan, heights)
        misfit = _misfit(heights.tests, listing.height_observations(plan.network, heights))
        return found or [Explanation(outcome.heights_poor_fit(*misfit))]
    return []


def _misfit(tests: Tests, observations: Iterable[Observation]) -> tuple[float, int, str | None, str]:
    """Return σ0, the redundancy, and the set-up and target of the worst observation."""
    worst = max(observations, key=lambda each: abs(each.w or 0.0))
    return tests.sigma0() or 0.0, tests.redundancy, worst.station, worst.target


def compared(result: AdjustedSurvey, measured: SurveyResult) -> AdjustedSurvey:
    """Add how far each point has moved from where it lies as measured, and that computation's misclosures."""
    before = {point.id: point for point in measured.points if measured.system == result.system}
    points = []
    for point in result.points:
        if old := before.get(point.id):
            rise = None if point.h is None or old.h is None else point.h - old.h
            point = replace(point, moved=abs(point.position - old.position), moved_h=rise)
        points.append(point)
    return replace(result, points=tuple(points), traverses=measured.traverses, checks=measured.checks)
