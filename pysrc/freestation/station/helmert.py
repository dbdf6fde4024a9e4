"""The Helmert station: the sights as local coordinates, fitted to the control with equal weights."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from freestation.adjust.core import Adjustment
from freestation.fieldbook.accuracy import control_sigmas, direction_sigma, distance_sigma
from freestation.fieldbook.options import StationOptions
from freestation.geometry.similarity import Similarity, fit_similarity
from freestation.points import Floats, Positions
from freestation.station.model import Pose, Tie
from freestation.transform.similarity import similarity_adjustment, similarity_design


@dataclass(frozen=True, eq=False)
class HelmertStation:
    """`covariance` covers e, n, orientation and scale. `influence` is how e and n follow each hz and hd, in turn.

    `following` is how all four follow the e and n of each control point.
    """

    pose: Pose
    covariance: Floats
    influence: Floats
    adjustment: Adjustment
    similarity: Similarity
    local: Positions
    rigid: bool
    following: Floats


def helmert_station(ties: Sequence[Tie], options: StationOptions, *, rigid: bool) -> HelmertStation:
    """Every tie needs both values. Raises RankDefectError where the sights or their control points coincide."""
    local = np.array([tie.local for tie in ties], dtype=complex)
    grid = np.array([tie.point.position for tie in ties])
    similarity = fit_similarity(local, grid, rigid=rigid)
    adjustment = similarity_adjustment(similarity, local, grid, rigid=rigid)
    scale, orientation = cmath.polar(similarity.factor)
    pose = Pose(similarity.shift, orientation, 1.0 if rigid else scale)

    # How the pose follows the fitted parameters, and through them each given coordinate.
    inverse = 1 / similarity.factor
    turning = np.array([[0, 0, inverse.imag, inverse.real], [0, 0, scale * inverse.real, -scale * inverse.imag]])
    if rigid:
        turning = np.array([[0.0, 0.0, 1.0], [0.0, 0.0, 0.0]])
    at_station = similarity_design(similarity, np.zeros(1, dtype=complex), rigid=rigid)
    following = np.vstack([at_station, turning]) @ adjustment.influence

    # A sight's own errors lie along and across it. They are taken at scale 1, whatever a mistake has done to the fit.
    arrows = local * cmath.rect(1, orientation)
    by_sight = following[:, 1::2] + 1j * following[:, 0::2]
    across = (by_sight.conj() * 1j * arrows).real
    along = (by_sight.conj() * np.exp(1j * np.angle(arrows))).real
    distance_variances = np.array([distance_sigma(options, tie.hd or 0.0, tie.sigmas) ** 2 for tie in ties])
    direction_variances = np.array([direction_sigma(options, tie.hd, tie.sigmas) ** 2 for tie in ties])
    control_variances = np.square([control_sigmas(options, tie.point) for tie in ties]).ravel()
    covariance = (
        following * control_variances @ following.T
        + across * direction_variances @ across.T
        + along * distance_variances @ along.T
    )
    influence = -np.stack([across[:2], along[:2]], axis=2).reshape(2, -1)
    return HelmertStation(pose, covariance, influence, adjustment, similarity, local, rigid, following)
