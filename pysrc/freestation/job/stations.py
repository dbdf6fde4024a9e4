"""A job's stations: one by itself, or several as a survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from freestation.decimals import length
from freestation.findings import Finding
from freestation.job.cells import Cells
from freestation.job.document import Record
from freestation.job.link_marks import link_findings
from freestation.job.settling import settled_job, typed_setup
from freestation.job.setups import TypedSetup
from freestation.job.workspace import Workspace
from freestation.language import Text, say, sentences
from freestation.observations import Setup, names_used, occupied
from freestation.points import SAME_POSITION, Point, PointList, folded, take
from freestation.quality.verdict import point_verdict
from freestation.station.result import Station, with_findings, with_marked_points
from freestation.station.solve import Solution, solve
from freestation.station.wording.verdict import FOOTING_WRONG


class Change(NamedTuple):
    """What has happened to an adopted point's source, and where that puts it `now`.

    A change is `gross` where the source is suspect, or puts the point further off than the tolerance.
    """

    message: Text
    now: Point | None = None
    gross: bool = False


@dataclass(frozen=True, eq=False)
class JobStation:
    """Unless it is `settled`, set-ups that are still to be placed may change its verdict."""

    typed: TypedSetup
    solution: Solution
    settled: bool = True


def is_survey(workspace: Workspace) -> bool:
    """Whether the job holds more than one plain free station, which needs none of the survey's code."""
    stations = workspace.job["stations"]
    if len(stations) != 1:
        return len(stations) > 1
    record = stations[0]
    named = "stands" in record and occupied(record["name"].strip()) in workspace.control.points
    return named or any(record.get(key) for key in ("file", "backsight", "keyed"))


def is_adjusted(workspace: Workspace) -> bool:
    """Whether the job's points come from one adjustment. A station's own screen and chapter stay as measured."""
    return bool(workspace.job["settings"].get("adjust")) and is_survey(workspace)


def solved_station(workspace: Workspace, record: Record, *, hurried: bool = False) -> JobStation:
    """Without the diagnosis, which can wait until typing pauses. A `hurried` answer waits for no later set-up."""
    if not is_survey(workspace) or typed_setup(workspace, record).faults:
        solved = lone_station(workspace, record)
    else:
        from freestation.job.survey import job_survey

        survey = job_survey(workspace)
        entry = survey.advance_to(record["id"])
        survey.advance(lambda: hurried and len(survey.site.placements) < len(survey.entries))
        solved = JobStation(typed_setup(workspace, record), survey.review.solution(entry), survey.settled)
        solved = _with_findings(solved, list(input_findings(workspace, solved.typed.setup, solved.typed.cells)))
    solved = _with_findings(solved, _settled_findings(workspace, solved.typed.setup))
    stale = list(_stale_findings(workspace, solved.solution))
    station = solved.solution.station
    if station.status != "unsolved" and any(finding.severity == "error" for finding in stale):
        station = with_marked_points(replace(station, status="suspect", conclusion=FOOTING_WRONG))
        solved = replace(solved, solution=replace(solved.solution, station=station))
    return _with_findings(solved, stale)


def _settled_findings(workspace: Workspace, setup: Setup) -> list[Finding]:
    """Those about the whole job, and those about points that the set-up uses."""
    findings = settled_job(workspace).findings
    return [each for each in findings if not each.targets or not set(each.targets).isdisjoint(names_used(setup))]


def lone_station(workspace: Workspace, record: Record) -> JobStation:
    """On the job's control, as if there were no other set-up."""
    typed, control = typed_setup(workspace, record), _control_for(workspace, record)
    return workspace.remember("station", record["id"], [typed, control], lambda: _solve(workspace, typed, control))


def advised_station(workspace: Workspace, record: Record) -> JobStation:
    from freestation.station.compute import advise
    from freestation.station.planning import with_next_sight

    solved = solved_station(workspace, record)
    if not is_survey(workspace) or solved.typed.faults:
        return replace(solved, solution=advise(solved.solution))
    from freestation.job.survey import job_survey
    from freestation.survey.compute import diagnosed

    survey, control = job_survey(workspace), _control_for(workspace, record)
    solution = diagnosed(survey.review, survey.entries[record["id"]], solved.solution, control)
    advised = with_next_sight(replace(solution, control=control))
    return replace(solved, solution=replace(solution, station=advised.station))


def computed_point(station: Station, name: str) -> Point | None:
    """One of its detail points, or with no name the station itself."""
    if name or station.e is None or station.n is None:
        return next((point for point in station.points if point.id == name), None)
    sigmas = (station.sigma_e, station.sigma_n, station.sigma_h)
    verdict = point_verdict(station.status, station.height_status)
    return Point(station.id, station.e, station.n, station.h, "", *sigmas, verdict)


