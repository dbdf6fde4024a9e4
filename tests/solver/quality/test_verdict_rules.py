"""Each condition of a survey's verdict, with a made-up day on either side of it."""

import json
from dataclasses import replace

import pytest

from freestation import Finding, Sight, StationOptions, compute_survey
from freestation.api import handle
from support.days import CONTROL, PLACES, TRAVERSE, day, job_of, measured
from support.jobs import asked

BRACED = {"F": "K0 K1 K4 K2 G 4", "G": "K0 K1 K2 K4 F 4"}


def adjusted(setups, control=CONTROL, **options):
    return compute_survey(setups, control, StationOptions(**options), adjust=True)


def named(result, name):
    return next(point for point in result.points if point.id == name)


def test_the_adjustment_adds_the_prism_constant():
    short = [replace(s, sights=tuple(replace(each, sd=each.sd - 0.03) for each in s.sights)) for s in day(BRACED)]
    assert abs(named(adjusted(short, prism_constant=0.03), "4").position - PLACES["4"].position) < 1e-4
    assert abs(named(adjusted(short), "4").position - PLACES["4"].position) > 0.005


@pytest.mark.parametrize(("names", "status"), [("K0 K1", "unchecked"), ("K0 K1 K4", "checked")])
def test_an_adjusted_point_needs_three_control_points(names, status):
    control = [PLACES[name] for name in names.split()]
    point = named(adjusted(day(BRACED), control, sigma_control=0), "4")
    assert (point.status, point.hidden_shift < 0.05) == (status, True)


@pytest.mark.parametrize(("benchmarks", "status"), [("K1 K4", "unchecked"), ("K0 K1 K4", "checked")])
def test_an_adjusted_height_needs_three_given_ones(benchmarks, status):
    control = [point if point.id in benchmarks.split() else replace(point, h=None) for point in CONTROL]
    assert named(adjusted(day(BRACED), control, sigma_control=0), "4").height_status == status


def test_an_adjusted_point_needs_its_ellipse_within_the_tolerance():
    setups = day(dict.fromkeys(("F", "G", "T1", "T2", "T3", "1"), "K0 K1 K2 K3 K4 4"))
    point = named(adjusted(setups, sigma_control=0), "4")
    tight, loose = point.ellipse.major * 0.99, point.ellipse.major * 1.01
    assert point.hidden_shift < 3 * tight
    statuses = [named(adjusted(setups, sigma_control=0, tolerance=each), "4").status for each in (tight, loose)]
    assert statuses == ["unchecked", "checked"]


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize(
    ("severities", "status"), [([], "checked"), (["warning"], "unchecked"), (["error"], "suspect")]
)
def test_a_files_doubt_limits_the_verdict(adjust, severities, status):
    first, second = day(BRACED)
    doubted = replace(first, doubts=tuple(Finding("unread-geometry", each, "Unread.") for each in severities))
    assert compute_survey([doubted, second], CONTROL, adjust=adjust).stations[0].status == status


@pytest.mark.parametrize(("reach", "named"), [(60, []), (3000, [("far",)])])
def test_a_point_beyond_the_tolerance_is_named_although_its_set_up_is_checked(reach, named):
    setups = day(TRAVERSE)
    setups[2] = replace(setups[2], sights=(*setups[2].sights, Sight("far", hz=1.0, hd=reach)))
    result = compute_survey(setups, CONTROL, StationOptions(sigma_control=0.003))
    assert [finding.targets for finding in result.findings if finding.code == "imprecise-points"] == named
    assert result.status == "checked"


@pytest.mark.parametrize(("error", "passed"), [(0.0, True), (1.0, False)])
@pytest.mark.parametrize("kept", ["direction", "distance"])
def test_a_direction_or_a_distance_alone_is_a_check(kept, error, passed):
    second = measured("G", "K1 K2 K4 1")
    whole = second.sights[-1]
    half = (
        Sight("1", hz=whole.hz + error / 100) if kept == "direction" else replace(whole, hz=None, sd=whole.sd + error)
    )
    result = compute_survey([measured("F", "K0 K1 K4 1"), replace(second, sights=(*second.sights[:-1], half))], CONTROL)
    assert [(check.target, check.passed) for check in result.checks] == [("1", passed)]


def test_an_open_job_follows_a_change_of_its_control():
    job = job_of(day(TRAVERSE), CONTROL)
    before = asked(job, "compute")["survey"]["points"][0]["e"]
    moved = job_of([], [replace(point, e=point.e + 10) for point in CONTROL])["lists"][0]
    outline = job | {"lists": ["control"], "stations": [station["id"] for station in job["stations"]]}
    request = {"method": "compute", "arguments": {}, "job": outline, "records": [moved]}
    after = json.loads(handle(json.dumps(request))[0])["result"]["survey"]["points"][0]["e"]
    assert after - before == pytest.approx(10, abs=1e-6)
