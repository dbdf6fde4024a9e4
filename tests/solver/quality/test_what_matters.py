"""An error must matter before it is called one, and simulated days keep both promises."""

import math
from dataclasses import replace

import pytest

from freestation import Backsight, Sight, StationOptions, compute_survey, solve_station
from support.cases import codes
from support.day_outcomes import CAUSES, after_our_fix, is_alarm, names_the_blunder, read_day, run_of, wrongly_checked
from support.days import CONTROL, PLACES, day, measured
from support.more_days import KINDS, UNSTATED

PRECISE = StationOptions(sigma_control=0.001)
DOORS = {
    "station": lambda setup, options: solve_station(setup, CONTROL, options),
    "measured": lambda setup, options: compute_survey([setup, *day({"T3": "K1 K2 K3"})], CONTROL, options).stations[0],
    "adjusted": lambda setup, options: compute_survey([setup], CONTROL, options, adjust=True).stations[0],
}
every_door = pytest.mark.parametrize("solved", DOORS.values(), ids=DOORS)


def with_error(targets, row, *, along=0.0, across=0.0, more=()):
    setup = measured("F", targets)
    sights = list(setup.sights)
    sights[row] = replace(sights[row], sd=sights[row].sd + along, hz=sights[row].hz + across / sights[row].sd)
    return replace(setup, sights=(*sights, *more))


@every_door
@pytest.mark.parametrize(("error", "status", "severity"), [(0.03, "checked", "warning"), (0.08, "suspect", "error")])
def test_a_mistake_is_named_whether_or_not_it_matters(solved, error, status, severity):
    station = solved(with_error("K0 K1 K4 K2 K3 1", 0, along=error), PRECISE)
    assert (station.status, codes(station)[0], station.findings[0].severity) == (status, "bad-distance", severity)


@every_door
@pytest.mark.parametrize(("reach", "matters"), [(50, False), (3000, True)])
def test_whether_it_matters_is_measured_at_the_furthest_point(solved, reach, matters):
    setup = with_error("K0 K1 K4", 0, across=0.04, more=[Sight("far", hz=1.0, hd=reach)])
    assert (solved(setup, PRECISE).status == "suspect") == matters


def test_a_misfit_that_centring_explains_is_a_warning_and_the_test_still_fails():
    setup = measured("F", "K0 K1 K4 K2 K3")
    leaning = [
        replace(sight, sd=sight.sd + 0.009 * math.cos(2 * row), hz=sight.hz + 0.009 * math.sin(2 * row) / sight.sd)
        for row, sight in enumerate(setup.sights)
    ]
    options = replace(PRECISE, sigma_hz=PRECISE.sigma_hz / 3, sigma_ppm=0)
    station = solve_station(replace(setup, sights=tuple(leaning)), CONTROL, options)
    assert (station.status, station.test.passed, codes(station)) == ("checked", False, ["test-failed"])
    assert "Prisms centred to" in station.findings[0].message
    stated = solve_station(replace(setup, sights=tuple(leaning)), CONTROL, replace(options, sigma_centring=0.005))
    assert (stated.test.passed, stated.findings) == (True, ())


@pytest.mark.parametrize(
    ("options", "centring"),
    [
        ({}, 0.002),
        ({"sigma_control": 0}, 0),
        ({"sigma_control": 0.001}, 0.001),
        ({"sigma_control": 0, "sigma_centring": 0.004}, 0.004),
    ],
)
def test_centring_acts_at_both_ends_and_is_no_more_than_the_controls_accuracy(options, centring):
    stated = StationOptions(**options)
    station = solve_station(measured("F", "K0 K1 K4"), CONTROL, stated)
    distance = next(test for test in station.observations if test.quantity == "hd")
    meter = 0.002 + 2e-6 * math.hypot(110, 110)
    assert distance.sigma == pytest.approx(math.sqrt(meter**2 + 2 * centring**2 + stated.sigma_control**2), abs=1e-6)


def test_refraction_and_the_controls_own_height_accuracy_enter_a_height():
    far = replace(PLACES["F"], id="far", e=PLACES["F"].e + 3000)
    options = StationOptions(sigma_control_height=0.03)
    station = solve_station(measured("F", "K0 K1 K4 far", PLACES | {"far": far}), CONTROL, options)
    assert station.sigma_h == pytest.approx(0.03 / math.sqrt(3), rel=0.01)
    own = math.hypot(0.002, 3000 * options.sigma_hz, 0.10 * 3000**2 / (2 * 6_380_000))
    assert station.points[0].sigma_h == pytest.approx(math.hypot(station.sigma_h, own), rel=0.01)


def test_one_backsight_leads_with_what_is_known():
    setup = measured("K1", "K0 1")
    setup = replace(setup, sights=(replace(setup.sights[0], sd=setup.sights[0].sd + 0.003), setup.sights[1]))
    station = solve_station(setup, CONTROL, StationOptions(known=True))
    for each in (station, compute_survey([setup], CONTROL), compute_survey([setup], CONTROL, adjust=True)):
        assert (each.status, each.closure_status) == ("unchecked", "checked")
        assert each.conclusion == "The backsight agrees within 3 mm."
        assert {finding.severity for finding in each.findings} <= {"note"}


@pytest.mark.parametrize("adjust", [False, True])
def test_a_loop_on_one_point_and_an_azimuth_closes(adjust):
    first, *others = day({"K1": "T1 G", "T1": "K1 T2", "T2": "T1 G", "G": "T2 K1"})
    arrow = PLACES["T1"].position - PLACES["K1"].position
    first = replace(first, backsight=Backsight("T1", azimuth=math.atan2(arrow.imag, arrow.real)))
    result = compute_survey([first, *others], [PLACES["K1"]], adjust=adjust)
    assert (result.status, result.closure_status) == ("unchecked", "checked")
    assert result.conclusion == "The measurements close. One point and an azimuth tie them to the grid."
    opened = compute_survey([first, *others[:1]], [PLACES["K1"]], adjust=adjust)
    assert (opened.closure_status, opened.conclusion) == ("unchecked", "")


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in UNSTATED])
def test_a_good_day_raises_no_alarm(kind):
    made = KINDS[kind](100)
    run = run_of(made, *read_day(made), honest=True)
    assert [is_alarm(run.result(mode)) for mode in ("measured", "together")] == [False, False]


@pytest.mark.parametrize("blunder", CAUSES)
@pytest.mark.parametrize("kind", ["closed_traverse", "reoccupied"])
def test_a_blunder_is_named_and_no_wrong_point_is_checked_before_or_after_our_fix(kind, blunder):
    made = KINDS[kind](100, blunder)
    setups, control = read_day(made)
    run = run_of(made, setups, control, honest=False)
    for mode in ("measured", "together"):
        result = run.result(mode)
        assert names_the_blunder(result, made.planted)
        assert wrongly_checked(result, made) == wrongly_checked(after_our_fix(run, control, mode) or result, made) == []
