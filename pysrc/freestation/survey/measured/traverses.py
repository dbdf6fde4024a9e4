"""Traverses: chains of set-ups that return to control or to themselves, with their misclosures."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from freestation.adjust.distributions import chi_square_limit
from freestation.angles import difference
from freestation.points import SAME_POSITION
from freestation.station.model import ORIENTATION
from freestation.survey.measured.checks import Check, CheckResult
from freestation.survey.measured.covariance import difference_covariance, propagated
from freestation.survey.measured.loops import Loop, TraverseTree
from freestation.survey.measured.propagation import bearing_gradient
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.result import Traverse
from freestation.survey.setup import SurveySetup

# The sigma of centring over a mark, at each end of a leg. On short legs it outweighs the accuracy of a direction.
_CENTRING = 0.001
# The closing bearing takes one direction at the last set-up but one, and two at the last.
_CLOSING_DIRECTIONS = 3


@dataclass(frozen=True, eq=False)
class Closure:
    """A traverse, with the check that closes it and its set-ups."""

    traverse: Traverse
    result: CheckResult
    members: Sequence[SurveySetup]


class _AngularMisclosure(NamedTuple):
    """The bearing that is carried through the set-up on the closing point, minus the known one."""

    setup: SurveySetup
    angle: float
    variance: float


def find_traverses(
    register: CoordinateRegister, tree: TraverseTree, checks: Sequence[CheckResult], heights: Sequence[CheckResult]
) -> list[Closure]:
    """Try the longest first. A shorter traverse is listed only where it takes in a set-up that none of those has."""

    def longest_first(result: CheckResult) -> tuple[int, bool]:
        far = result.check.first.setup
        return -tree.depth[result.check.setup] - (tree.depth[far] + 1 if far else 0), far is not None

    in_height = {(result.check.setup, result.check.later.row): result for result in heights}
    closing = [result for result in checks if _may_close(register, result.check)]
    closures: list[Closure] = []
    covered: set[SurveySetup | None] = {None}
    for result in sorted(closing, key=longest_first):
        check = result.check
        if check.setup in covered and check.first.setup in covered:
            continue
        if closure := _closure(register, tree.loop(check), result, in_height.get((check.setup, check.later.row))):
            closures.append(closure)
            covered.update(closure.members)
    closures += _unoriented(register, tree, checks)
    return sorted(closures, key=lambda closure: register.survey.order[closure.result.check.setup])


def _may_close(register: CoordinateRegister, check: Check) -> bool:
    ends_on_station = check.first.is_control or check.first.point.id in register.survey.standing
    return check.whole and ends_on_station and check.later.mean is not None and check.setup not in register.groups


def _unoriented(register: CoordinateRegister, tree: TraverseTree, checks: Sequence[CheckResult]) -> Iterator[Closure]:
    """Find the chains that are fitted on their two ends alone. The misclosure is that of the distance between them."""
    fitted_on = {(result.check.setup, result.check.first): result.check for result in checks if result.check.whole}
    for group in dict.fromkeys(map(tuple, register.groups.values())):
        common = register.placements[group[0]].ties.common
        if len(common) != 2:
            continue
        start, end = (fitted_on.get((local.setup, fixed)) if local.setup else None for local, fixed in common)
        if start is None or end is None:
            continue
        loop = tree.between(end.setup, start.setup)
        members = [*loop.far, *filter(None, [loop.fork]), *reversed(loop.near)]
        placements = [register.placements[setup] for setup in members]
        if len(members) < 2 or any(placement.ties.placed == "free" for placement in placements):
            continue
        covariance = difference_covariance(*(local.covariance for local, _ in common))
        covariance += difference_covariance(start.first.covariance, end.first.covariance)
        check = replace(end, offset=end.offset - start.offset, covariance=covariance)
        path = [start.later.position, *(placement.position for placement in placements), end.later.position]
        length = sum(abs(finish - begin) for begin, finish in pairwise(path))
        allowed = check.allowed(len(members) * _CENTRING**2)
        traverse = _traverse(members, check, length, allowed)
        yield Closure(traverse, CheckResult(end, allowed, "agrees" if traverse.closes else "fails"), members)


def _closure(
    register: CoordinateRegister, loop: Loop, result: CheckResult, height: CheckResult | None
) -> Closure | None:
    check, placements = result.check, register.placements
    fork = [loop.fork] if loop.fork else []
    outward, end = [*fork, *reversed(loop.near)], check.first.position
    path = [placements[setup].position for setup in (*outward, *loop.far, *fork)]
    path.insert(len(outward), end)
    legs = [(start, abs(finish - start)) for start, finish in pairwise(path) if abs(finish - start) > SAME_POSITION]
    least_legs = 3 if abs(path[0] - path[-1]) <= SAME_POSITION else 2
    if len(legs) < least_legs or not any(placements[setup].ties.placed == "carried" for setup in loop.members):
        return None
    # Centring turns each leg, and with it the rest of the traverse about that leg's start.
    turn_variances = [2 * (_CENTRING / length) ** 2 for _, length in legs]
    swing = sum(variance * abs(end - start) ** 2 for variance, (start, _) in zip(turn_variances, legs, strict=True))
    allowed = check.allowed(swing + len(legs) * _CENTRING**2)
    angular = _angular_misclosure(register, check)
    members = list(dict.fromkeys([*outward, *([angular.setup] if angular else []), *loop.far]))
    traverse = _traverse(members, check, sum(length for _, length in legs), allowed)
    if angular:
        allowed_angle = math.sqrt(chi_square_limit(1) * (angular.variance + sum(turn_variances)))
        closes = traverse.closes and abs(angular.angle) <= allowed_angle
        traverse = replace(traverse, angular=angular.angle, allowed_angular=allowed_angle, closes=closes)
    if height:
        traverse = replace(traverse, h=height.check.offset.real, allowed_h=height.allowed)
    return Closure(traverse, CheckResult(check, allowed, "agrees" if traverse.closes else "fails"), members)


def _traverse(members: Sequence[SurveySetup], check: Check, length: float, allowed: float) -> Traverse:
    return Traverse(
        stations=tuple(member.setup.id for member in members),
        closes_on=check.first.point.id,
        length=length,
        e=check.offset.imag,
        n=check.offset.real,
        allowed=allowed,
        closes=check.size <= allowed,
    )


def _angular_misclosure(register: CoordinateRegister, check: Check) -> _AngularMisclosure | None:
    source, end, previous = check.later.source, check.first, check.setup.point
    assert source is not None
    for last in register.survey.standing.get(end.point.id, ()):
        if last not in register.placements:
            continue
        book = register.placements[last].solution.book
        means = [*(sight.mean for sight in book.position), *book.detail]
        directions = {mean.target: mean.hz for mean in means if mean.hz is not None}
        aimed = {name: known.plan for name, known in register.sighted(last).items() if name in directions}
        onward = [name for name in aimed if name not in (previous, last.point) and aimed[name].setup is not last]
        if previous not in directions or not onward:
            continue
        name = max(onward, key=lambda name: (aimed[name].is_control, abs(aimed[name].position - end.position)))
        arrow = aimed[name].position - end.position
        back_bearing = cmath.phase(source.frame.pose.position - check.later.position)
        carried = back_bearing - directions[previous] + directions[name]
        by_pose, gradient = np.eye(1, 4, ORIENTATION), np.array([bearing_gradient(arrow)])
        terms = [(by_pose, source.covariance), (-gradient, aimed[name].covariance), (gradient, end.covariance)]
        pointing = _CLOSING_DIRECTIONS * last.options.sigma_hz**2
        centring = 2 * (_CENTRING / (abs(arrow) or 1)) ** 2
        variance = propagated(terms).item() + pointing + centring
        return _AngularMisclosure(last, difference(carried, cmath.phase(arrow)), variance)
    return None
