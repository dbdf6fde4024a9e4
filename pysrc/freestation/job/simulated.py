"""Sights from the practice instrument, kept apart from the real ones.

A job that holds both is worked out twice. Its own workspace leaves the simulated sights out, and so gives all that is
real. Its practice workspace has them too, and whatever only that one gives is simulated.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from freestation.findings import Finding
from freestation.job.document import Record
from freestation.job.link_marks import PRACTICE
from freestation.job.setups import TypedSetup
from freestation.job.sights import has_reading
from freestation.job.workspace import Workspace
from freestation.language import listed, say
from freestation.observations import Setup, Sight, occupied
from freestation.points import PointList, folded


def has_practice(workspace: Workspace, record: Record) -> bool:
    """Whether that set-up has a sight from the practice instrument that is switched on."""
    return _kinds(workspace, record)[0]


def has_real(workspace: Workspace, record: Record) -> bool:
    return _kinds(workspace, record)[1]


def is_practice_alone(workspace: Workspace) -> bool:
    return _kinds_in_job(workspace) == (True, False)


def leaves_practice_out(workspace: Workspace) -> bool:
    """Whether this is the own workspace of a job that has both real and simulated sights."""
    return workspace.really_placed is None and all(_kinds_in_job(workspace))


def _kinds_in_job(workspace: Workspace) -> tuple[bool, bool]:
    def look() -> tuple[bool, bool]:
        kinds = [_kinds(workspace, record) for record in workspace.job["stations"]]
        return any(practice for practice, _ in kinds), any(real for _, real in kinds)

    return workspace.remember("kinds of sight in job", "", [workspace.job], look)


def _kinds(workspace: Workspace, record: Record) -> tuple[bool, bool]:
    """Whether it has simulated sights, and whether it has real ones."""

    def look() -> tuple[bool, bool]:
        kinds = {row.get("link") == PRACTICE for row in record["sights"] if has_reading(row) and not row.get("off")}
        return True in kinds, False in kinds

    return workspace.remember("kinds of sight", record["id"], [record], look)


def left_empty(typed: TypedSetup, *, is_name_taken: bool) -> TypedSetup:
    """A set-up of practice alone, as the real ones see it. Even an empty one would claim its name."""
    return replace(typed, setup=Setup(typed.setup.id + "*" * is_name_taken, ()), rows=())


def real_part(typed: TypedSetup) -> TypedSetup:
    """A set-up with real sights, as if nobody had practised at it."""
    setup = _switched_off(typed, lambda _: True)
    return replace(typed, setup=replace(setup, notices=tuple(f for f in setup.notices if f.code != "simulated")))


def beside_real(typed: TypedSetup, real_names: frozenset[str], control: PointList) -> TypedSetup:
    """At a set-up that real sights place, a simulated one may only give a new point. Any other is just compared."""
    setup = _switched_off(typed, lambda sight: folded(sight.target) in real_names or sight.target in control)
    return replace(typed, setup=setup)


def real_names(workspace: Workspace) -> frozenset[str]:
    """The folded names of all that real sights are taken from or to."""
    real = (record for record in workspace.job["stations"] if has_real(workspace, record))
    return frozenset().union(
        *(workspace.remember("real names", each["id"], [each], partial(_names, each)) for each in real)
    )


def _names(record: Record) -> frozenset[str]:
    targets = (row.get("target", "") for row in record["sights"] if row.get("link") != PRACTICE and has_reading(row))
    return frozenset(map(folded, (occupied(record["name"].strip()), *targets)))


def _switched_off(typed: TypedSetup, is_meant: Callable[[Sight], bool]) -> Setup:
    """Each sight keeps its place, since a repair finds it by that."""
    sights = (
        replace(sight, role="off") if typed.cells[row].texts.get("link") == PRACTICE and is_meant(sight) else sight
        for row, sight in zip(typed.rows, typed.setup.sights, strict=True)
    )
    return replace(typed.setup, sights=tuple(sights))


def hangs_on_practice(names: Sequence[str]) -> Finding:
    message = say(
        "Simulated: this set-up depends on {names}, from the practice instrument. "
        "Delete the practice sights, and measure again.",
        names=listed(names),
    )
    return Finding("simulated", "warning", message, tuple(names))
