"""Can the position be trusted? The tests, the reliability, and the status that follows from them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from freestation.adjust.ellipse import confidence_ellipse
from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding
from freestation.points import Floats, Point, optional
from freestation.quality.verdict import status_of, weaknesses
from freestation.station.height import Height
from freestation.station.helmert import HelmertStation
from freestation.station.model import EAST, Pose, Tie, observed, residual
from freestation.station.orientation import Orientation
from freestation.station.polar import Frame
from freestation.station.position import Position, distinct_points
from freestation.station.resection import Resection
from freestation.station.result import GlobalTest, ObservationTest, Station, global_test
from freestation.station.scale import is_handed_on
from freestation.station.solution import Solution
from freestation.station.wording import verdict as wording


def judged(solution: Solution, position: Position, height: Height | None) -> Solution:
    """The solution at that position, with its verdict."""
    options, known, factor = solution.options, solution.known, solution.station.grid_factor
    station = judge_position(solution.station, solution.ties, position, options, known)
    # What is known to be wrong with the input comes before the misfit that it causes.
    certain = [doubt for doubt in solution.setup.doubts if doubt.severity == "error"]
    station = replace(station, findings=tuple(dict.fromkeys([*certain, *station.findings, *solution.station.findings])))
    scaled = is_handed_on(position.pose, position.covariance, options)
    frame = Frame(position.pose, position.covariance, position.oriented, factor, height, scaled)
    inconsistent = position.judge is None or not position.judge.passed
    return replace(solution, station=station, position=position, frame=frame, inconsistent=inconsistent)


def judged_as_given(solution: Solution, orientation: Orientation) -> Solution:
    """The verdict of a set-up whose place and orientation are given, so that its sights can only contradict them."""
    assert solution.frame is not None
    contradictions = tuple(large_residuals(solution.ties, [solution.frame.pose], solution.options))
    station = replace(
        solution.station,
        status=status_of(contradicted=bool(contradictions), weak=True),
        conclusion=wording.CONTRADICTED if contradictions else wording.UNCONTRADICTED,
        findings=(*contradictions, *filter(None, [orientation.finding]), *solution.station.findings),
    )
    return replace(solution, station=station)


def judge_position(
    station: Station, ties: Sequence[Tie], position: Position, options: StationOptions, known: Point | None
) -> Station:
    """Give the station its verdict, its statistics and the findings of those, in place of any that it has.

    Residuals and the ellipse must be within the tolerance in the judging model and in the one that is shown.
    """
    judge = position.judge
    observations = _observation_tests(ties, position, judge) if judge else ()
    test = global_test(judge.adjustment.fit) if judge else None
    shifts = [observation.shift for observation in observations]
    hidden = max(shift or 0.0 for shift in shifts) if test and None not in shifts else None
    contradictions = tuple(_contradictions(ties, position, test, options))
    gaps = tuple(_gaps(ties, position, observations, options, known))
    if contradictions:
        conclusion = wording.CONTRADICTED
    elif gaps and (hidden is None or gaps[0].code == "two-points"):
        conclusion, hidden = wording.UNCONTRADICTED, None
    else:
        conclusion = wording.hidden_shift(hidden or 0.0, known=known is not None)
    return replace(
        station,
        status=status_of(contradicted=bool(contradictions), weak=bool(gaps)),
        conclusion=conclusion,
        findings=contradictions or gaps,
        sigma0=position.solved.adjustment.sigma0,
        redundancy=position.solved.adjustment.redundancy,
        test=test,
        observations=observations,
        hidden_shift=hidden,
        method_difference=position.method_difference,
    )


def _observation_tests(ties: Sequence[Tie], position: Position, judge: Resection) -> tuple[ObservationTest, ...]:
    adjustment = judge.adjustment
    levers = _levers(ties, position)
    # An unchecked observation that has no say in the position, such as a lone direction, cannot move it.
    shifts = np.where(levers * adjustment.sigmas < 1e-9, 0.0, levers * adjustment.detectable)
    columns = zip(
        observed(ties),
        adjustment.residuals.tolist(),
        adjustment.sigmas.tolist(),
        adjustment.redundancy_numbers.tolist(),
        optional(adjustment.w),
        optional(adjustment.detectable),
        optional(shifts),
        strict=True,
    )
    return tuple(ObservationTest(row[0][0].point.id, row[0][1], *row[1:]) for row in columns)


def _levers(ties: Sequence[Tie], position: Position) -> Floats:
    """Metres by which the station that is shown moves for a unit error in each observation."""
    solved = position.solved
    if isinstance(solved, HelmertStation):
        return np.hypot(*solved.influence)
    if EAST in solved.unknowns:
        return np.hypot(*solved.adjustment.influence[:2])
    longest = max(abs(tie.point.position - solved.pose.position) for tie in ties)
    return np.linalg.norm(solved.adjustment.influence, axis=0) * longest


def _contradictions(
    ties: Sequence[Tie], position: Position, test: GlobalTest | None, options: StationOptions
) -> Iterator[Finding]:
    if position.judge is None:
        yield wording.NO_FIT
    elif test and not test.passed:
        yield wording.large_misfit(math.sqrt(test.chi_square / test.redundancy))
    yield from large_residuals(ties, [position.pose, *([position.judge.pose] if position.judge else [])], options)


def large_residuals(ties: Sequence[Tie], poses: Sequence[Pose], options: StationOptions) -> Iterator[Finding]:
    """Beyond the tolerance, at the pose that is shown or else at the one that judges it."""
    for index, pose in enumerate(poses):
        size, name = max(((abs(residual(tie, pose)), tie.point.id) for tie in ties), default=(0.0, ""))
        if size > options.tolerance:
            yield wording.large_residual(name, size, options.tolerance, at_expected_scale=index > 0)
            break


def _gaps(
    ties: Sequence[Tie],
    position: Position,
    observations: Sequence[ObservationTest],
    options: StationOptions,
    known: Point | None,
) -> Iterator[Finding]:
    """The reasons why a mistake could hide."""
    if position.judge is None:
        return
    weakest = max(observations, key=_unseen_shift)
    major = max(confidence_ellipse(solved.covariance).major for solved in (position.solved, position.judge))
    control = distinct_points(ties, known)
    weak = weaknesses(options.tolerance, confidence=major, hidden_shift=_unseen_shift(weakest), control=control)
    if "few-control" in weak:
        yield wording.two_points(known=known is not None)
    elif not position.judge.adjustment.redundancy:
        yield wording.NO_REDUNDANCY
    elif "hidden-mistake" in weak:
        yield wording.hardly_checked(weakest.target, direction=weakest.quantity == "hz")
    if "imprecise" in weak:
        yield wording.imprecise(major, options.tolerance)


def _unseen_shift(observation: ObservationTest) -> float:
    return math.inf if observation.shift is None or observation.detectable is None else observation.shift
