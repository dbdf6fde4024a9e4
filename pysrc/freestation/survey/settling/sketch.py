"""A sketch of the day: which point each sight is to, as far as approximate coordinates can tell."""

import cmath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import parted
from freestation.geometry.similarity import Similarity, fit_pairs
from freestation.points import OTHER_PLACE, Point, PointList, folded
from freestation.quality.verdict import LEAST_CONTROL
from freestation.station.orientation import by_azimuth, by_stored_points, circle_reading
from freestation.survey.settling import wording
from freestation.survey.settling.by_control import grid_factor_for, place_by_control
from freestation.survey.settling.frames import (
    ASSUMED,
    Frame,
    SketchPoint,
    SketchTie,
    agreed_motion,
    distance_between,
    slack,
)
from freestation.survey.setup import SurveySetup

# A sight is held against so many of the latest points of its name.
_LATEST_NAMESAKES = 3
_NUMBERED = re.compile(r"(.*?)(\d{1,15})(\D*)")
# Control is measured too, and a residual of so many of its sigmas is no other point.
_CONTROL_SIGMAS = 4


class Visit(NamedTuple):
    """The sights of one set-up to one name and place. Unless it `may_be_new`, its role or its values forbid that."""

    row: int
    mean: Mean
    key: str
    may_be_new: bool


@dataclass(frozen=True, eq=False)
class Return:
    """A name that came back, and did not agree with its latest point. It is a new `point` only if that is shown.

    `shot` counts the day's sights up to it. With `same_distance`, a turn of the instrument would explain it.
    """

    point: SketchPoint
    namesake: SketchPoint
    shot: int
    same_distance: bool


@dataclass
class SketchedSetup:
    """The point under a set-up, and those of its sights. `own_name` are the sights that are named like it."""

    station: SketchPoint
    targets: list[tuple[Visit, SketchPoint]] = field(default_factory=list)
    backsight: SketchPoint | None = None
    is_new_station: bool = False
    own_name: list[SketchPoint] = field(default_factory=list)


def numbered(name: str) -> tuple[str, int]:
    """A name's series and its last number, which is 0 where it has none."""
    parts = _NUMBERED.fullmatch(folded(name))
    return (f"{parts[1]}#{parts[3]}", int(parts[2])) if parts else (folded(name), 0)


def visits_of(setup: SurveySetup) -> dict[str, list[Visit]]:
    """By the folded name. Each sight that is not switched off belongs to one of them."""
    return setup.remember("visits", None, lambda: _visits(setup))


def _visits(setup: SurveySetup) -> dict[str, list[Visit]]:
    book, sights = setup.book, setup.setup.sights
    visits, taken = defaultdict(list), set[int]()
    for whole in (*book.position, *book.detail, *book.height, *book.closing):
        if taken.issuperset(whole.rows):
            continue
        key = folded(whole.target)
        for mean in parted(whole, setup.options):
            rows = mean.rows
            is_plain = all(sights[row].role in ("auto", "detail") for row in rows)
            visits[key].append(Visit(rows[0], mean, key, is_plain and mean.local is not None))
            taken.update(rows)
    return dict(visits)


def recurring_names(setups: Sequence[SurveySetup]) -> set[str]:
    """The folded names that are used more than once."""
    seen, recurring = set[str](), set[str]()
    for setup in setups:
        visits = visits_of(setup)
        own = {folded(setup.point), folded(setup.backsight)}
        recurring |= setup.remember("repeats", None, partial(_repeated, visits))
        recurring |= seen.intersection(visits) | own
        seen.update(visits)
    return recurring - {""}


def _repeated(visits: Mapping[str, Sequence[Visit]]) -> set[str]:
    return {key for key, own in visits.items() if len(own) > 1}


