"""The input of one station or of a survey, with all that it left open settled."""

from collections.abc import Sequence
from dataclasses import dataclass

from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding
from freestation.observations import Setup
from freestation.points import PointList, has_only_zero_heights, require_unique
from freestation.survey.settling.choices import Choices
from freestation.survey.settling.control import UsableControl, in_its_area
from freestation.survey.settling.evidence import Trial, tying_sights
from freestation.survey.settling.heights import with_unmeasured_heights
from freestation.survey.settling.interpretation import Interpretation
from freestation.survey.settling.shared import in_files_unit


@dataclass(frozen=True, eq=False)
class SettledInput:
    """`control` holds the points that serve as such, and `listed` all. `findings` say what the data has settled."""

    setups: Sequence[Setup]
    control: PointList
    listed: PointList
    options: StationOptions
    findings: tuple[Finding, ...]


def settle(
    setups: Sequence[Setup],
    control: PointList,
    options: StationOptions,
    trial: Trial,
    assumed: Sequence[str] = (),
) -> SettledInput:
    """`assumed` names the points whose order of axes is open, where that is not so of the whole list.

    Raises InputError, with the option to give, where the data cannot settle something that matters.
    """
    require_unique(control)
    control, about_unit = in_files_unit(control, setups)
    control, about_area = in_its_area(control, options.crs)
    open_names = set(assumed)
    rows = [row for row, name in enumerate(control.ids) if name in open_names] if open_names else []
    rows = list(range(len(control))) if control.axis_order == "assumed" else rows
    setups = with_unmeasured_heights(setups, control)
    reading = Interpretation()
    if is_open(setups, control, rows):
        reading = Choices(tying_sights(setups, control), control, options, rows, trial).settled()
    listed = reading.of_control(control)
    usable = UsableControl.of(listed, options)
    settled = [usable.with_doubts(reading.of_setup(setup), options) for setup in setups]
    findings = (*about_unit, *about_area, *reading.findings, *usable.findings(setups))
    return SettledInput(settled, usable.points, listed, options, findings)


def is_open(setups: Sequence[Setup], control: PointList, assumed: Sequence[int]) -> bool:
    """Whether the input can be read in more than one way. Mostly it cannot."""
    in_setups = any(setup.zenith_assumed or setup.grid_scale is not None for setup in setups)
    return in_setups or bool(assumed) or has_only_zero_heights(control)
