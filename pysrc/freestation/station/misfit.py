"""Whether a station's failed test matters: how large the mistake may be, and how far it may move a point."""

import cmath
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from freestation.adjust.core import UNCHECKED, Adjustment, GlobalFit
from freestation.fieldbook.options import StationOptions
from freestation.points import Floats, Positions
from freestation.quality.misfit import (
    GROSS,
    RULED_OUT,
    PoorerAccuracy,
    is_ordinary,
    likeliest,
    poorer_in_plan,
)
from freestation.quality.mistakes import ANGLE_UNIT
from freestation.station.model import EAST, NORTH, ORIENTATION, Pose, largest_residual, linearise, observed
from freestation.station.position import Position, find_position
from freestation.station.resection import Resection, resect
from freestation.station.solution import Solution

# Only so many of the ties with the largest w can hold the mistake or a rival.
_MOST_TIES = 12


class Misfit(NamedTuple):
    """A misfit that does not matter is judged at the `poorer` accuracy that in the `position` that this gives."""

    matters: bool
    poorer: PoorerAccuracy | None = None
    position: Position | None = None


class _Bias(NamedTuple):
    """One mistake, estimated: the χ² that it explains, its `size`, and how far it moves the furthest point."""

    gain: float
    freed: int
    size: float
    shift: float


def weigh_misfit(solution: Solution, judge: Resection, shown: Pose) -> Misfit:
    """`shown` is the pose that gives the new points."""
    options, fit = solution.options, judge.adjustment.fit
    if (largest := largest_residual(solution.ties, judge.pose)) > GROSS * options.tolerance:
        return Misfit(matters=True)
    biases = list(_biases(solution, judge, shown))
    best = max(biases, key=lambda each: each.gain - each.freed)
    rivals = [each for each in biases if each.gain > best.gain - RULED_OUT]
    rest = GlobalFit(max(fit.chi_square - best.gain, 0.0), fit.redundancy - best.freed)
    could_matter = largest > options.tolerance or any(options.matters(each.size, each.shift) for each in rivals)

    def solved(poorer: StationOptions) -> tuple[Position, Adjustment] | None:
        again = find_position(solution.ties, poorer, solution.known)
        return (again, again.judge.adjustment) if isinstance(again, Position) and again.judge else None

    # A mistake that could matter is ruled out only by an ordinary accuracy. Half-typed values mostly end here.
    steps = [each for each in poorer_in_plan(options) if each.is_ordinary or not could_matter]
    if could_matter and not any(_may_explain(solution, each) for each in {each.key: each for each in steps}.values()):
        return Misfit(matters=True)
    poorer, (again, adjustment) = likeliest(steps, solved, itemgetter(1)) or (None, (None, None))
    ordinary = adjustment if poorer and poorer.is_ordinary else None
    matters = could_matter and not is_ordinary(rest, judge.adjustment, ordinary)
    return Misfit(matters or _fits_in_another_unit(solution), poorer, again)


def _may_explain(solution: Solution, poorest: PoorerAccuracy) -> bool:
    """Where the poorest accuracy of a kind leaves a misfit, no better one need be tried."""
    fitted = resect(solution.ties, poorest.options, solution.known)
    return not isinstance(fitted, Resection) or fitted.passed


def _fits_in_another_unit(solution: Solution) -> bool:
    """Degrees that are read as DD.MMSS may nearly fit the control by chance, and still turn a detail point far."""
    from freestation.station.diagnosis.evidence import refit
    from freestation.station.diagnosis.whole_setup import whole_setup_repairs, with_repair

    repairs = (each.repair for each in whole_setup_repairs(solution) if each.mistake is ANGLE_UNIT and each.repair)
    mended = (with_repair(solution, repair) for repair in repairs)
    return any((fitted := refit(each, each.ties)) and fitted.passed for each in mended)


def _biases(solution: Solution, judge: Resection, shown: Pose) -> Iterator[_Bias]:
    adjustment = judge.adjustment
    lengths = np.array([tie.hd or abs(tie.point.position - judge.pose.position) for tie, _ in observed(solution.ties)])
    is_distance = np.array([quantity == "hd" for _, quantity in observed(solution.ties)])
    levers = np.where(is_distance, 1.0, lengths)
    sights = _sight_ends(solution, judge.pose)
    shown_ends = shown.position + sights * shown.scale * np.exp(1j * shown.orientation)
    for columns in _mistakes(solution, judge, is_distance, lengths):
        errors, gain, freed = _estimated(adjustment, columns)
        change = np.zeros(4)
        change[list(judge.unknowns)] = adjustment.influence @ errors
        place = judge.pose.position - complex(change[NORTH], change[EAST])
        ends = place + sights * np.exp(1j * (judge.pose.orientation - change[ORIENTATION]))
        # A moved point has two errors, and a wrong scale one at each distance.
        size = float(np.linalg.norm(errors * levers, 2 if freed == 2 else np.inf))
        yield _Bias(gain, freed, size, float(np.abs(ends - shown_ends).max()))


def _sight_ends(solution: Solution, pose: Pose) -> Positions:
    """The station and its detail points, in the instrument's frame. Until it has any, the control stands for them."""
    factor = solution.station.grid_factor
    ends = [mean.local * factor for mean in solution.book.detail if mean.local is not None]
    aims = (pose.aim(tie.point.position) for tie in solution.ties)
    return np.array([0j, *(ends or (cmath.rect(hd, hz) for hz, hd in aims))])


def _mistakes(solution: Solution, judge: Resection, is_distance: Floats, lengths: Floats) -> Iterator[Floats]:
    """For each mistake, how its one or two sizes enter the observations."""
    rows_of: dict[str, list[int]] = {}
    for row, (tie, _) in enumerate(observed(solution.ties)):
        rows_of.setdefault(tie.point.id, []).append(row)
    w = np.abs(np.nan_to_num(judge.adjustment.w))
    for rows in sorted(rows_of.values(), key=lambda rows: -w[rows].max())[:_MOST_TIES]:
        alone = (np.arange(len(w))[:, None] == rows).astype(float)
        yield from np.hsplit(alone, len(rows))
        if len(rows) > 1:
            yield alone
    if is_distance.any():
        yield is_distance[:, None] * 1.0
        yield (is_distance * lengths)[:, None]
    if solution.known:
        yield linearise(solution.ties, judge.pose, solution.options, solution.known)[0][:, :2]


def _estimated(adjustment: Adjustment, columns: Floats) -> tuple[Floats, float, int]:
    """The errors of the observations by that mistake, the χ² that they explain, and the redundancy that it takes."""
    sigmas = adjustment.sigmas[:, None]
    norms = np.maximum(np.linalg.norm(columns / sigmas, axis=0), UNCHECKED)
    columns = columns / norms
    shown = (columns - adjustment.design @ (adjustment.influence @ columns)) / sigmas
    shares, axes = np.linalg.eigh(shown.T @ shown)
    seen = axes[:, shares > UNCHECKED] / np.sqrt(shares[shares > UNCHECKED])
    sizes = seen.T @ shown.T @ (-adjustment.residuals / adjustment.sigmas)
    return columns @ seen @ sizes, float(sizes @ sizes), len(sizes)
