"""Mistakes that touch several sights: exchanged names, a mirrored list, and the angle unit."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, permutations

from freestation.angles import ANGLE_UNITS, UNIT_NAMES, AngleUnit, parse_reading, plain_angle
from freestation.findings import InputError
from freestation.observations import Sight
from freestation.station.diagnosis.evidence import Hypothesis, exact
from freestation.station.diagnosis.one_sight import sights_of
from freestation.station.fieldbook import sort_sights
from freestation.station.model import Tie
from freestation.station.polar import tie_of
from freestation.station.repair import Repair
from freestation.station.solve import Solution

# How often a set-up has each mistake.
_SWAPPED_NAMES = 0.02
_SWAPPED_LIST = 0.01
_ANGLE_UNIT = 0.01


def whole_setup_mistakes(solution: Solution) -> Iterator[Hypothesis]:
    yield from _swapped_names(solution)
    yield from _swapped_list(solution)
    yield from _angle_unit(solution)


def _swapped_names(solution: Solution) -> Iterator[Hypothesis]:
    pairs = list(combinations(range(len(solution.ties)), 2))
    for first, second in pairs:
        ties = list(solution.ties)
        one, other = ties[first].point, ties[second].point
        ties[first], ties[second] = replace(ties[first], point=other), replace(ties[second], point=one)
        renamed = {
            row: replace(sight, target=ties[index].point.id)
            for index in (first, second)
            for row, sight in sights_of(solution, index).items()
        }
        claim = f"The names {one.id} and {other.id} are exchanged"
        repair = Repair(f"Exchange the names {one.id} and {other.id}", renamed)
        yield from exact(
            solution, ties, _SWAPPED_NAMES / len(pairs), "swapped-targets", [one.id, other.id], claim, repair
        )


def _swapped_list(solution: Solution) -> list[Hypothesis]:
    ties = [replace(tie, point=replace(tie.point, e=tie.point.n, n=tie.point.e)) for tie in solution.ties]
    if known := solution.known:
        solution = replace(solution, known=replace(known, e=known.n, n=known.e))
    claim = "East and north are exchanged in the whole control list"
    repair = Repair("Exchange east and north in the control list", swap_all=True)
    return exact(solution, ties, _SWAPPED_LIST, "swapped-axes", [tie.point.id for tie in ties], claim, repair)


def ties_with(solution: Solution, sights: dict[int, Sight]) -> list[Tie]:
    """The ties as they would be with those sights replaced."""
    changed = tuple(sights.get(row, sight) for row, sight in enumerate(solution.setup.sights))
    tied = {row for sight in solution.book.position for row in sight.mean.rows}
    setup = replace(solution.setup, sights=tuple(sight for row, sight in enumerate(changed) if row in tied))
    book = sort_sights(setup, solution.control, solution.options)
    return [tie_of(sight, solution.station.grid_factor) for sight in book.position]


def _angle_unit(solution: Solution) -> Iterator[Hypothesis]:
    for assumed, true in permutations(ANGLE_UNITS, 2):
        if solution.setup.angle_unit not in (None, assumed):
            continue
        try:
            sights = {
                row: replace(sight, hz=_reread(sight.hz, assumed, true), v=_reread(sight.v, assumed, true))
                for row, sight in enumerate(solution.setup.sights)
            }
        except InputError:
            continue
        claim = f"The angles are in {UNIT_NAMES[true]}, not in {UNIT_NAMES[assumed]}"
        repair = Repair(f"Read the angles as {UNIT_NAMES[true]}", sights, angle_unit=true)
        prior = _ANGLE_UNIT / (2 if solution.setup.angle_unit else 20)
        yield from exact(solution, ties_with(solution, sights), prior, "angle-unit", [], claim, repair)


def _reread(angle: float | None, assumed: AngleUnit, true: AngleUnit) -> float | None:
    return None if angle is None else parse_reading(plain_angle(angle, assumed), true)
