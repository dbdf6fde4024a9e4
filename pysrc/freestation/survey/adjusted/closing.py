"""Closing shots in a survey. They have no say in its adjustment, and are judged as at a single station."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from freestation.points import Point, PointList
from freestation.station.closing import ClosingCheck, closing_checks
from freestation.station.control_sights import sort_sights
from freestation.station.height import Height
from freestation.station.model import Pose
from freestation.station.polar import Frame
from freestation.survey.adjusted.heights import HeightAdjustment
from freestation.survey.adjusted.plan import PlanAdjustment

# By the index of each set-up that has any.
ClosingShots = dict[int, list[ClosingCheck]]


def closing_shots(plan: PlanAdjustment, heights: HeightAdjustment | None) -> ClosingShots:
    network = plan.network
    indexes = [index for index, book in enumerate(network.books) if book.returns or book.closing or book.unused]
    if not indexes:
        return {}
    first_of_name = {name: point for point, name in reversed(list(enumerate(network.names)))}
    seen_from = defaultdict(set)
    for sight in network.plan_sights:
        seen_from[sight.target].add(sight.setup)

    def height_of(point: int) -> float | None:
        return None if heights is None or np.isnan(heights.h[point]) else float(heights.h[point])

    def known_point(index: int, name: str) -> Point | None:
        """A point that this set-up alone measures is a detail point."""
        point = first_of_name.get(name)
        given = network.survey.control_for(network.survey.setups[index], name)
        if point is None or not np.isfinite(plan.positions[point]):
            return given
        if not given and name not in network.survey.standing and seen_from[point] == {index}:
            return None
        position = complex(plan.positions[point])
        return Point(name, position.imag, position.real, height_of(point))

    found = {}
    for index, covariance in zip(indexes, plan.datum.cofactors(plan.equations.pose_columns[indexes]), strict=True):
        setup, station = network.survey.setups[index], network.stations[index]
        pose = Pose(complex(plan.positions[station]), float(plan.estimates.orientations[index]))
        if not np.isfinite(pose.position) or math.isnan(pose.orientation):
            continue
        h = height_of(station)
        height = None if h is None else Height(h, 0.0, "unchecked", (), (), {})
        frame = Frame(pose, np.pad(covariance, (0, 1)), True, network.grid_factors[index], height)
        names = dict.fromkeys(sight.target for sight in setup.setup.sights)
        known = PointList.of(filter(None, (known_point(index, name) for name in names)))
        book = sort_sights(setup.setup, known, replace(setup.options, known=False), setup.reduced)
        if checks := closing_checks(setup.setup, book, frame, setup.options):
            found[index] = checks
    return found
