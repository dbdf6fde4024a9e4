"""Start values in closed form, so that the user needs none.

A distance puts the station on a circle, and so does the angle between two directions (on a line, where that angle is
0° or 180°). Every mix of observations therefore comes down to intersecting two such curves.
"""

import cmath
from collections.abc import Sequence
from itertools import combinations, islice

import numpy as np

from freestation.geometry.intersections import Curve, angle_circle, circle, intersections
from freestation.geometry.similarity import fit_similarity
from freestation.points import SAME_POSITION
from freestation.station.model import Pose, Tie, orient

# Enough curves for good intersections, and few enough that their pairs stay cheap.
_MOST_CURVES = 6


def start_poses(ties: Sequence[Tie]) -> list[Pose]:
    """Give one pose where two sights have both values, and else every intersection of the curves."""
    full = [tie for tie in ties if tie.local is not None]
    if len({tie.point.position for tie in full}) > 1 and len({tie.local for tie in full}) > 1:
        local, grid = np.array([tie.local for tie in full]), np.array([tie.point.position for tie in full])
        similarity = fit_similarity(local, grid, rigid=True)
        return [Pose(similarity.shift, cmath.phase(similarity.factor))]
    origin = sum(tie.point.position for tie in ties) / len(ties)
    size = max(abs(tie.point.position - origin) for tie in ties) or 1.0
    pairs = combinations(_curves(ties, origin, size), 2)
    positions = [origin + found * size for pair in pairs for found in intersections(*pair)]
    # Curves through one control point also meet there, where no instrument stands.
    apart = [each for each in positions if all(abs(each - tie.point.position) > SAME_POSITION for tie in ties)]
    return [orient(ties, position) for position in apart]


def _curves(ties: Sequence[Tie], origin: complex, size: float) -> list[Curve]:
    reduced = [((tie.point.position - origin) / size, tie) for tie in ties]
    distances = [(position, tie.hd) for position, tie in reduced if tie.hd is not None]
    directions = [(position, tie.hz) for position, tie in reduced if tie.hz is not None]
    curves = [circle(centre, hd / size) for centre, hd in distances[:_MOST_CURVES]]
    for (first, first_hz), (second, second_hz) in islice(combinations(directions, 2), _MOST_CURVES):
        curves.append(angle_circle(first, second, second_hz - first_hz))
    return curves
