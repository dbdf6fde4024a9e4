"""What a change of the job's files would do to its results."""

from collections.abc import Iterator

from freestation.decimals import length
from freestation.job.document import Record
from freestation.job.files.parting import parted_again
from freestation.job.files.received import is_parted
from freestation.job.points import survey_result
from freestation.job.results import job_points
from freestation.job.stations import is_survey, solved_station
from freestation.job.workspace import Workspace
from freestation.language import Text, listed, say, say_many, sentences
from freestation.points import SAME_POSITION, gap
from freestation.station.result import Station

# Comparing the points of a job with more set-ups would hold up the import.
_MOST_COMPARED = 200


def effect_on_results(workspace: Workspace, job: Record) -> str:
    """Nothing where the job has no sights yet, or is too large to compare."""
    sizes = [sum(bool(station["sights"]) for station in each["stations"]) for each in (workspace.job, job)]
    if not sizes[0] or max(sizes) > _MOST_COMPARED:
        return ""
    before, after = (_parted(workspace.with_job(each)) for each in (workspace.job, job))
    told = sentences(*_about_verdicts(before, after), *_about_points(before, after))
    return told or say("None of the job's points moves.")


def _parted(workspace: Workspace) -> Workspace:
    return workspace if is_parted(workspace) else workspace.with_job(parted_again(workspace))


def _about_points(before: Workspace, after: Workspace) -> Iterator[Text]:
    old, new = ({point.id: point for point in job_points(each).points} for each in (before, after))
    gaps = {name: gap(point, new[name]) for name, point in old.items() if name in new}
    if moved := sorted((name for name in gaps if gaps[name] > SAME_POSITION), key=gaps.__getitem__, reverse=True):
        yield say_many(
            "{count} point of the job moves, by {size} ({names}).",
            "{count} points of the job move, by up to {size} ({names}).",
            len(moved),
            size=length(gaps[moved[0]]),
            names=listed(moved, 3),
        )
    if lost := [name for name in old if name not in new]:
        yield say_many(
            "{count} point leaves the job's results ({names}).",
            "{count} points leave the job's results ({names}).",
            len(lost),
            names=listed(lost, 3),
        )


def _about_verdicts(before: Workspace, after: Workspace) -> Iterator[Text]:
    old, new = _verdicts(before), _verdicts(after)
    turned = {after.records[key]["name"]: (old[key], now) for key, now in new.items() if old.get(key, now) != now}
    if suspect := [name for name, (_, now) in turned.items() if now == "suspect"]:
        yield say("Suspect afterwards: {names}.", names=listed(suspect, 3))
    if weaker := [name for name, (was, now) in turned.items() if was == "checked" and now != "suspect"]:
        yield say("No longer checked afterwards: {names}.", names=listed(weaker, 3))


def _verdicts(workspace: Workspace) -> dict[str, str]:
    records = workspace.job["stations"]
    stations: list[Station]
    if is_survey(workspace):
        stations = list(survey_result(workspace).stations)
    else:
        stations = [solved_station(workspace, record).solution.station for record in records]
    pairs = zip(records, stations, strict=True)
    return {record["id"]: "suspect" if each.height_status == "suspect" else each.status for record, each in pairs}
