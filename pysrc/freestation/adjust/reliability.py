"""Baarda's tests and reliability for a sparse adjustment."""

import math
from dataclasses import dataclass

import numpy as np

from freestation.adjust.core import DETECTABLE, GlobalFit
from freestation.adjust.datum import Datum
from freestation.adjust.distributions import w_limit
from freestation.adjust.ordering import Indices
from freestation.adjust.sparse import Normals
from freestation.points import Floats

# Below this redundancy number, nothing checks an observation.
UNCHECKED = 1e-5
_MOST_TRACED = 128


@dataclass(frozen=True, eq=False)
class Tests:
    """The tests of the weighted residuals. `w` is 0 where nothing checks an observation."""

    residuals: Floats
    redundancy_numbers: Floats
    w: Floats
    redundancy: int

    @property
    def fit(self) -> GlobalFit:
        return GlobalFit(float(self.residuals @ self.residuals), self.redundancy)

    @property
    def w_limit(self) -> float:
        return w_limit(len(self.w))

    @property
    def passed(self) -> bool:
        return self.fit.passes and float(np.abs(self.w).max(initial=0.0)) <= self.w_limit

    def sigma0(self, rows: "Indices | slice" = slice(None)) -> float | None:
        """The σ0 of those observations, from their share of the redundancy."""
        share = float(self.redundancy_numbers[rows].sum())
        return math.sqrt(float(np.square(self.residuals[rows]).sum()) / share) if share > 0.01 else None


def tests_of(normals: Normals, residuals: Floats) -> Tests:
    """The first `len(residuals)` rows are observations. Any others only fix a free network's datum."""
    design, columns = normals.design[: len(residuals)], normals.columns[: len(residuals)]
    explained = np.sum((normals.cofactors(columns) @ design[:, :, None])[:, :, 0] * design, axis=1)
    numbers = np.where(1 - explained > UNCHECKED, np.minimum(1 - explained, 1.0), 0.0)
    w = np.divide(residuals, np.sqrt(numbers), out=np.zeros(len(numbers)), where=numbers > 0)
    return Tests(residuals, numbers, w, len(normals.design) - normals.ordering.count)


def hidden_shifts(datum: Datum, tests: Tests) -> Floats:
    """How far one mistake that the w-test would miss could move each unknown; infinite where nothing would show it.

    The weakest observations are traced through the network. For the others, each unknown's sigma gives a bound.
    """
    normals, sigmas, numbers = datum.normals, datum.sigmas, tests.redundancy_numbers
    unchecked, checked = np.flatnonzero(numbers == 0), np.flatnonzero(numbers)
    weakest = checked[np.argsort(numbers[checked])]
    traced, rest = weakest[:_MOST_TRACED], numbers[weakest[_MOST_TRACED:]].min(initial=1.0)
    right = np.zeros((len(sigmas), len(traced) + 2))
    sizes = DETECTABLE / np.sqrt(numbers[traced])[:, None]
    np.add.at(right, (normals.columns[traced], np.arange(len(traced))[:, None]), normals.design[traced] * sizes)
    for mix in (1, 2):
        # Unchecked ones are tried all at once, in mixtures that cannot cancel.
        shares = 1.5 + np.sin(mix * np.square(unchecked + 1.0))[:, None]
        np.add.at(right[:, -mix], normals.columns[unchecked], normals.design[unchecked] * shares)
    shifts = np.abs(datum.transformed(normals.times(right)))
    bounded = np.maximum(shifts[:, :-2].max(axis=1, initial=0.0), sigmas * DETECTABLE * math.sqrt((1 - rest) / rest))
    return np.where(shifts[:, -2:].max(axis=1) > 1e-3 * sigmas + 1e-9, np.inf, bounded)
