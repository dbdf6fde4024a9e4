"""What is said first of a station or a survey. The screens, the report and the terminal all take it from here."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, joined, say, say_as, sentences
from freestation.quality.mistakes import MISTAKES
from freestation.report.blocks import STATUSES, Verdict
from freestation.station.result import Station
from freestation.station.wording.verdict import UNCONTRADICTED

if TYPE_CHECKING:
    from freestation.survey.result import SurveyResult

Judged: TypeAlias = "Station | SurveyResult"

# These tell of something that happened. Other warnings are standing cautions, such as "two control points".
_EVENTS = {
    *("instrument-moved", "circle-turned", "large-spread", "height-spread", "misclosure"),
    *("test-failed", "height-test-failed", "control-disagrees"),
    *(mistake.code for mistake in MISTAKES),
}


def is_event(finding: Finding) -> bool:
    return finding.code in _EVENTS and finding.severity != "note"


def tone_of(result: Judged) -> str:
    """How its verdict is coloured: by its status, or as a `warning`, or as one that `closes`.

    One that closes is unchecked only because its datum is taken as right. That is everyday work, and raises no alarm.
    """
    if any(is_event(finding) or finding.severity == "error" for finding in result.findings):
        return "warning" if result.status == "checked" else result.status
    is_known = result.conclusion not in ("", UNCONTRADICTED)
    return (
        "closes" if is_known and (result.status, result.closure_status) == ("unchecked", "checked") else result.status
    )


def lead_of(result: Judged, words: Mapping[str, Text]) -> str:
    """What is known, or else its status in those `words`. A check is only as good as its tolerance, so that is said."""
    if tone_of(result) == "closes":
        return result.conclusion
    if result.status != "checked":
        return words[result.status]
    return joined(
        " ", (words["checked"], say_as("after “Checked”", "to {tolerance}", tolerance=length(result.tolerance)))
    )


def verdict_block(result: Judged, *more: str) -> Verdict:
    """`more` are sentences that follow its conclusion."""
    tone, lead = tone_of(result), lead_of(result, STATUSES)
    if tone == "closes":
        return Verdict(tone, sentences(say("Otherwise unchecked."), *more), lead)
    return Verdict(tone, sentences(result.conclusion, *more), joined("", (lead, ".")))
