"""The orientation of a set-up on a known point that has no direction to control: from what its file records."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from freestation.fieldbook.accuracy import control_sigmas
from freestation.fieldbook.book import mean_direction
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import face_one
from freestation.findings import Finding
from freestation.observations import Setup, unit_of
from freestation.points import SAME_POSITION, Point, PointList
from freestation.station.wording import geometry as wording


@dataclass(frozen=True)
class Orientation:
    """The bearing of the circle's zero, its sigma, and where it came from: in a finding, and as its `source`."""

    angle: float
    sigma: float
    finding: Finding | None = None
    source: Literal["backsight", "azimuth", "stored", "circle"] = "circle"


def by_record(setup: Setup, known: Point, control: PointList, options: StationOptions) -> Orientation | None:
    """The backsight's coordinates come before a recorded azimuth."""
    name = setup.backsight.target if setup.backsight else ""
    return (by_backsight(setup, known, control[name], options) if name in control else None) or by_azimuth(
        setup, options
    )


def by_backsight(setup: Setup, known: Point, target: Point, options: StationOptions) -> Orientation | None:
    distance, bearing = cmath.polar(target.position - known.position)
    if (circle := circle_reading(setup, options)) is None or distance <= SAME_POSITION:
        return None
    across = math.hypot(max(control_sigmas(options, known)), max(control_sigmas(options, target)))
    finding = wording.backsight_recorded(target.id)
    return Orientation(bearing - circle, math.hypot(options.sigma_hz, across / distance), finding, "backsight")


def by_azimuth(setup: Setup, options: StationOptions) -> Orientation | None:
    backsight = setup.backsight
    if backsight is None or backsight.azimuth is None or (circle := circle_reading(setup, options)) is None:
        return None
    if not backsight.target and backsight.azimuth == circle:
        finding = wording.AZIMUTHS_RECORDED
    else:
        finding = wording.azimuth_given(backsight.azimuth, backsight.target, unit_of(setup))
    return Orientation(backsight.azimuth - circle, options.sigma_hz, finding, "azimuth")


def by_stored_points(
    setup: Setup, position: complex, options: StationOptions, more: Sequence[Point] = ()
) -> Orientation | None:
    """The instrument's own orientation, from the points that it stored with its shots, or from `more` of its points."""
    others = {point.id: point for point in more}
    station = setup.recorded.position if setup.recorded else position
    arrows = []
    for sight in setup.sights:
        stored, hz = sight.recorded or others.get(sight.target), face_one(sight)
        if stored and hz is not None:
            arrows.append((stored.position - station) * cmath.rect(1, -hz))
    angle = cmath.phase(sum(arrows))
    return Orientation(angle, options.sigma_hz, wording.ORIENTED_AS_STORED, "stored") if arrows else None


def circle_may_be_north(setup: Setup) -> bool:
    """Whether directions that nothing orients may pass for azimuths.

    An instrument that recorded its own coordinates was computing points, and so had its circle set. A table says no
    such thing.
    """
    return setup.recorded is not None or all(sight.hz is None for sight in setup.sights)


def circle_reading(setup: Setup, options: StationOptions) -> float | None:
    """To the backsight: as recorded, or else as sighted. An azimuth with no target is that of the circle's zero."""
    if (backsight := setup.backsight) is None or backsight.circle is not None:
        return backsight.circle if backsight else None
    if not backsight.target:
        return 0.0
    return mean_direction(setup, backsight.target, options)
