"""Each guess reaches the screens with its reversal, and each reversal can be told and taken back."""

import pytest

from support.cases import case_names
from support.days import CONTROL, day, job_of
from support.jobs import asked, job_of_case, job_with_a_name_used_twice, station_job


def with_fix(job, fix):
    changed = {record["id"]: record for record in fix["stations"]}
    return job | {"stations": [changed.get(record["id"], record) for record in job["stations"]]}


def test_every_reversal_in_the_cases_on_names_works_and_is_told_in_words():
    reversed_codes = set()
    for job in map(job_of_case, case_names("names")):
        for guess in (each for each in asked(job, "survey")["guesses"] if each["repair"]):
            key, code = guess["key"], guess["finding"]["code"]
            assert guess["repair"] in [each["repair"] for each in asked(job, "diagnose", key=key)["guesses"]]
            after = with_fix(job, guess["repair"]["fix"])
            left = asked(after, "details", key=key, working=False)["guesses"]
            assert guess["finding"] not in [each["finding"] for each in left]
            (reversal,) = asked(after, "station", key=key)["overruled"]
            assert reversal["code"] == code
            assert reversal["statement"].endswith(".")
            reversed_codes.add(code)
    assert reversed_codes >= {"repeated-name", "new-station", "own-results", "zero-heights"}


@pytest.mark.parametrize("method", ["survey", "network"])
def test_a_guess_that_is_the_surveys_cause_brings_its_reversal(method):
    view = asked(job_of_case("day-two-reuses-stations"), method)
    assert view["trouble"]["repair"]["action"] == "It stands on the same point"
    for guess in view["guesses"]:
        assert view["findings"][guess["index"]]["message"] == f"{guess['name']}: {guess['finding']['message']}"


def test_a_guess_about_all_control_is_offered_at_a_later_set_up_too():
    job = job_of_case("zero-control-heights")
    job["stations"].append(job["stations"][0] | {"id": "later", "name": "Later"})
    (guess,) = asked(job, "details", key="later", working=False)["guesses"]
    assert guess["repair"]["action"] == "Use the zeros as heights"


def test_a_failed_check_is_mended_at_the_set_up_that_made_it():
    trouble = asked(job_with_a_name_used_twice(), "survey")["trouble"]
    assert (trouble["name"], trouble["repair"]["action"]) == ("S2", "Rename T to T (2)")
    assert trouble["repair"]["asksUser"]


@pytest.mark.parametrize(("station", "is_survey"), [("F", False), ("K1", True)])
def test_one_set_up_is_adjusted_only_if_it_is_a_survey(station, is_survey):
    job = job_of(day({station: "K0 K2 K4 4"}), CONTROL)
    job["settings"]["adjust"] = "together"
    assert asked(job, "is_survey") is is_survey
    assert (asked(job, "adjust") is not None) is is_survey


@pytest.mark.parametrize(
    ("typed", "on_point"),
    [
        ({"name": "STRASSE 1"}, True),
        ({"name": "a #2"}, True),
        ({"name": "A", "stands": "free"}, False),
        ({"name": "Z"}, False),
        ({"name": "Z", "known": True}, True),
    ],
)
def test_a_set_up_with_no_sights_stands_on_the_point_of_its_folded_name(typed, on_point):
    job = station_job()
    job["stations"][0]["sights"].append({"target": "Straße1", "hz": "10", "hd": "20"})
    job["stations"].append({"id": "new", "sights": []} | typed)
    assert asked(job, "station", key="new")["onPoint"] is on_point
