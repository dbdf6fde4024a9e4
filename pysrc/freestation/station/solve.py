"""One set-up from its sights to its verdict."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from freestation.adjust.ellipse import confidence_ellipse
from freestation.angles import wrap
from freestation.decimals import length
from freestation.findings import Finding, InputError, by_severity, listed
from freestation.observations import Setup
from freestation.points import Point, PointList, require_unique
from freestation.station.fieldbook import FieldBook, sort_sights
from freestation.station.grid import grid_factor
from freestation.station.height import find_height
from freestation.station.model import Tie, residual
from freestation.station.options import StationOptions
from freestation.station.polar import Frame, closing_checks, detail_findings, detail_point, tie_of
from freestation.station.position import NoPosition, Position, coincident, find_position, method_for
from freestation.station.result import Residual, Station
from freestation.station.verdict import judge_position


@dataclass(frozen=True, eq=False)
class Solution:
    """A station with the input and the working behind it, for the diagnosis, the plan and the report."""

    station: Station
    setup: Setup
    control: PointList
    options: StationOptions
    book: FieldBook
    ties: tuple[Tie, ...]
    known: Point | None
    position: Position | None = None
    frame: Frame | None = None
    # Whether the sights contradict the control, so that there is a mistake to look for.
    inconsistent: bool = False


def solve(setup: Setup, control: PointList, options: StationOptions) -> Solution:
    """Position, height, verdict and detail points. No diagnosis: that costs more, and is a step of its own."""
    if control.kind != "grid":
        raise InputError(f"The control points are {control.kind}. A station needs grid points: convert them first.")
    require_unique(control)
    known = control[setup.id] if options.known and setup.id in control else None
    book = sort_sights(setup, control, options)
    sighted = [sight.point for sight in book.position] + ([known] if known else [])
    factor, notices = grid_factor(options, sighted)
    ties = tuple(tie_of(sight, factor) for sight in book.position)
    position = _not_known(setup) if options.known and not known else find_position(ties, options, known)
    if options.crs and isinstance(position, Position) and position.judge and position.judge.passed:
        height = find_height(setup, book, position.pose, factor, options, known)
        h = height.h if height and height.status != "suspect" else None
        place = position.pose.position
        factor, notices = grid_factor(options, sighted, Point(setup.id, place.imag, place.real, h))
        ties = tuple(tie_of(sight, factor) for sight in book.position)
        position = find_position(ties, options, known)
    findings = tuple(dict.fromkeys([*book.findings, *notices, *_notices(ties, options, known)]))
    station = Station(
        id=setup.id,
        status="unsolved",
        method=method_for(ties, options),
        conclusion="These sights give no position.",
        findings=findings,
        grid_factor=factor,
        hi=book.hi,
        prism_constant=options.prism_constant,
    )
    solution = Solution(station, setup, control, options, book, ties, known)
    if isinstance(position, Position):
        return _solved(solution, position)
    places = [pose.position for pose in position.candidates]
    station = replace(
        station,
        findings=by_severity(list(dict.fromkeys([position.finding, *findings]))),
        candidates=tuple(Point(f"{setup.id}?", place.imag, place.real) for place in places),
    )
    return replace(solution, station=station, inconsistent=position.inconsistent)


def _solved(solution: Solution, position: Position) -> Solution:
    setup, book, ties, options, known = solution.setup, solution.book, solution.ties, solution.options, solution.known
    pose, covariance, factor = position.pose, position.covariance, solution.station.grid_factor
    verdict = judge_position(ties, position, options, known)
    height = find_height(setup, book, pose, factor, options, known)
    frame = Frame(pose, covariance, position.oriented, factor, height)
    points = [detail_point(mean, frame, options) for mean in book.detail]
    closing = closing_checks(book, frame, options)
    enclosing = [tie.point.position for tie in ties] + [pose.position]
    findings = [
        *verdict.findings,
        *solution.station.findings,
        *(height.findings if height else ()),
        *(finding for _, finding in closing),
        *detail_findings(book.detail, points, frame, enclosing),
        *_recorded(setup, frame),
    ]
    status, conclusion = verdict.status, verdict.conclusion
    if status != "suspect" and (book.contradictory or any(finding.severity == "error" for _, finding in closing)):
        status, conclusion = "suspect", "Sights to one point contradict each other. Do not use this station as it is."
    rises = {found.target: found.h for found in height.residuals} if height else {}
    offsets = [(tie.point.id, residual(tie, pose)) for tie in ties]
    station = replace(
        solution.station,
        status=status,
        conclusion=conclusion,
        findings=by_severity(findings),
        e=pose.position.imag,
        n=pose.position.real,
        orientation=wrap(pose.orientation) if position.oriented else None,
        scale=pose.scale,
        sigma0=position.solved.adjustment.sigma0,
        redundancy=position.solved.adjustment.redundancy,
        sigma_e=math.sqrt(covariance[0, 0]),
        sigma_n=math.sqrt(covariance[1, 1]),
        sigma_orientation=math.sqrt(covariance[2, 2]) if position.oriented else None,
        ellipse=confidence_ellipse(covariance),
        test=verdict.test,
        observations=verdict.observations,
        hidden_shift=verdict.hidden_shift,
        method_difference=position.method_difference,
        residuals=tuple(Residual(name, offset.imag, offset.real, rises.get(name)) for name, offset in offsets),
        closing=tuple(change for change, _ in closing),
        points=tuple(point for point in points if point),
    )
    if height:
        station = replace(
            station, h=height.h, sigma_h=height.sigma, height_status=height.status, height_residuals=height.residuals
        )
    inconsistent = position.judge is None or not position.judge.passed
    return replace(solution, station=station, position=position, frame=frame, inconsistent=inconsistent)


def _not_known(setup: Setup) -> NoPosition:
    message = (
        f"The station is set up on a known point, but “{setup.id}” is not in the control list. "
        "Give the station that point's name, or solve it as a free station."
    )
    return NoPosition(Finding("unknown-station", "error", message, (setup.id,)))


def _notices(ties: tuple[Tie, ...], options: StationOptions, known: Point | None) -> Iterator[Finding]:
    partial = tuple(tie.point.id for tie in ties if tie.local is None)
    if partial and len(ties) > 1 and options.method == "helmert" and not options.known:
        message = f"Solved by least squares, since the sight to {listed(partial)} lacks its direction or its distance."
        yield Finding("least-squares-used", "note", message, partial)
    if finding := coincident(ties, known):
        yield finding


def _recorded(setup: Setup, frame: Frame) -> Iterator[Finding]:
    if (recorded := setup.recorded) is not None:
        message = f"The instrument's own result lies {length(abs(recorded.position - frame.pose.position))} from ours"
        if recorded.h is not None and frame.height is not None:
            message += f" in plan and {length(recorded.h - frame.height.h)} in height"
        yield Finding("instrument-result", "note", f"{message}.")
