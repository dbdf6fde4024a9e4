"""What counts as staked. The shots are made by plain trigonometry, at a known offset from the design."""

import pytest

from freestation import compute_job
from support.bridge import bridge_job, shot_near
from support.jobs import asked
from support.stations import INSTRUMENTS, sighting

CONTROL = "TP-1041 TP-1042 GNSS_7a"


def shot(name, east=0.0, up=0.0, **cells):
    hz, v, sd = shot_near(name, east, up=up)
    return {"target": name, "hz": f"{hz} gon", "v": f"{v} gon", "sd": sd, "ht": "1.3"} | cells


def job_with(*shots, names=("Pier 1",)):
    job = bridge_job(CONTROL) | {"stake_list": list(names)}
    for count, each in enumerate(shots):
        job["stations"][0]["sights"].append(
            each | {"target": f"stk{count}", "role": "detail", "design": each["target"]}
        )
    return job


def listed(job, **more):
    return asked(job, "stake_list", key="station", target="", **more)


def symbols(view):
    return {name: marks["symbol"] for marks in view["marks"] for name in marks["names"]}


def report(job):
    return asked(job, "report", key=None, working=False, brief=False)


def test_a_point_that_is_out_gets_no_tick_and_is_not_counted_as_staked():
    job = job_with(shot("Pier 1", 0.15), shot("Pier 2", 0.003), names=("Pier 1", "Pier 2"))
    view = listed(job)
    assert symbols(view) == {"Pier 1": "weak", "Pier 2": "staked"}
    assert (view["done"], view["finished"]) == (1, True)
    assert view["shortfalls"] == "Not known to be within 20 mm in plan: Pier 1."


@pytest.mark.parametrize(("offsets", "status"), [((0.036, 0.003), "within"), ((0.003, 0.036), "outside")])
def test_of_two_shots_at_one_point_the_later_counts_and_both_are_reported(offsets, status):
    job = job_with(*(shot("Pier 1", east) for east in offsets))
    assert listed(job)["rows"][0]["status"] == status
    assert ("DOUBTFUL" in report(job)) == (status == "outside")
    assert "staked again" in report(job)
    assert [each["replaced"] for each in compute_job(job)["staked"]] == [True, False]


def test_the_later_shot_is_told_by_its_time_and_not_by_its_place_in_the_job():
    job = job_with(
        shot("Pier 1", 0.003, time="2026-10-25T02:10:00+01:00"), shot("Pier 1", 0.036, time="2026-10-25T02:50:00+02:00")
    )
    assert listed(job)["rows"][0]["status"] == "within"


@pytest.mark.parametrize(("up", "status"), [(0.01, "within"), (0.03, "outside"), (-0.6, "outside")])
def test_a_height_is_held_to_the_tolerance_too(up, status):
    job = job_with(shot("Pier 1", up=up))
    (staked,) = compute_job(job)["staked"]
    assert (staked["status"], staked["plan_status"]) == (status, "within")
    assert listed(job)["rows"][0]["off"].startswith("H ") == (status == "outside")
    assert ("within in plan, height outside" in report(job)) == (status == "outside")
    job["stations"][0]["stake_out"] = shot("Pier 1", up=up)
    assert asked(job, "stake_out", key="station")["shot"]["status"] == status


def test_a_design_with_no_height_is_judged_in_plan():
    job = job_with(shot("Pier 1", up=0.6))
    del job["lists"][1]["rows"][0]["h"]
    assert "All are within 20 mm in plan." in report(job)


def test_a_trial_shot_from_a_suspect_station_is_never_within():
    job = bridge_job(slip=0.9)
    job["settings"]["stake_tolerance"] = "5000"
    job["stations"][0]["stake_out"] = shot("Pier 1")
    assert asked(job, "stake_out", key="station")["shot"]["status"] == "suspect"


def test_a_shot_that_was_to_be_measured_again_and_never_was_does_not_count():
    job = job_with(shot("Pier 1", off=True), {"target": "Pier 1", "ht": "1.3"})
    assert (listed(job)["rows"][0]["status"], listed(job)["next"]) == ("", "Pier 1")
    assert compute_job(job)["staked"] == []


def test_a_point_staked_with_the_practice_instrument_is_still_to_do_in_earnest():
    job = job_with(shot("Pier 1", link="practice"))
    view = listed(job)
    assert (view["rows"][0]["status"], view["done"], view["next"]) == ("simulated", 0, "Pier 1")
    assert symbols(view) == {"Pier 1": "design"}
    assert listed(job, practising=True)["next"] == ""
    assert "Staked only with the practice instrument: Pier 1." in report(job)
    (staked,) = compute_job(job)["staked"]
    assert (staked["status"], staked["simulated"]) == ("suspect", True)


def test_a_simulated_shot_never_replaces_a_real_one():
    job = job_with(shot("Pier 1", 0.15), shot("Pier 1", link="practice"))
    assert listed(job)["rows"][0]["status"] == "outside"


def test_a_real_shot_from_a_simulated_set_up_is_simulated():
    job = job_with(shot("Pier 1"))
    *ties, _ = job["stations"][0]["sights"]
    ties[0]["link"] = "practice"
    assert listed(job)["rows"][0]["status"] == "within"
    for tie in ties:
        tie["link"] = "practice"
    assert listed(job)["rows"][0]["status"] == "simulated"


@pytest.mark.parametrize(
    ("name", "staked", "stored_as", "check"),
    [("P17", "Pier 1", "P17", True), ("77", "Pier 1", "77", False), ("P17", "P17", "1001", False)],
)
def test_a_record_while_staking_is_a_check_only_if_it_names_other_control(name, staked, stored_as, check):
    job, instrument = bridge_job("P18"), INSTRUMENTS["gsi"]()
    instrument.aim = sighting("P17")
    (arrival,) = asked(job, "pasted", text=instrument.record(name))["arrivals"]
    reply = asked(job, "received", key="station", arrival=arrival, target="", units={}, practice=False, staked=staked)
    assert (reply["cells"]["target"], reply["check"]) == (stored_as, check)
