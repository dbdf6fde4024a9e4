"""The whole adjustment of a day: start values, plan, heights, diagnosis and verdicts."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from freestation.fieldbook.options import with_own_scale
from freestation.findings import Finding, by_severity, has_error
from freestation.observations import rests_on_suspect_control
from freestation.points import Point
from freestation.quality.repair import Explanation
from freestation.quality.verdict import Status
from freestation.station.grid import grid_factor, grid_stretch, stretched_sight
from freestation.survey.adjusted import remarks
from freestation.survey.adjusted.closing import closing_shots
from freestation.survey.adjusted.heights import Heights, adjust_heights
from freestation.survey.adjusted.listing import control_residuals, listed_points, listed_stations
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork, gather
from freestation.survey.adjusted.plan import PlanAdjustment, adjust_plan
from freestation.survey.adjusted.result import AdjustedSurvey, Observation
from freestation.survey.adjusted.start import StartValues, find_start
from freestation.survey.adjusted.verdicts import Verdicts, global_test, height_observations, plan_observations
from freestation.survey.adjusted.wording import outcome, progress
from freestation.survey.input import SurveyInput
from freestation.survey.result import SurveyResult, survey_height_status, survey_status
from freestation.survey.work import Steps


@dataclass(frozen=True, eq=False)
class Adjusted:
    """A result with the working behind it, for the plan and the report."""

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
    heights = _heights(plan, network)
    closing = closing_shots(network, plan, heights)
    verdicts = Verdicts(network, plan, heights)
    observations = tuple(plan_observations(network, plan))
    levelled = tuple(height_observations(network, heights)) if heights else ()
    explanations = remarks.moved_instruments(network, closing)
    explanations += yield from _explanations(network, plan, heights, observations, levelled)
    explanations.sort(key=lambda each: each.finding.severity != "error")
    strained = [] if verdicts.suspect else list(remarks.strained_control(network, plan, verdicts.sigmas))
    notices = [notice for each in survey.setups for notice in each.setup.notices if notice.severity != "note"]
    shots = [finding for own in closing.values() for _, finding in own]
    verdicts.doubted |= bool(strained or notices)
    verdicts.suspect |= has_error([*notices, *strained, *reductions, *shots])
    if not verdicts.suspect:
        explanations += remarks.twins(network, plan, verdicts.sigmas, heights.h if heights else None)
    findings = [
        *(explanation.finding for explanation in explanations),
        *remarks.undetermined(network, plan),
        *strained,
        *remarks.assumptions(network, plan),
        *reductions,
        *survey.findings,
    ]
    yield progress.LISTING
    findings = list(by_severity(findings))
    stations = tuple(listed_stations(verdicts, findings, closing))
    directions = len(plan.equations.directions)
    sights = directions + len(plan.equations.distances)
    result = AdjustedSurvey(
        status=_status(verdicts, survey_status(survey, stations)),
        height_status=survey_height_status(stations),
        system="local" if plan.start.assumed else "control",
        stations=stations,
        points=tuple(listed_points(verdicts)),
        traverses=(),
        checks=(),
        findings=tuple(findings),
        explanations=tuple(explanations),
        free=free,
        sigma0=plan.tests.sigma0() if plan.redundancy else None,
        sigma0_hz=plan.tests.sigma0(slice(directions)),
        sigma0_hd=plan.tests.sigma0(slice(directions, sights)),
        sigma0_h=heights.tests.sigma0() if heights else None,
        redundancy=plan.redundancy,
        test=global_test(plan.tests),
        height_test=global_test(heights.tests) if heights else None,
        observations=observations,
        height_observations=levelled,
        control=tuple(control_residuals(verdicts)),
    )
    return Adjusted(result, network, plan)


def _explanations(
    network: SurveyNetwork,
    plan: PlanAdjustment,
    heights: Heights | None,
    observations: Sequence[Observation],
    levelled: Sequence[Observation],
) -> Steps[list[Explanation]]:
    """A mistake in plan, such as a wrong name, mostly spoils the heights too. It is said once."""
    if any(rests_on_suspect_control(each.setup) for each in network.entries):
        return []
    if not (plan.converged and plan.tests.passed):
        from freestation.survey.adjusted.diagnosis import diagnose_plan

        found = yield from diagnose_plan(network, plan)
        return found or [Explanation(outcome.poor_fit(*remarks.misfit(plan.tests, observations), free=network.free))]
    if heights and not heights.tests.passed:
        from freestation.survey.adjusted.height_diagnosis import diagnose_heights

        found = yield from diagnose_heights(network, heights, partial(_heights, plan))
        return found or [Explanation(outcome.heights_poor_fit(*remarks.misfit(heights.tests, levelled)))]
    return []


def compared(result: AdjustedSurvey, measured: SurveyResult) -> AdjustedSurvey:
    """With how far each point has moved from where it lies as measured, and with that computation's misclosures."""
    before = {point.id: point for point in measured.points if measured.system == result.system}
    points = []
    for point in result.points:
        if old := before.get(point.id):
            rise = None if point.h is None or old.h is None else point.h - old.h
            points.append(replace(point, moved=abs(point.position - old.position), moved_h=rise))
        else:
            points.append(point)
    return replace(result, points=tuple(points), traverses=measured.traverses, checks=measured.checks)


def _heights(plan: PlanAdjustment, network: SurveyNetwork) -> Heights | None:
    return adjust_heights(network, plan.positions, plan.start.assumed)


def _on_the_grid(network: SurveyNetwork, start: StartValues) -> tuple[SurveyNetwork, list[Finding]]:
    """Each set-up's distances are reduced as at a single station."""
    options = replace(network.options, crs=None) if start.assumed else network.options
    sighted = list(network.control.values())
    findings = grid_factor(options, sighted)[1]
    # With no grid, each set-up may have the scale factor of its own file.
    factors = [grid_factor(with_own_scale(entry.setup, options), ())[0] for entry in network.entries]
    if options.crs and sighted:
        positions = np.array([start.positions.get(point, np.nan) for point in range(len(network.names))], dtype=complex)
        heights = adjust_heights(network, positions, {}) if options.mean_height is None else None
        given = [point.h for point in sighted if point.h is not None]
        usual = sum(given) / len(given) if given else None
        for setup, stand in (
            (setup, stand) for setup, stand in enumerate(network.stations) if stand in start.positions
        ):
            h = usual if heights is None or math.isnan(heights.h[stand]) else float(heights.h[stand])
            here = Point("", start.positions[stand].imag, start.positions[stand].real, h)
            factors[setup] = grid_factor(options, [here], here)[0]
        network = _stretched(network, start)
    return replace(network, factors=factors), findings


def _stretched(network: SurveyNetwork, start: StartValues) -> SurveyNetwork:
    """In a grid that is not conformal, each reading is reduced for its bearing too."""
    stretches = {
        stand: grid_stretch(network.options, start.positions[stand])
        for stand in network.stations
        if stand in start.positions
    }
    if not any(stretches.values()):
        return network

    def reduced(reading: ReducedSight) -> ReducedSight:
        if reading.station not in stretches or reading.target not in start.positions:
            return reading
        bearing = cmath.phase(start.positions[reading.target] - start.positions[reading.station])
        hz, hd = stretched_sight(reading.hz, reading.hd, bearing, stretches[reading.station])
        return replace(reading, hz=hz, hd=hd)

    return replace(network, readings=list(map(reduced, network.readings)))


def _status(verdicts: Verdicts, of_setups: Status) -> Status:
    if verdicts.suspect:
        return "suspect"
    return "unsolved" if verdicts.plan.start.rivals else of_setups
