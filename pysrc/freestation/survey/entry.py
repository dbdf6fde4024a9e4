"""A set-up as a survey takes it in, with what has been worked out from it so far."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from freestation.fieldbook.options import StationOptions, with_own_scale
from freestation.observations import Setup, occupied
from freestation.points import folded

T = TypeVar("T")

# Enough for one pass of a survey. Older answers are to questions that an edit has made obsolete.
_MOST_REMEMBERED = 6


@dataclass
class Target:
    """What a set-up's sights to one name hold. `marked` ones have a role that only a known point can have."""

    name: str
    key: str
    direction: bool = False
    distance: float | None = None
    zenith: bool = False
    marked: bool = False
    # Whether any sight to it may tie the set-up in plan.
    tying: bool = False


class Entry:
    """It lives as long as its set-up is unchanged, so that an edit elsewhere does not solve it again.

    One that was measured to be solved `alone` keeps the result that control gives it, whatever the others hold.
    """

    def __init__(self, setup: Setup, options: StationOptions, *, alone: bool = False) -> None:
        self.setup, self.options, self.alone = setup, with_own_scale(setup, options), alone
        self.free_first = not options.known and (alone or setup.kind == "free")
        self.resected = not options.known and setup.kind == "free"
        self.name = occupied(setup.id)
        self.key = folded(self.name)
        self._remembered: dict[str, dict[Hashable, Any]] = {}

    @cached_property
    def targets(self) -> dict[str, Target]:
        """By name, in the order of the field book. Detail points by their role, and sights switched off, are not."""
        targets: dict[str, Target] = {}
        for sight in self.setup.sights:
            if sight.role not in ("off", "detail"):
                target = targets.get(sight.target) or Target(sight.target, folded(sight.target))
                targets[sight.target] = target
                target.marked |= sight.role != "auto"
                target.zenith |= sight.v is not None
                if sight.role in ("auto", "position"):
                    target.direction |= sight.hz is not None
                    sloping = sight.sd and sight.v is not None and sight.sd * abs(math.sin(sight.v))
                    target.distance = target.distance or sloping or sight.hd
                    target.tying = target.direction or target.distance is not None
        return targets

    @cached_property
    def measured(self) -> frozenset[str]:
        """The keys of the names that it can give coordinates."""
        sights = (sight for sight in self.setup.sights if sight.role != "off" and sight.hz is not None)
        return frozenset(folded(sight.target) for sight in sights if sight.hd or sight.sd) - {self.key}

    @cached_property
    def keys(self) -> set[str]:
        """Of every name that could help to place it."""
        return {self.key, self.backsight_key, *(target.key for target in self.targets.values())}

    @cached_property
    def backsight_key(self) -> str:
        return folded(self.setup.backsight.target) if self.setup.backsight else ""

    def remember(self, purpose: str, question: Hashable, compute: Callable[[], T]) -> T:
        answers = self._remembered.setdefault(purpose, {})
        answer = answers.pop(question) if question in answers else compute()
        answers[question] = answer
        if len(answers) > _MOST_REMEMBERED:
            del answers[next(iter(answers))]
        return answer
