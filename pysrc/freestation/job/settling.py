"""What a job's cells leave open, settled from the whole job as the command settles it from its files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding, InputError
from freestation.job.control import Control
from freestation.job.document import Record
from freestation.job.lists import TypedList
from freestation.job.setups import TypedSetup, written_setup
from freestation.job.workspace import Workspace
from freestation.observations import Setup, names_used
from freestation.points import folded, swap_axes, take
from freestation.survey.settling import wording
from freestation.survey.settling.choices import Choices
from freestation.survey.settling.control import UsableControl
from freestation.survey.settling.evidence import tying_sights
from freestation.survey.settling.heights import with_unmeasured_heights
from freestation.survey.settling.input import is_open
from freestation.survey.settling.interpretation import Interpretation

if TYPE_CHECKING:
    from freestation.job.saved import Outdated

_AS_WRITTEN = Interpretation()


@dataclass(frozen=True, eq=False)
class SettledJob:
    """`setups` are by their station's id. While there is a `question` for the user, none of them has sights."""

    setups: Mapping[str, TypedSetup]
    control: Control
    reading: Interpretation
    question: Finding | None
    findings: tuple[Finding, ...]


def settled_job(workspace: Workspace) -> SettledJob:
    """Whatever an edit leaves unchanged stays the same object, so that its results are remembered."""
    job = workspace.job
    return workspace.remember(
        "settled", "", [job["settings"], *job["lists"], *job["stations"]], lambda: _settled(workspace)
    )


def typed_setup(workspace: Workspace, record: Record) -> TypedSetup:
    """The station's set-up, ready to be solved."""
    typed = settled_job(workspace).setups[record["id"]]
    if not (outdated := outdated_control(workspace)):
        return typed
    return workspace.remember("doubted", record["id"], [typed, *outdated], lambda: _doubted(typed, outdated))


def settled_list(workspace: Workspace, record: Record) -> TypedList:
    """A list in the order of axes that the sights or the control show. Its `assumed` points are still open."""
    typed = workspace.typed_list(record)
    if not typed.assumed or record["kind"] != "grid":
        return typed
    settled = settled_job(workspace)
    return workspace.remember(
        "settled list",
        record["id"],
        [typed, settled.reading, settled.control],
        lambda: _ordered(record, typed, settled),
    )


def _ordered(record: Record, typed: TypedList, settled: SettledJob) -> TypedList:
    if record.get("control"):
        exchanged = bool(settled.reading.exchanged) if settled.reading.axes_settled else None
    elif settled.control.assumed or not len(settled.control.points):
        exchanged = None
    else:
        from freestation.transform.axes import by_place

        order = by_place(take(typed.points, typed.assumed).coordinates, settled.control.points.coordinates)
        exchanged = order and order == "mirrored"
    if exchanged is None:
        return typed
    points = replace(swap_axes(typed.points, typed.assumed) if exchanged else typed.points, axis_order="named")
    told = wording.AXES_EXCHANGED if record.get("control") else wording.AXES_BY_SHARED_POINTS
    return replace(typed, points=points, assumed=(), settled=(told,) if exchanged else ())


def _settled(workspace: Workspace) -> SettledJob:
    listed, options = workspace.listed_control, workspace.settings.options
    written = [written_setup(workspace, record) for record in workspace.job["stations"]]
    setups = with_unmeasured_heights([typed.setup for typed in written], listed.points)
    answer = _reading(workspace, written, setups, listed)
    reading, question = (answer, None) if isinstance(answer, Interpretation) else (_AS_WRITTEN, answer)
    change = workspace.same("change to control", "", (reading.exchanged, reading.axes_settled, reading.no_heights))
    usable, control = workspace.remember("usable", "", [listed, change], lambda: _usable(listed, reading, options))
    settled = {}
    for typed, setup in zip(written, setups, strict=True):
        key = typed.record["id"]
        setup = workspace.same("settled set-up", key, usable.with_doubts(reading.of_setup(setup), options))
        asked = workspace.same("question", key, question)
        settled[key] = workspace.remember(
            "settled", key, [typed, setup, asked], partial(_with_setup, typed, setup, question)
        )
    findings = (*listed.findings, *reading.findings, *usable.findings(setups))
    return SettledJob(settled, control, reading, question, workspace.same("settled findings", "", findings))


def _reading(
    workspace: Workspace, written: Sequence[TypedSetup], setups: Sequence[Setup], listed: Control
) -> Interpretation | Finding:
    """Trying each reading costs several solutions, which a keystroke in a detail sight need not repeat."""
    if not is_open(setups, listed.points, listed.assumed):
        return _AS_WRITTEN
    from freestation.survey.compute import try_survey

    tying = workspace.same("tying sights", "", tying_sights(setups, listed.points))
    own_options = workspace.same("own options", "", {typed.setup.id: typed.options for typed in written})
    trial = partial(try_survey, own_options=own_options)

    def choose() -> Interpretation | Finding:
        try:
            return Choices(tying, listed.points, workspace.settings.options, listed.assumed, trial).settled()
        except InputError as error:
            steep = tuple(setup.id for setup in setups if setup.zenith_assumed)
            return Finding(error.code, "error", error.message, steep if error.code == "vertical-angles" else ())

    return workspace.remember("reading", "", [tying, own_options, listed], choose)


def _usable(listed: Control, reading: Interpretation, options: StationOptions) -> tuple[UsableControl, Control]:
    usable = UsableControl.of(reading.of_control(listed.points), options)
    return usable, replace(listed, points=usable.points, assumed=() if reading.axes_settled else listed.assumed)


def _with_setup(typed: TypedSetup, setup: Setup, question: Finding | None) -> TypedSetup:
    if question:
        return replace(typed, setup=Setup(setup.id, ()), rows=(), faults=(*typed.faults, question))
    return replace(typed, setup=setup)


def outdated_control(workspace: Workspace) -> list["Outdated"]:
    """The control lists that were saved from a transformation which now gives something else."""
    if not (saved := [each for each in workspace.job["lists"] if each.get("saved_from") and each.get("control")]):
        return []
    from freestation.job.transformations import outdated_list

    return workspace.remember(
        "outdated control",
        "",
        [workspace.job],
        lambda: [o for record in saved if (o := outdated_list(workspace, record))],
    )


def _doubted(typed: TypedSetup, outdated: Sequence["Outdated"]) -> TypedSetup:
    setup = typed.setup
    names = names_used(setup)
    doubts = [each.finding for each in outdated if any(folded(name) in each.keys for name in names)]
    return replace(typed, setup=replace(setup, doubts=(*doubts, *setup.doubts))) if doubts else typed
