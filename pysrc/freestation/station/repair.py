"""A proposed change to a station's input. Nothing applies one unless the user asks."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from freestation.angles import AngleUnit
from freestation.findings import Finding
from freestation.observations import Setup, Sight
from freestation.points import PointList, swap_axes
from freestation.station.options import StationOptions


@dataclass(frozen=True)
class Repair:
    """`action` says what it does, as an order: "Rename P2 to P7".

    `sights` holds the replacements by their place in the set-up, `swapped` the points whose e and n change places
    (all of them with `swap_all`), and `options` new values for fields of StationOptions.
    """

    action: str
    sights: Mapping[int, Sight] = field(default_factory=dict)
    swapped: tuple[str, ...] = ()
    swap_all: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    angle_unit: AngleUnit | None = None


@dataclass(frozen=True)
class Explanation:
    """A mistake that would account for a failed test, and the way to put it right."""

    finding: Finding
    repair: Repair | None


def apply_repair(
    explanation: Explanation, setup: Setup, control: PointList, options: StationOptions
) -> tuple[Setup, PointList, StationOptions]:
    """New input with the explanation's repair made; the same input where it has none."""
    if (repair := explanation.repair) is None:
        return setup, control, options
    sights = tuple(repair.sights.get(row, sight) for row, sight in enumerate(setup.sights))
    if rows := [row for row, name in enumerate(control.ids) if repair.swap_all or name in repair.swapped]:
        control = swap_axes(control, rows)
    setup = replace(setup, sights=sights, angle_unit=repair.angle_unit or setup.angle_unit)
    return setup, control, replace(options, **repair.options)
