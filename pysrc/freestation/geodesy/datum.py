"""A datum change fitted on common points: seven parameters in space, or a plane fit in the target's projection."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from freestation.findings import Finding, InputError, by_severity
from freestation.geodesy import wording
from freestation.geodesy.area import located
from freestation.geodesy.convert import placed, with_ellipsoidal_heights
from freestation.geodesy.crs import Crs, grid_crs, parse_crs
from freestation.geodesy.ellipsoids import local_frames
from freestation.geodesy.grids.findings import require_gnss_side, unreached
from freestation.geodesy.grids.gtx import Geoid
from freestation.geodesy.shift import DatumShift, shift_for
from freestation.language import listed, say
from freestation.points import SAME_POSITION, Floats, PointList, find_row
from freestation.transform.distribution import inverse_distance
from freestation.transform.fit import Fit, Offsets, fit, fit_in_frames, working_of
from freestation.transform.pairing import FitOptions, pair_rows, wanted_rows
from freestation.transform.transformation import move

# A real datum change has a few tens of ppm, and rotations of under a minute.
_LARGEST_PPM = 100_000


@dataclass(frozen=True, eq=False, kw_only=True)
class DatumFit(Fit):
    """Points are in the target system, and residuals are east, north and, in 3D, up.

    `shift` holds the seven parameters for `convert`; it is None for a plane model.
    """

    source_crs: str
    target_crs: str
    shift: DatumShift | None


def fit_datum(
    source: PointList,
    target: PointList,
    source_crs: str,
    target_crs: str,
    options: FitOptions | None = None,
    *,
    geoid: Geoid | None = None,
) -> DatumFit:
    """The model `helmert3d` (the default here) needs heights. A plane model needs none, and gives none.

    With a `geoid`, the heights on the grid side are above it.
    """
    options = options or FitOptions(model="helmert3d")
    spatial = options.model == "helmert3d"
    source_system, target_system = parse_crs(source_crs), (parse_crs if spatial else grid_crs)(target_crs)
    start, end = located(source, source_system, target_system), located(target, target_system)
    source, target, areas = start.points, end.points, [*start.findings, *end.findings]
    sides = _Side(source, source_system, start.geographic), _Side(target, target_system, end.geographic)
    if geoid and not spatial:
        raise InputError(say("The 2D route gives no heights, so it has no use for a geoid. Leave it out."), "bad-geoid")
    if geoid:
        fitted, shift = _over_geoid(*sides, options, geoid)
    elif spatial:
        fitted, shift = _in_space(*sides, options)
    else:
        fitted, shift = _in_plane(sides[0], target, target_system, options), None
    values: dict[str, Any] = {field.name: getattr(fitted, field.name) for field in fields(fitted)}
    values["_working"] = replace(working_of(fitted), given=(source, target))
    values["findings"] = by_severity([*areas, *fitted.findings])
    return DatumFit(**values, source_crs=source_system.code, target_crs=target_system.code, shift=shift)


@dataclass(frozen=True, eq=False)
class _Side:
    points: PointList
    crs: Crs
    geographic: Floats
    # The geoid's height at any places of this system, where a file gives it.
    geoid: Callable[[Floats], Floats] | None = None

    def frames(self) -> Floats:
        convergence = self.crs.projection.factors(self.geographic)[0] if self.crs.projection else 0.0
        return local_frames(self.geographic, convergence)

    def geocentric(self) -> PointList:
        """A point with no height is put at the others' mean, which serves for its plan position."""
        geographic = with_ellipsoidal_heights(self.points, self.geographic).copy()
        geographic[np.isnan(geographic[:, 2]), 2] = np.nanmean(geographic[:, 2])
        coordinates = self.crs.ellipsoid.to_geocentric(geographic)
        return replace(self.points, kind="cartesian", coordinates=coordinates, geoid=None)


def _in_plane(source: _Side, target: PointList, crs: Crs, options: FitOptions) -> Fit:
    projection = crs.projection and replace(crs.projection, ellipsoid=source.crs.ellipsoid)
    grid = placed(source.points, source.geographic, replace(crs, projection=projection))
    grid[:, 2] = np.nan
    sigmas = source.points.sigmas
    if sigmas is not None and source.points.kind == "cartesian":
        sigmas = np.sqrt((source.frames() ** 2 @ sigmas[..., None] ** 2)[..., 0])
    return fit(replace(source.points, kind="grid", coordinates=grid, sigmas=sigmas, geoid=None), target, options)


