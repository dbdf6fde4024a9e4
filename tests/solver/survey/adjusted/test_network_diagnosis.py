"""Planted mistakes in made-up networks: each is named, and its fix restores the truth."""

import random
from dataclasses import replace

import pytest

from freestation import compute_job, compute_survey
from support.days import CONTROL, PLACES, TRAVERSE, day, job_of
from support.jobs import asked
from support.streets import MISTAKES, OPTIONS, plant, streets

BRACED = TRAVERSE | {"F": "K0 K1 K4 T1 1", "G": "K1 K4 T1 T2 3"}


def adjusted(setups, control=CONTROL, options=None, **flags):
    return compute_survey(setups, control, options, adjust=True, **flags)


def spoiled(station, target, plan=BRACED, /, **changes):
    """With no target, every sight of that set-up. Each change is a function of the old value."""

    def changed(sight):
        return replace(sight, **{key: change(getattr(sight, key)) for key, change in changes.items()})

    return [
        replace(s, sights=tuple(changed(x) if target in (x.target, None) else x for x in s.sights))
        if s.id == station
        else s
        for s in day(plan, rng=random.Random(5))
    ]


@pytest.mark.parametrize("seed", range(100, 104))
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_among_twenty_set_ups_is_named_and_fixed(mistake, seed):
    made = streets(20, seed, hard=seed % 2)
    name = plant(made, mistake, seed)
    result = adjusted(made.setups, made.control, OPTIONS)
    assert (result.status, name in result.findings[0].targets) == ("suspect", True)
    wrong = [point for point in result.points if abs(point.position - made.truth.get(point.id, point.position)) > 0.06]
    assert {point.status for point in wrong} <= {"suspect"}
    mended = result.explanations[0].repair.applied(made.setups)
    assert all(len(new.sights) >= len(old.sights) for old, new in zip(made.setups, mended, strict=True))
    result = adjusted(mended, made.control, OPTIONS)
    assert result.status in ("checked", "unchecked")
    assert max(abs(point.position - made.truth[point.id]) for point in result.points if point.id[0] == "S") < 0.05


@pytest.mark.parametrize(
    ("setups", "code", "targets", "action"),
    [
        (
            spoiled("T2", "T3", sd=lambda sd: sd + 100),
            "bad-distance",
            ("T3", "T2"),
            "Change the distance to T3 to 127.3",
        ),
        (spoiled("G", "T1", hz=lambda hz: hz + 1.3), "bad-direction", ("T1", "G"), "Leave that direction out"),
        (spoiled("F", "K4", target=lambda _: "K3"), "wrong-target", ("K3", "K4", "F"), "Rename K3 to K4"),
        (spoiled("T2", None, hi=lambda hi: hi - 0.1), "bad-instrument-height", ("T2",), "Change it to 1.60"),
        (spoiled("G", "T1", ht=lambda ht: ht + 0.5), "bad-target-height", ("T1", "G"), "Change it to 1.300 m"),
    ],
)
def test_the_cause_is_named_with_its_fix(setups, code, targets, action):
    result = adjusted(setups)
    (best, *rivals), plan = result.explanations, "height" not in code
    assert (result.findings[0].code, result.findings[0].targets, rivals) == (code, targets, [])
    assert (result.status, result.height_status == "suspect" or plan) == ("suspect" if plan else "checked", True)
    assert best.repair.action.startswith(action)
    mended = adjusted(best.repair.applied(setups))
    assert (mended.status, mended.height_status) == ("checked", "checked")


def test_a_set_up_under_the_wrong_points_name():
    setups = [replace(s, id="T3 #2") if s.id == "T1" else s for s in day(BRACED | {"T1": "K1 T2 1"})]
    best = adjusted(setups).explanations[0]
    assert (best.finding.code, best.repair.action) == ("wrong-station", "Place the set-up on T1")


def test_one_name_for_two_points_that_are_each_seen_twice():
    made = streets(20, 7)
    setups = [
        replace(s, sights=tuple(replace(x, target="T2") if x.target == "T30" else x for x in s.sights))
        for s in made.setups
    ]
    best = adjusted(setups, made.control, OPTIONS).explanations[0]
    assert (best.finding.code, best.finding.targets[0]) == ("two-points-one-name", "T2")
    assert adjusted(best.repair.applied(setups), made.control, OPTIONS).status == "checked"


