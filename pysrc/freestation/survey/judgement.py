"""A survey's verdicts, which the adjustment gives for the coordinates of either mode."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from freestation.findings import Finding, has_error
from freestation.points import Point
from freestation.quality.repair import Explanation
from freestation.quality.verdict import Status

# A point is known by the index of a set-up and the row of its sight. The set-up's own point has this row.
OWN_POINT = -1
PointKey = tuple[int, int]
_SYMPTOMS = ("large-spread", "height-spread", "test-failed", "large-residual", "height-blunder")


class MeasuredPoints(NamedTuple):
    """What the survey as measured gives: each point's position and height, and each set-up's own place.

    `dependants` are the set-ups that take a position from each, and `height_dependants` a height.
    """

    positions: Mapping[PointKey, Point]
    heights: Mapping[PointKey, Point]
    places: Mapping[int, complex]
    dependants: Mapping[int, Sequence[int]]
    height_dependants: Mapping[int, Sequence[int]]
    is_local: bool


class PointVerdict(NamedTuple):
    """`sights` counts those that fix it, with the faces and the repeats of one sight as one."""

    status: Status
    height_status: Status
    sights: int


@dataclass(frozen=True)
class SetupVerdict:
    """`explanations` are the mistakes that were made at this set-up. They are among its `findings` too."""

    status: Status
    closure_status: Status
    height_status: Status
    hidden_shift: float | None
    conclusion: str
    findings: Sequence[Finding]
    explanations: Sequence[Explanation]


@dataclass(frozen=True, eq=False)
class Judgement:
    """`numbers` gives each key the index of its point among the `points`.

    `explanations` and `findings` are about the whole survey. `conclusion` says what is known, where that is not all.
    """

    setups: Sequence[SetupVerdict]
    points: Sequence[PointVerdict]
    numbers: Mapping[PointKey, int]
    explanations: Sequence[Explanation]
    findings: Sequence[Finding]
    conclusion: str

    def point(self, key: PointKey) -> PointVerdict:
        """Nothing checks a point that the adjustment lacks."""
        number = self.numbers.get(key)
        return PointVerdict("unchecked", "unchecked", 1) if number is None else self.points[number]


def unexplained(findings: Iterable[Finding], told: Sequence[Finding]) -> list[Finding]:
    """A set-up's findings, less those that are `told` and those that only show a mistake which is named there."""
    shown = _SYMPTOMS if has_error(told) else ()
    return [each for each in findings if each not in told and not (each.severity == "error" and each.code in shown)]
