"""What a file holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from freestation.angles import AngleUnit
from freestation.findings import Finding, counted, listed
from freestation.observations import Sight, Vector
from freestation.points import Point, PointList

NO_POINTS = PointList("grid", (), np.zeros((0, 3)))

# Where a stored point came from, the most trusted first: keyed or uploaded, a station record, computed from a shot.
Origin = Literal["given", "station", "shot"]


@dataclass
class Shot:
    """A sight as recorded, and `corrected` as it is to be solved.

    An `early` shot was taken before the instrument turned its circle. `circle` counts the turns within a set-up that
    the file gives no way to undo. `computed` says that the instrument stored coordinates with it.
    """

    sight: Sight
    corrected: Sight
    line: int
    early: bool = False
    circle: int = 0
    computed: bool = False


@dataclass
class RecordedStation:
    """`id` is None for shots before any station record. `turn` takes early shots onto the later circle.

    `noted` are resection shots that the file holds only as notes. With `claims_earlier`, the resection's shots may
    stand under the station before this one. `angle_unit` is the user's choice for bare numbers, where one was needed.
    """

    id: str | None
    line: int
    shots: list[Shot] = field(default_factory=list)
    noted: list[Shot] = field(default_factory=list)
    position: Point | None = None
    hi: float | None = None
    turn: float | None = None
    claims_earlier: bool = False
    angle_unit: AngleUnit | None = None


@dataclass(frozen=True, eq=False)
class Contents:
    """Values as recorded, repeats included. `lines` and `origins` go with the rows of `points`; tables have no origins.

    `axes_unknown` says that nothing in the file tells east from north, so the first coordinate stands as east.
    """

    format: str
    points: PointList = NO_POINTS
    lines: Sequence[int] = ()
    origins: Sequence[Origin] | None = None
    stations: Sequence[RecordedStation] = ()
    vectors: Sequence[Vector] = ()
    findings: Sequence[Finding] = ()
    axes_unknown: bool = False


def unread_finding(lines: Sequence[tuple[int, str]]) -> list[Finding]:
    """Lines that were left out, each with its reason."""
    if not lines:
        return []
    numbers = listed([str(number) for number, _ in lines], 20)
    message = (
        f"Not understood and left out: {counted(len(lines), 'line')} ({numbers}). Line {lines[0][0]}: {lines[0][1]}"
    )
    return [Finding("unread-lines", "warning", message)]
