"""Least squares for a network of coordinate differences, where a dense design matrix would be nearly all zeros."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from freestation.points import Floats

Indices: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.intp]]"


@dataclass(frozen=True, eq=False)
class DifferenceAdjustment:
    """Per point: the correction and its cofactor block. Per difference: the residual and its cofactor block."""

    corrections: Floats
    cofactors: Floats
    residuals: Floats
    residual_cofactors: Floats
    chi_square: float
    redundancy: int


def adjust_differences(
    starts: Indices, ends: Indices, misclosures: Floats, covariances: Floats, free: int
) -> DifferenceAdjustment:
    """Points 0 to `free` − 1 are unknown, and index `free` stands for every fixed point.

    Normal equations are safe here: the caller has shown that each point hangs on a fixed one, so the rank is full, and
    the unknowns are small corrections.
    """
    size = misclosures.shape[1]
    weights = np.linalg.inv(covariances)
    normals, right = np.zeros((free + 1, free + 1, size, size)), np.zeros((free + 1, size))
    weighted = (weights @ misclosures[..., None])[..., 0]
    for rows, sign in ((starts, -1), (ends, 1)):
        np.add.at(right, rows, sign * weighted)
        for columns, other_sign in ((starts, -1), (ends, 1)):
            np.add.at(normals, (rows, columns), sign * other_sign * weights)
    inverse = np.zeros(((free + 1) * size, (free + 1) * size))
    inverse[:-size, :-size] = np.linalg.inv(normals.swapaxes(1, 2).reshape(inverse.shape)[:-size, :-size])
    corrections = (inverse @ right.ravel()).reshape(-1, size)
    blocks = inverse.reshape(free + 1, size, free + 1, size).swapaxes(1, 2)
    residuals = corrections[ends] - corrections[starts] - misclosures
    adjusted = blocks[ends, ends] + blocks[starts, starts] - blocks[starts, ends] - blocks[ends, starts]
    every = np.arange(free + 1)
    chi_square = float(np.sum(residuals[:, None, :] @ weights @ residuals[..., None]))
    redundancy = size * (len(starts) - free)
    return DifferenceAdjustment(
        corrections, blocks[every, every], residuals, covariances - adjusted, chi_square, redundancy
    )
