"""Placing a day's set-ups: in order, and round again while a round places another.

Each step yields, so that the app can stop as soon as the set-up on its screen is placed.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from freestation.points import SAME_POSITION
from freestation.survey.measured.choice import height_anchors, sound_ties, weak_ties
from freestation.survey.measured.determinations import Determination
from freestation.survey.measured.placement import Placement, level, place
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.measured.ties import SetupTies
from freestation.survey.setup import SurveySetup
from freestation.survey.work import Steps

_OWN_FRAME = SetupTies("assumed", on_ground=True)


@dataclass(frozen=True, eq=False)
class _Group:
    """Set-ups that hang together, built in a frame of their own from the first."""

    first: SurveySetup
    register: CoordinateRegister


def place_all(register: CoordinateRegister) -> Steps[None]:
    """A day that has no usable coordinates at all is placed in a local frame, if it may be."""
    rounds = _Rounds(register, _Waiting())
    yield from rounds.run(register.survey.setups)
    joining = _Joining(register, rounds)
    yield from _remainder(register, rounds, joining)
    untouched = not register.placements and not any(
        _has_known_point(register, setup) for setup in register.survey.setups
    )
    if register.survey.may_be_local and untouched and (first := (yield from joining.largest())):
        register.local = True
        yield from rounds.add(place(first, _OWN_FRAME))
        yield from _remainder(register, rounds, joining)
    yield from _heights(register)


def _has_known_point(register: CoordinateRegister, setup: SurveySetup) -> bool:
    return bool(register.sighted(setup) or (not setup.resected and register.anchor(setup, setup.point)))


def _remainder(register: CoordinateRegister, rounds: "_Rounds", joining: "_Joining") -> Steps[None]:
    """Join what can be joined. Only then assume something, for one set-up at a time."""
    count = -1
    while count < len(register.placements):
        count = len(register.placements)
        for setup in rounds.unplaced():
            candidates = () if setup in register.placements else sound_ties(register, setup, patient=False)
            if placement := _first_solved(register, setup, candidates):
                yield from rounds.add(placement)
        if count < len(register.placements):
            continue
        yield from joining.run()
        for setup in rounds.unplaced():
            if setup not in register.placements and (
                placement := _first_solved(register, setup, weak_ties(register, setup))
            ):
                woken = rounds.woken
                yield from rounds.add(placement)
                if rounds.woken > woken:
                    break


class _Waiting:
    """Set-ups that could not be placed, by each of their names."""

    def __init__(self, setups: Iterable[SurveySetup] = ()) -> None:
        self.on: dict[str, list[SurveySetup]] = defaultdict(list)
        self._listed: set[SurveySetup] = set()
        for setup in setups:
            self.add(setup)

    def add(self, setup: SurveySetup) -> None:
        if setup not in self._listed:
            self._listed.add(setup)
            for key in setup.names:
                self.on[key].append(setup)


class _Rounds:
    """A set-up that cannot be placed is tried again once one of its names gets a position."""

    def __init__(self, register: CoordinateRegister, waiting: "_Waiting") -> None:
        self.register, self.waiting, self.woken = register, waiting, 0

    def unplaced(self) -> list[SurveySetup]:
        return [setup for setup in self.register.survey.setups if setup not in self.register.placements]

    def add(self, *placements: Placement) -> Steps[None]:
        woken = [setup for placement in placements for setup in self._add(placement)]
        yield None
        yield from self.run(woken)

    def run(self, setups: Iterable[SurveySetup]) -> Steps[None]:
        register, order = self.register, self.register.survey.order
        queued = {order[setup] for setup in setups}
        queue = [(0, index) for index in sorted(queued)]
        while queue:
            turn, index = heapq.heappop(queue)
            queued.remove(index)
            if (setup := register.survey.setups[index]) in register.placements:
                continue
            if placement := _soundly_placed(register, setup):
                for other in {order[woken] for woken in self._add(placement)} - queued:
                    queued.add(other)
                    heapq.heappush(queue, (turn + (other < index), other))
            else:
                register.detoured = True
                self.waiting.add(setup)
            yield None

    def _add(self, placement: Placement) -> list[SurveySetup]:
        register, waiting = self.register, self.waiting.on
        new = [key for key, _ in placement.marks if key in waiting and key not in register.marks] if waiting else []
        register.add(placement)
        woken = [setup for key in new for setup in waiting[key] if setup not in register.placements]
        self.woken += len(woken)
        return woken


def _soundly_placed(register: CoordinateRegister, setup: SurveySetup) -> Placement | None:
    """While every step so far repeats the site's `earlier` one, so does this: an edit changes nothing before itself."""
    if register.earlier and register.earlier[-1].setup is setup:
        return register.earlier.pop()
    register.earlier.clear()
    return _first_solved(register, setup, sound_ties(register, setup))


