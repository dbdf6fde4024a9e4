"""Placing a day's set-ups: in order, and round again while a round places another.

Each step yields, so that the app can stop as soon as the set-up on its screen is placed.
"""

import heapq
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from freestation.geometry.similarity import RankDefectError, fit_similarity
from freestation.points import SAME_POSITION
from freestation.survey.coordinates import OTHER_POINT
from freestation.survey.entry import Entry
from freestation.survey.measured.choice import has_own_coordinates, height_anchors, sound_footings, weak_footings
from freestation.survey.measured.footing import Footing
from freestation.survey.measured.marks import Mark
from freestation.survey.measured.placement import Placement, level, place
from freestation.survey.measured.site import Site

Steps: TypeAlias = Iterator[None]

_OWN_FRAME = Footing("assumed", on_ground=True)


@dataclass(frozen=True, eq=False)
class _Group:
    """Set-ups that hang together, built in a frame of their own from the first."""

    first: Entry
    site: Site


def place_all(site: Site, *, assume: bool = True) -> Steps:
    """With `assume`, a day that has no usable coordinates at all is placed in a local frame."""
    rounds = _Rounds(site, _Waiting())
    yield from rounds.run(site.day.entries)
    joining = _Joining(site, rounds)
    yield from _remainder(site, rounds, joining)
    untouched = not site.placements and not any(_has_known_point(site, entry) for entry in site.day.entries)
    if assume and untouched and (first := (yield from joining.largest())):
        site.local = True
        yield from rounds.add(place(first, _OWN_FRAME))
        yield from _remainder(site, rounds, joining)
    yield from _heights(site)


def _has_known_point(site: Site, entry: Entry) -> bool:
    return bool(site.sighted(entry) or (not entry.resected and site.anchor(entry, entry.name)))


def _remainder(site: Site, rounds: "_Rounds", joining: "_Joining") -> Steps:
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

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.on: dict[str, list[Entry]] = defaultdict(list)
        self._listed: set[Entry] = set()
        for entry in entries:
            self.add(entry)

    def add(self, entry: Entry) -> None:
        if entry not in self._listed:
            self._listed.add(entry)
            for key in entry.keys:
                self.on[key].append(entry)


class _Rounds:
    """A set-up that cannot be placed is tried again once one of its names gets a position."""

    def __init__(self, site: Site, waiting: "_Waiting") -> None:
        self.site, self.waiting, self.woken = site, waiting, 0

    def unplaced(self) -> list[Entry]:
        return [entry for entry in self.site.day.entries if entry not in self.site.placements]

    def add(self, *placements: Placement) -> Steps:
        woken = [entry for placement in placements for entry in self._add(placement)]
        yield
        yield from self.run(woken)

    def run(self, entries: Iterable[Entry]) -> Steps:
        site, order = self.site, self.site.day.order
        queued = {order[entry] for entry in entries}
        queue = [(0, index) for index in sorted(queued)]
        while queue:
            turn, index = heapq.heappop(queue)
            queued.remove(index)
            if (entry := site.day.entries[index]) in site.placements:
                continue
            if placement := _soundly_placed(site, entry):
                for other in {order[woken] for woken in self._add(placement)} - queued:
                    queued.add(other)
                    heapq.heappush(queue, (turn + (other < index), other))
            else:
                site.detoured = True
                self.waiting.add(entry)
            yield

    def _add(self, placement: Placement) -> list[Entry]:
        site, waiting = self.site, self.waiting.on
        new = [key for key, _ in placement.marks if key in waiting and key not in site.marks] if waiting else []
        site.add(placement)
        woken = [entry for key in new for entry in waiting[key] if entry not in site.placements]
        self.woken += len(woken)
        return woken


def _soundly_placed(site: Site, entry: Entry) -> Placement | None:
    """While every step so far repeats the site's `earlier` one, so does this: an edit changes nothing before itself."""
    if site.earlier and site.earlier[-1].entry is entry:
        return site.earlier.pop()
    site.earlier.clear()
    return _first_solved(site, entry, sound_footings(site, entry))


def _first_solved(site: Site, entry: Entry, footings: Iterable[Footing]) -> Placement | None:
    refuted = None
    for footing in footings:
        placement = place(entry, site.in_group(entry, footing))
        if placement.source is None:
            site.failures[entry] = placement
        elif placement.solution.station.status != "suspect":
            if refuted is None:
                return placement
            # Control outranks the file's own coordinates, if it puts the set-up somewhere else altogether.
            if footing.on_control and _far_apart(placement, refuted):
                del site.day.recorded[entry.key]
                site.detoured = True
                return placement
        elif footing.stand and footing.stand.mark is site.day.recorded.get(entry.key):
            refuted = placement
        elif refuted is None and not _on_other_points(site, placement):
            return placement
    return refuted


