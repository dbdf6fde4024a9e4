"""A survey as a network: every name is one point, and every target's mean at a set-up one sight."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from freestation.fieldbook.book import FieldBook
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.observations import Setup
from freestation.points import Point
from freestation.survey.input import SurveyInput


@dataclass(frozen=True, eq=False)
class ReducedSight:
    """A mean from the set-up of that index, on the point `station`, to the point `target`. `hd` is on the ground.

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
    """A point is an index into `names`, and `control` holds those that have given coordinates.

    Each set-up has its label, its field book, its point in `stations`, and the factor from its distances to the grid.
    """

    survey: SurveyInput
    labels: Sequence[str]
    books: Sequence[FieldBook[Mean]]
    names: Sequence[str]
    stations: Sequence[int]
    control: Mapping[int, Point]
    plan_sights: Sequence[ReducedSight]
    height_sights: Sequence[ReducedSight]
    grid_factors: Sequence[float]
    free: bool

    @property
    def options(self) -> StationOptions:
        return self.survey.options

    def booked(self, setup: int) -> Setup:
        return self.survey.setups[setup].setup

    def setups_on(self, point: int) -> list[int]:
        return [setup for setup, station in enumerate(self.stations) if station == point]

    def with_new_point(self, name: str) -> tuple["SurveyNetwork", int]:
        return replace(self, names=[*self.names, name]), len(self.names)
