"""Places where two doors, or the two modes, could disagree. Each test holds them to one answer."""

import json
import math
from dataclasses import replace

import pytest

from freestation import (
    InputError,
    Point,
    PointList,
    StationOptions,
    apply_repair,
    compute_job,
    compute_survey,
    read_file,
    solve_station,
)
from freestation.job.design import design_point
from freestation.job.workspace import Workspace
from freestation.language import restored, say, stored, translations
from freestation.observations import distinct_ids
from support.cases import codes
from support.days import CONTROL, PLACES, SECOND, day, job_of, list_of, measured
from support.doors import answer, empty_job, in_mode, reply, with_file

BOTH_MODES = pytest.mark.parametrize("adjust", [False, True])
TWO_STATIONS = {"F": "K0 K1 K4 K2 1 2", "G": "K0 K1 K4 K3 1"}


def changed(setup, row, **values):
    return replace(setup, sights=tuple(replace(s, **values) if at == row else s for at, s in enumerate(setup.sights)))


def knocked(role):
    """F is turned by half a degree after point 1, and ends with a shot back to K0."""
    first, second = day({"F": "K0 K1 K4 1 2 K0", "G": "K0 K1 K4 K3"})
    first = changed(first, 4, hz=first.sights[4].hz + 1800 * SECOND)
    return [changed(first, 5, hz=first.sights[5].hz + 1800 * SECOND, role=role), second]


@pytest.mark.parametrize("role", ["closing", "auto"])
def test_the_adjustment_takes_a_closing_shot_for_one_and_no_fix_removes_it(role):
    result = compute_survey(knocked(role), CONTROL, adjust=True)
    assert (result.status, codes(result)[0]) == ("suspect", "instrument-moved")
    assert [each.repair for each in result.explanations] == [None]
    reach = abs(PLACES["K0"].position - PLACES["F"].position)
    (closing,) = result.stations[0].closing
    assert math.hypot(closing.e, closing.n) == pytest.approx(reach * 1800 * SECOND, abs=1e-3)
    assert (
        len([each for each in result.observations if (each.station, each.target, each.kind) == ("F", "K0", "hz")]) == 1
    )


def test_a_closing_shot_with_the_only_distance_to_its_target_still_places_that_point():
    (setup,) = day({"F": "K0 K1 K4 1 2 1"})
    setup = changed(changed(setup, 3, sd=None), 5, hz=setup.sights[5].hz + 1800 * SECOND)
    measured_points, adjusted = (compute_survey([setup], CONTROL, adjust=adjust) for adjust in (False, True))
    assert {point.id for point in adjusted.points} == {point.id for point in measured_points.points} == {"F", "1", "2"}
    assert adjusted.status == "suspect"


def test_a_closing_shot_that_agrees_leaves_the_adjustment_checked():
    first, second = day({"F": "K0 K1 K4 1 2 K0", "G": "K0 K1 K4 K3"})
    result = compute_survey([changed(first, 5, role="closing"), second], CONTROL, adjust=True)
    assert (result.status, len(result.stations[0].closing)) == ("checked", 1)


def test_a_station_record_that_the_control_refutes_gives_one_verdict_whichever_request_comes_first():
    job = in_mode(job_of(day({"F": "K0 K1 K4 K2 4", "G": "K0 K1 K4 3"}), CONTROL), adjust=True)
    job["stations"][0]["recorded"] = {"e": "5430967.123", "n": "5111950.000", "h": "299.000", "origin": "keyed"}
    statuses = []
    for first in ("survey", "network"):
        reply(empty_job(), "settings")
        reply(job, first)
        statuses.append(reply(job, "network")["result"]["tone"])
    assert statuses == ["checked", "checked"]


def nikon_day():
    """K1 is keyed in again, 0.4 m off, before the second set-up on it."""

    def point(name, east=0.0):
        return f"UP,{name},,{PLACES[name].e + east:.3f},{PLACES[name].n:.3f},{PLACES[name].h:.3f},"

    def setup(targets):
        sights = measured("K1", targets, orientation=0.0).sights
        shots = (
            f"SS,{s.target},1.3,{s.sd:.4f},{math.degrees(s.hz):.6f},{math.degrees(s.v):.6f},10:00:00," for s in sights
        )
        return ["ST,K1,,K0,,1.600,,", *shots]

    head = ["CO,Nikon RAW data format V2.00", "CO,Dist Units: Metres", "CO,Angle Units: Degrees", "CO,Coord Order: ENZ"]
    return "\n".join([*head, point("K0"), point("K1"), *setup("K0 1"), point("K1", 0.4), *setup("K0 4")])


@BOTH_MODES
def test_the_users_control_outranks_a_files_by_every_door(command, adjust):
    files = command.write("day.raw", nikon_day()), command.write("control.csv", list_of(CONTROL))
    by_library = compute_survey(read_file(files[0]).setups, CONTROL, adjust=adjust).points
    surveys = [
        command.json("survey", files[0], "--control", files[1], *["--adjust"] * adjust),
        compute_job(in_mode(with_file(with_file(empty_job(), list_of(CONTROL)), nikon_day()), adjust))["survey"],
        compute_job(in_mode(with_file(with_file(empty_job(), nikon_day()), list_of(CONTROL)), adjust))["survey"],
    ]
    eastings = [by_library[-1].e, *(answer(survey)["points"]["4"][0] for survey in surveys)]
    assert eastings == pytest.approx([PLACES["4"].e] * 4, abs=1e-3)


