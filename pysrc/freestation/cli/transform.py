"""`freestation fit`, `apply`, `datum`, `convert`, `shifts` and `baselines`."""

import json
import math
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path

from freestation.angles import parse_angle
from freestation.cli.files import read_options, read_points
from freestation.cli.output import Outcome, has_error
from freestation.decimals import parse_number
from freestation.findings import InputError, by_severity
from freestation.formats.decoding import decode
from freestation.formats.files import Survey, file_bytes, naming, read_file
from freestation.geodesy.baselines import adjust_network
from freestation.geodesy.convert import convert
from freestation.geodesy.crs import parse_crs
from freestation.geodesy.datum import fit_datum
from freestation.geodesy.grids.gtx import Geoid
from freestation.geodesy.grids.ntv2 import ShiftGrid
from freestation.geodesy.grids.reading import read_grid
from freestation.geodesy.published import published_shift, published_shifts
from freestation.geodesy.shift import DatumShift, published_values, typed_shift
from freestation.job.grids import G
from freestation.language import listed, say
from freestation.report.blocks import Chapter, Findings, Paragraph, section, table
from freestation.report.fit import fit_chapter
from freestation.report.geodesy import applied_chapter, conversion_chapter, network_chapter
from freestation.report.records import Record, finding_records
from freestation.report.style import style_for
from freestation.report.transform_records import conversion_record, fit_record, network_record
from freestation.transform.compare import compare_fits
from freestation.transform.fit import Fit, fit
from freestation.transform.pairing import FitOptions
from freestation.transform.transformation import PARAMETERS, Transformation

_BEFORE_WRITING = ("outside-grid", "outside-geoid", "not-survey-grade")


def run_fit(options: Namespace) -> Outcome:
    spatial = options.model == "helmert3d"
    source, target = (
        read_points(path, options, "cartesian" if spatial else "grid", options.crs)
        for path in (options.source, options.target)
    )
    with naming(listed([options.source, options.target])):
        return _fit_outcome(
            fit(source.points, target.points, _fit_options(options)), source, target, options, options.crs
        )


def run_datum(options: Namespace) -> Outcome:
    source, target = (
        _read_in(options.source, options, options.source_crs),
        _read_in(options.target, options, options.target_crs),
    )
    systems, geoid = (options.source_crs, options.target_crs), _grid_file(options.geoid, Geoid)
    with naming(listed([options.source, options.target])):
        fitted = fit_datum(source.points, target.points, *systems, _fit_options(options), geoid=geoid)
    return _fit_outcome(fitted, source, target, options, options.target_crs)


def run_apply(options: Namespace) -> Outcome:
    transformation = (
        _typed_parameters(options) if "=" in Path(options.parameters).name else _saved_parameters(options.parameters)
    )
    source = read_points(
        options.points, options, "cartesian" if transformation.model == "helmert3d" else "grid", options.crs
    )
    with naming(options.points):
        points = (transformation.inverse() if options.inverse else transformation).apply(source.points)
    style = style_for(options.angles, options.crs)
    return Outcome(
        lambda: {"points": points.records(), "findings": finding_records(source.findings)},
        lambda: [
            applied_chapter(
                say("Transformation"), transformation, points, source.findings, style, inverse=options.inverse
            )
        ],
        lambda: (points, ()),
        options.crs,
    )


def run_convert(options: Namespace) -> Outcome:
    systems, style = (options.source_crs, options.target_crs), style_for(options.angles, options.target_crs)
    shift, geoid = _shift(options), _grid_file(options.geoid, Geoid)
    source = _read_in(options.points, options, options.source_crs)
    with naming(options.points):
        conversion = convert(source.points, *systems, shift, inverse=options.inverse, geoid=geoid)
    doubts = [finding for finding in conversion.findings if finding.code in _BEFORE_WRITING]
    conversion, inverse = (
        replace(conversion, findings=by_severity([*conversion.findings, *source.findings])),
        options.inverse,
    )
    if isinstance(shift, str):
        chosen = published_shift(shift, *map(parse_crs, systems))
        shift, inverse = chosen.shift, chosen.inverse
    return Outcome(
        lambda: conversion_record(conversion),
        lambda: [conversion_chapter(say("Conversion"), conversion, systems, shift, style, inverse=inverse)],
        lambda: (conversion.points, doubts),
        options.target_crs,
        has_error(conversion.findings),
    )