def _far_apart(first: Placement, second: Placement) -> bool:
    return abs(first.marks[0][1].point.position - second.marks[0][1].point.position) > OTHER_POINT


def _on_other_points(site: Site, placement: Placement) -> bool:
    """Whether a failed free station rests on detail names that were used twice, as its own record suggests."""
    entry, footing = placement.entry, placement.footing
    if footing.placed != "free" or footing.on_control or not has_own_coordinates(site, entry):
        return False
    recorded = entry.setup.recorded
    return recorded is not None and abs(recorded.position - placement.marks[0][1].point.position) > OTHER_POINT


class _Joining:
    """Groups are built once, and kept while none of their set-ups is placed in another way."""

    def __init__(self, site: Site, rounds: _Rounds) -> None:
        self.site, self.rounds = site, rounds
        self.groups: list[_Group] = []

    def run(self) -> Steps:
        site, count = self.site, -1
        while count < len(site.placements) and self._could_fit():
            count = len(site.placements)
            for group in (yield from self._build()):
                intact = not any(entry in site.placements for entry in group.site.placements)
                if intact and (common := self._common(group)):
                    yield from self._join(group, common)

    def largest(self) -> Generator[None, None, Entry | None]:
        """The first set-up of the largest group, if that reaches all the others."""
        groups = yield from self._build()
        if not groups:
            return None
        best = max(groups, key=lambda group: (len(group.site.placements), len(group.site.marks)))
        first = min(best.site.placements, key=self.site.day.order.__getitem__)
        reached = yield from _grown(self.site, _Waiting(best.site.placements), first, _OWN_FRAME)
        return first if len(reached.placements) == len(best.site.placements) else best.first

    def _could_fit(self) -> bool:
        site, marks = self.site, set()
        for entry in self.rounds.unplaced():
            marks |= {anchor.mark for _, anchor in site.sighted(entry)}
            marks |= {anchor.mark for anchor in [site.anchor(entry, entry.name)] if anchor}
            if len(marks) > 1:
                return True
        return False

    def _build(self) -> Generator[None, None, list[_Group]]:
        site, unplaced = self.site, self.rounds.unplaced()
        self.groups = [g for g in self.groups if not any(entry in site.placements for entry in g.site.placements)]
        covered = {entry for group in self.groups for entry in group.site.placements}
        seeds = [entry for entry in unplaced if entry not in covered and entry.measured]
        waiting = _Waiting(unplaced if seeds else ())
        # A set-up that no other one measures cannot be reached from them, so it goes first.
        for entry in sorted(seeds, key=lambda entry: entry.key in site.day.first_measured):
            if entry not in covered:
                self.groups.append(_Group(entry, (yield from _grown(site, waiting, entry, _OWN_FRAME))))
                covered |= self.groups[-1].site.placements.keys()
        return sorted(self.groups, key=lambda group: -len(group.site.placements))

    def _common(self, group: _Group) -> tuple[tuple[Mark, Mark], ...]:
        """Each point that both frames have, unless they cannot fix the group."""
        site, pairs = self.site, []
        for key, mark in group.site.marks.items():
            entry = mark.entry or group.first
            if key in site.marks or key in site.day.control_keys(entry):
                named = not entry.resected if mark.mean is None else mark.point.id in entry.targets
                pairs += [(mark, anchor.mark) for anchor in [site.anchor(entry, mark.point.id)] if anchor and named]
        local, fixed = (np.array([pair[side].point.position for pair in pairs]) for side in (0, 1))
        if len(pairs) < 2 or min(np.abs(side - side[0]).max() for side in (local, fixed)) <= SAME_POSITION:
            return ()
        try:
            misfit = np.abs(fit_similarity(local, fixed, rigid=True).apply(local) - fixed).max()
        except RankDefectError:
            return ()
        placed_otherwise = any(has_own_coordinates(site, entry) for entry in group.site.placements)
        return () if misfit > OTHER_POINT and placed_otherwise else tuple(pairs)

    def _join(self, group: _Group, common: tuple[tuple[Mark, Mark], ...]) -> Steps:
        footing = Footing("joined", common=common)
        fitted = yield from _grown(self.site, _Waiting(group.site.placements), group.first, footing, group.site)
        self.site.groups |= dict.fromkeys(fitted.placements, tuple(fitted.placements))
        yield from self.rounds.add(*fitted.placements.values())


def _grown(
    site: Site, waiting: _Waiting, first: Entry, footing: Footing, unfitted: Site | None = None
) -> Generator[None, None, Site]:
    """All that hangs on the first set-up, with no regard to control."""
    rounds = _Rounds(Site(site.day, without_control=True, unfitted=unfitted), waiting)
    yield from rounds.add(place(first, footing))
    return rounds.site


def _heights(site: Site) -> Steps:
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
                yield
        pending = [entry for entry in pending if site.placements[entry].solution.station.axis_height is None]
