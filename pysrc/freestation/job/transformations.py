"""A job's transformations. Each takes its points from a list, or from another transformation's result."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from freestation.angles import parse_angle
from freestation.findings import Finding, InputError
from freestation.geodesy.baselines import adjust_network
from freestation.geodesy.convert import convert
from freestation.geodesy.crs import parse_crs
from freestation.geodesy.datum import DatumFit, fit_datum
from freestation.geodesy.grids.gtx import Geoid
from freestation.geodesy.grids.ntv2 import ShiftGrid
from freestation.geodesy.named import fit_in_system
from freestation.geodesy.published import PublishedShift, published_shift
from freestation.geodesy.shift import DatumShift, published_values, typed_shift
from freestation.job.cells import CellError, Cells
from freestation.job.document import Record
from freestation.job.grids import named_grid
from freestation.job.saved import Outdated, compared, orphaned
from freestation.job.settling import settled_list
from freestation.job.workspace import Workspace
from freestation.language import joined, say
from freestation.observations import LEAST_VECTOR_SIGMA, Vector
from freestation.points import PointList, find_row
from freestation.report.blocks import Chapter
from freestation.report.fit import fit_chapter
from freestation.report.geodesy import applied_chapter, conversion_chapter, network_chapter
from freestation.report.parameters import parameter_labels
from freestation.report.style import Style, style_for
from freestation.report.transform_records import applied_record, conversion_record, fit_record, network_record
from freestation.transform.doubts import with_findings
from freestation.transform.fit import Fit, saved_fit
from freestation.transform.pairing import FitOptions, pair_rows
from freestation.transform.saved import SavedFit
from freestation.transform.transformation import PARAMETERS, Transformation, parameter_units

SHIFT_KEYS = ("tx", "ty", "tz", "rx", "ry", "rz", "ppm")
_CHOOSE_LIST = {"source": say("Choose the source list."), "target": say("Choose the target list.")}
_CHOOSE_SYSTEM = {
    "source": say("Choose the source coordinate system."),
    "target": say("Choose the target coordinate system."),
}


@dataclass(frozen=True, eq=False)
class Source:
    points: PointList
    findings: tuple[Finding, ...]


@dataclass(frozen=True, eq=False)
class Transformed(Source):
    """`chapter` takes the style, and whether to show the working. `record` gives the command's JSON."""

    chapter: Callable[[Style, bool], Chapter]
    record: Callable[[], Record]
    style: Style = field(default_factory=Style)
    crs: str | None = None
    fitted: Fit | None = None


def transformed(workspace: Workspace, record: Record, waiting: Sequence[str] = ()) -> Transformed:
    """Raises InputError where the transformation is incomplete or cannot be computed."""
    if record["id"] in waiting:
        message = say("{name} depends on its own result. Choose another source.", name=record["name"])
        raise InputError(message, "incomplete")
    kind = record["type"]
    sides = {"network": ["target"], "fit": ["source", "target"], "datum": ["source", "target"]}.get(kind, ["source"])
    sources = [source_of(workspace, record, side, [*waiting, record["id"]]) for side in sides]
    compute: Callable[..., Transformed] = _TYPES[kind]
    fitted = _chosen_fit(workspace, record, [*waiting, record["id"]])
    found = [finding for source in sources for finding in source.findings if finding.severity != "note"]
    inherited = workspace.same("inherited", record["id"], (*found, *_other_systems(workspace, record, sides)))
    inputs = [record, inherited, *(source.points for source in sources), *([fitted] if fitted else [])]
    system = workspace.same("system", record["id"], _target_system(workspace, record))
    work = partial(compute, workspace, *inputs)
    return workspace.remember("transformation", record["id"], [workspace.settings, system, *inputs], work)


