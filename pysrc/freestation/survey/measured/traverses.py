"""Chains of set-ups that return to control or to themselves, with their misclosures."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from freestation.adjust.distributions import chi_square_limit
from freestation.angles import difference
from freestation.fieldbook.reduction import Mean
from freestation.points import SAME_POSITION
from freestation.station.model import ORIENTATION
from freestation.survey.measured.checks import Check, CheckResult
from freestation.survey.measured.covariance import between, combined
from freestation.survey.measured.loops import Loop, TraverseTree
from freestation.survey.measured.propagation import bearing_slope
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.result import Traverse
from freestation.survey.setup import SurveySetup

# Over a mark, at each end of a leg. On short legs it outweighs the accuracy of a direction.
_CENTRING = 0.001


@dataclass(frozen=True, eq=False)
class Closure:
    """A traverse, with the check that closes it and its set-ups."""

    traverse: Traverse
    result: CheckResult
    members: Sequence[SurveySetup]


def find_traverses(
    register: CoordinateRegister, tree: TraverseTree, checks: Sequence[CheckResult], heights: Sequence[CheckResult]
) -> list[Closure]:
    """The longest first. A shorter one is listed only where it takes in a set-up that none of those has."""
    rises = {(result.check.setup, result.check.later.row): result for result in heights}
    closing = [result for result in checks if _may_close(register, result.check)]
    closing.sort(key=lambda result: (-_depth(tree, result.check), result.check.first.source is not None))
    closures: list[Closure] = []
    covered: set[SurveySetup | None] = {None}
    for result in closing:
        check = result.check
        if check.setup in covered and check.first.setup in covered:
            continue
        loop = tree.loop(check)
        if closure := _closure(register, loop, result, rises.get((check.setup, check.later.row))):
            closures.append(closure)
            covered.update(closure.members)
    closures += _unoriented(register, tree, checks)
    return sorted(closures, key=lambda closure: register.survey.order[closure.result.check.setup])


def _unoriented(register: CoordinateRegister, tree: TraverseTree, checks: Sequence[CheckResult]) -> Iterator[Closure]:
    """A chain that is fitted on its two ends alone. Its misclosure is that of the distance between them."""
    fitted_on = {(result.check.setup, result.check.first): result for result in checks if result.check.whole}
    for group in dict.fromkeys(map(tuple, register.groups.values())):
        common = register.placements[group[0]].ties.common
        ends = [fitted_on.get((local.setup, fixed)) for local, fixed in common if local.setup]
        if len(common) != 2 or ends[0] is None or ends[-1] is None:
            continue
        start, end = ends[0].check, ends[-1].check
        loop = tree.between(end.setup, start.setup)
        members = [*loop.far, *filter(None, [loop.fork]), *reversed(loop.near)]
        if all(register.placements[setup].ties.placed != "free" for setup in members) and len(members) > 1:
            covariance = between(common[0][0].errors, common[1][0].errors) + between(
                start.first.errors, end.first.errors
            )
            check = replace(end, offset=end.offset - start.offset, covariance=covariance)
            path = [
                start.later.point.position,
                *(_place(register, setup) for setup in members),
                end.later.point.position,
            ]
            allowed = check.allowed(len(members) * _CENTRING**2)
            traverse = Traverse(
                stations=tuple(setup.setup.id for setup in members),
                closes_on=end.first.point.id,
                length=sum(abs(finish - begin) for begin, finish in pairwise(path)),
                e=check.offset.imag,
                n=check.offset.real,
                allowed=allowed,
                closes=check.size <= allowed,
            )
            yield Closure(traverse, CheckResult(end, allowed, "agrees" if traverse.closes else "fails"), members)


def _may_close(register: CoordinateRegister, check: Check) -> bool:
    stands = check.first.source is None or check.first.point.id in register.survey.standing
    return check.whole and stands and check.later.mean is not None and check.setup not in register.groups


def _depth(tree: TraverseTree, check: Check) -> int:
    return tree.depth[check.setup] + (tree.depth[check.first.setup] + 1 if check.first.setup else 0)


def _closure(
    register: CoordinateRegister, loop: Loop, result: CheckResult, height: CheckResult | None
) -> Closure | None:
    check, fork = result.check, [loop.fork] if loop.fork else []
    near, end = [*fork, *reversed(loop.near)], check.first.point.position
    path = [
        *(_place(register, setup) for setup in near),
        end,
        *(_place(register, setup) for setup in (*loop.far, *fork)),
    ]
    legs = [(start, abs(finish - start)) for start, finish in pairwise(path) if abs(finish - start) > SAME_POSITION]
    returns = abs(path[0] - path[-1]) <= SAME_POSITION
    if len(legs) < 2 + returns or not any(
        register.placements[setup].ties.placed == "carried" for setup in loop.members
    ):
        return None
    turning = [2 * (_CENTRING / leg) ** 2 for _, leg in legs]
    centring = sum(turn * abs(end - start) ** 2 for turn, (start, _) in zip(turning, legs, strict=True))
    allowed = check.allowed(centring + len(legs) * _CENTRING**2)
    last, angular, variance = _angular(register, check) or (None, None, 0.0)
    angle_allowed = None if angular is None else math.sqrt(chi_square_limit(1) * (variance + sum(turning)))
    closes = check.size <= allowed and abs(angular or 0.0) <= (angle_allowed or 0.0)
    members = list(dict.fromkeys([*near, *filter(None, [last]), *loop.far]))
    traverse = Traverse(
        stations=tuple(setup.setup.id for setup in members),
        closes_on=check.first.point.id,
        length=sum(leg for _, leg in legs),
        angular=angular,
        e=check.offset.imag,
        n=check.offset.real,
        h=height.check.offset.real if height else None,
        allowed=allowed,
        allowed_angular=angle_allowed,
        allowed_h=height.allowed if height else None,
        closes=closes,
    )
    return Closure(traverse, replace(result, allowed=allowed, outcome="agrees" if closes else "fails"), members)


def _place(register: CoordinateRegister, setup: SurveySetup) -> complex:
    return register.placements[setup].position


def _angular(register: CoordinateRegister, check: Check) -> tuple[SurveySetup, float, float] | None:
    """The set-up on the closing point, the bearing carried through it minus the known one, and that one's variance."""
    source, end = check.later.source, check.first
    assert source is not None
    for last in register.survey.standing.get(end.point.id, ()):
        readings = {mean.target: mean.hz for mean in _means(register, last) if mean.hz is not None}
        onward = [
            (target.name, anchor.plan)
            for target, anchor in register.sighted(last)
            if target.name in readings
            and target.name not in (check.setup.point, last.point)
            and anchor.plan.setup is not last
        ]
        if check.setup.point not in readings or not onward:
            continue
        key, mark = max(onward, key=lambda pair: (not pair[1].source, abs(pair[1].point.position - end.point.position)))
        arrow = mark.point.position - end.point.position
        back = cmath.phase(source.frame.pose.position - check.later.point.position)
        slope = bearing_slope(arrow)[None]
        terms = [(np.eye(4)[ORIENTATION][None], source.errors), (-slope, mark.errors), (slope, end.errors)]
        variance = (
            float(combined(terms)[0, 0]) + 3 * last.options.sigma_hz**2 + 2 * (_CENTRING / (abs(arrow) or 1)) ** 2
        )
        return last, difference(back - readings[check.setup.point] + readings[key], cmath.phase(arrow)), variance
    return None


def _means(register: CoordinateRegister, setup: SurveySetup) -> list[Mean]:
    if (placement := register.placements.get(setup)) is None:
        return []
    return [*(sight.mean for sight in placement.solution.book.position), *placement.solution.book.detail]
