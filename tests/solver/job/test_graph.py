"""What happens to a source shows in all that hangs on it: on screens, in reports, in exports and in the command."""

import json
import random

import pytest

from freestation import compute_job
from freestation.api.exports import export
from freestation.findings import INHERITED
from freestation.job.workspace import Workspace
from support.cases import codes
from support.chains import (
    GRID,
    PLACES,
    chain_job,
    converted_job,
    delete,
    geographic_rows,
    grid_rows,
    new_list,
    new_step,
    old_rows,
    record,
    row,
    save,
    station,
)
from support.doors import empty_job, in_mode, reply
from support.jobs import asked


def solved(job):
    return compute_job(job)["stations"][0]


def offers_a_fix(job):
    return "action" in json.dumps(asked(job, "diagnose", key="station")["explanations"])


def shift(cells, key, by):
    cells[key] = f"{float(cells[key]) + by:.10f}"


def is_sound(job, key):
    """Whether each of the app's requests shows that record as sound. They must all agree."""
    own = record(job, key)
    exported = reply(job, "export", key=key, extension="csv").get("result")
    seen = {"export": bool(exported) and not exported["doubtful"]}
    if "rows" in own:
        seen["screen"] = asked(job, "points", key=key)["cause"] is None
        return seen
    page = asked(job, "report", key=key, working=False, brief=False)
    seen["report"] = any(f'class="verdict {word}"' in page for word in ("checked", "done"))
    if "sights" in own:
        seen["screen"] = asked(job, "station", key=key)["status"] == "checked"
        staking = asked(job, "stake_out", key=key)
        seen["stake-out"] = bool(staking["aim"]) and not staking["cause"]
    else:
        blocks = (
            block
            for each in asked(job, "transformation", key=key, working=False)["sections"]
            for block in each["blocks"]
        )
        seen["screen"] = any(block["type"] == "verdict" and block["status"] in ("checked", "done") for block in blocks)
    return seen


def spoil_point(job, key, chance):
    """One of the points that the station rests on, and the point to stake where the list has it."""
    rows = record(job, key)["rows"]
    axis, metre = ("lat", 1 / 111_000) if "lat" in rows[0] else ("e", 1.0)
    slip, word = metre * chance.choice([0.01, 0.04, -0.04]), chance.choice(["suspect", "simulated"])
    spoil = chance.choice(
        [
            lambda cells: shift(cells, axis, slip),
            lambda cells: cells.update(verdict=word),
            lambda cells: cells.update(sigma="1"),
            lambda cells: cells.update({axis: cells[axis] + "x"}),
            lambda cells: cells.update(id=f"Renamed {cells['id']}"),
            rows.remove,
            lambda cells: shift(cells, axis, metre),
        ]
    )
    names = (chance.choice("ABCD"), "P")
    for cells in [each for each in rows if each["id"] in names]:
        spoil(cells)


# Each source, with the ways to spoil it and with what must then stop being shown as sound.
BELOW_FIT = ["saved-fit", "station"]
BELOW_CONVERSION = ["saved-convert", "fit", *BELOW_FIT]
SPOILERS = [
    (lambda job, chance: spoil_point(job, "gnss", chance), BELOW_CONVERSION),
    (lambda job, chance: spoil_point(job, "gnss", chance), BELOW_CONVERSION),
    (lambda job, chance: spoil_point(job, "old", chance), BELOW_FIT),
    (lambda job, _: delete(job, "gnss"), ["convert", *BELOW_CONVERSION]),
    (lambda job, _: delete(job, "convert"), BELOW_CONVERSION),
    (lambda job, _: delete(job, "saved-convert"), ["fit", *BELOW_FIT]),
    (lambda job, _: delete(job, "old"), ["fit", *BELOW_FIT]),
    (lambda job, _: delete(job, "fit"), BELOW_FIT),
    (lambda job, _: record(job, "gnss").update(crs="EPSG:4314"), ["convert", *BELOW_CONVERSION]),
    (lambda job, _: record(job, "convert").update(source_crs="EPSG:4326"), BELOW_CONVERSION),
    (lambda job, _: record(job, "convert").update(target_crs="EPSG:3794"), BELOW_CONVERSION),
    (lambda job, _: record(job, "fit").update(off=list("CDEF")), ["fit", *BELOW_FIT]),
    (lambda job, _: row(job, "saved-convert", "A").update(verdict="suspect"), ["fit", *BELOW_FIT]),
    (lambda job, _: job["settings"].update(crs="EPSG:32633"), BELOW_FIT[1:]),
]


