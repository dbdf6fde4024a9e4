"""A job gives what the command gives, however it was put together."""

import json
import random

import pytest

from freestation import InputError, compute_job
from support.cases import ROOT, codes
from support.doors import answer, empty_job, in_mode, reply, with_file
from support.importing import APP, adding, books, job_of, named, survey_of, without


def commanded(command, days, control=None, adjust=False):
    words = [*(["--control", str(APP / control)] if control else []), *["--adjust"] * adjust]
    return answer(command.json("survey", *(str(APP / name) for name in days), *words))


def assert_same(found, wanted):
    assert found | {"points": None} == wanted | {"points": None}
    assert found["points"].keys() == wanted["points"].keys()
    for name, point in wanted["points"].items():
        assert found["points"][name] == pytest.approx(point, abs=1e-5), name


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize(
    ("files", "days", "control"),
    [
        (["day1r.gsi", "control.csv"], ["day1r.gsi"], "control.csv"),
        (["control.csv", "day1r.gsi", "cumr.gsi"], ["cumr.gsi"], "control.csv"),
        (["cumr.gsi", "day1r.gsi", "control.csv"], ["cumr.gsi"], "control.csv"),
        (["day1.raw", "cummore.raw"], ["cummore.raw"], None),
        (["rekey.raw", "shift.csv"], ["rekey.raw"], "shift.csv"),
        (["up_all.raw", "day1.raw"], ["day1.raw", "up_all.raw"], None),
        (["m2c.raw", "m1.raw"], ["m1.raw", "m2c.raw"], None),
    ],
)
def test_the_order_of_import_and_an_earlier_download_change_nothing(command, files, days, control, adjust):
    found = answer(survey_of(in_mode(job_of(*files), adjust)))
    assert_same(found, commanded(command, days, control, adjust))


@pytest.mark.parametrize("days", [["day1r.gsi", "cumr.gsi"], ["cumr.gsi", "day1r.gsi"], ["cumr.gsi", "cumr.gsi"]])
def test_the_command_takes_each_sight_of_two_downloads_once(command, days):
    assert_same(commanded(command, days, "control.csv"), commanded(command, ["cumr.gsi"], "control.csv"))


def test_a_resection_goes_to_its_station_once_the_control_is_typed():
    job, wanted = job_of("day1r.gsi"), job_of("control.csv", "day1r.gsi")
    assert books(job) != books(wanted)
    job["lists"] = [wanted["lists"][0]]
    reply(job, "survey")
    assert books(job) == books(wanted)


def test_day_one_stays_in_the_results_when_day_two_carries_its_points():
    first, both = (answer(survey_of(job_of(*names))) for names in (["day1.raw"], ["day1.raw", "up_all.raw"]))
    assert first["points"].keys() < both["points"].keys()


def test_a_files_control_goes_to_no_list_that_is_open():
    job = adding(empty_job(), "case.csv", purpose="other")
    other = named(job["lists"], "case")
    job = adding(job, "day1.raw", at_hand=other["id"])
    assert named(job["lists"], "case") == other
    assert named(job["lists"], "day1")["control"]


def test_a_file_comes_after_the_one_that_measures_its_station():
    job = with_file(empty_job(), (APP / "up_all.raw").read_bytes(), "a")
    job = with_file(job, (APP / "day1.raw").read_bytes(), "b")
    assert [file["name"] for file in job["files"]] == ["b", "a"]


def test_notices_are_those_of_the_job_as_it_is_now():
    job = job_of("list1.csv", "cum.raw", "cum.raw")
    assert "450 mm" in reply(job, "report", key=None, working=False, brief=True)["result"]
    named(job["lists"][0]["rows"], "B", "id")["e"] = "5120.500"
    assert "450 mm" not in reply(job, "report", key=None, working=False, brief=True)["result"]


def test_a_file_is_taken_out_with_its_points_and_notices():
    before = job_of("control.csv", "day1bad.csv")
    job = adding(adding(before, "rekey.raw"), "cumr.gsi")
    job = without(without(job, "cumr"), "rekey")
    assert job == before


def test_a_damaged_record_of_a_file_is_named(command):
    job = job_of("day1.raw")
    job["files"][0]["contents"]["stations"][0]["shots"][0]["sight"]["sd"] = -1
    job["parted"] = ""
    assert "the records of day1 cannot be read" in command.refusal("job", command.write("job.json", json.dumps(job)))


def test_a_setting_that_is_not_known_is_reported():
    job = empty_job() | {"settings": {"tolerence": "10"}}
    assert [each["code"] for each in compute_job(job)["findings"]] == ["unknown-setting"]


