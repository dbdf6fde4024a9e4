"""The factor that takes a ground distance to the grid."""

from collections.abc import Sequence

from freestation.findings import Finding
from freestation.points import EARTH_RADIUS, Point, PointList
from freestation.station.options import StationOptions


def grid_factor(
    options: StationOptions, control: Sequence[Point], station: Point | None = None
) -> tuple[float, list[Finding]]:
    """R/(R + h) times the grid's scale: at the station once that is known, else in the middle of its control."""
    findings = []
    height, scale = options.mean_height, options.grid_scale
    if options.crs and control:
        # Loaded late, since most stations have no coordinate system and the app should start fast.
        from freestation.geodesy.area import area_findings
        from freestation.geodesy.convert import point_scale
        from freestation.geodesy.crs import grid_crs

        crs = grid_crs(options.crs)
        findings += area_findings(PointList.of(control), crs)
        centre = station.position if station else sum(point.position for point in control) / len(control)
        if scale is None:
            # Near its area the projection's scale still holds. Far away it would ruin a good station.
            scale = point_scale(crs, centre.imag, centre.real)
            if not 0.99 < scale < 1.01:
                scale = 1.0
                message = "The grid's scale is unknown so far outside its area, and is not applied."
                findings.append(Finding("no-grid-scale", "warning", message))
        heights = [point.h for point in control if point.h is not None]
        if height is None and station and station.h is not None:
            height = station.h
        elif height is None and heights:
            height = sum(heights) / len(heights)
        elif height is None:
            message = (
                "No height is known, so distances are reduced as at sea level, which leaves them 16 ppm too long for "
                "each 100 m of height. Give the mean height."
            )
            findings.append(Finding("no-height", "warning", message))
    return EARTH_RADIUS / (EARTH_RADIUS + min(max(height or 0.0, -12_000), 12_000)) * (scale or 1.0), findings
