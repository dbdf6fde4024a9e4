"""One set-up, solved on its footing by the station code."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from freestation.fieldbook.accuracy import POINTING
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, mean_rise
from freestation.geometry.similarity import fit_similarity
from freestation.points import Point, PointList
from freestation.station.control_sights import sort_sights
from freestation.station.grid import grid_factor
from freestation.station.height import find_height
from freestation.station.orientation import Orientation, by_backsight
from freestation.station.solve import Solution, locate, locate_at, measure
from freestation.survey.measured.covariance import Covariance, between
from freestation.survey.measured.determinations import Determination, OrientedSetup
from freestation.survey.measured.propagation import group_errors, height_errors, pose_errors
from freestation.survey.measured.ties import KnownPoint, SetupTies
from freestation.survey.settling.frames import ASSUMED
from freestation.survey.setup import SurveySetup

_DRIFT_SIGMAS = 3.0

# The first mark of each name, and the later ones.
ByKey = tuple[dict[str, Determination], list[tuple[str, Determination]]]


@dataclass(frozen=True, eq=False)
class Placement:
    """`source` is None where the footing gave no position.

    `located` is the solution before anything was measured from it. `marks` are its own point and then its detail
    points, each with its key. `rises` give heights to sighted points that had none, and `partial` are the sights that
    lack a direction or a distance. `levels` are the marks that its height rests on.
    """

    setup: SurveySetup
    ties: SetupTies
    located: Solution
    solution: Solution
    source: OrientedSetup | None = None
    marks: Sequence[tuple[str, Determination]] = ()
    rises: Sequence[tuple[str, Determination]] = ()
    partial: Sequence[Mean] = ()
    levels: Sequence[Determination] = ()
    remembered: dict[object, object] = field(default_factory=dict)

    @property
    def position(self) -> complex:
        return self.marks[0][1].point.position

    @cached_property
    def positions(self) -> ByKey:
        return _by_key(self.marks)

    @cached_property
    def heights(self) -> ByKey:
        return _by_key([pair for pair in (*self.marks, *self.rises) if pair[1].point.h is not None])

    @cached_property
    def contradicted(self) -> tuple[list[Determination], list[Determination]]:
        """The measured marks that its own sights disagree with: in plan, and in height."""
        station = self.solution.station
        stand = [self.ties.occupied] if self.ties.occupied and self.ties.occupied.plan.source else []
        anchors = {anchor.plan.point.id: anchor for anchor in (*self.ties.benchmarks, *self.ties.sighted)}

        def worst(sizes: dict[str, float]) -> list[KnownPoint]:
            return stand or [anchors[name] for name, size in sizes.items() if size > 0.3 * max(sizes.values())]

        plan = {v.target: math.hypot(v.e or 0.0, v.n or 0.0) for v in station.residuals}
        heights = {v.target: abs(v.h or 0.0) for v in station.height_residuals}
        marks = [anchor.plan for anchor in worst(plan)] if self.located.station.status == "suspect" else []
        levels = [anchor.height for anchor in worst(heights)] if station.height_status == "suspect" else []
        return [mark for mark in marks if mark.source], [level for level in levels if level and level.source]

    @cached_property
    def reach(self) -> float:
        """The longest sight to a detail point."""
        return max(mark.reach for _, mark in self.marks)


def _by_key(marks: Sequence[tuple[str, Determination]]) -> ByKey:
    first: dict[str, Determination] = {}
    return first, [(key, mark) for key, mark in marks if first.setdefault(key, mark) is not mark]


def place(setup: SurveySetup, ties: SetupTies) -> Placement:
    return setup.remember("placement", ties, lambda: _place(setup, ties))


def level(placement: Placement, levels: tuple[KnownPoint, ...]) -> Placement:
    """The same set-up, with its height from points that got theirs only after it was placed."""
    source = placement.source
    if source is None:
        return placement
    ties = replace(placement.ties, benchmarks=levels)
    return placement.setup.remember(
        "level", (placement, levels), lambda: _measured(placement.setup, ties, placement.located, source.errors)
    )


def _place(setup: SurveySetup, ties: SetupTies) -> Placement:
    options = replace(setup.options, known=ties.placed != "free", identify=False)
    if ties.on_ground or ties.mean_height is not None:
        height = options.mean_height if ties.on_ground else ties.mean_height
        options = replace(options, crs=None if ties.on_ground else options.crs, mean_height=height)
    if ties.common:
        return _first_of_group(setup, ties, options)
    if not ties.on_control and options.scale is None:
        # A free scale would multiply errors from one set-up to the next.
        options = replace(options, scale="fixed")
    stand, sighted = _as_control(ties, options)
    if not ties.on_control:
        # Ties that were reached on different ways may be further apart than the tolerance with no mistake at all.
        drift = max((math.hypot(tie.sigma_e or 0.0, tie.sigma_n or 0.0) for tie in sighted), default=0.0)
        options = replace(options, tolerance=max(options.tolerance, _DRIFT_SIGMAS * drift))
    stand = replace(stand or ASSUMED, id=setup.point) if options.known else None
    control = PointList.of([*sighted, *filter(None, [stand])])
    if stand is None or (ties.oriented_by == "sights" and ties.placed != "assumed"):
        located = locate(setup.setup, control, options)
    else:
        located = locate_at(setup.setup, control, options, stand, _orientation(setup, ties, stand))
    if located.frame is None:
        return Placement(setup, ties, located, located)
    return _measured(setup, ties, located, pose_errors(located, ties))


def _first_of_group(setup: SurveySetup, ties: SetupTies, options: StationOptions) -> Placement:
    local, fixed = (np.array([pair[side].point.position for pair in ties.common]) for side in (0, 1))
    control = [mark.point for _, mark in ties.common]
    heights = [point.h for point in control if point.h is not None]
    scale = 1 / grid_factor(replace(options, crs=None), control)[0]
    if options.crs and options.mean_height is None and heights:
        options = replace(options, mean_height=sum(heights) / len(heights))
    scale *= grid_factor(options, control)[0]
    similarity = fit_similarity(ASSUMED.position + (local - ASSUMED.position) * scale, fixed, rigid=True)
    position = complex(similarity.apply(np.array([ASSUMED.position]))[0])
    stand = Point(setup.point, position.imag, position.real)
    orientation = Orientation(cmath.phase(similarity.factor), 0.0, None)
    located = locate_at(setup.setup, PointList.of([stand]), options, stand, orientation)
    return _measured(setup, ties, located, group_errors(similarity, ties.common))


def _as_control(ties: SetupTies, options: StationOptions) -> tuple[Point | None, list[Point]]:
    """The stand and the ties as the station code is to weigh them.

    What measured points share of their errors cannot show in its tests, so each gets its sigma against the first.
    None is taken to be better than control, since it has been found and centred on a second time.
    """
    anchors = [*filter(None, [ties.occupied]), *ties.sighted]
    points = [_with_height(anchor, anchors[0], options) for anchor in anchors]
    if not ties.on_control:
        least = max(options.sigma_control, POINTING)
        for row, anchor in enumerate(anchors):
            variances = np.diag(between(anchor.plan.errors, anchors[0].plan.errors))
            east, north = np.sqrt(np.maximum(variances, least**2)).tolist() if row or not ties.occupied else (0.0, 0.0)
            points[row] = replace(points[row], sigma_e=east, sigma_n=north)
    return (points[0], points[1:]) if ties.occupied else (None, points)


def _with_height(anchor: KnownPoint, first: KnownPoint, options: StationOptions) -> Point:
    point, level = anchor.plan.point, anchor.height
    if level is None:
        return point if point.h is None else replace(point, h=None)
    if level.source is None:
        return point if level is anchor.plan else replace(point, h=level.point.h, sigma_h=level.point.sigma_h)
    variance = between(level.height_errors, (first.height or level).height_errors)[0, 0]
    return replace(point, h=level.point.h, sigma_h=math.sqrt(max(variance, options.sigma_control**2, 0.0)))


def _orientation(setup: SurveySetup, ties: SetupTies, stand: Point) -> Orientation:
    backsight = ties.backsight and by_backsight(setup.setup, stand, ties.backsight.point, setup.options)
    return backsight or ties.orientation or Orientation(0.0, 0.0, None)


def _measured(setup: SurveySetup, ties: SetupTies, located: Solution, errors: Covariance) -> Placement:
    """Give the frame the errors that it inherits, and measure from it."""
    solution = _levelled(setup, located, ties.benchmarks) if ties.benchmarks else located
    frame = solution.frame
    assert frame is not None
    anchors = [*ties.sighted, *ties.benchmarks]
    levels = {anchor.plan.point.id: anchor.height for anchor in anchors if anchor.height}
    if solution.known and (own := _own_level(setup, ties)):
        levels[solution.known.id] = own
    source = OrientedSetup(setup, frame, errors)
    if (height := frame.height) and ties.placed == "assumed":
        source = replace(source, height_errors=Covariance(np.zeros((1, 1))))
        frame = replace(frame, height=replace(height, sigma=0.0))
    elif height:
        inherited = height_errors(solution, height, levels, frame.pose.position)
        bent = sum(share * levels[name].curvature for name, share in height.shares.items())
        source = replace(source, height_errors=inherited, curvature=bent)
        if any(levels[name].source for name in height.shares):
            frame = replace(frame, height=replace(height, sigma=math.sqrt(inherited.matrix[0, 0])))
    if not ties.on_control or ties.common:
        frame = replace(frame, covariance=errors.matrix)
    solution = measure(replace(solution, frame=frame))
    used = [levels[name] for name in height.shares if name in levels] if height else []
    return _with_marks(Placement(setup, ties, located, solution, levels=used), replace(source, frame=frame))


def _own_level(setup: SurveySetup, ties: SetupTies) -> Determination | None:
    under = [anchor for anchor in ties.benchmarks if anchor.plan.point.id == setup.point]
    return next((anchor.height for anchor in [*under, *filter(None, [ties.occupied])] if anchor.height), None)


def _levelled(setup: SurveySetup, located: Solution, levels: Sequence[KnownPoint]) -> Solution:
    """With a height from points that have no say in the position."""
    frame = located.frame
    if frame is None or frame.height:
        return located
    points = [_with_height(anchor, levels[0], located.options) for anchor in levels]
    known = next((point for point in points if point.id == setup.point and located.known), None)
    book = sort_sights(setup.setup, PointList.of(points), located.options)
    height = find_height(setup.setup, replace(book, findings=()), frame.pose, frame.grid_factor, located.options, known)
    return replace(located, frame=replace(frame, height=height), known=known or located.known)


def _with_marks(placement: Placement, source: OrientedSetup) -> Placement:
    setup, solution, frame = placement.setup, placement.solution, source.frame
    station, options, place = solution.station, setup.options, frame.pose.position
    own = Point(setup.point, place.imag, place.real, station.h, "", station.sigma_e, station.sigma_n, station.sigma_h)
    whole = [mean for mean in solution.book.detail if mean.hz is not None and mean.hd is not None and frame.oriented]
    marks = [(setup.point, Determination(own, options, source))]
    marks += [
        (point.id, Determination(point, options, source, mean))
        for mean, point in zip(whole, station.points, strict=True)
    ]
    rises = []
    for sight in solution.book.height if frame.height else ():
        distance = sight.mean.hd or abs(sight.point.position - place) / frame.grid_factor
        if frame.height and sight.point.h is None and (rise := mean_rise(sight.mean, distance)) is not None:
            point = replace(sight.point, h=frame.height.h + rise)
            rises.append((point.id, Determination(point, options, source, sight.mean)))
    partial = [mean for mean in solution.book.detail if mean.hz is None or mean.hd is None or not frame.oriented]
    return replace(placement, source=source, marks=marks, rises=rises, partial=partial)
