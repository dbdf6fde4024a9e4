"""What the Station screen shows."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from freestation.angles import AngleUnit, format_angle, is_bare, parse_reading
from freestation.decimals import length
from freestation.findings import Finding, InputError
from freestation.job.cells import Cells
from freestation.job.design import design_point
from freestation.job.document import Record
from freestation.job.lists import point_rows
from freestation.job.repairs import renaming, repaired
from freestation.job.sights import read_sight
from freestation.job.stations import (
    JobStation,
    advised_station,
    computed_point,
    is_survey,
    lone_station,
    solved_station,
)
from freestation.job.workspace import Workspace
from freestation.points import PointList
from freestation.report.drawing import Shading
from freestation.report.station import (
    aim_facts,
    coordinates,
    next_sight_sentence,
    pose_facts,
    residual_cells,
    station_details,
)
from freestation.report.station_plan import precision_shading, station_drawing
from freestation.report.style import Style
from freestation.station.polar import offset_of
from freestation.station.solve import Solution
from freestation.station.stakeout import stake_out, stake_out_move


def station(workspace: Workspace, key: str, working: bool) -> Record:
    solved, style = solved_station(workspace, workspace.record(key), hurried=True), workspace.settings.style
    solution = solved.solution
    result = solution.station
    largest = max((math.hypot(residual.e or 0, residual.n or 0) for residual in result.residuals), default=None)
    headline = "" if largest is None or not result.redundancy else f"largest residual {length(largest)}"
    view = {
        "status": result.status,
        "settled": solved.settled,
        "placed": "",
        "headline": headline,
        "conclusion": result.conclusion,
        "coordinates": coordinates(result, style),
        "heightStatus": result.height_status,
        "facts": [fact for fact in pose_facts(result, style) if fact[1] and fact[0] != "Height"],
        "findings": result.findings,
        "errors": solved.typed.errors,
        "rows": _rows(solved, style),
        "axes": style.axes,
        "points": [point.id for point in result.points],
        "sections": station_details(solution, style, working=working),
        "drawing": station_drawing(solution),
        "stakeOut": _stake_out(workspace, solved, style),
    }
    if is_survey(workspace) and not solved.typed.faults:
        from freestation.api.surveys import within_survey

        return within_survey(workspace, solved, view)
    return view


def diagnose(workspace: Workspace, key: str) -> Record:
    advised = advised_station(workspace, workspace.record(key))
    result = advised.solution.station
    return {
        "explanations": [
            {
                "finding": explanation.finding,
                "action": explanation.repair and explanation.repair.action,
                "fix": explanation.repair
                and repaired(workspace, advised, explanation.repair, explanation.finding.message),
            }
            for explanation in result.explanations
        ],
        "nextSight": result.next_sight and next_sight_sentence(result.next_sight, workspace.settings.style),
    }


def identify(workspace: Workspace, key: str) -> Record:
    from freestation.station.identify import identify as identify_sights

    solved = lone_station(workspace, workspace.record(key))
    solution = identify_sights(replace(solved.solution, options=replace(solved.solution.options, identify=True)))
    repair = renaming(solved, dict(solution.station.identified))
    return {
        "action": repair.action,
        "fix": repaired(workspace, solved, repair, "") if repair.sights else None,
        "findings": [
            finding for finding in solution.station.findings if finding not in solved.solution.station.findings
        ],
        "drawing": station_drawing(solution),
    }


def shade(workspace: Workspace, key: str) -> Shading:
    """For the control that the field book names, measured yet or not."""
    solution = lone_station(workspace, workspace.record(key)).solution
    named = (sight.target for sight in solution.setup.sights if sight.role in ("auto", "position"))
    return precision_shading(
        list({solution.control[name] for name in named if name in solution.control}), solution.options
    )


def adopt(workspace: Workspace, key: str, name: str) -> Record:
    """A row for the control list, from a detail point or, with no name, the station."""
    point = computed_point(solved_station(workspace, workspace.record(key)).solution.station, name)
    if point is None or not point.id:
        raise InputError("Only a solved station or detail point with a name can be adopted.")
    control = workspace.control
    if point.id in control.points and control.adopted.get(control.points[point.id].id) != (key, name):
        raise InputError(f"The control already has a point named {point.id}. Rename one of the two first.")
    return point_rows(PointList.of([point]))[0] | {"source": key, "source_point": name}


def _rows(solved: JobStation, style: Style) -> list[Record]:
    typed = solved.typed
    rows: list[Record] = [
        {"errors": cells.errors, "understood": _understood(cells, style.angles)} for cells in typed.cells
    ]
    for index, use, residuals in _uses(solved.solution, style):
        rows[typed.rows[index]] |= {"use": use, "residuals": residuals}
    return rows


def _understood(cells: Cells, unit: AngleUnit) -> dict[str, str]:
    """Each angle as it was read, where that says more than what was typed."""
    shown = ((key, _shown(cells.text(key), cells.texts.get(f"{key}_unit", "dd.mmss"), unit)) for key in ("hz", "v"))
    return {key: text for key, text in shown if text}


@lru_cache(maxsize=4096)
def _shown(text: str, typed_in: AngleUnit, unit: AngleUnit) -> str:
    try:
        understood = format_angle(parse_reading(text, typed_in), unit)
    except InputError:
        return ""
    return understood if is_bare(text) or text[-1] != understood[-1] else ""


def _uses(solution: Solution, style: Style) -> Iterator[tuple[int, str, list[str]]]:
    book, frame = solution.book, solution.frame
    for mean in book.detail:
        yield from ((row, "detail", []) for row in mean.rows)
    closing = {change.target: change for change in solution.station.closing}
    for use, sights in (("control", (*book.height, *book.position, *book.unused)), ("closing", book.closing)):
        for sight in sights:
            residual = closing.get(sight.point.id) if use == "closing" else frame and offset_of(sight, frame)
            cells = residual_cells(residual, style) if residual else []
            yield from ((row, use, cells * (row == sight.mean.rows[0])) for row in sight.mean.rows)


def _stake_out(workspace: Workspace, solved: JobStation, style: Style) -> Record | None:
    asked = solved.typed.record.get("stake_out", {})
    cells, result = Cells(asked), solved.solution.station
    if not (name := cells.text("target")):
        return None
    shot, aim, move, findings = read_sight(cells), None, None, list[Finding]()
    try:
        point, findings = design_point(workspace, name)
        aim = stake_out(result, point)
        if shot and (shot.hz is not None or shot.hd or shot.sd):
            move = stake_out_move(result, point, shot)
    except InputError as error:
        findings.append(Finding(error.code, "error" if error.code == "duplicate-name" else "note", str(error)))
    return {
        "asked": asked,
        "facts": aim_facts(aim, move, style) if aim else [],
        "findings": findings,
        "errors": cells.errors,
        "understood": _understood(cells, style.angles),
    }
