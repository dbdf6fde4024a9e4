"""What a field file would change in the job's set-ups, in words."""

from collections.abc import Sequence

from freestation.api.replies.imports import ChangeGroup, ChangeView
from freestation.job.document import Record
from freestation.job.files.comparison import Outcome
from freestation.job.files.deleted import deleted_setups
from freestation.job.workspace import Workspace
from freestation.language import Text, listed, say, say_as, say_many

_MOST_LINES = 40


def sight_groups(workspace: Workspace, job: Record, file: Record) -> list[ChangeGroup]:
    """The `job` has the file in it, and no deleted set-up is taken back there."""
    before, after = _with_sights(workspace.job), _with_sights(job)
    deleted = {station["id"]: station for station in deleted_setups(workspace, job, file)}
    if not before and not deleted:
        return []
    new = [station for key, station in after.items() if key not in before and key not in deleted]
    differences = {key: _difference(before[key], station) for key, station in after.items() if key in before}
    groups = (
        _new(new),
        _changed([_line(after[key]["name"], words) for key, words in differences.items() if words]),
        _deleted([_offer(station, after.get(key)) for key, station in deleted.items()]),
        _same([after[key]["name"] for key, words in differences.items() if not words]),
    )
    return [group for group in groups if group["lines"]]


def added_counts(before: Record, after: Record) -> tuple[int, int]:
    """How many more set-ups and sights the job has afterwards."""
    old, new = ([len(station["sights"]) for station in _with_sights(job).values()] for job in (before, after))
    return max(len(new) - len(old), 0), max(sum(new) - sum(old), 0)


def _with_sights(job: Record) -> dict[str, Record]:
    return {station["id"]: station for station in job["stations"] if station["sights"]}


def _new(stations: Sequence[Record]) -> ChangeGroup:
    lines = [_line(each["name"], say_many("{count} sight", "{count} sights", len(each["sights"]))) for each in stations]
    return _group("new", say_many("{count} set-up is new", "{count} set-ups are new", len(lines)), lines)


def _changed(lines: list[ChangeView]) -> ChangeGroup:
    return _group("changed", say_many("{count} set-up changes", "{count} set-ups change", len(lines)), lines)


def _deleted(lines: list[ChangeView]) -> ChangeGroup:
    title = say_many("You have deleted {count} of its set-ups", "You have deleted {count} of its set-ups", len(lines))
    return _group("missing", title, lines) | {"action": say_as("a deleted set-up", "Take back")}


def _same(names: Sequence[str]) -> ChangeGroup:
    title = say_many("{count} set-up stays as it is", "{count} set-ups stay as they are", len(names))
    return _group("same", title, [_line(listed(names, _MOST_LINES), say("Your edits stay."))] if names else [])


def _offer(station: Record, returning: Record | None) -> ChangeView:
    count = len(returning["sights"]) if returning else 0
    remark = say_many(
        "Otherwise only its {count} new sight comes.", "Otherwise only its {count} new sights come.", count
    )
    return {"key": station["id"], "name": station["name"], "remark": remark if count else "", "proposed": False}


def _difference(before: Record, after: Record) -> str:
    count = len(after["sights"]) - len(before["sights"])
    if count > 0:
        return say_many("It gains {count} sight.", "It gains {count} sights.", count)
    if count < 0:
        return say_many("{count} sight goes to another set-up.", "{count} sights go to another set-up.", -count)
    return say("A name, a code or a height changes.") if _booked(before) != _booked(after) else ""


def _booked(station: Record) -> list[object]:
    cells = ([row.get(key) for key in ("target", "code", "hi", "ht")] for row in station["sights"])
    return [station["name"], station.get("hi"), *cells]


def _group(kind: Outcome, title: Text, lines: list[ChangeView]) -> ChangeGroup:
    return {"kind": kind, "title": title, "action": "", "lines": lines[:_MOST_LINES]}


def _line(name: str, remark: str) -> ChangeView:
    return {"key": name, "name": name, "remark": remark, "proposed": True}
