"""What is measured from a solved station: detail points, and the offsets of sights to control."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from freestation.adjust.ellipse import ELLIPSE_95, confidence_ellipse
from freestation.fieldbook.accuracy import (
    rise_sigma,
    sight_errors,
)
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, mean_rise
from freestation.findings import Finding
from freestation.points import Floats, Point
from freestation.station.control_sights import ControlSight
from freestation.station.grid_reduction import ON_THE_GROUND, GridReduction
from freestation.station.height import Height
from freestation.station.model import EAST, NORTH, ORIENTATION, SCALE, Pose, Tie, residual
from freestation.station.result import Residual
from freestation.station.wording import points as wording

# Beyond twice the control's own radius, the errors of orientation and scale outgrow those seen in the residuals.
_FAR_OUTSIDE = 2.0


@dataclass(frozen=True, eq=False)
class Frame:
    """All that turns a sight into coordinates. Unless it is `scaled`, new points do not take the pose's scale."""

    pose: Pose
    covariance: Floats
    oriented: bool
    grid_factor: float
    height: Height | None
    scaled: bool = False
    # In a survey, the set-ups that hang on this one take their height and their geoid from here if they must.
    reduction: GridReduction = ON_THE_GROUND

    @cached_property
    def measuring(self) -> Pose:
        """The pose that gives new points."""
        return self.pose if self.scaled else Pose(self.pose.position, self.pose.orientation)

    def by_scale(self, arrow: complex) -> complex:
        """How the end of a sight to a new point follows the fitted scale."""
        return arrow / self.pose.scale if self.scaled else 0j

    def variance(self, axis: int, by_turn: float, by_scale: float) -> float:
        """Of a coordinate that follows the station's own on that axis, and its orientation and scale by so much."""
        own, turn, scale = self._rows[axis], self._rows[ORIENTATION], self._rows[SCALE]
        return (
            own[axis]
            + by_turn * (2 * own[ORIENTATION] + by_turn * turn[ORIENTATION] + 2 * by_scale * turn[SCALE])
            + by_scale * (2 * own[SCALE] + by_scale * scale[SCALE])
        )

    def point_covariance(self, arrow: complex) -> Floats:
        """What the end of a sight along that arrow inherits from the station, in e and n."""
        by_scale = self.by_scale(arrow)
        jacobian = np.array([[1, 0, arrow.real, by_scale.imag], [0, 1, -arrow.imag, by_scale.real]])
        return jacobian @ self.covariance @ jacobian.T

    @cached_property
    def _rows(self) -> list[list[float]]:
        # Plain numbers are several times faster than arrays this small, and a day has thousands of detail points.
        return self.covariance.tolist()


def tie_of(sight: ControlSight, grid_factor: float) -> Tie:
    mean = sight.mean
    return Tie(sight.point, mean.hz, None if mean.hd is None else mean.hd * grid_factor, mean.sigmas)


def offset_of(sight: ControlSight, frame: Frame) -> Residual:
    """Where a control sight ends, minus its point, whether or not the sight had a say."""
    tie = tie_of(sight, frame.grid_factor)
    h = None
    if frame.height is not None and sight.point.h is not None:
        rise = mean_rise(sight.mean, frame.pose.aim(sight.point.position)[1] / frame.grid_factor)
        h = None if rise is None else frame.height.h + rise - sight.point.h
    tie = tie if frame.oriented else Tie(tie.point, None, tie.hd)
    if tie.hz is None and tie.hd is None:
        return Residual(sight.point.id, h=h)
    plan = residual(tie, frame.pose)
    return Residual(sight.point.id, plan.imag, plan.real, h)


def detail_point(mean: Mean, frame: Frame, options: StationOptions) -> Point | None:
    """The sighted point, with the station's and the sight's errors propagated. None without both hz and a distance."""
    if mean.hz is None or mean.hd is None or not frame.oriented:
        return None
    pose = frame.measuring
    place = pose.locate(mean.hz, mean.hd * frame.grid_factor)
    arrow = place - pose.position
    by_scale = frame.by_scale(arrow)
    inherited_e = frame.variance(EAST, arrow.real, by_scale.imag)
    inherited_n = frame.variance(NORTH, -arrow.imag, by_scale.real)
    along, across = sight_errors(options, arrow, mean.sigmas)
    sigma_e = math.sqrt(max(inherited_e, 0.0) + along.imag**2 + across.imag**2)
    sigma_n = math.sqrt(max(inherited_n, 0.0) + along.real**2 + across.real**2)
    h = sigma_h = None
    if frame.height is not None and (rise := mean_rise(mean, mean.hd)) is not None:
        h, sigma_h = frame.height.h + rise, math.hypot(frame.height.sigma, rise_sigma(options, mean.hd, mean))
    return Point(mean.target, place.imag, place.real, h, mean.code, sigma_e, sigma_n, sigma_h)


def _is_imprecise(mean: Mean, point: Point, frame: Frame, options: StationOptions) -> bool:
    """Whether its 95% ellipse is beyond the tolerance. Its two sigmas settle that for most points."""
    sigmas, limit = (point.sigma_e or 0.0, point.sigma_n or 0.0), options.tolerance / ELLIPSE_95
    if not max(sigmas) <= limit < math.hypot(*sigmas):
        return max(sigmas) > limit
    arrow = point.position - frame.pose.position
    along, across = sight_errors(options, arrow, mean.sigmas)
    own = np.array([[along.imag, across.imag], [along.real, across.real]])
    return confidence_ellipse(frame.point_covariance(arrow) + own @ own.T).major > options.tolerance


def detail_findings(
    means: Sequence[Mean],
    points: Sequence[Point | None],
    frame: Frame,
    control: Sequence[complex],
    options: StationOptions,
) -> list[Finding]:
    """Sights that gave no point, imprecise points, and points far outside the control."""
    findings = []
    measured = [(mean, point) for mean, point in zip(means, points, strict=True) if point]
    if names := tuple(point.id for mean, point in measured if _is_imprecise(mean, point, frame, options)):
        findings.append(wording.imprecise_points(names, options.tolerance))
    if names := tuple(mean.target for mean, point in zip(means, points, strict=True) if point is None):
        findings.append(wording.no_detail_point(names, oriented=frame.oriented))
    centre = sum(control) / len(control)
    limit = _FAR_OUTSIDE * max(abs(place - centre) for place in control)
    if limit and (names := tuple(point.id for point in points if point and abs(point.position - centre) > limit)):
        findings.append(wording.outside_control(names))
    return findings
