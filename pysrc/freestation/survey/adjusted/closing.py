"""Closing shots in an adjusted survey. They have no say in it, and are judged as at a single station."""

import math
from dataclasses import replace

import numpy as np

from freestation.findings import Finding
from freestation.points import Point, PointList
from freestation.station.control_sights import sort_sights
from freestation.station.height import Height
from freestation.station.model import Pose
from freestation.station.polar import Frame, closing_checks
from freestation.station.result import Residual
from freestation.survey.adjusted.gathering import with_closing_shots
from freestation.survey.adjusted.heights import HeightAdjustment
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.setup import SurveySetup

# The change that each closing shot shows, with what follows from it, by the index of each set-up that has any.
ClosingShots = dict[int, list[tuple[Residual, Finding]]]


def closing_shots(plan: PlanAdjustment, heights: HeightAdjustment | None) -> ClosingShots:
    network = plan.network
    indexes = [index for index, book in enumerate(network.books) if book.closing]
    if not indexes:
        return {}
    first_of_name = {name: point for point, name in reversed(list(enumerate(network.names)))}

    def height_of(point: int) -> float | None:
        return None if heights is None or np.isnan(heights.h[point]) else float(heights.h[point])

    def adjusted_point(setup: SurveySetup, name: str) -> Point | None:
        point = first_of_name.get(name)
        if point is None or not np.isfinite(plan.positions[point]):
            return network.survey.control_for(setup, name)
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
        targets = filter(None, (adjusted_point(setup, mean.target) for mean in network.books[index].closing))
        sights = sort_sights(with_closing_shots(setup), PointList.of(targets), replace(setup.options, known=False))
        found[index] = closing_checks(sights, frame, setup.options)
    return found
