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
    assert "about equally well. A lies 150 mm from its coordinates" in station.findings[-1].message
    assert "Measuring A again would show which is right" in station.findings[-1].message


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


def test_two_mistakes_are_both_named_and_one_fix_mends_both():
    named, mended, blamed = simulation.two_mistake_rates(100)
    assert (named >= 0.9, mended >= 0.92, blamed <= 0.01) == (True, True, True)


def test_one_mistake_gets_no_second():
    assert simulation.second_alleged_rate(200) <= 0.005


@pytest.mark.parametrize("whole", ["angle-unit", "prism-constant", "swapped-axes"])
@pytest.mark.parametrize("count", [6, 30])
def test_a_mistake_of_the_whole_set_up_with_a_single_one(whole, count):
    rng = random.Random(11)
    made = simulation.scene(rng, count, control_sigma=0.002)
    made.sights[2] = replace(made.sights[2], hd=made.sights[2].hd + 1.7)
    if whole == "prism-constant":
        made.sights = [replace(sight, hd=sight.hd + 0.034) for sight in made.sights]
    elif whole == "swapped-axes":
        made.control = [Point(point.id, point.n, point.e) for point in made.control]
    else:
        simulation.plant(rng, made, whole)
    station = made.solve()
    (first, _), second = simulation.errors_of(station)
    fixed = simulation.after_the_fix(made, station)
    assert (first, second, fixed.status) == (whole, ("bad-distance", {"P3"}), "checked")
    assert math.hypot(fixed.e - made.e, fixed.n - made.n) < 0.01


def test_one_point_that_is_the_right_way_round_in_a_mirrored_list():
    made = simulation.scene(random.Random(3), 6)
    made.control = [point if point.id == "P2" else Point(point.id, point.n, point.e) for point in made.control]
    fixed = simulation.after_the_fix(made, made.solve())
    assert (fixed.status, math.hypot(fixed.e - made.e, fixed.n - made.n) < 0.02) == ("checked", True)


def test_two_mistakes_among_four_sights_are_not_alleged_and_a_sight_is_named_that_decides():
    sights = [level(A, hd=level(A).hd + 2), level(B, hd=level(B).hd - 0.7), level(C), level(D)]
    station = solved(sights, [*CONTROL, Point("E", 1100, 1950)])
    assert (codes(station)[0], station.explanations[0].repair, simulation.errors_of(station)) == ("poor-fit", None, [])
    assert "too few sights remain to be sure. A sight to E (near Hz" in station.findings[0].message


def test_the_command_applies_the_fix_for_both(command):
    made = simulation.scene(rng := random.Random(2), 6)
    simulation.plant_two(rng, made, ["face-two", "wrong-target"])
    sights = "".join(f"{sight.target},{math.degrees(sight.hz):.6f},{sight.hd:.4f}\n" for sight in made.sights)
    points = "".join(f"{point.id},{point.e:.4f},{point.n:.4f}\n" for point in made.control)
    files = command.write("o.csv", "target,hz,hd\n" + sights), "--control", command.write("c.csv", "id,e,n\n" + points)
    (station,) = command.json("station", *files, "--angles", "deg", "--apply-fix")["stations"]
    assert (station["status"], len(station["residuals"])) == ("checked", 6)
    assert all(words in station["changes"][0] for words in ("out by half a circle", "The sight named"))


@pytest.mark.parametrize("code", simulation.MISTAKES)
def test_among_200_sights_the_mistake_is_named(code):
    made = simulation.scene(rng := random.Random(7), 200)
    if code == "angle-unit":
        made.sights, made.angle_unit, targets = [replace(s, hz=s.hz * 0.9) for s in made.sights], "gon", set()
    else:
        targets = simulation.plant(rng, made, code)
    assert simulation.errors_of(made.solve()) == [(code, targets)]


def test_past_the_limit_there_is_a_verdict_and_no_cause_is_sought():
    made = simulation.scene(rng := random.Random(7), 1001)
    simulation.plant(rng, made, "face-two")
    station = made.solve()
    assert (station.status, codes(station)[0]) == ("suspect", "not-diagnosed")


def test_identify_tries_the_first_200_sights_and_says_so():
    strays = [replace(level(Point("", 1005 + row / 3, 2005 + row % 17)), target=f"s{row}") for row in range(250)]
    station = solved([*(replace(level(point), target=f"x{point.id}") for point in CONTROL), *strays], identify=True)
    assert (len(station.identified), "not-all-tried" in codes(station), len(station.points)) == (4, True, 250)


def test_no_station_is_checked_where_an_unseen_mistake_could_move_it_by_three_tolerances():
    rng = random.Random(9)
    stations = [simulation.scene(rng, 3).solve(StationOptions()) for _ in range(600)]
    assert max(station.hidden_shift for station in stations if station.status == "checked") <= 0.15
    assert 0 < sum(station.status == "unchecked" for station in stations) <= 30


def test_a_station_that_this_demotes_is_offered_the_sight_that_mends_it():
    demoted, mended = simulation.demotion_rates(600)
    assert (0 < demoted <= 0.05, mended) == (True, 1)


def test_height_mistakes_name_their_sight():
    rates = simulation.height_rates(60)
    assert min(named for named, _ in rates.values()) >= 0.95
    assert min(rates[code][1] for code in ("bad-target-height", "bad-zenith")) >= 0.85


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"ht": 2.15}, "bad-target-height", "850 mm too large, and is probably 1.300 m"),
        ({"v": slope(B, hi=1.5, ht=1.3).v - math.radians(10)}, "bad-zenith", "wrong digit"),
        ({"v": slope(B, hi=1.5, ht=1.3).v + math.radians(7.4321)}, "bad-zenith", "is 7°25'5"),
        ({"h": 10}, "bad-control-height", "10.00 m too high"),
    ],
)
def test_each_height_mistake_has_its_fix(change, code, words):
    control = [replace(B, h=B.h + change.get("h", 0)), A, C, D]
    sights = [slope(point, hi=1.5, ht=1.3) for point in (B, A, C, D)]
    sights[0] = replace(sights[0], **{key: value for key, value in change.items() if key != "h"})
    finding, station = fixed(sights, control)
    assert (finding.code, finding.targets, words in finding.message) == (code, ("B",), True), finding
    assert (station.status, station.height_status, station.h) == (
        "checked",
        "checked",
        pytest.approx(HERE.h, abs=0.002),
    )
