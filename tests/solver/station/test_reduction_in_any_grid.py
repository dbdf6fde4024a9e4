"""Sights that are true on the ellipsoid give the grid's coordinates, also where its scale depends on the bearing."""

import pytest

from freestation import Point, Setup, StationOptions, compute_survey, solve_station, stake_out
from support.grids import true_sight

# Places far from each grid's centre. In the two Cassini grids, northings there are 120 and 40 ppm too long.
PLACES = {
    "EPSG:2056": (2_720_000, 1_085_000),
    "EPSG:5514": (-520_000, -1_190_000),
    "EPSG:28992": (250_000, 590_000),
    "EPSG:2154": (700_000, 6_600_000),
    "EPSG:23700": (600_000, 60_000),
    "EPSG:3377": (85_000, -20_000),
    "EPSG:3068": (97_000, 20_000),
}
OFFSETS = {
    "S1": (0, 0),
    "S2": (140, 110),
    "A": (-30, 190),
    "B": (-180, -60),
    "C": (120, -150),
    "D": (300, 220),
    "1": (230, 10),
}


def scene(code):
    points = {name: Point(name, PLACES[code][0] + e, PLACES[code][1] + n) for name, (e, n) in OFFSETS.items()}
    plan = {"S1": ("A", "B", "C", "S2"), "S2": ("S1", "D", "1")}
    setups = [Setup(at, tuple(true_sight(code, points[at], points[to]) for to in seen)) for at, seen in plan.items()]
    options = StationOptions(crs=code, mean_height=0, method="least-squares", sigma_control=0.001)
    return points, setups, [points[name] for name in "ABCD"], options


@pytest.mark.parametrize("code", PLACES)
def test_a_station_its_detail_point_and_a_stake_out(code):
    points, setups, control, options = scene(code)
    station = solve_station(setups[0], control, options)
    assert (station.status, complex(station.n, station.e)) == (
        "checked",
        pytest.approx(points["S1"].position, abs=3e-4),
    )
    assert station.points[0].position == pytest.approx(points["S2"].position, abs=5e-4)
    aim, sight = stake_out(station, points["1"]), true_sight(code, points["S1"], points["1"])
    assert (aim.hz * aim.hd, aim.hd) == pytest.approx((sight.hz * aim.hd, sight.hd), abs=5e-4)


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize("code", ["EPSG:2056", "EPSG:3377"])
def test_a_survey_as_measured_and_adjusted(code, adjust):
    points, setups, control, options = scene(code)
    result = compute_survey(setups, control, options, adjust=adjust)
    assert {point.id for point in result.points} >= {"S2", "1"}
    assert max(abs(point.position - points[point.id].position) for point in result.points) < 0.001
