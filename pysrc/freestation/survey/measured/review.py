"""A placed site, reviewed: each set-up's verdict and findings within the survey."""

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
from freestation.station.solve import Solution, solve
from freestation.station.wording.verdict import two_points
from freestation.survey.measured.checks import Judged, height_checks, plan_checks
from freestation.survey.measured.comparison import Comparison, compare
from freestation.survey.measured.footing import Placed
from freestation.survey.measured.loops import Lineage
from freestation.survey.measured.marks import Mark
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.site import Site
from freestation.survey.measured.traverses import find_traverses
from freestation.survey.measured.trust import rests_on_own_record, trust_heights, trust_positions
from freestation.survey.settling.evidence import Misfit, as_chi_square, misfit_of
from freestation.survey.setup import SurveySetup
from freestation.survey.wording import LOCAL, closures, setups

# The station code's reasons why a mistake could hide, which a closure answers.
_GAPS = {"two-points", "no-redundancy", "weak-geometry", "backsight-recorded", "azimuth-given", "circle-as-north"}

# Marks whose position, and whose height, is in doubt.
Contradicted = tuple[set[Mark], set[Mark]]


class Review:
    """It costs little for each set-up, so that it can follow every keystroke. The site may be only partly placed."""

    def __init__(self, site: Site) -> None:
        self.site, self.lineage = site, Lineage(site)
        checks, self.height_checks = plan_checks(site), height_checks(site)
        self.closures = find_traverses(site, self.lineage, checks, self.height_checks)
        self._closing = {closure.judged.check: closure for closure in self.closures}
        self.checks = [self._closing[j.check].judged if j.check in self._closing else j for j in checks]
        self.positions = trust_positions(site, self.lineage, self.checks)
        self.heights = trust_heights(site, self.lineage, self.height_checks, self.positions)

    @cached_property
    def labels(self) -> dict[SurveySetup, str]:
        return self.site.survey.labels

    @cached_property
    def checks_from(self) -> dict[SurveySetup, list[tuple[Judged, bool]]]:
        """Each set-up's own checks, and whether each is of a height."""
        grouped = defaultdict(list)
        for checks, height in ((self.checks, False), (self.height_checks, True)):
            for judged in checks:
                grouped[judged.check.entry].append((judged, height))
        return grouped

    @cached_property
    def contradicted(self) -> Contradicted:
        """A point that a later set-up disagrees with is suspect, unless a third sight bears it out."""
        found = [placement.contradicted for placement in self.site.placements.values()]
        plan, heights = (
            {mark for marks in found for mark in marks[side]}
            - {j.check.first for j in checks if j.outcome == "agrees" and trust.status.get(j.check.entry) != "suspect"}
            for side, checks, trust in ((0, self.checks, self.positions), (1, self.height_checks, self.heights))
        )
        return plan, heights

    def placed(self, entry: SurveySetup) -> Placed | None:
        if entry not in self.site.placements:
            return None
        return "joined" if entry in self.site.groups else self.site.placements[entry].footing.placed

    def solution(self, entry: SurveySetup) -> Solution:
        """The set-up's own solution, with the survey's verdict and findings in its station."""
        if (placement := self.site.placements.get(entry)) is None:
            return self._unsolved(entry)
        station, status = placement.solution.station, self.positions.status[entry]
        findings = [
            *self._inherited(entry),
            *self._placing_findings(placement),
            *self._own_findings(placement),
            *self._survey_findings(placement),
        ]
        conclusion = setups.JOINED_CONCLUSION if entry in self.site.groups else station.conclusion
        if status == "suspect":
            conclusion = station.conclusion if station.status == "suspect" else setups.SUSPECT
        elif entry in self.positions.vouched and station.status == "unchecked":
            judged = self.positions.vouched[entry]
            conclusion = setups.vouched(*self._sight(judged), judged.check.size, judged.allowed)
        elif status == "unchecked" and (station.status == "checked" or entry in self.positions.loosely_held):
            conclusion = setups.TOO_WEAK
        if source := self.positions.limited.get(entry):
            conclusion = setups.no_better_than(self.labels[source])
        again = {judged.check.mark.point for judged, height in self.checks_from[entry] if not height}
        station = replace(
            station,
            points=tuple(point for point in station.points if point not in again) if again else station.points,
            status=status,
            height_status=self.heights.status.get(entry),
            conclusion=conclusion,
            findings=by_severity(list(dict.fromkeys(findings))),
        )
        return replace(placement.solution, station=with_marked_points(station))

    def misfit(self) -> Misfit:
        """How well the set-ups agree with the control and with each other."""
        site = self.site
        placements = (site.placements.get(entry) or site.failures.get(entry) for entry in site.survey.setups)
        own = sum((misfit_of(placement.solution) for placement in placements if placement), Misfit())
        plan = sum(as_chi_square(judged.check.size, judged.allowed) for judged in self.checks)
        failed = (judged for judged in self.height_checks if judged.outcome == "fails")
        height = sum(as_chi_square(judged.check.size, judged.allowed) for judged in failed)
        return Misfit(own.plan + plan, own.height + height, own.oriented and not site.local)

    def comparison(self, placement: Placement) -> Comparison | None:
        entry, stand = placement.entry, placement.footing.stand
        if self.site.local:
            return None
        if "comparison" not in placement.remembered:
            # A record that only repeats the point under the instrument compares nothing.
            given = stand.mark.point if stand and stand.mark.source is None else None
            own = given and entry.setup.recorded and gap(given, entry.setup.recorded) <= 2 * SAME_POSITION
            placement.remembered["comparison"] = compare(placement, with_record=not own)
        found = placement.remembered["comparison"]
        return found if isinstance(found, Comparison) else None

    def check_finding(self, judged: Judged, *, height: bool) -> Finding:
        check = judged.check
        if closure := self._closing.get(check):
            return closures.misclosure(closure.traverse, unit_of(check.entry.setup))
        if (group := self.site.groups.get(check.entry)) and judged.outcome == "fails" and not height:
            common = [fixed for _, fixed in self.site.placements[group[0]].footing.common]
            if check.first in common:
                size = max(j.check.size for j in self.checks if j.check.first in common and j.check.entry in group)
                return closures.group_misfit([mark.point.id for mark in common], size)
        source = self.labels[check.first.entry] if check.first.entry else None
        excused = check in (self.heights if height else self.positions).excused
        miss = closures.Miss(*self._sight(judged), source, check.size, judged.allowed, check.mark.mean is not None)
        return closures.missed(miss, height=height, fails=judged.outcome == "fails", excused=excused)

    def _sight(self, judged: Judged) -> tuple[str, str]:
        """The names of a check's set-up and point."""
        return self.labels[judged.check.entry], judged.check.first.point.id

    def _own_findings(self, placement: Placement) -> Iterator[Finding]:
        """The station code's, less those that speak of it as if it stood alone."""
        entry, placed = placement.entry, self.placed(placement.entry)
        answered = set(_GAPS if entry in self.positions.vouched else ())
        answered |= {"instrument-result"} if placed != "free" or self.site.local else set()
        answered |= set() if any(sight.hz is not None for sight in entry.setup.sights) else {"circle-as-north"}
        answered |= {"outside-control"} if placed != "free" else set()
        answered |= {"two-points", "height-unchecked"} if placed not in ("free", "known") else set()
        if self.heights.status.get(entry) == "checked" or not placement.solution.station.height_residuals:
            answered.add("height-unchecked")
        answered |= {"no-instrument-height"} if entry.setup.origin == "shots" else set()
        checked = {judged.check.mark.point.id for judged, _ in self.checks_from[entry]}
        checked |= {entry.setup.backsight.target} if entry.setup.backsight else set()
        for finding in placement.solution.station.findings:
            if finding.code == "no-detail-point" and set(finding.targets) <= checked:
                continue
            if finding.code not in answered:
                yield finding

    def _survey_findings(self, placement: Placement) -> Iterator[Finding]:
        entry, site = placement.entry, self.site
        for trust, height in ((self.positions, False), (self.heights, True)):
            if judged := trust.blamed.get(entry):
                yield self.check_finding(judged, height=height)
        for judged, height in self.checks_from[entry]:
            if judged.outcome != "agrees":
                yield self.check_finding(judged, height=height)
        ties = [m for side in (0, 1) for m in placement.contradicted[side] if m in self.contradicted[side]]
        if ties and placement.footing.placed != "carried":
            yield setups.measured_ties({mark.point.id: self.labels[mark.entry] for mark in ties if mark.entry})
        yield from self.keyed_findings(entry)
        comparison = self.comparison(placement)
        # The station code has told of a free station's own record already.
        if comparison and (comparison.causes or comparison.count > 1 or placement.footing.placed != "free"):
            yield comparison.finding
        if site.local:
            yield LOCAL

    def keyed_findings(self, entry: SurveySetup) -> Iterator[Finding]:
        day = self.site.survey
        for point in entry.setup.keyed:
            previous = day.setups[day.order[entry] - 1] if day.order[entry] else None
            before = previous and self.site.anchor(previous, point.id)
            yield _keyed_again(point, before.mark.point if before else None, self.labels[entry])

    def _placing_findings(self, placement: Placement) -> Iterator[Finding]:
        entry, stand, site = placement.entry, placement.footing.stand, self.site
        if stand and stand.mark.entry and placement.located.station.status == "suspect":
            size = max((math.hypot(v.e or 0, v.n or 0) for v in placement.solution.station.residuals), default=0.0)
            yield setups.backsight_contradicts(entry.point, self.labels[stand.mark.entry], size)
        if rests_on_own_record(site, placement) and self.positions.status[entry] == "unchecked":
            yield two_points(known=False)
        if group := site.groups.get(entry):
            common = [fixed.point.id for _, fixed in site.placements[group[0]].footing.common]
            yield setups.joined_with([self.labels[other] for other in group if other is not entry], common)
        elif stand and stand.mark.entry and entry not in self.positions.vouched and len(placement.footing.ties) < 2:
            judged, ellipse = self.positions.loosely_held.get(entry), placement.solution.station.ellipse
            if judged and ellipse and not entry.setup.doubts:
                yield self._loosely_held(judged, ellipse.major)
            elif not judged and entry not in self.positions.blamed:
                yield setups.ONE_BACKSIGHT
        elif stand and stand.mark.source is None and site.control(entry, entry.point) is None:
            yield setups.instruments_place(entry.point)

    def _loosely_held(self, judged: Judged, major: float) -> Finding:
        if major > judged.check.entry.options.tolerance:
            return setups.loosely_fixed(*self._sight(judged), judged.check.size, major)
        return setups.weakly_checked(*self._sight(judged), judged.check.size)

    def _inherited(self, entry: SurveySetup) -> Iterator[Finding]:
        for trust, height in ((self.positions, False), (self.heights, True)):
            if (source := trust.limited.get(entry)) and trust.status[entry] == "suspect":
                yield setups.source_suspect(self.labels[source], height=height)
            elif source and not height:
                yield setups.source_unchecked(self.labels[source])

    def _unsolved(self, entry: SurveySetup) -> Solution:
        site = self.site
        anchors = [anchor for _, anchor in site.sighted(entry)]
        if failure := site.failures.get(entry):
            return failure.solution
        solution = solve(entry.setup, PointList.of(dict.fromkeys(a.mark.point for a in anchors)), entry.options)
        standing = not entry.resected and site.anchor(entry, entry.point) is not None
        if not entry.setup.sights or not (site.placements or standing):
            return solution
        if standing:
            tied = setups.not_oriented(self.labels[entry], list(entry.targets))
        else:
            nearby = self._nearby(entry, [anchor.mark.point.position for anchor in anchors])
            tied = setups.not_tied(self.labels[entry], [anchor.mark.point.id for anchor in anchors], nearby)
        findings = [tied, *(finding for finding in solution.station.findings if finding.code != "too-few-sights")]
        return replace(solution, station=replace(solution.station, findings=by_severity(findings)))

    def _nearby(self, entry: SurveySetup, sighted: list[complex]) -> str | None:
        """A placed station or control point that it does not sight yet: near those it does, or else the latest."""
        points = self._landmarks
        order = np.argsort(np.abs(positions(points) - sighted[0])) if sighted else np.arange(len(points))[::-1]
        return next((name for row in order[:20].tolist() if (name := points.ids[row]) not in entry.targets), None)

    @cached_property
    def _landmarks(self) -> PointList:
        placements = self.site.placements.values()
        marks = (mark for placement in placements for mark in (*placement.footing.marks, placement.marks[0][1]))
        return PointList.of(mark.point for mark in marks)


def _keyed_again(point: Point, before: Point | None, station: str) -> Finding:
    if before and point.h is not None and abs(point.position - before.position) < gap(point, before) / 10:
        return setups.height_keyed_again(point.id, station, point.h, before.h)
    return setups.keyed_again(point.id, station, gap(point, before) if before else None)
