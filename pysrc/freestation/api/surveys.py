"""What the Survey screen shows, and what the survey adds to the Station screen."""

from collections.abc import Sequence
from dataclasses import replace

from freestation.api.causes import cause_view, fix_view, leading
from freestation.api.field_book import residual_view
from freestation.api.guesses import survey_guesses
from freestation.decimals import millimetres
from freestation.findings import Finding
from freestation.job.document import Record
from freestation.job.link_marks import survey_link_findings
from freestation.job.results import survey_result
from freestation.job.stations import JobStation, is_adjusted, job_run
from freestation.job.workspace import Workspace
from freestation.language import grouped, joined, restored, say, say_as, say_many
from freestation.quality.repair import reasons_for
from freestation.report.blocks import Table, section
from freestation.report.survey import (
    check_table,
    closing_words,
    how_placed,
    plan_sigma,
    survey_drawing,
    survey_point_table,
    totals,
    traverse_table,
)
from freestation.station.result import Residual
from freestation.survey.result import SurveyResult
from freestation.survey.wording import traverse_name

# The worker answers nothing else meanwhile, so a keystroke may have to wait this long.
SLICE_SECONDS = 0.015
_VERDICTS = {
    "checked": say_as("of a survey", "Checked"),
    "unchecked": say_as("of a survey", "Unchecked"),
    "suspect": say_as("of a survey", "Suspect"),
    "unsolved": say_as("of a survey", "Unsolved"),
}
_HEIGHTS_SUSPECT = {
    "checked": say("Plan checked, heights suspect"),
    "unchecked": say("Plan unchecked, heights suspect"),
    "unsolved": say("Plan unsolved, heights suspect"),
}


def settle(workspace: Workspace) -> bool:
    """Place and adjust for a moment, and say whether that was all."""
    run = job_run(workspace)
    run.judge_for(SLICE_SECONDS)
    return run.is_judged


def survey(workspace: Workspace) -> Record:
    """As measured."""
    run = job_run(workspace)
    result, review = run.measured(), run.review
    view = overview(
        workspace, result, list(review.labels.values()), [how_placed(review, each) for each in review.labels]
    )
    cause = leading(result.findings, view["status"])
    return view | {
        "cause": cause_view(cause),
        "trouble": remedy_for(cause, view["guesses"], result) or _trouble(workspace, result),
        "drawing": survey_drawing(result, review),
    }


def overview(workspace: Workspace, result: SurveyResult, labels: Sequence[str], placed: Sequence[str]) -> Record:
    """What is shown alike for a survey as measured and an adjusted one."""
    style = workspace.settings.style
    stations = [
        {
            "key": record["id"],
            "name": label,
            "status": station.status if record["sights"] else "",
            "heightStatus": station.height_status,
            "placed": how,
            "sights": len(record["sights"]),
            "sigma": "" if station.status == "suspect" else millimetres(plan_sigma(station.sigma_e, station.sigma_n)),
        }
        for record, station, label, how in zip(workspace.job["stations"], result.stations, labels, placed, strict=True)
    ]
    status, verdict = _verdict(result, [station["status"] for station in stations if station["status"]])
    if any(finding.code == "simulated" for finding in survey_link_findings(workspace.job["stations"])):
        verdict += ", " + say_as("of a result", "simulated")
    return {
        "status": status,
        "verdict": verdict,
        "totals": joined(" · ", totals(result)),
        "findings": result.findings,
        "guesses": survey_guesses(workspace, result.findings),
        "notices": list(map(restored, workspace.job.get("notices", ()))),
        "points": len(result.points),
        "stations": stations,
        "traverses": [
            {
                "name": say("Traverse {name}", name=traverse_name(each)),
                "words": closing_words(each),
                "closes": each.closes,
            }
            for each in result.traverses
        ],
        "sections": [
            *section("traverses", say("Misclosures as measured"), traverse_table(result.traverses, style)),
            *section(
                "checks", say("Check shots ({count})", count=grouped(len(result.checks))), check_table(result, style)
            ),
        ],
    }


def remedy_for(cause: Finding | None, remedies: Sequence[Record], result: SurveyResult) -> Record | None:
    """The one whose `index` is that of the cause among the findings."""
    return next((each for each in remedies if cause and each["index"] == result.findings.index(cause)), None)


def survey_points(workspace: Workspace) -> Table:
    if is_adjusted(workspace):
        from freestation.api.networks import hurried_adjustment
        from freestation.report.network import adjusted_point_table

        return adjusted_point_table(hurried_adjustment(workspace).result, workspace.settings.style)
    return survey_point_table(survey_result(workspace), workspace.settings.style)


def within_survey(workspace: Workspace, solved: JobStation, view: Record) -> Record:
    """A station's view, with how it is placed and with its second sights as checks."""
    run = job_run(workspace)
    entry, review = run.survey.setups[solved.index], run.review
    offsets: dict[tuple[int, ...], Residual] = {}
    for check, height in review.checks_from.get(entry, ()):
        if mean := check.later.mean:
            offset, so_far = check.offset, offsets.get(mean.rows, Residual(mean.target))
            offsets[mean.rows] = replace(so_far, h=offset.real) if height else Residual("", offset.imag, offset.real)
    for rows, residual in offsets.items():
        for row in rows if residual.e is not None else ():
            shown = residual_view(residual, workspace.settings) if row == rows[0] else {}
            view["rows"][solved.typed.rows[row]] |= {"use": "check"} | shown
    local, measured = say_as("of a result", "local"), say_as("of a result", "as measured")
    parts = [local * run.register.local, measured * is_adjusted(workspace), view["headline"]]
    headline = joined(", ", filter(None, parts))
    free = review.placed(entry) == "free" and entry in review.register.placements
    return view | {"placed": how_placed(review, entry), "free": free, "headline": headline}


def _verdict(result: SurveyResult, statuses: list[str]) -> tuple[str, str]:
    """A set-up with no sights yet is no reason for alarm."""
    if not statuses:
        return "", say("No sights yet")
    unsolved = statuses.count("unsolved")
    status = result.status
    not_placed = say_many("{count} not placed", "{count} not placed", unsolved)
    words = not_placed if status == "unsolved" and unsolved else _VERDICTS[status]
    if result.height_status == "suspect" and status != "suspect":
        words = joined(", ", (words, say("heights suspect"))) if unsolved else _HEIGHTS_SUSPECT[status]
        status = "suspect"
    return status, joined(", ", (words, say("local coordinates"))) if result.system == "local" else words


def _trouble(workspace: Workspace, result: SurveyResult) -> Record | None:
    """The set-up to open for the first error, and its fix if there is one."""
    if not result.explanations or result.explanations[0].setup is None:
        return None
    first = result.explanations[0]
    return fix_view(workspace, first, reasons_for(first, result.explanations) if first.repair else None)
