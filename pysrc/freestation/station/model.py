"""The observation equations of a station: directions and distances to control points, with their sigmas."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from freestation.angles import difference
from freestation.fieldbook.accuracy import control_sigmas, direction_sigma, distance_sigma
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import NO_SIGMAS, OwnSigmas
from freestation.points import Floats, Point

Quantity = Literal["hz", "hd"]

# The columns of the design matrix.
EAST, NORTH, ORIENTATION, SCALE = range(4)
# No sight is shorter; it keeps a trial position on top of a control point from dividing by zero.
_SHORTEST = 1e-6


@dataclass(frozen=True)
class Tie:
    """What was measured to one control point. `hd` is reduced to the grid."""

    point: Point
    hz: float | None
    hd: float | None
    sigmas: OwnSigmas = NO_SIGMAS

    @property
    def local(self) -> complex | None:
        """The target in the instrument's own frame, where both values were measured."""
        return None if self.hz is None or self.hd is None else cmath.rect(self.hd, self.hz)


@dataclass(frozen=True)
class Pose:
    """A station: its position as n + i·e, the bearing of the circle's zero, and grid length over measured length."""

    position: complex
    orientation: float = 0.0
    scale: float = 1.0

    def locate(self, hz: float, hd: float) -> complex:
        """Where a sight ends."""
        return self.position + cmath.rect(hd * self.scale, hz + self.orientation)

    def aim(self, target: complex) -> tuple[float, float]:
        """The direction (not wrapped) and the distance that a sight to the target would have."""
        distance, bearing = cmath.polar(target - self.position)
        return bearing - self.orientation, distance / self.scale


def observed(ties: Sequence[Tie]) -> list[tuple[Tie, Quantity]]:
    """The observations, in the order of the design matrix's rows."""
    quantities: tuple[Quantity, Quantity] = ("hz", "hd")
    return [(tie, quantity) for tie in ties for quantity in quantities if getattr(tie, quantity) is not None]


def linearise(
    ties: Sequence[Tie], pose: Pose, options: StationOptions, known: Point | None = None
) -> tuple[Floats, Floats, Floats]:
    """The design matrix with all four columns, observed minus computed, and the sigmas.

    On a `known` point, that point's own uncertainty is one more error of every sight.
    """
    rows = []
    own_e, own_n = (0.0, 0.0) if known is None else control_sigmas(options, known)
    for tie in ties:
        distance, bearing = cmath.polar(tie.point.position - pose.position)
        distance = max(distance, _SHORTEST)
        east, north = math.sin(bearing), math.cos(bearing)
        sigma_e, sigma_n = control_sigmas(options, tie.point)
        sigma_e, sigma_n = math.hypot(sigma_e, own_e), math.hypot(sigma_n, own_n)
        if tie.hz is not None:
            across = math.hypot(sigma_e * north, sigma_n * east)
            length = tie.hd or distance
            sigma = math.hypot(direction_sigma(options, length, tie.sigmas), across / length)
            misclosure = difference(tie.hz, bearing - pose.orientation)
            rows.append((-north / distance, east / distance, -1.0, 0.0, misclosure, sigma))
        if tie.hd is not None:
            sigma = math.hypot(
                distance_sigma(options, tie.hd, tie.sigmas), sigma_e * east, sigma_n * north, _SHORTEST**2
            )
            scale = pose.scale
            rows.append((-east / scale, -north / scale, 0.0, -distance / scale**2, tie.hd - distance / scale, sigma))
    values = np.array(rows).reshape(-1, 6)
    return values[:, :4], values[:, 4], values[:, 5]


def residual(tie: Tie, pose: Pose) -> complex:
    """Where the sight ends, minus where its control point is. A value that was not measured counts as right."""
    target = tie.point.position
    hz, hd = pose.aim(target) if tie.hz is None or tie.hd is None else (tie.hz, tie.hd)
    return pose.locate(hz if tie.hz is None else tie.hz, hd if tie.hd is None else tie.hd) - target


def largest_residual(ties: Sequence[Tie], pose: Pose) -> float:
    return max((abs(residual(tie, pose)) for tie in ties), default=0.0)


def mean_length(ties: Sequence[Tie], pose: Pose) -> float:
    """The mean sight length."""
    return sum(tie.hd or abs(tie.point.position - pose.position) for tie in ties) / len(ties)


def orient(ties: Sequence[Tie], position: complex) -> Pose:
    """The pose at that position with the mean orientation; long sights count most."""
    arrows = ((tie.point.position - position) * cmath.rect(1, -tie.hz) for tie in ties if tie.hz is not None)
    return Pose(position, cmath.phase(sum(arrows)))
