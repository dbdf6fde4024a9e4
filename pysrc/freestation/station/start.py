"""Start values in closed form, so that the user needs none.

A distance puts the station on a circle, and so does the angle between two directions (on a line, where that angle is
0° or 180°). Every mix of observations therefore comes down to intersecting two such curves.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from freestation.geometry.similarity import fit_similarity
from freestation.points import SAME_POSITION
from freestation.station.model import Pose, Tie, orient

# Enough curves for good intersections, and few enough that their pairs stay cheap.
_MOST_CURVES = 6


class _Curve(NamedTuple):
    """square·|z|² + Re(conj(linear)·z) + constant = 0."""

    square: float
    linear: complex
    constant: float


def start_poses(ties: Sequence[Tie]) -> list[Pose]:
    """One pose where two sights have both values, else every intersection of the curves."""
    full = [tie for tie in ties if tie.local is not None]
    if len({tie.point.position for tie in full}) > 1 and len({tie.local for tie in full}) > 1:
        local, grid = np.array([tie.local for tie in full]), np.array([tie.point.position for tie in full])
        similarity = fit_similarity(local, grid, rigid=True)
        return [Pose(similarity.shift, cmath.phase(similarity.factor))]
    origin = sum(tie.point.position for tie in ties) / len(ties)
    size = max(abs(tie.point.position - origin) for tie in ties) or 1.0
    crossings = (z for pair in combinations(_curves(ties, origin, size), 2) for z in _intersections(*pair))
    # Curves through one control point also meet there, which is no place to stand.
    return [
        orient(ties, position)
        for position in (origin + z * size for z in crossings)
        if all(abs(position - tie.point.position) > SAME_POSITION for tie in ties)
    ]


def _curves(ties: Sequence[Tie], origin: complex, size: float) -> list[_Curve]:
    curves = []
    for tie in [tie for tie in ties if tie.hd is not None][:_MOST_CURVES]:
        centre = (tie.point.position - origin) / size
        curves.append(_Curve(1.0, -2 * centre, abs(centre) ** 2 - ((tie.hd or 0.0) / size) ** 2))
    directions = [((tie.point.position - origin) / size, tie.hz) for tie in ties if tie.hz is not None]
    for (first, first_hz), (second, second_hz) in list(combinations(directions, 2))[:_MOST_CURVES]:
        # (second − z)·conj(first − z), turned back by the angle, is real.
        turn = cmath.rect(1, first_hz - second_hz)
        linear = 1j * (turn * second - (turn * first.conjugate()).conjugate())
        curves.append(_Curve(turn.imag, linear, (turn * second * first.conjugate()).imag))
    return curves


def _intersections(first: _Curve, second: _Curve) -> Iterator[complex]:
    if abs(first.square) < abs(second.square):
        first, second = second, first
    # Taking out the square term leaves the line through both intersections.
    share = second.square / first.square if first.square else 0.0
    normal, offset = second.linear - share * first.linear, second.constant - share * first.constant
    if abs(normal) < 1e-12:
        return
    foot, along = -offset * normal / abs(normal) ** 2, 1j * normal / abs(normal)
    slope = (first.linear.conjugate() * along).real
    value = first.square * abs(foot) ** 2 + (first.linear.conjugate() * foot).real + first.constant
    # Curves that just miss each other are taken to touch.
    root = math.sqrt(max(slope**2 - 4 * first.square * value, 0.0))
    half = -(slope + math.copysign(root, slope)) / 2
    if abs(first.square) > 1e-12:
        yield foot + along * half / first.square
    if root and half:
        yield foot + along * value / half
