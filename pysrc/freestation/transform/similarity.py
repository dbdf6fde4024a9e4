"""The plane similarity in closed form, with z = n + i·e: target = k·source + c."""

import numpy as np

from freestation.adjust.core import Adjustment, adjust
from freestation.geometry.similarity import Similarity
from freestation.points import Floats, Positions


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
