"""Weighted linear least squares, v = A·x − l. Every fit in the package goes through here."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from freestation.adjust.distributions import ALPHA, chi_square_tail
from freestation.geometry.similarity import RankDefectError
from freestation.points import Floats

# Below this ratio of singular values (columns scaled to unit length) rounding decides the answer.
RANK_LIMIT = 1e-10
# An observation with a smaller redundancy number is checked by nothing.
UNCHECKED = 1e-8
# Baarda's δ₀, for a w-test at α = 0.001 with a power of 80%.
DETECTABLE = 4.13


class GlobalFit(NamedTuple):
    chi_square: float
    redundancy: int

    @property
    def passes(self) -> bool:
        """The global test. With no redundancy there is nothing to fail."""
        return self.redundancy <= 0 or chi_square_tail(self.chi_square, self.redundancy) >= ALPHA


@dataclass(frozen=True, eq=False)
class Adjustment:
    """A solved system. `cofactor` is the covariance of the unknowns under the stated sigmas, not scaled by σ0."""

    design: Floats
    misclosure: Floats
    sigmas: Floats
    solution: Floats
    cofactor: Floats

    @cached_property
    def residuals(self) -> Floats:
        """Computed minus given."""
        return self.design @ self.solution - self.misclosure

    @cached_property
    def chi_square(self) -> float:
        """vᵀPv."""
        return float(np.square(self.residuals / self.sigmas).sum())

    @property
    def redundancy(self) -> int:
        return self.design.shape[0] - self.design.shape[1]

    @property
    def fit(self) -> GlobalFit:
        return GlobalFit(self.chi_square, self.redundancy)

    @property
    def log_volume(self) -> float:
        """The logarithm of the determinant of the misclosures' covariance: what poorer accuracies cost, beside χ²."""
        return float(2 * np.log(self.sigmas).sum() - np.linalg.slogdet(self.cofactor)[1])

    @property
    def sigma0(self) -> float | None:
        return (self.chi_square / self.redundancy) ** 0.5 if self.redundancy else None

    @cached_property
    def influence(self) -> Floats:
        """How each unknown (row) follows each observation (column)."""
        return self.cofactor @ (self.design.T / self.sigmas**2)

    @cached_property
    def redundancy_numbers(self) -> Floats:
        """The share of an error in each observation that shows in its own residual."""
        return np.clip(1 - np.sum(self.design * self.influence.T, axis=1), 0.0, 1.0)

    @property
    def w(self) -> Floats:
        """Standardised residuals; NaN where nothing checks the observation."""
        return self.residuals / (self.sigmas * self._root_redundancy)

    @property
    def detectable(self) -> Floats:
        """The smallest error that the w-test finds in each observation; NaN where nothing checks it."""
        return DETECTABLE * self.sigmas / self._root_redundancy

    @cached_property
    def _root_redundancy(self) -> Floats:
        return np.sqrt(np.where(self.redundancy_numbers > UNCHECKED, self.redundancy_numbers, np.nan))


def adjust(design: Floats, misclosure: Floats, sigmas: Floats) -> Adjustment:
    """Solve by singular values, for independent observations. Raises RankDefectError where that has no one answer."""
    weighted = design / sigmas[:, None]
    norms = np.sqrt((weighted * weighted).sum(axis=0))
    if len(design) < len(norms) or not (np.isfinite(norms).all() and norms.all()):
        raise RankDefectError
    left, singular, right = np.linalg.svd(weighted / norms, full_matrices=False)
    if singular[-1] < RANK_LIMIT * singular[0]:
        raise RankDefectError
    root = right.T / singular / norms[:, None]
    return Adjustment(design, misclosure, sigmas, root @ (left.T @ (misclosure / sigmas)), root @ root.T)


def least_shown(explained: Floats) -> tuple[Floats, Floats]:
    """For pairs of observations, the mixture of errors that shows least in the residuals, and its redundancy number.

    `explained` holds each pair's block of the hat matrix, for observations that are divided by their sigmas.
    """
    shares, mixtures = np.linalg.eigh(explained)
    return mixtures[:, :, -1], 1 - shares[:, -1]


def whitening(covariances: Floats) -> Floats:
    """For each covariance matrix C, the W with WᵀW = C⁻¹."""
    return np.linalg.inv(np.linalg.cholesky(covariances))


def adjust_blocks(design: Floats, misclosure: Floats, whiten: Floats) -> Adjustment:
    """Solve for observations that are correlated in blocks, such as a point's coordinates. The result is whitened."""
    rows = (whiten @ design).reshape(-1, design.shape[-1])
    return adjust(rows, (whiten @ misclosure[..., None]).ravel(), np.ones(len(rows)))
