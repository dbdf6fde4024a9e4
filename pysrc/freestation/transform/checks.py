"""What a surveyor must be told about a fit. Its verdict follows from these findings."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from freestation.adjust.distributions import chi_square_limit
from freestation.findings import Finding
from freestation.geometry.similarity import RankDefectError
from freestation.points import Floats, names_with, take
from freestation.transform.estimate import estimate
from freestation.transform.models import Model
from freestation.transform.saved import SavedFit
from freestation.transform.transformation import converts_units, odd_scale
from freestation.transform.weighting import Working
from freestation.transform.wording import results as wording

# The warnings that leave a fit unchecked.
UNCHECKING = (
    "no-redundancy",
    "beyond-tolerance",
    "odd-scale",
    "outside-common-points",
    "one-common-height",
    "imprecise-source",
)

# A point counts as far outside also where the fit is three times less sure than a point itself.
_FAR_VARIANCE = 9.0
# Where less than this share of a mistake shows in the point's residual, one of ten tolerances would pass.
_LEAST_SHARE = 0.1
# With so many points more than the model needs, screening finds two blunders at once, and what remains is shared.
_MANY_SPARE = 4
# Even an old graphical cadastre keeps its shape to this share of its extent. Worse residuals are no network's.
_WORST_NETWORK = 0.01


def mirrored(model: Model) -> Finding:
    return wording.MIRROR_ABSORBED if model.name == "affine" else wording.MIRRORED


def doubts(working: Working, saved: SavedFit, variances: Floats, kept_blunders: Sequence[str]) -> Iterator[Finding]:
    """`variances` holds each transformed point's cofactors."""
    yield from _suspect_common_points(working)
    if kept_blunders:
        yield wording.blunders(tuple(kept_blunders))
    else:
        yield from _residuals(working)
    yield from _scale(working)
    yield from _far_outside(working, saved, variances)


def _suspect_common_points(working: Working) -> Iterator[Finding]:
    source = take(working.source, working.used_rows)
    target = take(working.target, [working.rows[row] for row in working.used_rows])
    if names := dict.fromkeys(name for side in (source, target) for name in names_with(side, "suspect", "simulated")):
        yield wording.suspect_common_points(tuple(names))


def _residuals(working: Working) -> Iterator[Finding]:
    fitted, tolerance = working.estimate, working.options.tolerance
    adjustment = fitted.adjustment
    if adjustment.sigma0 is None:
        yield wording.NO_REDUNDANCY
        return
    passed = adjustment.chi_square <= chi_square_limit(adjustment.redundancy)
    sizes = np.linalg.norm(working.pairs.residuals(fitted.transformation), axis=1)
    worst = int(np.argmax(sizes))
    name, largest = working.source.ids[working.used_rows[worst]], float(sizes[worst])
    if largest <= tolerance:
        yield from _weakly_checked(working)
    elif working.true_sigmas and passed:
        yield wording.explained_residual(name, largest, tolerance)
    elif len(sizes) < fitted.model.fewest_points + _MANY_SPARE:
        yield wording.unscreened_residual(name, largest, tolerance, gross=largest > 2 * tolerance)
    elif _shared_evenly(working, sizes):
        yield wording.shared_residuals(_root_mean_square(sizes), tolerance)
    else:
        yield wording.unexplained_residual(name, largest, tolerance, gross=largest > 2 * tolerance)
    if working.true_sigmas and not passed:
        yield wording.large_residuals(adjustment.sigma0)


def _weakly_checked(working: Working) -> Iterator[Finding]:
    """Small residuals vouch only for a point that the fit is not bound to pass through."""
    fitted = working.estimate
    shares = fitted.adjustment.redundancy_numbers.reshape(len(working.pairs), -1).mean(axis=1)
    if len(shares) == fitted.model.fewest_points:
        yield wording.FEWEST_POINTS
    elif names := [working.source.ids[working.used_rows[row]] for row in np.flatnonzero(shares < _LEAST_SHARE)]:
        yield wording.weakly_checked(tuple(names))


def _shared_evenly(working: Working, sizes: Floats) -> bool:
    """Whether the residuals are those of an old network: small against its extent, and not the work of one point."""
    pairs = working.pairs
    extent = _root_mean_square(np.linalg.norm(pairs.target - pairs.target.mean(axis=0), axis=1))
    if _root_mean_square(sizes) > _WORST_NETWORK * extent:
        return False
    others = pairs.take(np.delete(np.arange(len(pairs)), np.argmax(sizes)))
    try:
        residuals = others.residuals(estimate(working.estimate.model, others).transformation)
    except RankDefectError:
        return False
    return bool(np.linalg.norm(residuals, axis=1).max() > working.options.tolerance)


def _root_mean_square(values: Floats) -> float:
    return math.sqrt(np.mean(values**2))


def _scale(working: Working) -> Iterator[Finding]:
    """With no spare point, only the scale can show a mistake, unless a change of unit explains it."""
    fitted = working.estimate
    if scale := odd_scale(fitted.transformation):
        yield wording.odd_scale("warning" if converts_units(scale) or fitted.adjustment.redundancy else "error", scale)


def _far_outside(working: Working, saved: SavedFit, variances: Floats) -> Iterator[Finding]:
    pairs, transformation = working.pairs, working.estimate.transformation
    usual = float(np.einsum("mii->m", pairs.covariance(transformation.matrix)).mean())
    unsure = np.flatnonzero(variances.sum(axis=1) > _FAR_VARIANCE * usual).tolist()
    if names := dict.fromkeys([*saved.far_names(working.source), *(working.source.ids[row] for row in unsure)]):
        yield wording.far_outside(tuple(names))
