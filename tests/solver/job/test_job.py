import json
import random

import pytest

from freestation import InputError, compute_job
from support.cases import ROOT, by_id, codes, example_job, expected, largest_gap


@pytest.fixture
def job():
    return example_job("free-station")


def test_the_example_jobs_give_the_published_answers(job):
    (station,) = compute_job(job)["stations"]
    assert (station["e"], station["n"]) == pytest.approx((277.93561, 327.07125), abs=5e-6)
    (plane,) = compute_job(example_job("plane"))["transformations"]
    assert sorted(plane["rejected"]) == expected("plane")["screening_all_18"]["must_reject"]
    _, datum = compute_job(example_job("datum"))["transformations"]
    assert largest_gap(by_id(datum["points"], "enh"), expected("datum")["helmert3d"]["points_e_n_h"]) < 0.001


def test_a_job_of_format_1_opens_whole(command):
    result = command.json("job", ROOT / "tests/fixtures/format-1/job.json")
    assert [station["status"] for station in result["stations"]] == ["checked", "unchecked"]
    assert [station["e"] for station in result["stations"]] == pytest.approx([277.93561, 277.93922], abs=1e-4)
    assert [(each["type"], len(each["points"])) for each in result["transformations"]] == [
        ("network", 7),
        ("datum", 7),
        ("convert", 7),
        ("fit", 4),
        ("apply", 4),
    ]


def test_a_job_of_format_3_opens_whole(command):
    result = command.json("job", ROOT / "tests/fixtures/format-3/job.json")
    assert [station["status"] for station in result["stations"]] == ["checked", "suspect"]
    assert [station["e"] for station in result["stations"]] == pytest.approx([5430960, 5431130], abs=1e-3)
    firsts = [[each["points"][0][axis] for axis in "enh"] for each in result["transformations"]]
    assert firsts == [pytest.approx([5430850, 5112060, 302], abs=1e-6)] * 3


@pytest.mark.parametrize(
    ("version", "said"), [(1, ["saved-list-differs", "earlier-version"]), (2, ["earlier-version"]), (3, [])]
)
def test_a_job_of_an_earlier_format_says_that_its_results_may_differ(command, version, said):
    assert codes(command.json("job", ROOT / f"tests/fixtures/format-{version}/job.json")) == said


def test_the_display_unit_never_reinterprets_what_was_typed(job):
    job["stations"][0]["sights"][0] |= {"hz": "21.0638", "hz_unit": "dd.mmss"}
    job["settings"]["angles"] = "gon"
    assert compute_job(job)["stations"][0]["e"] == pytest.approx(277.93561, abs=5e-6)


@pytest.mark.parametrize(("key", "text"), [("hz", "21-61-00"), ("hd", "-67.753"), ("ht", "x")])
def test_a_faulty_cell_leaves_its_sight_out_and_says_so(job, key, text):
    job["stations"][0]["sights"][0][key] = text
    (station,) = compute_job(job)["stations"]
    assert ("bad-cell" in codes(station), station["e"]) == (True, pytest.approx(277.93922, abs=5e-6))


@pytest.mark.parametrize("other_list", [False, True])
def test_a_name_with_two_positions_is_not_used_as_control(job, other_list):
    if other_list:
        job["lists"].append(job["lists"][0] | {"id": "other", "rows": []})
    job["lists"][-1]["rows"].append({"id": "P1", "e": "0", "n": "0"})
    (station,) = compute_job(job)["stations"]
    assert ("bad-control" in codes(station), len(station["residuals"])) == (True, 2)


def test_a_faulty_setting_gives_no_number(job):
    job["settings"]["grid_scale"] = "9996"
    (station,) = compute_job(job)["stations"]
    assert (station["e"], codes(station)) == (None, ["bad-setting"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 4}, "newer FreeStation"),
        ({"format": "x"}, "not a FreeStation job"),
        ({"stations": [{"id": "s", "name": "", "sights": [{"hd": 5}]}]}, r"stations[0].sights[0].hd must be text"),
    ],
)
def test_a_damaged_or_newer_job_is_refused(command, job, change, words):
    assert words in command.refusal("job", command.write("job.json", json.dumps(job | change)))
    assert "line 1: The job file is damaged" in command.refusal("job", command.write("job.json", json.dumps(job)[:200]))


def test_any_damage_to_a_job_gives_a_result_or_a_message():
    rng, outcomes = random.Random(1), set()
    whole = (ROOT / "tests/fixtures/format-1/job.json").read_text(encoding="utf-8")
    for _ in range(250):
        node = job = json.loads(whole)
        while (
            isinstance(
                child := node[key := rng.choice(list(node) if isinstance(node, dict) else range(len(node)))],
                dict | list,
            )
            and child
            and rng.random() < 0.93
        ):
            node = child
        node[key] = rng.choice([None, 5, "", "x", "0", "-1", "1e9", [], {}, True, "network", "control"])
        try:
            json.dumps(compute_job(job), allow_nan=False)
            outcomes.add("computed")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"computed", "refused"}


def test_a_number_of_thousands_of_digits_is_refused(command, job):
    text = json.dumps(job).replace('"version": ', '"version": ' + "9" * 5000, 1)
    assert "The job file is damaged" in command.refusal("job", command.write("job.json", text))
