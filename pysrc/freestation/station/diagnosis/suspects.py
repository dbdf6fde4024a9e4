"""Which sights are worth solving again without, so that the diagnosis costs about as much as there are sights."""

import cmath
from collections.abc import Sequence

import numpy as np

from freestation.fieldbook.accuracy import control_sigmas, pointing_sigma
from freestation.geometry.similarity import fit_similarity, trial_gaps
from freestation.station.model import Pose, Tie, observed, residual
from freestation.station.resection import Resection, resect
from freestation.station.solution import Solution

# Up to so many, every sight is a suspect. Among more, the robust fit has enough sound ones to stand on.
_FEW = 8
_SHORTLIST = 4
_ENOUGH_FOR_A_MEDIAN = 6
# A sound sight seldom misses by more than so many times the median gap.
_NEAR_MEDIANS = 3


def suspects(solution: Solution) -> list[int]:
    """The indexes of the suspect ties."""
    ties, options = solution.ties, solution.options
    if len(ties) <= _FEW:
        return list(range(len(ties)))
    sizes = np.zeros(len(ties))
    if pose := _robust_pose([tie for tie in ties if tie.local is not None]):
        for index, tie in enumerate(ties):
            reach = abs(tie.point.position - pose.position)
            sigma = np.hypot(max(control_sigmas(options, tie.point)), pointing_sigma(options, reach))
            sizes[index] = abs(residual(tie, pose)) / sigma
    # A repair may have changed the ties since they were solved.
    elif isinstance(judge := resect(ties, options, solution.known), Resection):
        indexes = {id(tie): index for index, tie in enumerate(ties)}
        tie_of_row = [indexes[id(tie)] for tie, _ in observed(ties)]
        np.maximum.at(sizes, tie_of_row, np.abs(np.nan_to_num(judge.adjustment.w)))
    return sorted(np.argsort(-sizes)[:_SHORTLIST].tolist())


def _robust_pose(ties: Sequence[Tie]) -> Pose | None:
    """Rousseeuw's least median: the pair that suits most sights best, and then a fit to the nearer of them."""
    if len(ties) < _ENOUGH_FOR_A_MEDIAN:
        return None
    local, grid = np.array([tie.local for tie in ties]), np.array([tie.point.position for tie in ties])
    trials = trial_gaps(local, grid, rigid=True)
    gaps = trials[np.argmin(np.median(trials, axis=1))]
    near = gaps <= _NEAR_MEDIANS * np.median(gaps)
    if any(np.all(positions == positions[0]) for positions in (local[near], grid[near])):
        return None
    similarity = fit_similarity(local[near], grid[near], rigid=True)
    return Pose(similarity.shift, cmath.phase(similarity.factor))