def test_an_untouched_chain_is_sound_from_end_to_end(command):
    job = chain_job()
    for key in ("gnss", "convert", *BELOW_CONVERSION):
        assert all(is_sound(job, key).values()), (key, is_sound(job, key))
    result = command.json("job", command.write("job.json", json.dumps(job)))
    assert (result["stations"][0]["status"], result["findings"], command.status) == ("checked", [], 0)
    assert (result["stations"][0]["e"], result["stations"][0]["n"]) == pytest.approx((500_400, 5_100_300), abs=0.001)


@pytest.mark.parametrize("seed", range(4 * len(SPOILERS)))
def test_nothing_that_hangs_on_a_spoilt_source_is_shown_as_sound(command, seed):
    chance, job = random.Random(seed), chain_job()
    # The app has answered for the sound job first, so nothing may be kept from then.
    assert all(is_sound(job, "station").values())
    spoil, below = SPOILERS[seed % len(SPOILERS)]
    spoil(job, chance)
    if chance.random() < 0.5:
        job["stations"].append(station("BCEF", "second"))
        job = in_mode(job, adjust=chance.random() < 0.5)
    for key in chance.sample(below, len(below)):
        assert not any(is_sound(job, key).values()), (key, is_sound(job, key))
    assert not offers_a_fix(job)
    assert asked(job, "export", key=None, extension="csv")["doubtful"]
    result = command.json("job", command.write("job.json", json.dumps(job)), "--out", "out.csv")
    assert result["stations"][0]["status"] != "checked"
    assert (result["survey"] or {}).get("status") != "checked"
    assert set(codes(result["stations"][0])) & set(INHERITED)
    assert all("source" in line for line in (command.folder / "out.csv").read_text().splitlines()[1:])


def test_saving_each_list_again_in_turn_makes_the_chain_sound_again():
    job = chain_job()
    for cells in record(job, "gnss")["rows"]:
        shift(cells, "lat", 1 / 111_000)
    assert [asked(job, "points", key=key)["remedy"] for key in ("saved-convert", "saved-fit")] == ["save", "origin"]
    save(job, "convert")
    assert [asked(job, "points", key=key)["remedy"] for key in ("saved-convert", "saved-fit")] == ["", "save"]
    result = solved(save(job, "fit"))
    assert (result["status"], result["n"]) == ("checked", pytest.approx(5_100_301, abs=0.005))


def test_the_command_tells_of_an_outdated_list_that_no_station_uses(command):
    job = converted_job() | {"stations": []}
    shift(row(job, "gnss", "A"), "lat", 1e-5)
    result = command.json("job", command.write("job.json", json.dumps(job)))
    assert (codes(result), command.status) == (["saved-list-differs"], 1)


@pytest.mark.parametrize(("name", "status"), [("A", "unchecked"), ("F", "checked")])
def test_a_point_deleted_at_the_source_concerns_only_a_station_that_uses_it(name, status):
    job = converted_job()
    record(job, "gnss")["rows"].remove(row(job, "gnss", name))
    assert solved(job)["status"] == status
    assert name not in [each["id"] for each in record(save(job, "convert"), "saved-convert")["rows"]]
    assert solved(job)["status"] == "checked"


def test_a_point_that_was_renamed_in_the_saved_list_still_follows_its_source():
    job = converted_job()
    row(job, "saved-convert", "A")["id"] = record(job, "station")["sights"][0]["target"] = "Church"
    assert solved(job)["status"] == "checked"
    shift(row(job, "gnss", "A"), "lat", 1e-5)
    assert solved(job)["status"] == "suspect"
    assert float(row(save(job, "convert"), "saved-convert", "Church")["n"]) == pytest.approx(
        PLACES["A"].n + 1.11, abs=0.01
    )


def fitted_job(blunder=0.0, **fields):
    job = empty_job() | {"settings": {"crs": GRID, "mean_height": "0"}, "stations": [station()]}
    job["lists"] = [new_list("old", old_rows("ABCDEFP")), new_list("given", grid_rows("ABCDEF"))]
    shift(row(job, "given", "A"), "e", blunder)
    job["transformations"] = [new_step("fit", "fit", source="old", target="given", **fields)]
    return job


