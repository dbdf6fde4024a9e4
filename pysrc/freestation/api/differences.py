"""What an import would change, in words: in a list, in the field books, and in the job's points."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from freestation.api.replies.imports import ChangeGroup, ChangeView
from freestation.decimals import length
from freestation.job.document import Record
from freestation.job.files.comparison import Outcome, PointChange
from freestation.job.files.lists import Destination
from freestation.job.setups import written_setup
from freestation.job.workspace import Workspace
from freestation.language import Text, joined, listed, say, say_as, say_many, sentences
from freestation.observations import names_used
from freestation.points import SAME_POSITION, folded, gap

# So many changes of one kind get a line each. The others share one.
_MOST_LINES = 40
# Comparing the points of a larger job would hold up the import.
_MOST_COMPARED = 200


def point_groups(
    workspace: Workspace, to: Destination, changes: Sequence[PointChange], reversed_keys: Collection[str]
) -> tuple[list[ChangeGroup], list[PointChange]]:
    """The changes by their kind, and those to be made. Points that are all new to a list need no word."""
    if all(change.outcome == "new" and change.is_proposed for change in changes):
        return [], list(changes)
    users = _users(workspace) if to.purpose == "control" else None
    groups, taken = list[ChangeGroup](), list[PointChange]()
    for outcome in ("moved", "changed", "new", "missing", "same"):
        own = [change for change in changes if change.outcome == outcome]
        lines = list[ChangeView]()
        for line in _lines(own, users or {}):
            key = f"{outcome} {line[0].row} {line[0].listed}"
            if outcome != "same" and line[0].is_proposed != (key in reversed_keys):
                taken += line
            lines.append(
                {"key": key, "name": _name(line), "remark": _remark(line, users), "proposed": line[0].is_proposed}
            )
        if own:
            action = {"missing": say("Remove"), "same": ""}.get(outcome, say_as("a point from a file", "Take"))
            groups.append({"kind": outcome, "title": _title(outcome, len(own)), "action": action, "lines": lines})
    return groups, sorted(taken, key=lambda change: change.row or 0)


def sight_groups(workspace: Workspace, job: Record) -> tuple[list[ChangeGroup], int, int]:
    """What a field file does to the set-ups, and how many new set-ups and new sights it brings."""
    before = {each["id"]: each for each in workspace.job["stations"] if each["sights"]}
    new = [each for each in job["stations"] if each["sights"] and each["id"] not in before]
    pairs = [(before[each["id"]], each) for each in job["stations"] if each["id"] in before]
    changed = [(old, now) for old, now in pairs if len(old["sights"]) != len(now["sights"])]
    sights = sum(len(each["sights"]) for each in job["stations"]) - sum(len(each["sights"]) for each in before.values())
    if not before:
        return [], len(new), sights
    titles = (
        say_many("{count} set-up is new", "{count} set-ups are new", len(new)),
        say_many("{count} set-up changes", "{count} set-ups change", len(changed)),
        say_many("{count} set-up stays as it is", "{count} set-ups stay as they are", len(pairs) - len(changed)),
    )
    lines = (
        [_line(each["name"], say_many("{count} sight", "{count} sights", len(each["sights"]))) for each in new],
        [_line(now["name"], _gained(len(now["sights"]) - len(old["sights"]))) for old, now in changed],
        [
            _line(
                listed([now["name"] for old, now in pairs if len(old["sights"]) == len(now["sights"])], 40),
                say("Your edits stay."),
            )
        ]
        * (len(pairs) > len(changed)),
    )
    kinds: tuple[Outcome, ...] = ("new", "changed", "same")
    groups = zip(kinds, titles, lines, strict=True)
    return (
        [
            {"kind": kind, "title": title, "action": "", "lines": own[:_MOST_LINES]}
            for kind, title, own in groups
            if own
        ],
        len(new),
        sights,
    )


def effect_on_points(workspace: Workspace, job: Record) -> str:
    """Nothing where the job has no points yet, or is too large to compare."""
    from freestation.job.results import job_points, workspace_of

    sizes = [sum(bool(station["sights"]) for station in each["stations"]) for each in (workspace.job, job)]
    if not sizes[0] or max(sizes) > _MOST_COMPARED:
        return ""
    before, after = (
        {point.id: point for point in job_points(workspace_of(each)).points} for each in (workspace.job, job)
    )
    gaps = {name: gap(point, after[name]) for name, point in before.items() if name in after}
    moved = sorted((name for name in gaps if gaps[name] > SAME_POSITION), key=gaps.__getitem__, reverse=True)
    lost = [name for name in before if name not in after]
    if not moved and not lost:
        return say("None of the job's points moves.") if before else ""
    about_moved = say_many(
        "{count} point of the job moves, by {size} ({names}).",
        "{count} points of the job move, by up to {size} ({names}).",
        len(moved),
        size=length(max(gaps.values(), default=0.0)),
        names=listed(moved, 3),
    )
    about_lost = say_many(
        "{count} point leaves the job's results ({names}).",
        "{count} points leave the job's results ({names}).",
        len(lost),
        names=listed(lost, 3),
    )
    return sentences(about_moved if moved else "", about_lost if lost else "")


def _lines(changes: Sequence[PointChange], users: Mapping[str, list[str]]) -> list[list[PointChange]]:
    """Each line has one tick. Changes with nothing to say of their own share one."""
    ranked = sorted(changes, key=lambda change: (folded(change.name) not in users, not change.reason, -change.size))
    single, shared = list[list[PointChange]](), defaultdict(list)
    for change in ranked:
        is_plain = change.outcome == "same" or (change.outcome in ("new", "changed") and not change.reason)
        is_plain |= change.outcome == "missing" and len(changes) > _MOST_LINES and folded(change.name) not in users
        if is_plain or len(single) >= _MOST_LINES:
            shared[change.reason].append(change)
        else:
            single.append([change])
    plain = [shared.pop("")] if "" in shared else []
    return (
        [*single, *plain, *shared.values()]
        if changes and changes[0].outcome != "new"
        else [*plain, *single, *shared.values()]
    )


def _name(line: Sequence[PointChange]) -> Text:
    names = listed([change.name for change in line], 40 if line[0].outcome == "same" else 6)
    if line[0].outcome != "moved" or line[0].reason == "twice":
        return names
    size = length(max(change.size for change in line))
    return joined(" · ", (names, size if len(line) == 1 else say("up to {size}", size=size)))


def _remark(line: Sequence[PointChange], users: Mapping[str, list[str]] | None) -> Text:
    first = line[0]
    place = ", ".join(text for key, text in first.cells.items() if key in ("e", "n", "x", "y", "lat", "lon"))
    reason = {
        "": say("The file has another height, code or accuracy.") if first.outcome == "changed" else "",
        "corrected": say("You corrected it by hand."),
        "deleted": say("You deleted it, or left it out before."),
        "renamed": say("You renamed it to {name}.", name=first.other_name),
        "earlier": say("The list had these values before, and a later file changed them."),
        "elsewhere": say("That is so far that it may be another point."),
        "twice": say(
            "The file has this name twice, {size} apart. This one is at {place}.", size=length(first.size), place=place
        ),
    }[first.reason]
    if users is None or first.outcome not in ("moved", "missing"):
        return sentences(reason)
    stations = list(dict.fromkeys(name for change in line for name in users.get(folded(change.name), ())))
    return sentences(reason, say("Used by {names}.", names=listed(stations, 3)) if stations else say("Not sighted."))


def _title(outcome: Outcome, count: int) -> Text:
    return {
        "moved": say_many("{count} has moved", "{count} have moved", count),
        "changed": say_many("{count} has other values", "{count} have other values", count),
        "new": say_many("{count} is new", "{count} are new", count),
        "missing": say_many("{count} is not in the file", "{count} are not in the file", count),
        "same": say_many("{count} is the same", "{count} are the same", count),
    }[outcome]


def _users(workspace: Workspace) -> dict[str, list[str]]:
    """The set-ups that use each name."""
    users = defaultdict(list)
    for record in workspace.job["stations"]:
        for name in names_used(written_setup(workspace, record).setup):
            users[folded(name)].append(record["name"])
    return dict(users)


def _line(name: str, remark: Text) -> ChangeView:
    return {"key": name, "name": name, "remark": remark, "proposed": True}


def _gained(count: int) -> Text:
    if count > 0:
        return say_many("It gains {count} sight.", "It gains {count} sights.", count)
    return say_many("{count} sight goes to another set-up.", "{count} sights go to another set-up.", -count)
