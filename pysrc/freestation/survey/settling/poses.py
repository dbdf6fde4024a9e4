"""Where a set-up stands in a sketch, and which of the points of a name its sights end at."""

import cmath
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.geometry.similarity import Similarity
from freestation.points import PointList
from freestation.station.orientation import by_azimuth, by_stored_points, circle_reading
from freestation.survey.settling.by_control import place_by_control
from freestation.survey.settling.frames import Frame, SketchPoint, SketchTie, agreed_motion, slack
from freestation.survey.settling.visits import Visit, numbered
from freestation.survey.setup import SurveySetup

# Control is measured too, and a residual of so many of its sigmas is no other point.
_CONTROL_SIGMAS = 4

# A visit, and the points that its name may mean.
Candidates = Sequence[tuple[Visit, Sequence[SketchPoint]]]


def sketch_tolerance(options: StationOptions) -> float:
    return max(options.tolerance, _CONTROL_SIGMAS * options.sigma_control)


@dataclass(frozen=True)
class SketchPose:
    """A set-up's place in a frame. `turn` takes its sights there, and `factor` is its scale to the grid."""

    frame: Frame
    position: complex
    turn: complex
    factor: float

    def end_of(self, mean: Mean) -> complex | None:
        local = mean.local
        return None if local is None else self.position + local * self.turn * self.factor

    def agreeing(
        self, points: Sequence[SketchPoint], hz: float | None, hd: float | None, tolerance: float
    ) -> SketchPoint | None:
        """The first of the points at which such a sight ends. A value that was not measured counts as right."""
        for point in points:
            position = point.positions().get(self.frame)
            if position is None:
                continue
            seen = (position - self.position) / self.turn
            distance = abs(seen) if hd is None else hd * self.factor
            direction = cmath.phase(seen) if hz is None else hz
            if abs(cmath.rect(distance, direction) - seen) <= slack(tolerance, distance):
                return point
        return None


def is_backsight(setup: SurveySetup, visit: Visit, point: SketchPoint, stands_on: Sequence[SketchPoint]) -> bool:
    """It is so if the file says that, or if the point under the instrument was measured from there."""
    return visit.mean.target == setup.backsight or any(station.station is point for station in stands_on)


def motions_by_sights(
    setup: SurveySetup,
    factor: float,
    stands_on: Sequence[SketchPoint],
    candidates: Candidates,
    backsights: Sequence[SketchPoint],
) -> tuple[dict[Frame, Similarity], bool]:
    """The set-up's motion into each frame in which its sights fix it, and whether they contradict its control."""
    ties: dict[Frame, list[SketchTie]] = defaultdict(list)
    aims: list[tuple[float, SketchPoint]] = []
    for point in stands_on:
        for frame, position in point.positions().items():
            ties[frame].append(SketchTie(-1, 0j, position, True, ""))
    for visit, points in candidates:
        local, series = visit.mean.local, numbered(visit.key)[0]
        for point in points:
            trusted = point.setup is None or is_backsight(setup, visit, point, stands_on)
            if trusted and visit.mean.hz is not None:
                aims.append((visit.mean.hz, point))
            if local is not None:
                for frame, position in point.positions().items():
                    ties[frame].append(SketchTie(visit.row, local * factor, position, trusted, series))
    if backsights and (circle := circle_reading(setup.setup, setup.options)) is not None:
        aims.append((circle, backsights[0]))
    motions, is_unsound = {}, False
    for frame, own in ties.items():
        motion = agreed_motion(own, sketch_tolerance(setup.options))
        is_unsound |= motion is None and len({tie.sight for tie in own if tie.trusted}) > 2
        if motion := motion or _oriented(stands_on, frame, aims):
            motions[frame] = motion
    return motions, is_unsound


def motion_by_other_means(
    setup: SurveySetup, control: PointList, position: complex | None, *, is_untied: bool
) -> Similarity | None:
    """Its motion onto the grid from directions alone, or else from what its file records.

    `position` is that of the point under it, where there is one.
    """
    if position is None and is_untied:
        if found := place_by_control(setup, control):
            return Similarity(cmath.rect(1, found.orientation), 0, found.position)
        if setup.recorded and not setup.resected:
            position = setup.recorded.position
    if position is None:
        return None
    orientation = by_azimuth(setup.setup, setup.options) or by_stored_points(setup.setup, position, setup.options)
    return None if orientation is None else Similarity(cmath.rect(1, orientation.angle), 0, position)


def _oriented(
    stands_on: Sequence[SketchPoint], frame: Frame, aims: Sequence[tuple[float, SketchPoint]]
) -> Similarity | None:
    """The motion of a set-up on a point, by its first direction to a trusted one."""
    position = stands_on[0].positions().get(frame) if stands_on else None
    if position is None:
        return None
    for hz, point in aims:
        target = point.positions().get(frame)
        if target is not None and target != position:
            return Similarity(cmath.rect(1, cmath.phase(target - position) - hz), 0, position)
    return None
