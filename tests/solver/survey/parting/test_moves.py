"""An instrument that is moved while the file goes on under one station record."""

import cmath
import math

import pytest

from support.cases import codes

# A position is north + east·j.
CONTROL = {"K1": 120 + 10j, "K2": 30 + 140j, "K3": -110 + 60j, "K4": -70 - 95j, "K5": 60 - 130j}
FIRST, SECOND = 0j, 25 + 31j
TIES = {name: CONTROL[name] for name in ("K1", "K2", "K3")}


def scattered(numbers, centre):
    return {
        str(number): centre + cmath.rect(15 + number * 7 % 40, number**2 * centre.real + number) for number in numbers
    }


def rows(station, *targets, orientation=0.0):
    sights = [(name, *cmath.polar(place - station)) for points in targets for name, place in points.items()]
    return [f"S,{name},{math.degrees(bearing - orientation) % 360:.5f},{hd:.4f}" for name, hd, bearing in sights]


@pytest.fixture
def survey(command):
    def run(lines, *options):
        sights = command.write("day.csv", "\n".join(["station,target,hz [deg],hd", *lines]))
        listed = [f"{name},{place.imag},{place.real}" for name, place in CONTROL.items()]
        control = command.write("control.csv", "\n".join(["id,e,n", *listed]))
        return command.json("survey", sights, "--control", control, *options)

    return run


def places(records):
    return {record["id"]: complex(record["n"], record["e"]) for record in records}


def assert_stations(result, *expected):
    assert list(places(result["stations"]).values()) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("options", [(), ("--adjust",)])
def test_a_move_is_found_although_the_numbering_starts_again_with_it(survey, options):
    later = scattered(range(1, 9), SECOND)
    lines = rows(FIRST, TIES, scattered(range(1, 9), FIRST)) + rows(SECOND, TIES, later, orientation=1)
    result = survey(lines, *options)
    assert_stations(result, FIRST, SECOND)
    assert places(result["points"])["8 (2)"] == pytest.approx(later["8"], abs=0.002)


def test_the_ties_of_a_move_may_lie_many_shots_apart(survey):
    lines = rows(FIRST, TIES)
    for index, (name, place) in enumerate(TIES.items()):
        lines += rows(SECOND, {name: place}, scattered(range(150 * index, 150 * index + 150), SECOND), orientation=1)
    assert_stations(survey(lines), FIRST, SECOND)


def test_a_new_set_up_may_begin_with_control_that_was_not_seen_before(survey):
    lines = rows(FIRST, TIES) + rows(SECOND, dict(reversed(CONTROL.items())), orientation=1)
    result = survey(lines)
    assert_stations(result, FIRST, SECOND)
    assert result["status"] == "checked"


def test_a_new_set_up_may_begin_with_a_new_point_that_it_shoots_again(survey):
    peg = {"P": 70 + 70j}
    result = survey(rows(FIRST, TIES) + rows(SECOND, peg, TIES, peg, orientation=1))
    assert places(result["points"])["P"] == pytest.approx(peg["P"], abs=0.002)
    assert result["status"] == "checked"


def test_shots_that_may_be_from_either_place_keep_the_day_from_being_checked(survey):
    detail, moved = scattered(range(1, 4), FIRST), rows(SECOND, TIES, orientation=1)
    unsure = survey(rows(FIRST, TIES, detail) + moved)
    assert unsure["status"] == "unchecked"
    assert "new-setup-suspected" in codes(unsure)
    assert survey(rows(FIRST, detail, TIES) + moved)["status"] == "checked"


@pytest.mark.parametrize(("off_the_peg", "count"), [(0, 2), (3, 1)])
def test_two_names_show_a_move_only_onto_a_measured_point(survey, off_the_peg, count):
    lines = rows(FIRST, TIES, {"T": SECOND})
    lines += rows(SECOND + off_the_peg, {"K1": CONTROL["K1"], "K2": CONTROL["K2"]}, orientation=1)
    assert len(survey(lines)["stations"]) == count


@pytest.mark.parametrize("options", [(), ("--adjust",)])
def test_a_network_with_one_station_record_is_parted_at_each_move(survey, options):
    a, b, c = 40 + 50j, 95 + 30j, 130 - 45j
    lines = rows(FIRST, TIES, {"A": a, "B": b})
    lines += rows(a, {"S": FIRST, "C": c, "B": b}, {"S": FIRST}, orientation=1)
    lines += rows(b, {"A": a, "C": c}, orientation=2)
    lines += rows(c, {"B": b, "S": FIRST}, orientation=3)
    assert_stations(survey(lines, *options), FIRST, a, b, c)


def test_numbers_that_start_again_along_another_kerb_are_no_move(survey):
    first = {str(number): 20 + 5j * number for number in range(1, 7)}
    second = {str(number): -30 - 10j + step for number, step in enumerate((0, 5, 10, 15, 23, 32), 1)}
    assert_stations(survey(rows(FIRST, TIES, first, second)), FIRST)


def test_ties_in_a_row_show_a_move_if_all_agree(survey):
    pegs = {"A": 20 + 10j, "B": 20 + 45j, "C": 20 + 90j}
    assert_stations(survey(rows(FIRST, TIES, pegs) + rows(-25 + 31j, pegs, orientation=1)), FIRST, -25 + 31j)


def test_rounds_with_the_circle_turned_stay_one_set_up(survey):
    lines = [line for turn in range(3) for line in rows(FIRST, CONTROL, orientation=turn)]
    assert len(survey(lines)["stations"]) == 1
