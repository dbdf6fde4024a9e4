"""Whether a name that comes back far away is another point. It is so only where the numbering started again."""

from collections import defaultdict
from dataclasses import dataclass

from freestation.points import OTHER_PLACE
from freestation.survey.settling.frames import SketchPoint, distance_between, slack
from freestation.survey.settling.visits import numbered

# Numbers that differ by no more than the shots between them, and this many more, are neighbours.
_SKIPPED_NUMBERS = 2
# Some crews count in fives, tens or hundreds.
_ROUND_STEPS = (5, 10, 100)
# No run of numbers waits for longer than so many shots or set-ups.
_MOST_SHOTS, _MOST_SETUPS = 50, 2
# A check shot may come between two neighbours, so a name may go on with any of so many runs.
_OPEN_RUNS = 3
# A miss of less than so many tolerances is far likelier a failed check than another point that lies so near by chance.
_GROSS_TOLERANCES = 10
# So many metres are a usual length of a sight, over which the directions to two neighbours may be out.
_USUAL_SIGHT = 50.0


@dataclass(eq=False, slots=True)
class Return:
    """A name that came back at the day's `shot` of that count, and ended `miss` metres from its `namesake`.

    The miss is None where no frame holds both. With `same_distance`, a turn of the instrument would explain it,
    and with `same_direction` a wrong unit or constant of its distances.
    `changed` and `kept` count the distances between neighbours in its `run`, as far as itself.
    """

    point: SketchPoint
    namesake: SketchPoint
    shot: int
    miss: float | None
    same_distance: bool
    same_direction: bool
    run: "list[Return] | None" = None
    changed: float = 0.0
    kept: int = 0

    def is_restarted(self, tolerance: float) -> bool:
        """Whether its run shows new numbers, because most neighbours in it no longer lie as far apart as they did."""
        if not self.run or self.run[-1].changed < 1 or self.run[-1].changed <= self.run[-1].kept:
            return False
        # Later set-ups may have tied the two frames together.
        miss = distance_between(self.point, self.namesake) if self.miss is None else self.miss
        # In the middle of a run, a near miss is chance. At its ends it may be a check.
        is_inside = self.miss is not None and self is not self.run[-1]
        return is_inside or _is_gross(miss, tolerance)

    def is_spelled_apart(self) -> bool:
        """Whether it differs from its namesake in blanks or capitals, and lies at another place."""
        is_elsewhere = (self.miss or 0.0) > OTHER_PLACE and not (self.same_distance or self.same_direction)
        return is_elsewhere and self.point.name != self.namesake.name


class Runs:
    """The returns of a day, in runs of neighbouring numbers."""

    def __init__(self) -> None:
        self._by_series: dict[str, list[list[Return]]] = defaultdict(list)

    def add(self, latest: Return, tolerance: float) -> None:
        runs = self._by_series[numbered(latest.point.name)[0]]
        for run in runs[: -_OPEN_RUNS - 1 : -1]:
            if _are_neighbours(run[-1], latest):
                _weigh(run[-1], latest, tolerance)
                break
        else:
            if not _is_gross(latest.miss, tolerance):
                return
            run = []
            runs.append(run)
        run.append(latest)
        latest.run = run

    def take_back(self, latest: Return) -> None:
        """Undo the last `add`."""
        if latest.run:
            latest.run.pop()
            if not latest.run:
                self._by_series[numbered(latest.point.name)[0]].pop()


def _gross(tolerance: float) -> float:
    return min(_GROSS_TOLERANCES * tolerance, max(OTHER_PLACE, tolerance))


def _is_gross(miss: float | None, tolerance: float) -> bool:
    return miss is None or miss > _gross(tolerance)


def _are_neighbours(first: Return, second: Return) -> bool:
    numbers = numbered(first.point.name)[1], numbered(second.point.name)[1]
    step = abs(numbers[1] - numbers[0])
    if step in _ROUND_STEPS and numbers[0] % step == 0:
        step = 1
    setups = (second.point.setup or 0) - (first.point.setup or 0)
    if step == 0:
        # One name for point after point is a number that never counts on.
        return setups == 0
    return setups <= _MOST_SETUPS and step <= min(second.shot - first.shot, _MOST_SHOTS) + _SKIPPED_NUMBERS


def _weigh(first: Return, second: Return, tolerance: float) -> None:
    """Count whether the two lie as far apart as their namesakes, as they would after a turn or a move.

    Only neighbours are compared, so the drift of a long traverse has no say.
    """
    second.changed, second.kept = first.changed, first.kept
    now = distance_between(first.point, second.point)
    before = distance_between(first.namesake, second.namesake)
    if now is None or before is None or not (_is_gross(first.miss, tolerance) and _is_gross(second.miss, tolerance)):
        return
    # Where no frame holds a point and its namesake, one wrong sight would change the distance as well.
    is_tested = first.miss is not None and second.miss is not None
    limit = slack(tolerance, max(now, _USUAL_SIGHT)) if is_tested else _gross(tolerance)
    is_one_mistake = (first.same_distance and second.same_distance) or (first.same_direction and second.same_direction)
    if abs(now - before) <= limit or is_one_mistake:
        second.kept += 1
    else:
        second.changed += 1 if is_tested else 0.5