def _chosen_fit(workspace: Workspace, record: Record, waiting: Sequence[str]) -> "Transformed | None":
    """The fit that the record applies in place of typed parameters."""
    if record["type"] != "apply" or not record.get("fit"):
        return None
    chosen = workspace.records.get(record["fit"], {})
    if chosen.get("type") not in ("fit", "datum"):
        raise InputError(
            say("The fit that this transformation uses has been deleted. Choose another, or type the parameters."),
            "unknown-fit",
        )
    try:
        return transformed(workspace, chosen, waiting)
    except InputError as error:
        raise error.at(chosen["name"]) from None


def _target_system(workspace: Workspace, record: Record) -> str | None:
    """That of a fit's target list, where the list names one or is the job's control."""
    target = workspace.records[record["target"]] if record["type"] == "fit" else {}
    named = target.get("crs") or (target.get("control") and workspace.settings.options.crs)
    with suppress(InputError):
        return parse_crs(named).code if named else None
    return None


def source_of(workspace: Workspace, record: Record, side: str, waiting: Sequence[str] = ()) -> Source:
    prompt = say("Choose the list of fixed points.") if record["type"] == "network" else _CHOOSE_LIST[side]
    chosen = workspace.record(record.get(side), prompt)
    if "rows" in chosen:
        return listed_points(workspace, chosen, waiting)
    if "type" not in chosen:
        raise InputError(_CHOOSE_LIST[side], "incomplete")
    try:
        result = transformed(workspace, chosen, waiting)
    except InputError as error:
        raise error.at(chosen["name"]) from None
    return Source(
        result.points,
        tuple(replace(finding, message=joined(": ", (chosen["name"], finding.message))) for finding in result.findings),
    )


def listed_points(workspace: Workspace, record: Record, waiting: Sequence[str] = ()) -> Source:
    typed, outdated = settled_list(workspace, record), outdated_list(workspace, record, waiting)
    return Source(typed.points, (*typed.findings, *typed.settled, *([outdated.finding] if outdated else [])))


def outdated_list(workspace: Workspace, record: Record, waiting: Sequence[str] = ()) -> Outdated | None:
    """How a saved list differs from what its transformation gives now. One whose origin is deleted is just a list."""
    origin = workspace.records.get(record.get("saved_from", ""), {})
    if "type" not in origin or origin["id"] in waiting:
        return None
    typed, tolerance = workspace.typed_list(record), workspace.settings.options.tolerance
    try:
        result = transformed(workspace, origin, waiting)
    except InputError:
        return workspace.remember("outdated", record["id"], [typed, origin], lambda: orphaned(record, origin, typed))
    compare = partial(compared, record, origin, typed.points, result.points, result.findings, tolerance)
    return workspace.remember("outdated", record["id"], [typed, result], compare)


def _other_systems(workspace: Workspace, record: Record, sides: Sequence[str]) -> Iterator[Finding]:
    """A list or result that names another coordinate system than the transformation takes it to be in."""
    for side in sides if record["type"] in ("datum", "convert") else ():
        chosen, taken = workspace.records[record[side]], record.get(f"{side}_crs", "")
        own = chosen.get("crs") or (chosen.get("type") in ("datum", "convert") and chosen.get("target_crs"))
        with suppress(InputError):
            if own and taken and parse_crs(own) != parse_crs(taken):
                message = say(
                    "{name} is in {system}, but is taken here to be in {other_system}. Correct one of the two.",
                    name=chosen["name"],
                    system=own,
                    other_system=taken,
                )
                yield Finding("other-system", "error", message)


def live_pairs(record: Record, source: PointList, target: PointList) -> dict[str, str]:
    """Each source name with its target name. Pairs made by hand whose points are gone no longer count."""
    by_hand = {
        first: second for first, second in record.get("pairs", {}).items() if first in source and second in target
    }
    return {source.ids[first]: target.ids[second] for first, second in pair_rows(source, target, by_hand).items()}


