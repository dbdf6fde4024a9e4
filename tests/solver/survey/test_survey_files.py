"""A day from its files to its exports: the command, signs of a new set-up, and the job."""

import json
import math
import random

import ezdxf
import pytest

from freestation import compute_job
from freestation.job.results import job_record
from freestation.job.workspace import Workspace
from support.cases import EXAMPLES, ROOT, by_id, codes, differences, example_job, largest_gap
from support.days import CONTROL, PLACES, day, job_of, list_of, long_day, measured, table_of
from support.instruments import SAMPLES
from support.readers import read, setups_of

TRUTH = {name: [point.e, point.n, point.h] for name, point in PLACES.items()}
DAY = ("survey", EXAMPLES / "day/observations.csv", "--control", EXAMPLES / "day/control.csv")


def word(head, value):
    return f"{head}{round(value):+017d} "


def gsi_line(name, *words):
    return f"*110001+{name:0>16} " + "".join(words)


def gsi_place(first, point):
    return [word(f"{first + index}..16", getattr(point, axis) * 1e4) for index, axis in enumerate("enh")]


def gsi_shots(station, targets, hi=1.6, stored=False, orientation=None):
    return [
        gsi_line(
            s.target,
            *(word(head, math.degrees(angle) / 0.9e-5) for head, angle in (("21.322", s.hz), ("22.322", s.v))),
            word("31..06", s.sd * 1e4),
            # The target is raised with the instrument, so that the sight stays as it is.
            *(word(head, height * 1e4) for head, height in (("87..16", hi - 0.3), ("88..16", hi))),
            *(gsi_place(81, PLACES[s.target]) if stored else ()),
        )
        for s in measured(station, targets, orientation=orientation).sights
    ]


def gsi_station(name):
    return gsi_line(name, *gsi_place(84, PLACES[name]), word("88..16", 16000))


def gap(result, names):
    return largest_gap(by_id(result["points"], "enh"), {name: TRUTH[name] for name in names.split()})


def test_the_example_day_is_near_its_truth_in_the_command_and_as_a_job(command):
    result, truth = command.json(*DAY), by_id(command.json("read", EXAMPLES / "day/truth.csv")["points"], "enh")
    assert (command.status, result["status"], result["system"], len(result["traverses"])) == (
        0,
        "checked",
        "control",
        1,
    )
    for point in result["points"]:
        assert all(
            abs(point[axis] - true) < 4 * point[f"sigma_{axis}"]
            for axis, true in zip("enh", truth[point["id"]], strict=True)
        )
    assert (
        largest_gap(by_id(compute_job(example_job("day"))["survey"]["points"], "enh"), by_id(result["points"], "enh"))
        < 1e-6
    )
    assert {"station", "target", "kind", "residual", "redundancy", "w"} == set(result["observations"][0])


@pytest.mark.parametrize("extension", ["csv", "gsi", "xml"])
def test_every_point_goes_out_once_with_its_code(command, extension):
    result = command.json(*DAY, "--out", f"out.{extension}", "--report", "day.html")
    written = command.json("read", f"out.{extension}")["points"]
    assert [(p["id"], p["code"]) for p in written] == [(p["id"], p["code"]) for p in result["points"]]
    assert largest_gap(by_id(written, "enh"), by_id(result["points"], "enh")) < 0.0006
    report = (command.folder / "day.html").read_text(encoding="utf-8")
    assert all(f"<h2>{title}</h2>" in report for title in ("Survey", "Station S1", "Station TP-1043"))


def test_suspect_and_local_points_are_marked_and_an_export_says_so(command):
    rows = table_of(day()).splitlines()
    cells = rows[4].split(",")
    rows[4] = ",".join([*cells[:4], str(float(cells[4]) + 1), *cells[5:]])
    text = command.text("survey", command.write("day.csv", "\n".join(rows)), "--out", "out.dxf")
    assert (command.status, "suspect, local" in text) == (1, True)
    assert ("coordinates are local" in command.error, "Do not build on them" in command.error) == (True, True)
    assert "would be overwritten" in command.refusal("survey", "day.csv", "--out", "day.csv")


