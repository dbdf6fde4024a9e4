"""The confidence ellipse of a plane position."""

import math
from dataclasses import dataclass

import numpy as np

from freestation.points import Floats

# √χ²(2, 95%): the standard ellipse grown to hold the true position 19 times in 20.
ELLIPSE_95 = math.sqrt(-2 * math.log(0.05))


@dataclass(frozen=True)
class Ellipse:
    """The 95% ellipse: semi-axes in metres, and the bearing of the major one in [0, π)."""

    major: float
    minor: float
    bearing: float


def confidence_ellipse(covariance: Floats) -> Ellipse:
    """From a covariance matrix whose first two unknowns are e and n."""
    ee, nn, en = float(covariance[0, 0]), float(covariance[1, 1]), float(covariance[0, 1])
    mean, spread = (ee + nn) / 2, math.hypot((nn - ee) / 2, en)
    return Ellipse(
        ELLIPSE_95 * math.sqrt(max(mean + spread, 0.0)),
        ELLIPSE_95 * math.sqrt(max(mean - spread, 0.0)),
        math.atan2(2 * en, nn - ee) / 2 % math.pi,
    )


def major_axes(covariances: Floats) -> Floats:
    """The semi-major axes of many 95% ellipses at once."""
    ee, nn, en = covariances[:, 0, 0], covariances[:, 1, 1], covariances[:, 0, 1]
    return ELLIPSE_95 * np.sqrt(np.maximum((ee + nn) / 2 + np.hypot((nn - ee) / 2, en), 0.0))
