"""A mark is on the points that it concerns and on no others, and an export asks before it leaves a sight out."""

import csv
import io
import math
import random
from copy import deepcopy
from dataclasses import replace

import pytest

from freestation import compute_job
from freestation.api.exports import export
from freestation.api.stations import station
from freestation.job.workspace import Workspace
from support.cases import codes
from support.days import CONTROL, PLACES, day, job_of, measured
from support.jobs import asked

MODES = ["", "together", "free"]
REAL = {"F": "K0 K1 K4 T1 4", "T1": "F K2 1", "T3": "K1 K2 K3 3"}
# The practice instrument sees the point 4 far from where it is, and the control a little off.
ASTRAY = PLACES | {"4": replace(PLACES["2"], id="4"), "K1": replace(PLACES["K1"], e=PLACES["K1"].e + 0.008)}


def real_job(mode=""):
    job = job_of(day(REAL, rng=random.Random(1)), CONTROL)
    job["settings"]["adjust"] = mode
    return job


def practised(name, targets):
    (record,) = job_of([measured(name, targets, ASTRAY)], [])["stations"]
    return record | {"id": "practice", "sights": [row | {"link": "practice"} for row in record["sights"]]}


def rows(job, key=None):
    text = export(Workspace(job), key, "csv")["bytes"].decode("utf-8-sig")
    return {row["id"]: row for row in csv.DictReader(io.StringIO(text))}


def marked(job, words, key=None):
    return {name for name, row in rows(job, key).items() if words in row.get("verdict", "")}


def miss(row, place):
    return math.dist([float(row[axis]) for axis in "enh"], (place.e, place.n, place.h))


def staked(job, name):
    job["stations"][0]["stake_out"] = {"target": name}
    return asked(job, "stake_out", key=job["stations"][0]["id"])


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_practice_set_up_changes_no_real_point_and_only_its_own_are_marked(mode, place):
    job = real_job(mode)
    before, screen = rows(job), asked(job, "station", key="s0")
    job["stations"].insert(place, practised("G", "K0 K1 K2 K3 4 T2"))
    after = rows(job)
    assert {name: after[name] for name in before} == before
    assert after.keys() - before.keys() == marked(job, "simulated") == {"G", "T2"}
    assert miss(after["4"], PLACES["4"]) < 0.02
    assert asked(job, "station", key="s0") == screen
    assert "simulated" in asked(job, "station", key="practice")["headline"]
    survey = asked(job, "network" if mode else "survey")
    assert (survey["status"], survey["points"]) == ("unchecked" if mode == "free" else "checked", len(after))
    assert [index for index, each in enumerate(survey["stations"]) if "simulated" in each["placed"]] == [place]
    assert str(asked(job, "survey_points")).count("simulated") == 2
    assert export(Workspace(job), None, "csv")["doubtful"]
    assert not export(Workspace(job), "s2", "csv")["doubtful"] or mode
    assert "from the practice instrument" in asked(job, "report", key=None, working=False, brief=False)


def test_a_practice_set_up_does_not_take_a_real_ones_name():
    job = real_job()
    before = rows(job)
    job["stations"].insert(0, practised("G", "K0 K1 K2 K3") | {"name": "F"})
    assert rows(job) == before


@pytest.mark.parametrize("mode", MODES)
def test_practice_sights_at_a_real_set_up_neither_tie_it_nor_repeat_its_points(mode):
    job = real_job(mode)
    before, screen = rows(job), asked(job, "station", key="s0")
    job["stations"][0]["sights"][:0] = practised("F", "K1 4 T2")["sights"]
    after = rows(job)
    assert {name: after[name] for name in before} == before
    assert marked(job, "simulated") == marked(job, "simulated", "s0") == {"T2"}
    assert asked(job, "station", key="s0")["coordinates"] == screen["coordinates"]
    assert "practice instrument" in staked(job, "T2")["cause"]["finding"]["message"]
    assert staked(job, "4")["cause"] is None


def test_a_real_set_up_that_only_a_simulated_point_places_is_simulated():
    job = real_job()
    (hanging,) = job_of([measured("T2", "G 2")], [])["stations"]
    job["stations"] += [practised("G", "K0 K2 K3 K4 T2"), hanging | {"id": "hanging"}]
    assert marked(job, "simulated") == {"G", "T2", "2"}
    assert ["simulated" in codes(each) for each in compute_job(job)["stations"]] == [False] * 3 + [True] * 2


def test_an_open_job_follows_each_edit_of_its_practice():
    job = real_job()
    job["stations"].append(practised("G", "K0 K2 K3 K4"))
    workspace = Workspace(job)
    assert station(workspace, "practice")["points"] == 0
    workspace.open(job | {"stations": [*job["stations"][:-1], practised("G", "K0 K2 K3 K4 T2")]})
    assert station(workspace, "practice")["points"] == 1


