"""Which footings a set-up can be placed on, the best first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from freestation.angles import difference
from freestation.points import SAME_POSITION, folded
from freestation.station.orientation import circle_may_be_north, circle_reading
from freestation.survey.coordinates import OTHER_POINT
from freestation.survey.entry import Entry, Target
from freestation.survey.measured.footing import Anchor, Footing, OrientedBy
from freestation.survey.measured.marks import Mark
from freestation.survey.measured.site import Site, recorded_mark

Sighted = Sequence[tuple[Target, Anchor]]


def sound_footings(site: Site, entry: Entry, *, patient: bool = True) -> Iterator[Footing]:
    """Those that need no assumption. A `patient` set-up on a point that another will measure waits for that."""
    sighted = site.sighted(entry)
    if entry.free_first:
        yield from _free(site, entry, sighted)
    if (stand := _stand(site, entry)) and not entry.resected and entry.setup.sights:
        yield from _standing(site, entry, stand, sighted, sound=True)
    only_recorded = stand is None or stand.mark is site.day.recorded.get(entry.key)
    if only_recorded and not entry.free_first and not entry.options.known:
        # Where its own record has no orientation, the record's coordinates are still worth more than measured ties.
        waits = stand or (patient and not site.without_control and entry.key in site.day.first_measured)
        yield from _free(site, entry, [pair for pair in sighted if not waits or pair[1].mark.source is None])


def weak_footings(site: Site, entry: Entry) -> Iterator[Footing]:
    """Those that take the instrument's word for its place, or the circle as it is."""
    stand = None if entry.resected else _stand(site, entry)
    if stand is None and has_own_coordinates(site, entry) and (mark := recorded_mark(entry)):
        stand = Anchor(mark, None if mark.point.h is None else mark)
    if stand and entry.setup.sights:
        yield from _standing(site, entry, stand, site.sighted(entry), sound=False)


def height_anchors(site: Site, entry: Entry, sighted: Sighted, *, standing: bool) -> tuple[Anchor, ...]:
    """The points that can give it a height: the one under it, and those sighted with a zenith angle."""
    under = site.anchor(entry, entry.name) if standing and "hi" not in entry.setup.unmeasured else None
    if under and under.level:
        return (under,)
    return _distinct([anchor for target, anchor in sighted if target.zenith and anchor.level])


def has_own_coordinates(site: Site, entry: Entry) -> bool:
    return entry.setup.recorded is not None and entry not in site.day.stale and not site.without_control


def _stand(site: Site, entry: Entry) -> Anchor | None:
    """A control point may itself be named like a second set-up."""
    whole = entry.setup.id != entry.name and site.control(entry, entry.setup.id)
    return site.anchor(entry, entry.setup.id if whole else entry.name)


def _free(site: Site, entry: Entry, sighted: Sighted) -> Iterator[Footing]:
    """On control alone where that can be solved, and only else on measured points too."""
    control = [(target, anchor) for target, anchor in sighted if anchor.mark.source is None]
    for chosen in (control, sighted) if len(control) < len(sighted) else (control,):
        if sum(target.tying for target, _ in chosen) > 1:
            ties = _given_heights(_ties(chosen, chosen if entry.alone else sighted))
            yield Footing("free", ties=ties, levels=_levels(site, entry, sighted, ties, standing=False))


def _standing(site: Site, entry: Entry, stand: Anchor, sighted: Sighted, *, sound: bool) -> Iterator[Footing]:
    here = stand.mark.point.position
    sighted = [pair for pair in sighted if pair[0].key != entry.key and pair[1].mark is not stand.mark]
    apart = [(t, anchor) for t, anchor in sighted if abs(anchor.mark.point.position - here) > SAME_POSITION]
    backsight = site.anchor(entry, entry.setup.backsight.target) if entry.setup.backsight else None
    if backsight and (
        circle_reading(entry.setup) is None or abs(backsight.mark.point.position - here) <= SAME_POSITION
    ):
        backsight = None
    chosen = _orienting(site, entry, stand, apart, backsight)
    stand, *others = _given_heights((stand, *_ties(chosen, chosen if entry.alone else sighted)))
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
    elif oriented_by := _by_record(site, entry, sound=sound):
        next_station = _next_station(site, entry) if oriented_by == "circle" else None
        if next_station or oriented_by != "circle" or circle_may_be_north(entry.setup):
            yield replace(footing, oriented_by="stored" if next_station else oriented_by, backsight=next_station)


def _orienting(site: Site, entry: Entry, stand: Anchor, sighted: Sighted, backsight: Anchor | None) -> Sighted:
    """The sights that orient a set-up on a point. The rest are checks, which is what lets a traverse close."""
    aimed = [(target, anchor) for target, anchor in sighted if target.direction and entry.setup.origin != "shots"]
    if stand.mark.source is None and any(anchor.mark.source is None for _, anchor in aimed):
        return [(target, anchor) for target, anchor in sighted if anchor.mark.source is None]
    if backsight:
        return [(target, anchor) for target, anchor in aimed if anchor.mark is backsight.mark]
    came_from = stand.mark.entry.key if stand.mark.entry else None
    return [(target, anchor) for target, anchor in aimed if target.key == came_from] or _not_reused(site, stand, aimed)


def _not_reused(site: Site, stand: Anchor, aimed: Sighted) -> Sighted:
    """Crews often start their point numbers again, which shows in distances that are metres out."""
    details = [pair for pair in aimed if pair[1].mark.source and pair[0].key not in site.day.essential]
    here = stand.mark.point.position
    far = {
        t.key for t, a in details if t.distance and abs(abs(a.mark.point.position - here) - t.distance) > OTHER_POINT
    }
    reused = {target.key for target, _ in details} if len(far) > len(details) / 2 else far
    return [(target, anchor) for target, anchor in aimed if target.key not in reused]


def _by_record(site: Site, entry: Entry, *, sound: bool) -> OrientedBy | None:
    backsight, foreign = entry.setup.backsight, site.without_control or site.local
    if backsight and backsight.azimuth is not None and circle_reading(entry.setup) is not None and not foreign:
        # An azimuth of 0 is often only the circle zeroed on a point, which may yet get a position.
        zeroed = backsight.target and not difference(backsight.azimuth)
        return None if sound and zeroed else "azimuth"
    if sound:
        return None
    return "stored" if any(sight.recorded for sight in entry.setup.sights) and not foreign else "circle"


def _next_station(site: Site, entry: Entry) -> Mark | None:
    """The record of a station that it sights, which shows how the instrument was oriented."""
    if not has_own_coordinates(site, entry) or site.local:
        return None
    aimed = {target.key for target in entry.targets.values() if target.direction} - {entry.key}
    others = (other for key in sorted(aimed) for other in site.day.standing.get(key, ()))
    return next((recorded_mark(other) for other in others if has_own_coordinates(site, other)), None)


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
    site: Site, entry: Entry, sighted: Sighted, used: Sequence[Anchor], *, standing: bool
) -> tuple[Anchor, ...]:
    standing = standing and "hi" not in entry.setup.unmeasured
    levelled = {target.key for target, _ in sighted if target.zenith} | ({entry.key} if standing else set())
    if any(anchor.level and folded(anchor.mark.point.id) in levelled for anchor in used):
        return ()
    return height_anchors(site, entry, sighted, standing=standing)


def _distinct(anchors: Sequence[Anchor]) -> tuple[Anchor, ...]:
    return tuple(dict.fromkeys(anchors))
