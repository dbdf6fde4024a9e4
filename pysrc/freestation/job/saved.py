"""A list that was saved from a transformation, against what that gives now."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from freestation.decimals import length
from freestation.findings import Finding, Severity
from freestation.job.document import Record
from freestation.job.lists import TypedList
from freestation.language import Text, say, sentences
from freestation.points import EARTH_RADIUS, SAME_POSITION, PointList, find_row, folded

_CODE = "saved-list-differs"


@dataclass(frozen=True, eq=False)
class Outdated:
    """`keys` are the folded names of the points concerned. Beyond the tolerance, the finding is an error."""

    finding: Finding
    keys: frozenset[str]


def compared(
    record: Record, origin: Record, saved: PointList, now: PointList, findings: Sequence[Finding], tolerance: float
) -> Outdated | None:
    """`findings` are the transformation's, whose own input may be outdated in turn."""
    own, source = record["name"], origin["name"]
    if saved.kind != now.kind:
        how = say(
            "The saved list {list} differs from what {transformation} gives now.",
            list=own,
            transformation=source,
        )
        return _outdated(how, "error", saved.ids)
    pairs = [(row, other) for row, name in enumerate(saved.ids) if (other := find_row(now, name)) is not None]
    rows, others = np.array(pairs, dtype=int).reshape(-1, 2).T
    offsets = np.nan_to_num(saved.coordinates[rows] - now.coordinates[others])
    offsets[:, :2] *= EARTH_RADIUS if saved.kind == "geographic" else 1.0
    gaps = np.abs(offsets).max(axis=1, initial=0.0)
    if len(moved := rows[gaps > SAME_POSITION / 2]):
        how = say(
            "The saved list {list} differs by up to {gap} from what {transformation} gives now.",
            list=own,
            gap=length(gaps.max()),
            transformation=source,
        )
        return _outdated(how, "error" if gaps.max() > tolerance else "warning", [saved.ids[row] for row in moved])
    if inherited := next((finding for finding in findings if finding.code == _CODE), None):
        message = sentences(
            say("The saved list {list} comes from a list that is out of date.", list=own), inherited.message
        )
        return Outdated(Finding(_CODE, inherited.severity, message), frozenset(folded(saved.ids[row]) for row in rows))
    how = say("The saved list {list} lacks points that {transformation} gives now.", list=own, transformation=source)
    return _outdated(how, "warning", ()) if len(rows) < len(now) else None


def orphaned(record: Record, origin: Record, typed: TypedList) -> Outdated:
    """Its transformation cannot be computed any more."""
    message = say(
        "The saved list {list} comes from {transformation}, which no longer gives a result. "
        "Correct that transformation.",
        list=record["name"],
        transformation=origin["name"],
    )
    return Outdated(Finding(_CODE, "warning", message), frozenset(map(folded, typed.points.ids)))


def _outdated(how: Text, severity: Severity, names: Sequence[str]) -> Outdated:
    message = sentences(how, say("Save it again under Transform."))
    return Outdated(Finding(_CODE, severity, message), frozenset(map(folded, names)))
