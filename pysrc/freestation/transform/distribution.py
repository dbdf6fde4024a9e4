"""Values at some points, spread to others by inverse distance."""

import numpy as np

from freestation.points import Floats

# Distances are computed this many at a time, so that memory stays flat.
_BATCH = 250_000


def inverse_distance(known: Floats, values: Floats, wanted: Floats, power: float) -> Floats:
    """Σ(value/dᵖ) / Σ(1/dᵖ) at each wanted place. On a known place it is that place's value."""
    spread = np.empty((len(wanted), values.shape[1]))
    step = max(1, _BATCH // len(known))
    for first in range(0, len(wanted), step):
        squares = np.maximum(np.sum((wanted[first : first + step, None] - known) ** 2, axis=2), 1e-18)
        nearest = squares.min(axis=1, keepdims=True)
        weights = np.where(nearest <= 1e-18, squares <= 1e-18, (nearest / squares) ** (power / 2))
        spread[first : first + step] = weights @ values / weights.sum(axis=1, keepdims=True)
    return spread
