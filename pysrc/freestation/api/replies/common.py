"""What several screens are told."""

from typing import NotRequired, TypedDict

from freestation.findings import Finding
from freestation.job.records.job import Fix

Cells = dict[str, str]


class Refusal(TypedDict):
    code: str
    message: str


class CauseWords(TypedDict):
    tone: str
    claim: str
    rest: str


class CauseRows(TypedDict, total=False):
    rows: list[int]
    remedy: str
    turned: list[int]


class CauseView(CauseWords, CauseRows):
    finding: Finding


class Repair(TypedDict):
    action: str
    fix: Fix
    asksUser: bool


class Trouble(TypedDict):
    """`key` is the set-up to open for it, and its `index` is among a survey's findings."""

    finding: Finding
    key: str | None
    name: str
    repair: Repair | None
    index: NotRequired[int | None]
