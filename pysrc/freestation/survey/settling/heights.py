"""Instrument and target heights that were not measured, and so are not 0."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from freestation.observations import Setup, occupied
from freestation.points import PointList, folded


def with_unmeasured_heights(setups: Sequence[Setup], control: PointList) -> list[Setup]:
    """A crew that books a height at one set-up has forgotten it where it is missing. Other set-ups stay the same."""
    has_hi = [any(sight.hi is not None for sight in setup.sights) for setup in setups]
    has_ht = [any(sight.ht is not None for sight in setup.sights) for setup in setups]
    books_hi, books_ht = any(has_hi), any(has_ht)
    sighted = {folded(s.target) for setup in setups for s in setup.sights} if books_ht and not books_hi else set()
    books_hi = books_hi or any(_needs_hi(setup, control, sighted) for setup in setups)
    marked = []
    for setup, own_hi, own_ht in zip(setups, has_hi, has_ht, strict=True):
        missing: set[Literal["hi", "ht"]] = set()
        # A set-up that was worked back from its shots stands at its axis.
        if setup.origin != "shots":
            if not own_hi and (books_hi or "hi" in setup.unmeasured):
                missing.add("hi")
            if not own_ht and (books_ht or "ht" in setup.unmeasured):
                missing.add("ht")
        if setup.unread_heights and not (own_hi and own_ht):
            missing.add("ht")
        marked.append(setup if missing == setup.unmeasured else replace(setup, unmeasured=frozenset(missing)))
    return marked


def _needs_hi(setup: Setup, control: PointList, sighted: set[str]) -> bool:
    """With a pole on the targets, heights are those of marks on the ground, and so is that of a point stood on."""
    name = occupied(setup.id)
    stands_on_point = setup.kind != "free" and (name in control or folded(name) in sighted or setup.kind == "known")
    return stands_on_point and any(sight.ht for sight in setup.sights)
