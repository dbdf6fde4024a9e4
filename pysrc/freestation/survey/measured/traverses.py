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
from freestation.survey.measured.checks import Check, Judged
from freestation.survey.measured.errors import between, combined
from freestation.survey.measured.loops import Lineage, Loop
from freestation.survey.measured.propagation import bearing_slope
from freestation.survey.measured.site import Site
from freestation.survey.result import Traverse
from freestation.survey.setup import SurveySetup

# Over a mark, at each end of a leg. On short legs it outweighs the accuracy of a direction.
_CENTRING = 0.001


@dataclass(frozen=True, eq=False)
class Closure:
    """A traverse, with the check that closes it and its set-ups."""

    traverse: Traverse
    judged: Judged
    members: Sequence[SurveySetup]


def find_traverses(site: Site, lineage: Lineage, checks: Sequence[Judged], heights: Sequence[Judged]) -> list[Closure]:
    """The longest first. A shorter one is listed only where it takes in a set-up that none of those has."""
    rises = {(judged.check.entry, judged.check.mark.row): judged for judged in heights}
    closing = [judged for judged in checks if _may_close(site, judged.check)]
    closing.sort(key=lambda judged: (-_depth(lineage, judged.check), judged.check.first.source is not None))
    closures: list[Closure] = []
    covered: set[SurveySetup | None] = {None}
    for judged in closing:
        check = judged.check
        if check.entry in covered and check.first.entry in covered:
            continue
        loop = lineage.loop(check)
        if closure := _closure(site, loop, judged, rises.get((check.entry, check.mark.row))):
            closures.append(closure)
            covered.update(closure.members)
    closures += _unoriented(site, lineage, checks)
    return sorted(closures, key=lambda closure: site.survey.order[closure.judged.check.entry])


def _unoriented(site: Site, lineage: Lineage, checks: Sequence[Judged]) -> Iterator[Closure]:
    """A chain that is fitted on its two ends alone. Its misclosure is that of the distance between them."""
    fitted_on = {(judged.check.entry, judged.check.first): judged for judged in checks if judged.check.whole}
    for group in dict.fromkeys(map(tuple, site.groups.values())):
        common = site.placements[group[0]].footing.common
        ends = [fitted_on.get((local.entry, fixed)) for local, fixed in common if local.entry]
        if len(common) != 2 or ends[0] is None or ends[-1] is None:
            continue
        start, end = ends[0].check, ends[-1].check
        loop = lineage.between(end.entry, start.entry)
        members = [*loop.far, *filter(None, [loop.fork]), *reversed(loop.near)]
        if all(site.placements[entry].footing.placed != "free" for entry in members) and len(members) > 1:
            covariance = between(common[0][0].errors, common[1][0].errors) + between(
                start.first.errors, end.first.errors
            )
            check = replace(end, offset=end.offset - start.offset, covariance=covariance)
            path = [start.mark.point.position, *(_place(site, entry) for entry in members), end.mark.point.position]
            allowed = check.allowed(len(members) * _CENTRING**2)
            traverse = Traverse(
                stations=tuple(entry.setup.id for entry in members),
                closes_on=end.first.point.id,
                length=sum(abs(finish - begin) for begin, finish in pairwise(path)),
                e=check.offset.imag,
                n=check.offset.real,
                allowed=allowed,
                closes=check.size <= allowed,
            )
            yield Closure(traverse, Judged(end, allowed, "agrees" if traverse.closes else "fails"), members)


def _may_close(site: Site, check: Check) -> bool:
    stands = check.first.source is None or check.first.point.id in site.survey.standing
    return check.whole and stands and check.mark.mean is not None and check.entry not in site.groups


def _depth(lineage: Lineage, check: Check) -> int:
    return lineage.depth[check.entry] + (lineage.depth[check.first.entry] + 1 if check.first.entry else 0)


def _closure(site: Site, loop: Loop, judged: Judged, height: Judged | None) -> Closure | None:
    check, fork = judged.check, [loop.fork] if loop.fork else []
    near, end = [*fork, *reversed(loop.near)], check.first.point.position
    path = [*(_place(site, entry) for entry in near), end, *(_place(site, entry) for entry in (*loop.far, *fork))]
    legs = [(start, abs(finish - start)) for start, finish in pairwise(path) if abs(finish - start) > SAME_POSITION]
    returns = abs(path[0] - path[-1]) <= SAME_POSITION
    if len(legs) < 2 + returns or not any(site.placements[entry].footing.placed == "carried" for entry in loop.members):
        return None
    turning = [2 * (_CENTRING / leg) ** 2 for _, leg in legs]
    centring = sum(turn * abs(end - start) ** 2 for turn, (start, _) in zip(turning, legs, strict=True))
    allowed = check.allowed(centring + len(legs) * _CENTRING**2)
    last, angular, variance = _angular(site, check) or (None, None, 0.0)
    angle_allowed = None if angular is None else math.sqrt(chi_square_limit(1) * (variance + sum(turning)))
    closes = check.size <= allowed and abs(angular or 0.0) <= (angle_allowed or 0.0)
    members = list(dict.fromkeys([*near, *filter(None, [last]), *loop.far]))
    traverse = Traverse(
        stations=tuple(entry.setup.id for entry in members),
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
    return Closure(traverse, replace(judged, allowed=allowed, outcome="agrees" if closes else "fails"), members)


def _place(site: Site, entry: SurveySetup) -> complex:
    return site.placements[entry].marks[0][1].point.position


def _angular(site: Site, check: Check) -> tuple[SurveySetup, float, float] | None:
    """The set-up on the closing point, the bearing carried through it minus the known one, and that one's variance."""
    source, end = check.mark.source, check.first
    assert source is not None
    for last in site.survey.standing.get(end.point.id, ()):
        readings = {mean.target: mean.hz for mean in _means(site, last) if mean.hz is not None}
        onward = [
            (target.name, anchor.mark)
            for target, anchor in site.sighted(last)
            if target.name in readings
            and target.name not in (check.entry.point, last.point)
            and anchor.mark.entry is not last
        ]
        if check.entry.point not in readings or not onward:
            continue
        key, mark = max(onward, key=lambda pair: (not pair[1].source, abs(pair[1].point.position - end.point.position)))
        arrow = mark.point.position - end.point.position
        back = cmath.phase(source.frame.pose.position - check.mark.point.position)
        slope = bearing_slope(arrow)[None]
        terms = [(np.eye(4)[ORIENTATION][None], source.errors), (-slope, mark.errors), (slope, end.errors)]
        variance = (
            float(combined(terms)[0, 0]) + 3 * last.options.sigma_hz**2 + 2 * (_CENTRING / (abs(arrow) or 1)) ** 2
        )
        return last, difference(back - readings[check.entry.point] + readings[key], cmath.phase(arrow)), variance
    return None


def _means(site: Site, entry: SurveySetup) -> list[Mean]:
    if (placement := site.placements.get(entry)) is None:
        return []
    return [*(sight.mean for sight in placement.solution.book.position), *placement.solution.book.detail]
