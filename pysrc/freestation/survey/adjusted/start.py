"""Start values for a whole network. Frames grow from the control and from any set-up, and are laid on each other."""

import cmath
from dataclasses import dataclass, field

from freestation.points import Point
from freestation.station.orientation import Orientation, by_azimuth, circle_may_be_north
from freestation.survey.adjusted.frames import Fan, Frame, Sights
from freestation.survey.adjusted.loci import laid_on
from freestation.survey.adjusted.model import Network, Steps
from freestation.survey.measured.marks import ASSUMED

# The length of the first side in a frame of directions alone.
_ANY_LENGTH = 1000.0


@dataclass(eq=False)
class Start:
    """`zeros` are the set-ups' orientations. `rivals` are the points that two places fit.

    Where the control gives no orientation, `azimuths` hold the recorded or assumed ones that do. Where there is no
    control, `assumed` holds the point that a local frame begins at.
    """

    places: dict[int, complex] = field(default_factory=dict)
    zeros: dict[int, float] = field(default_factory=dict)
    rivals: dict[int, list[complex]] = field(default_factory=dict)
    azimuths: dict[int, Orientation] = field(default_factory=dict)
    assumed: dict[int, Point] = field(default_factory=dict)


def find_start(network: Network) -> Steps[Start]:
    """What the readings do not fix is left out."""
    sights, start = Sights(network), Start()
    main, given = Frame(sights), {point: each.position for point, each in network.control.items()}
    others = (yield from _own_frames(main)) if network.free else []
    # A free network takes its shape from the readings, so that wrong control cannot bend its start.
    for frame in others:
        _merge(frame, main, given)
    for point, place in given.items():
        main.place(point, place)
    # Where a set-up was worked back from its stored shots, its orientation is part of that record.
    for fan in sights.fans:
        setup = network.entries[first := min(fan.turns)].setup
        if setup.origin == "shots" and fan.point in given and (recorded := by_azimuth(setup, network.options)):
            start.azimuths[first] = recorded
            main.orient(fan, given[fan.point], recorded.angle - fan.turns[first])
    yield from main.grow()
    others = yield from _own_frames(main)
    while True:
        left = [frame for frame in others if not (_merge(frame, main, main.places) or _swing(frame, main))]
        if len(left) == len(others) and not _orient_by_record(network, main, start, left):
            break
        yield from main.grow()
        others = [frame for frame in left if frame.places.keys() - main.places.keys()]
    start.places, start.rivals = main.places, main.rivals
    start.zeros = {setup: zero + turn for fan, zero in main.zeros.items() for setup, turn in fan.turns.items()}
    return start


def _own_frames(main: Frame) -> Steps[list[Frame]]:
    """From each fan that no frame has yet: those with distances first, and the largest frame first in the end."""
    sights, frames, taken = main.sights, list[Frame](), set(main.zeros)
    for scaled in (True, False):
        for fan in sights.fans:
            if fan not in taken and (not scaled or fan.directions.keys() & sights.distances[fan.point].keys()):
                frame = Frame(sights, scaled, main.zeros)
                frame.orient(fan, 0j, 0.0)
                if not scaled:
                    side = _first_side(sights, fan)
                    frame.place(side, cmath.rect(_ANY_LENGTH, fan.directions[side]))
                yield from frame.grow()
                taken.update(frame.zeros)
                frames.append(frame)
    return sorted(frames, key=lambda frame: (-len(frame.zeros), -len(frame.places)))


def _first_side(sights: Sights, fan: Fan) -> int:
    """A target that sights back, and shares the most other targets."""

    def shared(target: int) -> int:
        backwards = (other for other in sights.at[target] if fan.point in other.directions)
        return max((1 + len(other.directions.keys() & fan.directions.keys()) for other in backwards), default=0)

    return max(fan.directions, key=shared)


def _merge(frame: Frame, main: Frame, known: dict[int, complex]) -> bool:
    pairs = [(place, known[point]) for point, place in frame.places.items() if point in known]
    if not (fit := laid_on(pairs, scaled=frame.scaled)):
        return False
    turn, shift = fit
    for point, place in frame.places.items():
        main.place(point, turn * place + shift)
    for fan, zero in frame.zeros.items():
        if fan not in main.zeros:
            main.orient(fan, main.places[fan.point], zero + cmath.phase(turn))
    return True


def _swing(frame: Frame, main: Frame) -> bool:
    """Frames that share one point can only turn about it, so one direction or distance between them may do."""
    shared = frame.places.keys() & main.places.keys()
    if len(shared) != 1 or not frame.scaled:
        return False
    (pivot,) = shared
    sighted = {target for fan in frame.zeros for target in fan.directions if target in main.places} - shared
    for own, other, points in ((frame, main, sorted(sighted)), (main, frame, sorted(frame.places.keys() - shared))):
        for point in points:
            if own.locate(point, [(own.places[pivot], abs(other.places[point] - other.places[pivot]))]):
                return _merge(frame, main, main.places)
    return False


def _orient_by_record(network: Network, main: Frame, start: Start, others: list[Frame]) -> bool:
    """By a recorded azimuth. Only where nothing at all is oriented is a circle taken as north."""
    waiting = [fan for fan in main.sights.fans if fan not in main.zeros and fan.point in main.places]
    if not main.places and (first := next((frame for frame in others if frame.scaled), None)):
        waiting = [next(iter(first.zeros))]
        start.assumed[waiting[0].point] = ASSUMED
        main.place(waiting[0].point, ASSUMED.position)
    recorded = (
        (fan, setup, orientation)
        for fan in waiting
        for setup in fan.turns
        if (orientation := by_azimuth(network.entries[setup].setup, network.options))
    )
    found = next(recorded, None) or (None if main.zeros else _circle_as_north(network, start, waiting))
    if found:
        fan, setup, orientation = found
        start.azimuths[setup] = orientation
        main.orient(fan, main.places[fan.point], orientation.angle - fan.turns[setup])
    return found is not None


def _circle_as_north(network: Network, start: Start, waiting: list[Fan]) -> tuple[Fan, int, Orientation] | None:
    for fan in waiting:
        setup = min(fan.turns)
        if start.assumed or circle_may_be_north(network.entries[setup].setup):
            return fan, setup, Orientation(0.0, network.options.sigma_hz, None)
    return None
