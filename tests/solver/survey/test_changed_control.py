"""What counts, and what is said, when control is changed, deleted, loaded into the instrument or given twice."""

import math
import random
from dataclasses import replace

import pytest

from freestation import Point, StationOptions, compute_job, compute_survey
from freestation.observations import Backsight
from freestation.quality.verdict import is_worse
from support.cases import by_id, codes
from support.days import CONTROL, PLACES, TRAVERSE, day, job_of, list_of, table_of
from support.importing import APP
from support.real_files import FOLDER, needs_files

MODES = pytest.mark.parametrize("mode", [(), ("--adjust",)], ids=["as measured", "adjusted"])
ERTOLA = FOLDER / "gsi8/leica_gsi8_ertola.gsi"


def told(result, code):
    return next(finding for finding in result["findings"] if finding["code"] == code)


@MODES
def test_the_users_list_outranks_a_point_that_was_keyed_in_again(command, mode):
    result = command.json("survey", APP / "rekey.raw", "--control", APP / "shift.csv", *mode)
    assert by_id(result["stations"], "en")["C"] == pytest.approx([5561.05, 8310.125])
    assert "C" in told(result, "control-replaced")["targets"]
    assert "keyed-again" not in codes(result)


@MODES
def test_our_results_loaded_into_the_instrument_stay_results_and_check_nothing(command, mode):
    first = command.json("survey", APP / "day1.raw", *mode)
    both = command.json("survey", APP / "day1.raw", APP / "up_all.raw", *mode)
    assert {point["id"] for point in both["points"]} == {point["id"] for point in first["points"]} | {"30", "31", "32"}
    assert [station["status"] for station in both["stations"]] == ["unchecked"] * 3
    assert "own-results" in codes(both)


def test_a_later_files_value_counts_from_where_the_message_says(command):
    def run(*names, k3=None):
        control = ("--control", command.write("k3.csv", f"id,e,n,h\nK3,{k3}\n")) if k3 else ()
        return command.json("survey", *(APP / name for name in names), *control)

    def turn(result):
        return result["stations"][-1]["orientation"]

    old, new = "461150.777,101280.888,299.999", "461150.792,101280.868,300.009"
    both, overridden = run("m1.raw", "m2c.raw"), run("m1.raw", "m2c.raw", k3=old)
    assert "applies from K4 onwards" in told(both, "keyed-again")["message"]
    assert turn(both) == pytest.approx(turn(run("m2c.raw", k3=new)), abs=1e-9)
    assert by_id(both["points"], "en")["7"] == pytest.approx(by_id(run("m1.raw")["points"], "en")["7"], abs=1e-6)
    assert "keyed-again" not in codes(overridden)
    assert "overrides the file's coordinates of K3" in told(overridden, "control-replaced")["message"]
    assert abs(turn(overridden) - turn(both)) > 5 / 3600


@MODES
@pytest.mark.parametrize("name", ["cum.raw", "day1.raw"])
def test_deleting_a_files_backsight_improves_no_verdict_and_no_sigma(command, name, mode):
    text = (APP / name).read_text()
    whole = command.json("survey", APP / name, *mode)
    less = command.json("survey", command.write(name, text.replace("UP,A,,5000.000,8000.000,100.000,\n", "")), *mode)
    after = {point["id"]: point for point in less["points"]}
    assert "A" in after
    for before in whole["points"]:
        point = after[before["id"]]
        assert not is_worse(before["status"], point["status"])
        assert math.hypot(point["sigma_e"], point["sigma_n"]) > 0.98 * math.hypot(before["sigma_e"], before["sigma_n"])
    assert not any(is_worse(a["status"], b["status"]) for a, b in zip(whole["stations"], less["stations"], strict=True))


@pytest.mark.parametrize("adjust", [False, True])
def test_an_azimuth_has_the_errors_of_the_two_points_that_it_came_from(adjust):
    """Across a straight line, a point k bases beyond the station errs by σ·√((1 + k)² + k²)."""
    places = {name: Point(name, 1000.0, n, 100.0) for name, n in (("A", 1000.0), ("B", 1050.0), ("P", 1150.0))}
    (setup,) = day({"B": "A P"}, places)
    setup = replace(setup, backsight=Backsight("A", azimuth=math.pi))
    options = StationOptions(sigma_hz=1e-8, sigma_centring=0.0)
    points = {point.id: point for point in compute_survey([setup], [places["B"]], options, adjust=adjust).points}
    assert points["P"].sigma_e == pytest.approx(0.010 * math.hypot(3, 2), rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_deleting_any_control_point_of_a_traverse_with_a_recorded_azimuth_raises_no_verdict(seed):
    rng = random.Random(seed)
    places = {
        name: replace(point, e=point.e + rng.uniform(-40, 40), n=point.n + rng.uniform(-40, 40))
        for name, point in PLACES.items()
    }
    first, *others = day(dict(list(TRAVERSE.items())[: rng.randint(2, 5)]), places)
    line = places["K0"].position - places["K1"].position
    setups = [replace(first, backsight=Backsight("K0", azimuth=math.atan2(line.imag, line.real))), *others]
    control = [places[point.id] for point in CONTROL]
    whole = compute_survey(setups, control)
    for gone in ("K0", "K2", "K3"):
        less = compute_survey(setups, [point for point in control if point.id != gone])
        for before, after in zip(whole.stations, less.stations, strict=True):
            assert not is_worse(before.status, after.status)
            assert not is_worse(before.closure_status, after.closure_status)


@needs_files
@MODES
@pytest.mark.parametrize("where", ["in a list", "in the file"])
def test_set_ups_that_do_not_follow_moved_control_are_named(command, mode, where):
    before = command.json("survey", ERTOLA, *mode)
    assert "not-on-control" not in codes(before)
    if where == "in a list":
        moved = (ERTOLA, "--control", command.write("control.csv", "id,e,n,h\nSTAZION1,500.3,500,0\n"))
    else:
        content = ERTOLA.read_bytes().replace(b"STAZION1 81..00+00500000", b"STAZION1 81..00+00500300")
        moved = (command.write("moved.gsi", content),)
    after = command.json("survey", *moved, *mode)
    places = by_id(before["points"], "en")
    stayed = {p["station"] for p in after["points"] if math.dist(places[p["id"]], (p["e"], p["n"])) < 0.001}
    assert "Unnamed" in stayed
    assert stayed <= set(told(after, "not-on-control")["targets"])
    assert "STAZLIB4" not in told(after, "not-on-control")["targets"]


def test_a_control_point_with_two_positions_is_named_by_the_command_and_in_a_jobs_survey(command):
    setups, other = day(), replace(PLACES["K3"], e=PLACES["K3"].e + 0.320)
    files = command.write("day.csv", table_of(setups)), command.write("control.csv", list_of([*CONTROL, other]))
    assert "K3 has two positions, 320 mm apart" in command.refusal("survey", files[0], "--control", files[1])
    job = job_of(setups, CONTROL)
    job["lists"] += [job_of([], [other])["lists"][0] | {"id": "second", "name": "Second"}]
    for adjust in ({}, {"adjust": "together"}):
        survey = compute_job(job | {"settings": job["settings"] | adjust})["survey"]
        assert any("K3" in each["message"] and "320 mm" in each["message"] for each in survey["findings"])
