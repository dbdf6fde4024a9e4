"""A file's preview, and the records that it adds to a job."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, pairwise
from typing import NamedTuple, cast

from freestation.angles import AngleUnit
from freestation.api.causes import refusal_view
from freestation.api.replies.imports import Imported, OpenedJobs, Preview
from freestation.contents import Contents, less_settled
from freestation.findings import Finding, InputError, at_place
from freestation.formats.options import ReadOptions
from freestation.formats.reading import Detected, read_bytes
from freestation.formats.tables.vocabulary import FIELDS
from freestation.job.arrivals import control_beside_file, list_beside_job
from freestation.job.cells import number_text
from freestation.job.document import Record, parse_jobs
from freestation.job.lists import list_keys, point_rows
from freestation.job.records.job import Job
from freestation.job.regrouping import in_place_of
from freestation.job.rows import Row, Rows
from freestation.job.setups import setup_record, written_setup
from freestation.job.sights import filled
from freestation.job.workspace import Workspace
from freestation.language import Text, joined, say, say_many, stored
from freestation.observations import Setup, distinct_ids
from freestation.points import NO_POINTS, NewNames, PointList, folded, take
from freestation.report.drawing import Drawing, flattened, marks_of
from freestation.report.files import format_name, tally_sentence, tally_table
from freestation.report.station import sight_table
from freestation.report.style import point_table
from freestation.survey.memory import Memory
from freestation.survey.parting.day import part_file, repeated_setups, repeats
from freestation.survey.parting.setups import numbered_unnamed
from freestation.survey.parting.stored_points import file_points
from freestation.survey.settling.given_points import given_points

_SAMPLE_ROWS = 5
_MOST_DRAWN = 3000
_CONTROL_UNIT = "control_unit"
_CONTROL_FIRST = Finding(
    "control-first",
    "warning",
    say(
        "The shots of a resection may come before its station's line in this file, and only control can show that. "
        "If you have control points, import them before this file."
    ),
)


@dataclass
class _Reading:
    data: bytes = b""
    options: ReadOptions | None = None
    detected: Detected = field(default_factory=Detected)
    contents: Contents | InputError | None = None


class _Usable(NamedTuple):
    """`points` go into a list. `lists` are the job's control lists that the file shows to be in feet or to have north
    first, put right.
    """

    contents: Contents
    setups: Sequence[Setup]
    points: PointList
    findings: Sequence[Finding]
    lists: list[Record]


# The file being previewed, so that adding it does not read it a second time.
_last = _Reading()


def prepare(_: Workspace, data: bytes) -> None:
    """Loads the readers and their patterns, while the user is still looking for the file."""
    read_bytes(b"name,east,north\nA,1.5,2.5", ReadOptions())


def preview(workspace: Workspace, data: bytes, options: Record, into: str | None) -> Preview:
    reading = _read(workspace, data, options)
    detected, cells = reading.detected, reading.detected.cells
    layout = detected.layout
    view: Preview = {
        "encoding": detected.encoding,
        "sheets": detected.sheets,
        "sheet": detected.sheet,
        "delimiter": cells.delimiter if cells else None,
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
        contents, setups, points, findings, _ = _usable(workspace, reading, options.get(_CONTROL_UNIT, ""))
        findings = [*findings, *_beside_control(workspace, setups)]
    except InputError as error:
        return view | {"refusal": refusal_view(error)}
    sights = [sight for setup in setups for sight in setup.sights]
    unit, existing = (
        contents.recorded_unit if setups else None,
        _rows_by_name(workspace, None if setups else into, points),
    )
    style = replace(workspace.settings.style, angles=unit or workspace.settings.style.angles)
    drawn = take(points, range(0, len(points), len(points) // _MOST_DRAWN + 1))
    tables = [
        point_table(take(points, range(min(len(points), _SAMPLE_ROWS))), style, say("The first points")),
        sight_table(sights[:_SAMPLE_ROWS], style, say("The first sights")),
    ]
    return view | {
        "format": format_name(contents.format),
        "summary": _summary(len(points), len(setups), len(sights), len(contents.vectors)),
        "kind": points.kind if len(points) else None,
        "heights": points.height_kind or "",
        "existing": sum(folded(name) in existing for name in points.ids) if existing else 0,
        "unit": unit,
        "findings": findings,
        "setups": len(setups),
        "tally": {"summary": tally_sentence(tally), "table": tally_table(tally)} if (tally := contents.tally) else None,
        "tables": [table for table in tables if table.columns],
        "drawing": Drawing([marks_of("detail", flattened(drawn))]) if len(points) else None,
    }


def imported(
    workspace: Workspace,
    data: bytes,
    options: Record,
    into: str | None,
    clash: str,
    unit: AngleUnit,
    name: str = "",
    waiting: str | None = None,
) -> Imported:
    """`clash` settles names that the list already has: keep, replace or both. `replaced` gives new rows by position.

    `name` is the file's. `waiting` is a station with no sights, and `instead_of` names it if the set-ups replace it.
    """
    global _last
    reading = _read(workspace, data, options)
    contents, setups, points, findings, lists = _usable(workspace, reading, options.get(_CONTROL_UNIT, ""))
    _last = _Reading()
    # A field file's points stay its own, since the user's control outranks them.
    file_id = {"file_id": f"{zlib.crc32(data):08x}"} if setups else {}
    marks = {key: [text] * len(points) for key, text in file_id.items()}
    rows: Rows | list[Row] = Rows(len(points), {**point_rows(points).columns, **marks})
    replaced, existing = {}, _rows_by_name(workspace, None if setups else into, points)
    if existing and any(folded(name) in existing for name in points.ids):
        clashing = [row for row in rows if folded(row.get("id", "")) in existing]
        rows = [row for row in rows if folded(row.get("id", "")) not in existing]
        if clash == "replace":
            replaced = {existing[folded(row.get("id", ""))]: row for row in clashing}
        elif clash == "both":
            taken = {*existing, *map(folded, points.ids)}
            further = NewNames(lambda name: folded(name) in taken)
            rows += [row | {"id": further.after(row.get("id", ""))} for row in clashing]
    vectors = [(v.start, v.end, *map(number_text, (*v.delta, *v.sigmas, *v.correlations))) for v in contents.vectors]
    stations = [record | {"file": name} | file_id for record in _stations(workspace, setups, unit)]
    replacing = in_place_of(workspace.record(waiting), stations) if waiting and stations else None
    return {
        "kind": points.kind,
        "keys": list_keys(points),
        "lists": lists,
        "rows": rows,
        "replaced": replaced,
        "stations": replacing or stations,
        "instead_of": waiting if replacing else None,
        "notices": [stored(at_place(name, finding).message) for finding in findings if setups],
        "vectors": [dict(zip(FIELDS["vectors"], values, strict=True)) for values in vectors],
    }


def open_jobs(_: Workspace, data: bytes) -> OpenedJobs:
    jobs, backup = parse_jobs(data)
    return {"jobs": cast(list[Job], jobs), "backup": backup}


def migrated(_: Workspace, data: bytes) -> Job:
    """A job that the device stored in an earlier format, in today's."""
    from freestation.job import migration

    return cast(Job, migration.migrated(json.loads(data)))


