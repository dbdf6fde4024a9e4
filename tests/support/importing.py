"""A job that is put together from the files of cases/app, as the app does it."""

from freestation import compute_job
from support.cases import CASES
from support.doors import empty_job, reply, with_changes, with_file

APP = CASES / "app"


def adding(job, name, **choices):
    """With what the app proposes, unless the user chooses otherwise."""
    return with_file(job, (APP / name).read_bytes(), name.partition(".")[0], choices)


def job_of(*names):
    job = empty_job()
    for name in names:
        job = adding(job, name)
    return job


def proposal(job, content, **choices):
    data = (APP / content).read_bytes() if isinstance(content, str) else content
    return reply(job, "preview", data, options={}, choices=choices)["result"]["proposal"]


def lines(view, kind):
    return {line["name"]: line for group in view["groups"] if group["kind"] == kind for line in group["lines"]}


def without(job, name):
    (file,) = (each for each in job["files"] if each["name"] == name)
    return with_changes(job, reply(job, "without_file", key=file["id"])["result"])


def survey_of(job):
    return compute_job(job)["survey"]


def named(records, name, key="name"):
    return next(record for record in records if record.get(key) == name)


def books(job):
    return [(station["name"], [row["target"] for row in station["sights"]]) for station in job["stations"]]