def _first_solved(
    register: CoordinateRegister, setup: SurveySetup, candidates: Iterable[SetupTies]
) -> Placement | None:
    for ties in candidates:
        placement = place(setup, register.in_group(setup, ties))
        if placement.source is not None:
            return placement
        register.failures[setup] = placement
    return None


class _Joining:
    """Groups are built once, and kept while none of their set-ups is placed in another way."""

    def __init__(self, register: CoordinateRegister, rounds: _Rounds) -> None:
        self.register, self.rounds = register, rounds
        self.groups: list[_Group] = []

    def run(self) -> Steps[None]:
        register, count = self.register, -1
        while count < len(register.placements) and self._could_fit():
            count = len(register.placements)
            for group in (yield from self._build()):
                intact = not any(setup in register.placements for setup in group.register.placements)
                if intact and (common := self._common(group)):
                    yield from self._join(group, common)

    def largest(self) -> Steps[SurveySetup | None]:
        """The first set-up of the largest group, if that reaches all the others."""
        groups = yield from self._build()
        if not groups:
            return None
        best = max(groups, key=lambda group: (len(group.register.placements), len(group.register.marks)))
        first = min(best.register.placements, key=self.register.survey.order.__getitem__)
        reached = yield from _grown(self.register, _Waiting(best.register.placements), first, _OWN_FRAME)
        return first if len(reached.placements) == len(best.register.placements) else best.first

    def _could_fit(self) -> bool:
        register, marks = self.register, set()
        for setup in self.rounds.unplaced():
            marks |= {anchor.plan for _, anchor in register.sighted(setup)}
            marks |= {anchor.plan for anchor in [register.anchor(setup, setup.point)] if anchor}
            if len(marks) > 1:
                return True
        return False

    def _build(self) -> Steps[list[_Group]]:
        register, unplaced = self.register, self.rounds.unplaced()
        self.groups = [
            g for g in self.groups if not any(setup in register.placements for setup in g.register.placements)
        ]
        covered = {setup for group in self.groups for setup in group.register.placements}
        seeds = [setup for setup in unplaced if setup not in covered and setup.measured]
        waiting = _Waiting(unplaced if seeds else ())
        # A set-up that no other one measures cannot be reached from them, so it goes first.
        for setup in sorted(seeds, key=lambda setup: setup.point in register.survey.first_measured):
            if setup not in covered:
                self.groups.append(_Group(setup, (yield from _grown(register, waiting, setup, _OWN_FRAME))))
                covered |= self.groups[-1].register.placements.keys()
        return sorted(self.groups, key=lambda group: -len(group.register.placements))

    def _common(self, group: _Group) -> tuple[tuple[Determination, Determination], ...]:
        """Each point that both frames have, unless they cannot fix the group."""
        register, pairs = self.register, []
        for key, mark in group.register.marks.items():
            setup = mark.setup or group.first
            if key in register.marks or key in register.control_names(setup):
                named = not setup.resected if mark.mean is None else mark.point.id in setup.targets
                pairs += [(mark, anchor.plan) for anchor in [register.anchor(setup, mark.point.id)] if anchor and named]
        local, fixed = (np.array([pair[side].point.position for pair in pairs]) for side in (0, 1))
        if len(pairs) < 2 or min(np.abs(side - side[0]).max() for side in (local, fixed)) <= SAME_POSITION:
            return ()
        return tuple(pairs)

    def _join(self, group: _Group, common: tuple[tuple[Determination, Determination], ...]) -> Steps[None]:
        ties = SetupTies("joined", common=common)
        fitted = yield from _grown(
            self.register, _Waiting(group.register.placements), group.first, ties, group.register
        )
        self.register.groups |= dict.fromkeys(fitted.placements, tuple(fitted.placements))
        yield from self.rounds.add(*fitted.placements.values())


def _grown(
    register: CoordinateRegister,
    waiting: _Waiting,
    first: SurveySetup,
    ties: SetupTies,
    unfitted: CoordinateRegister | None = None,
) -> Steps[CoordinateRegister]:
    """All that hangs on the first set-up, with no regard to control."""
    rounds = _Rounds(
        CoordinateRegister(register.survey, register.given, without_control=True, unfitted=unfitted), waiting
    )
    yield from rounds.add(place(first, ties))
    return rounds.register


def _heights(register: CoordinateRegister) -> Steps[None]:
    """Heights can also flow against the order of placing: back from a benchmark that a later set-up sights."""
    pending = [
        setup for setup, placement in register.placements.items() if placement.solution.station.axis_height is None
    ]
    count = -1
    while count != len(pending):
        count, pending = len(pending), pending[::-1]
        for setup in pending:
            placement = register.placements[setup]
            standing = placement.ties.placed != "free"
            if anchors := height_anchors(register, setup, register.sighted(setup), standing=standing):
                register.add_levels(level(placement, anchors))
                yield None
        pending = [setup for setup in pending if register.placements[setup].solution.station.axis_height is None]
