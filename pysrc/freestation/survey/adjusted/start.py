"""Start values for a whole network. Frames grow from the control and from any set-up, and are laid on each other."""

import cmath
from dataclasses import dataclass, field

from freestation.points import Point
from freestation.station.orientation import Orientation
from freestation.survey.adjusted.figures import DirectionSet, Figure, Sights
from freestation.survey.adjusted.loci import laid_on
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.orientation import last_orientation, recorded_azimuth
from freestation.survey.settling.frames import ASSUMED
from freestation.survey.work import Steps

# The length of the first side in a frame of directions alone.
_ANY_LENGTH = 1000.0


@dataclass(eq=False)
class StartValues:
    """`zeros` are the set-ups' orientations. `rivals` are the points that two places fit.

    Where the control gives no orientation, `azimuths` hold the recorded or assumed ones that do. Where there is no
    control, `assumed` holds the point that a local frame begins at. `recorded` holds the instrument's own positions,
    where the sights give none.
    """

    positions: dict[int, complex] = field(default_factory=dict)
    orientations: dict[int, float] = field(default_factory=dict)
    rivals: dict[int, list[complex]] = field(default_factory=dict)
    azimuths: dict[int, Orientation] = field(default_factory=dict)
    assumed: dict[int, Point] = field(default_factory=dict)
    recorded: dict[int, Point] = field(default_factory=dict)


def find_start(network: SurveyNetwork) -> Steps[StartValues]:
    """What the readings do not fix is left out."""
    sights, start = Sights(network), StartValues()
    main, given = Figure(sights), {point: each.position for point, each in network.control.items()}
    others = (yield from _own_frames(main)) if network.free else []
    # A free network takes its shape from the readings, so that wrong control cannot bend its start.
    for frame in others:
        _merge(frame, main, given)
    for point, place in given.items():
        main.place(point, place)
    # Where a set-up was worked back from its stored shots, its orientation is part of that record.
    for fan in sights.fans:
        first = min(fan.turns)
        setup = network.entries[first]
        if setup.setup.origin == "shots" and fan.point in given and (recorded := recorded_azimuth(setup)):
            _orient(main, start, fan, first, recorded.orientation)
    yield from main.grow()
    others = yield from _own_frames(main)
    while True:
        left = [frame for frame in others if not (_merge(frame, main, main.positions) or _swing(frame, main))]
        if len(left) == len(others) and not _orient_by_record(network, main, start, left):
            break
        yield from main.grow()
        others = [frame for frame in left if frame.positions.keys() - main.positions.keys()]
    start.positions, start.rivals = main.positions, main.rivals
    start.orientations = {
        setup: zero + turn for fan, zero in main.orientations.items() for setup, turn in fan.turns.items()
    }
    return start


def _own_frames(main: Figure) -> Steps[list[Figure]]:
    """From each fan that no frame has yet: those with distances first, and the largest frame first in the end."""
    sights, frames, taken = main.sights, list[Figure](), set(main.orientations)
    for scaled in (True, False):
        for fan in sights.fans:
            if fan not in taken and (not scaled or fan.directions.keys() & sights.distances[fan.point].keys()):
                frame = Figure(sights, scaled, main.orientations)
                frame.orient(fan, 0j, 0.0)
                if not scaled:
                    side = _first_side(sights, fan)
                    frame.place(side, cmath.rect(_ANY_LENGTH, fan.directions[side]))
                yield from frame.grow()
                taken.update(frame.orientations)
                frames.append(frame)
    return sorted(frames, key=lambda frame: (-len(frame.orientations), -len(frame.positions)))


def _first_side(sights: Sights, fan: DirectionSet) -> int:
    """A target that sights back, and shares the most other targets."""

    def shared(target: int) -> int:
        backwards = (other for other in sights.at[target] if fan.point in other.directions)
        return max((1 + len(other.directions.keys() & fan.directions.keys()) for other in backwards), default=0)

    return max(fan.directions, key=shared)


def _merge(frame: Figure, main: Figure, known: dict[int, complex]) -> bool:
    pairs = [(place, known[point]) for point, place in frame.positions.items() if point in known]
    if not (fit := laid_on(pairs, scaled=frame.scaled)):
        return False
    turn, shift = fit
    for point, place in frame.positions.items():
        main.place(point, turn * place + shift)
    for fan, zero in frame.orientations.items():
        if fan not in main.orientations:
            main.orient(fan, main.positions[fan.point], zero + cmath.phase(turn))
    return True


def _swing(frame: Figure, main: Figure) -> bool:
    """Frames that share one point can only turn about it, so one direction or distance between them may do."""
    shared = frame.positions.keys() & main.positions.keys()
    if len(shared) != 1 or not frame.scaled:
        return False
    (pivot,) = shared
    sighted = {target for fan in frame.orientations for target in fan.directions if target in main.positions} - shared
    for own, other, points in ((frame, main, sorted(sighted)), (main, frame, sorted(frame.positions.keys() - shared))):
        for point in points:
            if own.locate(point, [(own.positions[pivot], abs(other.positions[point] - other.positions[pivot]))]):
                return _merge(frame, main, main.positions)
    return False


def _orient_by_record(network: SurveyNetwork, main: Figure, start: StartValues, others: list[Figure]) -> bool:
    """The last resort, as in a survey as measured: take the file's word for one more set-up. False if it has none."""
    waiting = [fan for fan in main.sights.fans if fan not in main.orientations]
    placed = [(fan, index) for fan in waiting for index in fan.turns if fan.point in main.positions]
    for fan, index in placed:
        if not start.assumed and (recorded := recorded_azimuth(network.entries[index])):
            _orient(main, start, fan, index, recorded.orientation)
            return True
    for fan in waiting:
        index = min(fan.turns)
        setup = network.entries[index]
        if fan.point not in main.positions and setup.recorded:
            start.recorded[fan.point] = setup.recorded
            main.place(fan.point, setup.recorded.position)
            return True
        position = main.positions.get(fan.point)
        last = (
            None if position is None else last_orientation(network.survey, setup, position, on_grid=not start.assumed)
        )
        if last:
            _orient(main, start, fan, index, last.orientation)
            return True
    return not main.positions and _assume_local_frame(network, main, start, others)


def _assume_local_frame(network: SurveyNetwork, main: Figure, start: StartValues, others: list[Figure]) -> bool:
    largest = next((frame for frame in others if frame.scaled), None)
    if largest is None or not network.survey.may_be_local:
        return False
    fan = next(iter(largest.orientations))
    start.assumed[fan.point] = ASSUMED
    main.place(fan.point, ASSUMED.position)
    _orient(main, start, fan, min(fan.turns), Orientation(0.0, network.options.sigma_hz, None))
    return True


def _orient(main: Figure, start: StartValues, fan: DirectionSet, index: int, orientation: Orientation) -> None:
    start.azimuths[index] = orientation
    main.orient(fan, main.positions[fan.point], orientation.angle - fan.turns[index])
