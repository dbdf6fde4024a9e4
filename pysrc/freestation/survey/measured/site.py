"""The site: every name that has a position so far, and the set-ups that gave them."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from freestation.findings import Finding
from freestation.points import folded
from freestation.survey.coordinates import OTHER_POINT, gap, made_up, never_set
from freestation.survey.entry import Entry, Target
from freestation.survey.measured.footing import Anchor, Footing
from freestation.survey.measured.marks import Given, Mark
from freestation.survey.measured.placement import ByKey, Placement

# Two sights from one set-up that end this far above each other are to two points.
_OTHER_HEIGHT = 1.0


class Day:
    """The set-ups in order, and the control that holds for each. `since` delays a control point to a set-up's place.

    `findings` say how the input was settled.
    """

    def __init__(
        self,
        entries: Sequence[Entry],
        given: Given,
        since: Mapping[str, int] | None = None,
        findings: Sequence[Finding] = (),
    ) -> None:
        self.entries, self.given, self.since, self.findings = entries, given, since or {}, findings
        self.order = {entry: index for index, entry in enumerate(entries)}
        places = [(entry.name, None if entry.setup.origin == "shots" else entry.setup.recorded) for entry in entries]
        self.stale = {entries[index] for index in never_set(places) | made_up(places, given.points)}
        self.essential = {key for entry in entries for key in (entry.key, entry.backsight_key)}
        self.keyed: dict[str, list[tuple[int, Mark]]] = defaultdict(list)
        for index, entry in enumerate(entries):
            for mark in _keyed_marks(entry):
                self.keyed[folded(mark.point.id)].append((index, mark))
        self.standing: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            self.standing[entry.key].append(entry)
        self.recorded: dict[str, Mark] = {}
        for index, entry in enumerate(entries):
            setup = entry.setup
            keyed = setup.recorded and entry not in self.stale and setup.origin != "computed" and not entry.resected
            # Coordinates that an earlier sight led to are only a check.
            if keyed and self.first_measured.get(entry.key, index) >= index and (own := recorded_mark(entry)):
                self.recorded.setdefault(entry.key, own)
        # All that placing one set-up takes from the others, beside their points.
        self.terms = (
            given,
            self.since,
            self.stale,
            self.essential,
            self.keyed,
            dict(self.recorded),
            self.first_measured,
        )

    def control(self, entry: Entry, name: str) -> Mark | None:
        """What was keyed in again, or else the control list's point, or else a station record's coordinates."""
        index = self.order[entry]
        versions = self.keyed.get(folded(name), ()) if self.keyed else ()
        if count := bisect_right(versions, index, key=lambda version: version[0]):
            return versions[count - 1][1]
        mark = self.given.mark(name)
        return mark if mark and index >= self.since.get(mark.point.id, 0) else self.recorded.get(folded(name))

    def control_keys(self, entry: Entry) -> set[str]:
        """The keys of those of its names that may be control. It spares looking up every detail point."""
        listed = entry.remember(
            "control",
            self.given,
            lambda: {folded(name) for name in (entry.name, *entry.targets) if name in self.given.points},
        )
        if not self.keyed and not self.recorded:
            return listed
        return listed | (self.keyed.keys() & entry.keys) | (self.recorded.keys() & entry.keys)

    @cached_property
    def labels(self) -> dict[Entry, str]:
        """Set-ups that share a name are told apart as `P #2`."""
        counts: Counter[str] = Counter()
        labels = {}
        for entry in self.entries:
            counts[name := entry.setup.id] += 1
            labels[entry] = name if counts[name] == 1 else f"{name} #{counts[name]}"
        return labels

    @cached_property
    def first_measured(self) -> dict[str, int]:
        """The place of the first set-up that measures each occupied point. A backsight is known already."""
        stands = set(self.standing)
        numbered = reversed(list(enumerate(self.entries)))
        return {key: index for index, entry in numbered for key in (entry.measured & stands) - {entry.backsight_key}}


def recorded_mark(entry: Entry) -> Mark | None:
    """The coordinates of its station record."""
    if (point := entry.setup.recorded) is None:
        return None
    return entry.remember("recorded", None, lambda: Mark(replace(point, id=entry.name), entry.options))


def _entered(known: dict[str, Mark], marks: ByKey, reserved: set[str]) -> list[tuple[str, Mark]]:
    """Enter the new names at once, and return the few marks that need a closer look. Each keystroke repeats this."""
    first, again = marks
    met = (first.keys() & known.keys()) | (first.keys() & reserved)
    before = {key: known[key] for key in met if key in known}
    known.update(first)
    for key in met - before.keys():
        del known[key]
    known.update(before)
    return sorted([*((key, first[key]) for key in met), *again], key=lambda pair: pair[1].row)


def _same_reading(mark: Mark, first: Mark) -> bool:
    """A copy of a sight checks nothing."""
    if not (mark.mean and first.mean and mark.entry and first.entry):
        return False
    return (mark.entry.key, mark.mean.hz, mark.mean.hd) == (first.entry.key, first.mean.hz, first.mean.hd)


def _keyed_marks(entry: Entry) -> list[Mark]:
    return entry.remember("keyed", None, lambda: [Mark(point, entry.options) for point in entry.setup.keyed])


@dataclass(eq=False)
class Site:
    """A name keeps its first position in `marks` and its first height in `levels`. Later ones are `repeats`.

    `apart` are later marks that stand as points of their own. A site `without_control` is a group's own frame.
    One that repeats it on the grid has it as `unfitted`.
    `groups` gives each joined set-up all that were fitted with it. `in_order` are the placements from before any
    set-up had to wait, after which it is `detoured`.
    """

    day: Day
    without_control: bool = False
    unfitted: "Site | None" = None
    local: bool = False
    detoured: bool = False
    placements: dict[Entry, Placement] = field(default_factory=dict)
    failures: dict[Entry, Placement] = field(default_factory=dict)
    marks: dict[str, Mark] = field(default_factory=dict)
    levels: dict[str, Mark] = field(default_factory=dict)
    repeats: list[tuple[Mark, Mark]] = field(default_factory=list)
    level_repeats: dict[tuple[Entry, int], tuple[Mark, Mark]] = field(default_factory=dict)
    apart: dict[tuple[Entry, int], Mark] = field(default_factory=dict)
    groups: dict[Entry, Sequence[Entry]] = field(default_factory=dict)
    earlier: list[Placement] = field(default_factory=list)
    in_order: list[Placement] = field(default_factory=list)

    def follow(self, before: "Site") -> None:
        """Take over the set-ups that the same job placed one after the other before an edit, the first of them last."""
        if self.day.terms == before.day.terms:
            self.earlier = before.in_order[::-1]

    def control(self, entry: Entry, name: str) -> Mark | None:
        return None if self.without_control else self.day.control(entry, name)

    def anchor(self, entry: Entry, name: str) -> Anchor | None:
        """Control outranks what was measured."""
        key, control = folded(name), self.control(entry, name)
        if not key or (mark := control or self.marks.get(key)) is None:
            return None
        return Anchor(mark, control if control and control.point.h is not None else self.levels.get(key))

    def sighted(self, entry: Entry) -> list[tuple[Target, Anchor]]:
        """Its targets that have a position."""
        keys = (self.marks.keys() & entry.keys) | self._control_keys(entry)
        targets = [target for target in entry.targets.values() if target.key in keys]
        return [(target, anchor) for target in targets if (anchor := self.anchor(entry, target.name))]

    def in_group(self, entry: Entry, footing: Footing) -> Footing:
        local = self.unfitted.placements.get(entry) if self.unfitted else None
        first = next(iter(self.placements.values())) if local else None
        if first and first.source and local and local.source:
            return replace(footing, within=(first.source, local.source), mean_height=first.located.options.mean_height)
        return replace(footing, on_ground=True) if self.local or self.without_control else footing

    def add(self, placement: Placement) -> None:
        entry, stand = placement.entry, placement.footing.stand
        if len(self.in_order) == len(self.placements) == self.day.order[entry] and not self.detoured:
            self.in_order.append(placement)
        self.placements[entry] = placement
        control_keys, marks = self._control_keys(entry), self.marks
        for key, mark in _entered(marks, placement.positions, control_keys):
            if key not in marks and key not in control_keys:
                marks[key] = mark
            elif mark.mean or not stand:
                self._add_again(entry, key, mark)
        self.add_levels(placement)

    def add_levels(self, placement: Placement) -> None:
        entry, levels = placement.entry, self.levels
        self.placements[entry] = placement
        control_keys = self._control_keys(entry)
        apart = {key for key, mark in placement.marks if (entry, mark.row) in self.apart} if self.apart else set()
        for key, mark in _entered(levels, placement.heights, control_keys | apart):
            if (entry, mark.row) in self.apart:
                continue
            control = self._control_for(entry, mark) if key in control_keys else None
            first = control if control and control.point.h is not None else levels.setdefault(key, mark)
            if first is not mark and first not in placement.levels:
                self.level_repeats[entry, mark.row] = (mark, first)

    def _add_again(self, entry: Entry, key: str, mark: Mark) -> None:
        control = self._control_for(entry, mark)
        if (first := control or self.marks.get(key)) is None:
            self.marks[key] = mark
        elif self._is_another_point(entry, key, mark, first, control is not None):
            self.apart[entry, mark.row] = mark
        elif not _same_reading(mark, first):
            self.repeats.append((mark, first))

    def _is_another_point(self, entry: Entry, key: str, mark: Mark, first: Mark, is_control: bool) -> bool:
        far = abs(mark.point.position - first.point.position) > OTHER_POINT
        if key == entry.key:
            # An instrument cannot sight itself, and a free station's name is often used again.
            resected = first.entry and not first.mean and self.placements[first.entry].footing.placed == "free"
            moved = bool(resected) and gap(mark.point, first.point) > entry.options.tolerance
            return mark.mean is not None or ((far or moved) and entry not in self.groups)
        if is_control or key in self.day.essential:
            return False
        heights = mark.point.h, first.point.h
        rise = 0.0 if heights[0] is None or heights[1] is None else abs(heights[0] - heights[1])
        return far or (first.entry is entry and rise > _OTHER_HEIGHT)

    def _control_for(self, entry: Entry, mark: Mark) -> Mark | None:
        if mark.mean and entry.setup.sights[mark.row].role == "detail":
            return None
        return self.control(entry, mark.point.id)

    def _control_keys(self, entry: Entry) -> set[str]:
        return set() if self.without_control else self.day.control_keys(entry)
