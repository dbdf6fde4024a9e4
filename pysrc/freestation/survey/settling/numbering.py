"""Whether a name that comes back far away is another point. It is so only where the numbering started again."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from freestation.points import OTHER_PLACE
from freestation.survey.settling.frames import SketchPoint, distance_between, slack
from freestation.survey.settling.sketch import Return, Sketch, numbered

# Numbers that differ by no more than the shots between them, and this many more, are neighbours.
_SKIPPED_NUMBERS = 2
# No run of numbers waits for longer than so many shots or set-ups.
_MOST_SHOTS, _MOST_SETUPS = 50, 2
# A check shot may come between two neighbours, so a name may go on with any of so many runs.
_OPEN_RUNS = 3
# A miss of less than so many tolerances is far likelier a failed check than another point that lies so near by chance.
_GROSS_TOLERANCES = 10
# So many metres are a usual length of a sight, over which the directions to two neighbours may be out.
_USUAL_SIGHT = 50.0


def restarted(sketch: Sketch, tolerance: float) -> set[SketchPoint]:
    """The points of those returns that are new ones."""
    gross = min(_GROSS_TOLERANCES * tolerance, max(OTHER_PLACE, tolerance))
    returns = [each for each in sketch.returns if _may_be_new(each, sketch, gross)]
    new = set()
    for run in _runs(returns):
        if _is_unexplained(run, tolerance, gross):
            new |= {each.point for each in run}
    return new


def spelled_apart(sketch: Sketch) -> set[SketchPoint]:
    """The points whose names differ from an earlier one's in blanks or capitals, and that lie at another place."""
    differing = (each for each in sketch.returns if each.point.name != each.namesake.name and not each.same_distance)
    return {each.point for each in differing if (distance_between(each.point, each.namesake) or 0.0) > OTHER_PLACE}


def _may_be_new(each: Return, sketch: Sketch, gross: float) -> bool:
    if each.point.setup in sketch.unsound or each.namesake.setup in sketch.unsound:
        return False
    miss = distance_between(each.point, each.namesake)
    return miss is None or miss > gross


def _runs(returns: Sequence[Return]) -> list[list[Return]]:
    """The returns in runs of neighbouring numbers."""
    runs: dict[str, list[list[Return]]] = defaultdict(list)
    for each in returns:
        own = runs[numbered(each.point.name)[0]]
        run = next((run for run in own[: -_OPEN_RUNS - 1 : -1] if _are_neighbours(run[-1], each)), None)
        if run is None:
            own.append([each])
        else:
            run.append(each)
    return [run for own in runs.values() for run in own]


def _are_neighbours(first: Return, second: Return) -> bool:
    step = abs(numbered(second.point.name)[1] - numbered(first.point.name)[1])
    setups = (second.point.setup or 0) - (first.point.setup or 0)
    if step == 0:
        # One name for point after point is a number that never counts on.
        return setups == 0
    return setups <= _MOST_SETUPS and step <= min(second.shot - first.shot, _MOST_SHOTS) + _SKIPPED_NUMBERS


def _is_unexplained(run: Sequence[Return], tolerance: float, gross: float) -> bool:
    """Whether no turn or move of the instrument explains the run, because its neighbours no longer lie as far apart.

    Only neighbours are compared, so the drift of a long traverse has no say.
    """
    kept = changed = 0.0
    for first, second in pairwise(run):
        now = distance_between(first.point, second.point)
        before = distance_between(first.namesake, second.namesake)
        if now is None or before is None:
            continue
        # Where no frame holds a point and its namesake, one wrong sight would change the distance as well.
        is_tested = all(distance_between(each.point, each.namesake) is not None for each in (first, second))
        limit = slack(tolerance, max(now, _USUAL_SIGHT)) if is_tested else gross
        if abs(now - before) <= limit or (first.same_distance and second.same_distance):
            kept += 1
        else:
            changed += 1 if is_tested else 0.5
    return changed >= 1 and changed > kept