def test_with_the_files_own_control_a_point_keyed_in_again_holds(command):
    survey = read_file(command.write("day.raw", nikon_day()))
    for control in (survey.control, ()):
        assert "keyed-again" in codes(compute_survey(survey.setups, control))


def test_a_fix_for_a_wrong_given_height_makes_no_plan_control_of_a_sight_for_height_only():
    first, second = day({"F": "K0 K1 K4 K2 K3", "G": "K0 K1 K4 K3"})
    setups = [changed(first, 4, role="height"), second]
    control = [replace(point, h=point.h + 0.5) if point.id == "K3" else point for point in CONTROL]
    best = compute_survey(setups, control, adjust=True).explanations[0]
    assert best.finding.code == "bad-control-height"
    assert [setup.sights[-1].role for setup in best.repair.applied(setups)] == ["off", "position"]


def test_a_job_makes_the_height_diagnosis_that_the_library_makes():
    first, second = day(TWO_STATIONS)
    setups = [changed(first, 1, ht=1.8), second]
    by_job = compute_job(job_of(setups, CONTROL))["survey"]
    assert codes(by_job)[0] == codes(compute_survey(setups, CONTROL))[0] == "bad-target-height"


@BOTH_MODES
def test_both_modes_tell_of_repeats_that_differ_and_of_control_that_is_unknown(adjust):
    first, second = day({"F": "K0 K1 K4 K0 1", "G": "K0 K1 K4 3"})
    setups = [changed(first, 3, sd=first.sights[3].sd + 0.03), changed(second, 3, role="position")]
    stations = compute_survey(setups, CONTROL, adjust=adjust).stations
    assert "large-spread" in codes(stations[0])
    assert "unknown-control" in codes(stations[1])


def test_a_sights_own_sigmas_count_at_a_station_as_the_same_stated_accuracies_do():
    (setup,) = day({"F": "K0 K1 K4 1"})
    own = replace(setup, sights=tuple(replace(s, sigma_hz=20 * SECOND, sigma_hd=0.015) for s in setup.sights))
    stated = StationOptions(sigma_hz=20 * SECOND, sigma_distance=0.015, sigma_ppm=0.0, sigma_centring=0)
    for method in ("helmert", "least-squares"):
        wanted = solve_station(setup, CONTROL, replace(stated, method=method))
        options = StationOptions(method=method)
        for station in (solve_station(own, CONTROL, options), compute_survey([own], CONTROL, options).stations[0]):
            assert (station.sigma_e, station.points[0].sigma_n) == pytest.approx(
                (wanted.sigma_e, wanted.points[0].sigma_n)
            )
        assert wanted.sigma_e > 1.5 * solve_station(setup, CONTROL, options).sigma_e


def test_apply_repair_takes_an_adjusted_surveys_explanation():
    first, second = day(TWO_STATIONS)
    setups, control = [first, changed(second, 1, sd=second.sights[1].sd + 0.731)], PointList.of(CONTROL)
    best = compute_survey(setups, control, adjust=True).explanations[0]
    mended = apply_repair(best, setups, control, StationOptions())
    assert compute_survey(*mended, adjust=True).status == "checked"
    assert [apply_repair(best, setup, control, StationOptions())[0] for setup in setups] == mended[0]
    with pytest.raises(InputError, match="not one of the set-ups"):
        apply_repair(best, measured("T1", "K1"), control, StationOptions())


def test_stored_history_is_translated_but_for_the_users_names():
    german = translations.catalogue_of("de")
    line = say("Station {name}", name="Station 4")
    shown = german.words(restored(json.loads(json.dumps(stored(line)))))
    assert shown == german.words(line) != str(line)
    assert shown.endswith(" Station 4")


@pytest.mark.parametrize("source", [{"text": "Kept"}, {"text": "Kept", "message": "Station {name}", "values": {}}])
def test_stored_history_that_is_damaged_shows_its_english(source):
    assert translations.catalogue_of("de").words(restored(source)) == "Kept"


def test_a_stored_doubt_keeps_its_code():
    rows = ["station,target,hz [deg],hd,hi", "S,A,10,20,1.5", "S,B,50,30,1.7"]
    job = with_file(empty_job(), "\n".join(rows))
    assert "new-setup-suspected" in codes(compute_job(json.loads(json.dumps(job)))["stations"][0])


def test_no_two_set_ups_share_a_label():
    assert distinct_ids(["K1", "K1", "K1 #2"]) == ["K1", "K1 #3", "K1 #2"]
    job = job_of([measured(name, "K0 K4") for name in ("K1", "K1", "K1 #2")], CONTROL)
    assert [each["name"] for each in reply(job, "survey")["result"]["stations"]] == ["K1", "K1 #3", "K1 #2"]


@BOTH_MODES
def test_a_point_is_staked_out_where_the_jobs_own_mode_puts_it(adjust):
    first, second = day(TWO_STATIONS)
    job = in_mode(job_of([changed(first, 4, sd=first.sights[4].sd + 0.012), second], CONTROL), adjust)
    listed = Point(
        **{
            key: value
            for key, value in next(each for each in compute_job(job)["survey"]["points"] if each["id"] == "1").items()
            if key in ("id", "e", "n")
        }
    )
    point, _ = design_point(Workspace(job), listed.id)
    miss = abs(point.position - PLACES[listed.id].position)
    assert point.position == listed.position
    assert (0.003 < miss < 0.010) if adjust else miss == pytest.approx(0.012, abs=1e-3)
