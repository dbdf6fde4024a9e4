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
from freestation.survey.measured.errors import Errors, between
from freestation.survey.measured.footing import Anchor, Footing
from freestation.survey.measured.marks import Mark, Source
from freestation.survey.measured.propagation import group_errors, height_errors, pose_errors
from freestation.survey.settling.frames import ASSUMED
from freestation.survey.setup import SurveySetup

_DRIFT_SIGMAS = 3.0

# The first mark of each name, and the later ones.
ByKey = tuple[dict[str, Mark], list[tuple[str, Mark]]]


@dataclass(frozen=True, eq=False)
class Placement:
    """`source` is None where the footing gave no position.

    `located` is the solution before anything was measured from it. `marks` are its own point and then its detail
    points, each with its key. `rises` give heights to sighted points that had none, and `partial` are the sights that
    lack a direction or a distance. `levels` are the marks that its height rests on.
    """

    entry: SurveySetup
    footing: Footing
    located: Solution
    solution: Solution
    source: Source | None = None
    marks: Sequence[tuple[str, Mark]] = ()
    rises: Sequence[tuple[str, Mark]] = ()
    partial: Sequence[Mean] = ()
    levels: Sequence[Mark] = ()
    remembered: dict[object, object] = field(default_factory=dict)

    @cached_property
    def positions(self) -> ByKey:
        return _by_key(self.marks)

    @cached_property
    def heights(self) -> ByKey:
        return _by_key([pair for pair in (*self.marks, *self.rises) if pair[1].point.h is not None])

    @cached_property
    def contradicted(self) -> tuple[list[Mark], list[Mark]]:
        """The measured marks that its own sights disagree with: in plan, and in height."""
        station = self.solution.station
        stand = [self.footing.stand] if self.footing.stand and self.footing.stand.mark.source else []
        anchors = {anchor.mark.point.id: anchor for anchor in (*self.footing.levels, *self.footing.ties)}

        def worst(sizes: dict[str, float]) -> list[Anchor]:
            return stand or [anchors[name] for name, size in sizes.items() if size > 0.3 * max(sizes.values())]

        plan = {v.target: math.hypot(v.e or 0.0, v.n or 0.0) for v in station.residuals}
        heights = {v.target: abs(v.h or 0.0) for v in station.height_residuals}
        marks = [anchor.mark for anchor in worst(plan)] if self.located.station.status == "suspect" else []
        levels = [anchor.level for anchor in worst(heights)] if station.height_status == "suspect" else []
        return [mark for mark in marks if mark.source], [level for level in levels if level and level.source]

    @cached_property
    def reach(self) -> float:
        """The longest sight to a detail point."""
        return max(mark.reach for _, mark in self.marks)


def _by_key(marks: Sequence[tuple[str, Mark]]) -> ByKey:
    first: dict[str, Mark] = {}
    return first, [(key, mark) for key, mark in marks if first.setdefault(key, mark) is not mark]


def place(entry: SurveySetup, footing: Footing) -> Placement:
    return entry.remember("placement", footing, lambda: _place(entry, footing))


def level(placement: Placement, levels: tuple[Anchor, ...]) -> Placement:
    """The same set-up, with its height from points that got theirs only after it was placed."""
    source = placement.source
    if source is None:
        return placement
    footing = replace(placement.footing, levels=levels)
    return placement.entry.remember(
        "level", (placement, levels), lambda: _measured(placement.entry, footing, placement.located, source.errors)
    )


def _place(entry: SurveySetup, footing: Footing) -> Placement:
    setup, options = entry.setup, replace(entry.options, known=footing.placed != "free", identify=False)
    if footing.on_ground or footing.mean_height is not None:
        height = options.mean_height if footing.on_ground else footing.mean_height
        options = replace(options, crs=None if footing.on_ground else options.crs, mean_height=height)
    if footing.common:
        return _first_of_group(entry, footing, options)
    if not footing.on_control and options.scale is None:
        # A free scale would multiply errors from one set-up to the next.
        options = replace(options, scale="fixed")
    stand, ties = _as_control(footing, options)
    if not footing.on_control:
        # Ties that were reached on different ways may be further apart than the tolerance with no mistake at all.
        drift = max((math.hypot(tie.sigma_e or 0.0, tie.sigma_n or 0.0) for tie in ties), default=0.0)
        options = replace(options, tolerance=max(options.tolerance, _DRIFT_SIGMAS * drift))
    stand = replace(stand or ASSUMED, id=entry.point) if options.known else None
    control = PointList.of([*ties, *filter(None, [stand])])
    if stand is None or (footing.oriented_by == "sights" and footing.placed != "assumed"):
        located = locate(setup, control, options)
    else:
        located = locate_at(setup, control, options, stand, _orientation(entry, footing, stand))
    if located.frame is None:
        return Placement(entry, footing, located, located)
    return _measured(entry, footing, located, pose_errors(located, footing))


def _first_of_group(entry: SurveySetup, footing: Footing, options: StationOptions) -> Placement:
    local, fixed = (np.array([pair[side].point.position for pair in footing.common]) for side in (0, 1))
    control = [mark.point for _, mark in footing.common]
    heights = [point.h for point in control if point.h is not None]
    scale = 1 / grid_factor(replace(options, crs=None), control)[0]
    if options.crs and options.mean_height is None and heights:
        options = replace(options, mean_height=sum(heights) / len(heights))
    scale *= grid_factor(options, control)[0]
    similarity = fit_similarity(ASSUMED.position + (local - ASSUMED.position) * scale, fixed, rigid=True)
    position = complex(similarity.apply(np.array([ASSUMED.position]))[0])
    stand = Point(entry.point, position.imag, position.real)
    orientation = Orientation(cmath.phase(similarity.factor), 0.0, None)
    located = locate_at(entry.setup, PointList.of([stand]), options, stand, orientation)
    return _measured(entry, footing, located, group_errors(similarity, footing.common))


