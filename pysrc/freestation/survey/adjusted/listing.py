"""An adjusted network's set-ups, points, control and observations, as its result lists them."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from freestation.adjust.ellipse import confidence_ellipse
from freestation.adjust.reliability import Tests
from freestation.angles import wrap
from freestation.findings import Finding
from freestation.points import Floats
from freestation.quality.verdict import point_verdict
from freestation.station.model import ORIENTATION
from freestation.station.result import Residual
from freestation.survey.adjusted.closing import ClosingShots
from freestation.survey.adjusted.heights import HeightAdjustment
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.remarks import unplaced_setups
from freestation.survey.adjusted.result import AdjustedPoint, Observation
from freestation.survey.adjusted.verdicts import Verdicts
from freestation.survey.adjusted.wording import outcome
from freestation.survey.result import Placed, SurveyStation

_OF_ITS_POINT = ("e", "n", "h", "sigma_e", "sigma_n", "sigma_h", "ellipse", "height_status", "hidden_shift")


def listed_stations(verdicts: Verdicts, findings: Sequence[Finding], closing: ClosingShots) -> Iterator[SurveyStation]:
    """A set-up on control keeps the given coordinates, unless the network is free."""
    network, plan, survey = verdicts.network, verdicts.plan, verdicts.network.survey
    unplaced = set(unplaced_setups(plan))
    by_target = defaultdict(list)
    for finding in findings:
        for name in finding.targets:
            by_target[name].append(finding)
    first_seen: dict[int, int] = {}
    for sight in network.plan_sights:
        first_seen[sight.target] = min(sight.setup, first_seen.get(sight.target, sight.setup))
    for index, (setup, station) in enumerate(zip(survey.setups, network.stations, strict=True)):
        name = setup.setup.id
        own = tuple(each for each in by_target[network.labels[index]] if each not in survey.findings)
        own += tuple(guess.finding for guess in survey.guesses_about(index))
        if index in unplaced or not np.isfinite(plan.positions[station]) or not setup.setup.sights:
            conclusion = outcome.CONCLUSIONS["unsolved"]
            yield SurveyStation(
                id=name, status="unsolved", method="least-squares", conclusion=conclusion, findings=own, placed=None
            )
            continue
        point, status = _point(verdicts, station, name), verdicts.setup_status(index)
        orientation = float(plan.estimates.orientations[index])
        variance = max(verdicts.pose_covariances[index, ORIENTATION, ORIENTATION], 0.0)
        is_carried = first_seen.get(station, index) < index
        placed: Placed = "known" if station in network.control else "carried" if is_carried else "free"
        yield SurveyStation(
            id=name,
            status=status,
            method="least-squares",
            conclusion=outcome.conclusion(status, point.hidden_shift or 0.0),
            findings=own,
            placed="assumed" if station in plan.start.assumed else placed,
            **{field: getattr(point, field) for field in _OF_ITS_POINT},
            orientation=None if math.isnan(orientation) else wrap(orientation),
            sigma_orientation=None if math.isnan(orientation) else math.sqrt(variance),
            closing=tuple(check.residual for check in closing.get(index, ())),
            scale=1.0,
            grid_factor=network.grid_factors[index],
            prism_constant=setup.options.prism_constant,
        )


def listed_points(verdicts: Verdicts) -> Iterator[AdjustedPoint]:
    """List every point that the sights gave coordinates, and those that only a station record gives."""
    network = verdicts.network
    # Going backwards leaves each point with its first set-up and its first code.
    setups = {station: setup for setup, station in reversed(list(enumerate(network.stations)))}
    setups |= {sight.target: sight.setup for sight in reversed(network.plan_sights)}
    codes = {sight.target: sight.mean.code for sight in reversed(network.plan_sights) if sight.mean.code}
    points = np.flatnonzero(np.isfinite(verdicts.plan.positions)).tolist()
    if network.survey.keyed:
        points.sort(key=lambda point: point in network.control)
    listed_names: set[str] = set()
    for point in points:
        name = network.names[point]
        if name not in listed_names and _is_result(verdicts.plan, point):
            listed_names.add(name)
            yield _point(verdicts, point, name, codes.get(point, ""), network.booked(setups[point]).id)


def _is_result(plan: PlanAdjustment, point: int) -> bool:
    """Listed control is no result, unless a free network has moved it. Nor is a resection that is named after it."""
    network, name = plan.network, plan.network.names[point]
    is_listed = name in network.survey.control
    if point not in network.control:
        return not is_listed or point not in network.stations
    is_record = not is_listed and network.control[point] == network.survey.station_records.get(name)
    return is_record or point in plan.start.recorded or point in plan.equations.unheld


def _point(verdicts: Verdicts, point: int, name: str, code: str = "", station: str = "") -> AdjustedPoint:
    network, heights = verdicts.network, verdicts.heights
    status, height_status = verdicts.status(point), verdicts.height_status(point)
    position, hidden = complex(verdicts.plan.positions[point]), float(verdicts.hidden[point])
    h, sigma_h = (float(heights.h[point]), float(heights.sigmas[point])) if heights and height_status else (None, None)
    given = network.control.get(point)
    if given and point not in verdicts.plan.equations.unheld:
        position = given.position
    if given and given.h is not None and (h is None or not network.free):
        h = given.h
    sigma_e, sigma_n = verdicts.sigmas[point].tolist()
    return AdjustedPoint(
        name,
        position.imag,
        position.real,
        h,
        code,
        sigma_e,
        sigma_n,
        sigma_h,
        point_verdict(status, height_status),
        status=status,
        height_status=height_status,
        station=station,
        ellipse=confidence_ellipse(verdicts.covariances[point]),
        hidden_shift=hidden if math.isfinite(hidden) else None,
    )


def control_residuals(plan: PlanAdjustment, heights: HeightAdjustment | None) -> Iterator[Residual]:
    for point, given in plan.network.control.items():
        shift = complex(plan.positions[point]) - given.position
        east, north = (None, None) if cmath.isnan(shift) else (shift.imag, shift.real)
        rise = math.nan if heights is None or given.h is None else float(heights.h[point]) - given.h
        if east is not None or not math.isnan(rise):
            yield Residual(given.id, east, north, None if math.isnan(rise) else rise)


def plan_observations(plan: PlanAdjustment) -> Iterator[Observation]:
    """List them in the order of the equations, and then the side shots."""
    equations, names, labels = plan.equations, plan.network.names, plan.network.labels
    figures = _row_figures(plan.tests, equations.sigmas)
    for sight in equations.directions:
        yield Observation(labels[sight.setup], names[sight.target], "hz", *next(figures))
    for sight in equations.distances:
        yield Observation(labels[sight.setup], names[sight.target], "hd", *next(figures))
    for point, axis in equations.weighted.tolist():
        yield Observation(None, names[point], "n" if axis else "e", *next(figures))
    for setup in equations.azimuths:
        yield Observation(labels[setup], labels[setup], "azimuth", *next(figures))
    for shot in equations.side_shots:
        yield Observation(labels[shot.setup], names[shot.target], "hz", 0.0, shot.sigma_hz, 0.0, None)
        yield Observation(labels[shot.setup], names[shot.target], "hd", 0.0, shot.sigma_hd, 0.0, None)


def height_observations(network: SurveyNetwork, heights: HeightAdjustment) -> Iterator[Observation]:
    figures = _row_figures(heights.tests, heights.row_sigmas)
    for rise in heights.rises:
        yield Observation(network.labels[rise.sight.setup], network.names[rise.sight.target], "dh", *next(figures))
    for point in heights.weighted:
        yield Observation(None, network.names[point], "h", *next(figures))


def _row_figures(tests: Tests, sigmas: Floats) -> Iterator[tuple[float, float, float, float | None]]:
    """Yield each row's residual, sigma, redundancy number and w."""
    columns = (tests.residuals, sigmas[: len(tests.w)], tests.redundancy_numbers, tests.w)
    for residual, sigma, number, w in zip(*(column.tolist() for column in columns), strict=True):
        yield residual * sigma, sigma, number, w if number else None
