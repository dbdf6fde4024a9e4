"""A file's preview, and the records that it adds to a job."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from freestation.angles import AngleUnit
from freestation.findings import Finding, InputError, counted
from freestation.formats.contents import NO_POINTS, Contents
from freestation.formats.instruments.setups import file_points, file_setups
from freestation.formats.options import ReadOptions
from freestation.formats.reading import Detected, read_bytes
from freestation.formats.tables.vocabulary import FIELDS
from freestation.job.cells import number_text
from freestation.job.document import Record, parse_jobs
from freestation.job.lists import point_rows
from freestation.job.rows import Row, Rows
from freestation.job.sights import filled, sight_cells
from freestation.job.workspace import Workspace
from freestation.observations import Setup
from freestation.points import PointList, folded, take
from freestation.report.drawing import Drawing, flattened, marks_of
from freestation.report.station import sight_table
from freestation.report.style import point_table

_SAMPLE_ROWS = 5
_MOST_DRAWN = 3000


@dataclass
class _Reading:
    data: bytes = b""
    options: ReadOptions | None = None
    detected: Detected = field(default_factory=Detected)
    contents: Contents | InputError | None = None


# The file being previewed, so that adding it does not read it a second time.
_last = _Reading()


def preview(workspace: Workspace, data: bytes, options: Record, into: str | None) -> Record:
    reading = _read(workspace, data, options)
    detected, cells = reading.detected, reading.detected.cells
    layout = detected.layout
    view: Record = {
        "encoding": detected.encoding,
        "sheets": detected.sheets,
        "sheet": detected.sheet,
        "delimiter": cells and cells.delimiter,
        "columns": [
            {
                "header": header,
                "field": name,
                "cells": [(row[index : index + 1] or [""])[0][:40] for row in cells.rows[:_SAMPLE_ROWS]],
            }
            for index, (header, name) in enumerate(zip(layout.headers[:40], layout.fields, strict=False))
            if cells
        ],
        "fields": FIELDS,
    }
    try:
        contents, points, findings = _usable(reading)
    except InputError as error:
        return view | {"refusal": {"code": error.code, "message": str(error)}}
    setups, notices = _setups(workspace, contents, points)
    sights = [sight for setup in setups for sight in setup.sights]
    counts = (
        (len(points), "point"),
        (len(setups), "set-up"),
        (len(sights), "sight"),
        (len(contents.vectors), "vector"),
    )
    style, existing = workspace.settings.style, _rows_by_name(workspace, into, points)
    drawn = take(points, range(0, len(points), len(points) // _MOST_DRAWN + 1))
    tables = [
        point_table(take(points, range(min(len(points), _SAMPLE_ROWS))), style, "The first points"),
        sight_table(sights[:_SAMPLE_ROWS], style, "The first sights"),
    ]
    return view | {
        "format": contents.format,
        "summary": ", ".join(counted(count, noun) for count, noun in counts if count),
        "kind": points.kind if len(points) else None,
        "existing": sum(folded(name) in existing for name in points.ids) if existing else 0,
        "findings": [*contents.findings, *findings, *notices],
        "tables": [table for table in tables if table.columns],
        "drawing": Drawing([marks_of("detail", flattened(drawn))]) if len(points) else None,
    }


def imported(workspace: Workspace, data: bytes, options: Record, into: str | None, clash: str) -> Record:
    """`clash` settles names that the list already has: keep, replace or both. `replaced` gives new rows by position."""
    global _last
    contents, points, _ = _usable(_read(workspace, data, options))
    _last = _Reading()
    rows: Rows | list[Row] = point_rows(points)
    replaced, existing = {}, _rows_by_name(workspace, into, points)
    if existing and any(folded(name) in existing for name in points.ids):
        clashing = [row for row in rows if folded(row.get("id", "")) in existing]
        rows = [row for row in rows if folded(row.get("id", "")) not in existing]
        if clash == "replace":
            replaced = {existing[folded(row.get("id", ""))]: row for row in clashing}
        elif clash == "both":
            taken = {*existing, *map(folded, points.ids)}
            rows += [row | {"id": _free_name(row.get("id", ""), taken)} for row in clashing]
    vectors = [(v.start, v.end, *map(number_text, (*v.delta, *v.sigmas, *v.correlations))) for v in contents.vectors]
    setups, notices = _setups(workspace, contents, points)
    doubts = [finding for finding in notices if finding.severity != "note"]
    return {
        "kind": points.kind,
        "rows": rows,
        "replaced": replaced,
        "stations": [
            _station(setup, workspace.settings.style.angles, [workspace.control.points, points], doubts)
            for setup in setups
        ],
        "vectors": [dict(zip(FIELDS["vectors"], values, strict=True)) for values in vectors],
    }


def open_jobs(_: Workspace, data: bytes) -> list[Record]:
    return parse_jobs(data)


def _read(workspace: Workspace, data: bytes, options: Record) -> _Reading:
    global _last
    # Small x, y, z in a job are plane points with a height, unless the user marks the columns otherwise.
    usual: Record = {"wanted": "grid", "crs": workspace.settings.options.crs}
    wanted = ReadOptions(**(usual | filled(options)))
    if (_last.data, _last.options) != (data, wanted) or (
        isinstance(_last.contents, InputError) and _last.contents.code == "needs-openpyxl"
    ):
        _last = _Reading(data, wanted)
        try:
            _last.contents = read_bytes(data, wanted, _last.detected)
        except InputError as error:
            _last.contents = error.with_traceback(None)
        if cells := _last.detected.cells:
            del cells.rows[_SAMPLE_ROWS:]
    return _last


def _usable(reading: _Reading) -> tuple[Contents, PointList, list[Finding]]:
    if not isinstance(reading.contents, Contents):
        raise reading.contents or InputError("The file could not be read. Choose it again.")
    if reading.contents.origins is None:
        # A name at two positions comes in as it is, and is marked in the list, where it can be put right.
        return reading.contents, reading.contents.points, []
    return reading.contents, *file_points(reading.contents)


def _setups(workspace: Workspace, contents: Contents, points: PointList) -> tuple[list[Setup], list[Finding]]:
    if not contents.stations:
        return [], []
    control = workspace.control.points
    own = [point for point in (points if points.kind == "grid" else NO_POINTS) if point.id not in control]
    names = {shot.sight.target for station in contents.stations for shot in (*station.noted, *station.shots)}
    sighted = {control[name] for name in names if name in control}
    return file_setups(contents, PointList.of([*sighted, *own]), own=frozenset(point.id for point in own))


def _rows_by_name(workspace: Workspace, into: str | None, points: PointList) -> dict[str, int]:
    record = workspace.records.get(into or "")
    names = Rows.of(record["rows"]).column("id") if record and record["kind"] == points.kind else []
    return {folded(name): index for index, name in enumerate(names) if name.strip()}


def _free_name(name: str, taken: set[str]) -> str:
    free = next(other for count in range(2, len(taken) + 3) if folded(other := f"{name} ({count})") not in taken)
    taken.add(folded(free))
    return free


def _station(setup: Setup, unit: AngleUnit, control: Sequence[PointList], doubts: Sequence[Finding]) -> Record:
    rows = [sight_cells(sight, unit) for sight in setup.sights]
    record: dict[str, Any] = {"name": setup.id}
    if len(heights := {row["hi"] for row in rows} - {""}) == 1:
        record["hi"] = heights.pop()
        rows = [row | {"hi": ""} for row in rows]
    if setup.recorded:
        record["recorded"] = filled({key: number_text(getattr(setup.recorded, key)) for key in "enh"})
    targets = {
        sight.target
        for sight in setup.sights
        if sight.role == "auto" and any(sight.target in points for points in control)
    }
    # One backsight from a point with coordinates can only be a set-up on a known point.
    record["known"] = len(targets) == 1 and any(setup.id in points for points in control)
    record["changes"] = [
        f"On import: {finding.message}" for finding in doubts if finding.message.startswith(f"Station {setup.id}:")
    ]
    return record | {"sights": list(map(filled, rows))}
