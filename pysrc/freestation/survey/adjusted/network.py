"""A survey as a network: every name is one point, and every target's mean at a set-up one reading."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from freestation.angles import difference
from freestation.fieldbook.accuracy import direction_sigma, distance_sigma
from freestation.fieldbook.book import FieldBook, field_book, parted_with_codes
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import parted
from freestation.observations import Setup
from freestation.points import Point
from freestation.survey.adjusted.wording import outcome, progress
from freestation.survey.input import SurveyInput
from freestation.survey.setup import SurveySetup
from freestation.survey.work import Steps

MOST_SETUPS, MOST_SIGHTS = 2000, 100_000


@dataclass(frozen=True, eq=False)
class ReducedSight:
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
class SurveyNetwork:
    """Points are numbered by their place in `names`. `stands` gives each set-up's point.

    `control` holds those points of the network that have given coordinates, and `books` each set-up's field book.
    `readings` count in plan, and `levelled` for heights. `factors` take each set-up's distances to the grid.
    """

    survey: SurveyInput
    labels: Sequence[str]
    books: Sequence[FieldBook]
    names: Sequence[str]
    stations: Sequence[int]
    control: Mapping[int, Point]
    readings: Sequence[ReducedSight]
    levelled: Sequence[ReducedSight]
    factors: Sequence[float]
    free: bool

    @property
    def entries(self) -> Sequence[SurveySetup]:
        return self.survey.setups

    @property
    def options(self) -> StationOptions:
        return self.survey.options


def gather(survey: SurveyInput, *, free: bool) -> Steps[SurveyNetwork]:
    """Raises InputError past the stated size."""
    setups = survey.setups
    sights = sum(len(each.setup.sights) for each in setups)
    if len(setups) > MOST_SETUPS or sights > MOST_SIGHTS:
        raise outcome.too_large(len(setups), sights, MOST_SETUPS, MOST_SIGHTS)
    points = _Points(survey)
    stations = [points.under(setup) for setup in setups]
    books, readings, levelled = list[FieldBook](), list[ReducedSight](), list[ReducedSight]()
    for index, (setup, stand) in enumerate(zip(setups, stations, strict=True)):
        book = _field_book(setup, points)
        books.append(book)
        in_plan, in_height = _readings(index, setup, book, stand, points)
        if "hi" in setup.setup.unmeasured:
            # With no instrument height, the sights' heights start from an axis that nothing ties to the point below.
            axis = points.apart(setup.point, (setup, "axis"))
            in_height = [replace(reading, station=axis) for reading in in_height]
        readings += in_plan
        levelled += in_height
        if index % 50 == 49:
            yield progress.REDUCING
    readings += list(_backsights(setups, stations, readings, points))
    labels, factors = list(survey.labels.values()), [1.0] * len(setups)
    return SurveyNetwork(
        survey, labels, books, points.names, stations, points.control, readings, levelled, factors, free
    )


class _Points:
    """Numbers the points. A name that was keyed in again is a new point from that set-up on."""

    def __init__(self, survey: SurveyInput) -> None:
        self.survey = survey
        self.names: list[str] = []
        self.control: dict[int, Point] = {}
        self._numbers: dict[Hashable, int] = {}

    def seen_from(self, setup: SurveySetup, name: str) -> int:
        given = self.survey.control_for(setup, name)
        number = self.apart(name, given or name)
        if given:
            self.control[number] = given
        return number

    def apart(self, name: str, key: Hashable) -> int:
        """The number of the point with that key, which has that name."""
        if key not in self._numbers:
            self._numbers[key] = len(self.names)
            self.names.append(name)
        return self._numbers[key]

    def under(self, setup: SurveySetup) -> int:
        """A resection that comes out on control or on an earlier station was still not centred over it."""
        is_taken = self.survey.control_for(setup, setup.point) or self.survey.standing[setup.point][0] is not setup
        return self.apart(setup.point, setup) if setup.resected and is_taken else self.seen_from(setup, setup.point)

    def is_known(self, setup: SurveySetup, name: str) -> bool:
        """Whether it is control, is stood on, or is given by an ordinary sight."""
        return bool(self.survey.control_for(setup, name)) or name in self.survey.standing or name in self._measured

    @cached_property
    def _measured(self) -> set[str]:
        sights = (sight for setup in self.survey.setups for sight in setup.setup.sights)
        return {sight.target for sight in sights if sight.role in ("auto", "detail")}


def _field_book(setup: SurveySetup, points: _Points) -> FieldBook:
    """Its own field book serves, unless a role needs a known point that there may not be."""
    booked = with_closing_shots(setup)
    if booked is setup.setup and not any(target.marked for target in setup.targets.values()):
        return setup.book
    return field_book(booked, lambda name: name if points.is_known(setup, name) else None, setup.options)


def with_closing_shots(setup: SurveySetup) -> Setup:
    """A later sight to a point that is off in direction alone, with other shots between, is a closing shot.

    The instrument may have turned, so it must not be taken for one wrong value that can be left out.
    """
    closing: set[int] = set()
    for whole in (mean for mean in setup.book.position if len(mean.pointings) > 1):
        first, *later = parted(whole, setup.options)
        for mean in later:
            same_distance = abs((mean.hd or first.hd or 0.0) - (first.hd or mean.hd or 0.0)) <= setup.options.tolerance
            turned = abs(difference(mean.hz or 0.0, first.hz or 0.0)) * (first.hd or 100.0) > setup.options.tolerance
            if same_distance and turned and mean.rows[0] > first.rows[-1] + 1:
                closing.update(mean.rows)
    if not closing:
        return setup.setup
    sights = (replace(each, role="closing") if row in closing else each for row, each in enumerate(setup.setup.sights))
    return replace(setup.setup, sights=tuple(sights))


def _readings(
    index: int, setup: SurveySetup, book: FieldBook, stand: int, points: _Points
) -> tuple[list[ReducedSight], list[ReducedSight]]:
    """Those that count in plan, and those that count for heights."""
    options, sights = setup.options, setup.setup.sights

    def readings_of(whole: Mean) -> Iterator[ReducedSight]:
        target = points.seen_from(setup, whole.target)
        if target == stand or (target in points.control and sights[whole.pointings[0].row].role == "detail"):
            target = points.apart(whole.target, whole.target if target != stand else (setup, "own name"))
        # Repeats that contradict each other stay apart, so that the adjustment can say which is wrong.
        for mean in parted_with_codes(setup.setup, whole, options):
            sigma_hz = direction_sigma(options, mean.hd, mean.sigmas)
            sigma_hd = distance_sigma(options, mean.hd or 0.0, mean.sigmas)
            yield ReducedSight(index, stand, target, mean, mean.hz, mean.hd or None, sigma_hz, sigma_hd)

    # Mostly one mean serves both.
    means = {id(mean): mean for mean in (*book.position, *book.height, *book.detail)}
    ordered = sorted(means.values(), key=lambda mean: mean.pointings[0].row)
    readings = {id(mean): list(readings_of(mean)) for mean in ordered}

    def of(chosen: Sequence[Mean]) -> list[ReducedSight]:
        wanted = set(map(id, chosen))
        return [reading for key, own in readings.items() if key in wanted for reading in own]

    in_plan = [each for each in of([*book.position, *book.detail]) if each.hz is not None or each.hd is not None]
    in_height = [each for each in of([*book.height, *book.detail]) if each.mean.has_zenith]
    return in_plan, in_height


def _backsights(
    setups: Sequence[SurveySetup], stations: Sequence[int], readings: Sequence[ReducedSight], points: _Points
) -> Iterator[ReducedSight]:
    """A recorded circle reading is a direction, where the backsight has no sight of its own."""
    sighted = {(reading.setup, reading.target) for reading in readings if reading.hz is not None}
    for index, (setup, stand) in enumerate(zip(setups, stations, strict=True)):
        circle = setup.setup.backsight.circle if setup.setup.backsight else None
        if circle is None or not setup.setup.sights or not points.is_known(setup, setup.backsight):
            continue
        target = points.seen_from(setup, setup.backsight)
        if target != stand and (index, target) not in sighted:
            mean = Mean(setup.backsight, "", (), circle, None)
            yield ReducedSight(index, stand, target, mean, circle, None, setup.options.sigma_hz, 1.0)


def with_new_point(network: SurveyNetwork, name: str) -> tuple[SurveyNetwork, int]:
    return replace(network, names=[*network.names, name]), len(network.names)
