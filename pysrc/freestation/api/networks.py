"""What the Survey screen shows while the set-ups are adjusted together."""

from freestation.api.causes import cause_view, leading
from freestation.api.surveys import overview
from freestation.decimals import fixed
from freestation.job.adjustment import adjusted_survey, job_adjustment
from freestation.job.document import Record
from freestation.job.repairs import repaired
from freestation.job.survey import job_survey
from freestation.job.workspace import Workspace
from freestation.language import say, say_as
from freestation.quality.repair import Explanation
from freestation.report.blocks import Section, section
from freestation.report.network import adjusted_drawing, control_table, how_adjusted, observation_table, test_facts

_SLICE_SECONDS = 0.015


def adjust(workspace: Workspace) -> str:
    """Go on for a moment, and say what is being done; nothing once it is done."""
    adjustment = job_adjustment(workspace)
    adjustment.advance_for(_SLICE_SECONDS)
    return adjustment.doing


def network(workspace: Workspace) -> Record:
    """Until it is `settled`, the misclosures as measured are still to come."""
    adjusted = adjusted_survey(workspace, hurried=True)
    result, labels = adjusted.result, adjusted.network.labels
    view = overview(workspace, result, labels, how_adjusted(result))
    remedies = [_remedy(workspace, each, labels[each.setup]) for each in result.explanations if each.setup is not None]
    cause = leading(result.findings, "")
    return view | {
        "settled": job_survey(workspace).settled,
        "cause": cause_view(cause),
        "trouble": next((each for each in remedies if each["finding"] == cause), None),
        "remedies": remedies,
        "sigma0": fixed(result.sigma0, 2),
        "drawing": adjusted_drawing(adjusted),
    }


def network_tests(workspace: Workspace) -> list[Section]:
    adjusted, style = adjusted_survey(workspace, hurried=True), workspace.settings.style
    return [
        *section("tests", say_as("statistical tests", "Tests"), test_facts(adjusted.result)),
        *section("observations", say("Observations"), observation_table(adjusted, style)),
        *section("control", say("Control (adjusted minus given)"), control_table(adjusted.result, style)),
    ]


def _remedy(workspace: Workspace, explanation: Explanation, label: str) -> Record:
    repair, finding = explanation.repair, explanation.finding
    fix = repair and {
        "action": repair.action,
        "fix": repaired(workspace, repair, finding.message),
    }
    return {"finding": finding, "key": workspace.job["stations"][explanation.setup]["id"], "name": label, "repair": fix}
