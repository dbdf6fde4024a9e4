"""A datum change fitted on common points: seven parameters in space, or a plane fit in the target's projection."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from freestation.findings import Finding, InputError
from freestation.geodesy import wording
from freestation.geodesy.area import geographic_of, lies_in, located
from freestation.geodesy.convert import placed
from freestation.geodesy.crs import Crs, grid_crs, parse_crs
from freestation.geodesy.ellipsoids import local_frames
from freestation.geodesy.grids.findings import require_gnss_side, unreached
from freestation.geodesy.grids.gtx import Geoid
from freestation.geodesy.heights import (
    has_geoid_column,
    is_above_geoid,
    kind_of_heights,
    require_heights,
    with_elevations,
    with_ellipsoidal_heights,
)
from freestation.geodesy.shift import DatumShift, shift_for
from freestation.language import listed, say
from freestation.points import SAME_POSITION, Floats, PointList, find_row, without_heights
from freestation.transform.axes import exchanged, is_open
from freestation.transform.distribution import inverse_distance
from freestation.transform.doubts import already_suspect, with_findings
from freestation.transform.fit import Fit, Offsets, fit_in_frames, saved_fit, working_of
from freestation.transform.heights import without_false_zeros
from freestation.transform.pairing import FitOptions, pair_rows, wanted_rows
from freestation.transform.saved import Applied
from freestation.transform.wording import refusals
from freestation.transform.wording import results as fit_wording

# A real datum change has a few tens of ppm, and rotations of under a minute.
_LARGEST_PPM = 100_000
# Two datums lie within a kilometre or two of each other. This is 3 km, in radians.
_SAME_PLACE = 0.0005


@dataclass(frozen=True, eq=False, kw_only=True)
class DatumFit(Fit):
    """Points are in the target system, and residuals are east, north and, in 3D, up.

    `shift` holds the seven parameters for `convert`; it is None for a plane model.
    """

    source_crs: str
    target_crs: str
    shift: DatumShift | None
    _carry: "Callable[[_Side], Applied]" = field(repr=False)

    def apply(self, points: PointList, *, inverse: bool = False) -> Applied:
        """Another list of the source system, taken the very way that the source was. A suspect fit is refused."""
        if inverse:
            raise InputError(say("A datum change is fitted in one direction. For the way back, exchange its lists."))
        findings = [*saved_fit(self).inherited(), *already_suspect(points)]
        crs = parse_crs(self.source_crs)
        side, outside = _located(points, crs, parse_crs(self.target_crs))
        if is_open(side.points) and lies_in(exchanged(side.points), crs):
            raise refusals.unknown_order(None)
        return with_findings(self._carry(side), [*findings, *outside])


def fit_datum(
    source: PointList,
    target: PointList,
    source_crs: str,
    target_crs: str,
    options: FitOptions | None = None,
    *,
    geoid: Geoid | None = None,
    any_route: bool = False,
) -> DatumFit:
    """The model `helmert3d` (the default here) needs heights. A plane model needs none, and shifts any that there are.

    With a `geoid`, the heights on the grid side are above it, unless a list names its kind of height. With no options,
    or with `any_route`, heights that are all 0 lead to the 2D route. Otherwise they are refused as no heights.
    """
    any_route = any_route or options is None
    options = options or FitOptions(model="helmert3d")
    spatial = options.model == "helmert3d"
    source_system, target_system = parse_crs(source_crs), (parse_crs if spatial else grid_crs)(target_crs)
    if geoid and not spatial:
        raise InputError(
            say("The 2D route shifts heights by their mean, and uses no geoid. Leave it out."), "bad-geoid"
        )
    (start, findings), (end, outside) = _located(source, source_system, target_system), _located(target, target_system)
    findings += [*outside, *already_suspect(source)]
    start, end, told = _matched(start, end, options)
    given = start.points, end.points
    start, end, zeros = _without_false_zeros(start, end, options.tolerance)
    findings += [*told, *zeros]
    if zeros and spatial and any_route and not geoid and target_system.projection:
        options, spatial = replace(options, model="helmert"), False
        findings.append(wording.PLANE_ROUTE)
    try:
        route = _in_space(start, end, options, geoid) if spatial else _in_plane(start, end, options)
    except InputError as error:
        raise refusals.because_of(zeros, error) from None
    values: dict[str, Any] = {each.name: getattr(route.fitted, each.name) for each in fields(route.fitted)}
    values["_working"] = replace(working_of(route.fitted), given=given)
    values |= {"source_crs": source_system.code, "target_crs": target_system.code}
    return with_findings(DatumFit(**values, shift=route.shift, _carry=route.carry), findings)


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

    def ellipsoidal(self) -> Floats:
        return with_ellipsoidal_heights(self.points, self.geographic)

    def geocentric(self, usual_height: float) -> PointList:
        """A point with no height is put at the usual one, which serves for its plan position."""
        geographic = self.ellipsoidal().copy()
        geographic[np.isnan(geographic[:, 2]), 2] = usual_height
        coordinates = self.crs.ellipsoid.to_geocentric(geographic)
        return replace(self.points, kind="cartesian", coordinates=coordinates, geoid=None)

    def without_heights(self) -> "_Side":
        geographic = self.geographic.copy()
        geographic[:, 2] = np.nan
        return replace(self, points=without_heights(self.points), geographic=geographic)


@dataclass(frozen=True, eq=False)
class _Route:
    """`carry` takes any list of the source system the way that the fit took its own."""

    fitted: Fit
    shift: DatumShift | None
    carry: Callable[[_Side], Applied]


def _located(points: PointList, crs: Crs, target: Crs | None = None) -> tuple[_Side, list[Finding]]:
    settled = located(points, crs, target)
    return _Side(settled.points, crs, settled.geographic), settled.findings


def _matched(source: _Side, target: _Side, options: FitOptions) -> tuple[_Side, _Side, list[Finding]]:
    """Where its area leaves a list's order open, it is the one in which the common points lie on the other list's."""
    sides: dict[refusals.Side, _Side] = {"source": source, "target": target}
    open_sides = [name for name, side in sides.items() if is_open(side.points)]
    if not open_sides:
        return source, target, []
    rows, findings = pair_rows(source.points, target.points, options.pairs), []

    def meet(trial: dict[refusals.Side, _Side]) -> bool:
        gaps = trial["source"].geographic[list(rows), :2] - trial["target"].geographic[list(rows.values()), :2]
        return bool(np.median(np.linalg.norm(gaps, axis=1)) < _SAME_PLACE)

    for name in open_sides:
        points, crs = exchanged(sides[name].points), sides[name].crs
        other_order = _Side(points, crs, geographic_of(points.coordinates, crs))
        if not meet(sides) and meet(sides | {name: other_order}):
            sides[name] = other_order
            findings.append(fit_wording.axes_exchanged(name))
        sides[name] = replace(sides[name], points=replace(sides[name].points, axis_order="named"))
    return sides["source"], sides["target"], findings


def _without_false_zeros(source: _Side, target: _Side, tolerance: float) -> tuple[_Side, _Side, list[Finding]]:
    first, second, findings = without_false_zeros(source.points, target.points, tolerance)
    source = source if first is source.points else source.without_heights()
    target = target if second is target.points else target.without_heights()
    return source, target, findings


def _in_plane(source: _Side, target: _Side, options: FitOptions) -> _Route:
    """Heights that no common point ties to the target's are of no use in it."""
    projected = _projected(source, target.crs)
    if np.isnan(target.geographic[:, 2]).all():
        projected = without_heights(projected)
    fitted = fit_in_frames(projected, target.points, options, (None, None))
    saved = replace(saved_fit(fitted), findings=())
    saved = saved if saved.heights == "shift" else replace(saved, heights="none")
    return _Route(fitted, None, lambda side: saved.apply(_projected(side, target.crs)))


