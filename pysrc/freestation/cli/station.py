"""`freestation station`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from freestation.angles import ARC_SECOND, parse_reading
from freestation.cli.files import read_options, read_points
from freestation.cli.output import Outcome
from freestation.contents import Contents, less_settled, still_true
from freestation.decimals import parse_number
from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding, InputError, by_severity
from freestation.formats.day import control_beside
from freestation.formats.files import Survey, named, naming, read_contents, survey_of
from freestation.geodesy.crs import grid_crs
from freestation.job.results import station_points
from freestation.language import joined, listed, say
from freestation.observations import Role, Setup, Sight, unit_of
from freestation.points import PointList, folded
from freestation.quality.repair import apply_repair, reasons_for
from freestation.report.blocks import Chapter, Facts, Findings, section
from freestation.report.drawing import Drawing, marks_of
from freestation.report.records import Record, aim_record, station_record
from freestation.report.station import aim_facts, findings_for_export, station_chapter
from freestation.report.station_plan import precision_shading
from freestation.report.style import Style, style_for
from freestation.station.compute import settle_stations, solve_in_full
from freestation.station.result import Aim, Station, with_findings
from freestation.station.solve import Solution
from freestation.station.stakeout import Move, stake_out, stake_out_move, staking_findings
from freestation.survey.settling.control import in_its_area
from freestation.survey.settling.input import SettledInput

_NOT_GRID = {
    "cartesian": say("These points are cartesian, and a station needs grid points. Convert them first."),
    "geographic": say("These points are geographic, and a station needs grid points. Convert them first."),
}


@dataclass(frozen=True, eq=False)
class _Solved:
    solution: Solution
    changes: Sequence[str]
    aims: Sequence[tuple[Aim, Move | None]]


def run_station(options: Namespace) -> Outcome:
    settings = replace(station_options(options), known=options.known, identify=options.identify)
    setups, control, notices = _read(options)
    if unknown := [
        name
        for key in ("position_only", "height_only", "closing", "stake_out")
        for name in getattr(options, key)
        if name not in control
    ]:
        raise InputError(
            say("{names}: not in the control list. Correct the name in the option.", names=listed(unknown))
        )
    settled = settle_stations([_with_roles(setup, options) for setup in setups], control, settings)
    notices = [*still_true(notices, settled.findings), *settled.findings]
    solved = [_solve(setup, settled, options) for setup in settled.setups]
    stations = [each.solution.station for each in solved]
    style, gathered = style_for(options.angles or unit_of(setups[0]), options.crs), station_points(stations)
    about_files = [Chapter(say("Files"), section("result", say("Notices"), Findings(notices)))] if notices else []
    return Outcome(
        lambda: {"stations": [_record(each, notices) for each in solved]},
        lambda: [*(_chapter(each, style, options) for each in solved), *about_files],
        lambda: (gathered.points, [*gathered.findings, *findings_for_export(notices)]),
        options.crs,
        any(map(_is_doubtful, stations)),
    )


def _is_doubtful(station: Station) -> bool:
    has_suspect_point = any(point.verdict for point in station.points)
    stakes_suspect = any(finding.code == "suspect-design" for finding in station.findings)
    is_suspect = station.status in ("suspect", "unsolved") or station.height_status == "suspect"
    return is_suspect or has_suspect_point or stakes_suspect


def station_options(options: Namespace) -> StationOptions:
    if len(options.sigma_distance) > 2:
        raise InputError(say("--sigma-distance takes millimetres and ppm. Write it like 2,2 or 1.5,2."))
    millimetres, ppm = options.sigma_distance[0], sum(options.sigma_distance[1:])
    same: dict[str, Any] = {
        name: getattr(options, name) for name in ("method", "scale", "mean_height", "grid_scale", "use_unfixed")
    }
    same |= {name: getattr(options, name) / 1000 for name in ("sigma_control", "tolerance", "prism_constant")}
    crs = options.crs and grid_crs(options.crs).code
    return StationOptions(
        sigma_hz=options.sigma_hz * ARC_SECOND, sigma_distance=millimetres / 1000, sigma_ppm=ppm, crs=crs, **same
    )


def read_control(options: Namespace, files: Sequence[Contents]) -> Survey:
    """In the unit and the order of axes that the named system and the `files` of observations show."""
    given = read_points(options.control, options, "grid", options.crs, as_control=True)
    with naming(options.control):
        if given.points.kind != "grid":
            raise InputError(_NOT_GRID[given.points.kind])
        points, by_files = control_beside(files, given.points)
        points, by_area = in_its_area(points, options.crs)
    findings = [*less_settled(given.findings, points), *named(options.control, [*by_files, *by_area])]
    return replace(given, points=points, findings=tuple(findings))


def _read(options: Namespace) -> tuple[Sequence[Setup], PointList, list[Finding]]:
    contents = read_contents(options.observations, read_options(options, "sights", options.crs))
    given = read_control(options, [contents]) if options.control else None
    # A file named as its own control must still keep its computed points from being control for their own shots.
    separate = given and (
        given.format == "xlsx" or Path(options.control).resolve() != Path(options.observations).resolve()
    )
    survey = survey_of(options.observations, contents, given.points if given and separate else None)
    with naming(options.observations):
        if not survey.setups:
            raise InputError(
                say("The file contains no observations. Give a table with target,hz,hd, or an instrument's file."),
                "no-data",
            )
        if not given and not len(survey.points):
            raise InputError(say("The file contains no control points. Give them with --control POINTS."), "no-data")
    return (
        survey.setups,
        (given or survey).points,
        list(dict.fromkeys([*survey.findings, *(given.findings if given else ())])),
    )


def _with_roles(setup: Setup, options: Namespace) -> Setup:
    roles: dict[str, Role] = {folded(name): "position" for name in options.position_only}
    roles |= {folded(name): "height" for name in options.height_only}
    sights = [replace(sight, role=roles.get(folded(sight.target), sight.role)) for sight in setup.sights]
    last = {folded(sight.target): row for row, sight in enumerate(sights)}
    for row in (last[name] for name in map(folded, options.closing) if name in last):
        sights[row] = replace(sights[row], role="closing")
    return replace(setup, sights=tuple(sights))


def _solve(setup: Setup, settled: SettledInput, options: Namespace) -> _Solved:
    solution, changes = solve_in_full(setup, settled.control, settled.options), []
    design = settled.listed
    if options.apply_fix and (best := next(iter(solution.station.explanations), None)) and best.repair:
        changes.append(joined(". ", (best.repair.action, reasons_for(best, solution.station.explanations))))
        design = apply_repair(best, solution.setup, design, settled.options)[1]
        solution = solve_in_full(*apply_repair(best, solution.setup, settled.control, settled.options))
    station, shot = solution.station, _shot(options)
    points = [design[name] for name in options.stake_out if station.orientation is not None]
    aims = [(stake_out(station, point), stake_out_move(station, point, shot) if shot else None) for point in points]
    told = [finding for point in points for finding in staking_findings(station, point)]
    return _Solved(replace(solution, station=with_findings(station, told)), changes, aims)


def _shot(options: Namespace) -> Sight | None:
    if not options.shot:
        return None
    parts = options.shot.split(",")
    if len(parts) not in (2, 4) or len(options.stake_out) != 1:
        raise InputError(say("--shot takes HZ,HD or HZ,SD,V,HT, and needs one point in --stake-out."))
    hz, distance = parse_reading(parts[0], options.angles), parse_number(parts[1])
    if len(parts) == 2:
        return Sight(options.stake_out[0], hz=hz, hd=distance)
    return Sight(
        options.stake_out[0], hz=hz, sd=distance, v=parse_reading(parts[2], options.angles), ht=parse_number(parts[3])
    )


def _record(solved: _Solved, notices: Sequence[Finding]) -> Record:
    station = solved.solution.station
    record = station_record(replace(station, findings=by_severity([*station.findings, *notices])))
    aims = [aim_record(aim) | {"move": move and asdict(move)} for aim, move in solved.aims]
    return record | {"stake_out": aims, "changes": list(solved.changes)}


def _chapter(solved: _Solved, style: Style, options: Namespace) -> Chapter:
    solution = solved.solution
    chapter = station_chapter(solution, style, changes=solved.changes, working=options.working)
    sections = list(chapter.sections)
    for aim, move in solved.aims:
        title = say("Stake out {name}", name=aim.target)
        sections += section("stake-out", title, Facts(aim_facts(aim, move, style)))
    if options.plan:
        points = [sight.point for sight in solution.book.position]
        drawing = Drawing(
            [marks_of("control", PointList.of(points))], shading=precision_shading(points, solution.options)
        )
        sections += section(
            "planning", say("Expected precision of a station (95% semi-major axis)"), drawing, report_only=True
        )
    return replace(chapter, sections=sections)
