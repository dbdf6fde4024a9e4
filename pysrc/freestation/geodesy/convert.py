"""Points from one coordinate system to another."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from freestation.findings import Finding, InputError, by_severity
from freestation.geodesy import wording
from freestation.geodesy.area import located
from freestation.geodesy.crs import EQUAL_DATUMS, Crs, parse_crs
from freestation.geodesy.grids.findings import direction_findings, require_gnss_side, unreached
from freestation.geodesy.grids.gtx import Geoid
from freestation.geodesy.grids.ntv2 import ShiftGrid
from freestation.geodesy.projections.base import Projection
from freestation.geodesy.published import published_findings, published_shift, published_shifts
from freestation.geodesy.shift import DatumShift, published_values, shift_transformation
from freestation.language import listed, say, sentences
from freestation.points import Floats, PointList, take
from freestation.transform.transformation import move


@dataclass(frozen=True, eq=False)
class Conversion:
    """`convergence` (radians) and `scale` are the target grid's at each point, or else the source grid's, or None.

    Where the grid is not conformal, the scale is that along the meridian.
    """

    points: PointList
    findings: tuple[Finding, ...]
    _projection: Projection | None
    _geographic: Floats

    @property
    def convergence(self) -> "Floats | None":
        return self._factors[0]

    @property
    def scale(self) -> "Floats | None":
        return self._factors[1]

    @cached_property
    def _factors(self) -> "tuple[Floats | None, Floats | None]":
        return self._projection.factors(self._geographic) if self._projection else (None, None)


def convert(
    points: PointList,
    source_crs: str,
    target_crs: str,
    shift: DatumShift | ShiftGrid | str | None = None,
    *,
    inverse: bool = False,
    geoid: Geoid | None = None,
) -> Conversion:
    """Across datums only with a shift: seven parameters, a grid, or the code of a published set, such as `EPSG:1647`.

    `inverse` says that parameters or a grid are for the opposite direction. With a `geoid`, heights on the grid side
    are above it. A point that a shift's grid does not reach is left out, and one that the geoid does not reach gets
    no height. Each has a finding.
    """
    source, target = parse_crs(source_crs), parse_crs(target_crs)
    findings = [] if shift else _shared_datum(points, source, target)
    settled = located(points, source, target)
    points, start = settled.points, settled.geographic
    findings += settled.findings
    if isinstance(shift, str):
        chosen = published_shift(shift, source, target)
        # A set of zeros says that the datums are equal.
        equal = not any(published_values(chosen.shift, "position-vector")) and source.ellipsoid.same_as(
            target.ellipsoid
        )
        shift, inverse = None if equal else chosen.shift, chosen.inverse
        findings += published_findings(chosen, points, start)
    route = _Route(source, target, shift, inverse)
    if isinstance(shift, ShiftGrid):
        findings += direction_findings(shift, source, target, inverse)
    geographic, undulations, told = (
        _over_geoid(points, start, route, geoid) if geoid else _plainly(points, start, route)
    )
    findings += told
    if isinstance(shift, ShiftGrid):
        findings += unreached(points, np.isnan(geographic[:, 0]), shift, "left-out")
    # Sigmas in east, north and up hold in every grid to within its convergence. Those in x, y, z do not.
    sigmas = points.sigmas if (source.kind == "cartesian") == (target.kind == "cartesian") else None
    converted = replace(points, sigmas=sigmas, geoid=undulations)
    if isinstance(shift, ShiftGrid) or geoid:
        rows = np.flatnonzero(~np.isnan(geographic[:, : 3 if target.kind == "cartesian" else 2]).any(axis=1))
        converted, geographic, start = take(converted, rows.tolist()), geographic[rows], start[rows]
    converted = replace(converted, kind=target.kind, coordinates=placed(converted, geographic, target))
    if target.projection:
        return Conversion(converted, by_severity(findings), target.projection, geographic)
    return Conversion(converted, by_severity(findings), source.projection, start)


@dataclass(frozen=True)
class _Route:
    source: Crs
    target: Crs
    shift: DatumShift | ShiftGrid | None
    inverse: bool

    def across(self, geographic: Floats) -> Floats:
        """To the target's datum. A point with no height is moved as if on the ellipsoid, and still has none."""
        if not isinstance(self.shift, DatumShift):
            return self.shift.shifted(geographic, inverse=self.inverse) if self.shift else geographic.copy()
        transformation = shift_transformation(self.shift)
        geocentric = self.source.ellipsoid.to_geocentric(np.nan_to_num(geographic))
        moved = self.target.ellipsoid.to_geographic(
            move(transformation.inverse() if self.inverse else transformation, geocentric)
        )
        moved[np.isnan(geographic[:, 2]), 2] = np.nan
        return moved


