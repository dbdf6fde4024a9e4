"""One coordinate list fitted onto another."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from freestation.angles import difference
from freestation.findings import Finding, InputError
from freestation.geometry.similarity import RankDefectError
from freestation.points import Floats, PointList, find_row, require_unique
from freestation.transform import checks
from freestation.transform.axes import Reading, exchanged, handedness, is_open, reading_of, side_to_exchange
from freestation.transform.doubts import FitStatus, already_suspect, fit_status, with_findings
from freestation.transform.estimate import Estimate, Pairs, estimate, stepped
from freestation.transform.heights import HeightFit, fit_heights, without_false_zeros
from freestation.transform.models import MODELS, ModelName
from freestation.transform.pairing import FitOptions, kept_rows, pair_rows, require_geometry, unfixed_rows, wanted_rows
from freestation.transform.saved import Applied, SavedFit, Spreading
from freestation.transform.screening import Robust, find_blunders, robust_fit
from freestation.transform.transformation import PARAMETERS, Transformation, move, odd_scale, usable_coordinates
from freestation.transform.weighting import Frames, Working, has_unequal_weights, weigh
from freestation.transform.wording import refusals
from freestation.transform.wording import results as wording

Offsets = Mapping[str, tuple[float, ...]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """Names are the source's. `sigma0` is a ratio where the lists give sigmas, and else in metres.

    `residuals` covers the used points and `unused_residuals` the other common ones. `proposed` names the blunders that
    screening finds, and `rejected` those of them that are left out. `height_residuals` are those of a plane model's
    height shift.
    """

    model: ModelName
    transformation: Transformation
    parameter_sigmas: Mapping[str, float | None]
    sigma0: float | None
    redundancy: int
    used: tuple[str, ...]
    rejected: tuple[str, ...]
    proposed: tuple[str, ...]
    residuals: Offsets
    unused_residuals: Offsets
    height_residuals: Mapping[str, float]
    source_corrections: Offsets
    target_corrections: Offsets
    points: PointList
    findings: tuple[Finding, ...]
    _working: Working = field(repr=False)
    _saved: SavedFit = field(repr=False)

    @property
    def status(self) -> FitStatus:
        return fit_status(self.findings, checks.UNCHECKING)

    def apply(self, points: PointList, *, inverse: bool = False) -> Applied:
        """Another list, taken the very way that the source was. A suspect fit is refused."""
        return saved_fit(self).apply(points, inverse=inverse)


def working_of(fitted: Fit) -> Working:
    return fitted._working


def saved_fit(fitted: Fit) -> SavedFit:
    return replace(fitted._saved, findings=fitted.findings)


def fit(source: PointList, target: PointList, options: FitOptions | None = None) -> Fit:
    """Fit on the common points, and transform every source point."""
    options = options or FitOptions()
    source, target, findings = without_false_zeros(source, target, options.tolerance)
    try:
        fitted = fit_in_frames(source, target, options, (None, None))
    except InputError as error:
        raise refusals.because_of(findings, error) if error.code == "no-height" else error from None
    return with_findings(fitted, [*findings, *already_suspect(source)])


@dataclass(frozen=True, eq=False)
class _Common:
    """Two lists with their axes settled. `rows` pairs them, and `pairs` holds the source rows that are `wanted`."""

    source: PointList
    target: PointList
    rows: Mapping[int, int]
    wanted: list[int]
    pairs: Pairs
    weighted: bool
    true_sigmas: bool
    robust: Robust | None
    mirrored: bool
    readings: tuple[Reading, Reading]
    findings: list[Finding]


def fit_in_frames(source: PointList, target: PointList, options: FitOptions, frames: Frames) -> Fit:
    model = MODELS[options.model]
    common = _common_points(source, target, options, frames)
    source, target, rows = common.source, common.target, common.rows
    kept = kept_rows(source, rows, options)
    try:
        robust = None if common.mirrored else common.robust
        odd = find_blunders(model, common.pairs, robust, options.tolerance, true_sigmas=common.true_sigmas)
        blunders = [common.wanted[index] for index in odd.tolist()]
        rejected = [row for row in blunders if row not in kept]
        sound = np.flatnonzero(~np.isin(common.wanted, rejected))
        pairs, used_rows = common.pairs.take(sound), [common.wanted[index] for index in sound.tolist()]
        fitted = estimate(model, pairs)
    except RankDefectError:
        raise refusals.no_fit() from None

    heights, used_pairs = HeightFit("keep"), {row: rows[row] for row in used_rows}
    if model.dimension == 2:
        rescaled = odd_scale(fitted.transformation) is not None
        heights = fit_heights(source, target, used_pairs, options.tolerance, kept, rescaled=rescaled)
    transformation = replace(fitted.transformation, height_shift=heights.shift)
    residuals, kinds = pairs.residuals(transformation), (source.height_kind, target.height_kind)
    spreading = Spreading(pairs.source, residuals, options.distribute) if options.distribute else None
    local = _is_local(source, list(used_pairs)), _is_local(target, list(used_pairs.values()))
    saved = SavedFit(transformation, pairs.source, spreading, heights.rule, kinds, common.readings, local=local)
    if options.distribute and heights.rule == "shift":
        saved = replace(saved, height_spreading=_height_spreading(source, heights, options.distribute))
    working = Working(
        source, target, options, rows, used_rows, pairs, fitted, common.weighted, common.true_sigmas, frames
    )
    sigma0 = fitted.adjustment.sigma0
    unit = sigma0 if sigma0 is not None else 1.0 if common.true_sigmas else None
    used, unused = _names(source, used_rows), sorted(rows.keys() - set(used_rows))
    coordinates = source.coordinates[:, : model.dimension]
    given = target.coordinates[[rows[row] for row in unused], : model.dimension]
    to_source, to_target = (
        _named(used, values) if options.errors == "both" else {} for values in pairs.corrections(transformation)
    )
    variances = fitted.variances(coordinates)
    result = Fit(
        model=model.name,
        transformation=transformation,
        parameter_sigmas=parameter_sigmas(fitted, unit),
        sigma0=sigma0,
        redundancy=fitted.adjustment.redundancy,
        used=used,
        rejected=_names(source, rejected),
        proposed=_names(source, blunders),
        residuals=_named(used, residuals),
        unused_residuals=_named(_names(source, unused), move(transformation, coordinates[unused]) - given),
        height_residuals=heights.residuals,
        source_corrections=to_source,
        target_corrections=to_target,
        points=_transformed(working, saved, None if unit is None else unit * np.sqrt(variances)),
        findings=(wording.rejected(_names(source, rejected)),) if rejected else (),
        _working=working,
        _saved=saved,
    )
    doubts = checks.doubts(working, saved, variances, _names(source, [row for row in blunders if row in kept]))
    return with_findings(result, [*common.findings, *doubts, *heights.findings])


def _height_spreading(source: PointList, heights: HeightFit, power: float) -> Spreading:
    """A common point that takes the target's position must take its height too."""
    names = [name for name in heights.residuals if name not in heights.rejected]
    places = source.coordinates[[find_row(source, name) or 0 for name in names], :2]
    return Spreading(places, np.array([[heights.residuals[name]] for name in names]), power)


