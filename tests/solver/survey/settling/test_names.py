"""What a name means: each rule, with a case on either side of it."""

import cmath
import random
from dataclasses import replace

import pytest

from freestation import Backsight, InputError, Point, PointList, Setup, StationOptions, compute_survey, solve_station
from freestation.observations import FieldFile
from freestation.survey.input import settle
from freestation.survey.memory import Memory
from support.cases import codes
from support.days import CONTROL, PLACES, SECOND, measured

BOTH_MODES = pytest.mark.parametrize("adjust", [False, True])
CHANCE = random.Random(7)
# Thirty further points, scattered around the stations F and G.
SITE = PLACES | {
    f"d{number}": Point(f"d{number}", 5431040 + CHANCE.uniform(-90, 90), 5111970 + CHANCE.uniform(-60, 60), 300.0)
    for number in range(30)
}


def booked(name, targets, stands=None, **fields):
    """A set-up on the point `stands`. The target `d3=101` is the point d3, booked as 101."""
    pairs = [each.partition("=") for each in targets.split()]
    setup = measured(stands or name, " ".join(point for point, _, _ in pairs), SITE, **fields)
    sights = (
        replace(sight, target=as_name or point) for sight, (point, _, as_name) in zip(setup.sights, pairs, strict=True)
    )
    return replace(setup, id=name, sights=tuple(sights))


def turned(setup, start, angle):
    sights = (replace(s, hz=s.hz + angle) if row >= start else s for row, s in enumerate(setup.sights))
    return replace(setup, sights=tuple(sights))


def places(result):
    """The true point at which each name lies."""
    return {
        p.id: next((n for n, q in SITE.items() if abs(p.position - q.position) < 0.002), None) for p in result.points
    }


FIRST = booked("F", "K0 K1 K4 d1=101 d2=102 d3=103 d4=500")


@BOTH_MODES
@pytest.mark.parametrize(
    "again",
    ["d11=101 d12=102", "d11=101 d12=102 d13=103", "d13=103 d12=102 d11=101", "d11=101 d4=500 d12=102 d20=200 d13=103"],
)
def test_numbers_that_come_back_elsewhere_with_their_neighbours_are_other_points(again, adjust):
    result = compute_survey([FIRST, booked("G", f"K0 K1 K4 {again}")], CONTROL, adjust=adjust)
    found = places(result)
    assert (result.status, found["101"], found["101 (2)"], found["102 (2)"]) == ("checked", "d1", "d11", "d12")
    assert "500 (2)" not in found


@BOTH_MODES
@pytest.mark.parametrize("again", ["d11=101", "d11=101 d2=102", "d2=101 d1=102", "d11=101 d12=500"])
def test_a_name_that_comes_back_elsewhere_by_itself_is_a_failed_check(again, adjust):
    result = compute_survey([FIRST, booked("G", f"K0 K1 K4 {again}")], CONTROL, adjust=adjust)
    assert (result.status, result.guesses) == ("suspect", ())


@BOTH_MODES
@pytest.mark.parametrize("degrees", [0.2, 3, 90])
def test_a_turn_of_the_instrument_explains_neighbours_that_come_back_at_any_size(degrees, adjust):
    second = turned(booked("G", "K0 K1 K4 d1=101 d2=102 d3=103"), 3, degrees * 3600 * SECOND)
    result = compute_survey([FIRST, second], CONTROL, adjust=adjust)
    assert (result.status, result.guesses) == ("suspect", ())


@BOTH_MODES
@pytest.mark.parametrize(("factor", "constant"), [(1 / 0.3048, 0.0), (1.0, 1.0)])
def test_a_mistake_in_the_distances_explains_neighbours_that_come_back(factor, constant, adjust):
    second = booked("G", "K0 K1 K4 d1=101 d2=102 d3=103")
    wrong = (replace(sight, sd=sight.sd * factor + constant) for sight in second.sights[3:])
    result = compute_survey([FIRST, replace(second, sights=(*second.sights[:3], *wrong))], CONTROL, adjust=adjust)
    assert (result.status, result.guesses) == ("suspect", ())


@pytest.mark.parametrize("names", ["10 20 30", "A B C", "P7a P8a P9a"])
def test_other_ways_of_counting_start_again_too(names):
    first, second = (" ".join(f"d{start + n}={name}" for n, name in enumerate(names.split())) for start in (1, 11))
    result = compute_survey([booked("F", f"K0 K1 K4 {first}"), booked("G", f"K0 K1 K4 {second}")], CONTROL)
    assert (result.status, places(result)[f"{names.split()[1]} (2)"]) == ("checked", "d12")


