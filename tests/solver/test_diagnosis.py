import math
import random
from dataclasses import replace

import pytest

from freestation import Point, PointList, Setup, StationOptions, apply_repair, solve_station
from support import simulation
from support.cases import codes
from support.field import CONTROL, HERE, level, miss, slope, solved

A, B, C, D = CONTROL
PRECISE = {"sigma_control": 0.002}


def fixed(sights, control=CONTROL, **options):
    """The best explanation, and the station after its repair."""
    setup, settings = Setup("S", tuple(sights)), StationOptions(**options)
    station = solve_station(setup, control, settings)
    assert station.findings[0] == station.explanations[0].finding
    return station.findings[0], solve_station(
        *apply_repair(station.explanations[0], setup, PointList.of(control), settings)
    )


def test_single_mistakes_are_named():
    rates, checked = simulation.diagnosis_rates(100)
    assert min(rates.values()) >= 0.9
    assert sum(rates.values()) / len(rates) >= 0.97
    assert checked <= 0.002


def test_clean_stations_are_left_alone():
    assert simulation.false_alarm_rate(400) <= 0.01


def test_poor_control_is_not_blamed_on_a_mistake():
    assert simulation.restraint_rate(80) >= 0.9


def test_identify_among_500_points():
    right, wrong = simulation.identify_rates(30)
    assert right >= 0.96
    assert wrong == 0


@pytest.mark.parametrize("code", simulation.MISTAKES)
def test_each_repair_leads_back_to_the_true_station(code):
    rng = random.Random(5)
    made = simulation.scene(rng, 5)
    simulation.plant(rng, made, code)
    setup = Setup("S", tuple(made.sights), angle_unit=made.angle_unit)
    repaired = solve_station(
        *apply_repair(made.solve().explanations[0], setup, PointList.of(made.control), simulation.OPTIONS)
    )
    assert repaired.status == "checked"
    assert math.hypot(repaired.e - made.e, repaired.n - made.n) < 0.02


def test_two_digits_that_changed_places_are_put_back():
    assert round(level(A).hd, 3) == 94.868
    finding, station = fixed([level(A, hd=94.688), *map(level, (B, C, D))])
    assert (finding.code, finding.targets, "94.868" in finding.message) == ("bad-distance", ("A",), True)
    assert (len(station.residuals), station.status) == (4, "checked")


def test_prism_constant():
    control = [Point("N", 1010, 2012), *CONTROL, Point("F", 1300, 2200)]
    finding, station = fixed([level(point, hd=level(point).hd + 0.034) for point in control], control, **PRECISE)
    assert (finding.code, finding.targets, station.status) == ("prism-constant", (), "checked")
    assert station.prism_constant == pytest.approx(-0.034, abs=0.001)


def test_grid_scale():
    control = [Point("N", 1010, 2012), *CONTROL, Point("F", 1300, 2200)]
    finding, station = fixed([level(point, hd=level(point).hd / 0.9996) for point in control], control, **PRECISE)
    assert (finding.code, station.status) == ("grid-scale", "checked")
    assert station.grid_factor == pytest.approx(0.9996, abs=2e-6)


@pytest.mark.parametrize("zenith", [True, False])
def test_slope_distances_taken_as_horizontal(zenith):
    sights = [
        replace(s, hd=s.sd, sd=None, v=s.v if zenith else None)
        for s in (slope(point, hi=1.5, ht=1.5) for point in CONTROL)
    ]
    finding, station = fixed(sights)
    assert (finding.code, station.status) == ("slope-distance", "checked")
    assert miss(station) < 0.005


def test_poor_fit_offers_the_accuracy_that_the_control_has():
    offsets = [(0.02, -0.01), (-0.015, -0.02), (0.02, 0.015), (-0.02, 0.02)]
    control = [replace(point, e=point.e + de, n=point.n + dn) for point, (de, dn) in zip(CONTROL, offsets, strict=True)]
    finding, station = fixed(map(level, CONTROL), control, sigma_control=0.005)
    assert (finding.code, station.test.passed) == ("poor-fit", True)


def test_rival_explanations_are_named_with_a_sight_that_decides():
    station = solved([level(A, hd=level(A).hd + 0.15), *map(level, (B, C, D))], [*CONTROL, Point("E", 1100, 1950)])
    assert codes(station) == ["bad-distance", "test-failed", "large-residual", "ambiguous-diagnosis"]
    assert "about equally. A lies 150 mm from its coordinates" in station.findings[-1].message
    assert "Measuring A again would decide" in station.findings[-1].message


def test_a_diagnosis_changes_nothing_by_itself():
    station = solved([replace(level(A), target="D"), level(B), level(C)])
    assert (codes(station)[0], station.status) == ("wrong-target", "suspect")
    assert [residual.target for residual in station.residuals] == ["D", "B", "C"]


def test_identify_leaves_a_stray_as_a_detail_point():
    sights = [replace(level(point), target=point.id.lower() * 2) for point in (A, B, C, Point("X", 1011, 2033))]
    station = solved(sights, identify=True)
    assert (station.identified, [point.id for point in station.points]) == ({"aa": "A", "bb": "B", "cc": "C"}, ["xx"])


def test_identify_on_a_square_grid_lists_the_answers_and_gives_none():
    grid = [Point(f"G{i}{j}", HERE.e - 33 + 50 * i, HERE.n - 21 + 50 * j) for i in range(3) for j in range(3)]
    station = solved([replace(level(grid[k]), target=f"x{k}") for k in (0, 1, 3)], grid, identify=True)
    assert (station.status, station.e, station.identified) == ("unsolved", None, {})
    assert min(math.hypot(place.e - HERE.e, place.n - HERE.n) for place in station.candidates) < 1e-6
    assert len(station.candidates) > 1