def test_several_files_are_one_survey_and_the_users_control_outranks_theirs(command):
    wrong = [gsi_line(p.id, *gsi_place(81, p if p.id != "K0" else PLACES["K4"])) for p in CONTROL]
    first = command.write("first.gsi", "\n".join([*wrong, gsi_station("K1"), *gsi_shots("K1", "K0 T1")]))
    second = command.write("second.csv", table_of(day()[1:]))
    result = command.json("survey", second, first, "--control", command.write("control.csv", list_of(CONTROL[:2])))
    assert [station["id"] for station in result["stations"]] == ["T1", "T2", "T3", "K2", "K1"]
    assert (gap(result, "T1 T2 T3 1 2 3") < 0.001, "control-replaced" in codes(result)) == (True, True)


def test_a_files_coordinates_in_another_system_than_the_control_are_not_used(command):
    shifted = {name: type(p)(name, p.e - 5_431_000, p.n - 5_112_000, p.h) for name, p in PLACES.items()}
    lines = [gsi_line(name, *gsi_place(81, shifted[name])) for name in ("K0", "K1", "K4")]
    name = command.write("day.gsi", "\n".join([*lines, *gsi_shots("F", "K0 K1 K4 4")]))
    result = command.json("survey", name, "--control", command.write("control.csv", list_of(CONTROL[:2])))
    assert gap(result, "K4 4") < 0.001


def test_a_file_with_no_observations_is_refused(command):
    assert "no observations" in command.refusal("survey", EXAMPLES / "day/control.csv")


def test_stored_coordinates_place_shots_with_no_station_and_show_each_move(command):
    stands = [("F", "1 4 G", 0), ("G", "2 3 T2 T1", 0), ("G", "K0 K1 K4", 2.0), ("T3", "K2 K3 T3", 1.0)]
    lines = [
        line for at, to, turn in stands for line in gsi_shots(at, to.replace(" T3", ""), stored=True, orientation=turn)
    ]
    result = command.json("survey", command.write("day.gsi", "\n".join(lines)))
    found = [[station[axis] for axis in "enh"] for station in result["stations"]]
    assert found == [pytest.approx(TRUTH[name], abs=0.001) for name, _, _ in stands]
    assert (result["status"], gap(result, "1 4 2 3 K0 K3") < 0.001) == ("unchecked", True)


def test_a_circle_that_is_not_oriented_is_oriented_by_the_next_stations_record(command):
    lines = [gsi_station("K1"), *gsi_shots("K1", "T1 1"), gsi_station("T1"), *gsi_shots("T1", "K1 2")]
    result = command.json("survey", command.write("day.gsi", "\n".join(lines)))
    assert ([station["placed"] for station in result["stations"]], gap(result, "1 2") < 0.001) == (
        ["known", "carried"],
        True,
    )


@pytest.mark.parametrize(
    ("later", "count", "doubted"),
    [
        (gsi_shots("G", "K1 K2 K4 3", hi=1.45), 2, False),
        (gsi_shots("G", "2 3", hi=1.45), 1, True),
        (gsi_shots("F", "K1 3", hi=1.45), 1, False),
        (gsi_shots("G", "2 3", hi=1.45, orientation=math.atan2(20, 130)), 2, False),
        (gsi_shots("F", "K1 3", orientation=math.atan2(40, 50)), 2, False),
        (gsi_shots("F", "3"), 1, False),
    ],
    ids=[
        "height, other place",
        "height alone",
        "height, same sight",
        "height and zero",
        "zero on a sighted point",
        "none",
    ],
)
def test_signs_of_a_new_set_up_split_it_or_cast_doubt_on_it(command, later, count, doubted):
    lines = [gsi_line("F", word("88..16", 16000)), *gsi_shots("F", "K0 K1 K4 4"), *later]
    name, control = command.write("day.gsi", "\n".join(lines)), command.write("control.csv", list_of(CONTROL))
    stations = command.json("station", name, "--control", control)["stations"]
    assert (len(stations), stations[0]["status"]) == (count, "unchecked" if doubted else "checked")
    assert ("setup-split" in codes(stations[0]), "new-setup-suspected" in codes(stations[0])) == (count == 2, doubted)


def test_a_height_typed_before_the_first_distance_is_no_sign():
    aim = gsi_line("K0", word("21.322", 0), word("88..16", 0))
    (setup,) = setups_of("\n".join([aim, *gsi_shots("F", "K1 4")]))
    assert setup.doubts == ()


