"""The whole treatment of a set-up: solve, identify, diagnose, and plan the next sight."""

from collections.abc import Iterable

from freestation.observations import Setup
from freestation.points import Point, PointList
from freestation.station.diagnosis.rank import diagnose
from freestation.station.identify import identify
from freestation.station.options import StationOptions
from freestation.station.planning import with_next_sight
from freestation.station.result import Station
from freestation.station.solve import Solution, solve


def solve_station(setup: Setup, control: PointList | Iterable[Point], options: StationOptions | None = None) -> Station:
    """Where the instrument stands, whether to trust that, and if not, why."""
    points = control if isinstance(control, PointList) else PointList.of(control)
    return solve_in_full(setup, points, options or StationOptions()).station


def solve_in_full(setup: Setup, control: PointList, options: StationOptions) -> Solution:
    solution = solve(setup, control, options)
    return advise(identify(solution) if options.identify else solution)


def advise(solution: Solution) -> Solution:
    """What can wait until typing pauses."""
    return with_next_sight(diagnose(solution))
