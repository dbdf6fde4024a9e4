"""The whole adjustment of a survey: start values, plan, heights, diagnosis and verdicts."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from freestation.adjust.reliability import Tests
from freestation.fieldbook.options import with_own_scale
from freestation.findings import Finding, by_severity, has_error
from freestation.observations import rests_on_suspect_control
from freestation.points import Point
from freestation.quality.repair import Explanation
from freestation.station.grid import grid_factor, grid_stretch, stretched_sight
from freestation.station.result import global_test
from freestation.survey.adjusted import listing, remarks
from freestation.survey.adjusted.closing import closing_shots
from freestation.survey.adjusted.gathering import gather
from freestation.survey.adjusted.heights import HeightAdjustment, adjust_heights
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment, adjust_plan
from freestation.survey.adjusted.result import AdjustedSurvey, Observation
from freestation.survey.adjusted.start import StartValues, find_start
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
    network, reductions = _on_the_grid(network, start)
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
    of_closing = [finding for own in closing.values() for _, finding in own]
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


def _on_the_grid(network: SurveyNetwork, start: StartValues) -> tuple[SurveyNetwork, list[Finding]]:
    """Reduce each set-up's distances as at a single station."""
    options = replace(network.options, crs=None) if start.assumed else network.options
    control = list(network.control.values())
    _, findings = grid_factor(options, control)
    # With no grid, each set-up may have the scale factor of its own file.
    factors = [grid_factor(with_own_scale(each.setup, options), ())[0] for each in network.survey.setups]
    if options.crs and control:
        positions = np.array([start.positions.get(point, np.nan) for point in range(len(network.names))], dtype=complex)
        heights = adjust_heights(network, positions, {}) if options.mean_height is None else None
        given = [point.h for point in control if point.h is not None]
        mean_height = sum(given) / len(given) if given else None
        for setup, station in enumerate(network.stations):
            if station in start.positions:
                h = mean_height if heights is None or math.isnan(heights.h[station]) else float(heights.h[station])
                here = Point("", start.positions[station].imag, start.positions[station].real, h)
                factors[setup], _ = grid_factor(options, [here], here)
        network = _stretched(network, start.positions)
    return replace(network, grid_factors=factors), findings


def _stretched(network: SurveyNetwork, positions: dict[int, complex]) -> SurveyNetwork:
    """In a grid that is not conformal, each sight is reduced for its bearing too."""
    stretches = {each: grid_stretch(network.options, positions[each]) for each in network.stations if each in positions}
    if not any(stretches.values()):
        return network

    def reduced(sight: ReducedSight) -> ReducedSight:
        if sight.station not in stretches or sight.target not in positions:
            return sight
        bearing = cmath.phase(positions[sight.target] - positions[sight.station])
        hz, hd = stretched_sight(sight.hz, sight.hd, bearing, stretches[sight.station])
        return replace(sight, hz=hz, hd=hd)

    return replace(network, plan_sights=list(map(reduced, network.plan_sights)))
