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
    """The job once the app has added that file to it. A field file's points, and those that follow, get a new list."""
    data = content.encode() if isinstance(content, str) else content
    is_new = any("file_id" in row for row in job["lists"][0]["rows"])
    into = None if is_new else "control"
    added = reply(job, "imported", data, options=options, into=into, clash="keep", unit="gon")["result"]
    rows = added["rows"]
    rows = list(Rows.unpacked(rows["count"], rows["columns"])) if isinstance(rows, dict) else rows
    changed = {record["id"]: record for record in added["lists"]}
    first, *others = (changed.get(record["id"], record) for record in job["lists"])
    numbered = enumerate(added["stations"], len(job["stations"]))
    stations = [each | {"id": f"s{number}", "file": "file"} for number, each in numbered]
    if rows and (is_new or (stations and first["rows"])):
        lists = [first, *others, first | added["keys"] | {"id": f"list{len(others)}", "name": "File", "rows": rows}]
    else:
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


def in_mode(job, adjust):
    return job | {"settings": job["settings"] | {"adjust": "together" if adjust else ""}}


def answer(survey):
    """What every door must agree on: the verdicts, the first error, and each point with its verdicts."""
    return {
        "status": [survey["status"], survey["height_status"], survey["system"]],
        "stations": [[each["status"], each["height_status"], each["placed"]] for each in survey["stations"]],
        "first error": next((each["code"] for each in survey["findings"] if each["severity"] == "error"), None),
        "points": {
            each["id"]: [each[key] for key in ("e", "n", "h", "status", "height_status")] for each in survey["points"]
        },
    }
