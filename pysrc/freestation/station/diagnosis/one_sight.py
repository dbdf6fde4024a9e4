"""Mistakes in one sight or its control point. Each needs the other sights to agree among themselves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from freestation.angles import difference, wrap
from freestation.language import Text
from freestation.observations import Sight, unit_of
from freestation.points import point_at, positions
from freestation.quality import mistakes
from freestation.quality.repair import Repair, SetupEdit, replacing
from freestation.station.diagnosis.digits import likely_direction, likely_distance
from freestation.station.diagnosis.evidence import Hypothesis, blunder_density, evidence, exact, refit, shift_density
from freestation.station.diagnosis.wording import claims, fixes
from freestation.station.model import Quantity, Tie, largest_residual, linearise, residual
from freestation.station.resection import Resection, resect
from freestation.station.solve import Solution

# A wrong target is one of the few points around, however long the list.
_NEIGHBOURS = 20
_LIKELY_SIGMAS = 3.0


def one_sight_mistakes(solution: Solution, shortlist: Sequence[int]) -> Iterator[Hypothesis]:
    for index in shortlist:
        yield from mistakes_at(solution, index)
    yield from _moved_station_point(solution)


def mistakes_at(solution: Solution, index: int) -> Iterator[Hypothesis]:
    tie, others = solution.ties[index], [*solution.ties[:index], *solution.ties[index + 1 :]]
    rest = refit(solution, others)
    # Where the others are many and still disagree, the mistake is not here.
    if rest is None and sum(other.local is not None for other in others) > 2:
        return
    yield from _face_two(solution, index)
    yield from _swapped_point(solution, index)
    if rest is not None:
        yield from _wrong_target(solution, index, rest)
        yield from _moved_point(solution, index, rest)
    if tie.local is not None:
        yield from _wrong_value(solution, index, "hd", refit(solution, _with(solution, index, hd=None)))
        yield from _wrong_value(solution, index, "hz", refit(solution, _with(solution, index, hz=None)))
    else:
        yield from _wrong_value(solution, index, "hd" if tie.hz is None else "hz", rest)


def sights_of(solution: Solution, index: int) -> dict[int, Sight]:
    """The sights behind one tie, by their place in the set-up."""
    return {row: solution.setup.sights[row] for row in solution.book.position[index].mean.rows}


def _with(solution: Solution, index: int, **changes: Any) -> list[Tie]:
    return [replace(tie, **changes) if row == index else tie for row, tie in enumerate(solution.ties)]


def _repair(order: fixes.Order, sights: dict[int, Sight], swapped: tuple[str, ...] = ()) -> Repair:
    return replacing(order.alone, sights, swapped=swapped, following=order.following)


def _switch_off(solution: Solution, index: int) -> Repair:
    sights = {row: replace(sight, role="off") for row, sight in sights_of(solution, index).items()}
    return _repair(fixes.switch_off(solution.ties[index].point.id), sights)


def _face_two(solution: Solution, index: int) -> list[Hypothesis]:
    tie = solution.ties[index]
    if tie.hz is None:
        return []
    sights = sights_of(solution, index).items()
    turned = {row: replace(sight, hz=wrap(sight.hz + math.pi)) for row, sight in sights if sight.hz is not None}
    name = tie.point.id
    claim, repair = claims.face_two(name), _repair(fixes.turn_direction(name), turned)
    ties = _with(solution, index, hz=tie.hz + math.pi)
    return exact(solution, ties, mistakes.FACE_TWO.frequency / len(ties), mistakes.FACE_TWO.code, [name], claim, repair)


def _swapped_point(solution: Solution, index: int) -> list[Hypothesis]:
    point = solution.ties[index].point
    ties = _with(solution, index, point=replace(point, e=point.n, n=point.e))
    claim, repair = claims.swapped_point(point.id), _repair(fixes.swap_point(point.id), {}, (point.id,))
    return exact(
        solution,
        ties,
        mistakes.EXCHANGED_AXES.frequency / len(ties),
        mistakes.EXCHANGED_AXES.code,
        [point.id],
        claim,
        repair,
    )


def _wrong_target(solution: Solution, index: int, rest: Resection) -> Iterator[Hypothesis]:
    tie, control = solution.ties[index], solution.control
    arrows = positions(control) - rest.pose.position
    distances = np.abs(arrows)
    bearings = np.angle(arrows) if tie.hz is None else tie.hz + rest.pose.orientation
    gaps = np.abs(arrows - (distances if tie.hd is None else tie.hd) * np.exp(1j * bearings))
    gaps[distances < 0.01] = np.inf
    for row in np.argsort(gaps)[:3].tolist():
        point, name = point_at(control, row), tie.point.id
        if point.position != tie.point.position and np.isfinite(gaps[row]):
            renamed = {row: replace(sight, target=point.id) for row, sight in sights_of(solution, index).items()}
            # One value alone is met by some point of a long list, by chance.
            choices = len(control) if tie.local is None else min(len(control), _NEIGHBOURS)
            yield from exact(
                solution,
                _with(solution, index, point=point),
                mistakes.WRONG_TARGET.frequency / len(solution.ties) / choices,
                mistakes.WRONG_TARGET.code,
                [name],
                claims.wrong_target(name, point.id),
                _repair(fixes.rename(name, point.id), renamed),
            )


def _moved_point(solution: Solution, index: int, rest: Resection) -> Iterator[Hypothesis]:
    ties, tie = solution.ties, solution.ties[index]
    if tie.local is None or not tie.hd or not rest.adjustment.redundancy:
        return
    shift = residual(tie, rest.pose)
    prior = math.log(mistakes.MOVED_POINT.frequency / len(ties)) + shift_density(abs(shift)) + math.log(tie.hd)
    yield Hypothesis(
        mistakes.MOVED_POINT.code,
        (tie.point.id,),
        claims.moved_point(tie.point.id, shift),
        prior + evidence(rest.adjustment),
        rest.pose,
        largest_residual([other for other in ties if other is not tie], rest.pose),
        _switch_off(solution, index),
        claims.CHECK_THE_MARK,
    )


def _moved_station_point(solution: Solution) -> Iterator[Hypothesis]:
    if (known := solution.known) is None:
        return
    free = resect(solution.ties, solution.options, only_plausible=True)
    if isinstance(free, Resection) and free.adjustment.redundancy:
        shift = free.pose.position - known.position
        yield Hypothesis(
            mistakes.MOVED_POINT.code,
            (known.id,),
            claims.moved_station_point(known.id, shift),
            math.log(mistakes.MOVED_POINT.frequency / len(solution.ties))
            + shift_density(abs(shift))
            + evidence(free.adjustment),
            free.pose,
            largest_residual(solution.ties, free.pose),
            Repair(fixes.SOLVE_FREE, {0: SetupEdit(kind="free")}, options={"known": False}),
            claims.CHECK_THE_STAND,
        )


def _wrong_value(solution: Solution, index: int, quantity: Quantity, rest: Resection | None) -> Iterator[Hypothesis]:
    if rest is None or not rest.adjustment.redundancy:
        return
    tie = solution.ties[index]
    alone = replace(tie, hd=None) if quantity == "hz" else replace(tie, hz=None)
    design, misclosure, sigmas = linearise([alone], rest.pose, solution.options, solution.known)
    error, sigma = float(misclosure[0]), math.sqrt(sigmas[0] ** 2 + design[0] @ rest.covariance @ design[0])
    lever = max(rest.pose.aim(tie.point.position)[1], 0.01) if quantity == "hz" else 1.0
    judged = _wrong_direction if quantity == "hz" else _wrong_distance
    claim, repair = judged(solution, index, error, _LIKELY_SIGMAS * sigma)
    mistake = mistakes.WRONG_DIRECTION if quantity == "hz" else mistakes.WRONG_DISTANCE
    yield Hypothesis(
        mistake.code,
        (tie.point.id,),
        claim,
        math.log(mistake.frequency / len(solution.ties) * lever)
        + blunder_density(error * lever)
        + evidence(rest.adjustment),
        rest.pose,
        largest_residual(_with(solution, index, **{quantity: None}), rest.pose),
        repair,
        claims.MEASURE_AGAIN,
    )


def _slipped_sight(solution: Solution, index: int, error: float, window: float) -> tuple[int, Sight] | None:
    """The tie's only sight with its row, if a slipped digit is worth seeking in it."""
    only, *repeats = sights_of(solution, index).items()
    # In a small error, some changed digit always fits.
    return None if repeats or abs(error) < 3 * window else only


