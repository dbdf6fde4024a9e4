"""A sketch of the day: which point each sight is to, as far as approximate coordinates can tell."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, takewhile
from operator import attrgetter

from freestation.geometry.similarity import Similarity, fit_pairs
from freestation.points import OTHER_PLACE, PointList, folded
from freestation.quality.verdict import LEAST_CONTROL
from freestation.survey.settling import wording
from freestation.survey.settling.by_control import grid_factor_for, place_by_control
from freestation.survey.settling.frames import ASSUMED, Frame, SketchPoint, distance_between
from freestation.survey.settling.numbering import Return, Runs
from freestation.survey.settling.poses import (
    SketchPose,
    is_backsight,
    motion_by_other_means,
    motions_by_sights,
    sketch_tolerance,
)
from freestation.survey.settling.visits import Visit, visits_of
from freestation.survey.setup import SurveySetup

# A sight is held against so many of the latest points of its name.
_LATEST_NAMESAKES = 3


@dataclass(eq=False)
class SketchedSetup:
    """The point under a set-up, and the `targets` of those of its sights whose names are not used for the first time.

    `own_name` are the points that are named like it. What one measures that `is_unsound` shows nothing, since its
    sights contradict its control. `shots` counts the day's sights before it, and `undo` takes it out of the sketch.
    """

    setup: SurveySetup
    index: int
    shots: int
    pose: SketchPose = field(init=False)
    station: SketchPoint = field(init=False)
    backsight: SketchPoint | None = None
    is_new_station: bool = False
    is_unsound: bool = False
    joins_frames: bool = False
    targets: list[tuple[Visit, SketchPoint]] = field(default_factory=list)
    returns: list[Return] = field(default_factory=list)
    own_name: list[SketchPoint] = field(default_factory=list)
    undo: list[Callable[[], object]] = field(default_factory=list)

    @property
    def visits(self) -> dict[str, list[Visit]]:
        return self.setup.remember("visits", None, partial(visits_of, self.setup))


class Sketch:
    """It is drawn set-up by set-up, so that after an edit only the set-ups from that one on are drawn again."""

    def __init__(self, control: PointList) -> None:
        self.grid = Frame()
        self.setups: list[SketchedSetup] = []
        # The set-up that first uses each folded name. Its point is made only once the name comes back.
        self.first_use: dict[str, SketchedSetup] = {}
        self._control = control
        self._given: dict[str, SketchPoint] = {}
        self._points: dict[str, list[SketchPoint]] = {}
        self._keyed: set[str] = set()
        self._runs = Runs()
        self._seen_control: dict[Frame, tuple[complex, complex]] = {}

    @classmethod
    def of(cls, setups: Sequence[SurveySetup], control: PointList) -> "Sketch":
        sketch = cls(control)
        sketch.follow(setups)
        return sketch

    def follow(self, setups: Sequence[SurveySetup]) -> int:
        """Make it the sketch of these set-ups. Gives the index of the first whose names may mean something else now."""
        keyed = {folded(point.id) for setup in setups for point in setup.setup.keyed}
        same = takewhile(lambda pair: pair[0].setup is pair[1], zip(self.setups, setups, strict=False))
        start = len(list(same)) if keyed == self._keyed else 0
        self._keyed = keyed
        first = min([start, *map(_first_affected, self.setups[start:])])
        while len(self.setups) > start:
            for undo in reversed(self.setups.pop().undo):
                undo()
        for setup in setups[start:]:
            self._add(setup)
        return min([first, *map(_first_affected, self.setups[start:])])

    def points_named(self, name: str) -> list[SketchPoint]:
        """Every measured point and station of that name, in their order."""
        key = folded(name)
        if key not in self._points and (user := self.first_use.get(key)):
            visit = user.visits[key][0]
            end = user.pose.end_of(visit.mean)
            sightings = [] if end is None else [(user.pose.frame, end)]
            is_control = visit.mean.target in self._control
            self._points[key] = (
                [] if is_control else [SketchPoint(visit.mean.target, user.index, user.station, sightings=sightings)]
            )
        return self._points.get(key, [])

    def distances_from(self, point: SketchPoint) -> Iterator[tuple[complex, float]]:
        """Each point on the grid that the sights tie to this one: its position, and its distance by the sights."""
        for other in (*self._given.values(), *chain.from_iterable(self._points.values())):
            on_grid, distance = other.positions().get(self.grid), distance_between(point, other)
            if on_grid is not None and distance is not None:
                yield on_grid, distance

    def _add(self, setup: SurveySetup) -> None:
        before = self.setups[-1] if self.setups else None
        sketched = SketchedSetup(
            setup, len(self.setups), before.shots + len(before.setup.setup.sights) if before else 0
        )
        self.setups.append(sketched)
        for name, point in setup.listed(self._control).items():
            if name not in self._given:
                self._given[name] = SketchPoint(name, sightings=[(self.grid, point.position)])
        visits = self._returning(sketched)
        stations = self._namesakes(setup.point)
        is_elsewhere = bool(stations) and self._stands_elsewhere(setup, stations)
        self._place(sketched, visits, [] if is_elsewhere or setup.resected else stations)
        self._stand(sketched, stations, is_elsewhere, before)
        for visit in visits:
            sketched.targets.append((visit, self._sighted(sketched, visit)))
        self._register_names(sketched)
        if setup.backsight:
            sighted = [point for visit, point in sketched.targets if visit.key == folded(setup.backsight)]
            sketched.backsight = next(iter(sighted or self._namesakes(setup.backsight)), None)

    def _returning(self, sketched: SketchedSetup) -> list[Visit]:
        """Its visits to control, and to names that are in use. A sight with the role `detail` is never to control."""
        setup, visits = sketched.setup, sketched.visits
        own = setup.remember("names in use", self._control, partial(_names_in_use, setup, visits, self._control))
        keys = own | (visits.keys() & self.first_use.keys())
        returning = sorted([visit for key in keys for visit in visits[key]], key=attrgetter("row"))
        sights = setup.setup.sights
        return [v for v in returning if sights[v.row].role != "detail" or v.mean.target not in self._control]

    def _register_names(self, sketched: SketchedSetup) -> None:
        new = {*sketched.visits, folded(sketched.setup.point)}.difference(self.first_use)
        self.first_use.update(dict.fromkeys(new, sketched))
        self._points.setdefault(folded(sketched.setup.point), [])

        def forget() -> None:
            for key in new:
                del self.first_use[key]
            for key in self._points.keys() & new:
                del self._points[key]

        # Its own points are taken back first.
        sketched.undo.insert(0, forget)

    def _namesakes(self, name: str) -> list[SketchPoint]:
        """The points that the name may mean, the likeliest first."""
        latest = self.points_named(name)[: -_LATEST_NAMESAKES - 1 : -1]
        if len(latest) > 1:
            latest.sort(key=lambda point: point.name != name)
        return [self._given[name], *latest] if name in self._given else latest

    def _stands_elsewhere(self, setup: SurveySetup, stations: Sequence[SketchPoint]) -> bool:
        """Whether it has the name of an earlier free station, and three control points agree on another place."""
        if not stations[0].is_free_station or setup.options.known or wording.NEW_STATION in setup.setup.overruled:
            return False
        found = place_by_control(setup, self._control)
        if found is None or found.control < LEAST_CONTROL:
            return False
        places = [station.positions().get(self.grid) for station in stations]
        return all(place is None or abs(place - found.position) > setup.options.tolerance for place in places)

    def _place(self, sketched: SketchedSetup, visits: Sequence[Visit], stands_on: Sequence[SketchPoint]) -> None:
        """Place the set-up in every frame in which its sights fix it, and so join those."""
        setup, own_key = sketched.setup, folded(sketched.setup.point)
        factor = grid_factor_for(setup, self._control)
        candidates = [(visit, self._namesakes(visit.mean.target)) for visit in visits if visit.key != own_key]
        backsights = self._namesakes(setup.backsight) if setup.backsight else []
        motions, sketched.is_unsound = motions_by_sights(setup, factor, stands_on, candidates, backsights)
        if self.grid not in motions:
            position = stands_on[0].positions().get(self.grid) if stands_on else None
            if motion := motion_by_other_means(setup, self._control, position, is_untied=not motions):
                motions[self.grid] = motion
        motions = motions or {Frame(): Similarity(1, 0, ASSUMED.position)}
        main = self.grid if self.grid in motions else next(iter(motions))
        sketched.pose = SketchPose(main, motions[main].shift, motions[main].factor, factor)
        for frame, motion in motions.items():
            if frame is not main:
                self._lay(
                    sketched,
                    frame,
                    main,
                    Similarity(motions[main].factor / motion.factor, motion.shift, motions[main].shift),
                )

    def _stand(
        self, sketched: SketchedSetup, stations: Sequence[SketchPoint], is_elsewhere: bool, before: SketchedSetup | None
    ) -> None:
        """Find the point under the instrument. A resection is on an earlier one only where its sights show that."""
        setup, pose = sketched.setup, sketched.pose
        # After a turn of the circle, a file goes on from the same resection.
        goes_on = before is not None and setup.recorded is not None and setup.recorded == before.setup.recorded
        is_claimed = not setup.resected or goes_on or wording.NEW_STATION in setup.setup.overruled
        station = None
        if stations and not is_elsewhere:
            station = pose.agreeing(stations, None, 0.0, setup.options.tolerance) or (
                stations[0] if is_claimed else None
            )
        is_on_record = setup.recorded is not None and not setup.resected and not is_elsewhere
        if station is None:
            station = self._new_point(sketched, setup.point, None)
            station.is_free_station = not is_on_record
            sketched.is_new_station = bool(stations)
        sketched.station = station
        self._sight(sketched, station, pose.frame, pose.position)
        if setup.recorded and is_on_record:
            self._sight(sketched, station, self.grid, setup.recorded.position)

    def _sighted(self, sketched: SketchedSetup, visit: Visit) -> SketchPoint:
        """The point that those sights are to. It is a new one, for the time being, where they do not agree."""
        setup, pose, station, mean = sketched.setup, sketched.pose, sketched.station, visit.mean
        namesakes = [point for point in self._namesakes(mean.target) if point is not station]
        tolerance = sketch_tolerance(setup.options)
        agreeing = pose.agreeing(namesakes, mean.hz, mean.hd, tolerance)
        is_own_name = visit.key == folded(setup.point)
        is_new = agreeing is None and (is_own_name or not namesakes)
        is_return = agreeing is None and not is_new and self._may_be_new(sketched, visit, namesakes[0])
        point = self._new_point(sketched, mean.target, station) if is_new or is_return else agreeing or namesakes[0]
        if (end := pose.end_of(mean)) is not None:
            self._sight(sketched, point, pose.frame, end)
        if is_new and is_own_name:
            sketched.own_name.append(point)
        if is_return:
            namesake = namesakes[0]
            same_distance = pose.agreeing([namesake], None, mean.hd, tolerance) is not None
            same_direction = pose.agreeing([namesake], mean.hz, None, tolerance) is not None
            latest = Return(
                point,
                namesake,
                sketched.shots + visit.row,
                distance_between(point, namesake),
                same_distance,
                same_direction,
            )
            sketched.returns.append(latest)
            if not (sketched.is_unsound or self.setups[namesake.setup or 0].is_unsound):
                self._runs.add(latest, setup.options.tolerance)
                sketched.undo.append(partial(self._runs.take_back, latest))
        return point

    def _may_be_new(self, sketched: SketchedSetup, visit: Visit, namesake: SketchPoint) -> bool:
        """Control, a point that is keyed in and a backsight are never another point."""
        if not visit.may_be_new or namesake.setup is None or visit.key in self._keyed:
            return False
        # A lone direction or distance shows nothing until the set-up is tied to its namesake.
        if visit.mean.local is None and sketched.pose.frame not in namesake.positions():
            return False
        is_overruled = wording.REPEATED_NAME in sketched.setup.setup.overruled
        return not is_overruled and not is_backsight(sketched.setup, visit, namesake, [sketched.station])

    def _new_point(self, sketched: SketchedSetup, name: str, station: SketchPoint | None) -> SketchPoint:
        points = self._points.setdefault(folded(name), [])
        point = SketchPoint(name, sketched.index, station, points[-1] if points else None)
        points.append(point)
        sketched.undo.append(points.pop)
        return point

    def _sight(self, sketched: SketchedSetup, point: SketchPoint, frame: Frame, position: complex) -> None:
        """Give the point a position in that frame, unless it has one. Two control points join a frame to the grid."""
        frame, position = frame.outermost(position)
        if point.sightings and frame in point.positions():
            return
        point.sightings.append((frame, position))
        sketched.undo.append(point.sightings.pop)
        if point.setup is not None:
            return
        on_grid = point.positions()[self.grid]
        if frame not in self._seen_control:
            self._seen_control[frame] = position, on_grid
            sketched.undo.append(partial(self._seen_control.pop, frame))
        motion = fit_pairs([(position, on_grid), self._seen_control[frame]], rigid=True)
        if motion and abs(motion.apply(position) - on_grid) < OTHER_PLACE:
            self._lay(sketched, frame, self.grid, motion)
            pose = sketched.pose
            sketched.pose = SketchPose(self.grid, motion.apply(pose.position), pose.turn * motion.factor, pose.factor)

    def _lay(self, sketched: SketchedSetup, frame: Frame, parent: Frame, motion: Similarity) -> None:
        frame.parent, frame.motion = parent, motion
        sketched.joins_frames = True
        sketched.undo.append(partial(setattr, frame, "parent", None))


def _names_in_use(setup: SurveySetup, visits: Mapping[str, Sequence[Visit]], control: PointList) -> set[str]:
    """The folded names among its targets that are control, its own, or used for two places within it."""
    known = visits.keys() & {folded(setup.point), *map(folded, setup.listed(control))}
    return known | {key for key, own in visits.items() if len(own) > 1}


def _first_affected(sketched: SketchedSetup) -> int:
    """The index of the first set-up whose names this one has a say in."""
    if sketched.joins_frames:
        return 0
    return min((each.run[0].point.setup or 0 for each in sketched.returns if each.run), default=sketched.index)