def _projected(source: _Side, crs: Crs) -> PointList:
    """On the source's own ellipsoid, with the target's projection."""
    projection = crs.projection and replace(crs.projection, ellipsoid=source.crs.ellipsoid)
    grid = placed(source.points, source.geographic, replace(crs, projection=projection))
    sigmas, kind = source.points.sigmas, kind_of_heights(source.points)
    if sigmas is not None and source.points.kind == "cartesian":
        sigmas = np.sqrt((source.frames() ** 2 @ sigmas[..., None] ** 2)[..., 0])
    points = replace(source.points, kind="grid", coordinates=grid, sigmas=sigmas, geoid=None, height_kind=kind)
    return with_elevations(replace(points, axis_order="named"))


def _in_space(source: _Side, target: _Side, options: FitOptions, geoid: Geoid | None) -> _Route:
    rows = pair_rows(source.points, target.points, options.pairs)
    wanted = wanted_rows(source.points, target.points, rows, options)
    partners = [rows[row] for row in wanted]
    _require_heights(source, target, wanted, partners)
    raised: Callable[[_Side], _Side] = _unraised
    findings: list[Finding] = []
    if geoid:
        require_gnss_side(source.crs, target.crs)
        gaps = source.geographic[list(rows), :2] - target.geographic[list(rows.values()), :2]
        raised = _raising(geoid, np.median(gaps, axis=0) * (1 if target.crs.kind == "grid" else -1))
        findings = _geoid_findings(geoid, [(source, raised(source), wanted), (target, raised(target), partners)])
    start, end = raised(source), raised(target)
    usual_height = float(np.nanmean(start.ellipsoidal()[:, 2])) if wanted else 0.0
    frames = [None if side.crs.kind == "cartesian" else side.frames() for side in (start, end)]
    given = end.geocentric(usual_height)
    fitted = fit_in_frames(start.geocentric(usual_height), given, options, (frames[0], frames[1]))
    saved = replace(saved_fit(fitted), findings=())

    def delivered(side: _Side, geocentric: PointList) -> tuple[_Side, list[Finding]]:
        result = _in_target(geocentric, raised(side), end, given)
        lost = np.isnan(result.geographic[:, 2]) & ~np.isnan(side.geographic[:, 2])
        if target.crs.kind == "cartesian":
            require_heights(side.points, side.geographic)
            if geoid and (
                refused := unreached(side.points, np.isnan(raised(side).geographic[:, 2]), geoid, "not-geocentric")
            ):
                raise InputError(refused[0].message, refused[0].code)
        return result, unreached(side.points, lost, geoid, "no-height") if geoid else []

    def carry(side: _Side) -> Applied:
        applied = saved.apply(raised(side).geocentric(usual_height))
        result, lost = delivered(side, applied.points)
        return Applied(result.points, (*applied.findings, *lost))

    shift, published = _published(fitted)
    result, lost = delivered(source, fitted.points)
    if has_geoid_column(target.points) and kind_of_heights(target.points) == "orthometric" and not end.geoid:
        findings.append(wording.GEOID_INTERPOLATED)
    working = working_of(fitted)
    bare = result
    if options.distribute:
        bare = delivered(source, fitted.transformation.apply(working.source))[0]
    fitted = replace(
        fitted,
        points=replace(result.points, sigmas=_sigmas(fitted, result)),
        residuals=_local(fitted.residuals, bare, end, rows),
        unused_residuals=_local(fitted.unused_residuals, bare, end, rows),
    )
    return _Route(with_findings(fitted, [*published, *findings, *lost]), shift, carry)


