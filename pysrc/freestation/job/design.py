"""The point that a name means when it is to be staked out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from freestation.decimals import length
from freestation.findings import Finding, InputError
from freestation.job.document import Record
from freestation.job.lists import TypedList
from freestation.job.settling import settled_job, settled_list
from freestation.job.stations import is_survey, job_mode, job_run
from freestation.job.workspace import Workspace
from freestation.language import Text, say
from freestation.points import SAME_POSITION, Point, find_row, folded, gap, is_doubtful
from freestation.station.wording.points import suspect_design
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
    holders = list(_holders(workspace, lists, name))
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


def _holders(
    workspace: Workspace, lists: Sequence[tuple[Record, TypedList]], name: str
) -> Iterator[tuple[Record, Point]]:
    """The control lists speak with one voice, which is the control that the stations use."""
    survey = settled_job(workspace).survey
    for record, typed in (each for each in lists if name in each[1].points):
        if not record.get("control"):
            yield record, _beside_control(workspace, typed, name)
        elif name in survey.control:
            yield record, survey.control[name]
        elif name in survey.listed and "unfixed" in survey.listed[name].verdict:
            yield record, survey.listed[name]


def _beside_control(workspace: Workspace, typed: TypedList, name: str) -> Point:
    """An ellipsoidal height is not compared with a levelled one."""
    kinds = (typed.points.height_kind, workspace.control.height_kind)
    return replace(typed.points[name], h=None) if kinds.count("ellipsoidal") == 1 else typed.points[name]


def _measured(workspace: Workspace, name: str) -> tuple[Point, list[Finding]]:
    mode = job_mode(workspace)
    point = job_run(workspace).point(name, mode) if is_survey(workspace) else None
    if point:
        if mode == "measured":
            message = _as_measured(name, point.station, point.status)
        else:
            message = _as_adjusted(name, point.status)
        finding = Finding("design-source", "error" if point.status == "suspect" else "note", message)
        return Point(point.id, point.e, point.n, point.h, point.code, point.sigma_e, point.sigma_n, point.sigma_h), [
            finding
        ]
    raise InputError(say("No list of this job has a point named {name}.", name=name))


def _as_measured(name: str, station: str, status: str) -> Text:
    if status == "checked":
        return say("{name} is as measured from {station}, which is checked.", name=name, station=station)
    if status == "unchecked":
        return say("{name} is as measured from {station}, which is unchecked.", name=name, station=station)
    if status == "suspect":
        return say("{name} is as measured from {station}, which is suspect.", name=name, station=station)
    return say("{name} is as measured from {station}, which is unsolved.", name=name, station=station)


def _as_adjusted(name: str, status: str) -> Text:
    if status == "checked":
        return say("{name} is an adjusted point, and is checked.", name=name)
    if status == "unchecked":
        return say("{name} is an adjusted point, and is unchecked.", name=name)
    return say("{name} is an adjusted point, and is suspect.", name=name)
