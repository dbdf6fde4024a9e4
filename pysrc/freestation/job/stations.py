"""A job's stations, as its one run gives them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from freestation.job.document import Record
from freestation.job.settling import doubted_job, settled_job
from freestation.job.setups import TypedSetup
from freestation.job.workspace import Workspace
from freestation.language import say
from freestation.points import Point
from freestation.quality.verdict import point_verdict
from freestation.station.result import Station
from freestation.station.solution import Solution
from freestation.survey.run import Mode, SurveyRun


@dataclass(frozen=True, eq=False)
class JobStation:
    """`index` counts among the job's stations. Unless it is `settled`, later set-ups may still change its verdict."""

    typed: TypedSetup
    index: int
    solution: Solution
    settled: bool = True


def job_run(workspace: Workspace) -> SurveyRun:
    """An edit makes a new one, in which the set-ups that it does not reach cost next to nothing."""
    survey = doubted_job(workspace).survey
    return workspace.follow("run", [survey], lambda before: SurveyRun(survey, before))


def is_survey(workspace: Workspace) -> bool:
    """Whether the job holds more than one plain station."""
    return settled_job(workspace).survey.is_survey


def job_mode(workspace: Workspace) -> Mode:
    """How the job's points are computed. A station's own screen and chapter stay as measured."""
    mode: Mode = workspace.job["settings"].get("adjust") or "measured"
    return mode if is_survey(workspace) else "measured"


def is_adjusted(workspace: Workspace) -> bool:
    return job_mode(workspace) != "measured"


def solved_station(workspace: Workspace, record: Record, *, hurried: bool = False) -> JobStation:
    """Without the diagnosis, which can wait until typing pauses. A `hurried` answer waits for no later set-up."""
    return _asked(workspace, record, lambda run, index: run.station(index, hurried=hurried))


def advised_station(workspace: Workspace, record: Record) -> JobStation:
    return _asked(workspace, record, SurveyRun.advised)


def _asked(workspace: Workspace, record: Record, ask: Callable[[SurveyRun, int], Solution]) -> JobStation:
    run, (index, typed) = job_run(workspace), doubted_job(workspace).setups[record["id"]]
    solution = ask(run, index)
    if typed.faults:
        station = replace(solution.station, findings=typed.faults, conclusion=say("A setting must be corrected first."))
        solution = replace(solution, station=station)
    return JobStation(typed, index, solution, run.is_judged)


def computed_point(station: Station, name: str) -> Point | None:
    """One of its detail points, or with no name the station itself."""
    if name or station.e is None or station.n is None:
        return next((point for point in station.points if point.id == name), None)
    sigmas = (station.sigma_e, station.sigma_n, station.sigma_h)
    verdict = point_verdict(station.status, station.height_status)
    return Point(station.id, station.e, station.n, station.h, "", *sigmas, verdict)