@pytest.mark.parametrize(
    ("again", "status"), [("d11=101 d12=102 d3=103 d14=104", "checked"), ("d11=101 d12=102 d3=103", "suspect")]
)
def test_a_near_miss_is_chance_in_the_middle_of_new_numbers_and_a_failed_check_at_their_end(again, status):
    second = booked("G", f"K0 K1 K4 {again}")
    sights = tuple(replace(sight, sd=sight.sd + 0.4) if sight.target == "103" else sight for sight in second.sights)
    first = booked("F", "K0 K1 K4 d1=101 d2=102 d3=103 d4=104")
    assert compute_survey([first, replace(second, sights=sights)], CONTROL).status == status


def test_a_shot_that_got_no_distance_amid_new_numbers_is_no_check():
    second = booked("G", "K0 K1 K4 d11=101 d12=102 d13=103 d14=104")
    sights = tuple(replace(sight, sd=None) if sight.target == "103" else sight for sight in second.sights)
    first = booked("F", "K0 K1 K4 d1=101 d2=102 d3=103 d4=104")
    result = compute_survey([first, replace(second, sights=sights)], CONTROL)
    assert (result.status, result.checks) == ("checked", ())


def test_a_failed_check_beside_numbers_that_started_again_still_fails():
    second = turned(booked("G", "K0 K1 K4 d11=101 d12=102 d13=103 d4=500"), 6, 0.05)
    result = compute_survey([FIRST, second], CONTROL)
    assert (result.status, [check.target for check in result.checks if not check.passed]) == ("suspect", ["500"])


def test_a_failed_check_has_the_fix_that_it_is_another_point():
    setups = [FIRST, booked("G", "K0 K1 K4 d11=101")]
    fix = next(each.repair for each in compute_survey(setups, CONTROL).explanations if each.repair)
    mended = compute_survey(fix.applied(setups), CONTROL)
    assert (fix.action, fix.asks_user) == ("Rename 101 to 101 (2)", True)
    assert (mended.status, places(mended)["101 (2)"]) == ("checked", "d11")


def test_a_single_station_holds_a_repeated_name_to_the_same_rules(command):
    lone = solve_station(booked("F", "K0 K1 K4 d1=101 d2=102 d11=101"), CONTROL)
    assert (lone.status, codes(lone)[0]) == ("suspect", "two-points-one-name")
    twice = solve_station(booked("F", "K0 K1 K4 d1=101 d2=102 d11=101 d12=102"), CONTROL)
    assert (twice.status, [point.id for point in twice.points]) == ("checked", ["101", "102", "101 (2)", "102 (2)"])


@BOTH_MODES
def test_a_traverse_that_numbers_its_stations_from_one_again(adjust):
    setups = [booked("K1", "K0 d1=1"), booked("1", "K1 d2=2", "d1"), booked("2", "d1=1 d3=3", "d2")]
    setups += [booked("K4", "K0 d11=1"), booked("1", "K4 d12=2", "d11"), booked("2", "d11=1 d13=3", "d12")]
    result = compute_survey(setups, CONTROL, adjust=adjust)
    assert places(result) == {"1": "d1", "2": "d2", "3": "d3", "1 (2)": "d11", "2 (2)": "d12", "3 (2)": "d13"}


@BOTH_MODES
def test_a_later_sight_is_to_the_namesake_that_it_fits_or_that_it_names(adjust):
    setups = [FIRST, booked("G", "K0 K1 K4 d11=101 d12=102"), booked("T1", "K0 K1 K4 d1=101 d12")]
    setups[2] = replace(setups[2], sights=(*setups[2].sights[:4], replace(setups[2].sights[4], target="102 (2)")))
    result = compute_survey(setups, CONTROL, adjust=adjust)
    assert (result.status, len(result.points)) == ("checked", 9)
    assert [(check.target, check.passed) for check in result.checks] == [("101", True), ("102 (2)", True)]


@BOTH_MODES
def test_one_name_for_point_after_point(adjust):
    result = compute_survey([booked("F", "K0 K1 K4 d1=TREE d2=TREE d3=TREE")], CONTROL, adjust=adjust)
    assert places(result) == {"F": "F", "TREE": "d1", "TREE (2)": "d2", "TREE (3)": "d3"}


