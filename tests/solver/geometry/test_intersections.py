import cmath
import math

import numpy as np
import pytest

from freestation.geometry.intersections import angle_circle, circle, intersections, line
from freestation.geometry.similarity import trial_gaps


def found(first, second):
    return sorted(intersections(first, second), key=lambda position: (round(position.real, 6), position.imag))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (circle(0j, 5), circle(8 + 0j, 5), [4 - 3j, 4 + 3j]),
        (line(3j, 0.0), circle(0j, 5), [-4 + 3j, 4 + 3j]),
        (line(0j, math.pi / 4), line(6 + 0j, math.pi / 2), [6 + 6j]),
        (line(0j, 0.0), line(1j, 0.0), []),
        (circle(1 + 1j, 2), circle(1 + 1j, 3), []),
    ],
)
def test_lines_and_circles_meet_where_they_do_on_paper(first, second, expected):
    assert found(first, second) == pytest.approx(expected)
    assert found(second, first) == pytest.approx(expected)


def test_curves_that_just_miss_each_other_touch():
    assert found(line(5.001j, 0.0), circle(0j, 5)) == pytest.approx([5.001j])


@pytest.mark.parametrize("station", [3 + 4j, 5 + 0j])
def test_two_angles_give_the_station_even_on_the_line_between_two_targets(station):
    left, middle, right = 0j, 10 + 0j, 8 + 9j
    left_hz, middle_hz, right_hz = (cmath.phase(target - station) for target in (left, middle, right))
    curves = angle_circle(left, middle, middle_hz - left_hz), angle_circle(middle, right, right_hz - middle_hz)
    assert found(*curves) == pytest.approx([station, middle])


@pytest.mark.parametrize(("scale", "rigid"), [(1.0, True), (1.5, False)])
def test_the_trial_with_the_least_median_leaves_a_gap_only_at_the_wrong_point(scale, rigid):
    source = np.array([0, 10, 10j, 7 + 8j, -4 + 3j, 5 - 6j, -9 - 2j])
    target = source * cmath.rect(scale, 1.0) + 500 + 300j
    target[0] += 2.0
    trials = trial_gaps(source, target, rigid=rigid)
    assert trials[np.argmin(np.median(trials, axis=1))] == pytest.approx([2, 0, 0, 0, 0, 0, 0], abs=1e-9)
