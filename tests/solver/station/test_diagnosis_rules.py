"""What the diagnosis may allege, and what it must put first."""

import math
from dataclasses import replace

import pytest

from freestation import Point, PointList, Setup, Sight, StationOptions, apply_repair, solve_station
from freestation.station.diagnosis.rank import diagnose
from freestation.station.solve import solve
from support.cases import codes
from support.field import CONTROL, HERE, level, miss, slope, solved

A, B, C, D = CONTROL
FOOT, US_FOOT = 0.3048, 1200 / 3937
MILLIMETRE_WORK = {
    "sigma_hz": math.radians(1 / 3600),
    "sigma_distance": 0.001,
    "sigma_ppm": 1,
    "sigma_control": 0.0005,
    "tolerance": 0.003,
}


def mended(setup, control=CONTROL):
    """The best explanation, and the station after its repair."""
    options = StationOptions()
    best = solve_station(setup, control, options).explanations[0]
    return best, solve_station(*apply_repair(best, setup, PointList.of(control), options))


def scaled(sight, factor, keys):
    return replace(sight, **{key: getattr(sight, key) * factor for key in keys})


def explained(station):
    return [each.finding.code for each in station.explanations]


@pytest.mark.parametrize("keys", [("sd",), ("sd", "hi", "ht")])
def test_distances_in_feet_are_converted_and_the_heights_only_if_they_are_in_feet_too(keys):
    sights = tuple(scaled(slope(point), 1 / FOOT, keys) for point in CONTROL)
    best, station = mended(Setup("S", sights))
    assert best.finding.code == "length-unit"
    assert ("heights" in best.repair.action) == ("hi" in keys)
    assert station.status == "checked"
    assert miss(station) < 0.0001
    assert station.h == pytest.approx(HERE.h, abs=0.0001)


def test_control_in_feet_is_named_and_the_fix_gives_the_station_in_feet():
    control = [Point(point.id, point.e / FOOT, point.n / FOOT, point.h / FOOT) for point in CONTROL]
    best, station = mended(Setup("S", tuple(map(slope, CONTROL))), control)
    assert "the control is in feet" in best.finding.message
    assert "the results are in feet too" in best.finding.message
    assert station.h == pytest.approx(HERE.h / FOOT, abs=0.01)
    # The Earth's radius stays in metres, which level sights do not depend on.
    _, station = mended(Setup("S", tuple(map(level, CONTROL))), control)
    assert (station.e, station.n) == pytest.approx((HERE.e / FOOT, HERE.n / FOOT), abs=0.0001)


def test_metres_that_were_read_as_feet_are_put_back_with_the_same_foot():
    sights = tuple(scaled(slope(point), US_FOOT, ("sd", "hi", "ht")) for point in CONTROL)
    best, station = mended(Setup("S", sights, length_unit=US_FOOT))
    assert "were read as feet" in best.finding.message
    assert best.repair.edits[0].sights[0].sd == pytest.approx(slope(A).sd, abs=1e-9)
    assert station.h == pytest.approx(HERE.h, abs=0.0001)


@pytest.mark.parametrize("count", [1, 2])
def test_it_takes_two_backsights_to_show_a_length_unit(count):
    sights = [scaled(level(point), 1 / FOOT, ["hd"]) for point in CONTROL[:count]]
    station = solved(sights, [HERE, *CONTROL], known=True)
    assert station.status == "suspect"
    assert ("length-unit" in codes(station)) == (count == 2)


def test_one_backsight_shows_no_angle_unit():
    # Read as gon, the zenith angle would happen to shorten the distance to the 25 m that the coordinates give.
    sight = Sight("K", hz=math.radians(103.8), v=math.radians(88), sd=25 / math.sin(88 * math.pi / 200))
    station = solved([sight], [HERE, Point("K", HERE.e, HERE.n + 25)], known=True)
    assert explained(station) == ["poor-fit"]


def test_one_backsight_shows_no_exchanged_axes():
    station = solved([level(A)], [HERE, replace(A, e=A.n, n=A.e)], known=True)
    assert explained(station) == ["poor-fit"]


@pytest.mark.parametrize(
    ("wrong", "code"),
    [
        (level(A, hd=level(A).hd + 0.008), "bad-distance"),
        (level(A, hz=level(A).hz + 0.008 / level(A).hd), "bad-direction"),
        (level(replace(A, e=A.e + 0.004, n=A.n + 0.007)), "moved-point"),
    ],
)
def test_eight_millimetres_are_a_mistake_in_millimetre_work(wrong, code):
    control = [*CONTROL, Point("E", 1070, 1940), Point("F", 930, 2050)]
    station = solved([wrong, *map(level, control[1:])], control, **MILLIMETRE_WORK)
    assert station.explanations[0].finding.targets == ("A",)
    assert station.explanations[0].finding.code in (code, "moved-point")


def test_a_target_height_is_worked_back_to_the_millimetre_in_millimetre_work():
    sights = [replace(slope(A, ht=1.312), ht=1.3), *map(slope, (B, C, D))]
    station = solved(sights, **MILLIMETRE_WORK)
    assert "1.312 m would fit" in station.explanations[0].finding.message


@pytest.mark.parametrize(
    ("east", "options", "first"),
    [(0, {}, "prism-constant"), (500_000, {}, "grid-scale"), (500_000, {"grid_scale": 1.000001}, "prism-constant")],
)
def test_a_grid_that_nothing_reduces_to_outranks_a_prism_constant(east, options, first):
    # On sights of one length, 30 mm and 300 ppm are the same.
    ring = [Point(f"R{k}", HERE.e + 100 * math.sin(k), HERE.n + 100 * math.cos(k)) for k in range(6)]
    control = [replace(point, e=point.e + east) for point in ring]
    station = solved([level(point, hd=100.03) for point in ring], control, sigma_control=0.002, **options)
    assert explained(station) == [first, "ambiguous-diagnosis"]
    assert ("national grid" in station.findings[0].message) == (first == "grid-scale")


@pytest.mark.parametrize(("row", "is_retyped"), [(4, True), (3, False)])
def test_a_direction_that_was_read_after_a_detail_shot_is_never_retyped(row, is_retyped):
    sights = [*map(level, (A, B, C)), level(D, hz=level(D).hz + math.radians(1))]
    sights.insert(row, Sight("101", hz=1.0, hd=50.0))
    best = solved(sights).explanations[0]
    assert (best.finding.code, best.finding.targets) == ("bad-direction", ("D",))
    assert best.repair.action.startswith("Change the direction") == is_retyped


def harmless(sights, control=CONTROL):
    """The diagnosis of a station whose test fails, and whose verdict is that this does not matter."""
    solution = solve(Setup("S", tuple(sights)), PointList.of(control), StationOptions(sigma_control=0.001))
    assert solution.inconsistent
    return diagnose(replace(solution, station=replace(solution.station, status="checked"))).station.explanations


def test_the_cause_of_a_harmless_misfit_is_a_warning():
    best, *_ = harmless([level(A, hd=level(A).hd + 0.03), *map(level, (B, C, D))])
    assert (best.finding.targets, best.finding.severity) == (("A",), "warning")


def test_a_harmless_misfit_with_no_cause_gets_no_explanation():
    shifts = [0.01 - 0.005j, -0.008 - 0.01j, 0.01 + 0.008j, -0.01 + 0.01j]
    control = [replace(p, e=p.e + shift.real, n=p.n + shift.imag) for p, shift in zip(CONTROL, shifts, strict=True)]
    assert harmless(map(level, CONTROL), control) == ()
