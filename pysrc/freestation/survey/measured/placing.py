"""Placing a day's set-ups: in order, and round again while a round places another.

Each step yields, so that the app can stop as soon as the set-up on its screen is placed.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from freestation.points import SAME_POSITION
from freestation.survey.measured.choice import height_anchors, sound_footings, weak_footings
from freestation.survey.measured.footing import Footing
from freestation.survey.measured.marks import Mark
from freestation.survey.measured.placement import Placement, level, place
from freestation.survey.measured.site import Site
from freestation.survey.setup import SurveySetup
from freestation.survey.work import Steps

_OWN_FRAME = Footing("assumed", on_ground=True)


@dataclass(frozen=True, eq=False)
class _Group:
    """Set-ups that hang together, built in a frame of their own from the first."""

    first: SurveySetup
    site: Site


def place_all(site: Site) -> Steps[None]:
    """A day that has no usable coordinates at all is placed in a local frame, if it may be."""
    rounds = _Rounds(site, _Waiting())
    yield from rounds.run(site.survey.setups)
    joining = _Joining(site, rounds)
    yield from _remainder(site, rounds, joining)
    untouched = not site.placements and not any(_has_known_point(site, entry) for entry in site.survey.setups)
    if site.survey.may_be_local and untouched and (first := (yield from joining.largest())):
        site.local = True
        yield from rounds.add(place(first, _OWN_FRAME))
        yield from _remainder(site, rounds, joining)
    yield from _heights(site)


def _has_known_point(site: Site, entry: SurveySetup) -> bool:
    return bool(site.sighted(entry) or (not entry.resected and site.anchor(entry, entry.point)))


def _remainder(site: Site, rounds: "_Rounds", joining: "_Joining") -> Steps[None]:
    """Join what can be joined. Only then assume something, for one set-up at a time."""
    count = -1
    while count < len(site.placements):
        count = len(site.placements)
        for entry in rounds.unplaced():
            footings = () if entry in site.placements else sound_footings(site, entry, patient=False)
            if placement := _first_solved(site, entry, footings):
                yield from rounds.add(placement)
        if count < len(site.placements):
            continue
        yield from joining.run()
        for entry in rounds.unplaced():
            if entry not in site.placements and (placement := _first_solved(site, entry, weak_footings(site, entry))):
                woken = rounds.woken
                yield from rounds.add(placement)
                if rounds.woken > woken:
                    break


class _Waiting:
    """Set-ups that could not be placed, by each of their names."""

    def __init__(self, entries: Iterable[SurveySetup] = ()) -> None:
        self.on: dict[str, list[SurveySetup]] = defaultdict(list)
        self._listed: set[SurveySetup] = set()
        for entry in entries:
            self.add(entry)

    def add(self, entry: SurveySetup) -> None:
        if entry not in self._listed:
            self._listed.add(entry)
            for key in entry.names:
                self.on[key].append(entry)


class _Rounds:
    """A set-up that cannot be placed is tried again once one of its names gets a position."""

    def __init__(self, site: Site, waiting: "_Waiting") -> None:
        self.site, self.waiting, self.woken = site, waiting, 0

    def unplaced(self) -> list[SurveySetup]:
        return [entry for entry in self.site.survey.setups if entry not in self.site.placements]

    def add(self, *placements: Placement) -> Steps[None]:
        woken = [entry for placement in placements for entry in self._add(placement)]
        yield None
        yield from self.run(woken)

    def run(self, entries: Iterable[SurveySetup]) -> Steps[None]:
        site, order = self.site, self.site.survey.order
        queued = {order[entry] for entry in entries}
        queue = [(0, index) for index in sorted(queued)]
        while queue:
            turn, index = heapq.heappop(queue)
            queued.remove(index)
            if (entry := site.survey.setups[index]) in site.placements:
                continue
            if placement := _soundly_placed(site, entry):
                for other in {order[woken] for woken in self._add(placement)} - queued:
                    queued.add(other)
                    heapq.heappush(queue, (turn + (other < index), other))
            else:
                site.detoured = True
                self.waiting.add(entry)
            yield None

    def _add(self, placement: Placement) -> list[SurveySetup]:
        site, waiting = self.site, self.waiting.on
        new = [key for key, _ in placement.marks if key in waiting and key not in site.marks] if waiting else []
        site.add(placement)
        woken = [entry for key in new for entry in waiting[key] if entry not in site.placements]
        self.woken += len(woken)
        return woken


def _soundly_placed(site: Site, entry: SurveySetup) -> Placement | None:
    """While every step so far repeats the site's `earlier` one, so does this: an edit changes nothing before itself."""
    if site.earlier and site.earlier[-1].entry is entry:
        return site.earlier.pop()
    site.earlier.clear()
    return _first_solved(site, entry, sound_footings(site, entry))


