"""The plane similarity in closed form, with z = n + i·e: target = k·source + c."""

from dataclasses import dataclass

import numpy as np

from freestation.adjust.core import Adjustment, RankDefectError, adjust
from freestation.points import Floats, Positions


@dataclass(frozen=True)
class Similarity:
    """Held about the two centroids, since grid coordinates have seven digits before the point."""

    factor: complex
    source_centroid: complex
    target_centroid: complex

    @property
    def shift(self) -> complex:
        """c: where the source's origin lands."""
        return self.target_centroid - self.factor * self.source_centroid

    def apply(self, source: Positions) -> Positions:
        return self.factor * (source - self.source_centroid) + self.target_centroid


def fit_similarity(
    source: Positions, target: Positions, weights: "Floats | None" = None, *, rigid: bool = False
) -> Similarity:
    """The least-squares Helmert fit with one weight for each point; `rigid` holds the scale at 1."""
    weights = np.ones(len(source)) if weights is None else weights
    source_centroid = complex(weights @ source / weights.sum())
    target_centroid = complex(weights @ target / weights.sum())
    reduced = source - source_centroid
    product = complex(weights @ ((target - target_centroid) * reduced.conj()))
    spread = float(weights @ np.abs(reduced) ** 2)
    if not spread or not product:
        raise RankDefectError
    return Similarity(product / (abs(product) if rigid else spread), source_centroid, target_centroid)


def similarity_design(similarity: Similarity, source: Positions, *, rigid: bool = False) -> Floats:
    """Rows e, n for each point. Columns: the centroid's shift in e and n, then a and b, or the rotation if rigid."""
    reduced = source - similarity.source_centroid
    turning = [1j * similarity.factor * reduced] if rigid else [reduced, 1j * reduced]
    columns = np.stack([np.full(len(source), 1j), np.ones(len(source)), *turning], axis=1)
    return np.stack([columns.imag, columns.real], axis=1).reshape(2 * len(source), -1)


def similarity_adjustment(
    similarity: Similarity, source: Positions, target: Positions, *, rigid: bool = False
) -> Adjustment:
    """The same fit with unit weights on the adjustment core, for its cofactors and the worked steps.

    A free scale is linear, and solves for a and b themselves. A rigid fit is linearised at the closed form's answer.
    """
    offsets = target - (similarity.apply(source) if rigid else similarity.target_centroid)
    misclosure = np.stack([offsets.imag, offsets.real], axis=1).ravel()
    return adjust(similarity_design(similarity, source, rigid=rigid), misclosure, np.ones(len(misclosure)))
