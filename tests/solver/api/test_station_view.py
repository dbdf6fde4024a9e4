"""The Station screen's rows and plan. A turn of 0.01 gon is 8 mm at K1 and at the point 1, each 50 m away."""

import json
from dataclasses import replace

import pytest

from freestation.job.repairs import repaired
from freestation.job.setups import written_setup
from freestation.job.workspace import Workspace
from freestation.quality.repair import Repair, SetupEdit
from freestation.station.diagnosis.wording.fixes import change_height
from support.bridge import bridge_job
from support.closing import closing_job, sight
from support.jobs import asked

TIES = [sight("K1"), sight("K2"), sight("K3")]


def residuals(job, key="station"):
    return [row.get("off") for row in asked(job, "station", key=key)["rows"]]


def two_set_ups(again):
    job = closing_job([*TIES, sight("1")], name="S")
    job["stations"].append({"id": "second", "name": "T", "sights": [*TIES, again]})
    return job


def test_each_unticked_sight_to_control_keeps_a_residual_of_its_own():
    job = closing_job([sight("K1", 0.01, off=True), sight("K1", 0.02, off=True), *TIES], name="S")
    assert residuals(job)[:2] == ["8", "16"]


def test_an_unticked_repeat_of_a_new_point_shows_how_far_it_lies_from_that():
    assert residuals(closing_job([*TIES, sight("1"), sight("1", 0.01, off=True)], name="S"))[4] == "8"


@pytest.mark.parametrize("off", [False, True])
def test_a_check_shot_to_an_earlier_set_ups_point_has_its_residual_and_its_place_on_the_plan(off):
    job = two_set_ups(sight("1", 0.01, off=off))
    assert residuals(job, "second")[3] == "8"
    marks = asked(job, "station", key="second")["drawing"]["marks"]
    assert [each["symbol"] for each in marks if "1" in each["names"]] == ["repeated"]


@pytest.mark.parametrize(("name", "offered"), [("K0", False), ("S", True)])
def test_identify_is_offered_only_at_a_free_station(name, offered):
    job = closing_job([sight("K1", hd=""), sight("1"), sight("2")], name=name)
    assert asked(job, "station", key="station")["identifiable"] == offered


def test_an_untouched_set_up_is_not_reported_and_needs_no_attention(command):
    job = bridge_job()
    job["stations"].append({"id": "next", "name": "S4", "sights": []})
    assert "UNSOLVED" not in asked(job, "report", key=None, working=False, brief=False)
    assert "UNSOLVED" not in command.text("job", command.write("job.json", json.dumps(job)))
    job["stations"][1]["sights"].append({"target": "P17", "hz": "10"})
    assert "UNSOLVED" in asked(job, "report", key=None, working=False, brief=False)


def test_a_fix_for_a_blank_instrument_height_fills_the_set_ups_field():
    job = bridge_job()
    del job["stations"][0]["hi"]
    workspace = Workspace(job)
    sights = written_setup(workspace, job["stations"][0]).setup.sights
    edit = SetupEdit({row: replace(each, hi=1.6) for row, each in enumerate(sights)})
    (station,) = repaired(workspace, Repair(change_height(1.6), {0: edit}), "")["stations"]
    assert (station["hi"], station["sights"]) == ("1.600", job["stations"][0]["sights"])


def test_an_unlikely_height_leads_to_where_it_is_typed():
    def remedy(job):
        cause = asked(job, "station", key="station")["cause"]
        return cause["finding"]["code"], cause["remedy"], cause["rows"]

    job = bridge_job()
    job["stations"][0]["hi"] = "1612"
    assert remedy(job) == ("unlikely-height", "set-up", [])
    job = bridge_job()
    job["stations"][0]["sights"][5]["ht"] = "15"
    assert remedy(job) == ("unlikely-height", "correct", [5])