def test_point_numbers_that_were_started_again_are_other_points():
    again = {"K2": "1", "K3": "2", "T3": "3", "T1": "4"}
    first, second = day({"F": "K0 K1 K4 1 2 3 4", "G": "K0 K1 K4 K2 K3 T3 T1"})
    setups = [
        first,
        replace(second, sights=tuple(replace(x, target=again.get(x.target, x.target)) for x in second.sights)),
    ]
    result = adjusted(setups)
    (guess,) = result.guesses
    assert (result.status, guess.finding.code, guess.finding.targets) == ("checked", "repeated-name", tuple("1234"))
    assert adjusted(guess.repair.applied(setups)).status == "suspect"
    points = {point.id: point for point in result.points}
    assert (
        abs(points["4 (2)"].position - PLACES["T1"].position) + abs(points["4"].position - PLACES["4"].position) < 1e-5
    )


def test_two_names_for_one_point():
    setups = spoiled("F", "1", target=lambda _: "peg")
    result = adjusted(setups)
    assert (result.findings[0].code, result.findings[0].targets) == ("two-names-one-point", ("1", "peg"))
    assert adjusted(result.explanations[0].repair.applied(setups)).redundancy == result.redundancy + 2


def test_the_two_directions_at_a_traverse_point_cannot_be_told_apart():
    result = adjusted(spoiled("T2", "T3", TRAVERSE, hz=lambda hz: hz + 0.2))
    (only,) = result.explanations
    assert only.finding.message.startswith("The angle at T2 from T1 to T3 is 11°27")
    # The detail point of that set-up depends on which direction it was.
    assert only.repair.asks_user


def test_a_wrong_given_height_and_a_free_network_that_blames_the_control():
    setups = day(BRACED, rng=random.Random(5))
    control = [replace(point, h=point.h + 0.3) if point.id == "K4" else point for point in CONTROL]
    finding = adjusted(setups, control).findings[0]
    assert (finding.code, finding.targets) == ("bad-control-height", ("K4",))
    control = [replace(point, e=point.e + 2) if point.id == "K4" else point for point in CONTROL]
    free = adjusted(setups, control, free=True)
    assert (free.test.passed, free.status) == (True, "suspect")
    assert (free.findings[0].code, free.findings[0].targets) == ("control-disagrees", ("K4",))


def test_sights_that_are_all_worse_than_stated_blame_no_one():
    for seed in range(5):
        made = streets(12, seed)
        tight = replace(OPTIONS, sigma_hz=OPTIONS.sigma_hz / 3, sigma_distance=OPTIONS.sigma_distance / 3)
        assert adjusted(made.setups, made.control, tight).findings[0].code in ("poor-fit", "test-failed")


def test_a_mistake_is_not_lost_among_sights_that_are_all_worse_than_stated():
    made = streets(60, 3)
    setup = made.setups[30]
    wrong = replace(setup.sights[0], hd=setup.sights[0].hd + 0.06)
    made.setups[30] = replace(setup, sights=(wrong, *setup.sights[1:]))
    tight = replace(OPTIONS, sigma_hz=OPTIONS.sigma_hz / 2, sigma_distance=OPTIONS.sigma_distance / 2)
    result = adjusted(made.setups, made.control, tight)
    assert (result.status, result.findings[0].targets) == ("suspect", (wrong.target, setup.id))
    assert sum(station.status == "suspect" for station in result.stations) < 5


@pytest.mark.parametrize("changes", [{"hz": lambda hz: hz + 0.013}, {"sd": lambda sd: sd + 0.4567}])
def test_a_jobs_fix_keeps_the_old_reading_and_the_sights_other_values(changes):
    job = job_of(spoiled("G", "T1", **changes), CONTROL)
    job["settings"]["adjust"] = "together"
    (station,) = asked(job, "network")["trouble"]["repair"]["fix"]["stations"]
    old = job["stations"][-1]["sights"]
    assert station["sights"][:-1] == [row | {"off": True} if row["target"] == "T1" else row for row in old]
    assert station["sights"][-1].keys() == old[0].keys() - changes.keys()
    job["stations"][-1] = station
    survey = compute_job(job)["survey"]
    assert (survey["status"], survey["height_status"]) == ("checked", "checked")
    assert all(abs(point["e"] - PLACES[point["id"]].e) < 0.02 for point in survey["points"])