def vector_cells(record: Record) -> tuple[list[Vector], list[Cells]]:
    """The vectors that are switched on and sound, and every row as it was read."""
    vectors, rows = [], [Cells(row) for row in record.get("vectors", [])]
    for cells in (cells for cells in rows if any(cells.text(key) for key in ("from", "to", "dx"))):
        ends: list[Any] = [cells.read(key, str, required=True) for key in ("from", "to")]
        groups = (("dx", "dy", "dz"), ("sx", "sy", "sz"), ("rxy", "rxz", "ryz"))
        values: list[Any] = [tuple(cells.number(key, required=key[0] != "r") or 0.0 for key in keys) for keys in groups]
        try:
            if not cells.errors and not cells.texts.get("off"):
                vectors.append(Vector(*ends, *values))
        except InputError as error:
            cells.errors["sx" if min(values[1]) < LEAST_VECTOR_SIGMA else "rxy"] = error.message
    return vectors, rows


def _systems(record: Record) -> tuple[str, str]:
    for side in ("source", "target"):
        if not record.get(f"{side}_crs", "").strip():
            raise InputError(_CHOOSE_SYSTEM[side], "incomplete")
    return record["source_crs"], record["target_crs"]


def _fit(
    workspace: Workspace, record: Record, inherited: tuple[Finding, ...], source: PointList, target: PointList
) -> Transformed:
    cells, datum = Cells(record), record["type"] == "datum"
    power = cells.number("distribute")
    if cells.errors:
        raise CellError(cells.errors, {"distribute": say("Residual distribution")})
    pairs, off = live_pairs(record, source, target), {find_row(source, name) for name in record.get("off", [])}
    options = FitOptions(
        model=record.get("model", "helmert3d" if datum else "helmert"),
        errors=record.get("errors", "target"),
        pairs=pairs,
        use=[name for name in pairs if find_row(source, name) not in off],
        keep=[name for name in record.get("keep", []) if name in source],
        screen=True,
        distribute=power,
        tolerance=workspace.settings.options.tolerance,
    )
    geoid = named_grid(workspace, record, Geoid) if datum and options.model == "helmert3d" else None
    fitted: Fit
    if datum:
        fitted = fit_datum(source, target, *_systems(record), options, geoid=geoid, any_route="model" not in record)
        crs = record["target_crs"]
    else:
        named = _target_system(workspace, record)
        fitted = fit_in_system(source, target, options, parse_crs(named) if named else None)
        crs = named or workspace.settings.options.crs
    fitted = with_findings(fitted, inherited)
    style = style_for(workspace.settings.style.angles, crs)

    def chapter(style: Style, working: bool) -> Chapter:
        return fit_chapter(record["name"], fitted, style, compare=True, working=working)

    return Transformed(fitted.points, fitted.findings, chapter, partial(fit_record, fitted), style, crs, fitted)


def _apply(
    workspace: Workspace,
    record: Record,
    inherited: tuple[Finding, ...],
    source: PointList,
    chosen: Transformed | None = None,
) -> Transformed:
    inverse = record.get("inverse", False)
    style, crs = workspace.settings.style, workspace.settings.options.crs
    if chosen and chosen.fitted:
        saved, applied = saved_fit(chosen.fitted), chosen.fitted.apply(source, inverse=inverse)
        style, crs = (style, crs) if inverse else (chosen.style, chosen.crs)
    else:
        saved = SavedFit(_typed_parameters(record))
        applied = saved.apply(source, inverse=inverse)
    applied = with_findings(applied, inherited)
    datum = chosen.fitted if chosen and isinstance(chosen.fitted, DatumFit) else None
    return Transformed(
        applied.points,
        applied.findings,
        lambda style, _: applied_chapter(record["name"], saved, applied, style, inverse=inverse, datum=datum),
        partial(applied_record, applied),
        style,
        crs,
    )