def test_an_unknown_record_casts_doubt_on_its_own_set_up_alone_and_shows_in_the_tally(command):
    stations = [[gsi_line(name, word("88..16", 16000)), *gsi_shots(name, "K0 K1 K4 K2")] for name in ("F", "G", "T2")]
    stations[1][2] += word("39..00", 5)
    text = "\n".join(line for lines in stations for line in lines)
    name, control = command.write("day.gsi", text), command.write("control.csv", list_of(CONTROL))
    for verb in ("station", "survey"):
        result = command.json(verb, name, "--control", control)["stations"]
        assert [station["status"] for station in result] == ["checked", "unchecked", "checked"]
        assert "unread-geometry" in codes(result[1])
    assert {"kind": "word 39", "treatment": "unknown", "count": 1, "line": 8} in command.json("read", name)["tally"]
    assert ("word 39" in command.text("read", name), read(text).recorded_unit) == (True, "gon")


def test_station_needs_no_known_option_where_the_file_says_so(command):
    case = ROOT / "tests/solver/cases/faults/rw5-backsight-record/job.rw5"
    assert command.json("station", case) == command.json("station", case, "--known")


def test_an_edit_at_one_station_of_a_job_flows_on():
    job = job_of(day()[:3], CONTROL)
    before = by_id(compute_job(job)["survey"]["points"], "enh")
    job["stations"][0]["hi"] = "1.7"
    assert by_id(compute_job(job)["survey"]["points"], "h")["2"] == pytest.approx([before["2"][2] + 0.1])


def test_a_station_of_format_1_keeps_its_numbers_whatever_the_others_measure():
    job = job_of(day({"F": "K0 K1 K4 G", "G": "K1 K2 K4 F", "K4": "K0 K1 K2"}), CONTROL) | {"version": 1}
    job["stations"][0]["sights"][3]["sd"] = "171.2"
    job["stations"][0]["recorded"] = {"e": "5430960.01", "n": "5111950"}
    job["stations"] = [{key: value for key, value in each.items() if key != "stands"} for each in job["stations"]]
    for record, station in zip(job["stations"], compute_job(job)["stations"], strict=True):
        (alone,) = compute_job(job | {"stations": [record]})["stations"]
        assert all(station[key] == alone[key] for key in ("e", "n", "h", "sigma_e", "orientation", "scale"))


def test_one_typed_station_with_no_control_is_not_made_local():
    assert compute_job(job_of(day()[:1], []))["stations"][0]["status"] == "unsolved"
    assert compute_job(job_of(day()[:2], []))["survey"]["system"] == "local"


def test_a_job_of_format_2_opens_whole(command):
    path = ROOT / "tests/fixtures/format-2/job.json"
    result = command.json("job", path)["survey"]
    assert [station["placed"] for station in result["stations"]] == ["known", "carried", "free", "known"]
    assert (
        largest_gap(by_id(result["points"], "en"), {name: TRUTH[name][:2] for name in ("T1", "1", "2", "F", "4")})
        < 0.001
    )
    assert {"keyed-again", "unread-geometry", "instrument-agrees"} <= set(codes(result))
    assert json.loads(path.read_bytes())["notices"][0] in command.text("job", path)


def test_a_later_days_coordinates_do_not_check_the_sights_that_they_came_from(command):
    first = [gsi_line(p.id, *gsi_place(81, p)) for p in CONTROL] + [gsi_station("K1"), *gsi_shots("K1", "K0 K4 T1")]
    first += [gsi_station("T1"), *gsi_shots("T1", "K1 T2")]
    second = [gsi_station("T2"), *gsi_shots("T2", "T1 3")]
    names = [command.write(f"{day}.gsi", "\n".join(lines)) for day, lines in (("second", second), ("first", first))]
    stations = command.json("survey", *names)["stations"]
    assert [(s["placed"], s["status"]) for s in stations] == [
        ("carried", "unchecked"),
        ("known", "checked"),
        ("carried", "unchecked"),
    ]


def test_a_set_up_that_two_files_hold_counts_once_and_does_not_check_itself(command):
    setups = day({"K1": "K0 K4 T1", "T1": "K1 T2 1", "T2": "T1 2"})
    noon = command.write("noon.csv", "\n".join(table_of(setups[:2]).splitlines()[:-1]))
    evening, control = command.write("evening.csv", table_of(setups)), command.write("control.csv", list_of(CONTROL))
    result = command.json("survey", noon, evening, "--control", control)
    assert ([s["status"] for s in result["stations"]], "repeated-setup" in codes(result)) == (
        ["checked", "unchecked", "unchecked"],
        True,
    )
    twice = compute_job(job_of([*setups, *setups], CONTROL))["survey"]
    assert {point["status"] for point in twice["points"] if point["station"] != "K1"} == {"unchecked"}


