"""A job's stations, solved on its control."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from freestation.angles import is_bare
from freestation.decimals import length
from freestation.findings import Finding, by_severity
from freestation.job.cells import Cells
from freestation.job.document import Record
from freestation.job.settings import NUMBERS, with_numbers
from freestation.job.sights import read_sight
from freestation.job.workspace import Workspace
from freestation.observations import Setup
from freestation.points import SAME_POSITION, Point, PointList, folded, take
from freestation.station.result import Station
from freestation.station.solve import Solution, solve


@dataclass(frozen=True, eq=False)
class JobStation:
    """`rows` gives each solved sight's row in the field book, and `cells` every row as it was read."""

    record: Record
    solution: Solution
    rows: Sequence[int]
    cells: Sequence[Cells]
    errors: dict[str, str]


def solved_station(workspace: Workspace, record: Record) -> JobStation:
    """Without the diagnosis, which can wait until typing pauses."""
    control, settings = _control_for(workspace, record), workspace.settings
    plain = workspace.remember(
        "station", record["id"], [record, control, settings], lambda: _solve(workspace, record, control)
    )
    return _with_findings(plain, list(_stale_findings(workspace, plain.solution)))


def advised_station(workspace: Workspace, record: Record) -> JobStation:
    from freestation.station.compute import advise

    solved = solved_station(workspace, record)
    return replace(solved, solution=advise(solved.solution))


def computed_point(station: Station, name: str) -> Point | None:
    """One of its detail points, or with no name the station itself."""
    if name or station.e is None or station.n is None:
        return next((point for point in station.points if point.id == name), None)
    return Point(station.id, station.e, station.n, station.h, "", station.sigma_e, station.sigma_n, station.sigma_h)


def source_change(workspace: Workspace, adopted: Point, source: str, name: str) -> tuple[str, Point | None] | None:
    """What has happened to an adopted point's source, and where that puts it now. None where nothing has."""
    if source not in workspace.records or "sights" not in workspace.records[source]:
        return f"The station that gave {adopted.id} has been deleted.", None
    station = solved_station(workspace, workspace.records[source]).solution.station
    if (now := computed_point(station, name)) is None:
        return f"Station {station.id} no longer gives {adopted.id}.", None
    gap = max(
        abs(now.position - adopted.position), 0.0 if now.h is None or adopted.h is None else abs(now.h - adopted.h)
    )
    if gap > SAME_POSITION / 2 or (now.h is None) != (adopted.h is None):
        how = f"{length(gap)} from where it was adopted" if gap > SAME_POSITION / 2 else "at another height"
        return f"Station {station.id} has changed, and now puts {adopted.id} {how}.", now
    return (
        (f"{adopted.id} comes from station {station.id}, which is suspect.", None)
        if station.status == "suspect"
        else None
    )


def _control_for(workspace: Workspace, record: Record) -> PointList:
    """An adopted point is control only for the stations after the one that gave it."""
    control, order = workspace.control, [station["id"] for station in workspace.job["stations"]]
    later = set(order[order.index(record["id"]) :])
    hidden = {name for name, (source, _) in control.adopted.items() if source in later}
    if not hidden:
        return control.points
    known = workspace.remember("control", record["id"], [control], dict[frozenset[str], PointList])
    if (key := frozenset(hidden)) not in known:
        known[key] = take(control.points, [row for row, name in enumerate(control.points.ids) if name not in hidden])
    return known[key]


def _solve(workspace: Workspace, record: Record, control: PointList) -> JobStation:
    settings, own = workspace.settings, Cells(record)
    options = replace(
        settings.options,
        method=record.get("method", "helmert"),
        scale=record.get("scale") or None,
        known=record.get("known", False),
    )
    options, hi = with_numbers(options, own, ["prism_constant"]), own.number("hi")
    cells = [Cells(row) for row in record["sights"]]
    sights = {row: sight for row, typed in enumerate(cells) if (sight := read_sight(typed, hi))}
    units = {typed.texts.get("hz_unit", "dd.mmss") for typed in cells if is_bare(typed.text("hz"))}
    setup = Setup(
        own.text("name"),
        tuple(sights.values()),
        recorded=_recorded(record),
        angle_unit=units.pop() if len(units) == 1 else None,
    )
    labels = {key: label for key, (label, _) in NUMBERS.items()} | {
        "hi": "Instrument height",
        "crs": "Coordinate system",
    }
    if faults := [
        Finding("bad-setting", "error", f"{labels[key]}: {message}")
        for key, message in {**settings.errors, **own.errors}.items()
    ]:
        empty = solve(replace(setup, sights=()), control, options)
        station = replace(empty.station, findings=tuple(faults), conclusion="A setting must be corrected first.")
        return JobStation(record, replace(empty, station=station), (), cells, own.errors)
    solved = JobStation(record, solve(setup, control, options), list(sights), cells, {})
    return _with_findings(solved, list(_input_findings(workspace, setup, cells)))


def _recorded(record: Record) -> Point | None:
    cells = Cells(record.get("recorded", {}))
    e, n, h = (cells.number(key) for key in "enh")
    return None if e is None or n is None else Point(record["name"], e, n, h)


def _input_findings(workspace: Workspace, setup: Setup, cells: Sequence[Cells]) -> Iterator[Finding]:
    for row, typed in enumerate(cells):
        if typed.errors and not typed.texts.get("off"):
            name = typed.text("target")
            which = f"The sight to {name}" if name else f"Row {row + 1}"
            yield Finding(
                "bad-cell",
                "warning",
                f"{which} is left out until it is corrected. {next(iter(typed.errors.values()))}",
                (name,),
            )
    control = workspace.control
    if control.refused or control.notes:
        for name in dict.fromkeys([setup.id, *(sight.target for sight in setup.sights if sight.role != "off")]):
            if cause := control.refused.get(folded(name)):
                yield Finding("bad-control", "warning", f"{name} does not count as control: {cause}", (name,))
            elif note := control.notes.get(folded(name)):
                yield Finding("repeated-name", "note", note, (name,))


def _stale_findings(workspace: Workspace, solution: Solution) -> Iterator[Finding]:
    if adopted := workspace.control.adopted:
        used = [sight.point for sight in (*solution.book.position, *solution.book.height)]
        for point in dict.fromkeys([*used, *filter(None, [solution.known])]):
            if point.id in adopted and (change := _remembered_change(workspace, point, *adopted[point.id])):
                remedy = " Update it under Points." * (change[1] is not None)
                yield Finding("source-changed", "warning", change[0] + remedy, (point.id,))


def _remembered_change(workspace: Workspace, point: Point, source: str, name: str) -> tuple[str, Point | None] | None:
    # In a traverse each station leans on the ones before it, which must not be walked again for every point.
    known = workspace.remember("changes", "", [workspace.job], dict[Point, tuple[str, Point | None] | None])
    if point not in known:
        known[point] = source_change(workspace, point, source, name)
    return known[point]


def _with_findings(solved: JobStation, findings: Sequence[Finding]) -> JobStation:
    if not findings:
        return solved
    station = solved.solution.station
    station = replace(station, findings=by_severity([*station.findings, *findings]))
    return replace(solved, solution=replace(solved.solution, station=station))
