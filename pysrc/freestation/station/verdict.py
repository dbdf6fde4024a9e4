"""Can the position be trusted? The tests, the reliability, and the status that follows from them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from freestation.adjust.core import GlobalFit
from freestation.adjust.ellipse import confidence_ellipse
from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding
from freestation.points import Floats, optional
from freestation.quality.verdict import Weakness, status_of, weaknesses
from freestation.quality.wording import harmless_misfit
from freestation.station.height import Height
from freestation.station.helmert import HelmertStation
from freestation.station.model import EAST, Pose, Tie, largest_residual, linearise, observed, residual
from freestation.station.orientation import Orientation
from freestation.station.polar import Frame
from freestation.station.position import Position, distinct_points
from freestation.station.resection import Resection
from freestation.station.result import ObservationTest, Station, global_test
from freestation.station.scale import is_handed_on
from freestation.station.solution import Solution
from freestation.station.wording import verdict as wording


def judged(solution: Solution, position: Position, height: Height | None) -> Solution:
    """The solution at that position, with its verdict and its statistics."""
    options, judge = solution.options, position.judge
    scaled = is_handed_on(position.pose, position.covariance, options)
    frame = Frame(position.pose, position.covariance, position.oriented, solution.station.grid_factor, height, scaled)
    station = replace(
        solution.station,
        sigma0=position.solved.adjustment.sigma0,
        redundancy=position.solved.adjustment.redundancy,
        test=global_test(judge.adjustment.fit) if judge else None,
        observations=_observation_tests(solution.ties, position, judge) if judge else (),
        method_difference=position.method_difference,
    )
    if judge is None:
        station = _contradicted(station, [wording.NO_FIT, *_large_residuals(solution.ties, [position.pose], options)])
    elif judge.passed:
        station = _uncontradicted(station, solution, position, station.observations)
    else:
        station = _failing(station, solution, position, judge, frame.measuring)
    # What is known to be wrong with the input comes before the misfit that it causes.
    certain = [doubt for doubt in solution.setup.doubts if doubt.severity == "error"]
    station = replace(station, findings=tuple(dict.fromkeys([*certain, *station.findings, *solution.station.findings])))
    inconsistent = judge is None or not judge.passed
    return replace(solution, station=station, position=position, frame=frame, inconsistent=inconsistent)


def judged_as_given(solution: Solution, orientation: Orientation) -> Solution:
    """The verdict of a set-up whose place and orientation are given, so that its sights can only contradict them."""
    assert solution.frame is not None
    pose, options = solution.frame.pose, solution.options
    _, misclosures, sigmas = linearise(solution.ties, pose, options, solution.known)
    fails = not GlobalFit(float(np.sum((misclosures / sigmas) ** 2)), len(sigmas)).passes
    contradictions = list(_large_residuals(solution.ties, [pose], options)) if fails else []
    if contradictions:
        station = _contradicted(solution.station, contradictions)
    else:
        station = replace(
            solution.station, status="unchecked", closure_status="unchecked", conclusion=wording.UNCONTRADICTED
        )
    findings = (*contradictions, *filter(None, [orientation.finding]), *solution.station.findings)
    return replace(solution, station=replace(station, findings=findings))


def _contradicted(station: Station, findings: Sequence[Finding]) -> Station:
    return replace(
        station,
        status="suspect",
        closure_status="suspect",
        conclusion=wording.CONTRADICTED,
        findings=tuple(findings),
        hidden_shift=_hidden_shift(station.observations),
    )


def _failing(station: Station, solution: Solution, position: Position, judge: Resection, shown: Pose) -> Station:
    """A failed test makes the station suspect only where it matters."""
    # Loaded late, since the app's start needs none of it.
    from freestation.station.misfit import weigh_misfit

    ratio, misfit = judge.adjustment.sigma0 or 0.0, weigh_misfit(solution, judge, shown)
    if misfit.matters:
        residuals = _large_residuals(solution.ties, [position.pose, judge.pose], solution.options)
        return _contradicted(station, [wording.large_misfit(ratio), *residuals])
    if misfit.position and misfit.position.judge:
        tests = _observation_tests(solution.ties, misfit.position, misfit.position.judge)
        station = _uncontradicted(station, solution, misfit.position, tests)
    else:
        station = _uncontradicted(station, solution, position, station.observations, times=ratio)
    return replace(station, findings=(harmless_misfit(ratio, misfit.poorer), *station.findings))


def _uncontradicted(
    station: Station, solution: Solution, position: Position, tests: Sequence[ObservationTest], times: float = 1.0
) -> Station:
    """It is checked unless a mistake could hide. The accuracies are so many `times` poorer than in the `tests`."""
    assert position.judge is not None
    options, is_known = solution.options, solution.known is not None
    hidden = _hidden_shift(tests)
    major = times * max(confidence_ellipse(solved.covariance).major for solved in (position.solved, position.judge))
    shift = times * max(map(_unseen_shift, tests))
    control = distinct_points(solution.ties, solution.known)
    weak = weaknesses(options.tolerance, confidence=major, hidden_shift=shift, control=control)
    # A lone backsight's direction is the datum, which the closure takes as right.
    closing = [test for test in tests if test.quantity == "hd"] if is_known and control == 2 else tests
    closing_shift = times * max(map(_unseen_shift, closing), default=math.inf)
    is_open = bool(weaknesses(options.tolerance, confidence=major, hidden_shift=closing_shift))
    if "few-control" in weak and is_known and not is_open:
        conclusion = wording.backsight_agrees(largest_residual(solution.ties, position.pose))
    elif "few-control" in weak or hidden is None:
        conclusion = wording.UNCONTRADICTED
    else:
        conclusion = wording.hidden_shift(times * hidden, known=is_known)
    return replace(
        station,
        status=status_of(contradicted=False, weak=bool(weak)),
        closure_status=status_of(contradicted=False, weak=is_open),
        conclusion=conclusion,
        findings=tuple(_gaps(solution, weak, tests, major, closes=not is_open)),
        hidden_shift=None if "few-control" in weak or hidden is None else times * hidden,
    )


def _hidden_shift(tests: Sequence[ObservationTest]) -> float | None:
    """None where some mistake of any size would go unseen."""
    shifts = [test.shift for test in tests]
    is_tested = any(test.w is not None for test in tests)
    return max(shift or 0.0 for shift in shifts) if is_tested and None not in shifts else None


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


def _large_residuals(ties: Sequence[Tie], poses: Sequence[Pose], options: StationOptions) -> Iterator[Finding]:
    """Beyond the tolerance, at the pose that is shown or else at the one that judges it."""
    for index, pose in enumerate(poses):
        size, name = max(((abs(residual(tie, pose)), tie.point.id) for tie in ties), default=(0.0, ""))
        if size > options.tolerance:
            yield wording.large_residual(name, size, options.tolerance, at_expected_scale=index > 0)
            break


def _gaps(
    solution: Solution, weak: Sequence[Weakness], tests: Sequence[ObservationTest], major: float, *, closes: bool
) -> Iterator[Finding]:
    """The reasons why a mistake could hide."""
    weakest = max(tests, key=_unseen_shift)
    if "few-control" in weak:
        yield wording.two_points(known=solution.known is not None, closes=closes)
    elif all(test.w is None for test in tests):
        yield wording.NO_REDUNDANCY
    elif "hidden-mistake" in weak:
        yield wording.hardly_checked(weakest.target, direction=weakest.quantity == "hz")
    if "imprecise" in weak:
        yield wording.imprecise(major, solution.options.tolerance)


def _unseen_shift(observation: ObservationTest) -> float:
    return math.inf if observation.shift is None or observation.detectable is None else observation.shift