def test_control_from_a_fit_that_holds_a_blunder_is_suspect_even_once_its_marks_are_cleared():
    job = save(fitted_job(1.5, keep=["A"], model="affine"), "fit", control=True)
    for cells in record(job, "saved-fit")["rows"]:
        del cells["verdict"]
    assert (solved(job)["status"], offers_a_fix(job)) == ("suspect", False)


def test_a_mistake_in_a_sight_is_still_found_on_control_that_is_only_unchecked():
    job = save(fitted_job(off=list("BDEF")), "fit", control=True)
    assert (solved(job)["status"], codes(solved(job))) == ("unchecked", ["unchecked-source"])
    shift(record(job, "station")["sights"][0], "hd", 1)
    assert offers_a_fix(job)


def shifted_job():
    job = converted_job()
    record(job, "convert").update(target_crs="EPSG:3912")
    offered = {each["fields"]["published"]: each for each in asked(job, "shifts", key="convert")}
    assert "EPSG:3916" in offered["EPSG:3916"]["title"]
    record(job, "convert").update(offered["EPSG:3916"]["fields"])
    delete(job, "saved-convert")
    return job | {"settings": {"mean_height": "0", "grid_scale": "0.9996"}}


def test_control_from_a_shift_good_to_a_metre_is_not_checked():
    job = save(shifted_job(), "convert", control=True)
    job["settings"]["grid_scale"] = "0.9999"
    assert (solved(job)["status"], codes(solved(job))[0]) == ("unchecked", "approximate-source")
    assert "accuracy of 1 m" in solved(job)["findings"][0]["message"]


def test_a_fit_onto_common_points_removes_the_error_of_such_a_shift():
    job = shifted_job()
    job["lists"].append(new_list("given", grid_rows("ABCDEF")))
    job["transformations"].append(new_step("fit", "fit", source="convert", target="given"))
    assert solved(save(job, "fit", control=True))["status"] == "checked"


def test_a_published_shift_is_known_by_its_values():
    job = shifted_job()
    del record(job, "convert")["published"]
    assert "not-survey-grade" in codes(compute_job(job)["transformations"][0])
    record(job, "convert")["inverse"] ^= True
    assert codes(compute_job(job)["transformations"][0]) == ["bad-shift"]


def test_a_shift_that_is_left_over_on_one_datum_is_suspect():
    job = shifted_job()
    del record(job, "convert")["published"]
    record(job, "convert")["target_crs"] = GRID
    assert codes(compute_job(job)["transformations"][0])[0] == "needless-shift"
    assert not any(is_sound(job, "convert").values())


def test_a_list_whose_transformation_is_deleted_is_unchecked_until_the_user_takes_it_over():
    job = converted_job()
    delete(job, "convert")
    assert (solved(job)["status"], asked(job, "points", key="saved-convert")["remedy"]) == ("unchecked", "detach")
    del record(job, "saved-convert")["saved_from"]
    assert solved(job)["status"] == "checked"


@pytest.mark.parametrize(("blunder", "fields"), [(1.5, {"keep": ["A"]}), (0, {"off": list("CDEF")})])
def test_a_suspect_or_unchecked_fit_is_not_exported_at_the_first_tap(blunder, fields):
    assert not asked(fitted_job(), "export", key="fit", extension="csv")["doubtful"]
    assert asked(fitted_job(blunder, **fields), "export", key="fit", extension="csv")["doubtful"]


def test_converted_control_gives_the_job_its_system():
    job = converted_job()
    assert (job["settings"]["crs"], solved(job)["status"]) == (GRID, "checked")


@pytest.mark.parametrize(
    ("crs", "code", "remedy"), [("", "no-system", "system"), ("32633", "other-system", "settings")]
)
def test_control_in_another_system_than_the_jobs_is_told_and_no_prism_is_blamed(crs, code, remedy):
    job = converted_job()
    job["settings"]["crs"] = crs
    assert code in codes(solved(job))
    assert solved(job)["status"] != "checked"
    assert (offers_a_fix(job), asked(job, "points", key="saved-convert")["remedy"]) == (False, remedy)


def test_a_spoilt_source_leads_the_misfit_that_it_causes():
    job = converted_job()
    job["settings"]["crs"] = ""
    cause = asked(job, "station", key="station")["cause"]
    assert "test-failed" in codes(solved(job))
    assert (cause["finding"]["code"], cause["remedy"]) == ("no-system", "points")


def test_the_jobs_system_may_be_spelled_otherwise():
    job = converted_job()
    job["settings"]["crs"] = "+proj=utm +zone=33 +ellps=GRS80"
    assert solved(job)["status"] == "checked"


