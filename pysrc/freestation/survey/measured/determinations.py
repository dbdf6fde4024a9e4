"""Marks: points that have a position, with where that came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from freestation.fieldbook.accuracy import (
    control_height_sigma,
    control_sigmas,
    rise_sigma,
    sight_errors,
)
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, curvature
from freestation.points import Point
from freestation.station.polar import Frame
from freestation.survey.measured.covariance import Covariance
from freestation.survey.setup import SurveySetup

ONE = np.ones((1, 1))


@dataclass(frozen=True, eq=False)
class OrientedSetup:
    """A placed set-up, as its points need it. `errors` covers e, n, orientation and scale.

    `curvature` is the part of its height that comes from the Earth's curvature, summed over the sights that led to it.
    """

    setup: SurveySetup
    frame: Frame
    errors: Covariance
    height_errors: Covariance | None = None
    curvature: float = 0.0


class Determination:
    """A control point where there is no `source`. Else what `mean` sighted, or with none the set-up's own point."""

    def __init__(
        self, point: Point, options: StationOptions, source: OrientedSetup | None = None, mean: Mean | None = None
    ) -> None:
        self.point, self.options, self.source, self.mean = point, options, source, mean

    @property
    def setup(self) -> SurveySetup | None:
        return self.source.setup if self.source else None

    @property
    def row(self) -> int:
        """The place of its first sight in the field book, or −1 for the set-up's own point."""
        return self.mean.pointings[0].row if self.mean else -1

    @property
    def reach(self) -> float:
        return abs(self.point.position - self.source.frame.pose.position) if self.source and self.mean else 0.0

    @property
    def curvature(self) -> float:
        return self.source.curvature + curvature(self.reach) if self.source else 0.0

    @cached_property
    def errors(self) -> Covariance:
        """Of e and n."""
        if self.source is None:
            return Covariance(np.diag(np.square(control_sigmas(self.options, self.point))))
        pose = self.source.frame.pose
        arrow = self.point.position - pose.position if self.mean else 0j
        by_scale = self.source.frame.by_scale(arrow)
        following = np.array([[1, 0, arrow.real, by_scale.imag], [0, 1, -arrow.imag, by_scale.real]])
        along, across = sight_errors(self.options, arrow, self.mean.sigmas) if self.mean else (0j, 0j)
        own = np.array([[along.imag, across.imag], [along.real, across.real]])
        return Covariance(own @ own.T, [(following, self.source.errors)])

    @cached_property
    def height_errors(self) -> Covariance:
        if self.source is None or self.source.height_errors is None:
            return Covariance(ONE * control_height_sigma(self.options, self.point) ** 2)
        own = rise_sigma(self.options, self.reach, self.mean) if self.mean else 0.0
        return Covariance(ONE * own**2, [(ONE, self.source.height_errors)])


class ControlRegister:
    """Given points as marks. Each is made once, so that all who use a point share its error."""

    def __init__(self, options: StationOptions) -> None:
        self.options = options
        self._marks: dict[Point, Determination] = {}

    def mark(self, point: Point) -> Determination:
        if point not in self._marks:
            self._marks[point] = Determination(point, self.options)
        return self._marks[point]
