"""A job that Python has changed, as the records that the app must store."""

from freestation.job.document import COLLECTIONS, Record
from freestation.job.records.job import Changes
from freestation.job.workspace import Workspace


def changes_of(workspace: Workspace, job: Record) -> Changes:
    records = [record for collection in COLLECTIONS for record in job[collection]]
    changes: Changes = {
        "order": {collection: [record["id"] for record in job[collection]] for collection in COLLECTIONS},
        "records": [record for record in records if record is not workspace.records.get(record["id"])],
        "settings": job["settings"],
        "parted": job.get("parted", ""),
    }
    return changes | {"stake_list": job["stake_list"]} if "stake_list" in job else changes
