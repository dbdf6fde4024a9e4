"""A figure of approximate positions, which grows from a few by polar points, free stations and intersections."""

import cmath
import heapq
import math
from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from itertools import count

from freestation.survey.adjusted.loci import Circle, Loci, middle_angle, robust_fit
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.wording import progress
from freestation.survey.work import Steps

_ARRIVALS = count()


@dataclass(eq=False)
class DirectionSet:
    """The directions at one point. Set-ups there that share a target form one set, each turned by its `turns`."""

    point: int
    directions: dict[int, float]
    turns: dict[int, float]


class SightLookup:
    """A network's `distances` by both ends, and its direction `sets` by the points that they are `at` and `to`."""

    def __init__(self, network: SurveyNetwork) -> None:
        self.distances: dict[int, dict[int, float]] = defaultdict(dict)
        directions: dict[int, dict[int, float]] = defaultdict(dict)
        for sight in network.plan_sights:
            if sight.hz is not None:
                directions[sight.setup].setdefault(sight.target, sight.hz)
            if sight.hd is not None:
                hd = sight.hd * network.grid_factors[sight.setup]
                self.distances[sight.station][sight.target] = hd
                self.distances[sight.target].setdefault(sight.station, hd)
        self.at: dict[int, list[DirectionSet]] = defaultdict(list)
        for setup in sorted(directions):
            self._add(DirectionSet(network.stations[setup], directions[setup], {setup: 0.0}))
        self.sets = sorted((each for sets in self.at.values() for each in sets), key=lambda each: min(each.turns))
        self.to: dict[int, list[DirectionSet]] = defaultdict(list)
        for each in self.sets:
            for target in each.directions:
                self.to[target].append(each)

    def _add(self, new: DirectionSet) -> None:
        for other in list(self.at[new.point]):
            if shared := sorted(other.directions.keys() & new.directions.keys()):
                turn = middle_angle([(new.directions[target] - other.directions[target], 1.0) for target in shared])
                new.directions = {target: hz + turn for target, hz in other.directions.items()} | new.directions
                new.turns |= {setup: own + turn for setup, own in other.turns.items()}
                self.at[new.point].remove(other)
        self.at[new.point].append(new)


@dataclass(eq=False)
class Figure:
    """Points and direction sets that hang together. It leaves the `taken` sets alone.

    Unless it is `scaled`, its size is arbitrary and distances are of no use. Two positions fit each of the `rivals`.
    """

    sights: SightLookup
    scaled: bool = True
    taken: Container[DirectionSet] = ()
    positions: dict[int, complex] = field(default_factory=dict)
    orientations: dict[DirectionSet, float] = field(default_factory=dict)
    rivals: dict[int, list[complex]] = field(default_factory=dict)
    _ties: dict[DirectionSet | int, int] = field(default_factory=dict)
    _queue: list[tuple[bool, int, int, DirectionSet | int]] = field(default_factory=list)

    def place(self, point: int, position: complex) -> None:
        if point not in self.positions:
            self.positions[point] = position
            self.rivals.pop(point, None)
            sets = [*self.sights.at[point], *self.sights.to[point]]
            self._tie([*sets, *[each.point for each in sets], *self.sights.distances[point]])

    def orient(self, own: DirectionSet, position: complex, orientation: float) -> None:
        self.orientations[own] = orientation
        self.place(own.point, position)
        distances = self._distances(own.point)
        for target, hz in own.directions.items():
            if target in distances:
                self.place(target, position + cmath.rect(distances[target], orientation + hz))
        self._tie(own.directions)

    def grow(self) -> Steps[None]:
        """Whatever has the most ties comes first, so that a mistake is outvoted. Intersections wait for the rest."""
        while self._queue:
            _, minus_ties, _, item = heapq.heappop(self._queue)
            if -minus_ties < self._ties[item] or item in self.orientations or item in self.positions:
                continue
            if not isinstance(item, DirectionSet):
                self.locate(item)
            elif pose := self._pose(item):
                self.orient(item, *pose)
                if len(self.orientations) % progress.SETUPS_A_STEP == 0:
                    yield progress.STARTING

    def locate(self, point: int, circles: Iterable[Circle] = ()) -> bool:
        """Place the point where its sights and those further circles meet, if they do so only once."""
        positions, loci = self.positions, Loci(circles=list(circles))
        for other in self.sights.to[point]:
            if other in self.orientations:
                loci.rays.append((positions[other.point], self.orientations[other] + other.directions[point]))
        loci.circles += [(positions[end], hd) for end, hd in self._distances(point).items() if end in positions]
        for own in self.sights.at[point]:
            ends = [(positions[target], hz) for target, hz in own.directions.items() if target in positions]
            if (orientation := self._reciprocal_orientation(own)) is not None:
                loci.rays += [(end, orientation + hz + math.pi) for end, hz in ends]
            elif len(ends) > 1:
                loci.direction_sets.append(ends)
        found = loci.positions()
        if len(found) == 1:
            self.place(point, found[0])
        elif found:
            self.rivals[point] = found
        return len(found) == 1

    def _distances(self, point: int) -> dict[int, float]:
        return self.sights.distances[point] if self.scaled else {}

    def _tie(self, items: Iterable[DirectionSet | int]) -> None:
        """Count one more tie for each set or point that is still to be placed, and queue it again."""
        for item in items:
            if item not in self.orientations and item not in self.positions and item not in self.taken:
                ties = self._ties[item] = self._ties.get(item, 0) + 1
                is_point = not isinstance(item, DirectionSet)
                heapq.heappush(self._queue, (is_point, -ties, next(_ARRIVALS), item))

    def _pose(self, own: DirectionSet) -> tuple[complex, float] | None:
        positions, distances = self.positions, self._distances(own.point)
        here = positions.get(own.point)
        ends = [(target, hz) for target, hz in own.directions.items() if target in positions]
        pairs = [(cmath.rect(distances[target], hz), positions[target]) for target, hz in ends if target in distances]
        if len(pairs) > 1 and (fit := robust_fit(pairs if here is None else [(0j, here), *pairs], rigid=True)):
            return fit.shift, cmath.phase(fit.factor)
        if here is None or not ends:
            return None
        arrows = [(positions[target] - here, hz) for target, hz in ends]
        return here, middle_angle([(cmath.phase(arrow) - hz, abs(arrow)) for arrow, hz in arrows])

    def _reciprocal_orientation(self, own: DirectionSet) -> float | None:
        """A set that sights an oriented one, and is sighted by it, is oriented wherever it stands."""
        for other in self.sights.to[own.point]:
            if other in self.orientations and other.point in own.directions:
                return self.orientations[other] + other.directions[own.point] + math.pi - own.directions[other.point]
        return None
