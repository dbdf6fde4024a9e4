"""Measured points that are to be staked, when another file takes over their numbers."""

from freestation.job.document import Record
from freestation.job.results import job_points
from freestation.job.workspace import Workspace
from freestation.points import OTHER_PLACE, PointList

# A new parting may move a point by so many metres, and it is still the same one.
_SAME_POINT = 0.25


def with_stakes_following(workspace: Workspace, job: Record) -> Record:
    """A name in the stake list goes on meaning its point, though that is now called `12 (2)`, or `12` again."""
    before, after = (job_points(each).points for each in (workspace, workspace.with_job(job)))
    names = {name: _renamed(name, before, after) for name in job["stake_list"] if name in before}
    names = {old: new for old, new in names.items() if new and not _is_listed(workspace, old)}
    if not names:
        return job
    stations = [_with_names(station, names) for station in job["stations"]]
    return job | {"stake_list": [names.get(name, name) for name in job["stake_list"]], "stations": stations}


def _renamed(name: str, before: PointList, after: PointList) -> str:
    place = before[name].position
    if name in after and abs(after[name].position - place) < OTHER_PLACE:
        return ""
    number = name.partition(" (")[0]
    namesakes = (point for point in after if point.id.partition(" (")[0] == number)
    return next((point.id for point in namesakes if abs(point.position - place) < _SAME_POINT), "")


def _is_listed(workspace: Workspace, name: str) -> bool:
    return any(name in workspace.typed_list(record).points for record in workspace.job["lists"])


def _with_names(station: Record, names: dict[str, str]) -> Record:
    changed = station | {
        "sights": [
            row | {"design": names[row["design"]]} if row.get("design") in names else row for row in station["sights"]
        ]
    }
    if (target := station.get("stake_out", {}).get("target")) in names:
        changed["stake_out"] = station["stake_out"] | {"target": names[target]}
    return station if changed == station else changed