def run_shifts(options: Namespace) -> Outcome:
    source = _read_in(options.points, options, options.source_crs)
    with naming(options.points):
        found = published_shifts(source.points, options.source_crs, options.target_crs)
    records = [
        {key: getattr(each, key) for key in ("code", "name", "region", "accuracy", "inverse")}
        | {"convention": each.shift.convention, "shift": published_values(each.shift, each.shift.convention)}
        for each in found
    ]
    rows = [[each.code, each.name, each.region, f"{each.accuracy:g}"] for each in found]
    listing = table([say("Code"), say("Name"), say("Region"), say("Accuracy [m]")], rows, text=3)
    none = Paragraph(say("None covers these points. Go by way of ETRS89 or WGS 84, or fit a datum change."))
    return Outcome(
        lambda: {"shifts": records, "findings": finding_records(source.findings)},
        lambda: [
            Chapter(
                say("Published shifts"), section("result", "", listing if found else none, Findings(source.findings))
            )
        ],
    )


def _shift(options: Namespace) -> DatumShift | ShiftGrid | str | None:
    if options.grid:
        if options.shift is not None or options.convention:
            raise InputError(say("--grid is the datum shift. Leave out --shift and --convention."))
        return _grid_file(options.grid, ShiftGrid)
    if options.shift is None and (options.convention or options.inverse):
        raise InputError(say("--convention and --inverse belong to a shift. Give --shift too, or leave them out."))
    if not isinstance(options.shift, str):
        return options.shift and typed_shift(options.shift, options.convention, options.rotation_unit)
    if options.convention or options.inverse:
        raise InputError(
            say("A published shift brings its convention and direction. Leave out --convention and --inverse.")
        )
    return options.shift


def _grid_file(path: str | None, kind: type[G]) -> G | None:
    if not isinstance(grid := path and read_grid(path), kind) and grid:
        message = (
            say("It is a geoid. Give it as --geoid.")
            if kind is ShiftGrid
            else say("It is a grid of shifts. Give it as --grid.")
        )
        raise InputError(message, "bad-grid").at(str(path))
    return grid if isinstance(grid, kind) else None


def run_baselines(options: Namespace) -> Outcome:
    measured, fixed = (
        read_file(options.vectors, read_options(options, "vectors")),
        read_points(options.fixed, options, "cartesian"),
    )
    with naming(options.vectors):
        network = adjust_network(measured.vectors, fixed.points)
    network = replace(network, findings=by_severity([*network.findings, *measured.findings, *fixed.findings]))
    return Outcome(
        lambda: network_record(network),
        lambda: [network_chapter(say("GNSS network"), network, measured.vectors)],
        lambda: (network.points, ()),
        "EPSG:4978",
        has_error(network.findings),
    )


def _read_in(path: str, options: Namespace, crs: str) -> Survey:
    return read_points(path, options, parse_crs(crs).kind, crs)


def _fit_options(options: Namespace) -> FitOptions:
    if any(pair.count("=") != 1 for pair in options.pair):
        raise InputError(say("--pair takes two names. Write it like --pair 101=TP7."))
    pairs = dict(pair.split("=") for pair in options.pair)
    return FitOptions(
        model=options.model,
        errors=options.errors,
        use=options.use,
        pairs=pairs,
        screen=options.screen,
        distribute=options.distribute,
    )


def _fit_outcome(fitted: Fit, source: Survey, target: Survey, options: Namespace, crs: str | None) -> Outcome:
    fitted = replace(fitted, findings=by_severity([*fitted.findings, *source.findings, *target.findings]))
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
        has_error(fitted.findings),
    )


def _typed_parameters(options: Namespace) -> Transformation:
    units, values = PARAMETERS[options.model], {}
    for name, _, text in (term.strip().partition("=") for term in options.parameters.split(",")):
        if name not in units:
            raise InputError(
                say(
                    "“{name}” is no parameter of the {model} model. Give {parameters}.",
                    name=name,
                    model=options.model,
                    parameters=", ".join(units),
                )
            )
        values[name] = parse_angle(text, options.angles) if units[name] == "angle" else parse_number(text)
    return Transformation.from_parameters(options.model, values)


def _saved_parameters(path: str) -> Transformation:
    with naming(path):
        text = decode(file_bytes(path, limited=False)).text
        try:
            saved = json.loads(text)
            units = PARAMETERS[saved["model"]]
            values = {
                name: (math.radians if unit == "angle" else float)(saved["parameters"][name])
                for name, unit in units.items()
            }
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(say("It holds no parameters. Give the output of “freestation fit --json”.")) from None
        if "shift" in saved:
            raise InputError(say("These are a datum's parameters. Apply them with “freestation convert --shift”."))
        return Transformation.from_parameters(saved["model"], values)