def _summary(points: int, setups: int, sights: int, vectors: int) -> Text:
    given = say_many("{count} given point", "{count} given points", points)
    counts = (
        (points, given if setups else say_many("{count} point", "{count} points", points)),
        (setups, say_many("{count} set-up", "{count} set-ups", setups)),
        (sights, say_many("{count} sight", "{count} sights", sights)),
        (vectors, say_many("{count} vector", "{count} vectors", vectors)),
    )
    return joined(", ", (words for count, words in counts if count))


def _read(workspace: Workspace, data: bytes, options: Record) -> _Reading:
    global _last
    # Small x, y, z in a job are plane points with a height, unless the user marks the columns otherwise.
    settings = workspace.settings.options
    usual: Record = {"wanted": "grid", "crs": settings.crs, "scale_given": settings.grid_scale is not None}
    wanted = ReadOptions(**(usual | filled(options | {_CONTROL_UNIT: ""})))
    if (_last.data, _last.options) != (data, wanted):
        # A reading that breaks off, as for a library that is not loaded yet, must not be remembered.
        _last, reading = _Reading(), _Reading(data, wanted)
        try:
            reading.contents = read_bytes(data, wanted, reading.detected)
        except InputError as error:
            reading.contents = error.with_traceback(None)
        if cells := reading.detected.cells:
            del cells.rows[_SAMPLE_ROWS:]
        _last = reading
    return _last


