"""The whole treatment of a set-up: solve, identify, diagnose, and plan the next sight."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from freestation.fieldbook.options import StationOptions
from freestation.observations import Setup, occupied
from freestation.points import Point, PointList
from freestation.station.control_sights import known_point
from freestation.station.diagnosis.rank import diagnose
from freestation.station.identify import identify
from freestation.station.planning import with_next_sight
from freestation.station.result import Station, with_findings
from freestation.station.solve import Solution, solve
from freestation.station.wording import geometry, refusals
from freestation.survey.settling.evidence import Misfit, misfit_of
from freestation.survey.settling.input import SettledInput, settle


def solve_station(setup: Setup, control: PointList | Iterable[Point], options: StationOptions | None = None) -> Station:
    """Where the instrument stands, whether to trust that, and if not, why.

    `setup` holds the sights, in radians and metres, and `control` the grid points that their targets name. Any other
    target becomes a detail point. Look at the result's `status` before its coordinates: sights that give no position
    are `unsolved`, and raise nothing. Raises InputError for control that is in no grid or repeats a name, and where
    the input leaves something open that the sights cannot settle.
    """
    points = control if isinstance(control, PointList) else PointList.of(control)
    settled = settle_stations([setup], points, options or StationOptions())
    station = solve_in_full(settled.setups[0], settled.control, settled.options).station
    return with_findings(station, settled.findings)


def settle_stations(setups: Sequence[Setup], control: PointList, options: StationOptions) -> SettledInput:
    """The input of set-ups that are each solved by themselves."""
    if control.kind != "grid":
        raise refusals.control_off_the_grid(geographic=control.kind == "geographic")
    return settle(setups, control, options, try_stations)


def try_stations(setups: Sequence[Setup], control: PointList, options: StationOptions) -> Misfit:
    """How well each set-up, by itself, agrees with that control."""
    return sum((misfit_of(_placed(setup, control, options)) for setup in setups), Misfit())


def solve_in_full(setup: Setup, control: PointList, options: StationOptions) -> Solution:
    if options.identify:
        return advise(identify(solve(setup, control, options)))
    return advise(_placed(setup, control, options))


def _placed(setup: Setup, control: PointList, options: StationOptions) -> Solution:
    solution = solve(setup, control, options)
    return _as_recorded(solution) if solution.station.status == "unsolved" else solution


def _as_recorded(free: Solution) -> Solution:
    """Where a free station has no answer and the file says that the set-up is on a point, solve it there."""
    setup, control = free.setup, free.control
    if setup.kind is None and not free.options.known and known_point(setup, control):
        return replace(free, station=with_findings(free.station, [geometry.may_be_known(setup.id)]))
    if setup.kind != "known" or free.inconsistent:
        return free
    if known_point(setup, control) is None and setup.recorded:
        names = {sight.target for sight in setup.sights} | {setup.backsight.target if setup.backsight else ""}
        sighted = dict.fromkeys(control[name] for name in sorted(names) if name in control)
        # An azimuth alone cannot show that the file's coordinates are in the control's system.
        if sighted:
            control = PointList.of([*sighted, replace(setup.recorded, id=occupied(setup.id))])
    known = solve(setup, control, replace(free.options, known=True))
    return free if known.station.status == "unsolved" else known


def advise(solution: Solution) -> Solution:
    """What can wait until typing pauses."""
    return with_next_sight(diagnose(solution))
