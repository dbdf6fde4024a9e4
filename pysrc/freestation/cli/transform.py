"""`freestation fit`, `apply`, `datum`, `convert`, `shifts` and `baselines`."""

import os
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from freestation.angles import parse_angle
from freestation.cli.files import read_options, read_points
from freestation.cli.output import Outcome
from freestation.contents import still_true
from freestation.decimals import parse_number
from freestation.findings import Finding, InputError, by_severity, has_error
from freestation.formats.files import Survey, file_bytes, named, naming, read_file
from freestation.formats.options import Wanted
from freestation.geodesy.area import located
from freestation.geodesy.baselines import adjust_network
from freestation.geodesy.convert import convert
from freestation.geodesy.crs import Crs, parse_crs
from freestation.geodesy.datum import fit_datum
from freestation.geodesy.grids.gtx import Geoid
from freestation.geodesy.grids.ntv2 import ShiftGrid
from freestation.geodesy.grids.reading import read_grid
from freestation.geodesy.named import apply_in_system, fit_in_system
from freestation.geodesy.published import published_shift, published_shifts
from freestation.geodesy.shift import DatumShift, published_values, typed_shift
from freestation.job.grids import G
from freestation.language import listed, say
from freestation.points import PointList, names_with
from freestation.report.blocks import Chapter, Findings, Paragraph, section, table
from freestation.report.fit import fit_chapter
from freestation.report.geodesy import applied_chapter, conversion_chapter, network_chapter
from freestation.report.records import Record, finding_records
from freestation.report.style import style_for
from freestation.report.transform_records import (
    applied_record,
    conversion_record,
    fit_record,
    network_record,
    read_fit_record,
)
from freestation.survey.settling.shared import in_unit_of
from freestation.transform.axes import is_open
from freestation.transform.compare import compare_fits
from freestation.transform.doubts import with_findings
from freestation.transform.fit import Fit
from freestation.transform.models import ModelName
from freestation.transform.pairing import FitOptions
from freestation.transform.saved import SavedFit
from freestation.transform.transformation import Transformation, parameter_units

_BEFORE_WRITING = ("outside-grid", "outside-geoid", "not-survey-grade", "needless-shift")


def run_fit(options: Namespace) -> Outcome:
    chosen, crs = _fit_options(options, "helmert"), _named_system(options)
    source, target = _read_both(options, "cartesian" if chosen.model == "helmert3d" else "grid")
    with naming(listed([options.source, options.target])):
        fitted = fit_in_system(source.points, target.points, chosen, crs)
    return _fit_outcome(fitted, source, target, options, options.crs)


def run_datum(options: Namespace) -> Outcome:
    source, target = (
        _read_in(options.source, options, options.source_crs),
        _read_in(options.target, options, options.target_crs),
    )
    systems, geoid = (options.source_crs, options.target_crs), _grid_file(options.geoid, Geoid)
    chosen, any_route = _fit_options(options, "helmert3d"), options.model is None
    with naming(listed([options.source, options.target])):
        fitted = fit_datum(source.points, target.points, *systems, chosen, geoid=geoid, any_route=any_route)
    return _fit_outcome(fitted, source, target, options, options.target_crs)


def run_apply(options: Namespace) -> Outcome:
    saved = SavedFit(_typed_parameters(options)) if _is_typed(options.parameters) else _saved_fit(options.parameters)
    wanted: Wanted = "cartesian" if saved.transformation.model == "helmert3d" else "grid"
    source = read_points(options.points, read_options(options, wanted, options.crs))
    with naming(options.points):
        applied = apply_in_system(saved, source.points, _named_system(options), inverse=options.inverse)
    applied = with_findings(applied, still_true(source.findings, applied.findings))
    style = style_for(options.angles, options.crs)
    return Outcome(
        lambda: applied_record(applied),
        lambda: [applied_chapter(say("Transformation"), saved, applied, style, inverse=options.inverse)],
        lambda: (applied.points, ()),
        options.crs,
        _is_doubtful(applied.points, applied.findings),
    )


