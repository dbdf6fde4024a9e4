"""How far each set-up can be trusted once the others are known: closures vouch for it, and doubt is handed on."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from freestation.quality.verdict import LEAST_CONTROL, Status, is_worse, status_of, weaknesses, worst
from freestation.survey.measured.checks import Check, CheckResult
from freestation.survey.measured.determinations import Determination
from freestation.survey.measured.loops import Loop, TraverseTree
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.setup import SurveySetup


@dataclass
class SetupVerdicts:
    """For positions, or for heights.

    `vouched` and `blamed` give the check that passes or fails through a set-up, and `loosely_held` one that passes
    but proves too little. `limited` gives the source whose verdict is worse than its own.
    `excused` checks fail against a set-up that is suspect for another reason.
    """

    status: dict[SurveySetup, Status] = field(default_factory=dict)
    vouched: dict[SurveySetup, CheckResult] = field(default_factory=dict)
    loosely_held: dict[SurveySetup, CheckResult] = field(default_factory=dict)
    blamed: dict[SurveySetup, CheckResult] = field(default_factory=dict)
    limited: dict[SurveySetup, SurveySetup] = field(default_factory=dict)
    excused: set[Check] = field(default_factory=set)


def position_verdicts(register: CoordinateRegister, tree: TraverseTree, checks: Sequence[CheckResult]) -> SetupVerdicts:
    own = {setup: _own_status(register, placement) for setup, placement in register.placements.items()}
    verdicts, anchored = SetupVerdicts(), set[SurveySetup]()
    for result in checks:
        if result.outcome == "agrees" and result.check.whole and result.check.later.mean:
            loop = tree.loop(result.check, anchored)
            verdicts.loosely_held |= dict.fromkeys(loop.members, result)
            if _vouches(register, loop, result):
                shown = [setup for setup in loop.members if _would_show(register.placements[setup], result)]
                verdicts.vouched |= {setup: result for setup in shown if setup not in verdicts.vouched}
                anchored.update(() if loop.fork else loop.members)
    return _settled(register, tree, checks, verdicts, own, lambda placement: placement.ties.determinations)


def height_verdicts(
    register: CoordinateRegister, tree: TraverseTree, checks: Sequence[CheckResult], positions: SetupVerdicts
) -> SetupVerdicts:
    """A closure vouches for heights where it does for positions, and they came the same way."""
    stations = ((setup, placement.solution.station) for setup, placement in register.placements.items())
    own = {setup: station.height_status for setup, station in stations if station.height_status}
    agreeing = {(result.check.setup, result.check.later.row): result for result in checks if result.outcome == "agrees"}
    verdicts = SetupVerdicts()
    for setup, result in positions.vouched.items():
        sources = {each.setup for each in register.placements[setup].benchmarks}
        if sources == {tree.parent[setup]} and (found := agreeing.get((result.check.setup, result.check.later.row))):
            verdicts.vouched[setup] = found
    return _settled(register, tree, checks, verdicts, own, lambda placement: placement.benchmarks)


def _own_status(register: CoordinateRegister, placement: Placement) -> Status:
    """Measured ties are tested against each other, which says nothing of how far they have drifted together."""
    station = placement.solution.station
    major = station.ellipse.major if station.ellipse else 0.0
    drifted = weaknesses(placement.setup.options.tolerance, confidence=major)
    return worst(
        [station.status, status_of(contradicted=False, weak=bool(drifted) or rests_on_own_record(register, placement))]
    )


def rests_on_own_record(register: CoordinateRegister, placement: Placement) -> bool:
    """Whether it has its third control point only in its station record, which may come from the same sights."""
    occupied, sighted = placement.ties.occupied, placement.ties.sighted
    if occupied is None or occupied.plan.source or register.survey.is_independent(occupied.plan.point):
        return False
    return len({tie.plan.position for tie in sighted}) == LEAST_CONTROL - 1


def _vouches(register: CoordinateRegister, loop: Loop, result: CheckResult) -> bool:
    """As for one station, it takes three control points. What the loop hangs on is not checked by it."""
    check, members = result.check, loop.members
    determinations = [
        check.first,
        *(each for setup in members for each in register.placements[setup].ties.determinations),
    ]
    # A point that was keyed in after it was measured may be no more than that measurement.
    control = {each.position for each in determinations if each.is_control and each.point.id not in register.positions}
    return bool(loop.fork or loop.cut or len(control) >= LEAST_CONTROL) and not any(
        setup in register.groups for setup in members
    )


def _would_show(placement: Placement, result: CheckResult) -> bool:
    """Whether a mistake at this set-up would show in the check before it did harm."""
    station, tolerance = placement.solution.station, placement.setup.options.tolerance
    lever = abs(result.check.first.position - placement.position)
    hidden = result.allowed * max(1.0, placement.reach / max(lever, 1e-3))
    major = station.ellipse.major if station.ellipse else math.inf
    return not weaknesses(tolerance, confidence=major, hidden_shift=hidden) and not placement.setup.setup.doubts


def _settled(
    register: CoordinateRegister,
    tree: TraverseTree,
    checks: Sequence[CheckResult],
    verdicts: SetupVerdicts,
    own: dict[SurveySetup, Status],
    rests_on: Callable[[Placement], Sequence[Determination]],
) -> SetupVerdicts:
    sources = {setup: [each.setup for each in rests_on(register.placements[setup]) if each.setup] for setup in own}
    roots: dict[SurveySetup, SurveySetup] = {}
    before = _handed_on(own, sources, roots)
    if failed := [result for result in checks if result.outcome == "fails"]:
        _blame(register, tree, checks, failed, verdicts, before)
    # What fails at a set-up that rests on a suspect one is most likely a consequence.
    for setup in (setup for setup, status in own.items() if status == "suspect"):
        if source := next((source for source in sources[setup] if before.get(source) == "suspect"), None):
            verdicts.limited[setup] = verdicts.limited.get(source) or roots.get(source, source)
    for setup, status in own.items():
        if setup in verdicts.blamed:
            own[setup] = "suspect"
        elif status == "unchecked" and setup in verdicts.vouched:
            own[setup] = "checked"
    verdicts.status = _handed_on(own, sources, verdicts.limited)
    return verdicts


def _blame(
    register: CoordinateRegister,
    tree: TraverseTree,
    checks: Sequence[CheckResult],
    failed: Sequence[CheckResult],
    verdicts: SetupVerdicts,
    before: dict[SurveySetup, Status],
) -> None:
    """Every set-up of a failed loop, unless another check clears it, or one side is suspect already."""
    cleared: set[SurveySetup] = set()
    confirming: dict[Determination, set[SurveySetup]] = defaultdict(set)
    for check in (result.check for result in checks if result.outcome == "agrees" and result.check.whole):
        cleared.update(tree.loop(check, cleared).members)
        confirming[check.first].add(check.setup)
    for result in failed:
        check, source = result.check, result.check.first.setup
        if source and before.get(source) == "suspect" and before.get(check.setup) != "suspect":
            verdicts.excused.add(check)
            continue
        involved = [check.setup, *register.groups.get(check.setup, ())]
        if before.get(check.setup) != "suspect":
            loop = tree.loop(check, cleared)
            involved += [setup for setup in loop.near if setup not in cleared]
            if not confirming[check.first] - {check.setup, source}:
                involved += filter(None, [source, *(setup for setup in loop.far if setup not in cleared)])
            if loop.fork and loop.fork is not source and loop.fork not in cleared:
                involved.append(loop.fork)
        for setup in involved:
            verdicts.blamed.setdefault(setup, result)


def _handed_on(
    own: dict[SurveySetup, Status],
    sources: dict[SurveySetup, list[SurveySetup]],
    limited: dict[SurveySetup, SurveySetup],
) -> dict[SurveySetup, Status]:
    """No set-up is better than its sources. `limited` receives the one at the root of each worse verdict."""
    dependants = defaultdict(list)
    for setup, others in sources.items():
        for source in others:
            dependants[source].append(setup)
    status = dict(own)
    for bad in ("suspect", "unchecked"):
        pending = [(setup, setup) for setup in own if status[setup] == own[setup] == bad]
        while pending:
            source, root = pending.pop()
            for setup in dependants[source]:
                if is_worse(status[root], status[setup]):
                    status[setup], limited[setup] = status[root], root
                    pending.append((setup, root))
    return status
