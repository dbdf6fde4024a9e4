"""Points from one coordinate system to another."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from freestation.findings import Finding, InputError, by_severity, counted, listed
from freestation.geodesy.area import area_findings, geographic_of
from freestation.geodesy.crs import Crs, parse_crs
from freestation.geodesy.projection import TransverseMercator
from freestation.geodesy.shift import DatumShift, shift_transformation
from freestation.points import Floats, PointList
from freestation.transform.transformation import move

_KIND_WORDS = {"grid": "plane coordinates (e, n)", "cartesian": "x, y, z", "geographic": "latitudes and longitudes"}


@dataclass(frozen=True, eq=False)
class Conversion:
    """`convergence` (radians) and `scale` are the target grid's at each point, or else the source grid's, or None."""

    points: PointList
    findings: tuple[Finding, ...]
    _projection: TransverseMercator | None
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
    points: PointList, source_crs: str, target_crs: str, shift: DatumShift | None = None, *, inverse: bool = False
) -> Conversion:
    """Across datums only with a shift. `inverse` says that the shift is published for the opposite direction."""
    source, target = parse_crs(source_crs), parse_crs(target_crs)
    findings = [] if shift else _shared_datum(source, target)
    start = located(points, source)
    findings += area_findings(points, source, start, target=target)
    geographic, geoid = start, points.geoid
    if shift or target.kind == "cartesian":
        geographic, geoid = with_ellipsoidal_heights(points, start), None
        unknown = np.isnan(geographic[:, 2])
        findings += _height_findings(points, unknown, shifted=shift is not None, target=target)
        geographic = np.nan_to_num(geographic)
        if shift:
            transformation = shift_transformation(shift).inverse() if inverse else shift_transformation(shift)
            geographic = target.ellipsoid.to_geographic(
                move(transformation, source.ellipsoid.to_geocentric(geographic))
            )
            geographic[unknown, 2] = 0.0 if target.kind == "cartesian" else np.nan
    # Sigmas in east, north and up hold in every grid to within its convergence. Those in x, y, z do not.
    sigmas = points.sigmas if (source.kind == "cartesian") == (target.kind == "cartesian") else None
    coordinates = placed(points, geographic, target)
    converted = replace(points, kind=target.kind, coordinates=coordinates, sigmas=sigmas, geoid=geoid)
    if target.projection:
        return Conversion(converted, by_severity(findings), target.projection, geographic)
    return Conversion(converted, by_severity(findings), source.projection, start)


def located(points: PointList, crs: Crs) -> Floats:
    """The points' latitudes, longitudes and heights as given. Refuses a list that cannot be in that system."""
    if points.kind != crs.kind:
        message = (
            f"The points are {_KIND_WORDS[points.kind]}, but {crs.name} has {_KIND_WORDS[crs.kind]}. "
            "Choose the system that the points are in."
        )
        raise InputError(message, "wrong-kind")
    geographic = geographic_of(points.coordinates, crs)
    if (rows := np.flatnonzero(~(np.abs(geographic[:, 0]) <= math.pi / 2))).size:
        if crs.kind == "geographic":
            message = f"The latitude of {points.ids[rows[0]]} is beyond 90°. Check whether it is the longitude."
            raise InputError(message, "bad-latitude")
        raise InputError(f"Too far out to convert. {area_findings(points, crs, geographic)[0].message}", "outside-area")
    return geographic


def placed(points: PointList, geographic: Floats, crs: Crs) -> Floats:
    """Geographic coordinates as the system writes them."""
    if crs.projection is None:
        return crs.ellipsoid.to_geocentric(geographic) if crs.kind == "cartesian" else geographic
    grid = crs.projection.to_grid(geographic)
    if names := [points.ids[row] for row in np.flatnonzero(np.isnan(grid[:, 0])).tolist()]:
        message = (
            f"{listed(names)}: more than 60° from the central meridian of {crs.name}, which cannot be projected. "
            "Check the choice of both systems, and whether the axes are swapped."
        )
        raise InputError(message, "outside-area")
    return grid


def with_ellipsoidal_heights(points: PointList, geographic: Floats) -> Floats:
    """h + geoid, where that column is given."""
    if points.geoid is None or points.kind == "cartesian" or np.isnan(points.geoid).all():
        return geographic
    if names := [points.ids[row] for row in np.flatnonzero(np.isnan(points.geoid) & ~np.isnan(geographic[:, 2]))]:
        raise InputError(f"{listed(names)}: no geoid value, while other points have one. Add it.", "no-geoid")
    return np.column_stack([geographic[:, :2], geographic[:, 2] + points.geoid])


def point_scale(crs: Crs, e: float, n: float) -> float:
    """A grid's scale at one place; NaN far outside it."""
    if crs.projection is None:
        return 1.0
    with np.errstate(invalid="ignore"):
        return float(crs.projection.factors(crs.projection.to_geographic(np.array([[e, n, 0.0]])))[1][0])


def _shared_datum(source: Crs, target: Crs) -> list[Finding]:
    """The notice under which the two systems count as one datum. Raises where they cannot."""
    if source.code == target.code or (source.datum and source.datum == target.datum):
        return []
    if {source.datum, target.datum} == {"WGS 84", "ETRS89"}:
        message = (
            "WGS 84 and ETRS89 are taken as equal. They drift apart by 2.5 cm a year, and now differ by nearly 1 m."
        )
        return [Finding("datums-taken-as-equal", "note", message)]
    if None in (source.datum, target.datum) and source.ellipsoid.same_as(target.ellipsoid):
        message = "A PROJ string names no datum. Both systems have one ellipsoid, and are taken to share a datum."
        return [Finding("datum-assumed", "note", message)]
    message = (
        f"{source.name} and {target.name} are on different datums, which can lie hundreds of metres apart. "
        "Give the seven parameters (--shift and --convention), or fit a datum change on common points."
    )
    raise InputError(message, "datum-shift-needed")


def _height_findings(
    points: PointList, unknown: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]", *, shifted: bool, target: Crs
) -> list[Finding]:
    findings = []
    if names := [points.ids[row] for row in np.flatnonzero(unknown).tolist()]:
        effect = (
            "so x, y, z lie on the ellipsoid"
            if target.kind == "cartesian"
            else "which costs up to 2 cm in plan per 100 m"
        )
        message = f"No height for {counted(len(names), 'point')} ({listed(names)}). It is taken as 0, {effect}."
        findings.append(Finding("no-height", "warning", message, tuple(names)))
    if shifted and not unknown.all():
        message = "A shift works on heights above the ellipsoid, and gives such heights. They are not levelled heights."
        findings.append(Finding("ellipsoidal-heights", "note", message))
    return findings
