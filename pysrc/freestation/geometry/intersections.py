"""Intersections of lines and circles. One equation holds both, so a circle may grow into a line.

It squares the positions, which must therefore be reduced to an origin nearby.
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

_NEGLIGIBLE = 1e-12


class Curve(NamedTuple):
    """The positions z with square·|z|² + Re(conj(linear)·z) + constant = 0."""

    square: float
    linear: complex
    constant: float

    @property
    def centre(self) -> complex:
        return -self.linear / (2 * self.square)


def line(start: complex, bearing: float) -> Curve:
    normal = 1j * cmath.rect(1, bearing)
    return Curve(0.0, normal, -(normal.conjugate() * start).real)


def circle(centre: complex, radius: float) -> Curve:
    return Curve(1.0, -2 * centre, abs(centre) ** 2 - radius**2)


def angle_circle(first: complex, second: complex, angle: float) -> Curve:
    """The circle from which the second position is seen at that angle from the first. At 0° or 180° it is a line."""
    # (second − z)·conj(first − z), turned back by the angle, is real.
    turn = cmath.rect(1, -angle)
    linear = 1j * (turn * second - (turn * first.conjugate()).conjugate())
    return Curve(turn.imag, linear, (turn * second * first.conjugate()).imag)


def intersections(first: Curve, second: Curve) -> Iterator[complex]:
    """Yield where two curves meet. Curves that just miss each other are taken to touch."""
    if abs(first.square) < abs(second.square):
        first, second = second, first
    # Taking out the square term leaves the line through both intersections.
    share = second.square / first.square if first.square else 0.0
    normal = second.linear - share * first.linear
    offset = second.constant - share * first.constant
    if abs(normal) < _NEGLIGIBLE:
        return
    foot = -offset * normal / abs(normal) ** 2
    along = 1j * normal / abs(normal)
    # At the distance t along that line, the first curve is square·t² + slope·t + value = 0.
    slope = (first.linear.conjugate() * along).real
    value = first.square * abs(foot) ** 2 + (first.linear.conjugate() * foot).real + first.constant
    root = math.sqrt(max(slope**2 - 4 * first.square * value, 0.0))
    half = -(slope + math.copysign(root, slope)) / 2
    if abs(first.square) > _NEGLIGIBLE:
        yield foot + along * half / first.square
    if root and half:
        yield foot + along * value / half
