"""Closing shots: each is judged by itself, at a station and in both modes of a survey, and no fix hides one."""

import math
from dataclasses import replace

import pytest

from freestation import Backsight, PointList, Setup, StationOptions, apply_repair, compute_survey, solve_station
from support.cases import codes
from support.days import CONTROL, PLACES, day, measured

GON = math.pi / 200


def booked(targets, name="F", **fields):
    """A target with a * is shot with the circle turned by 0.5 gon. After a : stands its role."""
    words = [word.partition(":") for word in targets.split()]
    setup = measured(name, " ".join(target.rstrip("*") for target, _, _ in words), orientation=0.0)
    sights = [
        replace(sight, hz=sight.hz + 0.5 * GON * target.endswith("*"), role=role or "auto")
        for sight, (target, _, role) in zip(setup.sights, words, strict=True)
    ]
    return Setup(name, tuple(sights), **fields)


def by_station(setup):
    station = solve_station(setup, CONTROL, StationOptions(known=setup.id in ("K1",)))
    return station, station.points


def by_survey(setup, adjust):
    """Another set-up makes it a survey that needs the adjustment."""
    result = compute_survey([setup, measured("T3", "K1 K2 K3")], CONTROL, adjust=adjust)
    return result.stations[0], [point for point in result.points if point.id.isdigit()]


every_door = pytest.mark.parametrize(
    "solved", [by_station, lambda setup: by_survey(setup, False), lambda setup: by_survey(setup, True)]
)


def suspect(points):
    return " ".join(point.id for point in points if point.verdict)


@every_door
@pytest.mark.parametrize(
    ("targets", "doubted"),
    [
        ("K0 K1 K4 1 2* K0*", "1 2"),
        ("K0 K1 K4 1 2* K0*:closing", "1 2"),
        ("K0 K1 K4 1 2* K0*:off", "1 2"),
        ("K0:off K1 K4 1 2* K0*:off", "1 2"),
        ("K0 K1 K4 1 2* K2*:off", "1 2"),
        ("K0 K1 K4 1 K0 2 K0 3* K0*", "3"),
        ("K0 K1 K4 1 K0:closing 2 K0:closing 3* K0*:closing 4*", "3 4"),
        ("K0 K1 K4 1* K0* K0 2", "1"),
        ("K0 K1 K4 1 K0 K0 K0 K0*", ""),
        ("K0 K1 K4 1 K0 K0* 2* K0 3", "2"),
    ],
)
def test_a_failed_closing_shot_puts_in_doubt_what_was_shot_since_the_last_good_one(solved, targets, doubted):
    station, points = solved(booked(targets))
    assert (station.status, codes(station)[0], suspect(points)) == ("suspect", "instrument-moved", doubted)
    # The closing shot has no say in the coordinates.
    assert abs(complex(station.n, station.e) - PLACES["F"].position) < 1e-4


@every_door
@pytest.mark.parametrize(
    "targets",
    ["K0 K1 K4 1 K0*:off K0 2", "K0*:off K1 K4 1 K0", "K0*:off K0 K1 K4 1 K0:closing", "K0 K1 K4 1 K2:closing"],
)
def test_a_badly_aimed_shot_that_is_taken_again_leaves_no_doubt(solved, targets):
    station, points = solved(booked(targets))
    assert (station.status, suspect(points)) == ("checked", "")


@every_door
def test_the_only_backsight_cannot_be_replaced_after_the_circle_has_turned(solved):
    station, points = solved(booked("K0:off 1 2* K0*", "K1"))
    assert (station.status, suspect(points)) == ("suspect", "1 2")


@every_door
def test_a_first_sight_to_control_after_the_detail_is_no_cause_to_clear_it(solved):
    setup = booked("K0 K1 K4 1 2* K2*")
    station, points = solved(setup)
    assert (station.status, suspect(points)) == ("suspect", "1 2")
    fix = solve_station(setup, CONTROL).explanations[0]
    station, points = solved(apply_repair(fix, setup, PointList.of(CONTROL), StationOptions())[0])
    assert (station.status, suspect(points)) == ("suspect", "1 2")


@every_door
def test_a_backsight_with_no_coordinates_and_no_distance_is_a_check(solved):
    setup = booked("G 1 2* G*", "K1")
    aimed = [replace(each, target="spire", sd=None, v=None) if each.target == "G" else each for each in setup.sights]
    station, points = solved(replace(setup, sights=tuple(aimed), backsight=Backsight("spire", azimuth=aimed[0].hz)))
    assert (station.status, suspect(points)) == ("suspect", "1 2")
    assert abs(points[0].position - PLACES["1"].position) < 1e-4


@every_door
def test_a_later_sight_does_not_replace_a_recorded_orientation(solved):
    circle = booked("K0", "K1").sights[0].hz
    station, points = solved(booked("1 2* K0*", "K1", backsight=Backsight("K0", circle=circle)))
    assert (station.status, suspect(points)) == ("suspect", "1 2")
    assert abs(points[0].position - PLACES["1"].position) < 1e-4


def test_a_closing_shot_in_both_faces_is_one_check():
    setup = booked("K0 K1 K4 1 K0*")
    last = setup.sights[-1]
    other_face = replace(last, hz=(last.hz + math.pi) % math.tau, v=math.tau - last.v)
    station = solve_station(replace(setup, sights=(*setup.sights, other_face)), CONTROL)
    assert [finding.code for finding in station.findings if finding.severity == "error"] == ["instrument-moved"]
    (change,) = station.closing
    assert math.hypot(change.e, change.n) == pytest.approx(0.5 * GON * math.hypot(110, 110), abs=1e-4)


def test_a_good_closing_shot_vouches_only_for_what_was_shot_before_it():
    before, after = (
        solve_station(booked(each), CONTROL) for each in ("K0 K1 K4 1 K0:closing", "K0 K1 K4 K0:closing 1")
    )
    assert "has not moved" in before.findings[0].message
    assert "does not check the points that were shot after it" in after.findings[0].message


@pytest.mark.parametrize("adjust", [False, True])
def test_a_station_that_was_put_out_after_the_knock_is_suspect_with_its_points(adjust):
    setups = [booked("K0 K1 K4 1 K0 G* K0*"), *day({"G": "F 3"})]
    statuses = {point.id: point.status for point in compute_survey(setups, CONTROL, adjust=adjust).points}
    assert statuses == {"F": "checked", "1": "unchecked", "G": "suspect", "3": "suspect"}