def run_convert(options: Namespace) -> Outcome:
    systems, style = (options.source_crs, options.target_crs), style_for(options.angles, options.target_crs)
    shift, geoid = _shift(options), _grid_file(options.geoid, Geoid)
    source = _read_in(options.points, options, options.source_crs)
    with naming(options.points):
        conversion = convert(source.points, *systems, shift, inverse=options.inverse, geoid=geoid)
    doubts = [finding for finding in conversion.findings if finding.code in _BEFORE_WRITING]
    read = still_true(source.findings, conversion.findings)
    conversion, inverse = with_findings(conversion, read), options.inverse
    if isinstance(shift, str):
        chosen = published_shift(shift, *map(parse_crs, systems))
        shift, inverse = chosen.shift, chosen.inverse
    return Outcome(
        lambda: conversion_record(conversion),
        lambda: [
            conversion_chapter(say("Conversion"), source.points, conversion, systems, shift, style, inverse=inverse)
        ],
        lambda: (conversion.points, doubts),
        options.target_crs,
        _is_doubtful(conversion.points, conversion.findings),
    )


def run_shifts(options: Namespace) -> Outcome:
    source = _read_in(options.points, options, options.source_crs)
    with naming(options.points):
        settled = located(source.points, *map(parse_crs, (options.source_crs, options.target_crs)))
        found = published_shifts(settled.points, options.source_crs, options.target_crs)
    findings = by_severity(list(dict.fromkeys([*settled.findings, *still_true(source.findings, settled.findings)])))
    records = [
        {key: getattr(each, key) for key in ("code", "name", "region", "accuracy", "inverse")}
        | {"convention": each.shift.convention, "shift": published_values(each.shift, each.shift.convention)}
        for each in found
    ]
    rows = [[each.code, each.name, each.region, f"{each.accuracy:g}"] for each in found]
    listing = table([say("Code"), say("Name"), say("Region"), say("Accuracy [m]")], rows, text=3)
    none = Paragraph(
        say("No published shift covers these points. Convert by way of ETRS89 or WGS 84, or fit a datum change.")
    )
    return Outcome(
        lambda: {"shifts": records, "findings": finding_records(findings)},
        lambda: [
            Chapter(say("Published shifts"), section("result", "", listing if found else none, Findings(findings)))
        ],
        doubtful=has_error(findings),
    )


def _shift(options: Namespace) -> DatumShift | ShiftGrid | str | None:
    if options.grid:
        if options.shift is not None or options.convention:
            raise InputError(say("--grid already gives the datum shift. Leave out --shift and --convention."))
        return _grid_file(options.grid, ShiftGrid)
    if options.shift is None and (options.convention or options.inverse):
        raise InputError(say("--convention and --inverse belong to a shift. Give --shift too, or leave them out."))
    if not isinstance(options.shift, str):
        return options.shift and typed_shift(options.shift, options.convention, options.rotation_unit)
    if options.convention or options.inverse:
        raise InputError(
            say("A published shift has its own convention and direction. Leave out --convention and --inverse.")
        )
    return options.shift


def _grid_file(path: str | None, kind: type[G]) -> G | None:
    if not isinstance(grid := path and read_grid(path), kind) and grid:
        message = (
            say("The file is a geoid model. Give it with --geoid.")
            if kind is ShiftGrid
            else say("The file is a grid of datum shifts. Give it with --grid.")
        )
        raise InputError(message, "bad-grid").at(str(path))
    return grid if isinstance(grid, kind) else None


def run_baselines(options: Namespace) -> Outcome:
    measured, fixed = (
        read_file(options.vectors, read_options(options, "vectors")),
        read_points(options.fixed, read_options(options, "cartesian")),
    )
    with naming(options.vectors):
        network = adjust_network(measured.vectors, fixed.points, use_unfixed=options.use_unfixed)
    network = with_findings(network, [*measured.findings, *fixed.findings])
    return Outcome(
        lambda: network_record(network),
        lambda: [network_chapter(say("GNSS network"), network, measured.vectors)],
        lambda: (network.points, ()),
        "EPSG:4978",
        has_error(network.findings),
    )


