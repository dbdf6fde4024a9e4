"""One set-up from its sights to its verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from freestation.adjust.ellipse import confidence_ellipse
from freestation.angles import wrap
from freestation.fieldbook.accuracy import control_sigmas
from freestation.fieldbook.options import StationOptions, with_own_scale
from freestation.findings import Finding, by_severity, has_error
from freestation.observations import Setup
from freestation.points import Point, PointList, require_unique
from freestation.quality.verdict import Status, is_worse, status_by, status_of, worst
from freestation.station.control_sights import ControlSights, known_point, sort_sights
from freestation.station.grid import grid_factor, on_the_grid
from freestation.station.height import Height, find_height
from freestation.station.model import Pose, Tie, residual
from freestation.station.orientation import Orientation, by_record
from freestation.station.polar import Frame, closing_checks, detail_findings, detail_point, tie_of
from freestation.station.position import NoPosition, Position, coincident, find_position, method_for
from freestation.station.result import Residual, Station, with_findings, with_marked_points
from freestation.station.scale import is_handed_on, scale_findings
from freestation.station.verdict import judge_position, large_residuals
from freestation.station.wording import geometry, refusals
from freestation.station.wording import verdict as conclusions


@dataclass(frozen=True, eq=False)
class Solution:
    """A station with the input and the working behind it, for the diagnosis, the plan and the report."""

    station: Station
    setup: Setup
    control: PointList
    options: StationOptions
    book: ControlSights
    ties: tuple[Tie, ...]
    known: Point | None
    position: Position | None = None
    frame: Frame | None = None
    # Whether the sights contradict the control, so that there is a mistake to look for.
    inconsistent: bool = False


def solve(setup: Setup, control: PointList, options: StationOptions) -> Solution:
    """Position, height, verdict and detail points. No diagnosis: that costs more, and is a step of its own."""
    return measure(locate(setup, control, options))


def locate(setup: Setup, control: PointList, options: StationOptions) -> Solution:
    """The station's position, height and verdict, before anything is measured from it."""
    if control.kind != "grid":
        raise refusals.control_off_the_grid(geographic=control.kind == "geographic")
    require_unique(control)
    options = with_own_scale(setup, options)
    known = known_point(setup, control) if options.known else None
    reduced = partial(_reduced, setup, control, options, known)
    solution = reduced(sort_sights(setup, control, options))
    unoriented = all(tie.hz is None for tie in solution.ties)
    if known and unoriented and (recorded := by_record(setup, known, control, options)):
        return locate_at(setup, control, options, known, recorded)
    position = (
        NoPosition(geometry.unknown_station(setup.id))
        if options.known and not known
        else find_position(solution.ties, options, known)
    )
    # The grid's scale was taken amid the control. Once the station stands, it is taken there, and solved again.
    if options.crs and isinstance(position, Position):
        book = on_the_grid(solution.book, options, position.pose.position, position.pose.orientation)
        if book.stretch:
            solution = reduced(book)
            position = find_position(solution.ties, options, known)
        if isinstance(position, Position) and position.judge and position.judge.passed:
            solution = reduced(book, _station_point(solution, position.pose))
            position = find_position(solution.ties, options, known)
    if isinstance(position, Position):
        return _judged(solution, position)
    places = [pose.position for pose in position.candidates]
    station = replace(
        solution.station,
        findings=by_severity(list(dict.fromkeys([position.finding, *solution.station.findings]))),
        candidates=tuple(Point(f"{setup.id}?", place.imag, place.real) for place in places),
    )
    return replace(solution, station=station, inconsistent=position.inconsistent)


def _reduced(
    setup: Setup,
    control: PointList,
    options: StationOptions,
    known: Point | None,
    book: ControlSights,
    here: Point | None = None,
    *,
    is_given: bool = False,
) -> Solution:
    """The unsolved station, with its ties on the grid as that is `here`. A pose that `is_given` rests on no tie."""
    sighted = [] if is_given else [sight.point for sight in book.position]
    factor, notices = grid_factor(options, [*sighted, known] if known else sighted, here)
    ties = tuple(tie_of(sight, factor) for sight in book.position)
    if not is_given:
        notices += _notices(ties, options, known)
    station = Station(
        id=setup.id,
        status="unsolved",
        method=method_for(ties, options),
        conclusion=conclusions.UNSOLVED,
        findings=tuple(dict.fromkeys([*setup.doubts, *book.findings, *notices, *setup.notices])),
        grid_factor=factor,
        grid_stretch=book.stretch,
        hi=book.hi,
        prism_constant=options.prism_constant,
    )
    return Solution(station, setup, control, options, book, ties, known)


def _height(solution: Solution, pose: Pose) -> Height | None:
    factor = solution.station.grid_factor
    return find_height(solution.setup, solution.book, pose, factor, solution.options, solution.known)


def _station_point(solution: Solution, pose: Pose) -> Point:
    height = _height(solution, pose)
    h = height.h if height and height.status != "suspect" else None
    return Point(solution.setup.id, pose.position.imag, pose.position.real, h)


