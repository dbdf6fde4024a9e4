"""What the control alone says of one set-up."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from freestation.points import Point, PointList
from freestation.station.grid import grid_factor
from freestation.station.solve import locate
from freestation.survey.setup import SurveySetup


class ControlPlace(NamedTuple):
    """Where a set-up stands by its sights to so many `control` points, which agree with each other."""

    position: complex
    orientation: float
    control: int


def place_by_control(setup: SurveySetup, control: PointList) -> ControlPlace | None:
    """None where its sights to the control give no place, or contradict each other. Its own point does not count."""
    sighted = [point for name, point in setup.listed(control).items() if name != setup.point and name in setup.targets]
    if len(sighted) < 2:
        return None
    points = tuple(sorted(sighted, key=lambda point: point.id))
    return setup.remember("by control", points, lambda: _resected(setup, points))


def grid_factor_for(setup: SurveySetup, control: PointList) -> float:
    """The factor that takes its distances to the grid, near enough for approximate coordinates."""

    def compute() -> float:
        points = list(setup.listed(control).values()) or list(islice(control, 1))
        return grid_factor(setup.options, points)[0]

    return setup.remember("grid factor", control, compute)


def _resected(setup: SurveySetup, points: Sequence[Point]) -> ControlPlace | None:
    solution = locate(setup.setup, PointList.of(points), replace(setup.options, known=False), setup.reduced)
    if solution.frame is None or solution.station.status == "suspect":
        return None
    pose = solution.frame.pose
    return ControlPlace(pose.position, pose.orientation, len({tie.point.position for tie in solution.ties}))
