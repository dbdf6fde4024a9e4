"""A set-up's sights sorted by what they are for, and what is amiss with them before anything is solved."""

import cmath
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from freestation.angles import ARC_SECOND, AngleUnit
from freestation.findings import Finding
from freestation.observations import Setup, occupied, unit_of
from freestation.points import Point, PointList, find_row, folded, point_at
from freestation.station.contradictions import contradicted_sights
from freestation.station.grid import grid_stretch, stretched_sight
from freestation.station.options import StationOptions, distance_sigma
from freestation.station.reduction import Mean, Pointing, average, reduce_setup, rises
from freestation.station.wording import sights as wording

# The range of a few clean repeats stays below five sigmas. Between faces, an instrument in fair adjustment adds this.
_RANGE_SIGMAS = 5
_BETWEEN_FACES = 40 * ARC_SECOND
# How well a prism is pointed at, however short the sight.
POINTING = 0.002


@dataclass(frozen=True)
class ControlSight:
    mean: Mean
    point: Point


@dataclass(frozen=True)
class FieldBook:
    """`position` and `height` tie the station. `unused` control sights get residuals and no say.

    `stretch` is that of a grid which is not conformal, once the means have been reduced for it.
    """

    position: tuple[ControlSight, ...]
    height: tuple[ControlSight, ...]
    unused: tuple[ControlSight, ...]
    closing: tuple[ControlSight, ...]
    detail: tuple[Mean, ...]
    hi: float
    findings: tuple[Finding, ...]
    stretch: float = 0.0

    @property
    def contradictory(self) -> bool:
        """Whether repeats of a control sight differ by more than the tolerance."""
        return any(finding.code == "large-spread" and finding.severity == "error" for finding in self.findings)


def on_the_grid(book: FieldBook, options: StationOptions, position: complex, orientation: float) -> FieldBook:
    """With the part of the reduction that depends on each sight's bearing. Only a Cassini grid has one."""
    if not (stretch := grid_stretch(options, position)):
        return book

    def reduced(mean: Mean, bearing: float) -> Mean:
        hz, hd = stretched_sight(mean.hz, mean.hd, bearing, stretch)
        return replace(mean, hz=hz, hd=hd)

    def to_control(sights: tuple[ControlSight, ...]) -> tuple[ControlSight, ...]:
        return tuple(replace(s, mean=reduced(s.mean, cmath.phase(s.point.position - position))) for s in sights)

    detail = tuple(mean if mean.hz is None else reduced(mean, mean.hz + orientation) for mean in book.detail)
    tying, levelling, unused, closing = map(to_control, (book.position, book.height, book.unused, book.closing))
    return FieldBook(tying, levelling, unused, closing, detail, book.hi, book.findings, stretch)


def sort_sights(setup: Setup, control: PointList, options: StationOptions) -> FieldBook:
    """Reduce the sights, match their names against the control, and average repeats."""
    pointings = reduce_setup(setup, options.prism_constant)
    own_row = _own_row(setup, control) if options.known else None
    purposes: dict[str, dict[int, list[Pointing]]] = defaultdict(lambda: defaultdict(list))
    details: dict[str, list[Pointing]] = defaultdict(list)
    strays = []
    for sight, pointing in zip(setup.sights, pointings, strict=True):
        row = None if sight.role == "detail" else find_row(control, sight.target)
        if row is not None and row != own_row:
            for purpose in ("position", "height") if sight.role == "auto" else (sight.role,):
                purposes[purpose][row].append(pointing)
        elif sight.role != "off":
            details[sight.target].append(pointing)
            strays += [sight.target] if sight.role not in ("auto", "detail") else []

    def sights_for(purpose: str) -> tuple[ControlSight, ...]:
        points = [(point_at(control, row), group) for row, group in purposes[purpose].items()]
        return tuple(ControlSight(average(point.id, "", group), point) for point, group in points)

    position = tuple(s for s in sights_for("position") if s.mean.hz is not None or s.mean.hd is not None)
    height, unit = sights_for("height"), unit_of(setup)
    findings = [
        *incomplete_sights(setup, options),
        *(f for sight in position for f in _spread_findings(sight.mean, options, unit)),
    ]
    findings += [f for sight in height for f in _height_spread_findings(sight.mean, options)]
    if strays:
        findings.append(wording.unknown_control(tuple(strays)))
    detail = _detail_means(setup, details, options, findings)
    hi = pointings[-1].hi if pointings else 0.0
    return FieldBook(position, height, sights_for("off"), sights_for("closing"), detail, hi, tuple(findings))