def locate_at(
    setup: Setup, control: PointList, options: StationOptions, known: Point, orientation: Orientation
) -> Solution:
    """The same for a set-up whose place and orientation are given, so that its sights can only contradict them."""
    book = on_the_grid(sort_sights(setup, control, options), options, known.position, orientation.angle)
    solution = _reduced(setup, control, options, known, book, known, is_given=True)
    pose = Pose(known.position, orientation.angle)
    contradictions = tuple(large_residuals(solution.ties, [pose], options))
    station = replace(
        solution.station,
        status=status_of(contradicted=bool(contradictions), weak=True),
        conclusion=conclusions.CONTRADICTED if contradictions else conclusions.UNCONTRADICTED,
        findings=(*contradictions, *filter(None, [orientation.finding]), *solution.station.findings),
    )
    covariance = np.diag(np.square([*control_sigmas(options, known), orientation.sigma, 0.0]))
    frame = Frame(pose, covariance, True, station.grid_factor, _height(solution, pose))
    return replace(solution, station=station, frame=frame)


def measure(solution: Solution) -> Solution:
    """A located station with all that follows from its frame: its figures, detail points and closing shots."""
    if (frame := solution.frame) is None:
        return solution
    setup, book, options, station = solution.setup, solution.book, solution.options, solution.station
    pose, covariance, height = frame.pose, frame.covariance, frame.height
    points = [detail_point(mean, frame, options) for mean in book.detail]
    closing = closing_checks(book, frame, options)
    enclosing = [tie.point.position for tie in solution.ties] + [pose.position]
    findings = [
        *station.findings,
        *(height.findings if height else ()),
        *(finding for _, finding in closing),
        *detail_findings(book.detail, points, frame, enclosing),
        *_recorded(setup, frame),
    ]
    status, conclusion = _with_doubts(solution, [finding for _, finding in closing])
    # On faultless control, rounding can leave a variance just below zero.
    sigma_e, sigma_n, sigma_orientation = (math.sqrt(max(covariance[axis, axis], 0.0)) for axis in range(3))
    rises = {found.target: found.h for found in height.residuals} if height else {}
    offsets = [(tie.point.id, residual(tie, pose)) for tie in solution.ties]
    station = replace(
        station,
        status=status,
        conclusion=conclusion,
        findings=by_severity(findings),
        e=pose.position.imag,
        n=pose.position.real,
        orientation=wrap(pose.orientation) if frame.oriented else None,
        scale=pose.scale,
        detail_scale=frame.measuring.scale,
        staking_scale=pose.scale if options.scale == "free" else 1.0,
        sigma_e=sigma_e,
        sigma_n=sigma_n,
        sigma_orientation=sigma_orientation if frame.oriented else None,
        ellipse=confidence_ellipse(covariance),
        residuals=tuple(Residual(name, offset.imag, offset.real, rises.get(name)) for name, offset in offsets),
        closing=tuple(change for change, _ in closing),
        points=tuple(point for point in points if point),
    )
    if height:
        station = _with_height(station, height, doubted=bool(setup.doubts))
    reach = max((mean.hd or 0.0 for mean in book.detail), default=0.0)
    station = with_findings(station, scale_findings(station, reach))
    return replace(solution, station=with_marked_points(station))


def _with_height(station: Station, height: Height, *, doubted: bool) -> Station:
    return replace(
        station,
        h=None if height.of_axis else height.h,
        sigma_h=None if height.of_axis else height.sigma,
        axis_height=height.h + station.hi,
        height_status=worst([height.status, status_of(contradicted=False, weak=doubted)]),
        height_residuals=height.residuals,
    )


def _with_doubts(solution: Solution, closing: Sequence[Finding]) -> tuple[Status, str]:
    """Its status and conclusion, once its repeats, its closing shots and the doubts about its input are counted."""
    station = solution.station
    repeats = [finding for finding in solution.book.findings if finding.code == "large-spread"]
    if station.status != "suspect" and has_error([*repeats, *closing]):
        return "suspect", conclusions.REPEATS_CONTRADICT
    outside = [
        finding for finding in station.findings if finding.code == "outside-area" and finding.severity == "error"
    ]
    limit = status_by([*solution.setup.doubts, *outside])
    if is_worse(limit, station.status):
        return limit, conclusions.FOOTING_WRONG if limit == "suspect" else conclusions.FOOTING_IN_DOUBT
    return station.status, station.conclusion


def _judged(solution: Solution, position: Position) -> Solution:
    options, known, factor = solution.options, solution.known, solution.station.grid_factor
    station = judge_position(solution.station, solution.ties, position, options, known)
    height = _height(solution, position.pose)
    # What is known to be wrong with the input comes before the misfit that it causes.
    certain = [doubt for doubt in solution.setup.doubts if doubt.severity == "error"]
    station = replace(station, findings=tuple(dict.fromkeys([*certain, *station.findings, *solution.station.findings])))
    scaled = is_handed_on(position.pose, position.covariance, options)
    frame = Frame(position.pose, position.covariance, position.oriented, factor, height, scaled)
    inconsistent = position.judge is None or not position.judge.passed
    return replace(solution, station=station, position=position, frame=frame, inconsistent=inconsistent)


def _notices(ties: tuple[Tie, ...], options: StationOptions, known: Point | None) -> Iterator[Finding]:
    incomplete = tuple(tie.point.id for tie in ties if tie.local is None)
    if incomplete and len(ties) > 1 and options.method == "helmert" and not options.known:
        yield geometry.least_squares_used(incomplete)
    if finding := coincident(ties, known):
        yield finding


def _recorded(setup: Setup, frame: Frame) -> Iterator[Finding]:
    if (recorded := setup.recorded) is not None:
        height = frame.height
        in_height = None if recorded.h is None or height is None or height.of_axis else recorded.h - height.h
        yield geometry.instrument_result(abs(recorded.position - frame.pose.position), in_height)