def _require_heights(source: _Side, target: _Side, wanted: list[int], partners: list[int]) -> None:
    heightless = np.isnan(source.geographic[wanted, 2] + target.geographic[partners, 2])
    if names := [source.points.ids[row] for row, lacking in zip(wanted, heightless, strict=True) if lacking]:
        message = say(
            "{names}: no height in one of the lists. Add it, or use the 2D route (the helmert model).",
            names=listed(names),
        )
        raise InputError(message, "no-height")


def _unraised(side: _Side) -> _Side:
    return side


def _raising(geoid: Geoid, offset: Floats) -> Callable[[_Side], _Side]:
    """What gives a list that is above the geoid its geoid heights.

    The geoid is in the datum of the side that is no grid, which lies off the grid's by the `offset`.
    """

    def raised(side: _Side) -> _Side:
        if not is_above_geoid(side.points):
            return side

        def undulations(geographic: Floats) -> Floats:
            return geoid.heights(geographic[:, :2] + (offset if side.crs.kind == "grid" else 0.0))

        found, geographic = undulations(side.geographic), side.geographic.copy()
        geographic[np.isnan(found), 2] = np.nan
        return _Side(replace(side.points, geoid=np.nan_to_num(found)), side.crs, geographic, undulations)

    return raised


def _geoid_findings(geoid: Geoid, sides: list[tuple[_Side, _Side, list[int]]]) -> list[Finding]:
    """Each side as given, as raised, and with its common rows. Refuses common points that the geoid does not reach."""
    findings = []
    for side, raised, common in sides:
        lacking = np.isnan(raised.geographic[:, 2]) & np.isin(np.arange(len(side.points)), common)
        if refused := unreached(side.points, lacking, geoid, "useless"):
            raise InputError(refused[0].message, refused[0].code)
        if raised.geoid:
            findings.append(wording.system_above_geoid(side.crs.name, geoid.name))
    return findings or [wording.geoid_not_needed(geoid.name)]


