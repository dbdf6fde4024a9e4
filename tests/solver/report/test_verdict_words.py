"""The screens, the report, the terminal and the exports say the same of a verdict and of each point."""

import csv
import io
import json

import pytest

from freestation.api import handle
from support.closing import closing_job, sight
from support.days import CONTROL, day, job_of
from support.doors import in_mode
from support.jobs import asked

TIES = [sight("K1"), sight("K2"), sight("K3")]
KNOCKED = [*TIES, sight("1"), sight("K1", role="closing"), sight("2", 2), sight("K1", 2, role="closing")]
# The control is good to 10 mm at 60 m, which turns a point 900 m away by some 90 mm.
FAR = [*TIES, sight("1"), sight("2", hd="900")]


def exported(job, key=None, extension="csv"):
    """The reply, and the file's text."""
    collections = ("lists", "stations", "transformations")
    request = {
        "method": "export",
        "arguments": {"key": key, "extension": extension},
        "job": job | {name: [record["id"] for record in job[name]] for name in collections},
        "records": [record for name in collections for record in job[name]],
    }
    reply, data = handle(json.dumps(request))
    return json.loads(reply)["result"], data.decode("utf-8-sig")


def verdicts(text):
    return {row["id"]: row.get("verdict", "") for row in csv.DictReader(io.StringIO(text))}


def column(table, header):
    columns = {each["header"]: each["cells"] for each in table["columns"]}
    return dict(zip(columns["Point"], columns[header], strict=True))


def report_of(job):
    return asked(job, "report", key=None, working=False, brief=True)


def as_survey(sights):
    """With a second set-up that has no bearing on the first."""
    job = closing_job(sights, name="S")
    job["stations"].append({"id": "other", "name": "K0", "stands": "auto", "sights": TIES})
    return job


def test_a_check_says_its_tolerance_everywhere(command):
    station, survey = closing_job(TIES, name="S"), job_of(day(), CONTROL)
    station["settings"]["tolerance"] = survey["settings"]["tolerance"] = "80"
    assert asked(station, "station", key="station")["lead"] == "checked to 80 mm"
    assert asked(survey, "survey")["verdict"] == "Checked to 80 mm"
    for job in (station, survey, in_mode(survey, "together")):
        assert "<strong>CHECKED to 80 mm.</strong>" in report_of(job)
        assert "\nCHECKED to 80 mm. " in command.text("job", command.write("job.json", json.dumps(job)))


def test_what_is_known_comes_first_everywhere(command):
    job, known = closing_job([sight("K1", hd="50.003"), sight("1")]), "The backsight agrees within 3 mm."
    view = asked(job, "survey")
    assert (view["verdict"], view["tone"], view["cause"]) == (known, "closes", None)
    assert view["stations"][0]["words"] == "closes, unchecked"
    assert f"<strong>{known}</strong> Otherwise unchecked." in report_of(job)
    text = command.text("job", command.write("job.json", json.dumps(job)))
    assert f"\n{known} Otherwise unchecked." in text
    assert "closes, unchecked" in text


def test_a_free_station_on_two_points_is_still_asked_for_a_third():
    view = asked(closing_job(TIES[:2], name="S"), "station", key="station")
    assert (view["tone"], view["cause"]["finding"]["code"]) == ("unchecked", "two-points")


@pytest.mark.parametrize("mode", ["", "together"])
def test_the_settings_of_a_report_hold_centring_and_the_controls_heights(mode):
    for job in (closing_job(TIES, name="S"), in_mode(as_survey(TIES), mode)):
        job["settings"] |= {"sigma_centring": "5", "sigma_control_height": "25"}
        assert "<dt>Centring</dt><dd>5 mm</dd>" in report_of(job)
        assert "<dt>Control heights</dt><dd>25 mm" in report_of(job)


def doors(sights):
    """A job and the subject of its export: one station, a set-up of a survey, and that survey in both modes."""
    survey = as_survey(sights)
    return [
        (closing_job(sights, name="S"), None),
        (survey, "station"),
        (survey, None),
        (in_mode(survey, "together"), None),
    ]


@pytest.mark.parametrize(("job", "key"), doors([*TIES, sight("1")]))
def test_a_single_shot_is_marked_and_exported_without_a_word(job, key):
    reply, text = exported(job, key)
    assert (reply["doubtful"], reply["findings"]) == (False, [])
    assert verdicts(text) == {"S": "", "1": "single shot"}
    assert ">single shot</td>" in report_of(job)
    assert ">single shot</text>" in report_of(job)


@pytest.mark.parametrize(("job", "key"), doors(FAR))
def test_an_imprecise_point_is_warned_of_and_takes_a_second_tap(job, key):
    reply, text = exported(job, key)
    assert reply["doubtful"]
    assert [(each["code"], each["targets"]) for each in reply["findings"]] == [("imprecise-points", ["2"])]
    assert (verdicts(text)["1"], verdicts(text)["2"]) == ("single shot", "single shot / imprecise")


@pytest.mark.parametrize(("job", "key"), doors(KNOCKED))
def test_only_the_points_that_a_mistake_moves_are_held_back(job, key):
    reply, text = exported(job, key)
    assert (verdicts(text)["1"], verdicts(text)["2"]) == ("single shot / set-up in doubt", "suspect")
    told = {each["code"]: each["targets"] for each in reply["findings"]}
    assert ("1" in told["setup-suspect"], "1" in told["doubtful-points"]) == (True, False)
    names = [line.split()[0][-16:].lstrip("0") for line in exported(job, key, "gsi")[1].splitlines()]
    assert ("1" in names, "2" in names) == (True, False)


@pytest.mark.parametrize(("mode", "method"), [("", "survey"), ("together", "network")])
def test_a_point_from_a_suspect_set_up_does_not_look_sound(mode, method):
    job = in_mode(as_survey(KNOCKED), mode)
    table = asked(job, "survey_points")
    assert column(table, "Verdict")["1"] == "single shot, set-up suspect"
    assert table["statuses"][table["columns"][0]["cells"].index("1")] == "warning"
    symbols = {name: marks["symbol"] for marks in asked(job, method)["drawing"]["marks"] for name in marks["names"]}
    assert [symbols[name] for name in ("S", "K0", "1", "2")] == ["doubtful", "station", "weak", "suspect"]


def test_the_command_marks_and_warns_as_the_app_does(command):
    def written(sights):
        command.text("job", command.write("job.json", json.dumps(closing_job(sights, name="S"))), "--out", "out.csv")
        return verdicts((command.folder / "out.csv").read_text()), command.error

    assert written([*TIES, sight("1")]) == ({"S": "", "1": "single shot"}, "")
    assert "less precise than the tolerance" in written(FAR)[1]
    assert "from a suspect set-up (1)" in written(KNOCKED)[1]
