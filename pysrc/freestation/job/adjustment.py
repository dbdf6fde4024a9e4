"""A job's set-ups adjusted together, in steps so short that a keystroke never waits long behind them."""

import time
from dataclasses import replace

from freestation.findings import Finding, InputError
from freestation.job.settling import typed_setup
from freestation.job.stations import input_findings
from freestation.job.survey import JobSurvey, job_survey
from freestation.job.workspace import Workspace
from freestation.language import joined, say
from freestation.survey.adjusted.compute import Adjusted, adjust_day, compared
from freestation.survey.measured.summary import summarise


class JobAdjustment:
    """`doing` is empty once there is an `outcome`."""

    def __init__(self, workspace: Workspace, survey: JobSurvey) -> None:
        free = workspace.job["settings"]["adjust"] == "free"
        self._steps = adjust_day(survey.site.day, free=free, notices=_notices(workspace, survey))
        self.doing: str = say("Starting")
        self.outcome: Adjusted | InputError | None = None

    def advance_for(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while self.outcome is None and time.perf_counter() < end:
            try:
                self.doing = next(self._steps)
            except StopIteration as finished:
                # Steps that a fault has broken end with no value, and must not pass for done.
                self.doing, self.outcome = (
                    "",
                    finished.value or InputError(say("The adjustment stopped unexpectedly. Undo the last edit.")),
                )
            except InputError as error:
                self.doing, self.outcome = "", error


def job_adjustment(workspace: Workspace) -> JobAdjustment:
    survey = job_survey(workspace)
    return workspace.remember("adjustment", "", [survey], lambda: JobAdjustment(workspace, survey))


def adjusted_survey(workspace: Workspace, *, hurried: bool = False) -> Adjusted:
    """A `hurried` answer is compared with the points as measured only if those are placed already."""
    adjustment, survey = job_adjustment(workspace), job_survey(workspace)
    adjustment.advance_for(float("inf"))
    if not isinstance(adjusted := adjustment.outcome, Adjusted):
        raise adjusted or InputError(say("The adjustment has no result."))
    survey.advance(lambda: hurried)
    if not survey.settled:
        return adjusted

    def compare() -> Adjusted:
        measured = summarise(survey.review, lambda entry: survey.review.solution(entry).station)
        return replace(adjusted, result=compared(adjusted.result, measured))

    return workspace.remember("compared", "", [adjusted], compare)


def _notices(workspace: Workspace, survey: JobSurvey) -> list[Finding]:
    """Typed cells that are left out, and control that cannot be used."""
    notices = []
    for key, entry in survey.entries.items():
        typed, label = typed_setup(workspace, workspace.records[key]), survey.site.day.labels[entry]
        for finding in (*typed.faults, *input_findings(workspace, typed.setup, typed.cells)):
            message = joined(": ", (label, finding.message))
            notices.append(replace(finding, message=message, targets=(*finding.targets, label)))
    return notices
