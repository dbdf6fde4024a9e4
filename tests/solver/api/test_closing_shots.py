"""What the Station screen says and offers for closing shots. A turn of 0.05 gon is 39 mm at K1, which is 50 m away."""

import math

import pytest

from freestation import compute_job
from support.closing import PLACES, closing_job, sight
from support.jobs import asked

TIES = [sight("K1"), sight("K2"), sight("K3")]
AZIMUTH = {"backsight": {"target": "K1", "azimuth": sight("K1")["hz"], "azimuth_unit": "gon"}}
CIRCLE = {"backsight": {"target": "K1", "circle": sight("K1")["hz"], "circle_unit": "gon"}}


def shown(job):
    return asked(job, "station", key="station")


def misses(job):
    """How far each detail point lies from its true place."""
    points = (point for station in compute_job(job)["stations"] for point in station["points"])
    return {each["id"]: math.dist((each["e"] - 1000, each["n"] - 2000), PLACES[each["id"]]) for each in points}


def as_closing(job):
    """The job once the offer is taken."""
    for row in shown(job)["closing"]:
        job["stations"][0]["sights"][row] = job["stations"][0]["sights"][row] | {"role": "closing"}
    return job


def test_a_known_point_with_one_backsight_leads_with_what_is_known():
    view = shown(closing_job([sight("K1", hd="50.003"), sight("1")]))
    assert (view["status"], view["tone"], view["cause"]) == ("unchecked", "closes", None)
    assert view["lead"] == "The backsight agrees within 3 mm."


@pytest.mark.parametrize(
    "job",
    [
        closing_job([sight("K1"), sight("1"), sight("K1", 0.05)]),
        closing_job([sight("K1"), sight("1"), sight("K1", 0.05, role="closing")]),
        closing_job([sight("K1", hd=""), sight("1"), sight("K1", 0.05, hd="")], control="K0", **AZIMUTH),
        closing_job([sight("K1", hd=""), sight("1"), sight("K1", 2, hd="")], control="K0", **AZIMUTH),
        closing_job([sight("2"), sight("1"), sight("K1", 2)], **CIRCLE),
    ],
)
def test_a_turned_circle_on_a_known_point_leads_and_is_not_averaged_in(job):
    view = shown(job)
    (diagnosed,) = asked(job, "diagnose", key="station")["explanations"]
    for cause in (view["cause"], diagnosed["cause"]):
        assert (cause["finding"]["code"], cause["rows"], cause["turned"]) == ("instrument-moved", [2], [1, 2])
        assert cause["remedy"] == "measure"
    assert (view["tone"], view["rows"][2]["tone"]) == ("suspect", "suspect")
    assert view["rows"][1]["remark"].endswith("suspect")
    assert misses(job)["1"] < 0.001


def test_a_closing_shot_that_is_a_little_off_comes_before_two_control_points():
    job = closing_job([*TIES[:2], sight("1"), sight("K1", 0.022, role="closing")], name="S")
    assert "two-points" in [each["code"] for each in asked(job, "details", key="station", working=False)["findings"]]
    assert shown(job)["cause"]["finding"]["code"] == "instrument-moved"


def test_a_closing_shot_that_is_a_little_off_is_not_shown_in_green():
    view = shown(closing_job([*TIES, sight("1"), sight("K1", 0.021, role="closing")], name="S"))
    assert (view["status"], view["tone"], view["rows"][4]["tone"]) == ("checked", "warning", "warning")


def test_five_good_closing_shots_do_not_hide_a_bad_one_and_vouch_for_what_came_before():
    good = [sight("K1", role="closing")] * 5
    view = shown(closing_job([*TIES, sight("1"), *good, sight("2"), sight("K1", 0.05, role="closing")], name="S"))
    assert (view["tone"], view["cause"]["rows"], view["cause"]["turned"]) == ("suspect", [10], [9, 10])
    assert view["rows"][3]["remark"].endswith("single shot, set-up suspect")
    assert view["rows"][9]["remark"].endswith(", suspect")


def test_six_returns_in_a_row_are_offered_as_closing_shots_and_then_the_bad_one_fails():
    job = closing_job([*TIES, sight("1"), *[sight("K1")] * 5, sight("K1", 0.05)], name="S")
    view = shown(job)
    assert view["tone"] != "checked"
    assert "Switch off" not in view["cause"]["rest"]
    view = shown(as_closing(job))
    assert (view["tone"], view["cause"]["rows"]) == ("suspect", [9])


def test_a_closing_shot_in_both_faces_is_offered_and_fails_as_one():
    def in_both_faces(turn):
        return closing_job([*TIES, sight("1"), sight("K1", turn), sight("K1", turn, face_two=True)], name="S")

    assert shown(in_both_faces(0.0))["closing"] == [4, 5]
    assert "has not moved" in shown(as_closing(in_both_faces(0.0)))["rows"][5]["remark"]
    for turn in (0.03, 0.05):
        cause = shown(in_both_faces(turn))["cause"]
        assert (cause["rows"], "Switch off" in cause["rest"]) == ([4, 5], False)


def test_a_new_reading_is_not_offered_once_other_shots_have_followed():
    job = closing_job([*TIES, sight("1"), sight("K1", 0.05), sight("2")], name="S")
    assert (shown(job)["cause"]["rows"], shown(job)["cause"]["remedy"]) == ([4], "")


@pytest.mark.parametrize(("turn", "tone"), [(0.0, "note"), (0.075, "warning"), (0.3, "warning")])
def test_a_numbered_shot_at_control_is_recognised_though_the_circle_has_turned(turn, tone):
    job = closing_job([*TIES, sight("1"), sight("K1", turn, target="1002", link="gsi", raw="x")], name="S")
    naming = asked(job, "diagnose", key="station")["naming"]
    assert (naming["action"], naming["cause"]["tone"]) == ("Rename to K1", tone)
    assert shown(job | {"stations": naming["fix"]["stations"]})["status"] == ("suspect" if turn else "checked")


def test_a_numbered_shot_that_only_lies_near_control_is_a_new_point():
    job = closing_job([*TIES, sight("K1", 0.3, hd="50.2", target="1002", link="gsi", raw="x")], name="S")
    assert asked(job, "diagnose", key="station")["naming"] is None


@pytest.mark.parametrize(
    ("opening", "fields"),
    [(TIES, {"name": "S"}), (TIES[:1], {}), (TIES[:1], {"control": "K0", **AZIMUTH}), ([], CIRCLE)],
)
def test_saying_from_which_shot_the_circle_turned_puts_every_point_right(opening, fields):
    job = closing_job([*opening, sight("1"), sight("2", 2), sight("3", 2), sight("K1", 2, role="closing")], **fields)
    assert misses(job)["2"] > 1
    job["stations"] = asked(job, "split", key="station", row=len(opening) + 1, added="second", name="S1", turned=True)
    assert job["stations"][1]["name"] == f"{job['stations'][0]['name']} #2"
    assert {each["status"] for each in asked(job, "survey")["stations"]} <= {"checked", "unchecked"}
    assert [misses(job)[name] for name in "123"] == pytest.approx([0, 0, 0], abs=0.002)


def test_a_backsights_circle_reading_serves_to_stake_out_before_any_sight():
    aim = asked(closing_job([], stake_out={"target": "K2"}, **CIRCLE), "stake_out", key="station")["aim"]
    assert (aim["hz"], aim["distance"]) == (f"{sight('K2')['hz']} gon", "65.000 m")
