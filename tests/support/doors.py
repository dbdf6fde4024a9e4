"""The same files by every door: the command in both modes, the library, and a job that imported them."""

import json

from freestation import ReadOptions, compute_job, compute_survey, read_file
from freestation.api import handle
from freestation.job.rows import Rows
from freestation.report.records import survey_record


def reply(job, method, data=b"", **arguments):
    """The whole reply that a screen gets, which may be a refusal."""
    collections = ("lists", "stations", "transformations")
    outline = job | {key: [record["id"] for record in job[key]] for key in collections}
    records = [record for key in collections for record in job[key]]
    request = {"method": method, "arguments": arguments, "job": outline, "records": records}
    return json.loads(handle(json.dumps(request), data)[0])


def empty_job():
    control = {"id": "control", "name": "Control", "kind": "grid", "control": True, "rows": []}
    head = {"format": "freestation-job", "version": 3, "name": "Job", "settings": {}}
    return head | {"lists": [control], "stations": [], "transformations": []}


def with_file(job, content, **options):
    """The job once the app has added that file to it, and its points to the first list."""
    data = content.encode() if isinstance(content, str) else content
    added = reply(job, "imported", data, options=options, into="control", clash="keep", unit="gon")["result"]
    rows = added["rows"]
    rows = list(Rows.unpacked(rows["count"], rows["columns"])) if isinstance(rows, dict) else rows
    changed = {record["id"]: record for record in added["lists"]}
    first, *others = (changed.get(record["id"], record) for record in job["lists"])
    numbered = enumerate(added["stations"], len(job["stations"]))
    stations = [each | {"id": f"s{number}", "file": "file"} for number, each in numbered]
    lists = [first | added["keys"] | {"rows": first["rows"] + rows}, *others]
    return job | {"lists": lists, "stations": job["stations"] + stations}


def by_every_door(command, observations, control):
    """Each door's survey, as JSON. The job gets the files in both orders."""
    files = command.write("day.txt", observations), command.write("control.csv", control)
    points = read_file(files[1], ReadOptions(as_control=True)).points
    return {
        "command": command.json("survey", files[0], "--control", files[1]),
        "adjusted": command.json("survey", files[0], "--control", files[1], "--adjust"),
        "library": survey_record(compute_survey(read_file(files[0]).setups, points)),
        "job": compute_job(with_file(with_file(empty_job(), control), observations))["survey"],
        "job, control last": compute_job(with_file(with_file(empty_job(), observations), control))["survey"],
    }
