"""What the app is told of a file."""

from collections.abc import Mapping, Sequence
from typing import Any, Required, TypedDict

from freestation.angles import AngleUnit
from freestation.api.replies.common import Cells, Refusal
from freestation.findings import Finding
from freestation.job.records.job import Job
from freestation.language import Stored
from freestation.points import Kind
from freestation.report.blocks import Table
from freestation.report.drawing import Drawing


class ColumnView(TypedDict):
    header: str
    field: str
    cells: list[str]


class TallyView(TypedDict):
    summary: str
    table: Table


class Preview(TypedDict, total=False):
    encoding: Required[str | None]
    sheets: Required[Sequence[str]]
    sheet: Required[str | None]
    delimiter: Required[str | None]
    columns: Required[list[ColumnView]]
    fields: Required[Mapping[str, Sequence[str]]]
    refusal: Refusal
    format: str
    summary: str
    kind: Kind | None
    heights: str
    existing: int
    setups: int
    unit: AngleUnit | None
    tally: TallyView | None
    findings: Sequence[Finding]
    tables: list[Table]
    drawing: Drawing | None


class Imported(TypedDict):
    kind: Kind
    keys: Cells
    lists: list[Any]
    rows: Any
    replaced: Any
    stations: list[Any]
    instead_of: str | None
    notices: list[Stored]
    vectors: list[Any]


class OpenedJobs(TypedDict):
    backup: bool
    jobs: list[Job]
