"""A field file that joins a job."""

from collections.abc import Collection
from dataclasses import replace

from freestation.contents import Contents
from freestation.job.arrivals import control_beside_file
from freestation.job.document import Record
from freestation.job.files.contents import contents_record
from freestation.job.files.parting import parted_job
from freestation.job.regrouping import in_place_of
from freestation.job.workspace import Workspace


def with_field_file(
    workspace: Workspace,
    file: Record,
    contents: Contents,
    control_unit: str,
    waiting: str,
    spare: Collection[str],
    restored: Collection[str],
) -> Record:
    """`waiting` is a station with no sights, which the file's set-ups replace if nothing typed is lost by that.

    `control_unit` is the unit of the job's control, where the user was asked for it. The `spare` lists
    still have the name that the app gave them, and make way for the file's own if they are untouched.
    """
    job = workspace.job
    lists, settled = control_beside_file(workspace, contents, control_unit)
    rewritten = {record["id"]: record for record in lists}
    earlier = workspace.records.get(file["id"], {})
    rank = max((each.get("rank", 0) for each in job["files"] if each is not earlier), default=0) + 1
    file = (
        file
        | earlier
        | {"rank": rank}
        | {"contents": contents_record(replace(contents, findings=(*settled, *contents.findings)))}
    )
    files = [*(each for each in job["files"] if each is not earlier), file]
    job = job | {"files": files, "lists": [rewritten.get(each["id"], each) for each in job["lists"]]}
    job = parted_job(workspace.with_job(job), restored=restored)
    if any(each["id"] not in workspace.records for each in job["lists"]):
        job |= {"lists": [each for each in job["lists"] if each["id"] not in spare or not _is_untouched(job, each)]}
    return _in_place_of(job, workspace, waiting) if waiting else job


def _is_untouched(job: Record, record: Record) -> bool:
    is_set = any(value for key, value in record.items() if key not in ("id", "name", "kind", "control", "rows"))
    is_used = any(record["id"] in (each.get("source"), each.get("target")) for each in job["transformations"])
    return not (len(record["rows"]) or is_set or is_used)


def _in_place_of(job: Record, workspace: Workspace, waiting: str) -> Record:
    added = [each for each in job["stations"] if each["id"] not in workspace.records]
    replacing = in_place_of(workspace.record(waiting), added) if added else None
    if replacing is None:
        return job
    stations = [each for each in job["stations"] if each["id"] != waiting]
    if len(added) > 1 or replacing[0] is added[0]:
        return job | {"stations": stations}

    # The set-up keeps the typed station's id, since an instrument may be connected for it.
    def renamed(station: Record) -> Record:
        return station | {"id": waiting} if station["id"] == added[0]["id"] else station

    stations = [renamed(replacing[0]) if each is added[0] else each for each in stations]
    files = [
        file | {"stations": list(map(renamed, file["stations"]))} if file["id"] == added[0]["file_id"] else file
        for file in job["files"]
    ]
    return job | {"stations": stations, "files": files}
