"""Mistakes that fail no test, and fixes that would only hide one."""

import cmath
import math
from dataclasses import replace

import pyproj
import pytest

from freestation import Point, PointList, Sight, StationOptions, apply_repair, compute_survey, solve_station
from freestation.quality.repair import first_fix
from freestation.report.survey import closing_words
from support.days import CONTROL, PLACES, day, list_of, measured, table_of

MODES = pytest.mark.parametrize("adjust", [False, True], ids=["as measured", "adjusted"])


def codes(result):
    return [finding.code for finding in result.findings]


def with_sights(setup, rows, change):
    return replace(setup, sights=tuple(change(s) if row in rows else s for row, s in enumerate(setup.sights)))


def around(**polar):
    """The station S, and points at so many metres and degrees from it."""
    arrows = {"S": 0j} | {name: cmath.rect(far, math.radians(way)) for name, (far, way) in polar.items()}
    return {name: Point(name, 500_000 + a.imag, 5_200_000 + a.real, 300.0) for name, a in arrows.items()}


def control_of(places):
    return [point for name, point in places.items() if name.startswith("K")]


@pytest.mark.parametrize(("key", "usual", "slipped"), [("hi", 1.612, 1612.0), ("ht", 4.6, 15.0)])
def test_a_height_that_no_tripod_or_pole_has_draws_a_question_and_is_not_checked(key, usual, slipped):
    def results(height):
        first, second = day({"F": "K0 K1 K4 1", "G": "K1 K2 K4 2"})
        first = with_sights(first, range(4), lambda sight: replace(sight, **{key: height}))
        surveys = [compute_survey([first, second], CONTROL, adjust=adjust) for adjust in (False, True)]
        assert all(survey.stations[1].height_status == "checked" for survey in surveys)
        stations = [solve_station(first, CONTROL), *(survey.stations[0] for survey in surveys)]
        return {each.height_status for each in stations}, {"unlikely-height" in codes(r) for r in stations + surveys}

    assert results(usual) == ({"checked"}, {False})
    assert results(slipped) == ({"unchecked"}, {True})


def test_a_grid_scale_of_50_is_refused(command):
    files = command.write("day.csv", table_of(day())), command.write("control.csv", list_of(CONTROL))
    assert "near 1" in command.refusal("survey", files[0], "--control", files[1], "--grid-scale", "50.4")


@pytest.mark.parametrize(("times", "closes"), [(0.5, True), (2, False)])
def test_a_traverse_closes_only_if_its_height_does(times, closes):
    (good,) = compute_survey(day(), CONTROL).traverses
    rise = times * good.allowed_h
    control = [replace(point, h=point.h + rise) if point.id in ("K2", "K3") else point for point in CONTROL]
    result = compute_survey(day(), control)
    (traverse,) = result.traverses
    assert traverse.h == pytest.approx(-rise, abs=0.001)
    assert traverse.closes is closes
    assert ("fails to close" in closing_words(traverse)) is not closes
    assert any("does not close in height" in finding.message for finding in result.findings) is not closes


def solved(setup, control, options, door):
    if door == "station":
        return solve_station(setup, control, options)
    return compute_survey([setup, replace(setup, id="S2")], control, options, adjust=door == "adjusted")


DOORS = pytest.mark.parametrize("door", ["station", "as measured", "adjusted"])


@DOORS
@pytest.mark.parametrize("ppm", [-160, -120, -90, 90, 120])
def test_where_a_scale_and_a_constant_fit_alike_the_fix_asks(door, ppm):
    places = around(K1=(300, 10), K2=(340, 100), K3=(400, 200), K4=(370, 280))
    setup = with_sights(measured("S", "K1 K2 K3 K4", places), range(4), lambda s: replace(s, sd=s.sd / (1 + ppm / 1e6)))
    result = solved(setup, control_of(places), StationOptions(sigma_control=0.005), door)
    assert first_fix(result.explanations) is None
    offered = [each.repair for each in result.explanations if each.repair]
    assert {repair.asks_user for repair in offered} == {True}
    if result.status == "suspect":
        assert {key for repair in offered for key in repair.options} >= {"grid_scale", "prism_constant"}


@DOORS
@pytest.mark.parametrize(("key", "scale", "constant"), [("prism_constant", 1, 0.060), ("grid_scale", 0.9996, 0)])
def test_short_and_long_sights_tell_a_scale_from_a_constant(door, key, scale, constant):
    places = around(K1=(20, 10), K2=(400, 100), K3=(25, 200), K4=(370, 280))
    setup = measured("S", "K1 K2 K3 K4", places)
    setup = with_sights(setup, range(4), lambda sight: replace(sight, sd=sight.sd / scale - constant))
    result = solved(setup, control_of(places), StationOptions(sigma_control=0.003), door)
    assert list(first_fix(result.explanations).options) == [key]


