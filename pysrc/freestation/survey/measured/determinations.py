"""Determinations: a point's coordinates, with the control or the sight that they come from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from freestation.fieldbook.accuracy import control_height_sigma, control_sigmas, rise_sigma, sight_errors
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, curvature
from freestation.points import Point
from freestation.station.polar import Frame
from freestation.survey.measured.covariance import Covariance
from freestation.survey.setup import SurveySetup

ONE = np.ones((1, 1))


@dataclass(frozen=True, eq=False)
class OrientedSetup:
    """A placed set-up, as its points need it. `covariance` covers e, n, orientation and scale.

    `curvature` is the part of its height that comes from the Earth's curvature, summed over the sights that led to it.
    """

    setup: SurveySetup
    frame: Frame
    covariance: Covariance
    height_covariance: Covariance | None = None
    curvature: float = 0.0


class Determination:
    """A point that the set-up `source` sighted with `mean`. Its own point has no mean, and control has no source.

    `row` is that of its first sight in the field book, or −1 for the set-up's own point.
    """

    def __init__(
        self, point: Point, options: StationOptions, source: OrientedSetup | None = None, mean: Mean | None = None
    ) -> None:
        self.point, self.options, self.source, self.mean = point, options, source, mean
        self.setup = source.setup if source else None
        self.row = mean.pointings[0].row if mean else -1

    @property
    def is_control(self) -> bool:
        return self.source is None

    @property
    def position(self) -> complex:
        return self.point.position

    @property
    def arrow(self) -> complex:
        """The line of its sight, from the instrument to the point."""
        return self.point.position - self.source.frame.pose.position if self.source and self.mean else 0j

    @property
    def curvature(self) -> float:
        return self.source.curvature + curvature(abs(self.arrow)) if self.source else 0.0

    @cached_property
    def covariance(self) -> Covariance:
        """The covariance of e and n."""
        if self.source is None:
            return Covariance(np.diag(np.square(control_sigmas(self.options, self.point))))
        arrow = self.arrow
        by_scale = self.source.frame.by_scale(arrow)
        jacobian = np.array([[1, 0, arrow.real, by_scale.imag], [0, 1, -arrow.imag, by_scale.real]])
        along, across = sight_errors(self.options, arrow, self.mean.sigmas) if self.mean else (0j, 0j)
        own = np.array([[along.imag, across.imag], [along.real, across.real]])
        return Covariance(own @ own.T, [(jacobian, self.source.covariance)])

    @cached_property
    def height_covariance(self) -> Covariance:
        if self.source is None or self.source.height_covariance is None:
            return Covariance(ONE * control_height_sigma(self.options, self.point) ** 2)
        own = rise_sigma(self.options, abs(self.arrow), self.mean) if self.mean else 0.0
        return Covariance(ONE * own**2, [(ONE, self.source.height_covariance)])
