"""What is to be said of sights that came over the link, from the marks in their rows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from freestation.findings import Finding
from freestation.job.target_heights import is_overruled
from freestation.language import joined, listed, say, sentences
from freestation.link.caveats import CAVEATS

PRACTICE, UNCONFIRMED = "practice", "unconfirmed"


def link_findings(rows: Sequence[Mapping[str, Any]]) -> Iterator[Finding]:
    if not (linked := [row for row in rows if "link" in row and not row.get("off")]):
        return
    if names := _names([row for row in linked if row.get("units") == UNCONFIRMED]):
        message = say(
            "The reading to {names} waits for its units. Compare it with the instrument's display.", names=listed(names)
        )
        yield Finding("units-unconfirmed", "warning", message, names)
    for code, caveat in CAVEATS.items():
        concerned = [row for row in linked if code in row.get("caveats", "").split()]
        # One ordinary sight shows that the steep ones are steep indeed.
        if concerned and (code != "steep" or len(concerned) == sum("sd" in row for row in linked)):
            names = _names(concerned)
            message = sentences(say("The sight to {names} is in doubt.", names=listed(names)), caveat)
            yield Finding(code, "warning", message, names)
    if names := _names([row for row in linked if is_overruled(row)]):
        message = say(
            "The instrument sent another target height for {names}. The one in the field book is used.",
            names=listed(names, 12),
        )
        yield Finding("target-height-overruled", "note", message, names)
    if names := _names([row for row in linked if row["link"] == PRACTICE]):
        message = say(
            "Simulated: {names}. Those sights are from the practice instrument, and measure nothing.",
            names=listed(names, 12),
        )
        yield Finding("simulated", "warning", message, names)


def survey_link_findings(stations: Sequence[Mapping[str, Any]]) -> list[Finding]:
    """Of several set-ups, each with its name."""
    return [
        Finding(finding.code, finding.severity, joined(": ", (station["name"], finding.message)), finding.targets)
        for station in stations
        for finding in link_findings(station["sights"])
    ]


def _names(rows: Sequence[Mapping[str, Any]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(row.get("target", "").strip() for row in rows))
