"""Baarda's tests and reliability for a sparse adjustment."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from freestation.adjust.core import DETECTABLE, GlobalFit
from freestation.adjust.datum import Datum
from freestation.adjust.distributions import W_LIMIT, w_limit
from freestation.adjust.ordering import Indices
from freestation.adjust.sparse import Normals
from freestation.points import Floats

# Below this redundancy number, nothing checks an observation.
UNCHECKED = 1e-5
_MOST_TRACED = 128
# A shared mistake of which less than this share shows in the residuals is lost in their rounding.
_UNSEEN_SHARE = 1e-12


@dataclass(frozen=True, eq=False)
class Tests:
    """The tests of the weighted residuals. `w` is 0 where nothing checks an observation."""

    residuals: Floats
    redundancy_numbers: Floats
    w: Floats
    redundancy: int

    @cached_property
    def fit(self) -> GlobalFit:
        return GlobalFit(float(self.residuals @ self.residuals), self.redundancy)

    @property
    def w_limit(self) -> float:
        return w_limit(len(self.w))

    @cached_property
    def passed(self) -> bool:
        return self.fit.passes and float(np.abs(self.w).max(initial=0.0)) <= self.w_limit

    @cached_property
    def times_poorer(self) -> float:
        """How many times poorer than stated the observations are, where the tests fail."""
        return 1.0 if self.passed else max(self.sigma0() or 1.0, 1.0)

    @property
    def strained_rows(self) -> list[int]:
        """The observations that fail their own test, or else that come near the worst."""
        w = np.abs(self.w)
        return np.flatnonzero(w >= min(W_LIMIT, w.max(initial=0.0) / 2)).tolist()

    def sigma0(self, rows: "Indices | slice" = slice(None)) -> float | None:
        """The σ0 of those observations, from their share of the redundancy."""
        share = float(self.redundancy_numbers[rows].sum())
        return math.sqrt(float(np.square(self.residuals[rows]).sum()) / share) if share > 0.01 else None


class Biases(NamedTuple):
    """Mistakes of one size each. A row is that of the design if one observation held the whole mistake."""

    columns: Indices
    design: Floats

    def chosen(self, rows: "Indices | slice") -> "Biases":
        return Biases(self.columns[rows], self.design[rows])


def tests_of(normals: Normals, residuals: Floats) -> Tests:
    """The first `len(residuals)` rows are observations. Any others only fix a free network's datum."""
    observations = Biases(normals.columns, normals.design).chosen(slice(len(residuals)))
    numbers = _redundancy_numbers(normals, observations)
    return Tests(residuals, numbers, _w(residuals, numbers), len(normals.design) - normals.ordering.count)


def w_tests(normals: Normals, biases: Biases, residuals: Floats) -> Floats:
    """The w of each of those mistakes, from the residual that it would leave."""
    return _w(residuals, _redundancy_numbers(normals, biases))


def _w(residuals: Floats, numbers: Floats) -> Floats:
    return np.divide(residuals, np.sqrt(numbers), out=np.zeros(len(numbers)), where=numbers > 0)


def _redundancy_numbers(normals: Normals, biases: Biases) -> Floats:
    design = biases.design
    explained = np.sum((normals.cofactors(biases.columns) @ design[:, :, None])[:, :, 0] * design, axis=1)
    return np.where(1 - explained > UNCHECKED, np.minimum(1 - explained, 1.0), 0.0)


def influences(datum: Datum, biases: Biases) -> Floats:
    """How each unknown (row) follows one sigma of each of those mistakes (column)."""
    right = np.zeros((datum.normals.ordering.count + 1, len(biases.design)))
    np.add.at(right, (biases.columns, np.arange(len(biases.design))[:, None]), biases.design)
    return datum.transformed(datum.normals.times(right))


def hidden_shifts(datum: Datum, biases: Biases, groups: Indices, sigmas: "Floats | None" = None) -> Floats:
    """How far one mistake that the w-test would miss could move each group of unknowns, such as a point's e and n.

    It is infinite where nothing would show the mistake. The weakest are traced through the network. For the others,
    each group's sigma gives a bound.
    """
    numbers = _redundancy_numbers(datum.normals, biases)
    own_sigmas = np.linalg.norm(datum.sigmas[groups], axis=1)
    unchecked, checked = np.flatnonzero(numbers == 0), np.flatnonzero(numbers)
    weakest = checked[np.argsort(numbers[checked])]
    traced, rest = weakest[:_MOST_TRACED], numbers[weakest[_MOST_TRACED:]].min(initial=1.0)
    moves = influences(datum, biases.chosen(traced)) * DETECTABLE / np.sqrt(numbers[traced])
    # Most points are single shots, which have no unknowns of their own.
    is_unknown, largest = (groups < datum.normals.ordering.count).any(axis=1), np.zeros(len(groups))
    largest[is_unknown] = np.sqrt(np.square(moves)[groups[is_unknown].T].sum(axis=0).max(axis=1, initial=0.0))
    bound = (own_sigmas if sigmas is None else sigmas) * DETECTABLE * math.sqrt((1 - rest) / rest)
    right = np.zeros((len(datum.sigmas), 2))
    for mix in (0, 1):
        # Unchecked ones are tried all at once, in mixtures that cannot cancel.
        shares = 1.5 + np.sin((mix + 1) * np.square(unchecked + 1.0))[:, None]
        np.add.at(right[:, mix], biases.columns[unchecked], biases.design[unchecked] * shares)
    unseen = np.abs(datum.transformed(datum.normals.times(right))).max(axis=1)
    return np.where(_moved(datum, unseen, groups), np.inf, np.maximum(largest, bound))


class CommonBias(NamedTuple):
    """A mistake that many observations share: how the unknowns follow one unit of it, and how plainly it shows.

    `weight` is one over the variance of its estimate, and 0 where it does not show at all.
    """

    moves: Floats
    shown: Floats
    weight: float


def common_bias(datum: Datum, errors: Floats) -> CommonBias:
    """`errors` are what one unit of the mistake adds to each row, divided by the row's sigma."""
    normals = datum.normals
    moves = normals.solve(errors)
    shown = errors - np.sum(normals.design * moves[normals.columns], axis=1)
    weight = float(shown @ shown)
    is_seen = weight > _UNSEEN_SHARE * float(errors @ errors)
    return CommonBias(datum.transformed(moves), shown, weight if is_seen else 0.0)


def hidden_common_shifts(datum: Datum, errors: Floats, groups: Indices) -> Floats:
    """The hidden shifts by one mistake that many observations share."""
    bias = common_bias(datum, errors / (np.abs(errors).max(initial=0.0) or 1.0))
    if not bias.weight:
        return np.where(_moved(datum, np.abs(bias.moves), groups), np.inf, 0.0)
    return np.linalg.norm(bias.moves[groups], axis=1) * DETECTABLE / math.sqrt(bias.weight)


def _moved(datum: Datum, moves: Floats, groups: Indices) -> Indices:
    """How many unknowns of each group a mistake of about one sigma moves by more than rounding does."""
    return np.count_nonzero((moves > 1e-3 * datum.sigmas + 1e-9)[groups], axis=1)