@BOTH_MODES
def test_names_that_differ_in_capitals_are_one_point_where_they_agree(adjust):
    result = compute_survey([booked("F", "K0=k0 K1 K4 d1=Peg"), booked("G", "K0 K1 K4 d1=PEG")], CONTROL, adjust=adjust)
    assert (result.status, places(result)) == ("checked", {"F": "F", "Peg": "d1", "G": "G"})


@BOTH_MODES
def test_an_earlier_free_stations_name_is_a_new_station_only_on_three_control_points(adjust):
    three = compute_survey([FIRST, booked("F", "K0 K1 K4 d9", "G")], CONTROL, adjust=adjust)
    assert (three.status, places(three)["F"], places(three)["F (2)"]) == ("checked", "F", "G")
    assert compute_survey([FIRST, booked("F", "K0 K1 d9", "G")], CONTROL, adjust=adjust).status == "suspect"
    assert "F (2)" not in places(compute_survey([FIRST, booked("F #2", "K0 K1 K4 d9", "F")], CONTROL, adjust=adjust))


@BOTH_MODES
@pytest.mark.parametrize("name", ["K2", "500"])
def test_a_set_up_that_claims_control_or_a_measured_point_is_suspect(name, adjust):
    assert compute_survey([FIRST, booked(name, "K0 K1 K4 d9", "G")], CONTROL, adjust=adjust).status == "suspect"


@BOTH_MODES
def test_two_names_on_one_mark_are_real_unless_the_sights_contradict_them(adjust):
    def on_record(name, stands):
        record = replace(PLACES["F"], id=name)
        return booked(
            name, "d1 d2", stands, recorded=record, orientation=0.0, backsight=Backsight("", circle=0, azimuth=0)
        )

    real = compute_survey([on_record("A", "F"), on_record("B", "F")], adjust=adjust)
    assert (real.system, places(real)["d1"], places(real)["B"]) == ("control", "d1", "F")
    left_over = compute_survey([on_record("A", "F"), on_record("B", "G")], adjust=adjust)
    assert (left_over.system, "stale-coordinates" in codes(left_over)) == ("local", True)


@BOTH_MODES
def test_round_coordinates_are_real_unless_the_sights_contradict_them(adjust):
    record = {"recorded": Point("G", 1000.0, 1000.0), "backsight": Backsight("", circle=0, azimuth=0)}
    apart = compute_survey([FIRST, booked("G", "d8 d9", **record)], CONTROL, adjust=adjust)
    assert (apart.stations[1].e, "doubtful-coordinates" in codes(apart)) == (pytest.approx(1000.0), True)
    tied = compute_survey([FIRST, booked("G", "d1=101 d2=102 d9", **record)], CONTROL, adjust=adjust)
    assert (places(tied)["G"], places(tied)["d9"]) == ("G", "d9")


@BOTH_MODES
def test_one_dummy_that_is_keyed_in_for_every_free_station_is_no_control(adjust):
    dummies = [Point(name, 1000.0, 1000.0) for name in "FG"]
    file = FieldFile("day", PointList.of(dummies))
    setups = [booked(each.id, "K0 K1 K4", recorded=each, origin="keyed", kind="known", file=file) for each in dummies]
    result = compute_survey(setups, CONTROL, adjust=adjust)
    assert (result.status, places(result)) == ("checked", {"F": "F", "G": "G"})


def two_days(miss):
    """Day two has 101 and 102 loaded, the second `miss` metres from where day one put it."""
    loaded = [replace(SITE["d1"], id="101"), replace(SITE["d2"], id="102", e=SITE["d2"].e + miss)]
    files = FieldFile("one", PointList.of(CONTROL)), FieldFile("two", PointList.of([*CONTROL, *loaded]))
    return [replace(FIRST, file=files[0]), replace(booked("G", "d1=101 d2=102 d9"), file=files[1])]


@BOTH_MODES
def test_a_later_files_point_is_no_control_only_within_the_tolerance(adjust):
    within = compute_survey(two_days(0.04), adjust=adjust)
    assert (places(within)["102"], places(within)["d9"], "own-results" in codes(within)) == ("d2", "d9", True)
    beyond = compute_survey(two_days(0.4), adjust=adjust)
    assert (beyond.status, "102" in places(beyond)) == ("suspect", False)


