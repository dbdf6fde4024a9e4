"""What a file held, record by record."""

from collections.abc import Sequence
from typing import get_args

from freestation.formats.contents import Tally, Treatment
from freestation.report.blocks import Table, table


def tally_table(tally: Sequence[Tally], caption: str = "") -> Table:
    """What was not used comes first."""
    order = get_args(Treatment)[::-1]
    rows = [
        [entry.kind, entry.treatment, f"{entry.count:,}", str(entry.line)]
        for entry in sorted(tally, key=lambda entry: (order.index(entry.treatment), entry.line))
    ]
    return table(["Kind", "Treated as", "Count", "First line"], rows, text=2, caption=caption)


def tally_sentence(tally: Sequence[Tally]) -> str:
    """Such as "412 used, 30 harmless, 2 unknown"."""
    counts = {each: sum(entry.count for entry in tally if entry.treatment == each) for each in get_args(Treatment)}
    return ", ".join(f"{count:,} {treatment}" for treatment, count in counts.items() if count)