def _plainly(points: PointList, start: Floats, route: _Route) -> "tuple[Floats, Floats | None, list[Finding]]":
    """The points on the target's datum, their column of geoid heights, and what is to be said of their heights."""
    spatial, cartesian = isinstance(route.shift, DatumShift), route.target.kind == "cartesian"
    findings = [wording.HEIGHTS_KEPT] if isinstance(route.shift, ShiftGrid) and not np.isnan(start[:, 2]).all() else []
    if not (spatial or cartesian):
        return route.across(start) if route.shift else start, points.geoid, findings
    geographic = route.across(with_ellipsoidal_heights(points, start))
    unknown = np.isnan(geographic[:, 2])
    geographic[unknown, 2] = 0.0 if cartesian else np.nan
    return geographic, None, findings + _height_findings(points, unknown, shifted=spatial, target=route.target)


def _over_geoid(
    points: PointList, start: Floats, route: _Route, geoid: Geoid
) -> "tuple[Floats, Floats | None, list[Finding]]":
    """The same with a geoid, which is always looked up on the side that is no grid."""
    require_gnss_side(route.source, route.target)
    given, undulations = ~np.isnan(start[:, 2]), None
    if route.target.kind == "grid":
        ellipsoidal = with_ellipsoidal_heights(points, start)
        geographic, found = route.across(ellipsoidal), geoid.heights(start)
        geographic[:, 2] = ellipsoidal[:, 2] - found
        undulations = None if route.shift else found
        told = wording.above_geoid(geoid.name)
    else:
        geographic = route.across(start)
        # Seven parameters move a point in plan by its height, so it is moved again from the right one.
        lift = np.nan_to_num(start[:, 2] + geoid.heights(geographic) - geographic[:, 2])
        geographic = route.across(start + lift[:, None] * [0, 0, 1])
        found = geoid.heights(geographic)
        geographic[:, 2] = start[:, 2] + found
        told = wording.now_above_ellipsoid(geoid.name, own_column=points.geoid is not None)
    findings, cartesian = [told], route.target.kind == "cartesian"
    if cartesian or isinstance(route.shift, DatumShift):
        findings += _height_findings(points, ~given, shifted=False, target=route.target)
    geographic[~given & cartesian, 2] = 0.0
    lacking = given & np.isnan(found) & ~np.isnan(geographic[:, 0])
    findings += unreached(points, lacking, geoid, "left-out" if cartesian else "no-height")
    return geographic, undulations, findings


def placed(points: PointList, geographic: Floats, crs: Crs) -> Floats:
    """Geographic coordinates as the system writes them."""
    if crs.projection is None:
        return crs.ellipsoid.to_geocentric(geographic) if crs.kind == "cartesian" else geographic
    grid = crs.projection.to_grid(geographic)
    if names := [points.ids[row] for row in np.flatnonzero(np.isnan(grid[:, 0])).tolist()]:
        message = say(
            "{names}: too far from the central meridian of {system} to be projected. "
            "Check the choice of both systems, and whether the axes are swapped.",
            names=listed(names),
            system=crs.name,
        )
        raise InputError(message, "outside-area")
    return grid


def with_ellipsoidal_heights(points: PointList, geographic: Floats) -> Floats:
    """h + geoid, where that column is given."""
    if points.geoid is None or points.kind == "cartesian" or np.isnan(points.geoid).all():
        return geographic
    if names := [points.ids[row] for row in np.flatnonzero(np.isnan(points.geoid) & ~np.isnan(geographic[:, 2]))]:
        message = say("{names}: no geoid value, while other points have one. Add it.", names=listed(names))
        raise InputError(message, "no-geoid")
    return np.column_stack([geographic[:, :2], geographic[:, 2] + points.geoid])


def _shared_datum(points: PointList, source: Crs, target: Crs) -> list[Finding]:
    """The notice under which the two systems count as one datum. Raises where they cannot."""
    if source.code == target.code or (source.datum and source.datum == target.datum):
        return []
    if {source.datum, target.datum} == EQUAL_DATUMS:
        return [wording.DATUMS_EQUAL]
    if None in (source.datum, target.datum) and source.ellipsoid.same_as(target.ellipsoid):
        return [wording.DATUM_ASSUMED]
    message = say(
        "{source} and {target} are on different datums, which can lie hundreds of metres apart. "
        "Give seven parameters (--shift and --convention) or a grid file (--grid), or fit a datum change.",
        source=source.name,
        target=target.name,
    )
    with suppress(InputError):
        if offered := published_shifts(points, source.code, target.code):
            code, size = offered[0].code, f"{offered[0].accuracy:g} m"
            best = say("The best published set is {code}, good to {size} (--shift {code}).", code=code, size=size)
            message = sentences(message, best)
    raise InputError(message, "datum-shift-needed")


def _height_findings(
    points: PointList, unknown: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]", *, shifted: bool, target: Crs
) -> list[Finding]:
    findings = []
    if names := tuple(points.ids[row] for row in np.flatnonzero(unknown).tolist()):
        findings.append(wording.no_height(names, geocentric=target.kind == "cartesian"))
    if shifted and not unknown.all():
        findings.append(wording.ELLIPSOIDAL_HEIGHTS)
    return findings