def _read_in(path: str, options: Namespace, crs: str) -> Survey:
    return read_points(path, read_options(options, parse_crs(crs).kind, crs))


def _read_both(options: Namespace, wanted: Wanted) -> tuple[Survey, Survey]:
    """One list may leave open whether X is east or north, since the common points then tell."""
    settled = read_options(options, wanted, options.crs)
    may_be_open = replace(settled, as_control=True)
    source, target = read_points(options.source, may_be_open), read_points(options.target, may_be_open)
    if is_open(source.points) and is_open(target.points):
        target = read_points(options.target, settled)
    if is_open(source.points) and is_open(target.points):
        source = read_points(options.source, settled)
    # A source with no unit needs no such help: the fit's scale converts it, and any list like it.
    points, told = in_unit_of(target.points, source.points, source.length_unit)
    return source, replace(target, points=points, findings=(*target.findings, *named(options.target, told)))


def _named_system(options: Namespace) -> Crs | None:
    return parse_crs(options.crs) if options.crs else None


def _is_doubtful(points: PointList, findings: Sequence[Finding]) -> bool:
    return has_error(findings) or bool(names_with(points, "suspect"))


def _fit_options(options: Namespace, usual_model: ModelName) -> FitOptions:
    if any(pair.count("=") != 1 for pair in options.pair):
        raise InputError(say("--pair takes two names. Write it like --pair 101=TP7."))
    pairs = dict(pair.split("=") for pair in options.pair)
    return FitOptions(
        model=options.model or usual_model,
        errors=options.errors,
        use=options.use,
        pairs=pairs,
        screen=options.screen,
        distribute=options.distribute,
        tolerance=options.tolerance / 1000,
        use_unfixed=options.use_unfixed,
    )


def _fit_outcome(fitted: Fit, source: Survey, target: Survey, options: Namespace, crs: str | None) -> Outcome:
    fitted = with_findings(fitted, still_true([*source.findings, *target.findings], fitted.findings))
    title = say("{source} onto {target}", source=Path(options.source).name, target=Path(options.target).name)
    style = style_for(options.angles, crs)

    def record() -> Record:
        return fit_record(fitted) | ({"comparison": asdict(compare_fits(fitted))} if options.compare else {})

    return Outcome(
        record,
        lambda: [fit_chapter(title, fitted, style, compare=options.compare, working=options.working)],
        # These sigmas leave out the points' own errors, so they must not pass for the control's accuracy later.
        lambda: (replace(fitted.points, sigmas=None), ()),
        crs,
        _is_doubtful(fitted.points, fitted.findings),
    )


def _is_typed(parameters: str) -> bool:
    """A file may have an equals sign in its name too."""
    # Unlike Path, this takes a text that is too long for a file's name.
    exists = os.path.exists(parameters)  # noqa: PTH110
    return not exists and "=" in parameters and not parameters.lower().endswith(".json")


def _typed_parameters(options: Namespace) -> Transformation:
    units, values = parameter_units(options.model), {}
    for name, _, text in (term.strip().partition("=") for term in options.parameters.split(",")):
        if name not in units:
            raise InputError(
                say(
                    "“{name}” is not a parameter of the {model} model. Give {parameters}.",
                    name=name,
                    model=options.model,
                    parameters=", ".join(units),
                )
            )
        values[name] = parse_angle(text, options.angles) if units[name] == "angle" else parse_number(text)
    return Transformation.from_parameters(options.model, values)


def _saved_fit(path: str) -> SavedFit:
    with naming(path):
        saved = read_fit_record(file_bytes(path, limited=False))
        # Its refusal of a suspect fit then names this file, and not the list.
        saved.inherited()
    return saved