def _sigmas(fitted: Fit, result: _Side) -> "Floats | None":
    """Of the transformed points, in the directions in which the target system gives them."""
    if fitted.points.sigmas is None or result.crs.kind == "cartesian":
        return fitted.points.sigmas
    working, frames = working_of(fitted), result.frames()
    variances = np.sum(frames @ working.estimate.cofactors(working.source.coordinates) * frames, axis=2)
    return (fitted.sigma0 or 0.0) * np.sqrt(variances)


def _local(offsets: Offsets, result: _Side, target: _Side, rows: dict[int, int]) -> Offsets:
    """Geocentric offsets as east, north and up. In a grid they are the differences of its own coordinates."""
    frames, turned = target.frames(), {}
    for name, offset in offsets.items():
        row = find_row(result.points, name) or 0
        values = frames[rows[row]] @ offset
        if target.crs.kind == "grid":
            values = result.points.coordinates[row] - target.points.coordinates[rows[row]]
        turned[name] = tuple(values.tolist())
    return turned


def _in_target(geocentric: PointList, source: _Side, target: _Side, given: PointList) -> _Side:
    """Transformed points as the target system writes them. `given` is the target list, geocentric."""
    geographic, geoid = target.crs.ellipsoid.to_geographic(geocentric.coordinates), None
    kind = None
    if target.crs.kind != "cartesian":
        geographic[np.isnan(source.geographic[:, 2]), 2] = np.nan
        kind, values = kind_of_heights(target.points), target.points.geoid
        if target.geoid:
            geoid = target.geoid(geographic)
        elif kind == "orthometric" and values is not None and (known := ~np.isnan(values)).any():
            geoid = inverse_distance(given.coordinates[known], values[known, None], geocentric.coordinates, 2.0)[:, 0]
        geographic[:, 2] -= 0.0 if geoid is None else geoid
    coordinates = placed(source.points, geographic, target.crs)
    points = replace(geocentric, kind=target.crs.kind, coordinates=coordinates, sigmas=None, geoid=geoid)
    return _Side(replace(points, height_kind=kind, axis_order="named"), target.crs, geographic)


def _published(fitted: Fit) -> tuple[DatumShift | None, list[Finding]]:
    """The seven parameters, unless the small-angle formula cannot stand in for this fit."""
    shift, miss = None, None
    if abs(fitted.transformation.parameters["scale"] - 1) * 1e6 < _LARGEST_PPM:
        shift, miss = shift_for(fitted.transformation, working_of(fitted).source.coordinates)
    if miss is not None and miss <= SAME_POSITION:
        return shift, []
    return None, [wording.turns_too_far(miss)]