def _usable(workspace: Workspace, reading: _Reading, answer: str) -> _Usable:
    """Of a day's file, only the given points go to a list. Computed ones stay with their sights.

    `answer` is the unit of the job's control, where the user was asked for it.
    """
    contents = reading.contents
    if not isinstance(contents, Contents):
        raise contents or InputError(say("The file could not be read. Choose it again."))
    present = [written_setup(workspace, record).setup for record in workspace.job["stations"]]
    if not any(station.shots or station.noted for station in contents.stations):
        # A table's name at two positions comes in as it is, and is marked in the list, where it can be put right.
        points, findings = (contents.points, []) if contents.origins is None else file_points(contents)
        points, settled = list_beside_job(workspace, points, present)
        findings = [*less_settled(contents.findings, points), *findings, *settled]
        return _Usable(contents, [], points, findings, [])
    lists, settled = control_beside_file(workspace, contents, answer)
    changed = {record["id"]: record for record in lists}
    after = Workspace(workspace.job | {"lists": [changed.get(each["id"], each) for each in workspace.job["lists"]]})
    control = (after if lists else workspace).control
    parted = part_file(contents, "", control, present)
    again = repeats(parted.setups, present)
    setups = [setup for setup, repeat in zip(parted.setups, again, strict=True) if not repeat]
    findings = [*repeated_setups(list(compress(parted.setups, again))), *settled, *parted.findings]
    if setups and not len(control) and not len(parted.file.given) and _may_hide_resections(contents):
        findings.insert(0, _CONTROL_FIRST)
    return _Usable(contents, setups, parted.file.given if setups else NO_POINTS, findings, lists)


def _may_hide_resections(contents: Contents) -> bool:
    """A file is parted only once, as it is imported, so control that comes later cannot move any shots."""
    pairs = pairwise(contents.stations)
    return any(before.shots and after.claims_earlier and after.origin == "computed" for before, after in pairs)


def _beside_control(workspace: Workspace, setups: Sequence[Setup]) -> list[Finding]:
    """Where the file's points differ from the user's. It is told again with each result, and so is not stored."""
    if not setups:
        return []
    given = given_points(
        setups, workspace.listed_control.points, replace(workspace.settings.options, crs=None), (), Memory()
    )
    return [finding for finding in given.findings if finding.code == "control-replaced"]


def _rows_by_name(workspace: Workspace, into: str | None, points: PointList) -> dict[str, int]:
    """The user's own rows of that list. A field file's row is no clash, since the user's outranks it."""
    record = workspace.records.get(into or "")
    rows = Rows.of(record["rows"] if record and record["kind"] == points.kind else [])
    cells = enumerate(zip(rows.column("id"), rows.column("file_id"), strict=True))
    return {folded(name): index for index, (name, file_id) in cells if name.strip() and not file_id}


def _stations(workspace: Workspace, setups: Sequence[Setup], unit: AngleUnit) -> list[Record]:
    """A set-up on a point that has one already is named `P #2`."""
    names = [record["name"] for record in workspace.job["stations"] if record["sights"]]
    setups = numbered_unnamed(setups, names)
    ids = distinct_ids([setup.id for setup in setups], names)
    return [
        setup_record(replace(each, id=name), each.recorded_unit or unit) for each, name in zip(setups, ids, strict=True)
    ]
