"""Traverses: chains of set-ups that return to control or to themselves, with their misclosures."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from freestation.adjust.distributions import chi_square_limit
from freestation.angles import difference
from freestation.fieldbook.accuracy import direction_sigma
from freestation.points import SAME_POSITION
from freestation.station.model import ORIENTATION
from freestation.survey.measured.checks import Check
from freestation.survey.measured.covariance import difference_covariance, propagated
from freestation.survey.measured.loops import Loop, TraverseTree
from freestation.survey.measured.propagation import bearing_gradient
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.result import Traverse
from freestation.survey.setup import SurveySetup


class _Closure(NamedTuple):
    """A traverse, with its set-ups and the one whose sight closes it."""

    traverse: Traverse
    members: Sequence[SurveySetup]
    last: SurveySetup


class _AngularMisclosure(NamedTuple):
    """The bearing that is carried through the set-up on the closing point, minus the known one."""

    setup: SurveySetup
    angle: float
    variance: float


def find_traverses(
    register: CoordinateRegister, tree: TraverseTree, checks: Sequence[Check], heights: Sequence[Check]
) -> list[Traverse]:
    """Try the longest first. A shorter traverse is listed only where it takes in a set-up that none of those has."""

    def longest_first(check: Check) -> tuple[int, bool]:
        far = check.first.setup
        return -tree.depth[check.setup] - (tree.depth[far] + 1 if far else 0), far is not None

    in_height = {(check.setup, check.later.row): check for check in heights}
    closures: list[_Closure] = []
    covered: set[SurveySetup | None] = {None}
    for check in sorted((check for check in checks if _may_close(register, check)), key=longest_first):
        if check.setup in covered and check.first.setup in covered:
            continue
        if closure := _closure(register, tree.loop(check), check, in_height.get((check.setup, check.later.row))):
            closures.append(closure)
            covered.update(closure.members)
    closures += _unoriented(register, tree, checks)
    return [each.traverse for each in sorted(closures, key=lambda closure: register.survey.order[closure.last])]


def _may_close(register: CoordinateRegister, check: Check) -> bool:
    ends_on_station = check.first.is_control or check.first.point.id in register.survey.standing
    return check.whole and ends_on_station and check.later.mean is not None and check.setup not in register.groups


def _unoriented(register: CoordinateRegister, tree: TraverseTree, checks: Sequence[Check]) -> Iterator[_Closure]:
    """Find the chains that are fitted on their two ends alone. The misclosure is that of the distance between them."""
    fitted_on = {(check.setup, check.first): check for check in checks if check.whole}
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
        yield _Closure(_traverse(members, check, length), members, end.setup)


def _closure(register: CoordinateRegister, loop: Loop, check: Check, height: Check | None) -> _Closure | None:
    placements = register.placements
    fork = [loop.fork] if loop.fork else []
    outward, end = [*fork, *reversed(loop.near)], check.first.position
    path = [placements[setup].position for setup in (*outward, *loop.far, *fork)]
    path.insert(len(outward), end)
    legs = [abs(finish - start) for start, finish in pairwise(path) if abs(finish - start) > SAME_POSITION]
    least_legs = 3 if abs(path[0] - path[-1]) <= SAME_POSITION else 2
    if len(legs) < least_legs or not any(placements[setup].ties.placed == "carried" for setup in loop.members):
        return None
    angular = _angular_misclosure(register, check)
    members = list(dict.fromkeys([*outward, *([angular.setup] if angular else []), *loop.far]))
    traverse = _traverse(members, check, sum(legs))
    if angular:
        allowed_angle = math.sqrt(chi_square_limit(1) * angular.variance)
        traverse = replace(traverse, angular=angular.angle, allowed_angular=allowed_angle)
    if height:
        traverse = replace(traverse, h=height.offset.real, allowed_h=height.allowed)
    return _Closure(traverse, members, check.setup)


def _traverse(members: Sequence[SurveySetup], check: Check, length: float) -> Traverse:
    return Traverse(
        stations=tuple(member.setup.id for member in members),
        closes_on=check.first.point.id,
        length=length,
        e=check.offset.imag,
        n=check.offset.real,
        allowed=check.allowed,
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
        # The closing bearing takes one direction at the last set-up but one, and two at the last.
        lengths = (abs(check.later.arrow), abs(check.later.arrow), abs(arrow))
        variance = propagated(terms).item() + sum(direction_sigma(last.options, each) ** 2 for each in lengths)
        return _AngularMisclosure(last, difference(carried, cmath.phase(arrow)), variance)
    return None
