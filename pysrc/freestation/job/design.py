"""The point that a name means when it is to be staked out."""

from dataclasses import replace

from freestation.decimals import length
from freestation.findings import Finding, InputError
from freestation.job.lists import TypedList
from freestation.job.settling import settled_list
from freestation.job.stations import is_survey
from freestation.job.workspace import Workspace
from freestation.language import Text, say
from freestation.points import SAME_POSITION, Point, find_row, folded, is_doubtful
from freestation.station.wording.points import suspect_design
from freestation.survey.coordinates import gap
from freestation.survey.settling.wording import which_order


def design_point(workspace: Workspace, name: str) -> tuple[Point, list[Finding]]:
    """From any grid list, or else as measured. Raises InputError where the name has no one position."""
    lists = [(record, settled_list(workspace, record)) for record in workspace.job["lists"] if record["kind"] == "grid"]
    for record, typed in lists:
        if cause := next((cause for key, cause in typed.broken.items() if folded(key) == folded(name)), None):
            message = say("The point's row in {list} has an error. {cause}", list=record["name"], cause=cause)
            raise InputError(message, "duplicate-name")
    for _, typed in lists:
        if typed.assumed and find_row(typed.points, name) in typed.assumed:
            raise which_order(typed.points[name])
    holders = [(record, _beside_control(workspace, typed, name)) for record, typed in lists if name in typed.points]
    if not holders:
        return _measured(workspace, name)
    (first, point), findings = holders[0], []
    for record, other in holders[1:]:
        if (apart := gap(point, other)) > SAME_POSITION:
            message = say(
                "The positions of {name} in {list} and {other_list} are {gap} apart. Rename or remove one.",
                list=first["name"],
                other_list=record["name"],
                name=name,
                gap=length(apart),
            )
            raise InputError(message, "duplicate-name")
    if first.get("saved_from"):
        from freestation.job.transformations import outdated_list

        outdated = outdated_list(workspace, first)
        findings += [outdated.finding] if outdated and folded(name) in outdated.keys else []
    if is_doubtful(point):
        findings.append(suspect_design(name))
    if len(lists) > 1:
        findings.append(Finding("design-source", "note", say("{name} is from {list}.", name=name, list=first["name"])))
    return point, findings


def _beside_control(workspace: Workspace, typed: TypedList, name: str) -> Point:
    """An ellipsoidal height is not compared with a levelled one."""
    kinds = (typed.points.height_kind, workspace.control.points.height_kind)
    return replace(typed.points[name], h=None) if kinds.count("ellipsoidal") == 1 else typed.points[name]


def _measured(workspace: Workspace, name: str) -> tuple[Point, list[Finding]]:
    if is_survey(workspace):
        from freestation.job.survey import settled_survey

        review = settled_survey(workspace).review
        mark, level = review.site.marks.get(folded(name)), review.site.levels.get(folded(name))
        if mark and mark.entry:
            status = review.positions.status[mark.entry]
            message = _as_measured(name, review.labels[mark.entry], status)
            finding = Finding("design-source", "error" if status == "suspect" else "note", message)
            return replace(mark.point, h=level.point.h if level else None), [finding]
    raise InputError(say("No list of this job has a point named {name}.", name=name))


def _as_measured(name: str, station: str, status: str) -> Text:
    if status == "checked":
        return say("{name} is as measured from {station}, which is checked.", name=name, station=station)
    if status == "unchecked":
        return say("{name} is as measured from {station}, which is unchecked.", name=name, station=station)
    if status == "suspect":
        return say("{name} is as measured from {station}, which is suspect.", name=name, station=station)
    return say("{name} is as measured from {station}, which is unsolved.", name=name, station=station)