GUESSES = {
    "repeated-name": ([FIRST, booked("G", "K0 K1 K4 d11=101 d12=102")], CONTROL),
    "new-station": ([FIRST, booked("F", "K0 K1 K4 d9", "G")], CONTROL),
    "own-results": (two_days(0.0), []),
    "stale-coordinates": ([FIRST, booked("G", "d1=101 d2=102", recorded=Point("G", 1000.0, 1000.0))], CONTROL),
    "zero-heights": ([FIRST], [replace(point, h=0.0) for point in CONTROL]),
    "control-replaced": ([replace(FIRST, file=FieldFile("day", PointList.of([Point("K0", 1, 2)])))], CONTROL),
}


@pytest.mark.parametrize("code", GUESSES)
def test_every_guess_is_a_finding_and_can_be_reversed(code):
    setups, control = GUESSES[code]
    result = compute_survey(setups, control)
    (guess,) = result.guesses
    assert guess.finding.code == code
    assert code in codes(result)
    assert compute_survey(guess.repair.applied(setups), control).guesses == ()


def test_control_that_is_listed_twice_is_the_weighted_mean_within_the_tolerance():
    setup = Setup("K1", measured("K1", "K0 1").sights)
    twice = [
        replace(PLACES["K1"], e=PLACES["K1"].e + east, sigma_e=sigma) for east, sigma in ((0.0, 0.01), (0.03, 0.02))
    ]
    for listed in (twice, twice[::-1]):
        station = solve_station(setup, [PLACES["K0"], *listed], StationOptions(known=True))
        assert station.e == pytest.approx(PLACES["K1"].e + 0.03 / 5, abs=1e-6)
    with pytest.raises(InputError, match="two positions"):
        solve_station(setup, [PLACES["K0"], *twice], StationOptions(known=True, tolerance=0.02))


def test_the_drift_of_a_long_traverse_makes_no_other_points():
    chance, count = random.Random(3), 120
    ring = {f"S{n}": 1500 * cmath.exp(2j * cmath.pi * n / count) for n in range(count)}
    ring |= {"P1": 1460 + 10j, "P2": 1470 - 25j, "P3": 1540 + 30j}
    site = {name: Point(name, place.imag, place.real, 100.0) for name, place in ring.items()}
    targets = [f"S{(n - 1) % count} S{(n + 1) % count}" + " P1 P2 P3" * (n in (0, count - 2)) for n in range(count - 1)]
    setups = [measured(f"S{n}", each, site, chance) for n, each in enumerate(targets)]
    # Each angle is 20 seconds too large, which leaves the end metres out.
    setups = [turned(setup, 1, 20 * SECOND) for setup in setups]
    result = compute_survey(setups, [site["S0"], site[f"S{count - 1}"]])
    assert min(abs(complex(check.n, check.e)) for check in result.checks if check.target[0] == "P") > 2
    assert result.guesses == ()


@pytest.mark.parametrize("seed", range(6))
def test_a_job_that_was_edited_step_by_step_names_its_points_as_a_fresh_one_does(seed):
    chance = random.Random(seed)

    def any_setup():
        stands = chance.choice(["F", "G", "T1", "d5"])
        control = chance.choice(["K0 K1 K4", "K0 K1", "K0", ""])
        first, shift = chance.randrange(4), chance.choice([0, 0, 10, 20])
        details = (
            f"d{number + shift}={number}" for number in range(first, first + 4) if f"d{number + shift}" != stands
        )
        return booked(chance.choice([stands, "S"]), " ".join([control, *details]), stands)

    def names(survey):
        setups = [(each.point, [sight.target for sight in each.setup.sights]) for each in survey.setups]
        return setups, [(guess.finding, guess.setup) for guess in survey.guesses]

    setups, control, memory = [any_setup() for _ in range(5)], PointList.of(CONTROL), Memory()
    guessed = set()
    for _ in range(40):
        at = chance.randrange(len(setups))
        setups[at : at + chance.randrange(2)] = [any_setup() for _ in range(chance.randrange(len(setups) < 3, 2))]
        memory = Memory(memory)
        edited = settle(setups, control, as_survey=True, memory=memory)
        assert names(edited) == names(settle(setups, control, as_survey=True))
        guessed |= {guess.finding.code for guess in edited.guesses}
    assert "repeated-name" in guessed
