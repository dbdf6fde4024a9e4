"""What was assumed about names and coordinates, with the way to reverse it, and what the user has reversed."""

from collections.abc import Sequence

from freestation.api.causes import fix_view
from freestation.api.replies.common import Trouble
from freestation.api.replies.stations import Reversal
from freestation.findings import Finding, at_place
from freestation.job.document import Record
from freestation.job.stations import JobStation, job_run
from freestation.job.workspace import Workspace
from freestation.language import say, stored
from freestation.survey.settling import wording

# What the user has said by reversing each kind of guess.
_STATEMENTS = {
    wording.REPEATED_NAME: say("A name that was used before means the same point here."),
    wording.NEW_STATION: say("This set-up stands on the point of its name, even if the sights disagree."),
    wording.NEVER_SET: say("The file's coordinates of this station were really set, and are used."),
    wording.OWN_RESULTS: say("The file's coordinates count as control, even where earlier set-ups measured them."),
    wording.ZERO_HEIGHTS.code: say("The given heights of 0 are real heights."),
    "control-replaced": say("The file's coordinates are in the same system as the control."),
}


def station_guesses(workspace: Workspace, solved: JobStation) -> list[Trouble]:
    """Its own, and those about the whole input that are among its findings."""
    run = job_run(workspace)
    shared = [finding for finding in run.survey.about_input if finding in solved.solution.station.findings]
    return [fix_view(workspace, each) for each in run.guesses if each.setup == solved.index or each.finding in shared]


def survey_guesses(workspace: Workspace, findings: Sequence[Finding]) -> list[Trouble]:
    """Each has its `index` among the survey's findings, unless it is only summed up there."""
    indexes = {finding: index for index, finding in enumerate(findings)}
    views = [fix_view(workspace, guess) for guess in job_run(workspace).guesses]
    for view in views:
        view["index"] = indexes.get(at_place(view["name"], view["finding"]), indexes.get(view["finding"]))
    return views


def overruled_views(record: Record) -> list[Reversal]:
    """Each reversal in plain words, with the `change` for the history if it is taken back."""
    views = list[Reversal]()
    for code in dict.fromkeys(record.get("overruled", ())):
        statement = _STATEMENTS.get(code, code)
        change = stored(say("Taken back: {statement}", statement=statement))
        views.append({"code": code, "statement": statement, "change": change})
    return views
