"""A placed survey, reviewed: each set-up's verdict and findings within the survey."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from freestation.findings import Finding, by_severity
from freestation.observations import unit_of
from freestation.points import SAME_POSITION, Point, PointList, gap, positions
from freestation.station.result import with_marked_points
from freestation.station.solution import Solution
from freestation.station.solve import solve
from freestation.station.wording.verdict import two_points
from freestation.survey.measured.checks import CheckResult, height_checks, plan_checks
from freestation.survey.measured.comparison import Comparison, compare
from freestation.survey.measured.determinations import Determination
from freestation.survey.measured.loops import TraverseTree
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.measured.traverses import find_traverses
from freestation.survey.measured.trust import height_verdicts, position_verdicts, rests_on_own_record
from freestation.survey.result import Placed
from freestation.survey.settling.evidence import Misfit, as_chi_square, misfit_of
from freestation.survey.setup import SurveySetup
from freestation.survey.wording import LOCAL, closures, setups

# The station code's reasons why a mistake could hide, which a closure answers.
_GAPS = {"two-points", "no-redundancy", "weak-geometry", "backsight-recorded", "azimuth-given", "circle-as-north"}

# The determinations whose position, and whose height, is in doubt.
Contradicted = tuple[set[Determination], set[Determination]]


class Review:
    """It costs little for each set-up, so that it can follow every keystroke. The survey may be only partly placed."""

    def __init__(self, register: CoordinateRegister) -> None:
        self.register, self.tree = register, TraverseTree(register)
        self.labels = register.survey.labels
        checks, self.height_checks = plan_checks(register), height_checks(register)
        self.closures = find_traverses(register, self.tree, checks, self.height_checks)
        self._closing = {closure.result.check: closure for closure in self.closures}
        self.checks = [
            self._closing[result.check].result if result.check in self._closing else result for result in checks
        ]
        self.positions = position_verdicts(register, self.tree, self.checks)
        self.heights = height_verdicts(register, self.tree, self.height_checks, self.positions)

    @cached_property
    def checks_from(self) -> dict[SurveySetup, list[tuple[CheckResult, bool]]]:
        """Each set-up's own checks, and whether each is of a height."""
        grouped = defaultdict(list)
        for checks, height in ((self.checks, False), (self.height_checks, True)):
            for result in checks:
                grouped[result.check.setup].append((result, height))
        return grouped

    @cached_property
    def contradicted(self) -> Contradicted:
        """A point that a later set-up disagrees with is suspect, unless a third sight bears it out."""
        found = [placement.contradicted for placement in self.register.placements.values()]
        plan, heights = (
            {each for determinations in found for each in determinations[side]}
            - {
                result.check.first
                for result in checks
                if result.outcome == "agrees" and verdicts.status.get(result.check.setup) != "suspect"
            }
            for side, checks, verdicts in ((0, self.checks, self.positions), (1, self.height_checks, self.heights))
        )
        return plan, heights

    def placed(self, setup: SurveySetup) -> Placed | None:
        if setup not in self.register.placements:
            return None
        return "joined" if setup in self.register.groups else self.register.placements[setup].ties.placed

    def solution(self, setup: SurveySetup) -> Solution:
        """The set-up's own solution, with the survey's verdict and findings in its station."""
        if (placement := self.register.placements.get(setup)) is None:
            return self._unsolved(setup)
        station, status = placement.solution.station, self.positions.status[setup]
        findings = [
            *self._inherited(setup),
            *self._placing_findings(placement),
            *self._own_findings(placement),
            *self._survey_findings(placement),
        ]
        conclusion = setups.JOINED_CONCLUSION if setup in self.register.groups else station.conclusion
        if status == "suspect":
            conclusion = station.conclusion if station.status == "suspect" else setups.SUSPECT
        elif setup in self.positions.vouched and station.status == "unchecked":
            result = self.positions.vouched[setup]
            conclusion = setups.vouched(*self._sight(result), result.check.size, result.allowed)
        elif status == "unchecked" and (station.status == "checked" or setup in self.positions.loosely_held):
            conclusion = setups.TOO_WEAK
        if source := self.positions.limited.get(setup):
            conclusion = setups.no_better_than(self.labels[source])
        again = {result.check.later.point for result, height in self.checks_from[setup] if not height}
        station = replace(
            station,
            points=tuple(point for point in station.points if point not in again) if again else station.points,
            status=status,
            height_status=self.heights.status.get(setup),
            conclusion=conclusion,
            findings=by_severity(list(dict.fromkeys(findings))),
        )
        return replace(placement.solution, station=with_marked_points(station))

    def misfit(self) -> Misfit:
        """How well the set-ups agree with the control and with each other."""
        register = self.register
        placements = (
            register.placements.get(setup) or register.failures.get(setup) for setup in register.survey.setups
        )
        own = sum((misfit_of(placement.solution) for placement in placements if placement), Misfit())
        plan = sum(as_chi_square(result.check.size, result.allowed) for result in self.checks)
        failed = (result for result in self.height_checks if result.outcome == "fails")
        height = sum(as_chi_square(result.check.size, result.allowed) for result in failed)
        return Misfit(own.plan + plan, own.height + height, own.oriented and not register.local)

    def comparison(self, placement: Placement) -> Comparison | None:
        setup, occupied = placement.setup, placement.ties.occupied
        if self.register.local:
            return None
        if "comparison" not in placement.remembered:
            # A record that only repeats the point under the instrument compares nothing.
            given = occupied.plan.point if occupied and occupied.plan.is_control else None
            own = given and setup.setup.recorded and gap(given, setup.setup.recorded) <= 2 * SAME_POSITION
            placement.remembered["comparison"] = compare(placement, with_record=not own)
        found = placement.remembered["comparison"]
        return found if isinstance(found, Comparison) else None

    def check_finding(self, result: CheckResult, *, height: bool) -> Finding:
        check = result.check
        if closure := self._closing.get(check):
            return closures.misclosure(closure.traverse, unit_of(check.setup.setup))
        if (group := self.register.groups.get(check.setup)) and result.outcome == "fails" and not height:
            common = [fixed for _, fixed in self.register.placements[group[0]].ties.common]
            if check.first in common:
                size = max(
                    result.check.size
                    for result in self.checks
                    if result.check.first in common and result.check.setup in group
                )
                return closures.group_misfit([each.point.id for each in common], size)
        source = self.labels[check.first.setup] if check.first.setup else None
        excused = check in (self.heights if height else self.positions).excused
        miss = closures.Miss(*self._sight(result), source, check.size, result.allowed, check.later.mean is not None)
        return closures.missed(miss, height=height, fails=result.outcome == "fails", excused=excused)

    def _sight(self, result: CheckResult) -> tuple[str, str]:
        """The names of a check's set-up and point."""
        return self.labels[result.check.setup], result.check.first.point.id

    def _own_findings(self, placement: Placement) -> Iterator[Finding]:
        """The station code's, less those that speak of it as if it stood alone."""
        setup, placed = placement.setup, self.placed(placement.setup)
        answered = set(_GAPS if setup in self.positions.vouched else ())
        answered |= {"instrument-result"} if placed != "free" or self.register.local else set()
        answered |= set() if any(sight.hz is not None for sight in setup.setup.sights) else {"circle-as-north"}
        answered |= {"outside-control"} if placed != "free" else set()
        answered |= {"two-points", "height-unchecked"} if placed not in ("free", "known") else set()
        if self.heights.status.get(setup) == "checked" or not placement.solution.station.height_residuals:
            answered.add("height-unchecked")
        answered |= {"no-instrument-height"} if setup.setup.origin == "shots" else set()
        checked = {result.check.later.point.id for result, _ in self.checks_from[setup]}
        checked |= {setup.setup.backsight.target} if setup.setup.backsight else set()
        for finding in placement.solution.station.findings:
            if finding.code == "no-detail-point" and set(finding.targets) <= checked:
                continue
            if finding.code not in answered:
                yield finding

    def _survey_findings(self, placement: Placement) -> Iterator[Finding]:
        setup, register = placement.setup, self.register
        for verdicts, height in ((self.positions, False), (self.heights, True)):
            if result := verdicts.blamed.get(setup):
                yield self.check_finding(result, height=height)
        for result, height in self.checks_from[setup]:
            if result.outcome != "agrees":
                yield self.check_finding(result, height=height)
        measured = [each for side in (0, 1) for each in placement.contradicted[side] if each in self.contradicted[side]]
        if measured and placement.ties.placed != "carried":
            yield setups.measured_ties({each.point.id: self.labels[each.setup] for each in measured if each.setup})
        yield from self.keyed_findings(setup)
        comparison = self.comparison(placement)
        # The station code has told of a free station's own record already.
        if comparison and (comparison.causes or comparison.count > 1 or placement.ties.placed != "free"):
            yield comparison.finding
        if register.local:
            yield LOCAL

    def keyed_findings(self, setup: SurveySetup) -> Iterator[Finding]:
        survey = self.register.survey
        for point in setup.setup.keyed:
            previous = survey.setups[survey.order[setup] - 1] if survey.order[setup] else None
            before = previous and self.register.known_point(previous, point.id)
            yield _keyed_again(point, before.plan.point if before else None, self.labels[setup])

    def _placing_findings(self, placement: Placement) -> Iterator[Finding]:
        setup, occupied, register = placement.setup, placement.ties.occupied, self.register
        if occupied and occupied.plan.setup and placement.located.station.status == "suspect":
            size = max((math.hypot(v.e or 0, v.n or 0) for v in placement.solution.station.residuals), default=0.0)
            yield setups.backsight_contradicts(setup.point, self.labels[occupied.plan.setup], size)
        if rests_on_own_record(register, placement) and self.positions.status[setup] == "unchecked":
            yield two_points(known=False)
        if group := register.groups.get(setup):
            common = [fixed.point.id for _, fixed in register.placements[group[0]].ties.common]
            yield setups.joined_with([self.labels[other] for other in group if other is not setup], common)
        elif (
            occupied and occupied.plan.setup and setup not in self.positions.vouched and len(placement.ties.sighted) < 2
        ):
            result, ellipse = self.positions.loosely_held.get(setup), placement.solution.station.ellipse
            if result and ellipse and not setup.setup.doubts:
                yield self._loosely_held(result, ellipse.major)
            elif not result and setup not in self.positions.blamed:
                yield setups.ONE_BACKSIGHT
        elif occupied and occupied.plan.is_control and register.control(setup, setup.point) is None:
            yield setups.instruments_place(setup.point)

    def _loosely_held(self, result: CheckResult, major: float) -> Finding:
        if major > result.check.setup.options.tolerance:
            return setups.loosely_fixed(*self._sight(result), result.check.size, major)
        return setups.weakly_checked(*self._sight(result), result.check.size)

    def _inherited(self, setup: SurveySetup) -> Iterator[Finding]:
        for verdicts, height in ((self.positions, False), (self.heights, True)):
            if (source := verdicts.limited.get(setup)) and verdicts.status[setup] == "suspect":
                yield setups.source_suspect(self.labels[source], height=height)
            elif source and not height:
                yield setups.source_unchecked(self.labels[source])

    def _unsolved(self, setup: SurveySetup) -> Solution:
        register = self.register
        sighted_points = [known.plan.point for known in register.sighted(setup).values()]
        if failure := register.failures.get(setup):
            return failure.solution
        solution = solve(setup.setup, PointList.of(dict.fromkeys(sighted_points)), setup.options)
        standing = register.occupied(setup) is not None
        if not setup.setup.sights or not (register.placements or standing):
            return solution
        if standing:
            tied = setups.not_oriented(self.labels[setup], list(setup.targets))
        else:
            nearby = self._nearby(setup, [point.position for point in sighted_points])
            tied = setups.not_tied("not-tied", [self.labels[setup]], [point.id for point in sighted_points], nearby)
        findings = [tied, *(finding for finding in solution.station.findings if finding.code != "too-few-sights")]
        return replace(solution, station=replace(solution.station, findings=by_severity(findings)))

    def _nearby(self, setup: SurveySetup, sighted: list[complex]) -> str | None:
        """A placed station or control point that it does not sight yet: near those it does, or else the latest."""
        points = self._landmarks
        order = np.argsort(np.abs(positions(points) - sighted[0])) if sighted else np.arange(len(points))[::-1]
        return next((name for row in order[:20].tolist() if (name := points.ids[row]) not in setup.targets), None)

    @cached_property
    def _landmarks(self) -> PointList:
        placements = self.register.placements.values()
        determinations = (
            each for placement in placements for each in (*placement.ties.determinations, placement.points[0])
        )
        return PointList.of(each.point for each in determinations)


def _keyed_again(point: Point, before: Point | None, station: str) -> Finding:
    if before and point.h is not None and abs(point.position - before.position) < gap(point, before) / 10:
        return setups.height_keyed_again(point.id, station, point.h, before.h)
    return setups.keyed_again(point.id, station, gap(point, before) if before else None)