def known_point(setup: Setup, control: PointList) -> Point | None:
    """The control point that the set-up is named after."""
    return None if (row := _own_row(setup, control)) is None else point_at(control, row)


def _own_row(setup: Setup, control: PointList) -> int | None:
    return find_row(control, occupied(setup.id)) if (row := find_row(control, setup.id)) is None else row


def _detail_means(
    setup: Setup, groups: dict[str, list[Pointing]], options: StationOptions, findings: list[Finding]
) -> tuple[Mean, ...]:
    def mean_of(name: str, group: Sequence[Pointing]) -> Mean:
        return average(name, next(filter(None, (setup.sights[p.row].code for p in group)), ""), group)

    means, repeated = [], []
    for name, group in groups.items():
        mean = mean_of(name, group)
        if len(group) == 1:
            means.append(mean)
            continue
        spreads = [*_spread_findings(mean, options, unit_of(setup)), *_height_spread_findings(mean, options)]
        if any(finding.severity == "error" for finding in spreads):
            # A name used twice is far likelier than a bad repeat, and the mean of two places is neither of them.
            repeated.append(name)
            means += [mean_of(name, [pointing]) for pointing in group]
        else:
            findings += spreads
            means.append(mean)
    if repeated:
        findings.append(wording.repeated_name(tuple(repeated)))
    return tuple(means)


def incomplete_sights(setup: Setup, options: StationOptions) -> Iterator[Finding]:
    """Values that cannot be used, or that contradict another of their sight."""
    live = [sight for sight in setup.sights if sight.role != "off"]
    if names := _distinct([s.target for s in live if s.sd is not None and s.v is None and s.hd is None]):
        yield wording.no_zenith(names)
    yield from contradicted_sights(setup, options)
    levelled = [sight for sight in live if sight.v is not None]
    if levelled and "ht" in setup.unmeasured and setup.unread_heights:
        yield wording.unread_heights(setup.unread_heights)
        return
    if levelled and "hi" in setup.unmeasured:
        yield wording.NO_INSTRUMENT_HEIGHT
    needs_ht = "ht" in setup.unmeasured or any(sight.ht is not None for sight in setup.sights)
    if needs_ht and (names := _distinct([s.target for s in levelled if s.ht is None and (s.sd or s.hd)])):
        yield wording.no_target_height(names)


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    return tuple({folded(name): name for name in names}.values())


def _angle_limit(mean: Mean, options: StationOptions, distance: float) -> float:
    both_faces = len({pointing.face_two for pointing in mean.pointings}) == 2
    return _RANGE_SIGMAS * options.sigma_hz + POINTING / distance + _BETWEEN_FACES * both_faces


def _spread_findings(mean: Mean, options: StationOptions, unit: AngleUnit) -> Iterator[Finding]:
    # A direction without a distance is judged as if its target stood at a usual range.
    distance = mean.hd or 100.0
    if mean.spread_hz is not None and mean.spread_hz > _angle_limit(mean, options, distance):
        gross = mean.spread_hz * distance > options.tolerance
        yield wording.directions_differ(mean.target, mean.spread_hz, unit, gross=gross)
    if mean.spread_hd is not None and mean.spread_hd > _RANGE_SIGMAS * distance_sigma(options, distance):
        yield wording.distances_differ(mean.target, mean.spread_hd, gross=mean.spread_hd > options.tolerance)


def _height_spread_findings(mean: Mean, options: StationOptions) -> Iterator[Finding]:
    if len(mean.pointings) > 1 and mean.hd and (heights := [rise for _, rise in rises(mean, mean.hd)]):
        spread = max(heights) - min(heights)
        if spread > _angle_limit(mean, options, mean.hd) * mean.hd + POINTING:
            yield wording.heights_differ(mean.target, spread, gross=spread > options.tolerance)
