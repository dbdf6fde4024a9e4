"""A station together with the working behind it."""

from dataclasses import dataclass

from freestation.fieldbook.options import StationOptions
from freestation.observations import Setup
from freestation.points import Point, PointList
from freestation.station.closing import ClosingCheck
from freestation.station.control_sights import ControlSights
from freestation.station.model import Tie
from freestation.station.polar import Frame
from freestation.station.position import Position
from freestation.station.result import Station


@dataclass(frozen=True, eq=False)
class Solution:
    """A station with the input and the working behind it, for the diagnosis, the plan and the report."""

    station: Station
    setup: Setup
    control: PointList
    options: StationOptions
    book: ControlSights
    ties: tuple[Tie, ...]
    known: Point | None
    position: Position | None = None
    frame: Frame | None = None
    # Whether the sights contradict the control, so that there is a mistake to look for.
    inconsistent: bool = False
    closing: tuple[ClosingCheck, ...] = ()
