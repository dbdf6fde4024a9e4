"""The same common points under other weights and the other plane model."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from freestation.adjust.distributions import f_tail
from freestation.findings import InputError
from freestation.geometry.similarity import RankDefectError
from freestation.points import Floats
from freestation.transform.estimate import Estimate, estimate
from freestation.transform.fit import Fit, working_of
from freestation.transform.models import MODELS, ModelName
from freestation.transform.pairing import Errors, FitOptions, require_geometry
from freestation.transform.saved import Spreading
from freestation.transform.transformation import Transformation, move
from freestation.transform.weighting import Working, weigh

_SIGNIFICANCE = 0.05
_PLANE_MODELS: tuple[ModelName, ...] = ("helmert", "affine")


@dataclass(frozen=True)
class Variant:
    """Another way to fit, and how far (in metres) it moves the new points from the chosen fit."""

    model: ModelName
    errors: str
    sigma0: float | None
    sigma0_in_metres: bool
    mean_move: float
    largest_move: float


@dataclass(frozen=True)
class Comparison:
    """`affine_probability` is the chance of so good an affine fit where Helmert is the truth (an F test)."""

    variants: tuple[Variant, ...]
    affine_probability: float | None
    affine_significant: bool | None


def compare_fits(fitted: Fit) -> Comparison:
    """Each weighting that the lists allow, and Helmert beside affine. With no new points, all points are compared."""
    working = working_of(fitted)
    options = working.options
    choices = [replace(options, errors=errors) for errors in get_args(Errors)]
    if options.model != "helmert3d":
        choices += [replace(options, model=model) for model in _PLANE_MODELS if model != options.model]
    coordinates = working.source.coordinates[:, : working.estimate.model.dimension]
    new = np.delete(coordinates, list(working.rows), axis=0) if len(coordinates) > len(working.rows) else coordinates
    chosen = _moved(working, fitted.transformation, new)
    variants, same_weights = [], {}
    for choice in choices:
        with suppress(InputError, RankDefectError):
            other, true_sigmas = _refit(working, choice)
            moves = np.linalg.norm(_moved(working, other.transformation, new) - chosen, axis=1)
            sizes = float(moves.mean()), float(moves.max())
            variants.append(Variant(choice.model, choice.errors, other.adjustment.sigma0, not true_sigmas, *sizes))
            if choice.errors == options.errors:
                same_weights[choice.model] = other.adjustment
    probability = None
    if (affine := same_weights.get("affine")) and (helmert := same_weights.get("helmert")) and affine.redundancy:
        # Where even Helmert fits to a micrometre, the ratio is one of rounding errors.
        gain = helmert.chi_square - affine.chi_square if helmert.chi_square > 1e-12 else 0.0
        probability = f_tail(gain / 2 / max(affine.chi_square / affine.redundancy, 1e-30), 2, affine.redundancy)
    return Comparison(tuple(variants), probability, None if probability is None else probability < _SIGNIFICANCE)


def _moved(working: Working, transformation: Transformation, points: Floats) -> Floats:
    """With that transformation's own residuals spread, where the chosen fit spreads its own."""
    moved, pairs = move(transformation, points), working.pairs
    if power := working.options.distribute:
        moved -= Spreading(pairs.source, pairs.residuals(transformation), power).at(points)
    return moved


def _refit(working: Working, options: FitOptions) -> tuple[Estimate, bool]:
    rows = {row: working.rows[row] for row in working.used_rows}
    pairs, _, true_sigmas = weigh(working.source, working.target, rows, options, working.frames)
    require_geometry(MODELS[options.model], pairs.source, "source")
    return estimate(MODELS[options.model], pairs), true_sigmas
