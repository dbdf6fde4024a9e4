"""The choice of ties on which a set-up can be placed, the best first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from freestation.angles import difference
from freestation.points import SAME_POSITION
from freestation.station.orientation import Orientation, circle_reading
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.measured.ties import KnownPoint, SetupTies
from freestation.survey.orientation import last_orientation, recorded_azimuth
from freestation.survey.setup import SurveySetup

Sighted = dict[str, KnownPoint]


def sound_ties(register: CoordinateRegister, setup: SurveySetup, *, patient: bool = True) -> Iterator[SetupTies]:
    """Yield the ties that need no assumption. A `patient` set-up on a point that another will measure waits for it."""
    sighted = register.sighted(setup)
    occupied = register.occupied(setup)
    if occupied and _can_be_oriented(setup):
        yield from _on_point(register, setup, occupied, sighted, sound=True)
    if setup.options.known or (occupied and not register.is_station_record(occupied.plan)):
        return
    control = _control_among(sighted)
    can_wait = patient and not (setup.resected or register.without_control)
    # Where its own record has no orientation, the record's coordinates are still worth more than measured points.
    if occupied or (can_wait and setup.point in register.survey.first_measured):
        sighted = control
    # A free station rests on control alone where that can be solved, and only else on measured points too.
    for chosen in (control, sighted) if len(control) < len(sighted) else (control,):
        if sum(setup.targets[name].tying for name in chosen) > 1:
            used = _with_given_heights(_with_marked(setup, chosen, sighted))
            has_height = _gives_height(setup, used, sighted, on_point=False)
            benchmarks = () if has_height else benchmarks_of(register, setup, sighted, on_point=False)
            yield SetupTies("free", sighted=used, benchmarks=benchmarks)


def weak_ties(register: CoordinateRegister, setup: SurveySetup) -> Iterator[SetupTies]:
    """Yield the ties that take the instrument's word for its position, or the circle as it is."""
    occupied = register.occupied(setup)
    if occupied is None and setup.recorded and not register.without_control:
        recorded = register.given(setup.recorded)
        occupied = KnownPoint(recorded, None if recorded.point.h is None else recorded)
    if occupied and _can_be_oriented(setup):
        yield from _on_point(register, setup, occupied, register.sighted(setup), sound=False)


def _can_be_oriented(setup: SurveySetup) -> bool:
    """A backsight's circle reading serves before any sight is taken."""
    backsight = setup.setup.backsight
    return bool(setup.setup.sights) or (backsight is not None and backsight.circle is not None)


def benchmarks_of(
    register: CoordinateRegister, setup: SurveySetup, sighted: Sighted, *, on_point: bool
) -> tuple[KnownPoint, ...]:
    """Find what can give the set-up a height: the point under it, or else those sighted with a zenith angle."""
    under = register.known_point(setup, setup.point) if on_point and "hi" not in setup.setup.unmeasured else None
    if under and under.height:
        return (under,)
    return _distinct([known for name, known in sighted.items() if setup.targets[name].zenith and known.height])


def _on_point(
    register: CoordinateRegister, setup: SurveySetup, occupied: KnownPoint, sighted: Sighted, *, sound: bool
) -> Iterator[SetupTies]:
    def is_apart(known: KnownPoint) -> bool:
        return abs(known.plan.position - occupied.plan.position) > SAME_POSITION

    sighted = {name: known for name, known in sighted.items() if name != setup.point}
    backsight = register.known_point(setup, setup.backsight) if setup.backsight else None
    if backsight and (circle_reading(setup.setup, setup.options) is None or not is_apart(backsight)):
        backsight = None
    apart = {name: known for name, known in sighted.items() if is_apart(known)}
    chosen = _orienting(setup, occupied, apart, backsight)
    used = _with_given_heights((occupied, *_with_marked(setup, chosen, sighted)))
    has_height = _gives_height(setup, used, sighted, on_point=True)
    benchmarks = () if has_height else benchmarks_of(register, setup, sighted, on_point=True)
    ties = SetupTies("known" if occupied.plan.is_control else "carried", used[0], used[1:], benchmarks=benchmarks)
    if chosen:
        yield ties
    elif backsight:
        yield replace(ties, oriented_by="backsight", backsight=backsight.plan)
    elif recorded := _by_record(register, setup, occupied.plan.position, sound=sound):
        yield replace(ties, oriented_by=recorded.source, orientation=recorded)


def _by_record(
    register: CoordinateRegister, setup: SurveySetup, position: complex, *, sound: bool
) -> Orientation | None:
    on_grid = not (register.without_control or register.local)
    if not sound:
        return last_orientation(register.survey, setup, position, on_grid=on_grid)
    backsight = setup.setup.backsight
    # An azimuth of 0 is often only the circle zeroed on a point, which may yet get a position.
    is_zeroed = backsight and backsight.target and not difference(backsight.azimuth or 0.0)
    return recorded_azimuth(setup) if on_grid and not is_zeroed else None


def _orienting(setup: SurveySetup, occupied: KnownPoint, sighted: Sighted, backsight: KnownPoint | None) -> Sighted:
    """Choose the sights that orient a set-up on a point. The rest are checks, which lets a traverse close."""
    if setup.setup.origin == "shots":
        return {}
    aimed = {name: known for name, known in sighted.items() if setup.targets[name].direction}
    if occupied.plan.is_control and _control_among(aimed):
        return _control_among(sighted)
    if backsight:
        return {name: known for name, known in aimed.items() if known.plan is backsight.plan}
    previous = occupied.plan.setup
    return {previous.point: aimed[previous.point]} if previous and previous.point in aimed else aimed


def _control_among(sighted: Sighted) -> Sighted:
    return {name: known for name, known in sighted.items() if known.plan.is_control}


def _with_marked(setup: SurveySetup, chosen: Sighted, sighted: Sighted) -> tuple[KnownPoint, ...]:
    """Add every point whose sight the user has given a role of its own."""
    marked = [known for name, known in sighted.items() if setup.targets[name].marked]
    return _distinct([*chosen.values(), *marked])


def _with_given_heights(used: tuple[KnownPoint, ...]) -> tuple[KnownPoint, ...]:
    """Where control gives a height, those that were carried to other control points are only checks."""
    if not any(known.height and known.height.is_control for known in used):
        return used
    return tuple(KnownPoint(plan, None if plan.is_control and height is not plan else height) for plan, height in used)


def _gives_height(setup: SurveySetup, used: Sequence[KnownPoint], sighted: Sighted, *, on_point: bool) -> bool:
    levelled = {name for name in sighted if setup.targets[name].zenith}
    if on_point and "hi" not in setup.setup.unmeasured:
        levelled.add(setup.point)
    return any(known.height and known.plan.point.id in levelled for known in used)


def _distinct(points: Sequence[KnownPoint]) -> tuple[KnownPoint, ...]:
    return tuple(dict.fromkeys(points))
