"""Two mistakes at once: in two sights, or in one sight and the whole set-up.

Given the sound sights, each mistake is judged as if the other were not there. So the evidence of both is that of each
with the sound sights, less that of the sound sights, which would otherwise count twice.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from freestation.quality.repair import Repair, replacing
from freestation.station.diagnosis.distances import common_distance_mistakes
from freestation.station.diagnosis.evidence import Hypothesis, evidence, refit
from freestation.station.diagnosis.one_sight import mistakes_at
from freestation.station.diagnosis.suspects import suspects
from freestation.station.diagnosis.whole_setup import whole_setup_repairs, with_repair
from freestation.station.diagnosis.wording import fixes
from freestation.station.solution import Solution

# A crew that has made one mistake is no likelier to make another, and a pair is easier to fit by chance.
_SECOND = math.log(0.3)
_FEWEST_SIGHTS = 4
_MOST_PAIRS = 3
# A pair whose other sights fit so many times worse than the best pair's cannot win.
_HOPELESS = 50
# For each sight, so many of its own explanations go into the pairs.
_EACH = 2


def two_mistakes(solution: Solution, shortlist: Sequence[int]) -> Iterator[Hypothesis]:
    """Each has its `second`, and one repair for both."""
    if len(solution.ties) >= _FEWEST_SIGHTS:
        yield from _in_two_sights(solution, shortlist)
        yield from _with_a_gross_one(solution)
        yield from _with_a_common_one(solution, shortlist)


def _without(solution: Solution, index: int) -> Solution:
    position = tuple(sight for at, sight in enumerate(solution.book.position) if at != index)
    ties = tuple(tie for at, tie in enumerate(solution.ties) if at != index)
    return replace(solution, ties=ties, book=replace(solution.book, position=position))


def _best_at(solution: Solution, index: int) -> list[Hypothesis]:
    return sorted(mistakes_at(solution, index), key=lambda hypothesis: -hypothesis.weight)[:_EACH]


def _combined(first: Repair, second: Repair) -> Repair:
    """The second was worked out on what the first leaves."""
    edits = [*first.edits.values(), *second.edits.values()]
    return replacing(
        fixes.both(first.action, second.following),
        {row: sight for edit in edits for row, sight in edit.sights.items()},
        swapped=(*first.swapped, *second.swapped),
        swap_all=first.swap_all or second.swap_all,
        options={**first.options, **second.options},
        angle_unit=first.angle_unit or second.angle_unit,
    )


def _both(first: Hypothesis, second: Hypothesis, shared: float, sound: int) -> Hypothesis:
    repair = first.repair and second.repair and _combined(first.repair, second.repair)
    support, after = first.support + second.weight - shared + _SECOND, max(first.after, second.after)
    return replace(first, support=support, pose=second.pose, after=after, repair=repair, second=second, sound=sound)


def _in_two_sights(solution: Solution, shortlist: Sequence[int]) -> Iterator[Hypothesis]:
    fits = []
    for pair in combinations(shortlist, 2):
        rest = refit(solution, [tie for index, tie in enumerate(solution.ties) if index not in pair])
        if rest and rest.adjustment.redundancy:
            fits.append((rest.adjustment.chi_square, pair, evidence(rest.adjustment)))
    for chi_square, (one, other), shared in sorted(fits)[:_MOST_PAIRS]:
        if chi_square > _HOPELESS * (min(fits)[0] + 1):
            break
        seconds = _best_at(_without(solution, one), other - 1)
        for first in _best_at(_without(solution, other), one):
            yield from (_both(first, second, shared, len(solution.ties) - 2) for second in seconds)


def _with_a_gross_one(solution: Solution) -> Iterator[Hypothesis]:
    """A wrong unit or a mirrored list leaves no sight in its place, so the suspects are sought once that is undone."""
    for whole in whole_setup_repairs(solution):
        mended = with_repair(solution, whole.repair or Repair(""))
        for index in suspects(mended):
            for second in _best_at(mended, index):
                # The whole set-up's weight is only its prior here.
                yield _both(whole, second, 0.0, len(mended.ties) - 1)


def _with_a_common_one(solution: Solution, shortlist: Sequence[int]) -> Iterator[Hypothesis]:
    """A prism constant or a scale is estimated without the suspect, and the suspect then judged with it."""
    found = []
    for index in shortlist:
        if judge := refit(others := _without(solution, index), others.ties):
            found += [(common, index) for common in common_distance_mistakes(others, judge)]
    for common, index in sorted(found, key=lambda each: each[0].after)[:_EACH]:
        mended = with_repair(solution, common.repair or Repair(""))
        if rest := refit(mended, _without(mended, index).ties):
            shared = evidence(rest.adjustment)
            yield from (_both(common, second, shared, len(mended.ties) - 1) for second in _best_at(mended, index))
