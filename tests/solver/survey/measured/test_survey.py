"""A day's set-ups against the true positions that their sights were made from."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pyproj
import pytest

from freestation import Backsight, Finding, InputError, Point, PointList, StationOptions, compute_survey, solve_station
from freestation.observations import FieldFile
from support.cases import codes
from support.days import CONTROL, PLACES, SECOND, TRAVERSE, day, long_day, measured

K = {point.id: point for point in CONTROL}

# The made-up days have no centring errors.
CENTRED = StationOptions(sigma_centring=0)


def assert_true(result, names=None, heights=True):
    points = {point.id: point for point in result.points}
    assert len(points) == len(result.points)
    assert names is None or set(points) == set(names.split())
    for name, point in points.items():
        assert point.position == pytest.approx(PLACES[name].position, abs=1e-5), name
        assert not heights or point.h == pytest.approx(PLACES[name].h, abs=1e-5), name


def changed(setups, station, target, **changes):
    """With each value of that sight increased by so much."""

    def sight(old):
        return replace(old, **{key: getattr(old, key) + change for key, change in changes.items()})

    return [
        replace(setup, sights=tuple(sight(s) if (setup.id, s.target) == (station, target) else s for s in setup.sights))
        for setup in setups
    ]


def verdicts(result, field="status"):
    return {station.id: getattr(station, field) for station in result.stations}


def test_a_traverse_gives_every_point_in_whatever_order_it_stands():
    for setups in itertools.permutations(day()):
        result = compute_survey(setups, CONTROL)
        assert [station.id for station in result.stations] == [setup.id for setup in setups]
        assert set(verdicts(result, "placed").values()) == {"known", "carried"}
        assert_true(result, "T1 T2 T3 1 2 3")
        assert result.status in ("checked", "unchecked")


def test_a_closed_traverse_is_checked_and_an_open_one_is_not():
    precise = StationOptions(sigma_control=0.003)
    closed = compute_survey(day(), CONTROL, precise)
    assert (closed.status, {point.status for point in closed.points if point.sights > 1}) == ("checked", {"checked"})
    assert {(point.status, point.setup_status) for point in closed.points if point.sights == 1} == {
        ("unchecked", "checked")
    }
    (traverse,) = closed.traverses
    legs = itertools.pairwise(PLACES[name].position for name in TRAVERSE)
    assert (traverse.stations, traverse.closes) == (tuple(TRAVERSE), True)
    assert traverse.length == pytest.approx(sum(abs(end - start) for start, end in legs))
    opened = compute_survey(day({"K1": "K0 T1", "T1": "K1 T2 1"}), CONTROL, precise)
    assert ({point.status for point in opened.points}, opened.traverses) == ({"unchecked"}, ())


def test_a_wrong_angle_shows_in_both_misclosures_and_condemns_the_chain_after_it():
    turn = 200 * SECOND
    result = compute_survey(changed(day(), "T1", "T2", hz=turn), CONTROL)
    (traverse,) = result.traverses
    swing = (PLACES["K2"].position - PLACES["T1"].position) * (np.exp(1j * turn) - 1)
    assert (traverse.angular, traverse.e, traverse.n) == pytest.approx((turn, swing.imag, swing.real), abs=1e-6)
    assert traverse.ratio == pytest.approx(traverse.length / abs(swing), rel=1e-4)
    assert (result.status, codes(result)[0]) == ("suspect", "bad-direction")
    assert "misclosure" in codes(result)
    statuses = {point.id: point.status for point in result.points}
    assert (statuses["T1"], {statuses[name] for name in ("T2", "T3", "2", "3")}) == ("checked", {"suspect"})


def test_a_wrong_angle_at_the_closing_point_shows_in_the_angular_misclosure_alone():
    (traverse,) = compute_survey(changed(day(), "K2", "K3", hz=300 * SECOND), CONTROL).traverses
    assert (traverse.angular, traverse.linear, traverse.closes) == (
        pytest.approx(300 * SECOND),
        pytest.approx(0, abs=1e-5),
        False,
    )


def test_a_wrong_instrument_height_makes_only_heights_suspect_from_there_on():
    setups = day()
    setups[2] = replace(setups[2], sights=tuple(replace(sight, hi=1.8) for sight in setups[2].sights))
    result = compute_survey(setups, CONTROL)
    heights = verdicts(result, "height_status")
    assert [heights[name] == "suspect" for name in ("K1", "T1", "T2", "T3")] == [False, False, True, True]
    assert (result.status != "suspect", result.traverses[0].h) == (True, pytest.approx(0.2))


def test_a_loop_closes_on_itself_but_does_not_check_where_it_hangs():
    plan = {"K1": "K0 T1", "T1": "K1 T2", "T2": "T1 G", "G": "T2 K1", "K1 #2": "G K0"}
    result = compute_survey(day(plan), CONTROL)
    (traverse,) = result.traverses
    assert (traverse.closes_on, traverse.angular) == ("K1", pytest.approx(0, abs=1e-9))
    assert {point.status for point in result.points} == {"unchecked"}


def test_one_free_station_is_what_the_station_code_gives():
    (setup,) = day({"F": "K0 K1 K4 4"}, rng=random.Random(1))
    alone, (station,) = solve_station(setup, CONTROL), compute_survey([setup], CONTROL).stations
    assert station.placed == "free"
    for field in ("e", "n", "h", "sigma_e", "sigma_h", "status", "scale", "points"):
        assert getattr(station, field) == getattr(alone, field)


def test_a_free_station_is_diagnosed_and_its_doubt_is_handed_on():
    setups = changed(day({"F": "K0 K1 K4 K3 G", "G": "F 3", "K2": "K3 T3"}), "F", "K4", sd=1.0)
    result = compute_survey(setups, CONTROL)
    assert verdicts(result) == {"F": "suspect", "G": "suspect", "K2": "unchecked"}
    assert (codes(result)[0], result.findings[0].targets) == ("bad-distance", ("K4", "F"))
    assert "source-suspect" in codes(result.stations[1])


def test_measured_points_place_a_free_station_only_where_control_cannot():
    setups = day({"F": "K0 K1 K4 1 4", "G": "1 4 K4 3", "T2": "K1 K2 K3 1"})
    result = compute_survey(changed(setups, "F", "1", sd=0.004), CONTROL)
    assert [[residual.target for residual in station.residuals] for station in result.stations[1:]] == [
        ["1", "4", "K4"],
        ["K1", "K2", "K3"],
    ]
    (check,) = result.checks
    assert (check.station, check.target, math.hypot(check.e, check.n)) == ("T2", "1", pytest.approx(0.004, abs=1e-5))


def test_a_point_keeps_its_first_position_and_a_failed_check_condemns_the_side_that_is_wrong():
    setups = day({"F": "K0 K1 K4 1", "G": "K1 K2 K4 1", "T3": "K1 K2 K3 3"})
    result = compute_survey(changed(setups, "G", "1", sd=0.3), CONTROL)
    assert_true(result, "F G T3 1 3")
    # The sights cross, so F's agrees with G's direction, and only G's distance is left over.
    assert verdicts(result) == {"F": "checked", "G": "suspect", "T3": "checked"}
    assert [check.passed for check in result.checks] == [False]


def test_a_third_sight_clears_the_set_up_that_it_agrees_with():
    setups = day({"F": "K0 K1 K4 1", "G": "K1 K2 K4 1", "T3": "K1 K2 K3 1"})
    result = compute_survey(changed(setups, "G", "1", sd=0.3), CONTROL)
    assert verdicts(result) == {"F": "checked", "G": "suspect", "T3": "checked"}


def test_set_ups_that_each_see_too_little_control_are_joined():
    setups = day({"F": "K0 1 4", "G": "1 4 2 3", "T3": "2 3 K3"})
    for ordered in itertools.permutations(setups):
        result = compute_survey(ordered, CONTROL)
        assert (set(verdicts(result, "placed").values()), result.status) == ({"joined"}, "unchecked")
        assert_true(result, "F G T3 1 2 3 4")
    moved = [replace(K["K3"], e=K["K3"].e + 0.5), K["K0"]]
    assert set(verdicts(compute_survey(setups, moved)).values()) == {"suspect"}


def test_a_traverse_with_no_orientation_at_either_end_is_joined():
    result = compute_survey(day({"K1": "T1", "T1": "K1 T2 1", "T2": "T1 K2"}), CONTROL)
    assert set(verdicts(result, "placed").values()) == {"joined"}
    assert_true(result, "T1 T2 1")


def test_with_no_coordinates_the_largest_group_is_local_and_the_rest_says_what_is_missing():
    result = compute_survey([measured("F", "4 K4"), *day()], [])
    assert (result.system, result.status, "local-coordinates" in codes(result)) == ("local", "unsolved", True)
    lone, first, *others = result.stations
    assert (first.placed, first.e, first.n, first.h, first.orientation) == ("assumed", 1000, 1000, 100, 0)
    assert (lone.placed, codes(lone)[0], {station.placed for station in others}) == (None, "not-tied", {"carried"})
    points = {point.id: point for point in result.points}
    for name in ("K0", "K3", "2"):
        assert abs(points[name].position - (1000 + 1000j)) == pytest.approx(
            abs(PLACES[name].position - K["K1"].position)
        )
        assert points[name].h - 100 == pytest.approx(PLACES[name].h - K["K1"].h)


def test_one_control_point_is_too_little_and_gives_no_local_frame():
    result = compute_survey(day({"F": "K0 1 4", "G": "1 4 2"}), CONTROL)
    assert (result.system, result.points, set(verdicts(result).values())) == ("control", (), {"unsolved"})


def test_heights_flow_back_from_a_benchmark_that_only_the_last_set_up_sights():
    control = [point if point.id == "K3" else replace(point, h=None) for point in CONTROL]
    assert_true(compute_survey(day(), control), "T1 T2 T3 1 2 3")


BEARING = math.atan2(PLACES["K0"].e - PLACES["K1"].e, PLACES["K0"].n - PLACES["K1"].n)


@pytest.mark.parametrize(
    ("backsight", "orientation", "code"),
    [
        (Backsight("K0", circle=BEARING - 1), 1, "backsight-recorded"),
        (Backsight("K0", circle=BEARING - 1, azimuth=2.0), 1, "backsight-recorded"),
        (Backsight("spire", circle=0.5, azimuth=1.5), 1, "azimuth-given"),
        (Backsight("", azimuth=0.0), 0, "azimuth-given"),
    ],
)
def test_with_no_sight_to_a_placed_point_the_record_orients(backsight, orientation, code):
    result = compute_survey([measured("K1", "1 4", orientation=orientation, backsight=backsight)], CONTROL)
    assert_true(result, "1 4")
    assert (result.status, code in codes(result.stations[0])) == ("unchecked", True)


def test_a_station_records_coordinates_count_unless_a_sight_led_to_them():
    computed = replace(PLACES["T1"], e=PLACES["T1"].e + 0.2)
    setups = [
        measured("K1", "K0 T1", recorded=K["K1"], backsight=Backsight("K0")),
        measured("T1", "K1 1", recorded=computed),
        measured("K0", "K1 4", recorded=K["K0"]),
    ]
    result = compute_survey(setups)
    assert list(verdicts(result, "placed").values()) == ["known", "carried", "known"]
    assert_true(result, "K1 K0 T1 1 4")
    assert any("200 mm from the computed" in finding.message for finding in result.stations[1].findings)


def test_coordinates_that_stations_share_were_never_set():
    setups = [replace(setup, recorded=Point(setup.id, 0, 0, 0)) for setup in day()]
    assert compute_survey(setups).system == "local"
    result = compute_survey(setups, CONTROL)
    assert "stale-coordinates" in codes(result)
    assert_true(result, "T1 T2 T3 1 2 3")


def test_control_outranks_a_station_record_that_it_contradicts():
    result = compute_survey([measured("F", "K0 K1 K4 4", recorded=Point("F", 100, 100, 0))], CONTROL)
    assert (result.stations[0].placed, result.status) == ("free", "checked")
    assert_true(result, "F 4")


def test_a_value_keyed_in_again_holds_from_there_on():
    raised = replace(K["K1"], h=310.0)
    setups = [measured("K1", "K0 1"), measured("K1 #2", "K0 4", keyed=(raised,)), measured("K1 #3", "K0 2")]
    file = FieldFile("day.raw", PointList.of(CONTROL))
    for adjust in (False, True):
        result = compute_survey([replace(setup, file=file) for setup in setups], adjust=adjust)
        rises = [point.h - PLACES[point.id].h for point in result.points]
        assert rises == pytest.approx([0, 10, 10], abs=1e-5) or (adjust and result.height_status == "suspect")
        assert "keyed-again" in codes(result)


def test_a_doubt_about_the_file_keeps_a_set_up_and_all_that_hangs_on_it_from_being_checked():
    doubt = Finding("unread-geometry", "warning", "Line 5 is unknown.")
    setups = day({"F": "K0 K1 K4 1 4 2", "G": "1 4 2 3"})
    assert compute_survey(setups, CONTROL).status == "checked"
    result = compute_survey([replace(setups[0], doubts=(doubt,)), setups[1]], CONTROL)
    assert set(verdicts(result).values()) == {"unchecked"}


@pytest.mark.parametrize(
    ("stored", "words"),
    [
        (lambda arrow: arrow, "agree"),
        (lambda arrow: arrow * 0.9996, "-400 ppm"),
        (lambda arrow: arrow * np.exp(60j * SECOND), 'orientation differs by 60.0"'),
        (lambda arrow: arrow * (1 + 0.034 / abs(arrow)), "34 mm longer"),
        (lambda arrow: arrow + 0.08, "80 mm from the computed"),
        (lambda arrow: 1j * arrow.conjugate(), "exchanged"),
        (lambda arrow: arrow + 0.5 * (abs(arrow) < 75), "stored position of 1 does not follow"),
    ],
)
def test_the_cause_is_named_where_the_instruments_coordinates_differ(stored, words):
    def echoed(sight):
        place = K["K1"].position + stored(PLACES[sight.target].position - K["K1"].position)
        return replace(sight, recorded=Point(sight.target, place.imag, place.real, PLACES[sight.target].h))

    setup = measured("K1", "K0 1 2 3 4 G T1")
    (station,) = compute_survey([replace(setup, sights=tuple(map(echoed, setup.sights)))], CONTROL).stations
    (finding,) = [finding for finding in station.findings if finding.code.startswith("instrument-")]
    assert (words in finding.message, finding.message.count("check") < 2, station.status) == (True, True, "unchecked")


@pytest.mark.parametrize(
    "plan",
    [
        {"K1": "K0 T1", "T1": "K1 T2", "T2": "T1 T3", "T3": "T2 3"},
        {"F": "K0 K1 K4 1 4", "G": "1 4 2 T2", "T3": "2 T2 3"},
        {"F": "K0 1 4", "G": "1 4 2 T2", "T3": "2 T2 K3 3"},
    ],
    ids=["carried", "free", "joined"],
)
def test_sigmas_are_the_scatter_of_repeated_days(plan):
    rng, misses = random.Random(5), []
    for _ in range(300):
        control = [replace(p, **{axis: getattr(p, axis) + rng.gauss(0, 0.01) for axis in "enh"}) for p in CONTROL]
        (point,) = [point for point in compute_survey(day(plan, rng=rng), control, CENTRED).points if point.id == "3"]
        misses.append(
            [(getattr(point, axis) - getattr(PLACES["3"], axis)) / getattr(point, f"sigma_{axis}") for axis in "enh"]
        )
    # A standard deviation from 300 values is good to 4%.
    assert [ratio for ratio in np.sqrt(np.mean(np.square(misses), axis=0)) if not 0.87 < ratio < 1.13] == []


def test_clean_days_are_seldom_suspect_and_a_planted_mistake_never_leaves_a_wrong_point_checked():
    rng, alarms, precise = random.Random(6), 0, StationOptions(sigma_control=0.003)
    for _ in range(150):
        setups = day(rng=rng)
        alarms += compute_survey(setups, CONTROL, precise).status == "suspect"
        station = rng.choice(list(TRAVERSE))
        mistake = rng.choice([{"sd": rng.uniform(0.3, 20)}, {"hz": rng.uniform(0.005, 3)}])
        result = compute_survey(changed(setups, station, rng.choice(TRAVERSE[station].split()[:2]), **mistake), CONTROL)
        wrong = [p for p in result.points if abs(p.position - PLACES[p.id].position) > 0.1]
        assert (result.status, [point.id for point in wrong if point.status != "suspect"]) == ("suspect", [])
    assert alarms <= 3


def test_a_long_traverse_needs_no_recursion_and_its_sigmas_grow_slowly():
    setups, control = long_day(1200, sights=4)
    result = compute_survey(setups[::-1], control[:3], CENTRED)
    assert {station.placed for station in result.stations} == {"free", "carried"}
    # n legs of 110 m with angles good to 3″·√2 swing the end by σ·110·√(n³/3), which is 54 m here.
    assert result.stations[0].sigma_n == pytest.approx(
        3 * SECOND * math.sqrt(2) * 110 * math.sqrt(1200**3 / 3), rel=0.1
    )


def test_control_that_is_no_grid_is_refused():
    with pytest.raises(InputError, match="grid points"):
        compute_survey(day(), PointList("geographic", ("A",), np.zeros((1, 3))))


@pytest.mark.parametrize("later", ["G", "K2"])
def test_a_measured_tie_that_a_later_set_up_contradicts_is_suspect_itself(later):
    setups = changed(day({"F": "K0 K1 K4 1 2 4 T1", later: "1 2 4 3"}), "F", "1", sd=0.4, hz=0.002)
    points = compute_survey(setups, CONTROL).points
    moved = {point.id for point in points if abs(point.position - PLACES[point.id].position) > 0.025}
    assert "1" in moved
    assert {point.id for point in points if point.status == "suspect"} == moved


def test_a_traverse_joined_on_its_ends_has_the_misclosure_of_their_distance():
    setups = day({"K1": "T1", "T1": "K1 T2", "T2": "T1 K2"})
    span = K["K2"].position - K["K1"].position
    moved = K["K2"].position + 0.2 * span / abs(span)
    result = compute_survey(setups, [K["K1"], replace(K["K2"], e=moved.imag, n=moved.real)])
    (traverse,) = result.traverses
    assert (traverse.linear, traverse.angular, result.status) == (pytest.approx(0.2), None, "suspect")


def test_a_joined_group_is_reduced_to_the_grid_where_it_stands_and_a_local_one_not_at_all():
    scale = pyproj.Proj("EPSG:32633").get_factors(*pyproj.Proj("EPSG:32633")(431_150, 5_112_050, inverse=True))
    factor = scale.meridional_scale * 6_380_000 / (6_380_000 + 305)
    grid = {
        name: Point(name, 431_000 + (p.e - K["K1"].e) * factor, 5_112_000 + (p.n - K["K1"].n) * factor, p.h)
        for name, p in PLACES.items()
    }
    setups, options = day({"F": "K0 1 4", "G": "1 4 2 3", "T3": "2 3 K3"}), StationOptions(crs="EPSG:32633")
    result = compute_survey(setups, [grid["K0"], grid["K3"]], options)
    assert max(abs(point.position - grid[point.id].position) for point in result.points) < 0.001
    assert compute_survey(setups, [], options).points == compute_survey(setups).points


def test_a_station_at_round_coordinates_far_from_the_rest_is_in_another_frame():
    result = compute_survey([measured("K1", "K0 1"), measured("G", "2 3", recorded=Point("G", 0, 0, 0))], CONTROL)
    assert ([point.id for point in result.points], result.stations[1].status) == (["1"], "unsolved")


def test_a_long_chain_of_free_stations_is_neither_suspect_nor_checked_once_it_has_drifted():
    rng, places, plan = random.Random(2), dict(PLACES), {}
    for index in range(40):
        for name, e, n in [
            (f"S{index}", 0, 0),
            *((f"{index}{side}", 30 + row, 12 * row - 12) for row, side in enumerate("abc")),
        ]:
            places[name] = Point(name, K["K1"].e + 60 * index + e + 5, K["K1"].n + n + 5, 300.0)
        back = " ".join(f"{index - 1}{side}" for side in "abc") if index else "K0 K1 K4"
        plan[f"S{index}"] = f"{back} {index}a {index}b {index}c"
    statuses = [station.status for station in compute_survey(day(plan, places, rng), CONTROL).stations]
    assert (statuses[0], statuses[-1], "suspect" in statuses) == ("checked", "unchecked", False)
