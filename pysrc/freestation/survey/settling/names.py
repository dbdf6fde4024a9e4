"""What each name means, and whose coordinates count, settled from all the set-ups together."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from freestation.observations import without_coordinates
from freestation.points import NewNames, Point, PointList, folded, gap, without
from freestation.quality.repair import Explanation
from freestation.survey.memory import Memory
from freestation.survey.settling import numbering, wording
from freestation.survey.settling.frames import SketchPoint
from freestation.survey.settling.given_points import GivenPoints
from freestation.survey.settling.sketch import Sketch, SketchedSetup, recurring_names, visits_of
from freestation.survey.settling.station_records import Doubted, find_never_set, find_own_results, find_refuted
from freestation.survey.setup import SurveySetup, changed, with_names


@dataclass(frozen=True, eq=False)
class Named:
    """In these set-ups one name is one point. A set-up that needed no change is the same object as before."""

    setups: Sequence[SurveySetup]
    control: PointList
    guesses: Sequence[Explanation]


def settled_names(setups: Sequence[SurveySetup], control: PointList, given: GivenPoints, memory: Memory) -> Named:
    doubted = Doubted()
    find_own_results(setups, control, given.first_given, memory, doubted)
    setups, control = _less_doubted(setups, control, doubted, memory)
    if any(setup.recorded or setup.point in given.first_given for setup in setups):
        records = Doubted()
        find_never_set(setups, control, records)
        find_refuted(setups, control, given.first_given, records)
        setups, control = _less_doubted(setups, control, records, memory)
        doubted.guesses += records.guesses
    sketch = Sketch(setups, control, recurring_names(setups))
    names = _Names(setups, control, sketch)
    named = [_renamed(setup, sketched, names.of, memory) for setup, sketched in zip(setups, sketch.setups, strict=True)]
    return Named(named, control, [*doubted.guesses, *names.guesses()])


def _less_doubted(
    setups: Sequence[SurveySetup], control: PointList, doubted: Doubted, memory: Memory
) -> tuple[Sequence[SurveySetup], PointList]:
    dropped = doubted.no_control
    if dropped:
        control = memory.recall(control, "less doubted", dropped, partial(without, control, dropped))
    kept = []
    for index, setup in enumerate(setups):
        tolerance = setup.options.tolerance
        keyed = tuple(p for p in setup.setup.keyed if p.id not in dropped or gap(p, dropped[p.id]) > tolerance)
        question = (keyed, index in doubted.without_record, index in doubted.free)
        if question != (setup.setup.keyed, False, False):
            setup = memory.recall(setup, "less doubted", question, partial(_without_record, setup, *question))
        kept.append(setup)
    return kept, control


def _without_record(before: SurveySetup, keyed: tuple[Point, ...], is_unset: bool, is_free: bool) -> SurveySetup:
    setup = replace(before.setup, keyed=keyed)
    if is_unset:
        setup = replace(without_coordinates(setup), kind="free" if is_free or before.resected else None)
    return changed(before, setup)


class _Names:
    """The name of each point of a sketch. Of two points that need one name, the earlier keeps it."""

    def __init__(self, setups: Sequence[SurveySetup], control: PointList, sketch: Sketch) -> None:
        self._setups, self._control, self._sketch = setups, control, sketch
        self._restarted = numbering.restarted(sketch, setups[0].options.tolerance) if setups else set()
        self._spelled_apart = numbering.spelled_apart(sketch) - self._restarted
        self._names: dict[SketchPoint, str] = {}
        self._index = 0
        further = NewNames(self._is_taken)
        namesakes = {each.point: each.namesake for each in sketch.returns}
        for self._index, sketched in enumerate(sketch.setups):
            if sketched.is_new_station:
                self._names[sketched.station] = further.after(sketched.station.name)
            for _, point in sketched.targets:
                if point in self._names or point in self._spelled_apart:
                    continue
                if point in self._restarted or point in sketched.own_name:
                    self._names[point] = further.after(point.name)
                elif point in namesakes:
                    self._names[point] = self.of(namesakes[point])

    def of(self, point: SketchPoint) -> str:
        return self._names.get(point, point.name)

    def guesses(self) -> Iterator[Explanation]:
        for index, sketched in enumerate(self._sketch.setups):
            own = list(dict.fromkeys(point for _, point in sketched.targets if point.setup == index))
            if sketched.is_new_station:
                finding = wording.new_station(sketched.station.name, self.of(sketched.station))
                yield wording.guess(finding, index, wording.SAME_STATION)
            if sketched.own_name:
                yield wording.guess(wording.own_name(list(map(self.of, sketched.own_name))), index, None)
            if pairs := [(point.name, self.of(point)) for point in own if point in self._restarted]:
                yield wording.guess(wording.other_points(pairs), index, wording.SAME_POINTS)
            if names := [point.name for point in own if point in self._spelled_apart]:
                yield wording.guess(wording.spelled_apart(names), index, wording.SAME_POINTS)

    def _is_taken(self, name: str) -> bool:
        """A later sight to a name that we gave out is to that point, so only the names used so far count."""
        return name in self._control or self._first_use.get(folded(name), math.inf) <= self._index

    @cached_property
    def _first_use(self) -> dict[str, int]:
        first: dict[str, int] = {}
        for index, setup in reversed(list(enumerate(self._setups))):
            first |= dict.fromkeys([*visits_of(setup), folded(setup.point)], index)
        return first


def _renamed(
    before: SurveySetup, sketched: SketchedSetup, name_of: Callable[[SketchPoint], str], memory: Memory
) -> SurveySetup:
    targets: dict[int, str] = {}
    # A sight that counts for position and for height takes the point that its position shows.
    for visit, point in sorted(sketched.targets, key=lambda pair: pair[0].may_be_new):
        if (name := name_of(point)) != visit.mean.target:
            targets |= dict.fromkeys(visit.mean.rows, name)
    point_name = name_of(sketched.station)
    backsight = name_of(sketched.backsight) if sketched.backsight else before.backsight
    question = (targets, point_name, backsight, sketched.is_new_station)
    if question == ({}, before.point, before.backsight, False):
        return before

    def rename() -> SurveySetup:
        setup = with_names(before.setup, targets, lambda name: backsight if name == before.backsight else name)
        if folded(point_name) != folded(before.point):
            setup = replace(setup, id=point_name)
        if sketched.is_new_station:
            setup = replace(setup, kind="free")
        return changed(before, setup, point_name)

    return memory.recall(before, "renamed", question, rename)