def _typed_parameters(record: Record) -> Transformation:
    model, cells, values = record.get("model", "helmert"), Cells(record.get("parameters", {})), {}
    for name, unit in parameter_units(model).items():
        if unit == "angle":
            value = cells.read(name, partial(parse_angle, unit=cells.texts.get(f"{name}_unit")), required=True)
        else:
            value = cells.number(name, required=name in PARAMETERS[model])
        values[name] = value or 0.0
    if cells.errors:
        raise CellError(cells.errors, parameter_labels(model))
    return Transformation.from_parameters(model, values)


def _typed_shift(record: Record) -> DatumShift | None:
    cells = Cells(record.get("shift", {}))
    if not any(map(cells.text, SHIFT_KEYS)):
        return None
    values = [cells.number(key, required=True) or 0.0 for key in SHIFT_KEYS]
    if cells.errors:
        raise CellError(cells.errors, {})
    return typed_shift(values, record.get("convention", ""), record.get("rotation_unit", "arcsec"))


def published_fields(chosen: PublishedShift) -> Record:
    """A job keeps the values themselves, and so does not hang on a later version of the table."""
    values = published_values(chosen.shift, chosen.shift.convention)
    return {
        "published": chosen.code,
        "shift": {key: f"{value:z.7f}".rstrip("0").rstrip(".") for key, value in zip(SHIFT_KEYS, values, strict=True)},
        "convention": chosen.shift.convention,
        "rotation_unit": "arcsec",
        "inverse": chosen.inverse,
    }


def _still_published(record: Record) -> str | None:
    """Its code, unless the values have been changed since. Raises InputError where the systems have."""
    if not record.get("published"):
        return None
    try:
        fields = published_fields(published_shift(record["published"], *map(parse_crs, _systems(record))))
    except InputError as error:
        if error.code == "unknown-shift":
            return None
        raise
    # Its direction follows from the systems, which may have been exchanged.
    if fields["inverse"] != record.get("inverse", False):
        message = say("{shift} was chosen for the opposite direction. Choose it again.", shift=record["published"])
        raise InputError(message, "bad-shift")
    return record["published"] if fields.items() <= record.items() else None


def _convert(workspace: Workspace, record: Record, inherited: tuple[Finding, ...], source: PointList) -> Transformed:
    systems, shift, inverse = _systems(record), _typed_shift(record), record.get("inverse", False)
    grid, geoid = named_grid(workspace, record, ShiftGrid), named_grid(workspace, record, Geoid)
    if grid and shift:
        raise InputError(
            say("The transformation has both seven parameters and a grid of shifts. Keep only one of them."),
            "bad-shift",
        )
    conversion = convert(source, *systems, grid or _still_published(record) or shift, inverse=inverse, geoid=geoid)
    conversion = with_findings(conversion, inherited)
    style = style_for(workspace.settings.style.angles, systems[1])
    return Transformed(
        conversion.points,
        conversion.findings,
        lambda style, _: conversion_chapter(record["name"], conversion, systems, grid or shift, style, inverse=inverse),
        partial(conversion_record, conversion),
        style,
        systems[1],
    )


def _network(_: Workspace, record: Record, inherited: tuple[Finding, ...], fixed: PointList) -> Transformed:
    vectors, rows = vector_cells(record)
    faults = [
        Finding("bad-cell", "warning", say("The vector in row {row} is left out until it is corrected.", row=row))
        for row, cells in enumerate(rows, 1)
        if cells.errors and not cells.texts.get("off")
    ]
    network = adjust_network(vectors, fixed)
    network = with_findings(network, [*faults, *inherited])
    return Transformed(
        network.points,
        network.findings,
        lambda *_: network_chapter(record["name"], network, vectors),
        partial(network_record, network),
        crs="EPSG:4978",
    )


_TYPES: dict[str, Callable[..., Transformed]] = {
    "fit": _fit,
    "datum": _fit,
    "apply": _apply,
    "convert": _convert,
    "network": _network,
}
