"""The parts into which a network falls where no sight joins them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from freestation.points import Point
from freestation.survey.adjusted.network import ReducedSight

# A point with so many observations is as firm as any.
_FIRM = 3


@dataclass(frozen=True, eq=False)
class Subnetwork:
    """Points that sights join, with the `control` among them. In a `free` one, nothing is held."""

    points: list[int]
    control: list[int]
    sights: list[ReducedSight]
    free: bool

    @property
    def scaled(self) -> bool:
        return any(sight.hd is not None for sight in self.sights)

    def firmest_side(self) -> ReducedSight:
        """Choose the longest sight to a firm point, from the station that has the most sights."""
        stations = Counter(sight.station for sight in self.sights)
        targets = Counter(sight.target for sight in self.sights)
        busiest = max(stations, key=stations.__getitem__)
        own = (sight for sight in self.sights if sight.station == busiest)
        return max(own, key=lambda sight: (min(targets[sight.target], _FIRM), sight.hd or 0.0))


def subnetworks(
    sights: list[ReducedSight], further_points: list[int], given: Mapping[int, Point], *, free: bool
) -> Iterator[Subnetwork]:
    """A part can be `free` only with two control points to be fitted on."""
    roots = joined_sets([*((point, point) for point in further_points), *((s.station, s.target) for s in sights)])
    points_by_root, sights_by_root = defaultdict(list), defaultdict(list)
    for point, root in roots.items():
        points_by_root[root].append(point)
    for sight in sights:
        sights_by_root[roots[sight.station]].append(sight)
    for key, points in points_by_root.items():
        control = [point for point in points if point in given]
        is_free = free and len({given[point].position for point in control}) > 1
        yield Subnetwork(points, control, sights_by_root[key], is_free)


def joined_sets(pairs: Sequence[tuple[int, int]]) -> dict[int, int]:
    """For each number, one that stands for all to which those pairs join it. This is union and find."""
    parents = {number: number for pair in pairs for number in pair}

    def root(number: int) -> int:
        while parents[number] != number:
            parents[number] = parents[parents[number]]
            number = parents[number]
        return number

    for first, second in pairs:
        parents[root(second)] = root(first)
    return {number: root(number) for number in parents}
