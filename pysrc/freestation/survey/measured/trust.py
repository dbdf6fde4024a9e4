"""How far each set-up can be trusted once the others are known: closures vouch for it, and doubt is handed on."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from freestation.quality.verdict import LEAST_CONTROL, Status, is_worse, status_of, weaknesses, worst
from freestation.survey.measured.checks import Check, Judged
from freestation.survey.measured.loops import Lineage, Loop
from freestation.survey.measured.marks import Mark
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.site import Site
from freestation.survey.setup import SurveySetup


@dataclass
class Trust:
    """For positions, or for heights.

    `vouched` and `blamed` give the check that passes or fails through a set-up, and `loosely_held` one that passes
    but proves too little. `limited` gives the source whose verdict is worse than its own.
    `excused` checks fail against a set-up that is suspect for another reason.
    """

    status: dict[SurveySetup, Status] = field(default_factory=dict)
    vouched: dict[SurveySetup, Judged] = field(default_factory=dict)
    loosely_held: dict[SurveySetup, Judged] = field(default_factory=dict)
    blamed: dict[SurveySetup, Judged] = field(default_factory=dict)
    limited: dict[SurveySetup, SurveySetup] = field(default_factory=dict)
    excused: set[Check] = field(default_factory=set)


def trust_positions(site: Site, lineage: Lineage, checks: Sequence[Judged]) -> Trust:
    own = {entry: _own_status(site, placement) for entry, placement in site.placements.items()}
    trust, anchored = Trust(), set[SurveySetup]()
    for judged in checks:
        if judged.outcome == "agrees" and judged.check.whole and judged.check.mark.mean:
            loop = lineage.loop(judged.check, anchored)
            trust.loosely_held |= dict.fromkeys(loop.members, judged)
            if _vouches(site, loop, judged):
                shown = [entry for entry in loop.members if _would_show(site.placements[entry], judged)]
                trust.vouched |= {entry: judged for entry in shown if entry not in trust.vouched}
                anchored.update(() if loop.fork else loop.members)
    return _settled(site, lineage, checks, trust, own, lambda placement: placement.footing.marks)


def trust_heights(site: Site, lineage: Lineage, checks: Sequence[Judged], positions: Trust) -> Trust:
    """A closure vouches for heights where it does for positions, and they came the same way."""
    stations = ((entry, placement.solution.station) for entry, placement in site.placements.items())
    own = {entry: station.height_status for entry, station in stations if station.height_status}
    agreeing = {(j.check.entry, j.check.mark.row): j for j in checks if j.outcome == "agrees"}
    trust = Trust()
    for entry, judged in positions.vouched.items():
        sources = {mark.entry for mark in site.placements[entry].levels}
        if sources == {lineage.parent[entry]} and (found := agreeing.get((judged.check.entry, judged.check.mark.row))):
            trust.vouched[entry] = found
    return _settled(site, lineage, checks, trust, own, lambda placement: placement.levels)


def _own_status(site: Site, placement: Placement) -> Status:
    """Measured ties are tested against each other, which says nothing of how far they have drifted together."""
    station = placement.solution.station
    major = station.ellipse.major if station.ellipse else 0.0
    drifted = weaknesses(placement.entry.options.tolerance, confidence=major)
    return worst(
        [station.status, status_of(contradicted=False, weak=bool(drifted) or rests_on_own_record(site, placement))]
    )


def rests_on_own_record(site: Site, placement: Placement) -> bool:
    """Whether it has its third control point only in its station record, which may come from the same sights."""
    stand, ties = placement.footing.stand, placement.footing.ties
    if stand is None or stand.mark.source or site.survey.is_independent(stand.mark.point):
        return False
    return len({tie.mark.point.position for tie in ties}) == LEAST_CONTROL - 1


def _vouches(site: Site, loop: Loop, judged: Judged) -> bool:
    """As for one station, it takes three control points. What the loop hangs on is not checked by it."""
    check, members = judged.check, loop.members
    marks = [check.first, *(mark for entry in members for mark in site.placements[entry].footing.marks)]
    # A point that was keyed in after it was measured may be no more than that measurement.
    control = {m.point.position for m in marks if m.source is None and m.point.id not in site.marks}
    return bool(loop.fork or loop.cut or len(control) >= LEAST_CONTROL) and not any(
        entry in site.groups for entry in members
    )


def _would_show(placement: Placement, judged: Judged) -> bool:
    """Whether a mistake at this set-up would show in the check before it did harm."""
    station, tolerance = placement.solution.station, placement.entry.options.tolerance
    lever = abs(judged.check.first.point.position - placement.marks[0][1].point.position)
    hidden = judged.allowed * max(1.0, placement.reach / max(lever, 1e-3))
    major = station.ellipse.major if station.ellipse else math.inf
    return not weaknesses(tolerance, confidence=major, hidden_shift=hidden) and not placement.entry.setup.doubts


def _settled(
    site: Site,
    lineage: Lineage,
    checks: Sequence[Judged],
    trust: Trust,
    own: dict[SurveySetup, Status],
    rests_on: Callable[[Placement], Sequence[Mark]],
) -> Trust:
    sources = {entry: [mark.entry for mark in rests_on(site.placements[entry]) if mark.entry] for entry in own}
    roots: dict[SurveySetup, SurveySetup] = {}
    before = _handed_on(own, sources, roots)
    if failed := [judged for judged in checks if judged.outcome == "fails"]:
        _blame(site, lineage, checks, failed, trust, before)
    # What fails at a set-up that rests on a suspect one is most likely a consequence.
    for entry in (entry for entry, status in own.items() if status == "suspect"):
        if source := next((source for source in sources[entry] if before.get(source) == "suspect"), None):
            trust.limited[entry] = trust.limited.get(source) or roots.get(source, source)
    for entry, status in own.items():
        if entry in trust.blamed:
            own[entry] = "suspect"
        elif status == "unchecked" and entry in trust.vouched:
            own[entry] = "checked"
    trust.status = _handed_on(own, sources, trust.limited)
    return trust


def _blame(
    site: Site,
    lineage: Lineage,
    checks: Sequence[Judged],
    failed: Sequence[Judged],
    trust: Trust,
    before: dict[SurveySetup, Status],
) -> None:
    """Every set-up of a failed loop, unless another check clears it, or one side is suspect already."""
    cleared: set[SurveySetup] = set()
    confirming: dict[Mark, set[SurveySetup]] = defaultdict(set)
    for check in (judged.check for judged in checks if judged.outcome == "agrees" and judged.check.whole):
        cleared.update(lineage.loop(check, cleared).members)
        confirming[check.first].add(check.entry)
    for judged in failed:
        check, source = judged.check, judged.check.first.entry
        if source and before.get(source) == "suspect" and before.get(check.entry) != "suspect":
            trust.excused.add(check)
            continue
        involved = [check.entry, *site.groups.get(check.entry, ())]
        if before.get(check.entry) != "suspect":
            loop = lineage.loop(check, cleared)
            involved += [entry for entry in loop.near if entry not in cleared]
            if not confirming[check.first] - {check.entry, source}:
                involved += filter(None, [source, *(entry for entry in loop.far if entry not in cleared)])
            if loop.fork and loop.fork is not source and loop.fork not in cleared:
                involved.append(loop.fork)
        for entry in involved:
            trust.blamed.setdefault(entry, judged)


def _handed_on(
    own: dict[SurveySetup, Status],
    sources: dict[SurveySetup, list[SurveySetup]],
    limited: dict[SurveySetup, SurveySetup],
) -> dict[SurveySetup, Status]:
    """No set-up is better than its sources. `limited` receives the one at the root of each worse verdict."""
    dependants = defaultdict(list)
    for entry, others in sources.items():
        for source in others:
            dependants[source].append(entry)
    status = dict(own)
    for bad in ("suspect", "unchecked"):
        pending = [(entry, entry) for entry in own if status[entry] == own[entry] == bad]
        while pending:
            source, root = pending.pop()
            for entry in dependants[source]:
                if is_worse(status[root], status[entry]):
                    status[entry], limited[entry] = status[root], root
                    pending.append((entry, root))
    return status
