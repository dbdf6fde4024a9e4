"""Least squares for a network of coordinate differences, on the sparse core."""

from dataclasses import dataclass

import numpy as np

from freestation.adjust.ordering import BlockOrdering, Indices
from freestation.adjust.sparse import Normals
from freestation.points import Floats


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
    """Points 0 to `free` − 1 are unknown, and index `free` stands for every fixed point. Each must hang on one."""
    size = misclosures.shape[1]
    unknowns = np.minimum(np.arange((free + 1) * size), free * size).reshape(-1, size)
    columns = np.hstack([unknowns[starts], unknowns[ends]])
    # Each difference becomes uncorrelated rows of sigma 1.
    whitening = np.linalg.inv(np.linalg.cholesky(covariances))
    design = np.concatenate([-whitening, whitening], axis=2).reshape(-1, 2 * size)
    normals = Normals(BlockOrdering(columns, free * size), np.repeat(columns, size, axis=0), design)
    corrections = np.zeros(unknowns.shape)
    # The second round takes out what the core's ridge left in a long chain.
    for _ in range(2):
        left = misclosures - corrections[ends] + corrections[starts]
        corrections += normals.solve((whitening @ left[..., None]).ravel())[unknowns]
    residuals = corrections[ends] - corrections[starts] - misclosures
    blocks = normals.cofactors(columns)
    adjusted = blocks[:, :size, :size] + blocks[:, size:, size:] - blocks[:, :size, size:] - blocks[:, size:, :size]
    chi_square = float(np.square(whitening @ residuals[..., None]).sum())
    redundancy = size * (len(starts) - free)
    return DifferenceAdjustment(
        corrections, normals.cofactors(unknowns), residuals, covariances - adjusted, chi_square, redundancy
    )