def source_change(workspace: Workspace, adopted: Point, source: str, name: str) -> Change | None:
    """None where nothing has happened to the source."""
    if source not in workspace.records or "sights" not in workspace.records[source]:
        return Change(say("The station that gave {name} has been deleted.", name=adopted.id))
    station = solved_station(workspace, workspace.records[source]).solution.station
    if (now := computed_point(station, name)) is None:
        return Change(say("Station {station} no longer gives {name}.", station=station.id, name=adopted.id))
    gap = max(
        abs(now.position - adopted.position), 0.0 if now.h is None or adopted.h is None else abs(now.h - adopted.h)
    )
    gross = gap > workspace.settings.options.tolerance or station.status == "suspect"
    if gap > SAME_POSITION / 2:
        message = say(
            "Station {station} has changed, and now puts {name} {gap} from where it was adopted.",
            station=station.id,
            name=adopted.id,
            gap=length(gap),
        )
        return Change(message, now, gross)
    if (now.h is None) != (adopted.h is None):
        message = say(
            "Station {station} has changed, and now puts {name} at another height.", station=station.id, name=adopted.id
        )
        return Change(message, now, gross)
    if station.status == "suspect":
        message = say("{name} comes from station {station}, which is suspect.", name=adopted.id, station=station.id)
        return Change(message, gross=True)
    return None


def _control_for(workspace: Workspace, record: Record) -> PointList:
    """An adopted point is control only for the stations after the one that gave it."""
    control, order = workspace.control, [station["id"] for station in workspace.job["stations"]]
    later = set(order[order.index(record["id"]) :])
    hidden = {name for name, (source, _) in control.adopted.items() if source in later}
    if not hidden:
        return control.points
    known = workspace.remember("control", record["id"], [control], dict[frozenset[str], PointList])
    if (key := frozenset(hidden)) not in known:
        known[key] = take(control.points, [row for row, name in enumerate(control.points.ids) if name not in hidden])
    return known[key]


def _solve(workspace: Workspace, typed: TypedSetup, control: PointList) -> JobStation:
    solution = solve(typed.setup, control, typed.options)
    if typed.faults:
        station = replace(solution.station, findings=typed.faults, conclusion=say("A setting must be corrected first."))
        return JobStation(typed, replace(solution, station=station))
    return _with_findings(JobStation(typed, solution), list(input_findings(workspace, typed.setup, typed.cells)))


def input_findings(workspace: Workspace, setup: Setup, cells: Sequence[Cells]) -> Iterator[Finding]:
    """Rows that are left out or in doubt, and control that cannot be used."""
    yield from link_findings([typed.texts for typed in cells])
    for row, typed in enumerate(cells):
        if typed.errors and not typed.texts.get("off"):
            name = typed.text("target")
            left_out = (
                say("The sight to {name} is left out until it is corrected.", name=name)
                if name
                else say("Row {row} is left out until it is corrected.", row=row + 1)
            )
            yield Finding("bad-cell", "warning", sentences(left_out, next(iter(typed.errors.values()))), (name,))
    control = workspace.control
    if control.refused or control.notes:
        for name in dict.fromkeys([setup.id, *(sight.target for sight in setup.sights if sight.role != "off")]):
            if cause := control.refused.get(folded(name)):
                message = say("{name} does not count as control: {cause}", name=name, cause=cause)
                yield Finding("bad-control", "warning", message, (name,))
            elif note := control.notes.get(folded(name)):
                yield Finding("repeated-name", "note", note, (name,))


def _stale_findings(workspace: Workspace, solution: Solution) -> Iterator[Finding]:
    if adopted := workspace.control.adopted:
        used = [sight.point for sight in (*solution.book.position, *solution.book.height)]
        for point in dict.fromkeys([*used, *filter(None, [solution.known])]):
            # Before its source, the name is a measured point and no control.
            held = point.id in adopted and point.id in workspace.control.points
            held = held and point.position == workspace.control.points[point.id].position
            if held and (change := _remembered_change(workspace, point, *adopted[point.id])):
                remedy = say("Update it under Points.") if change.now else None
                message = sentences(change.message, remedy)
                yield Finding("source-changed", "error" if change.gross else "warning", message, (point.id,))


def _remembered_change(workspace: Workspace, point: Point, source: str, name: str) -> Change | None:
    # In a traverse each station leans on the ones before it, which must not be walked again for every point.
    known = workspace.remember("changes", "", [workspace.job], dict[Point, Change | None])
    if point not in known:
        known[point] = source_change(workspace, point, source, name)
    return known[point]


def _with_findings(solved: JobStation, findings: Sequence[Finding]) -> JobStation:
    if not findings:
        return solved
    station = with_findings(solved.solution.station, findings)
    return replace(solved, solution=replace(solved.solution, station=station))