def _wrong_direction(solution: Solution, index: int, error: float, window: float) -> tuple[Text, Repair]:
    """The claim and the repair: the likely value where there is one, and else the sight goes."""
    name, unit = solution.ties[index].point.id, unit_of(solution.setup)
    if slipped := _slipped_sight(solution, index, error, window):
        row, sight = slipped
        hz = None if sight.hz is None else likely_direction(sight.hz, difference(sight.hz, error), window, unit)
        if hz is not None:
            repair = _repair(fixes.change_direction(name, hz, unit), {row: replace(sight, hz=hz)})
            return claims.wrong_direction(name, error, hz, unit), repair
    return claims.wrong_direction(name, error, None, unit), _switch_off(solution, index)


def _wrong_distance(solution: Solution, index: int, error: float, window: float) -> tuple[Text, Repair]:
    name, reduced = solution.ties[index].point.id, solution.ties[index].hd
    if reduced and (slipped := _slipped_sight(solution, index, error, window)):
        row, sight = slipped
        slope = sight.sd is not None and sight.v is not None
        typed = (sight.sd if slope else sight.hd) or 0.0
        if distance := likely_distance(typed, typed * (1 - error / reduced), window):
            changed = replace(sight, sd=distance) if slope else replace(sight, hd=distance)
            repair = _repair(fixes.change_distance(name, distance), {row: changed})
            return claims.wrong_distance(name, error, distance), repair
    return claims.wrong_distance(name, error, None), _switch_off(solution, index)