class Sketch:
    """It follows the `wanted` names, which are folded, and those of the control."""

    def __init__(self, setups: Sequence[SurveySetup], control: PointList, wanted: Set[str]) -> None:
        self.grid = Frame()
        self.points: dict[str, list[SketchPoint]] = defaultdict(list)
        self.setups: list[SketchedSetup] = []
        self.returns: list[Return] = []
        # The set-ups whose sights contradict their control. What they measure shows nothing.
        self.unsound: set[int] = set()
        self._control, self._wanted = control, wanted
        self._given: dict[str, SketchPoint] = {}
        self._free_stations: set[SketchPoint] = set()
        self._keyed = {folded(point.id) for setup in setups for point in setup.setup.keyed}
        self._shots = 0
        self._last_record: Point | None = None
        self._seen_control: dict[Frame, tuple[Frame, complex, complex]] = {}
        for setup in setups:
            self._add(setup)
            self._shots += len(setup.setup.sights)

    def distances_from(self, point: SketchPoint) -> Iterator[tuple[complex, float]]:
        """Each point on the grid that the sights tie to this one: its position, and its distance by the sights."""
        for other in (*self._given.values(), *chain.from_iterable(self.points.values())):
            on_grid, distance = other.positions().get(self.grid), distance_between(point, other)
            if on_grid is not None and distance is not None:
                yield on_grid, distance

    def _add(self, setup: SurveySetup) -> None:
        listed = setup.listed(self._control)
        for name in listed.keys() - self._given.keys():
            self._given[name] = SketchPoint(name, sightings=[(self.grid, listed[name].position)])
        visits = self._followed(setup, listed)
        stations = self._namesakes(setup.point)
        is_elsewhere = bool(stations) and self._stands_elsewhere(setup, stations)
        stands_on = [] if is_elsewhere or setup.resected else stations
        placing = _Placing(setup, grid_factor_for(setup, self._control), Frame())
        self._place(placing, visits, stands_on)
        station = self._station(placing, stations, is_elsewhere)
        sketched = SketchedSetup(station, is_new_station=bool(stations) and station not in stations)
        self.setups.append(sketched)
        for visit in visits:
            sketched.targets.append((visit, self._sighted(placing, visit, sketched)))
        if setup.backsight:
            sighted = (point for visit, point in sketched.targets if visit.key == folded(setup.backsight))
            sketched.backsight = next(sighted, None) or next(iter(self._namesakes(setup.backsight)), None)

    def _followed(self, setup: SurveySetup, listed: Mapping[str, Point]) -> list[Visit]:
        """A sight with the role `detail` is never to control, whatever its name."""
        visits, sights = visits_of(setup), setup.setup.sights
        keys = (visits.keys() & self._wanted) | (visits.keys() & set(map(folded, listed)))
        followed = sorted((visit for key in keys for visit in visits[key]), key=lambda visit: visit.row)
        return [v for v in followed if sights[v.row].role != "detail" or v.mean.target not in self._control]

    def _namesakes(self, name: str) -> list[SketchPoint]:
        """The points that the name may mean, the likeliest first."""
        latest = self.points.get(folded(name), [])[: -_LATEST_NAMESAKES - 1 : -1]
        if len(latest) > 1:
            latest.sort(key=lambda point: point.name != name)
        return [self._given[name], *latest] if name in self._given else latest

    def _stands_elsewhere(self, setup: SurveySetup, stations: Sequence[SketchPoint]) -> bool:
        """Whether it has the name of an earlier free station, and three control points agree on another place."""
        if (
            stations[0] not in self._free_stations
            or setup.options.known
            or wording.NEW_STATION in setup.setup.overruled
        ):
            return False
        found = place_by_control(setup, self._control)
        if found is None or found.control < LEAST_CONTROL:
            return False
        places = [station.positions().get(self.grid) for station in stations]
        return all(place is None or abs(place - found.position) > setup.options.tolerance for place in places)

    def _place(self, placing: "_Placing", visits: Sequence[Visit], stands_on: Sequence[SketchPoint]) -> None:
        """Lay the set-up's frame on every frame in which its sights fix it, and so join those."""
        setup = placing.setup
        ties, aims = self._ties(placing, visits, stands_on)
        motions = {}
        for frame, own in ties.items():
            motion = agreed_motion(own, placing.tolerance)
            if motion is None and len({tie.sight for tie in own if tie.trusted}) > 2:
                self.unsound.add(len(self.setups))
            if motion := motion or _oriented(stands_on, frame, aims):
                motions[frame] = motion
        if self.grid not in motions and (motion := self._by_other_means(setup, stands_on, on_its_own=not motions)):
            motions[self.grid] = motion
        if not motions:
            placing.frame.lay_on(Frame(), Similarity(1, 0, ASSUMED.position))
            return
        main = self.grid if self.grid in motions else next(iter(motions))
        placing.frame.lay_on(main, motions[main])
        for frame, motion in motions.items():
            if frame is not main:
                frame.lay_on(placing.frame, motion.inverse())

    def _ties(
        self, placing: "_Placing", visits: Sequence[Visit], stands_on: Sequence[SketchPoint]
    ) -> tuple[dict[Frame, list[SketchTie]], list[tuple[float, SketchPoint]]]:
        """By frame, what its sights may be to. With them come its directions to trusted points."""
        setup = placing.setup
        ties, aims = defaultdict(list), []
        for point in stands_on:
            for frame, position in point.positions().items():
                ties[frame].append(SketchTie(-1, 0j, position, True, ""))
        for visit in visits:
            local = placing.end_of(visit.mean)
            for point in () if visit.key == folded(setup.point) else self._namesakes(visit.mean.target):
                trusted = point.setup is None or _is_backsight(setup, visit, point, stands_on)
                if trusted and visit.mean.hz is not None:
                    aims.append((visit.mean.hz, point))
                for frame, position in point.positions().items() if local is not None else ():
                    ties[frame].append(SketchTie(visit.row, local or 0j, position, trusted, numbered(point.name)[0]))
        if setup.backsight and (circle := circle_reading(setup.setup)) is not None:
            aims += [(circle, point) for point in self._namesakes(setup.backsight)[:1]]
        return ties, aims

    def _by_other_means(
        self, setup: SurveySetup, stands_on: Sequence[SketchPoint], on_its_own: bool
    ) -> Similarity | None:
        """Its place on the grid from directions alone, or else from what its file records."""
        if not stands_on and on_its_own and (found := place_by_control(setup, self._control)):
            return Similarity(cmath.rect(1, found.orientation), 0, found.position)
        position = stands_on[0].positions().get(self.grid) if stands_on else None
        if position is None and setup.recorded and not setup.resected and on_its_own:
            position = setup.recorded.position
        if position is None:
            return None
        orientation = by_azimuth(setup.setup, setup.options) or by_stored_points(setup.setup, position, setup.options)
        return None if orientation is None else Similarity(cmath.rect(1, orientation.angle), 0, position)

    def _station(self, placing: "_Placing", stations: Sequence[SketchPoint], is_elsewhere: bool) -> SketchPoint:
        """The point under the instrument. A resection is on an earlier one only where its sights show that."""
        setup = placing.setup
        station = None if is_elsewhere else placing.agreeing(stations, None, setup.options.tolerance)
        is_claimed = not setup.resected or wording.NEW_STATION in setup.setup.overruled or self._repeats_record(setup)
        if station is None and stations and is_claimed and not is_elsewhere:
            station = stations[0]
        if station is None:
            station = self._new_point(setup.point, None)
            if setup.recorded is None or setup.resected or is_elsewhere:
                self._free_stations.add(station)
        self._sight(station, placing.frame, 0j)
        if setup.recorded and not setup.resected and not is_elsewhere:
            station.add_position(self.grid, setup.recorded.position)
        self._last_record = setup.recorded
        return station

    def _repeats_record(self, setup: SurveySetup) -> bool:
        """Whether it goes on from the same resection as the set-up before, as after a turn of the circle."""
        return setup.recorded is not None and setup.recorded == self._last_record

    def _sighted(self, placing: "_Placing", visit: Visit, sketched: SketchedSetup) -> SketchPoint:
        """The point that those sights are to. It is a new one, for the time being, where they do not agree."""
        setup, mean, station = placing.setup, visit.mean, sketched.station
        namesakes = [point for point in self._namesakes(mean.target) if point is not station]
        is_own_name = visit.key == folded(setup.point)
        point = placing.agreeing(namesakes, mean, placing.tolerance)
        if point is None and (is_own_name or not namesakes):
            point = self._new_point(mean.target, station)
            if is_own_name:
                sketched.own_name.append(point)
        elif point is None:
            point = namesakes[0]
            is_fixed = point.setup is None or visit.key in self._keyed or _is_backsight(setup, visit, point, [station])
            if visit.may_be_new and not is_fixed and wording.REPEATED_NAME not in setup.setup.overruled:
                namesake, point = point, self._new_point(mean.target, station)
                same_distance = placing.agreeing([namesake], replace(mean, hz=None), placing.tolerance) is not None
                self.returns.append(Return(point, namesake, self._shots + visit.row, same_distance))
        if (local := placing.end_of(mean)) is not None:
            self._sight(point, placing.frame, local)
        return point

    def _new_point(self, name: str, station: SketchPoint | None) -> SketchPoint:
        point = SketchPoint(name, len(self.setups) - (station is not None), station)
        self.points[folded(name)].append(point)
        return point

    def _sight(self, point: SketchPoint, frame: Frame, local: complex) -> None:
        """A frame that has seen two control points, from whichever set-ups, is laid on the grid."""
        if not point.add_position(frame, local) or point.setup is not None:
            return
        outermost, position = frame.outermost(local)
        on_grid = point.positions()[self.grid]
        other_frame, other_local, other_on_grid = self._seen_control.setdefault(outermost, (frame, local, on_grid))
        pairs = [(position, on_grid), (other_frame.outermost(other_local)[1], other_on_grid)]
        motion = fit_pairs(pairs, rigid=True)
        if motion and abs(motion.apply(position) - on_grid) < OTHER_PLACE:
            outermost.lay_on(self.grid, motion)


