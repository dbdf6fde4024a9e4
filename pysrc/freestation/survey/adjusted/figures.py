"""A frame of approximate places, which grows from a few by polar points, free stations and intersections."""

import cmath
import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

from freestation.survey.adjusted.loci import Circle, Loci, laid_on, middle_angle
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.wording import progress
from freestation.survey.work import Steps


@dataclass(eq=False)
class DirectionSet:
    """The directions at one point, on one circle. Set-ups there that share a target are one fan, by their `turns`."""

    point: int
    directions: dict[int, float]
    turns: dict[int, float]


class Sights:
    """A network's readings, as the frames look them up."""

    def __init__(self, network: SurveyNetwork) -> None:
        self.distances: dict[int, dict[int, float]] = defaultdict(dict)
        directions: dict[int, dict[int, float]] = defaultdict(dict)
        for reading in network.readings:
            if reading.hz is not None:
                directions[reading.setup].setdefault(reading.target, reading.hz)
            if reading.hd is not None:
                hd = reading.hd * network.factors[reading.setup]
                self.distances[reading.station][reading.target] = hd
                self.distances[reading.target].setdefault(reading.station, hd)
        self.at: dict[int, list[DirectionSet]] = defaultdict(list)
        for setup in sorted(directions):
            self._add(DirectionSet(network.stations[setup], directions[setup], {setup: 0.0}))
        self.fans = sorted((fan for fans in self.at.values() for fan in fans), key=lambda fan: min(fan.turns))
        self.seeing: dict[int, list[DirectionSet]] = defaultdict(list)
        for fan in self.fans:
            for target in fan.directions:
                self.seeing[target].append(fan)

    def _add(self, fan: DirectionSet) -> None:
        for other in list(self.at[fan.point]):
            if shared := sorted(other.directions.keys() & fan.directions.keys()):
                turn = middle_angle([(fan.directions[target] - other.directions[target], 1.0) for target in shared])
                fan.directions = {target: hz + turn for target, hz in other.directions.items()} | fan.directions
                fan.turns |= {setup: own + turn for setup, own in other.turns.items()}
                self.at[fan.point].remove(other)
        self.at[fan.point].append(fan)


@dataclass(eq=False)
class Figure:
    """`zeros` are the bearings of the fans' circles. Unless it is `scaled`, its size is arbitrary and distances are
    of no use. It leaves the `taken` fans alone. `rivals` are the points that two places fit."""

    sights: Sights
    scaled: bool = True
    taken: Container[DirectionSet] = ()
    positions: dict[int, complex] = field(default_factory=dict)
    orientations: dict[DirectionSet, float] = field(default_factory=dict)
    rivals: dict[int, list[complex]] = field(default_factory=dict)
    _ties: Counter[DirectionSet | int] = field(default_factory=Counter)
    _waiting: list[tuple[bool, int, int, DirectionSet | int]] = field(default_factory=list)
    _turn: int = 0

    def place(self, point: int, place: complex) -> None:
        if point not in self.positions:
            self.positions[point] = place
            self.rivals.pop(point, None)
            fans = [*self.sights.at[point], *self.sights.seeing[point]]
            self._tie([*fans, *(fan.point for fan in fans), *self.sights.distances[point]])

    def orient(self, fan: DirectionSet, place: complex, zero: float) -> None:
        self.orientations[fan] = zero
        self.place(fan.point, place)
        distances = self.sights.distances[fan.point] if self.scaled else {}
        for target, hz in fan.directions.items():
            if target in distances:
                self.place(target, place + cmath.rect(distances[target], zero + hz))
        self._tie(fan.directions)

    def grow(self) -> Steps[None]:
        """Whatever has the most ties comes first, so that a mistake is outvoted. Intersections wait for the rest."""
        while self._waiting:
            _, ties, _, item = heapq.heappop(self._waiting)
            if -ties < self._ties[item]:
                continue
            if isinstance(item, DirectionSet):
                if item not in self.orientations and (pose := self._pose(item)):
                    self.orient(item, *pose)
                    yield from [progress.STARTING] * (len(self.orientations) % 50 == 0)
            elif item not in self.positions:
                self.locate(item)

    def locate(self, point: int, circles: Iterable[Circle] = ()) -> bool:
        """Place it where its sights, and those further circles, meet in one place."""
        sights, positions, loci = self.sights, self.positions, Loci(circles=list(circles))
        for fan in sights.seeing[point]:
            if fan in self.orientations:
                loci.rays.append((positions[fan.point], self.orientations[fan] + fan.directions[point]))
        if self.scaled:
            loci.circles += [
                (positions[other], hd) for other, hd in sights.distances[point].items() if other in positions
            ]
        for fan in sights.at[point]:
            ends = [(positions[target], hz) for target, hz in fan.directions.items() if target in positions]
            if (zero := self._reciprocal_zero(fan)) is not None:
                loci.rays += [(end, zero + hz + math.pi) for end, hz in ends]
            elif len(ends) > 1:
                loci.fans.append(ends)
        found = loci.positions()
        if len(found) == 1:
            self.place(point, found[0])
        elif found:
            self.rivals[point] = found
        return len(found) == 1

    def _tie(self, items: Iterable[DirectionSet | int]) -> None:
        for item in items:
            if item not in self.orientations and item not in self.positions and item not in self.taken:
                self._ties[item] += 1
                self._turn += 1
                heapq.heappush(self._waiting, (not isinstance(item, DirectionSet), -self._ties[item], self._turn, item))

    def _pose(self, fan: DirectionSet) -> tuple[complex, float] | None:
        positions, here = self.positions, self.positions.get(fan.point)
        distances = self.sights.distances[fan.point] if self.scaled else {}
        ends = [(target, hz) for target, hz in fan.directions.items() if target in positions]
        pairs = [(cmath.rect(distances[target], hz), positions[target]) for target, hz in ends if target in distances]
        if len(pairs) > 1 and (fit := laid_on(pairs if here is None else [(0j, here), *pairs], scaled=True)):
            return fit[1], cmath.phase(fit[0])
        if here is None or not ends:
            return None
        return here, middle_angle(
            [(cmath.phase(positions[end] - here) - hz, abs(positions[end] - here)) for end, hz in ends]
        )

    def _reciprocal_zero(self, fan: DirectionSet) -> float | None:
        """Two fans that sight each other are oriented alike, wherever they stand."""
        for other in self.sights.seeing[fan.point]:
            if other in self.orientations and other.point in fan.directions:
                return self.orientations[other] + other.directions[fan.point] + math.pi - fan.directions[other.point]
        return None
