"""Which sights are worth solving again without, so that the diagnosis costs about as much as there are sights."""

import cmath
from collections.abc import Sequence

import numpy as np

from freestation.fieldbook.accuracy import control_sigmas, pointing_sigma
from freestation.geometry.similarity import fit_similarity
from freestation.station.model import Pose, Tie, observed, residual
from freestation.station.resection import Resection, resect
from freestation.station.solve import Solution

# Up to so many, every sight is a suspect. Among more, the robust fit has enough sound ones to stand on.
_FEW = 8
_SHORTLIST = 4
_TRIAL_PAIRS = 24
_ENOUGH_FOR_A_MEDIAN = 6


def suspects(solution: Solution) -> list[int]:
    """Places among the ties."""
    ties, options = solution.ties, solution.options
    if len(ties) <= _FEW:
        return list(range(len(ties)))
    sizes = np.zeros(len(ties))
    if pose := _robust_pose([tie for tie in ties if tie.local is not None]):
        for index, tie in enumerate(ties):
            reach = abs(tie.point.position - pose.position)
            sizes[index] = abs(residual(tie, pose)) / np.hypot(
                max(control_sigmas(options, tie.point)), pointing_sigma(options, reach)
            )
    # A repair may have changed the ties since they were solved.
    elif isinstance(judge := resect(ties, options, solution.known), Resection):
        places = {id(tie): index for index, tie in enumerate(ties)}
        np.maximum.at(sizes, [places[id(tie)] for tie, _ in observed(ties)], np.abs(np.nan_to_num(judge.adjustment.w)))
    return sorted(np.argsort(-sizes)[:_SHORTLIST].tolist())


def _robust_pose(ties: Sequence[Tie]) -> Pose | None:
    """Rousseeuw's least median: the pair that suits most sights best, and then a fit to the nearer of them."""
    if len(ties) < _ENOUGH_FOR_A_MEDIAN:
        return None
    local, grid = np.array([tie.local for tie in ties]), np.array([tie.point.position for tie in ties])
    first = np.arange(0, len(ties), len(ties) // _TRIAL_PAIRS + 1)
    second = (first + len(ties) // 2) % len(ties)
    turns = np.exp(1j * np.angle((grid[second] - grid[first]) * (local[second] - local[first]).conj()))
    gaps = np.abs(grid[first, None] + (local - local[first, None]) * turns[:, None] - grid)
    best = gaps[np.argmin(np.median(gaps, axis=1))]
    near = best <= 3 * np.median(best)
    if (
        np.ptp(local[near].real) + np.ptp(local[near].imag) == 0
        or np.ptp(grid[near].real) + np.ptp(grid[near].imag) == 0
    ):
        return None
    similarity = fit_similarity(local[near], grid[near], rigid=True)
    return Pose(similarity.shift, cmath.phase(similarity.factor))
