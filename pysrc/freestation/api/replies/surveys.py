"""What the Survey screen is told."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from freestation.api.replies.common import CauseView, Trouble
from freestation.findings import Finding
from freestation.report.blocks import Section
from freestation.report.drawing import Drawing


class SetUpView(TypedDict):
    key: str
    name: str
    status: str
    heightStatus: str | None
    placed: str
    sights: int
    tone: str
    words: str
    sigma: str


class TraverseView(TypedDict):
    name: str
    words: str
    closes: bool


class SurveyView(TypedDict):
    status: str
    tone: str
    verdict: str
    headline: str
    totals: str
    findings: Sequence[Finding]
    cause: CauseView | None
    points: int
    stations: list[SetUpView]
    notices: list[str]
    trouble: Trouble | None
    remedies: list[Trouble]
    guesses: list[Trouble]
    settled: NotRequired[bool]
    sigma0: NotRequired[str]
    traverses: list[TraverseView]
    sections: list[Section]
    drawing: Drawing | None
