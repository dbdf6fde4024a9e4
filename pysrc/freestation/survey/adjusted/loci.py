"""Approximate geometry for start values: where lines and circles meet, and how one figure lies on another.

Places are n + i·e, so that an argument is a bearing.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from freestation.angles import difference
from freestation.geometry.similarity import fit_pairs

# A start value may be off by so many metres, and by this share of a distance.
_SLACK, _SLACK_SHARE = 0.05, 1e-3
_OUTLIER = 25.0
_MOST_COMBINED = 7

Circle = tuple[complex, float]
Ray = tuple[complex, float]


@dataclass
class Loci:
    """What is known of one point: `rays` to it with their bearings, `circles` around placed points, and `fans` of
    its own directions to placed points."""

    rays: list[Ray] = field(default_factory=list)
    circles: list[Circle] = field(default_factory=list)
    fans: list[list[Ray]] = field(default_factory=list)

    def positions(self) -> list[complex]:
        """None where they do not fix it, and two where two places fit equally."""
        circles = [*self.circles, *(arc for fan in self.fans for arc in _arcs(fan))][:_MOST_COMBINED]
        ends = [place for place, _ in (*self.rays, *self.circles, *(ray for fan in self.fans for ray in fan))]
        found = (place for place in _meetings(self.rays[:_MOST_COMBINED], circles) if cmath.isfinite(place))
        ranked = sorted(
            ((self._misfit(place), place) for place in found if all(abs(place - end) > _SLACK for end in ends)),
            key=lambda pair: pair[0],
        )
        if not ranked:
            return []
        (least, best), *others = ranked
        # Two places are rivals only with a worse one between them. Where none fits, the adjustment finds the mistake.
        rivals = (
            place
            for misfit, place in others
            if misfit < min(4 * least + 0.5, 18) and self._misfit((best + place) / 2) > misfit + 1e-5
        )
        return [best, *list(rivals)[:1]]

    def _misfit(self, place: complex) -> float:
        misses = [(abs(place - centre) - radius, radius) for centre, radius in self.circles]
        turns = [(difference(cmath.phase(place - start), bearing), abs(place - start)) for start, bearing in self.rays]
        for fan in self.fans:
            orientations = [(cmath.phase(end - place) - hz, abs(end - place)) for end, hz in fan]
            zero = middle_angle(orientations)
            turns += [(difference(angle, zero), distance) for angle, distance in orientations]
        misses += [(turn * distance, distance) for turn, distance in turns]
        squares = ((miss / slack(distance)) ** 2 for miss, distance in misses)
        return sum(square if square < _OUTLIER else _OUTLIER + math.log(square / _OUTLIER) for square in squares)


def slack(distance: float) -> float:
    return _SLACK + _SLACK_SHARE * distance


def middle_angle(angles: Sequence[tuple[float, float]]) -> float:
    """The one nearest to all others on the circle. Each comes with its sight's length, and of two the longer wins."""
    longest = sorted(angles, key=lambda pair: -pair[1])[:_MOST_COMBINED]
    return min(longest, key=lambda pair: round(sum(abs(difference(pair[0], other)) for other, _ in longest), 9))[0]


def laid_on(pairs: Sequence[tuple[complex, complex]], *, scaled: bool) -> tuple[complex, complex] | None:
    """The turn and shift that take each pair's first place onto its second, from the largest group that agrees."""
    whole = similarity(pairs, scaled=scaled)
    if whole is None or len(pairs) == 2:
        return whole
    limit = slack(max(abs(place - pairs[0][1]) for _, place in pairs)) / 2

    def agreeing(fit: tuple[complex, complex]) -> list[tuple[float, tuple[complex, complex]]]:
        misses = ((abs(fit[0] * pair[0] + fit[1] - pair[1]), pair) for pair in pairs)
        return [(miss, pair) for miss, pair in misses if miss < limit]

    if len(agreeing(whole)) == len(pairs):
        return whole
    spread = pairs[:: len(pairs) // _MOST_COMBINED + 1]
    groups = [agreeing(fit) for two in combinations(spread, 2) if (fit := similarity(two, scaled=scaled))]
    best = max(groups, key=lambda group: (len(group), -sum(miss for miss, _ in group)), default=[])
    return similarity([pair for _, pair in best], scaled=scaled) or whole


def similarity(pairs: Sequence[tuple[complex, complex]], *, scaled: bool) -> tuple[complex, complex] | None:
    """The same by least squares on all pairs. A figure that is `scaled` already keeps its size."""
    fitted = fit_pairs(pairs, rigid=scaled)
    return None if fitted is None else (fitted.factor, fitted.shift)


def _arcs(fan: Sequence[Ray]) -> Iterator[Circle]:
    """The angle between two points is seen from a circle through them."""
    for (first, hz), (second, other) in combinations(fan[:4], 2):
        if abs(math.sin(other - hz)) > 1e-4:
            centre = (first + second) / 2 + 0.5j * (second - first) / math.tan(other - hz)
            yield centre, abs(first - centre)


def _meetings(rays: Sequence[Ray], circles: Sequence[Circle]) -> Iterator[complex]:
    for (start, bearing), (other, its_bearing) in combinations(rays, 2):
        if abs(sine := math.sin(bearing - its_bearing)) > 1e-4:
            along = ((other - start) * cmath.rect(1, -its_bearing)).imag / sine
            yield from [start + cmath.rect(along, bearing)] * (along > 0)
    for start, bearing in rays:
        for centre, radius in circles:
            seen = (centre - start) * cmath.rect(1, -bearing)
            half = math.sqrt(max(radius**2 - seen.imag**2, 0.0))
            yield from (
                start + cmath.rect(along, bearing) for along in (seen.real - half, seen.real + half) if along > 0
            )
    for (centre, radius), (other, its_radius) in combinations(circles, 2):
        if (apart := abs(other - centre)) > _SLACK:
            along = (apart**2 + radius**2 - its_radius**2) / (2 * apart)
            half = math.sqrt(max(radius**2 - along**2, 0.0))
            yield from (centre + complex(along, side * half) * (other - centre) / apart for side in (1, -1))
