"""Which footings a set-up can be placed on, the best first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from freestation.angles import difference
from freestation.points import SAME_POSITION
from freestation.station.orientation import circle_reading
from freestation.survey.measured.footing import Anchor, Footing
from freestation.survey.measured.site import Site
from freestation.survey.orientation import RecordedOrientation, last_orientation, recorded_azimuth
from freestation.survey.setup import SurveySetup, Target

Sighted = Sequence[tuple[Target, Anchor]]


def sound_footings(site: Site, entry: SurveySetup, *, patient: bool = True) -> Iterator[Footing]:
    """Those that need no assumption. A `patient` set-up on a point that another will measure waits for that."""
    sighted = site.sighted(entry)
    if entry.resected:
        yield from _free(site, entry, sighted)
        return
    if (stand := site.anchor(entry, entry.point)) and entry.setup.sights:
        yield from _standing(site, entry, stand, sighted, sound=True)
    only_recorded = stand is None or site.is_station_record(stand.mark)
    if only_recorded and not entry.options.known:
        # Where its own record has no orientation, the record's coordinates are still worth more than measured ties.
        waits = stand or (patient and not site.without_control and entry.point in site.survey.first_measured)
        yield from _free(site, entry, [pair for pair in sighted if not waits or pair[1].mark.source is None])


def weak_footings(site: Site, entry: SurveySetup) -> Iterator[Footing]:
    """Those that take the instrument's word for its place, or the circle as it is."""
    stand = None if entry.resected else site.anchor(entry, entry.point)
    if stand is None and entry.recorded and not site.without_control:
        mark = site.given.mark(entry.recorded)
        stand = Anchor(mark, None if mark.point.h is None else mark)
    if stand and entry.setup.sights:
        yield from _standing(site, entry, stand, site.sighted(entry), sound=False)


def height_anchors(site: Site, entry: SurveySetup, sighted: Sighted, *, standing: bool) -> tuple[Anchor, ...]:
    """The points that can give it a height: the one under it, and those sighted with a zenith angle."""
    under = site.anchor(entry, entry.point) if standing and "hi" not in entry.setup.unmeasured else None
    if under and under.level:
        return (under,)
    return _distinct([anchor for target, anchor in sighted if target.zenith and anchor.level])


def _free(site: Site, entry: SurveySetup, sighted: Sighted) -> Iterator[Footing]:
    """On control alone where that can be solved, and only else on measured points too."""
    control = [(target, anchor) for target, anchor in sighted if anchor.mark.source is None]
    for chosen in (control, sighted) if len(control) < len(sighted) else (control,):
        if sum(target.tying for target, _ in chosen) > 1:
            ties = _given_heights(_ties(chosen, sighted))
            yield Footing("free", ties=ties, levels=_levels(site, entry, sighted, ties, standing=False))


def _standing(site: Site, entry: SurveySetup, stand: Anchor, sighted: Sighted, *, sound: bool) -> Iterator[Footing]:
    here = stand.mark.point.position
    sighted = [pair for pair in sighted if pair[0].name != entry.point and pair[1].mark is not stand.mark]
    apart = [(t, anchor) for t, anchor in sighted if abs(anchor.mark.point.position - here) > SAME_POSITION]
    backsight = site.anchor(entry, entry.setup.backsight.target) if entry.setup.backsight else None
    if backsight and (
        circle_reading(entry.setup) is None or abs(backsight.mark.point.position - here) <= SAME_POSITION
    ):
        backsight = None
    chosen = _orienting(entry, stand, apart, backsight)
    stand, *others = _given_heights((stand, *_ties(chosen, sighted)))
    ties = tuple(others)
    footing = Footing(
        "carried" if stand.mark.source else "known",
        stand,
        ties,
        levels=_levels(site, entry, sighted, (stand, *ties), standing=True),
    )
    if chosen:
        yield footing
    elif backsight:
        yield replace(footing, oriented_by="backsight", backsight=backsight.mark)
    elif recorded := _by_record(site, entry, here, sound=sound):
        yield replace(footing, oriented_by=recorded.source, orientation=recorded.orientation)


def _by_record(site: Site, entry: SurveySetup, position: complex, *, sound: bool) -> RecordedOrientation | None:
    on_grid = not (site.without_control or site.local)
    if not sound:
        return last_orientation(site.survey, entry, position, on_grid=on_grid)
    backsight = entry.setup.backsight
    # An azimuth of 0 is often only the circle zeroed on a point, which may yet get a position.
    zeroed = backsight and backsight.target and not difference(backsight.azimuth or 0.0)
    return recorded_azimuth(entry) if on_grid and not zeroed else None


def _orienting(entry: SurveySetup, stand: Anchor, sighted: Sighted, backsight: Anchor | None) -> Sighted:
    """The sights that orient a set-up on a point. The rest are checks, which is what lets a traverse close."""
    aimed = [(target, anchor) for target, anchor in sighted if target.direction and entry.setup.origin != "shots"]
    if stand.mark.source is None and any(anchor.mark.source is None for _, anchor in aimed):
        return [(target, anchor) for target, anchor in sighted if anchor.mark.source is None]
    if backsight:
        return [(target, anchor) for target, anchor in aimed if anchor.mark is backsight.mark]
    came_from = stand.mark.entry.point if stand.mark.entry else None
    return [(target, anchor) for target, anchor in aimed if target.name == came_from] or aimed


def _ties(chosen: Sighted, sighted: Sighted) -> tuple[Anchor, ...]:
    """With every point whose sight the user has given a role of its own."""
    return _distinct([anchor for _, anchor in chosen] + [anchor for target, anchor in sighted if target.marked])


def _given_heights(anchors: tuple[Anchor, ...]) -> tuple[Anchor, ...]:
    """Where control gives a height, those that were carried to other control points are only checks."""
    if not any(anchor.level and anchor.level.source is None for anchor in anchors):
        return anchors
    return tuple(
        anchor._replace(level=None) if anchor.mark.source is None and anchor.level is not anchor.mark else anchor
        for anchor in anchors
    )


def _levels(
    site: Site, entry: SurveySetup, sighted: Sighted, used: Sequence[Anchor], *, standing: bool
) -> tuple[Anchor, ...]:
    standing = standing and "hi" not in entry.setup.unmeasured
    levelled = {target.name for target, _ in sighted if target.zenith} | ({entry.point} if standing else set())
    if any(anchor.level and anchor.mark.point.id in levelled for anchor in used):
        return ()
    return height_anchors(site, entry, sighted, standing=standing)


def _distinct(anchors: Sequence[Anchor]) -> tuple[Anchor, ...]:
    return tuple(dict.fromkeys(anchors))
