"""What earlier formats left to the solver becomes explicit values in the job."""

import pytest

from freestation import compute_job
from freestation.job.document import checked_job
from support.cases import codes
from support.days import CONTROL, PLACES, day, job_of


def adopting_job(**row):
    """G stands on the point 4, which F measures and of which the control has a stale copy."""
    job = job_of(day({"F": "K0 K1 K4 4", "4": "F 1"}), CONTROL) | {"version": 2}
    copy = {"id": "4", "e": f"{PLACES['4'].e + 0.3}", "n": f"{PLACES['4'].n}", "source": "s0", "source_point": "4"}
    job["lists"][0]["rows"].append(copy | row)
    return job


def names_by_list(job):
    return [(each["control"], [row["id"] for row in each["rows"] if row["id"][0] != "K"]) for each in job["lists"]]


def test_an_adopted_copy_moves_to_a_list_that_is_no_control_and_the_measured_point_counts():
    job = checked_job(adopting_job())
    assert names_by_list(job) == [(True, []), (False, ["4"])]
    assert job["lists"][1]["rows"] == [{"id": "4", "e": f"{PLACES['4'].e + 0.3}", "n": f"{PLACES['4'].n}"}]
    assert compute_job(job)["stations"][1]["e"] == pytest.approx(PLACES["4"].e, abs=1e-3)


@pytest.mark.parametrize("row", [{"source": "deleted"}, {"id": "Peg"}])
def test_an_adopted_copy_stays_control_where_nothing_measures_it(row):
    assert names_by_list(checked_job(adopting_job(**row))) == [(True, [row.get("id", "4")])]


def test_a_transformation_keeps_all_the_points_of_a_list_with_adopted_ones():
    job = adopting_job()
    job["lists"].append(job["lists"][0] | {"id": "copy", "control": False})
    job["transformations"] = [{"id": "t", "name": "Fit", "type": "fit", "source": "control", "target": "copy"}]
    (fit,) = compute_job(job)["transformations"]
    assert "4" in fit["used"]


def test_a_station_of_format_1_is_free_where_its_sights_solve_it_and_else_stands_on_its_point():
    job = job_of(day({"K1": "K0 K4 K2 T1", "T1": "K1 1", "F": "K0 K1 K4"}), CONTROL) | {"version": 1}
    for station in job["stations"]:
        del station["stands"]
    assert [station["stands"] for station in checked_job(job)["stations"]] == ["free", "auto", "auto"]
    assert [station["placed"] for station in compute_job(job)["survey"]["stations"]] == ["free", "carried", "free"]


def test_the_doubts_of_format_2_keep_their_words_and_their_weight():
    job = job_of(day({"F": "K0 K1 K4", "G": "K0 K1 K4"}), CONTROL) | {"version": 2}
    job["stations"][0]["doubts"], job["stations"][1]["errors"] = ["Line 7 may matter."], ["Line 9 does."]
    first, second = compute_job(job)["stations"]
    assert (first["status"], second["status"], second["findings"][0]["message"]) == (
        "unchecked",
        "suspect",
        "Line 9 does.",
    )
    assert "unread-geometry" in codes(first)


def test_a_point_that_a_file_of_format_2_keyed_in_again_still_holds():
    job = job_of(day({"K1": "K0 1", "K1 #2": "K0 4"}), CONTROL) | {"version": 2}
    job["stations"][1]["keyed"] = [{"id": "K1", "e": f"{PLACES['K1'].e}", "n": f"{PLACES['K1'].n}", "h": "310"}]
    heights = [point["h"] - PLACES[point["id"]].h for point in compute_job(job)["survey"]["points"]]
    assert heights == pytest.approx([0, 10], abs=1e-3)


def test_migrating_twice_changes_nothing_more():
    once = checked_job(adopting_job())
    assert checked_job(once) == once
