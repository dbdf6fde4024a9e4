"""Sights that contradict themselves: their two distances, or the point that the instrument computed from them."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np

from freestation.fieldbook import wording
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import average, distances_disagree, mean_rise, reduce_setup
from freestation.findings import Finding
from freestation.observations import Setup
from freestation.points import Floats, Positions

CODES = ("two-distances", "stored-point-differs")
# Fewer stored points cannot outvote one another.
_LEAST_STORED = 4
_TRIAL_PAIRS = 24


def contradicted_sights(setup: Setup, options: StationOptions) -> Iterator[Finding]:
    """Each finding names the targets whose points are suspect, however sound the set-up is."""
    live = [sight for sight in setup.sights if sight.role != "off"]
    if names := tuple(dict.fromkeys(sight.target for sight in live if distances_disagree(sight))):
        yield wording.two_distances(names)
    if sum(sight.recorded is not None for sight in live) >= _LEAST_STORED and (names := _odd_stored(setup, options)):
        yield wording.stored_point_differs(names)


def contradicted_names(findings: Sequence[Finding]) -> set[str]:
    """The targets that such findings name."""
    return {name for finding in findings if finding.code in CODES for name in finding.targets}


def _odd_stored(setup: Setup, options: StationOptions) -> tuple[str, ...]:
    """The stored points that do not follow from their sights as most of the others do."""
    names, local, stored, gaps = [], [], [], []
    for sight, pointing in zip(setup.sights, reduce_setup(setup, 0.0), strict=True):
        if sight.recorded and sight.role != "off" and pointing.hz is not None and pointing.hd:
            rise = mean_rise(average("", "", [pointing]), pointing.hd)
            names.append(sight.target)
            local.append(cmath.rect(pointing.hd, pointing.hz))
            stored.append(sight.recorded.position)
            gaps.append(math.nan if rise is None or sight.recorded.h is None else sight.recorded.h - rise)
    if len(names) < _LEAST_STORED:
        return ()
    odd = _outliers(_plan_gaps(np.array(local), np.array(stored)), options.tolerance)
    if (levelled := np.flatnonzero(~np.isnan(gaps))).size >= _LEAST_STORED:
        axis_heights = np.array(gaps)[levelled]
        odd += [int(levelled[row]) for row in _outliers(axis_heights - np.median(axis_heights), options.tolerance)]
    return tuple(dict.fromkeys(names[row] for row in sorted(odd)))


def _plan_gaps(local: Positions, stored: Positions) -> Floats:
    """From the similarity through the pair of points that suits most of the others best."""
    first = np.arange(0, len(local), len(local) // _TRIAL_PAIRS + 1)
    second = (first + len(local) // 2) % len(local)
    bases = local[second] - local[first]
    factors = (stored[second] - stored[first]) / np.where(bases == 0, 1.0, bases)
    gaps = np.abs(stored[first, None] + (local - local[first, None]) * factors[:, None] - stored)
    return gaps[np.argmin(np.sort(gaps, axis=1)[:, 2 * len(local) // 3])]


def _outliers(gaps: Floats, tolerance: float) -> list[int]:
    """None where most are out: then the instrument computed otherwise, which the survey's comparison tells."""
    beyond = np.abs(gaps) > tolerance
    return np.flatnonzero(beyond).tolist() if 3 * beyond.sum() < len(gaps) else []