def test_practice_sights_beside_real_ones_can_be_identified():
    job = real_job()
    job["stations"].append(record := practised("G", "K0 K2 K3 K4"))
    for number, row in enumerate(record["sights"]):
        row["target"] = f"90{number}"
    (fixed,) = asked(job, "identify", key="practice")["fix"]["stations"]
    assert [row["target"] for row in fixed["sights"]] == ["K0", "K2", "K3", "K4"]


def with_doubted_control(mode):
    """K0 and K4 are in a list that was saved from something since deleted. F uses them, and T1 stands on F's point."""
    job = real_job(mode)
    (control,) = job["lists"]
    own = [row for row in control["rows"] if row["id"] in ("K0", "K4")]
    control["rows"] = [row for row in control["rows"] if row not in own]
    job["lists"].append(control | {"id": "saved", "name": "Saved", "rows": own, "saved_from": "deleted"})
    return job


@pytest.mark.parametrize("mode", ["", "together"])
def test_a_doubt_about_one_list_marks_what_hangs_on_it_on_the_screens_and_in_the_export(mode):
    job = with_doubted_control(mode)
    assert marked(job, "source in doubt") == {"F", "T1", "4", "1"}
    assert {name for name in rows(job) if name != "F" and staked(job, name)["cause"]} == {"T1", "4", "1"}
    told = [codes(asked(job, "details", key=each["id"], working=False)) for each in job["stations"]]
    assert ["source-deleted" in each for each in told] == [True, True, False]
    assert (marked(job, "source in doubt", "s1"), marked(job, "source in doubt", "s2")) == ({"T1", "1"}, set())


def test_a_check_shot_hands_a_doubt_on_only_where_the_set_ups_are_adjusted_together():
    job = with_doubted_control("")
    job["stations"].insert(0, job["stations"].pop())
    job["stations"][2]["sights"] += job_of([measured("T1", "3")], [])["stations"][0]["sights"]
    assert marked(job, "source in doubt") == {"F", "T1", "4", "1"}
    job["settings"]["adjust"] = "together"
    assert marked(job, "source in doubt") == set(rows(job))


@pytest.mark.parametrize(("mode", "count", "key"), [("", 1, None), ("", 3, None), ("", 3, "s0"), ("together", 3, None)])
@pytest.mark.parametrize("cells", [{"hz": "MH1"}, {"sd": "-3"}, {"ht": "x"}, {"target": ""}, {"v": ""}, {"sd": ""}])
def test_an_export_asks_first_when_a_sight_is_left_out(mode, count, key, cells):
    job = real_job(mode)
    del job["stations"][count:]
    assert not export(Workspace(job), key, "csv")["doubtful"]
    job["stations"][0]["sights"][-1] |= cells
    assert "4" not in rows(job, key)
    assert export(Workspace(job), key, "csv")["doubtful"]
    job["stations"][0]["sights"][-1]["off"] = True
    assert not export(Workspace(job), key, "csv")["doubtful"]


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("ties", [2, 3])
@pytest.mark.parametrize("cell", ["hi", "ht"])
def test_an_unlikely_height_is_the_cause_that_the_station_screen_shows(count, ties, cell):
    job = real_job()
    del job["stations"][count:], job["stations"][0]["sights"][ties:3]
    record = job["stations"][0]
    (record if cell == "hi" else record["sights"][-1])[cell] = "16"
    explained = [each["cause"] for each in asked(job, "diagnose", key="s0")["explanations"]]
    assert asked(job, "station", key="s0")["cause"]["finding"]["code"] == "unlikely-height"
    # Where another set-up shows the mistake, the diagnosis takes the warning's place.
    is_shown_up = cell == "hi" and count > 1
    assert ["instrument height at F" in each["claim"] for each in explained[:1]] == [True] * is_shown_up


def test_a_typed_scale_in_parts_per_million_draws_a_question():
    job = real_job()
    parameters = {"shift_e": "0", "shift_n": "0", "rotation": "0 gon", "scale": "50.4"}
    record = {"id": "typed", "name": "Typed", "type": "apply", "source": "control", "parameters": parameters}
    job["transformations"].append(record)
    exported = export(Workspace(job), "typed", "csv")
    assert exported["doubtful"]
    assert "odd-scale" in [finding.code for finding in exported["findings"]]


@pytest.mark.parametrize(("order", "source"), [("F G", "F"), ("G F", "G"), ("F F", "F #2")])
def test_stake_out_names_the_set_up_whose_position_of_a_point_counts(order, source):
    names = order.split()
    setups = [measured(name, "K0 K1 K2 K4 4") for name in names]
    job = job_of([*setups, deepcopy(setups[-1])], CONTROL)
    if names[0] == names[1]:
        job["stations"][0]["sights"].pop()
    assert staked(job, "4")["source"].startswith(f"4 is as measured from {source},")
