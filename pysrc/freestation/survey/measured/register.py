"""The site: every name that has a position so far, and the set-ups that gave them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from freestation.survey.input import SurveyInput
from freestation.survey.measured.determinations import ControlRegister, Determination
from freestation.survey.measured.placement import ByKey, Placement
from freestation.survey.measured.ties import KnownPoint, SetupTies
from freestation.survey.setup import SurveySetup, Target


def _entered(known: dict[str, Determination], marks: ByKey, reserved: set[str]) -> list[tuple[str, Determination]]:
    """Enter the new names at once, and return the few marks that need a closer look. Each keystroke repeats this."""
    first, again = marks
    met = (first.keys() & known.keys()) | (first.keys() & reserved)
    before = {key: known[key] for key in met if key in known}
    known.update(first)
    for key in met - before.keys():
        del known[key]
    known.update(before)
    return sorted([*((key, first[key]) for key in met), *again], key=lambda pair: pair[1].row)


def _same_reading(mark: Determination, first: Determination) -> bool:
    """A copy of a sight checks nothing."""
    if not (mark.mean and first.mean and mark.setup and first.setup):
        return False
    return (mark.setup.point, mark.mean.hz, mark.mean.hd) == (first.setup.point, first.mean.hz, first.mean.hd)


@dataclass(eq=False)
class CoordinateRegister:
    """A name keeps its first position in `marks` and its first height in `levels`. Later ones are `repeats`.

    A site `without_control` is a group's own frame.
    One that repeats it on the grid has it as `unfitted`.
    `groups` gives each joined set-up all that were fitted with it. `in_order` are the placements from before any
    set-up had to wait, after which it is `detoured`.
    """

    survey: SurveyInput
    given: ControlRegister
    without_control: bool = False
    unfitted: "CoordinateRegister | None" = None
    local: bool = False
    detoured: bool = False
    placements: dict[SurveySetup, Placement] = field(default_factory=dict)
    failures: dict[SurveySetup, Placement] = field(default_factory=dict)
    marks: dict[str, Determination] = field(default_factory=dict)
    levels: dict[str, Determination] = field(default_factory=dict)
    repeats: list[tuple[Determination, Determination]] = field(default_factory=list)
    level_repeats: dict[tuple[SurveySetup, int], tuple[Determination, Determination]] = field(default_factory=dict)
    groups: dict[SurveySetup, Sequence[SurveySetup]] = field(default_factory=dict)
    earlier: list[Placement] = field(default_factory=list)
    in_order: list[Placement] = field(default_factory=list)

    @classmethod
    def after(cls, before: "CoordinateRegister | None", survey: SurveyInput) -> "CoordinateRegister":
        """An empty site. It takes over the set-ups that the same job placed one after the other `before` an edit."""
        if before is None or before.survey.options != survey.options:
            return cls(survey, ControlRegister(survey.options))
        earlier = before.in_order[::-1] if _terms(survey) == _terms(before.survey) else []
        return cls(survey, before.given, earlier=earlier)

    def control(self, setup: SurveySetup, name: str) -> Determination | None:
        point = None if self.without_control else self.survey.control_for(setup, name)
        return None if point is None else self.given.mark(point)

    def is_station_record(self, mark: Determination) -> bool:
        """Whether it is a station record's coordinates that count as control."""
        record = self.survey.station_records.get(mark.point.id)
        return mark.source is None and mark.point == record and record.id not in self.survey.control

    def anchor(self, setup: SurveySetup, name: str) -> KnownPoint | None:
        """Control outranks what was measured."""
        control = self.control(setup, name)
        if not name or (mark := control or self.marks.get(name)) is None:
            return None
        return KnownPoint(mark, control if control and control.point.h is not None else self.levels.get(name))

    def sighted(self, setup: SurveySetup) -> list[tuple[Target, KnownPoint]]:
        """Its targets that have a position."""
        keys = (self.marks.keys() & setup.names) | self.control_names(setup)
        targets = [target for target in setup.targets.values() if target.name in keys]
        return [(target, anchor) for target in targets if (anchor := self.anchor(setup, target.name))]

    def in_group(self, setup: SurveySetup, ties: SetupTies) -> SetupTies:
        local = self.unfitted.placements.get(setup) if self.unfitted else None
        first = next(iter(self.placements.values())) if local else None
        if first and first.source and local and local.source:
            return replace(ties, within=(first.source, local.source), mean_height=first.located.options.mean_height)
        return replace(ties, on_ground=True) if self.local or self.without_control else ties

    def add(self, placement: Placement) -> None:
        setup, stand = placement.setup, placement.ties.occupied
        if len(self.in_order) == len(self.placements) == self.survey.order[setup] and not self.detoured:
            self.in_order.append(placement)
        self.placements[setup] = placement
        control_keys, marks = self.control_names(setup), self.marks
        for key, mark in _entered(marks, placement.positions, control_keys):
            if key not in marks and key not in control_keys:
                marks[key] = mark
            elif mark.mean or not stand:
                self._add_again(setup, key, mark)
        self.add_levels(placement)

    def add_levels(self, placement: Placement) -> None:
        setup, levels = placement.setup, self.levels
        self.placements[setup] = placement
        control_keys = self.control_names(setup)
        for key, mark in _entered(levels, placement.heights, control_keys):
            control = self._control_for(setup, mark) if key in control_keys else None
            first = control if control and control.point.h is not None else levels.setdefault(key, mark)
            if first is not mark and first not in placement.levels:
                self.level_repeats[setup, mark.row] = (mark, first)

    def _add_again(self, setup: SurveySetup, key: str, mark: Determination) -> None:
        control = self._control_for(setup, mark)
        if (first := control or self.marks.get(key)) is None:
            self.marks[key] = mark
        elif not _same_reading(mark, first):
            self.repeats.append((mark, first))

    def _control_for(self, setup: SurveySetup, mark: Determination) -> Determination | None:
        if mark.mean and setup.setup.sights[mark.row].role == "detail":
            return None
        return self.control(setup, mark.point.id)

    def control_names(self, setup: SurveySetup) -> set[str]:
        """Those of its names that may be control. It spares looking up every detail point."""
        if self.without_control:
            return set()
        survey = self.survey
        from_file = (survey.keyed.keys() & setup.names) | (survey.station_records.keys() & setup.names)
        return setup.listed(survey.control).keys() | from_file


def _terms(survey: SurveyInput) -> tuple[object, ...]:
    """All that placing one set-up takes from the others, beside their points."""
    return survey.control, survey.keyed, survey.station_records, survey.first_measured