@DOORS
@pytest.mark.parametrize("has_heights", [True, False])
def test_a_mistyped_mean_height_is_not_hidden_by_a_grid_scale(door, has_heights):
    places = around(K1=(60, 10), K2=(400, 100), K3=(80, 200), K4=(370, 280))
    utm = pyproj.Proj("EPSG:25833")
    to_grid = utm.get_factors(*utm(500_000, 5_200_000, inverse=True)).meridional_scale / (1 + 300 / 6_380_000)
    setup = with_sights(measured("S", "K1 K2 K3 K4", places), range(4), lambda s: replace(s, sd=s.sd / to_grid))
    control = [point if has_heights else replace(point, h=None) for point in control_of(places)]
    result = solved(setup, control, StationOptions(crs="EPSG:25833", mean_height=3000, sigma_control=0.003), door)
    assert "mean height" in result.explanations[0].finding.message
    fix = first_fix(result.explanations)
    assert (fix and fix.options) == ({"mean_height": 300} if has_heights else None)


@MODES
def test_a_point_that_lands_on_the_station_that_sights_it_is_suspect(adjust):
    first, second = day({"F": "K0 K4 K2 K1 1", "K1": "K0 K4 K2 T1"})
    first = with_sights(first, [3], lambda sight: replace(sight, target="T1"))
    second = with_sights(second, [3], lambda sight: Sight("T1", hz=sight.hz))
    result = compute_survey([first, second], CONTROL, adjust=adjust)
    assert result.status == "suspect"
    assert [point.id for point in result.points if point.status == "suspect"] == ["T1"]
    told = result.explanations[0]
    assert (told.finding.code, told.finding.targets[:2], told.repair.asks_user) == ("wrong-target", ("T1", "K1"), True)
    mended = compute_survey(
        *apply_repair(told, [first, second], PointList.of(CONTROL), StationOptions()), adjust=adjust
    )
    assert mended.status == "checked"


@MODES
def test_a_point_straight_above_the_station_may_be_sighted_from_it(adjust):
    places = PLACES | {"UP": replace(PLACES["K1"], id="UP", e=PLACES["K1"].e + 0.2, h=310.0)}
    first, second = day({"F": "K0 K4 K2 UP", "K1": "K0 K4 K2 UP"}, places)
    second = with_sights(second, [3], lambda sight: replace(sight, sd=None))
    assert compute_survey([first, second], CONTROL, adjust=adjust).status == "checked"


KNOCKED = around(
    K1=(9, 10), K2=(10, 130), K3=(160, 250), K4=(120, 60), K5=(130, 170), A=(150, 30), B=(150, 90), C=(150, 300)
)


@MODES
@pytest.mark.parametrize(
    ("before", "after"),
    [
        # The near ties K1 and K2 are sighted again after the knock, and cannot show it.
        ("K3 K4 K1 A", "B K1 K4 K3"),
        ("K1 K4 A", "B K3 K5 K5 K3 K4 K1"),
        # Two sights agree that were both taken after the knock.
        ("K3 K4 K5 A", "B C C B A K5 K4 K3"),
        ("K5 K1 A", "B K2 K2 K1 K5"),
    ],
)
@pytest.mark.parametrize("faces", [1, 2])
def test_what_a_knock_has_spoilt_is_suspect_whatever_agrees_in_the_second_round(adjust, before, after, faces):
    setup = measured("S", f"{before} {after}", KNOCKED)
    later = range(len(before.split()), len(setup.sights))
    setup = with_sights(setup, later, lambda sight: replace(sight, hz=sight.hz + 0.160 / 150))
    names = [sight.target for sight in setup.sights]
    repeats = [row for row, name in enumerate(names) if name in names[:row] and faces == 2]
    setup = with_sights(setup, repeats, lambda sight: replace(sight, hz=sight.hz + math.pi, v=math.tau - sight.v))
    other = measured("K5", "K3 K4 K1 K2", KNOCKED)
    control = [*control_of(KNOCKED), KNOCKED["S"]]
    result = compute_survey([setup, other], control, StationOptions(sigma_control=0.002), adjust=adjust)
    wrong = [point for point in result.points if abs(point.position - KNOCKED[point.id].position) > 0.100]
    assert result.status == "suspect"
    assert [point.id for point in wrong if point.status != "suspect"] == []
