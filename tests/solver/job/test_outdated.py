"""Whatever is derived from something that has changed says so wherever it is used."""

import json

import pytest

from freestation import compute_job
from support.cases import codes
from support.jobs import asked, fitted_control_job, rows_of, station_job


@pytest.mark.parametrize(("moved", "status"), [(0, "checked"), (0.02, "unchecked"), (1, "suspect")])
@pytest.mark.parametrize("stations", [1, 2])
def test_control_saved_from_a_fit_that_has_changed_is_told_everywhere(command, moved, status, stations):
    job = fitted_control_job(moved)
    job["stations"] += [job["stations"][0] | {"id": "other", "name": "N2"}] * (stations - 1)
    command.write("job.json", json.dumps(job))
    station = command.json("job", "job.json", "--out", "out.csv")["stations"][0]
    assert (station["status"], command.status) == (status, int(status == "suspect"))
    told = [
        "saved-list-differs" in codes(station),
        "differs by up to" in command.error,
        "differs by up to" in asked(job, "report", key=None, working=False, brief=False),
        "saved-list-differs" in codes(asked(job, "points", key="control")),
        *(asked(job, "export", key=key, extension="csv")["doubtful"] for key in (None, "control", "station")),
    ]
    assert told == [bool(moved)] * 7


def test_a_list_saved_from_an_outdated_list_is_outdated_too():
    job = fitted_control_job(1)
    job["lists"][0]["control"] = False
    job["lists"].append(job["lists"][0] | {"id": "again", "name": "Again", "control": True, "saved_from": "copy"})
    shift = {"shift_e": "0", "shift_n": "0", "rotation": "0-00-00"}
    job["transformations"].append(
        {"id": "copy", "name": "Copy", "type": "apply", "model": "rigid", "source": "control", "parameters": shift}
    )
    result = compute_job(job)
    assert (result["stations"][0]["status"], codes(result["transformations"][1])[0]) == (
        "suspect",
        "saved-list-differs",
    )


def test_a_fit_on_its_own_saved_list_does_not_go_round_in_circles():
    job = fitted_control_job(0)
    job["transformations"][0]["target"] = "control"
    assert compute_job(job)["stations"][0]["status"] == "checked"


@pytest.mark.parametrize(("crs", "found"), [("25833", []), ("EPSG:25832", ["other-system"])])
def test_a_list_in_another_system_than_its_conversion_takes_is_an_error(crs, found):
    job = station_job() | {"stations": []}
    job["lists"][0] |= {"crs": crs, "rows": [{"id": "A", "e": "431000", "n": "5612000"}]}
    systems = {"source_crs": "EPSG:25833", "target_crs": "EPSG:4258"}
    job["transformations"] = [{"id": "t", "name": "T", "type": "convert", "source": "control", **systems}]
    assert codes(compute_job(job)["transformations"][0]) == found


@pytest.mark.parametrize(
    ("same_list", "words"), [(False, "D in Control and Design are 1.00 m apart"), (True, "D has two positions")]
)
def test_a_name_with_two_positions_is_not_staked_out(same_list, words):
    job = station_job()
    job["stations"][0]["stake_out"] = {"target": "D"}
    job["lists"].append({"id": "design", "name": "Design", "kind": "grid", "rows": []})
    assert asked(job, "stake_out", key="station")["aim"]
    job["lists"][0 if same_list else 1]["rows"].append(rows_of(east=1)[3])
    staked = asked(job, "stake_out", key="station")
    assert (staked["aim"], words in staked["cause"]["finding"]["message"]) == (None, True)


@pytest.mark.parametrize(("hd", "found"), [("45", ["two-distances"]), ("50.002", [])])
def test_a_sight_with_two_distances_that_disagree_says_so(hd, found):
    job = station_job()
    job["stations"][0]["sights"].append({"target": "T", "hz": "10-00-00", "v": "90-00-00", "sd": "50", "hd": hd})
    assert codes(compute_job(job)["stations"][0]) == found