def _as_control(footing: Footing, options: StationOptions) -> tuple[Point | None, list[Point]]:
    """The stand and the ties as the station code is to weigh them.

    What measured points share of their errors cannot show in its tests, so each gets its sigma against the first.
    None is taken to be better than control, since it has been found and centred on a second time.
    """
    anchors = [*filter(None, [footing.stand]), *footing.ties]
    points = [_with_height(anchor, anchors[0], options) for anchor in anchors]
    if not footing.on_control:
        least = max(options.sigma_control, POINTING)
        for row, anchor in enumerate(anchors):
            variances = np.diag(between(anchor.mark.errors, anchors[0].mark.errors))
            east, north = np.sqrt(np.maximum(variances, least**2)).tolist() if row or not footing.stand else (0.0, 0.0)
            points[row] = replace(points[row], sigma_e=east, sigma_n=north)
    return (points[0], points[1:]) if footing.stand else (None, points)


def _with_height(anchor: Anchor, first: Anchor, options: StationOptions) -> Point:
    point, level = anchor.mark.point, anchor.level
    if level is None:
        return point if point.h is None else replace(point, h=None)
    if level.source is None:
        return point if level is anchor.mark else replace(point, h=level.point.h, sigma_h=level.point.sigma_h)
    variance = between(level.height_errors, (first.level or level).height_errors)[0, 0]
    return replace(point, h=level.point.h, sigma_h=math.sqrt(max(variance, options.sigma_control**2, 0.0)))


def _orientation(entry: SurveySetup, footing: Footing, stand: Point) -> Orientation:
    backsight = footing.backsight and by_backsight(entry.setup, stand, footing.backsight.point, entry.options)
    return backsight or footing.orientation or Orientation(0.0, 0.0, None)


def _measured(entry: SurveySetup, footing: Footing, located: Solution, errors: Errors) -> Placement:
    """Give the frame the errors that it inherits, and measure from it."""
    solution = _levelled(entry, located, footing.levels) if footing.levels else located
    frame = solution.frame
    assert frame is not None
    anchors = [*footing.ties, *footing.levels]
    levels = {anchor.mark.point.id: anchor.level for anchor in anchors if anchor.level}
    if solution.known and (own := _own_level(entry, footing)):
        levels[solution.known.id] = own
    source = Source(entry, frame, errors)
    if (height := frame.height) and footing.placed == "assumed":
        source = replace(source, height_errors=Errors(np.zeros((1, 1))))
        frame = replace(frame, height=replace(height, sigma=0.0))
    elif height:
        inherited = height_errors(solution, height, levels, frame.pose.position)
        bent = sum(share * levels[name].curvature for name, share in height.shares.items())
        source = replace(source, height_errors=inherited, curvature=bent)
        if any(levels[name].source for name in height.shares):
            frame = replace(frame, height=replace(height, sigma=math.sqrt(inherited.covariance[0, 0])))
    if not footing.on_control or footing.common:
        frame = replace(frame, covariance=errors.covariance)
    solution = measure(replace(solution, frame=frame))
    used = [levels[name] for name in height.shares if name in levels] if height else []
    return _with_marks(Placement(entry, footing, located, solution, levels=used), replace(source, frame=frame))


def _own_level(entry: SurveySetup, footing: Footing) -> Mark | None:
    under = [anchor for anchor in footing.levels if anchor.mark.point.id == entry.point]
    return next((anchor.level for anchor in [*under, *filter(None, [footing.stand])] if anchor.level), None)


def _levelled(entry: SurveySetup, located: Solution, levels: Sequence[Anchor]) -> Solution:
    """With a height from points that have no say in the position."""
    frame = located.frame
    if frame is None or frame.height:
        return located
    points = [_with_height(anchor, levels[0], located.options) for anchor in levels]
    known = next((point for point in points if point.id == entry.point and located.known), None)
    book = sort_sights(entry.setup, PointList.of(points), located.options)
    height = find_height(entry.setup, replace(book, findings=()), frame.pose, frame.grid_factor, located.options, known)
    return replace(located, frame=replace(frame, height=height), known=known or located.known)


def _with_marks(placement: Placement, source: Source) -> Placement:
    entry, solution, frame = placement.entry, placement.solution, source.frame
    station, options, place = solution.station, entry.options, frame.pose.position
    own = Point(entry.point, place.imag, place.real, station.h, "", station.sigma_e, station.sigma_n, station.sigma_h)
    whole = [mean for mean in solution.book.detail if mean.hz is not None and mean.hd is not None and frame.oriented]
    marks = [(entry.point, Mark(own, options, source))]
    marks += [(point.id, Mark(point, options, source, mean)) for mean, point in zip(whole, station.points, strict=True)]
    rises = []
    for sight in solution.book.height if frame.height else ():
        distance = sight.mean.hd or abs(sight.point.position - place) / frame.grid_factor
        if frame.height and sight.point.h is None and (rise := mean_rise(sight.mean, distance)) is not None:
            point = replace(sight.point, h=frame.height.h + rise)
            rises.append((point.id, Mark(point, options, source, sight.mean)))
    partial = [mean for mean in solution.book.detail if mean.hz is None or mean.hd is None or not frame.oriented]
    return replace(placement, source=source, marks=marks, rises=rises, partial=partial)