def _first_solved(site: Site, entry: SurveySetup, footings: Iterable[Footing]) -> Placement | None:
    for footing in footings:
        placement = place(entry, site.in_group(entry, footing))
        if placement.source is not None:
            return placement
        site.failures[entry] = placement
    return None


class _Joining:
    """Groups are built once, and kept while none of their set-ups is placed in another way."""

    def __init__(self, site: Site, rounds: _Rounds) -> None:
        self.site, self.rounds = site, rounds
        self.groups: list[_Group] = []

    def run(self) -> Steps[None]:
        site, count = self.site, -1
        while count < len(site.placements) and self._could_fit():
            count = len(site.placements)
            for group in (yield from self._build()):
                intact = not any(entry in site.placements for entry in group.site.placements)
                if intact and (common := self._common(group)):
                    yield from self._join(group, common)

    def largest(self) -> Steps[SurveySetup | None]:
        """The first set-up of the largest group, if that reaches all the others."""
        groups = yield from self._build()
        if not groups:
            return None
        best = max(groups, key=lambda group: (len(group.site.placements), len(group.site.marks)))
        first = min(best.site.placements, key=self.site.survey.order.__getitem__)
        reached = yield from _grown(self.site, _Waiting(best.site.placements), first, _OWN_FRAME)
        return first if len(reached.placements) == len(best.site.placements) else best.first

    def _could_fit(self) -> bool:
        site, marks = self.site, set()
        for entry in self.rounds.unplaced():
            marks |= {anchor.mark for _, anchor in site.sighted(entry)}
            marks |= {anchor.mark for anchor in [site.anchor(entry, entry.point)] if anchor}
            if len(marks) > 1:
                return True
        return False

    def _build(self) -> Steps[list[_Group]]:
        site, unplaced = self.site, self.rounds.unplaced()
        self.groups = [g for g in self.groups if not any(entry in site.placements for entry in g.site.placements)]
        covered = {entry for group in self.groups for entry in group.site.placements}
        seeds = [entry for entry in unplaced if entry not in covered and entry.measured]
        waiting = _Waiting(unplaced if seeds else ())
        # A set-up that no other one measures cannot be reached from them, so it goes first.
        for entry in sorted(seeds, key=lambda entry: entry.point in site.survey.first_measured):
            if entry not in covered:
                self.groups.append(_Group(entry, (yield from _grown(site, waiting, entry, _OWN_FRAME))))
                covered |= self.groups[-1].site.placements.keys()
        return sorted(self.groups, key=lambda group: -len(group.site.placements))

    def _common(self, group: _Group) -> tuple[tuple[Mark, Mark], ...]:
        """Each point that both frames have, unless they cannot fix the group."""
        site, pairs = self.site, []
        for key, mark in group.site.marks.items():
            entry = mark.entry or group.first
            if key in site.marks or key in site.control_names(entry):
                named = not entry.resected if mark.mean is None else mark.point.id in entry.targets
                pairs += [(mark, anchor.mark) for anchor in [site.anchor(entry, mark.point.id)] if anchor and named]
        local, fixed = (np.array([pair[side].point.position for pair in pairs]) for side in (0, 1))
        if len(pairs) < 2 or min(np.abs(side - side[0]).max() for side in (local, fixed)) <= SAME_POSITION:
            return ()
        return tuple(pairs)

    def _join(self, group: _Group, common: tuple[tuple[Mark, Mark], ...]) -> Steps[None]:
        footing = Footing("joined", common=common)
        fitted = yield from _grown(self.site, _Waiting(group.site.placements), group.first, footing, group.site)
        self.site.groups |= dict.fromkeys(fitted.placements, tuple(fitted.placements))
        yield from self.rounds.add(*fitted.placements.values())


def _grown(
    site: Site, waiting: _Waiting, first: SurveySetup, footing: Footing, unfitted: Site | None = None
) -> Steps[Site]:
    """All that hangs on the first set-up, with no regard to control."""
    rounds = _Rounds(Site(site.survey, site.given, without_control=True, unfitted=unfitted), waiting)
    yield from rounds.add(place(first, footing))
    return rounds.site


def _heights(site: Site) -> Steps[None]:
    """Heights can also flow against the order of placing: back from a benchmark that a later set-up sights."""
    pending = [entry for entry, placement in site.placements.items() if placement.solution.station.axis_height is None]
    count = -1
    while count != len(pending):
        count, pending = len(pending), pending[::-1]
        for entry in pending:
            placement = site.placements[entry]
            standing = placement.footing.placed != "free"
            if anchors := height_anchors(site, entry, site.sighted(entry), standing=standing):
                site.add_levels(level(placement, anchors))
                yield None
        pending = [entry for entry in pending if site.placements[entry].solution.station.axis_height is None]
