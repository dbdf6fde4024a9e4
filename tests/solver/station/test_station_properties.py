import cmath
import math
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from freestation import Point, Setup, Sight, StationOptions, solve_station
from support.simulation import OPTIONS, scene

METHODS = st.sampled_from([replace(OPTIONS, method=method) for method in ("helmert", "least-squares")])
SEEDS = st.integers(0, 10**6)


def summary(station):
    return (
        station.scale,
        station.sigma0,
        station.test.chi_square,
        station.ellipse.major,
        station.hidden_shift,
        float(station.status == "checked"),
    )


@given(SEEDS, METHODS, st.floats(-4e7, 4e7), st.floats(0, math.tau))
def test_shifting_and_turning_the_control_carries_the_station_along(seed, options, shift, turn):
    made = scene(random.Random(seed), origin=(0.0, 0.0))
    before = made.solve(options)

    def moved(e, n):
        place = complex(n, e) * cmath.rect(1, turn) + complex(shift, 32_500_000)
        return place.imag, place.real

    made.control = [Point(point.id, *moved(point.e, point.n)) for point in made.control]
    after = made.solve(options)
    assert (after.e, after.n) == pytest.approx(moved(before.e, before.n), abs=2e-6)
    assert math.remainder(after.orientation - before.orientation - turn, math.tau) == pytest.approx(0, abs=1e-7)
    assert summary(after) == pytest.approx(summary(before), rel=1e-4)


@given(SEEDS, METHODS, st.sampled_from([0.0, 1e-9, -1e-9]))
def test_reordering_and_putting_a_sight_on_the_wrap_change_only_the_orientation(seed, options, reading):
    rng = random.Random(seed)
    made = scene(rng)
    first = made.sights[0]
    made.sights[:1] = [replace(first, hz=(first.hz + error) % math.tau) for error in (1e-5, -1e-5)]
    before, turn = made.solve(options), reading - first.hz
    made.sights = [replace(sight, hz=(sight.hz + turn) % math.tau) for sight in made.sights]
    rng.shuffle(made.sights)
    rng.shuffle(made.control)
    after = made.solve(options)
    assert (after.e, after.n) == pytest.approx((before.e, before.n), abs=1e-6)
    assert math.remainder(after.orientation - before.orientation + turn, math.tau) == pytest.approx(0, abs=1e-8)
    assert summary(after) == pytest.approx(summary(before), rel=1e-4)


@pytest.mark.parametrize("method", ["helmert", "least-squares"])
def test_the_95_percent_ellipse_holds_the_true_station(method):
    rng, inside = random.Random(11), 0
    for _ in range(2000):
        made = scene(rng, spare=0)
        station = made.solve(replace(OPTIONS, method=method))
        offset = complex(made.n - station.n, made.e - station.e) * cmath.rect(1, -station.ellipse.bearing)
        inside += math.hypot(offset.real / station.ellipse.major, offset.imag / station.ellipse.minor) <= 1
    assert 0.93 <= inside / 2000 <= 0.97


def test_a_detail_points_sigma_matches_its_scatter():
    rng, squares = random.Random(12), []
    for _ in range(400):
        made = scene(rng, 5, spare=0)
        sight, truth = made.sights[-1], made.control.pop()
        (point,) = made.solve().points
        assert point.id == sight.target
        squares.append((point.e - truth.e) ** 2 / (point.sigma_e**2 + 0.005**2))
    assert 0.8 < sum(squares) / len(squares) < 1.2


@given(SEEDS)
def test_nonsense_gets_a_verdict_and_is_never_checked(seed):
    rng = random.Random(seed)
    control = [
        Point(f"P{k}", rng.choice((0.0, rng.uniform(0, 100))), rng.uniform(0, 100), rng.choice((None, 5.0)))
        for k in range(5)
    ]

    def maybe(high):
        return rng.choice((None, rng.uniform(0.001, high), rng.uniform(0.001, high)))

    sights = [
        Sight(f"P{rng.randrange(6)}", hz=maybe(6.28), hd=maybe(200), sd=maybe(200), v=maybe(6.28))
        for _ in range(rng.randrange(8))
    ]
    options = StationOptions(
        method=rng.choice(("helmert", "least-squares")),
        scale=rng.choice(("free", "fixed")),
        known=rng.random() < 0.2,
        identify=rng.random() < 0.2,
    )
    station = solve_station(Setup("P0", tuple(sights)), control, options)
    assert station.status != "checked"
    assert "nan" not in repr(station)