def _over_geoid(source: _Side, target: _Side, options: FitOptions, geoid: Geoid) -> tuple[Fit, DatumShift | None]:
    """The geoid is in the other side's datum, which lies off the grid's by what the common points show."""
    require_gnss_side(source.crs, target.crs)
    rows = pair_rows(source.points, target.points, options.pairs)
    gaps = source.geographic[list(rows), :2] - target.geographic[list(rows.values()), :2]
    gridded = target if target.crs.kind == "grid" else source
    offset = np.median(gaps, axis=0) * (1 if gridded is target else -1) if rows else np.zeros(2)

    def undulations(geographic: Floats) -> Floats:
        return geoid.heights(geographic[:, :2] + offset)

    found, geographic = undulations(gridded.geographic), gridded.geographic.copy()
    lacking = np.isnan(found) & ~np.isnan(geographic[:, 2])
    common = [rows[row] if gridded is target else row for row in wanted_rows(source.points, rows, options.use)]
    if refused := unreached(gridded.points, lacking & np.isin(np.arange(len(found)), common), geoid, "useless"):
        raise InputError(refused[0].message, refused[0].code)
    if lacking.any() and target.crs.kind == "cartesian":
        raise InputError(unreached(gridded.points, lacking, geoid, "not-geocentric")[0].message, "outside-geoid")
    geographic[lacking, 2] = np.nan
    raised = _Side(replace(gridded.points, geoid=np.nan_to_num(found)), gridded.crs, geographic, undulations)
    fitted, shift = _in_space(*((source, raised) if gridded is target else (raised, target)), options)
    lost = np.isnan(fitted.points.coordinates[:, 2]) & ~np.isnan(source.geographic[:, 2])
    told = wording.system_above_geoid(gridded.crs.name, geoid.name)
    findings = (*fitted.findings, told, *unreached(source.points, lost, geoid, "no-height"))
    return replace(fitted, findings=findings), shift


def _in_space(source: _Side, target: _Side, options: FitOptions) -> tuple[Fit, DatumShift | None]:
    rows = pair_rows(source.points, target.points, options.pairs)
    wanted = wanted_rows(source.points, rows, options.use)
    heightless = np.isnan(source.geographic[wanted, 2] + target.geographic[[rows[row] for row in wanted], 2])
    if names := [source.points.ids[row] for row, lacking in zip(wanted, heightless, strict=True) if lacking]:
        message = say(
            "{names}: no height in one of the lists. Add it, or use the 2D route (the helmert model).",
            names=listed(names),
        )
        raise InputError(message, "no-height")
    if not wanted:
        raise InputError(say("Too few common points: none is switched on. Switch at least 3 on."), "too-few-points")
    source_frames, target_frames = (
        None if side.crs.kind == "cartesian" else side.frames() for side in (source, target)
    )
    fitted = fit_in_frames(source.geocentric(), target.geocentric(), options, (source_frames, target_frames))
    working = working_of(fitted)
    exact = move(fitted.transformation, working.source.coordinates)
    shift, findings = _published(fitted)
    if target.points.geoid is not None and target.crs.kind != "cartesian" and not target.geoid:
        findings.append(wording.GEOID_INTERPOLATED)
    undistributed = _in_target(exact, source, target, working.target)
    result = (
        _in_target(fitted.points.coordinates, source, target, working.target) if options.distribute else undistributed
    )
    points = result.points
    if fitted.points.sigmas is not None and target.crs.kind != "cartesian":
        frames = result.frames()
        variances = np.sum(frames @ working.estimate.cofactors(working.source.coordinates) * frames, axis=2)
        points = replace(points, sigmas=(fitted.sigma0 or 0.0) * np.sqrt(variances))
    elif fitted.points.sigmas is not None:
        points = replace(points, sigmas=fitted.points.sigmas)
    frames = target.frames()

    def local(offsets: Offsets) -> Offsets:
        turned = {}
        for name, offset in offsets.items():
            row = find_row(source.points, name) or 0
            values = frames[rows[row]] @ offset
            if target.crs.kind == "grid":
                values = undistributed.points.coordinates[row] - target.points.coordinates[rows[row]]
            turned[name] = tuple(values.tolist())
        return turned

    residuals, unused = local(fitted.residuals), local(fitted.unused_residuals)
    findings = [*fitted.findings, *findings]
    return replace(fitted, points=points, residuals=residuals, unused_residuals=unused, findings=tuple(findings)), shift


def _in_target(geocentric: Floats, source: _Side, target: _Side, given: PointList) -> _Side:
    """Transformed points as the target system writes them. `given` is the target list, geocentric."""
    geographic, geoid = target.crs.ellipsoid.to_geographic(geocentric), None
    if target.crs.kind != "cartesian":
        geographic[np.isnan(source.geographic[:, 2]), 2] = np.nan
        values = target.points.geoid
        if target.geoid:
            geoid = target.geoid(geographic)
        elif values is not None and (known := ~np.isnan(values)).any():
            geoid = inverse_distance(given.coordinates[known], values[known, None], geocentric, 2.0)[:, 0]
        geographic[:, 2] -= 0.0 if geoid is None else geoid
    coordinates = placed(source.points, geographic, target.crs)
    points = PointList(target.crs.kind, source.points.ids, coordinates, geoid=geoid, codes=source.points.codes)
    return _Side(points, target.crs, geographic)


def _published(fitted: Fit) -> tuple[DatumShift | None, list[Finding]]:
    """The seven parameters, unless the small-angle formula cannot stand in for this fit."""
    shift, miss = None, None
    if abs(fitted.transformation.parameters["scale"] - 1) * 1e6 < _LARGEST_PPM:
        shift, miss = shift_for(fitted.transformation, working_of(fitted).source.coordinates)
    if miss is not None and miss <= SAME_POSITION:
        return shift, []
    return None, [wording.turns_too_far(miss)]