def test_a_height_that_changes_within_a_tables_station_is_a_sign_too(command):
    later = table_of([measured("G", "2 3")]).replace("G,", "F,").replace(",1.6,", ",1.45,").split("\n", 1)[1]
    name = command.write("day.csv", table_of([measured("F", "K0 K1 K4")]) + later)
    result = command.json("survey", name, "--control", command.write("control.csv", list_of(CONTROL)))
    assert (result["status"], "new-setup-suspected" in codes(result)) == ("unchecked", True)


def test_a_station_that_sights_its_own_point_at_zero_has_moved():
    moved = gsi_shots("T1", "K1 2", orientation=math.atan2(-90, -70))
    lines = [gsi_station("K1"), *gsi_shots("K1", "K0 T1", orientation=math.atan2(-150, 60)), *moved]
    assert [[sight.target for sight in setup.sights] for setup in setups_of("\n".join(lines))] == [
        ["K0", "T1"],
        ["K1", "2"],
    ]


@pytest.mark.parametrize("name", ["SDR33", "M5", "Nikon RAW", "RW5", "GTS-7"])
def test_a_lost_line_break_before_the_last_shot_loses_nothing(name):
    lines = SAMPLES[name].splitlines()
    row = max(row for row, line in enumerate(lines) if "T1" in line)
    joined = "\n".join([*lines[: row - 1], lines[row - 1] + lines[row], *lines[row + 1 :]])
    assert (setups_of(joined), "lines-joined" in codes(read(joined))) == (setups_of(SAMPLES[name]), True)
    assert "lines-joined" not in codes(read(SAMPLES[name]))


def test_a_measured_point_that_is_keyed_in_again_changes_only_later_set_ups(command):
    case = (ROOT / "tests/solver/cases/faults/rw5-backsight-record/job.rw5").read_text().splitlines()
    later = [
        "SS,OPFS1,FP62,AR100,ZE90,SD10",
        "SP,PN61,N 7425.16,E 3131.775,EL62.644",
        "OC,OP61,N 7425.16,E 3131.775,EL62.644",
    ]
    later += ["LS,HI1.3,HR1.3", "BK,OP61,BPFS1,BS,BC0", "SS,OP61,FP63,AR90,ZE90,SD10"]
    result = command.json("survey", command.write("job.rw5", "\n".join([*case, *later])))
    heights = by_id(result["points"], "h")
    assert (heights["61"], heights["63"]) == (pytest.approx([52.644], abs=0.001), pytest.approx([62.644], abs=0.001))
    assert "keyed-again" in codes(result)


def test_local_and_suspect_points_are_marked_in_the_files_too(command):
    name = command.write("day.csv", table_of(day()))
    for extension in ("csv", "xml", "dxf"):
        command.text("survey", name, "--out", f"out.{extension}")
        assert "local" in (command.folder / f"out.{extension}").read_text().lower()
    assert len(command.json("read", "out.xml")["points"]) == len(ezdxf.readfile("out.dxf").modelspace().query("POINT"))
    assert "Local coordinates" in command.refusal("survey", name, "--crs", "EPSG:32633", "--out", "out.geojson")


def test_after_random_edits_the_remembered_survey_is_the_one_computed_afresh():
    rng, job = random.Random(4), job_of(*long_day(7, sights=8))
    workspace = Workspace(job)
    for _ in range(60):
        stations, row = list(job["stations"]), rng.randrange(len(job["stations"]))
        sights, at = list(stations[row]["sights"]), rng.randrange(3)
        change = rng.choice(
            [{"sd": f"{float(sights[at]['sd']) + 0.1:.4f}"}, {"off": not sights[at].get("off")}, {"code": "X"}]
        )
        sights[at] = sights[at] | (change if rng.random() < 0.9 else {"target": rng.choice(stations)["name"]})
        stations[row] = stations[row] | {"sights": sights}
        if rng.random() < 0.15:
            stations.insert(rng.randrange(len(stations)), stations.pop(row))
        workspace.open(job := job | {"stations": stations})
        assert differences(job_record(workspace), compute_job(job), 1e-9) == []


def test_a_misclosure_and_its_limit_are_printed_in_one_unit(command):
    text = command.text(*DAY, "--angles", "gon")
    assert "25 mm (allowed: 87)" in text
    assert "-3.5 mgon (allowed: 18.0)" in text