def test_two_control_lists_in_different_systems_are_told_where_the_job_names_none():
    job = converted_job() | {"settings": {"grid_scale": "0.9996"}}
    assert solved(job)["status"] == "checked"
    job["lists"].append(new_list("other", [{"id": "Z", "e": "500000", "n": "100000"}], control=True, crs="EPSG:3794"))
    assert codes(solved(job))[0] == "other-system"


def test_a_fit_is_in_the_system_of_its_target_and_never_in_the_jobs():
    job = fitted_job()
    assert asked(job, "saved_list", key="fit", control=False)["keys"]["crs"] == ""
    assert reply(job, "export", key="fit", extension="geojson")["refusal"]["code"] == "no-crs"
    job["settings"], record(job, "given")["crs"] = {}, GRID
    assert asked(job, "saved_list", key="fit", control=False)["keys"]["crs"] == GRID
    assert asked(job, "export", key="fit", extension="geojson")["count"] == 7


def test_a_fit_is_not_applied_to_a_list_in_another_system():
    job = fitted_job()
    record(job, "old")["crs"] = "EPSG:3912"
    job["lists"].append(new_list("more", old_rows("P"), crs="EPSG:3794"))
    job["transformations"].append(new_step("apply", "apply", source="more", fit="fit"))
    assert codes(compute_job(job)["transformations"][1]) == ["other-system"]


def test_one_list_is_not_fitted_onto_itself():
    job = fitted_job()
    record(job, "fit")["target"] = "old"
    assert codes(compute_job(job)["transformations"][0]) == ["same-list"]


def test_a_long_loop_through_a_saved_list_is_computed_from_wherever_it_is_entered():
    job = fitted_job()
    job["transformations"].append(new_step("apply", "apply", source="old", fit="fit"))
    record(save(job, "apply", control=True), "fit")["target"] = "saved-apply"
    result = compute_job(job)
    assert [codes(each) for each in (*result["transformations"], *result["stations"])] == [[], [], []]


def test_ellipsoidal_heights_stay_so_from_the_conversion_to_the_station_and_its_export():
    job = converted_job()
    for cells in record(job, "gnss")["rows"]:
        cells["h"] = "46.5"
    assert "ellipsoidal-heights" in codes(compute_job(job)["transformations"][0])
    assert record(save(job, "convert"), "saved-convert")["heights"] == "ellipsoidal"
    assert "ellipsoidal-control" in codes(solved(job))
    assert "ellipsoidal-control" in codes(asked(job, "export", key=None, extension="csv"))


def test_saving_again_keeps_all_that_was_typed():
    job = converted_job()
    saved = record(job, "saved-convert")
    assert saved["rows"][0] == grid_rows("A")[0]
    row(job, "saved-convert", "A").update(h="301.25", code="pillar")
    row(job, "saved-convert", "E")["h"] = "299.5"
    saved["rows"].remove(row(job, "saved-convert", "F"))
    saved["rows"].append({"id": "Own", "e": "500000", "n": "5100000"})
    assert asked(job, "points", key="saved-convert")["findings"] == []
    record(job, "gnss")["rows"] = [*geographic_rows("ABCDFP"), {"id": "New", "lat": "46", "lon": "15"}]
    row(job, "gnss", "A").update(geographic_rows("P")[0], id="A")
    save(job, "convert")
    assert [each["id"] for each in saved["rows"]] == ["A", "B", "C", "D", "E", "P", "Own", "New"]
    assert saved["rows"][0] == grid_rows("P")[0] | {"id": "A", "h": "301.25", "code": "pillar"}
    assert saved["rows"][4] == grid_rows("E")[0] | {"h": "299.5", "verdict": "suspect"}
    assert save(json.loads(json.dumps(job)), "convert") == job


def test_levelled_heights_typed_over_ellipsoidal_ones_are_never_mixed_with_them():
    job = converted_job()
    for cells in record(job, "gnss")["rows"]:
        cells["h"] = "346.5"
    record(save(job, "convert"), "saved-convert")["heights"] = "orthometric"
    row(job, "saved-convert", "A")["h"] = "300.1"
    saved = record(save(job, "convert"), "saved-convert")
    assert (saved["heights"], [each.get("h") for each in saved["rows"][:2]]) == ("orthometric", ["300.1", None])
    assert asked(job, "points", key="saved-convert")["findings"] == []
    assert save(json.loads(json.dumps(job)), "convert") == job


