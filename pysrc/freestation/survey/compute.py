"""The whole treatment of a day's set-ups: place them, check them against each other, and diagnose what fails."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from freestation.fieldbook.options import StationOptions
from freestation.findings import by_severity
from freestation.observations import Setup, occupied
from freestation.points import Point, PointList, take
from freestation.quality.repair import Explanation
from freestation.station.solve import Solution
from freestation.survey.coordinates import never_set
from freestation.survey.entry import Entry
from freestation.survey.measured.marks import Given
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.placing import place_all
from freestation.survey.measured.review import Review
from freestation.survey.measured.site import Day, Site
from freestation.survey.measured.summary import summarise
from freestation.survey.result import SurveyResult
from freestation.survey.settling.evidence import Misfit, as_chi_square, misfit_of
from freestation.survey.settling.input import SettledInput, settle
from freestation.survey.wording.day import not_on_a_grid

if TYPE_CHECKING:
    from freestation.survey.adjusted.compute import Adjusted


@dataclass(frozen=True, eq=False)
class Computed:
    """A result with the working behind it, for the plan and the report."""

    result: SurveyResult
    review: Review
    solutions: Sequence[Solution]


def compute_survey(
    setups: Iterable[Setup],
    control: PointList | Iterable[Point] = (),
    options: StationOptions | None = None,
    *,
    adjust: bool = False,
    free: bool = False,
) -> SurveyResult:
    """Every set-up and every point of a day, with how far to trust each. Metres and radians.

    `setups` may stand in any order. `control` holds the given grid points, such as a file's `control`; with none
    that is usable, the result is local. `options` are the accuracies and reductions, as for one station. A set-up that
    cannot be placed is `unsolved`. Raises InputError for control that is not on a grid or has a name at two positions,
    and where the input leaves something open that the sights cannot settle.

    With `adjust`, all sights are adjusted together, and with `free` too, no control point is held.
    """
    points = control if isinstance(control, PointList) else PointList.of(control)
    settled = settle_survey(list(setups), points, options or StationOptions())
    return adjust_in_full(settled, free=free).result if adjust or free else compute_in_full(settled).result


def settle_survey(
    setups: Sequence[Setup], control: PointList, options: StationOptions, assumed: Sequence[str] = ()
) -> SettledInput:
    """The input of both modes. `assumed` names the control points whose order of axes is open."""
    if control.kind != "grid":
        raise not_on_a_grid(control.kind)
    return settle(setups, _without_results(control, setups), options, try_survey, assumed)


def try_survey(
    setups: Sequence[Setup],
    control: PointList,
    options: StationOptions,
    own_options: Mapping[str, StationOptions] | None = None,
) -> Misfit:
    """How well the set-ups, placed as measured, agree with that control and with each other.

    `own_options` are those of single set-ups, by their names.
    """
    entries = [Entry(setup, (own_options or {}).get(setup.id, options)) for setup in setups]
    review = _reviewed(Day(entries, Given(control, options)))
    site = review.site
    placements = (site.placements.get(entry) or site.failures.get(entry) for entry in site.day.entries)
    own = sum((misfit_of(placement.solution) for placement in placements if placement), Misfit())
    plan = sum(as_chi_square(judged.check.size, judged.allowed) for judged in review.checks)
    failed = (judged for judged in review.height_checks if judged.outcome == "fails")
    height = sum(as_chi_square(judged.check.size, judged.allowed) for judged in failed)
    return Misfit(own.plan + plan, own.height + height, own.oriented and not site.local)


def adjust_in_full(settled: SettledInput, *, free: bool, compare: bool = False) -> "Adjusted":
    """With `compare`, even a long day is compared with its points as measured."""
    from freestation.survey.adjusted.compute import MOST_COMPARED, adjust_day, compared
    from freestation.survey.adjusted.model import finished

    day = _day(settled)
    adjusted = finished(adjust_day(day, free=free))
    if len(settled.setups) > MOST_COMPARED and not compare:
        return adjusted
    review = _reviewed(day)
    measured = summarise(review, lambda entry: review.solution(entry).station)
    return replace(adjusted, result=compared(adjusted.result, measured))


def compute_in_full(settled: SettledInput) -> Computed:
    review = _reviewed(_day(settled))
    solutions = {entry: diagnosed(review, entry, review.solution(entry)) for entry in review.site.day.entries}
    return Computed(summarise(review, lambda entry: solutions[entry].station), review, list(solutions.values()))


def _day(settled: SettledInput) -> Day:
    entries = [Entry(setup, settled.options) for setup in settled.setups]
    return Day(entries, Given(settled.control, settled.options), findings=settled.findings)


def _reviewed(day: Day) -> Review:
    site = Site(day)
    for _ in place_all(site):
        pass
    return Review(site)


def diagnosed(review: Review, entry: Entry, solution: Solution, control: PointList | None = None) -> Solution:
    """With the explanations of a free or known set-up whose own sights contradict each other."""
    placement = review.site.placements.get(entry) or review.site.failures.get(entry)
    if placement is None or placement.footing.placed not in ("free", "known"):
        return solution
    if not (solution.inconsistent or (placement.footing.on_control and solution.station.height_status == "suspect")):
        return solution
    points = control or review.site.day.given.points
    explanations = entry.remember("diagnosis", (placement, points), lambda: _explained(placement, points))
    findings = by_severity([*(each.finding for each in explanations), *solution.station.findings])
    return replace(solution, station=replace(solution.station, explanations=explanations, findings=findings))


def _explained(placement: Placement, control: PointList) -> tuple[Explanation, ...]:
    from freestation.station.diagnosis.rank import diagnose

    solution = placement.solution
    if placement.footing.on_control:
        # A sight may have hit any control point, and not only those that the set-up names.
        return diagnose(replace(solution, control=_widened(solution.control, control))).station.explanations
    # A measured point has no row in any list whose axes could be exchanged.
    return tuple(
        replace(each, repair=None) if each.repair and (each.repair.swapped or each.repair.swap_all) else each
        for each in diagnose(solution).station.explanations
    )


def _widened(used: PointList, control: PointList) -> PointList:
    if all(point.id in control and control[point.id].position == point.position for point in used):
        return control
    return PointList.of([*used, *(point for point in control if point.id not in used)])


def _without_results(control: PointList, setups: Sequence[Setup]) -> PointList:
    """A file's whole point list may be passed as control. What its instrument computed or never set is none."""
    computed = [sight.recorded for setup in setups for sight in setup.sights if sight.role == "detail"]
    stale = [setups[index] for index in never_set([(setup.id, setup.recorded) for setup in setups])]
    shared = [replace(setup.recorded, id=occupied(setup.id)) for setup in stale if setup.recorded]

    def listed_as(points: Iterable[Point | None]) -> set[str]:
        return {p.id for p in points if p and p.id in control and control[p.id].position == p.position}

    dropped = listed_as(computed) | (names if len(names := listed_as(shared)) > 1 else set())
    return take(control, [row for row, name in enumerate(control.ids) if name not in dropped]) if dropped else control
