"""What a job's set-ups inherit from the graph: the doubts about the control that they use."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from freestation.findings import Finding, at_place
from freestation.job.document import Record
from freestation.job.graph import Result, result_of
from freestation.job.systems import system_doubts
from freestation.job.workspace import Workspace
from freestation.observations import Setup, names_used


def doubted_control(workspace: Workspace) -> list[Result]:
    """The control lists about which there is a doubt. They are the same objects for as long as nothing changes."""
    named = [record for record in workspace.control_lists if record.get("saved_from") or record.get("crs")]
    return [result for record in named if (result := as_control(workspace, record)).doubts]


def as_control(workspace: Workspace, record: Record) -> Result:
    """The list with the doubts that hold for a station on it, those about its coordinate system included."""
    result = result_of(workspace, record)
    of_system = workspace.same("doubts of system", record["id"], tuple(system_doubts(workspace, record)))
    with_both = partial(replace, result, doubts=(*of_system, *result.doubts))
    return workspace.remember("as control", record["id"], [result, of_system], with_both)


def control_doubts(setup: Setup, control: Sequence[Result]) -> list[Finding]:
    """A file's own scale factor reduces its distances, whether the job names a system or not."""
    names = names_used(setup)
    doubts = dict.fromkeys(doubt for each in control for doubt in each.doubts_about(names))
    return [doubt for doubt in doubts if doubt.code != "no-system" or setup.grid_scale is None]


def list_doubts(workspace: Workspace) -> list[Finding]:
    """What is to be said of the saved lists, whether a station uses them or not. Each says which list it is about."""
    return [
        doubt if doubt.code in ("saved-list-differs", "source-deleted") else at_place(record["name"], doubt)
        for record in workspace.job["lists"]
        if record.get("saved_from")
        for doubt in result_of(workspace, record).doubts
    ]
