"""The set-ups of a file that the user has deleted."""

from freestation.job.document import Record
from freestation.job.files.contents import file_contents
from freestation.job.files.edits import content_of
from freestation.job.files.received import field_files
from freestation.job.workspace import Workspace


def deleted_setups(workspace: Workspace, job: Record, file: Record) -> list[Record]:
    """Those of which the workspace's job has had sights and now has none, as they are parted in the new `job`."""
    in_job = {row.get("record") for station in workspace.job["stations"] for row in station["sights"]}
    absent = (station for station in _parted(workspace.job) if station["id"] not in workspace.records)
    deleted = {station["id"] for station in absent if in_job.isdisjoint(_records(station))}
    if not deleted:
        return []
    shots = (shot for station in file_contents(file).stations for shot in station.shots)
    in_file = {content_of(shot.corrected.record) for shot in shots}
    stations = (station for station in _parted(job) if station["id"] in deleted)
    return [station for station in stations if not in_file.isdisjoint(map(content_of, _records(station)))]


def _parted(job: Record) -> list[Record]:
    return [station for file in field_files(job) for station in file.get("stations", ())]


def _records(station: Record) -> list[str]:
    return [row.get("record", "") for row in station["sights"]]
