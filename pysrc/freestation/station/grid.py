"""The factor that takes a ground distance to the grid."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.findings import Finding
from freestation.points import EARTH_RADIUS, Point, PointList
from freestation.station.control_sights import ControlSight, ControlSights
from freestation.station.wording import points as wording


def grid_factor(
    options: StationOptions, control: Sequence[Point], station: Point | None = None
) -> tuple[float, list[Finding]]:
    """R/(R + h) times the grid's scale: at the station once that is known, else in the middle of its control.

    Where the grid is not conformal, it is the mean over all bearings, and `grid_stretch` gives the rest.
    """
    findings = []
    height, scale = options.mean_height, options.grid_scale
    if options.crs and control:
        # Loaded late, since most stations have no coordinate system and the app should start fast.
        from freestation.geodesy.area import area_findings
        from freestation.geodesy.crs import grid_crs

        crs = grid_crs(options.crs)
        findings += area_findings(PointList.of(control), crs)
        centre = station.position if station else sum(point.position for point in control) / len(control)
        if scale is None:
            scale = sum(_axis_scales(options.crs, centre)) / 2
            if math.isnan(scale):
                scale = 1.0
                findings.append(wording.NO_GRID_SCALE)
        heights = [point.h for point in control if point.h is not None]
        if height is None and station and station.h is not None:
            height = station.h
        elif height is None and heights:
            height = sum(heights) / len(heights)
        elif height is None:
            findings.append(wording.NO_MEAN_HEIGHT)
    return EARTH_RADIUS / (EARTH_RADIUS + min(max(height or 0.0, -12_000), 12_000)) * (scale or 1.0), findings


def grid_stretch(options: StationOptions, place: complex) -> float:
    """By what share a line to grid north is longer than the mean, and one to the east shorter. 0 if it is conformal."""
    if not options.crs or options.grid_scale is not None:
        return 0.0
    east, north = _axis_scales(options.crs, place)
    return 0.0 if math.isnan(east + north) else (north - east) / (north + east)


def stretched(arrow: complex, stretch: float) -> complex:
    """A sight as north + i·east, from the ground to the grid but for the mean factor. −stretch undoes it."""
    return arrow + stretch * arrow.conjugate()


def stretched_sight(
    hz: float | None, hd: float | None, bearing: float, stretch: float
) -> tuple[float | None, float | None]:
    """Both the direction and the distance change with the bearing."""
    length, turn = cmath.polar(stretched(cmath.rect(1, bearing), stretch) * cmath.rect(1, -bearing))
    return None if hz is None else hz + turn, None if hd is None else hd * length


@lru_cache(maxsize=64)
def _axis_scales(code: str, place: complex) -> tuple[float, float]:
    """Near its area a projection's scale still holds. Far away it would ruin a good station, and is NaN."""
    from freestation.geodesy.area import outside
    from freestation.geodesy.crs import parse_crs

    if (projection := (crs := parse_crs(code)).projection) is None:
        return 1.0, 1.0
    geographic = projection.to_geographic(np.array([[place.imag, place.real, 0.0]]))
    east, north = (float(scales[0]) for scales in projection.axis_scales(geographic))
    return (east, north) if 0.99 < north < 1.01 or not outside(geographic, crs).size else (math.nan, math.nan)


def on_the_grid(book: ControlSights, options: StationOptions, position: complex, orientation: float) -> ControlSights:
    """With the part of the reduction that depends on each sight's bearing. Only a Cassini grid has one."""
    if not (stretch := grid_stretch(options, position)):
        return book

    def reduced(mean: Mean, bearing: float) -> Mean:
        hz, hd = stretched_sight(mean.hz, mean.hd, bearing, stretch)
        return replace(mean, hz=hz, hd=hd)

    def to_control(sight: ControlSight) -> ControlSight:
        return replace(sight, mean=reduced(sight.mean, cmath.phase(sight.point.position - position)))

    detail = tuple(mean if mean.hz is None else reduced(mean, mean.hz + orientation) for mean in book.detail)
    return replace(book.with_each(to_control), detail=detail, stretch=stretch)