def cut(name, header, lines):
    """The first download of that file, which ends after so many records."""
    return b"".join((APP / name).read_bytes().splitlines(keepends=True)[: header + lines])


def control_in_parts():
    header, *rows = (APP / "control.csv").read_bytes().splitlines(keepends=True)
    return [header + b"".join(part) for part in (rows[:3], rows[2:20], rows[15:])]


@pytest.mark.parametrize("seed", range(12))
def test_any_order_of_growing_downloads_with_undo_and_reloads_gives_the_commands_answer(command, seed):
    rng = random.Random(seed)
    days, control = (["cumr.gsi"], "control.csv") if seed % 2 else (["m1.raw", "m2c.raw"], None)
    files = [(name, (APP / name).read_bytes()) for name in days]
    for name in days:
        header = 0 if name.endswith("gsi") else 13
        count = len((APP / name).read_bytes().splitlines()) - header
        files += [(f"{name} {size}", cut(name, header, size)) for size in rng.sample(range(3, count), 2)]
    files += [(f"list {number}", data) for number, data in enumerate(control_in_parts() if control else [])]
    files += rng.choices(files, k=2)
    rng.shuffle(files)
    job = empty_job()
    for name, data in files:
        before = json.dumps(job)
        if rng.random() < 0.3:
            # A wrong file is imported, and then either undone or taken out.
            job = adding(job, "day1bad.csv")
            job = json.loads(before) if rng.random() < 0.5 else without(job, "day1bad")
        job = with_file(job, data, name)
        if rng.random() < 0.5:
            reply(job, "survey")
        job = json.loads(json.dumps(job))
    adjust = rng.random() < 0.5
    assert_same(answer(survey_of(in_mode(job, adjust))), commanded(command, days, control, adjust))


def test_a_files_points_outlast_its_set_ups():
    job = job_of("day1.raw") | {"stations": []}
    given = job["lists"]
    job = adding(job, "day1bad.csv")
    assert job["lists"] == given


FIXTURE = ROOT / "tests/fixtures/format-3/files.json"


def test_the_stored_files_of_this_format_are_parted_again_with_their_edits(command):
    job = json.loads(FIXTURE.read_text(encoding="utf-8")) | {"parted": ""}
    found = answer(survey_of(job))
    found["points"]["20"] = found["points"].pop("Manhole")
    assert_same(found, commanded(command, ["cummore.raw"]))


def test_any_damage_to_a_jobs_files_gives_a_result_or_a_message():
    rng, outcomes = random.Random(1), set()
    for _ in range(150):
        job = json.loads(FIXTURE.read_text(encoding="utf-8")) | {"parted": ""}
        node, key = job, "files"
        while isinstance(node[key], dict | list) and node[key] and rng.random() < 0.9:
            node = node[key]
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if rng.random() < 0.3:
            del node[key]
        else:
            node[key] = rng.choice([None, "", "x", 0, -1, 10**400, 1.5, True, [], {}])
        try:
            outcomes.add(type(compute_job(job)))
        except InputError as error:
            outcomes.add(error.code)
    assert outcomes == {dict, "bad-job"}


@pytest.mark.parametrize(
    ("prepared", "spare", "count"), [({}, ["control"], 1), ({"crs": "EPSG:3794"}, ["control"], 2), ({}, [], 2)]
)
def test_a_files_points_take_the_place_of_an_empty_list_only_if_that_is_untouched(prepared, spare, count):
    job = empty_job()
    job["lists"][0] |= prepared
    assert len(adding(job, "day1.raw", spare=spare)["lists"]) == count


def test_a_corrected_point_of_a_file_counts_as_the_users_control_does(command):
    job = job_of("rekey.raw")
    for row in job["lists"][0]["rows"]:
        del row["file_id"]
        row["e"] = f"{float(row['e']) + 0.3:.3f}"
    control = command.write(
        "own.csv", "id,e,n,h\n" + "".join("{id},{e},{n},{h}\n".format_map(row) for row in job["lists"][0]["rows"])
    )
    wanted, found = command.json("survey", APP / "rekey.raw", "--control", control), survey_of(job)
    assert_same(answer(found), answer(wanted))
    assert "control-replaced" in codes(found)


def test_a_deleted_backsight_counts_as_one_that_the_file_lacks(command):
    job = job_of("cum.raw")
    del job["lists"][0]["rows"][0]
    text = (APP / "cum.raw").read_text().replace("UP,A,,5000.000,8000.000,100.000,\n", "")
    assert_same(answer(survey_of(job)), answer(command.json("survey", command.write("less.raw", text))))