def test_a_list_saved_by_an_earlier_version_keeps_its_typed_heights_and_marks_what_is_gone():
    job = converted_job()
    del record(job, "saved-convert")["as_saved"]
    row(job, "saved-convert", "A")["h"] = "301.25"
    assert solved(job)["status"] == "checked"
    record(job, "gnss")["rows"].remove(row(job, "gnss", "B"))
    assert solved(job)["status"] == "unchecked"
    save(job, "convert")
    assert (row(job, "saved-convert", "A")["h"], row(job, "saved-convert", "B")["verdict"]) == ("301.25", "suspect")


def staked(job, name):
    record(job, "station")["stake_out"] = {"target": name}
    return asked(job, "stake_out", key="station")


@pytest.mark.parametrize("control", [False, True])
def test_a_point_of_a_fitted_list_is_staked_from_the_saved_result_and_a_common_one_as_given(control):
    job = fitted_job(0.03)
    record(job, "given")["control"] = True
    save(job, "fit", control=control)
    assert (staked(job, "P")["source"], staked(job, "P")["cause"]) == ("P is from Fit (result).", None)
    assert float(staked(job, "P")["aim"]["distance"].split()[0]) == pytest.approx(50 / 0.9996, abs=0.01)
    assert staked(job, "A")["source"].startswith("A is from Given.")


def test_a_common_point_is_staked_as_given_though_only_the_result_is_control():
    assert staked(save(fitted_job(0.03), "fit", control=True), "A")["source"].startswith("A is from Given.")


def test_a_copy_in_another_grid_does_not_stand_in_the_way_of_staking():
    job = fitted_job()
    record(job, "given")["control"] = True
    job["lists"][0] = new_list("design", grid_rows("P"))
    job["transformations"] = [new_step("out", "convert", source="design", source_crs=GRID, target_crs="EPSG:3794")]
    assert staked(save(job, "out"), "P")["source"] == "P is from Design."
    record(job, "design")["rows"] = []
    assert staked(job, "P")["cause"]["finding"]["code"] == "other-system"


def test_a_measured_point_is_staked_in_a_job_with_one_set_up():
    view = staked(converted_job(), "station-1")
    assert (view["aim"]["hz"], view["aim"]["distance"], view["cause"]) == ("10°00'00\"", "25.000 m", None)
    assert view["source"] == "station-1 is as measured from Station, and is unchecked."


@pytest.mark.parametrize("adjust", [False, True])
def test_a_measured_point_is_staked_with_the_doubts_of_its_own_set_up(adjust):
    job = in_mode(converted_job(), adjust)
    job["stations"].append(station("BCEF", "second"))
    record(job, "gnss")["rows"].remove(row(job, "gnss", "F"))
    assert staked(job, "station-1")["cause"] is None
    assert "holds F" in staked(job, "second-1")["cause"]["finding"]["message"]


def test_an_export_of_a_list_marks_only_the_points_that_a_doubt_concerns():
    job = converted_job()
    record(job, "gnss")["rows"].remove(row(job, "gnss", "B"))
    lines = export(Workspace(job), "saved-convert", "csv")["bytes"].decode().splitlines()
    assert [line[0] for line in lines if "source in doubt" in line] == ["B"]


def test_what_hangs_on_the_practice_instrument_says_so():
    job = converted_job()
    for sight in record(job, "station")["sights"]:
        sight["link"] = "practice"
    assert "practice instrument" in staked(job, "station-1")["cause"]["finding"]["message"]
    second = {
        "id": "second",
        "name": "station-1",
        "stands": "auto",
        "sights": [{"target": "Station", "hz": "0", "hd": "25"}],
    }
    job["stations"] += [second, station("BCEF", "apart")]
    assert ["simulated" in codes(each) for each in compute_job(job)["stations"]] == [True, True, False]


def test_two_control_lists_that_differ_at_a_point_say_so_under_points():
    job = fitted_job()
    job["lists"] = [new_list(key, grid_rows("ABCD"), control=True) for key in ("one", "two")]
    shift(row(job, "two", "C"), "e", 0.32)
    for key in ("one", "two"):
        view = asked(job, "points", key=key)
        assert view["doubted"] == [2]
        assert view["cause"]["finding"]["message"].startswith("C does not count as control: its positions in two")
        assert "320 mm" in view["cause"]["finding"]["message"]
    assert "320 mm" in staked(job, "C")["cause"]["finding"]["message"]
