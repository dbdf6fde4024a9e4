"""The job's control: every list that is marked as such, as one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from freestation.decimals import length
from freestation.findings import Finding
from freestation.job.document import Record
from freestation.job.lists import TypedList
from freestation.language import Text, say, say_as
from freestation.points import SAME_POSITION, PointList, conflicts, folded, joined_points, take


@dataclass(frozen=True, eq=False)
class Control:
    """By folded name: `refused` says why a point cannot be used, and `notes` what to know about one that is.

    `adopted` gives, for each point that a station computed, that station's id and its own name for the point.
    `assumed` are the rows whose order of axes is open, and `findings` say how the lists were read.
    """

    points: PointList
    refused: Mapping[str, Text]
    notes: Mapping[str, Text]
    adopted: Mapping[str, tuple[str, str]]
    assumed: Sequence[int]
    findings: tuple[Finding, ...]


def gather_control(lists: Sequence[tuple[Record, TypedList]], tolerance: float) -> Control:
    """A name in several lists is taken from the first, unless the lists disagree by more than the tolerance."""
    refused = {
        folded(name): say_as(
            "after “P does not count as control:”",
            "its row in {list} has an error. {cause}",
            list=record["name"],
            cause=cause,
        )
        for record, typed in lists
        for name, cause in typed.broken.items()
    }
    points = joined_points([typed.points for _, typed in lists])
    assumed = {typed.points.ids[index] for _, typed in lists for index in typed.assumed}
    notes, dropped = {}, set()
    for _, row, gap in conflicts(points):
        name = points.ids[row]
        dropped.add(row)
        if gap > tolerance:
            refused[folded(name)] = say_as(
                "after “P does not count as control:”",
                "its positions in two control lists are {gap} apart. "
                "Remove it from one, or stop using one list as control.",
                gap=length(gap),
            )
        elif gap > SAME_POSITION:
            notes[folded(name)] = say(
                "{name} is in two control lists, {gap} apart. The first position is used.", name=name, gap=length(gap)
            )
    if refused or dropped:
        points = take(
            points, [row for row, name in enumerate(points.ids) if row not in dropped and folded(name) not in refused]
        )
    rows = (row for _, typed in reversed(lists) for row in typed.adopted.values())
    adopted = {row.get("id", "").strip(): (row["source"], row.get("source_point", "")) for row in rows}
    open_rows = tuple(row for row, name in enumerate(points.ids) if name in assumed) if assumed else ()
    return Control(points, refused, notes, adopted, open_rows, tuple(_about_lists(lists, points)))


def _about_lists(lists: Sequence[tuple[Record, TypedList]], points: PointList) -> Iterator[Finding]:
    for record, typed in lists:
        yield from typed.settled
        is_other_kind = (typed.points.height_kind == "ellipsoidal") != (points.height_kind == "ellipsoidal")
        if is_other_kind and not np.isnan(typed.points.coordinates[:, 2]).all():
            message = say(
                "The control has both ellipsoidal and levelled heights, so those of {list} are not used.",
                list=record["name"],
            )
            yield Finding("other-heights", "note", message)
