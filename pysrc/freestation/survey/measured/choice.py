"""Which footings a set-up can be placed on, the best first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from freestation.angles import difference
from freestation.points import SAME_POSITION
from freestation.station.orientation import circle_reading
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.measured.ties import KnownPoint, SetupTies
from freestation.survey.orientation import RecordedOrientation, last_orientation, recorded_azimuth
from freestation.survey.setup import SurveySetup, Target

Sighted = Sequence[tuple[Target, KnownPoint]]


def sound_ties(register: CoordinateRegister, setup: SurveySetup, *, patient: bool = True) -> Iterator[SetupTies]:
    """Those that need no assumption. A `patient` set-up on a point that another will measure waits for that."""
    sighted = register.sighted(setup)
    if setup.resected:
        yield from _free(register, setup, sighted)
        return
    if (stand := register.anchor(setup, setup.point)) and setup.setup.sights:
        yield from _standing(register, setup, stand, sighted, sound=True)
    only_recorded = stand is None or register.is_station_record(stand.plan)
    if only_recorded and not setup.options.known:
        # Where its own record has no orientation, the record's coordinates are still worth more than measured ties.
        waits = stand or (patient and not register.without_control and setup.point in register.survey.first_measured)
        yield from _free(register, setup, [pair for pair in sighted if not waits or pair[1].plan.source is None])


def weak_ties(register: CoordinateRegister, setup: SurveySetup) -> Iterator[SetupTies]:
    """Those that take the instrument's word for its place, or the circle as it is."""
    stand = None if setup.resected else register.anchor(setup, setup.point)
    if stand is None and setup.recorded and not register.without_control:
        mark = register.given.mark(setup.recorded)
        stand = KnownPoint(mark, None if mark.point.h is None else mark)
    if stand and setup.setup.sights:
        yield from _standing(register, setup, stand, register.sighted(setup), sound=False)


def height_anchors(
    register: CoordinateRegister, setup: SurveySetup, sighted: Sighted, *, standing: bool
) -> tuple[KnownPoint, ...]:
    """The points that can give it a height: the one under it, and those sighted with a zenith angle."""
    under = register.anchor(setup, setup.point) if standing and "hi" not in setup.setup.unmeasured else None
    if under and under.height:
        return (under,)
    return _distinct([anchor for target, anchor in sighted if target.zenith and anchor.height])


def _free(register: CoordinateRegister, setup: SurveySetup, sighted: Sighted) -> Iterator[SetupTies]:
    """On control alone where that can be solved, and only else on measured points too."""
    control = [(target, anchor) for target, anchor in sighted if anchor.plan.source is None]
    for chosen in (control, sighted) if len(control) < len(sighted) else (control,):
        if sum(target.tying for target, _ in chosen) > 1:
            used = _given_heights(_ties(chosen, sighted))
            yield SetupTies("free", sighted=used, benchmarks=_levels(register, setup, sighted, used, standing=False))


def _standing(
    register: CoordinateRegister, setup: SurveySetup, stand: KnownPoint, sighted: Sighted, *, sound: bool
) -> Iterator[SetupTies]:
    here = stand.plan.point.position
    sighted = [pair for pair in sighted if pair[0].name != setup.point and pair[1].plan is not stand.plan]
    apart = [(t, anchor) for t, anchor in sighted if abs(anchor.plan.point.position - here) > SAME_POSITION]
    backsight = register.anchor(setup, setup.setup.backsight.target) if setup.setup.backsight else None
    if backsight and (
        circle_reading(setup.setup) is None or abs(backsight.plan.point.position - here) <= SAME_POSITION
    ):
        backsight = None
    chosen = _orienting(setup, stand, apart, backsight)
    stand, *others = _given_heights((stand, *_ties(chosen, sighted)))
    ties = SetupTies(
        "carried" if stand.plan.source else "known",
        stand,
        tuple(others),
        benchmarks=_levels(register, setup, sighted, (stand, *others), standing=True),
    )
    if chosen:
        yield ties
    elif backsight:
        yield replace(ties, oriented_by="backsight", backsight=backsight.plan)
    elif recorded := _by_record(register, setup, here, sound=sound):
        yield replace(ties, oriented_by=recorded.source, orientation=recorded.orientation)


def _by_record(
    register: CoordinateRegister, setup: SurveySetup, position: complex, *, sound: bool
) -> RecordedOrientation | None:
    on_grid = not (register.without_control or register.local)
    if not sound:
        return last_orientation(register.survey, setup, position, on_grid=on_grid)
    backsight = setup.setup.backsight
    # An azimuth of 0 is often only the circle zeroed on a point, which may yet get a position.
    zeroed = backsight and backsight.target and not difference(backsight.azimuth or 0.0)
    return recorded_azimuth(setup) if on_grid and not zeroed else None


def _orienting(setup: SurveySetup, stand: KnownPoint, sighted: Sighted, backsight: KnownPoint | None) -> Sighted:
    """The sights that orient a set-up on a point. The rest are checks, which is what lets a traverse close."""
    aimed = [(target, anchor) for target, anchor in sighted if target.direction and setup.setup.origin != "shots"]
    if stand.plan.source is None and any(anchor.plan.source is None for _, anchor in aimed):
        return [(target, anchor) for target, anchor in sighted if anchor.plan.source is None]
    if backsight:
        return [(target, anchor) for target, anchor in aimed if anchor.plan is backsight.plan]
    came_from = stand.plan.setup.point if stand.plan.setup else None
    return [(target, anchor) for target, anchor in aimed if target.name == came_from] or aimed


def _ties(chosen: Sighted, sighted: Sighted) -> tuple[KnownPoint, ...]:
    """With every point whose sight the user has given a role of its own."""
    return _distinct([anchor for _, anchor in chosen] + [anchor for target, anchor in sighted if target.marked])


def _given_heights(anchors: tuple[KnownPoint, ...]) -> tuple[KnownPoint, ...]:
    """Where control gives a height, those that were carried to other control points are only checks."""
    if not any(anchor.height and anchor.height.source is None for anchor in anchors):
        return anchors
    return tuple(
        anchor._replace(height=None) if anchor.plan.source is None and anchor.height is not anchor.plan else anchor
        for anchor in anchors
    )


def _levels(
    register: CoordinateRegister, setup: SurveySetup, sighted: Sighted, used: Sequence[KnownPoint], *, standing: bool
) -> tuple[KnownPoint, ...]:
    standing = standing and "hi" not in setup.setup.unmeasured
    levelled = {target.name for target, _ in sighted if target.zenith} | ({setup.point} if standing else set())
    if any(anchor.height and anchor.plan.point.id in levelled for anchor in used):
        return ()
    return height_anchors(register, setup, sighted, standing=standing)


def _distinct(anchors: Sequence[KnownPoint]) -> tuple[KnownPoint, ...]:
    return tuple(dict.fromkeys(anchors))
