"""A day as a network: every name is one point, and every target's mean at a set-up one reading."""

from collections import defaultdict
from collections.abc import Generator, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from freestation.fieldbook.accuracy import direction_sigma, distance_sigma
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, Pointing, average, reduce_setup
from freestation.fieldbook.repeats import parted
from freestation.language import Text
from freestation.points import SAME_POSITION, Point, PointList, folded, take
from freestation.survey.adjusted.wording import outcome, progress
from freestation.survey.entry import Entry
from freestation.survey.measured.site import Day

T = TypeVar("T")
# Work that can be paused. Each step says what is being done.
Steps = Generator[Text, None, T]

MOST_SETUPS, MOST_SIGHTS = 2000, 100_000


@dataclass(frozen=True, eq=False)
class Reading:
    """From the set-up of that number, on the point `station`, to the point `target`. `hd` is on the ground.

    A recorded backsight has a direction and no pointings.
    """

    setup: int
    station: int
    target: int
    mean: Mean
    hz: float | None
    hd: float | None
    sigma_hz: float
    sigma_hd: float


@dataclass(frozen=True, eq=False)
class Network:
    """Points are numbered by their place in `names`. `stands` gives each set-up's point.

    `given` is the whole control list, and `control` those points of the network that have coordinates.
    `readings` count in plan, and `levelled` for heights. `factors` take each set-up's distances to the grid.
    """

    entries: Sequence[Entry]
    labels: Sequence[str]
    options: StationOptions
    names: Sequence[str]
    stands: Sequence[int]
    given: PointList
    control: Mapping[int, Point]
    readings: Sequence[Reading]
    levelled: Sequence[Reading]
    factors: Sequence[float]
    free: bool


def finished(steps: Steps[T]) -> T:
    """The result of that work, with no pause."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def gather(day: Day, *, free: bool) -> Steps[Network]:
    """Raises InputError past the stated size."""
    entries, labels = day.entries, list(day.labels.values())
    sights = sum(len(entry.setup.sights) for entry in entries)
    if len(entries) > MOST_SETUPS or sights > MOST_SIGHTS:
        raise outcome.too_large(len(entries), sights, MOST_SETUPS, MOST_SIGHTS)
    points = _Points(day)
    stands = [points.stand(entry, label) for entry, label in zip(entries, labels, strict=True)]
    readings, levelled = list[Reading](), list[Reading]()
    for number, entry in enumerate(entries):
        # With no instrument height, the sights' heights start from an axis that nothing ties to the point below.
        axis = points.number(labels[number], (entry, "axis")) if "hi" in entry.setup.unmeasured else None
        for reading, role in _readings(number, entry, stands[number], points):
            readings += [reading] * (role != "height" and (reading.hz is not None or reading.hd is not None))
            if role != "position" and any(each.v is not None for each in reading.mean.pointings):
                levelled.append(reading if axis is None else replace(reading, station=axis))
        if number % 50 == 49:
            yield progress.REDUCING
    readings += _backsights(entries, stands, readings, points)
    options, factors = day.given.options, [1.0] * len(entries)
    return Network(
        entries,
        labels,
        options,
        points.names,
        stands,
        points.listed,
        points.control,
        readings,
        levelled,
        factors,
        free,
    )


class _Points:
    def __init__(self, day: Day) -> None:
        self.day, self.names, self.control = day, list[str](), dict[int, Point]()
        # A point that was adopted from these very sights would only seem to check them.
        given = day.given.points
        kept = [row for row, name in enumerate(given.ids) if name not in day.since] if day.since else None
        self.listed = given if kept is None else take(given, kept)
        self._numbers: dict[Hashable, int] = {}
        self._measured = {key for entry in day.entries for key in entry.measured}

    def given(self, name: str) -> Point | None:
        """A value that was keyed in again counts where it only corrects a height, or the point has no other."""
        key = folded(name)
        point = (
            self.listed[name] if name in self.listed else mark.point if (mark := self.day.recorded.get(key)) else None
        )
        if key not in self.day.keyed:
            return point
        keyed = self.day.keyed[key][-1][1].point
        same = abs(point.position - keyed.position) <= SAME_POSITION if point else key not in self._measured
        return keyed if same else point

    def number(self, name: str, apart: Hashable = None) -> int:
        """With `apart`, a point of that name which is not the usual one."""
        if (name, apart) not in self._numbers:
            point = self.given(name) if apart is None else None
            key = point or (folded(name), apart, "new")
            if key not in self._numbers:
                self._numbers[key] = len(self.names)
                self.control |= {len(self.names): point} if point else {}
                self.names.append(point.id if point else name)
            self._numbers[name, apart] = self._numbers[key]
        return self._numbers[name, apart]

    def stand(self, entry: Entry, label: str) -> int:
        """A free station stands on no earlier point, whatever its name."""
        if entry.free_first and (self.given(entry.name) or self.day.standing[entry.key][0] is not entry):
            return self.number(label, entry)
        return self.number(entry.name)

    def known(self, name: str) -> bool:
        return bool(self.given(name)) or folded(name) in self._measured or folded(name) in self.day.standing


def _readings(number: int, entry: Entry, stand: int, points: _Points) -> Iterator[tuple[Reading, str]]:
    sights, options = entry.setup.sights, entry.options
    groups: dict[tuple[int, str], list[Pointing]] = defaultdict(list)
    for sight, pointing in zip(sights, reduce_setup(entry.setup, options.prism_constant), strict=True):
        if sight.role != "off":
            target = points.number(sight.target)
            if target == stand or (sight.role == "detail" and target in points.control):
                target = points.number(sight.target, number)
            groups[target, "auto" if sight.role == "detail" else sight.role].append(pointing)
    for (target, role), group in groups.items():
        code = next(filter(None, (sights[each.row].code for each in group)), "")
        whole = average(points.names[target], code, group)
        # Repeats that contradict each other stay apart, so that the adjustment can say which is wrong.
        for mean in parted(whole, options):
            sigma_hz = direction_sigma(options, mean.hd, mean.sigmas)
            sigma_hd = distance_sigma(options, mean.hd or 0.0, mean.sigmas)
            yield Reading(number, stand, target, mean, mean.hz, mean.hd or None, sigma_hz, sigma_hd), role


def _backsights(
    entries: Sequence[Entry], stands: Sequence[int], readings: Sequence[Reading], points: _Points
) -> list[Reading]:
    """A recorded circle reading is a direction, where the backsight has no sight of its own."""
    sighted, added = {(reading.setup, reading.target) for reading in readings if reading.hz is not None}, []
    for number, entry in enumerate(entries):
        backsight = entry.setup.backsight
        if backsight and backsight.circle is not None and backsight.target and points.known(backsight.target):
            target, mean = points.number(backsight.target), Mean(backsight.target, "", (), backsight.circle, None)
            if target != stands[number] and (number, target) not in sighted and entry.setup.sights:
                added.append(Reading(number, stands[number], target, mean, mean.hz, None, entry.options.sigma_hz, 1.0))
    return added


def with_new_point(network: Network, name: str) -> tuple[Network, int]:
    return replace(network, names=[*network.names, name]), len(network.names)