def _common_points(source: PointList, target: PointList, options: FitOptions, frames: Frames) -> _Common:
    model = MODELS[options.model]
    usable_coordinates(source, model.dimension, "source")
    _require_unique(source, "source")
    _require_unique(target, "target")
    rows = pair_rows(source, target, options.pairs)
    wanted = wanted_rows(source, target, rows, options)
    unfixed = _names(source, unfixed_rows(source, target, rows, options))
    findings = [wording.unfixed_left_out(unfixed)] if unfixed else []
    wanted_pairs = {row: rows[row] for row in wanted}
    pairs, weighted, true_sigmas = weigh(source, target, wanted_pairs, options, frames)
    try:
        require_geometry(model, pairs.source, "source")
        require_geometry(model, pairs.target, "target")
    except InputError as error:
        raise refusals.because_of(findings, error) from None

    if options.errors == "target" and not weighted and has_unequal_weights(source, wanted):
        findings.append(wording.SOURCE_WEIGHTS_UNUSED)
    robust = robust_fit(model, pairs)
    found = handedness(model, pairs, robust, upright=source.kind == target.kind == "grid")
    side = side_to_exchange(source, target, pairs, found, options.tolerance)
    readings = reading_of(source, exchange=side == "source"), reading_of(target, exchange=side == "target")
    if is_open(target) and not is_open(source) and side is None:
        target = replace(target, axis_order="named")
    if side:
        source, target = (exchanged(source), target) if side == "source" else (source, exchanged(target))
        pairs = weigh(source, target, wanted_pairs, options, frames)[0]
        robust = robust_fit(model, pairs)
        findings.append(wording.axes_exchanged(side))
    elif found == "mirrored":
        findings.append(checks.mirrored(model))
    mirrored = found == "mirrored" and side is None and model.name != "affine"
    return _Common(source, target, rows, wanted, pairs, weighted, true_sigmas, robust, mirrored, readings, findings)


def parameter_sigmas(fitted: Estimate, unit: float | None) -> dict[str, float | None]:
    """Propagated from the unknowns by central differences, which are exact enough for such smooth functions."""
    units = PARAMETERS[fitted.model.name]
    if unit is None:
        return dict.fromkeys(units)
    steps = np.diag([1.0] * fitted.model.dimension + [1e-6] * len(fitted.model.unknowns))
    slopes = []
    for step in steps:
        more, less = (stepped(fitted.model, fitted.transformation, sign * step).parameters for sign in (1, -1))
        changes = [difference(more[n], less[n]) if kind == "angle" else more[n] - less[n] for n, kind in units.items()]
        slopes.append(np.array(changes) / (2 * step.sum()))
    jacobian = np.array(slopes).T
    variances = np.sum(jacobian @ fitted.adjustment.cofactor * jacobian, axis=1)
    return dict(zip(units, (unit * np.sqrt(np.maximum(variances, 0))).tolist(), strict=True))


def _require_unique(points: PointList, side: refusals.Side) -> None:
    try:
        require_unique(points)
    except InputError as error:
        raise refusals.in_list(error, side) from None


def _named(names: tuple[str, ...], values: Floats) -> Offsets:
    return dict(zip(names, map(tuple, values.tolist()), strict=True))


def _names(points: PointList, rows: list[int]) -> tuple[str, ...]:
    return tuple(points.ids[row] for row in rows)


def _transformed(working: Working, saved: SavedFit, sigmas: "Floats | None") -> PointList:
    points, target = saved.transformed(working.source), working.target
    if sigmas is not None and sigmas.shape[1] == 2:
        sigmas = np.column_stack([sigmas, np.full(len(sigmas), np.nan)])
    return replace(points, kind=target.kind, sigmas=sigmas, axis_order=target.axis_order)


def _is_local(points: PointList, rows: list[int]) -> bool:
    return points.verdicts is not None and any("local" in points.verdicts[row] for row in rows)