@dataclass(frozen=True)
class _Placing:
    """A set-up while it is sketched. `factor` takes its distances to the grid."""

    setup: SurveySetup
    factor: float
    frame: Frame

    @property
    def tolerance(self) -> float:
        options = self.setup.options
        return max(options.tolerance, _CONTROL_SIGMAS * options.sigma_control)

    def end_of(self, mean: Mean) -> complex | None:
        local = mean.local
        return None if local is None else local * self.factor

    def agreeing(self, points: Sequence[SketchPoint], mean: Mean | None, tolerance: float) -> SketchPoint | None:
        """The first of the points at which the mean ends, or with no mean the first that the instrument is over."""
        if not points:
            return None
        frame, station = self.frame.outermost()
        turn = self.frame.outermost(1)[1] - station
        for point in points:
            position = point.positions().get(frame)
            if position is None:
                continue
            seen = (position - station) / turn
            distance, direction = cmath.polar(seen)
            # A value that was not measured counts as right.
            hz = direction if mean is None or mean.hz is None else mean.hz
            hd = 0.0 if mean is None else distance if mean.hd is None else mean.hd * self.factor
            if abs(cmath.rect(hd, hz) - seen) <= slack(tolerance, hd):
                return point
        return None


def _is_backsight(setup: SurveySetup, visit: Visit, point: SketchPoint, stands_on: Sequence[SketchPoint]) -> bool:
    """It is so if the file says that, or if the point under the instrument was measured from there."""
    return visit.mean.target == setup.backsight or any(station.station is point for station in stands_on)


def _oriented(
    stands_on: Sequence[SketchPoint], frame: Frame, aims: Sequence[tuple[float, SketchPoint]]
) -> Similarity | None:
    """The motion of a set-up on a point, by its first direction to a trusted one."""
    position = stands_on[0].positions().get(frame) if stands_on else None
    for hz, point in aims if position is not None else ():
        target = point.positions().get(frame)
        if position is not None and target is not None and target != position:
            return Similarity(cmath.rect(1, cmath.phase(target - position) - hz), 0, position)
    return None
