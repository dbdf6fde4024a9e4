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
from freestation.survey.adjusted.heights import Heights
from freestation.survey.adjusted.network import SurveyNetwork, with_closing_shots
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.setup import SurveySetup


def closing_shots(
    network: SurveyNetwork, plan: PlanAdjustment, heights: Heights | None
) -> dict[int, list[tuple[Residual, Finding]]]:
    """By the index of each set-up that has any: how much each has changed, and what follows from that."""
    indexes = [index for index, book in enumerate(network.books) if book.closing]
    if not indexes:
        return {}
    numbers = {name: number for number, name in reversed(list(enumerate(network.names)))}
    poses = plan.cofactors(plan.equations.poses[indexes])

    def adjusted_point(setup: SurveySetup, name: str) -> Point | None:
        number = numbers.get(name)
        if number is None or not np.isfinite(plan.positions[number]):
            return network.survey.control_for(setup, name)
        h = None if heights is None or np.isnan(heights.h[number]) else float(heights.h[number])
        return Point(name, float(plan.positions[number].imag), float(plan.positions[number].real), h)

    found = {}
    for index, covariance in zip(indexes, poses, strict=True):
        setup, stand = network.entries[index], network.stations[index]
        orientation = float(plan.estimates.orientations[index])
        if not np.isfinite(plan.positions[stand]) or math.isnan(orientation):
            continue
        h = math.nan if heights is None else float(heights.h[stand])
        height = None if math.isnan(h) else Height(h, 0.0, "unchecked", (), (), {})
        pose = Pose(complex(plan.positions[stand]), orientation)
        frame = Frame(pose, np.pad(covariance, (0, 1)), True, network.factors[index], height)
        targets = filter(None, (adjusted_point(setup, mean.target) for mean in network.books[index].closing))
        sights = sort_sights(with_closing_shots(setup), PointList.of(targets), replace(setup.options, known=False))
        found[index] = closing_checks(sights, frame, setup.options)
    return found
