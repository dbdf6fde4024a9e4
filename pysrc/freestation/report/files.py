"""What a file held, record by record."""

from collections.abc import Sequence
from typing import get_args

from freestation.contents import Tally, Treatment
from freestation.language import grouped, joined, say, say_as, say_many
from freestation.report.blocks import Table, table

_TREATMENTS = {
    "used": say_as("records in a file", "used"),
    "harmless": say_as("records in a file", "ignored"),
    "left out": say_as("records in a file", "left out"),
    "not applied": say_as("records in a file", "not applied"),
    "unknown": say_as("records in a file", "unknown"),
    "damaged": say_as("records in a file", "damaged"),
}


def format_name(name: str) -> str:
    """The others are proper names."""
    return say_as("file format", "table") if name == "table" else name


def tally_table(tally: Sequence[Tally], caption: str = "") -> Table:
    """What was not used comes first."""
    order = get_args(Treatment)[::-1]
    rows = [
        [entry.kind, _TREATMENTS[entry.treatment], grouped(entry.count), str(entry.line)]
        for entry in sorted(tally, key=lambda entry: (order.index(entry.treatment), entry.line))
    ]
    return table(
        [say("Kind"), say("Treated as"), say_as("how many", "Count"), say("First line")], rows, text=2, caption=caption
    )


def tally_sentence(tally: Sequence[Tally]) -> str:
    """Such as "412 used, 30 harmless, 2 unknown"."""
    counts = {each: sum(entry.count for entry in tally if entry.treatment == each) for each in get_args(Treatment)}
    shares = {
        "used": say_many("{count} used", "{count} used", counts["used"]),
        "harmless": say_many("{count} ignored", "{count} ignored", counts["harmless"]),
        "left out": say_many("{count} left out", "{count} left out", counts["left out"]),
        "not applied": say_many("{count} not applied", "{count} not applied", counts["not applied"]),
        "unknown": say_many("{count} unknown", "{count} unknown", counts["unknown"]),
        "damaged": say_many("{count} damaged", "{count} damaged", counts["damaged"]),
    }
    return joined(", ", (shares[treatment] for treatment, count in counts.items() if count))
