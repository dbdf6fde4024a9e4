"""Other people's field days, through to the coordinates. The instruments' own results are the expected values."""

import math
import re
from xml.etree import ElementTree

import pytest

from freestation import StationOptions, compute_job, compute_survey, read_file
from support.cases import codes
from support.doors import empty_job, with_file
from support.real_files import DAYS, FOLDER, needs_files

US_FOOT = 1200 / 3937

pytestmark = needs_files


def survey(command, name):
    return command.json("survey", FOLDER / name, *["--order", "en"] * ("jkv" in name))


def messages(result, code):
    return " ".join(finding["message"] for finding in result["findings"] if finding["code"] == code)


@pytest.mark.parametrize("name", DAYS)
def test_every_set_up_that_is_tied_in_is_placed_and_the_app_agrees(command, name):
    result = survey(command, name)
    unsolved = [station for station in result["stations"] if station["placed"] is None]
    assert (len(result["stations"]) - len(unsolved), len(unsolved)) == DAYS[name]
    assert all(codes(station)[0] == "not-tied" for station in unsolved)
    assert len({point["id"] for point in result["points"]}) == len(result["points"]) > 1

    job = with_file(empty_job(), (FOLDER / name).read_bytes(), **({"order": "en"} if "jkv" in name else {}))
    in_app = compute_job(job)["survey"]["points"]
    assert [(p["id"], p["status"]) for p in in_app] == [(p["id"], p["status"]) for p in result["points"]]
    for axis in "enh":
        assert [p[axis] for p in in_app] == pytest.approx([p[axis] for p in result["points"]], abs=1e-4)


@pytest.mark.parametrize("name", ["sdr33/sokkia_sdr33_polar.tops", "m5/180416-4.m5"])
def test_every_stored_point_is_one_of_ours(command, name):
    stored, result = command.json("read", FOLDER / name)["points"], survey(command, name)
    for point in stored:
        ours = [p for p in result["points"] if re.sub(r" \(\d+\)", "", p["id"]) == point["id"]]
        assert min(math.dist(*([p[axis] for axis in "enh"] for p in (point, other))) for other in ours) < 0.002
    assert "instrument-agrees" in codes(result)


def test_shots_with_no_station_record_stand_where_the_instrument_believed(command):
    name = "gsi8/leica_gsi8_ertola.gsi"
    result = survey(command, name)
    ours = {}
    for point in result["points"]:
        ours.setdefault(re.sub(r" \(\d+\)", "", point["id"]), []).append(point)
    _, resected = [station for station in result["stations"] if station["id"] == "STAZLIB4"]
    stored = command.json("read", FOLDER / name)["points"]
    # The first is the file's control, and the second a shot with no distance.
    assert {point["id"] for point in stored} - ours.keys() == {"STAZION1", "132"}
    for point in (point for point in stored if point["id"] in ours):
        gaps = [
            (math.dist(*([p[axis] for axis in "enh"] for p in (point, other))), other) for other in ours[point["id"]]
        ]
        gap, nearest = min(gaps, key=lambda pair: pair[0])
        # We solve STAZLIB4 on a measured point, for which the instrument had coordinates that the file lacks. So its
        # points need only be within the tolerance.
        assert gap < (StationOptions().tolerance if nearest["station"] == "STAZLIB4" else 0.003), point
    assert "its resection used other points" in messages(resected, "instrument-differs")


def test_the_carlson_traverse_agrees_in_plan_and_differs_in_height_by_the_curvature(command):
    result = survey(command, "rw5/Trav_19leg.rw5")
    text = (FOLDER / "rw5/Trav_19leg.rw5").read_text(encoding="latin-1")
    stored = re.findall(r"^OC,OP(\w+),N ([\d.]+),E ([\d.]+),EL([\d.]+)", text, re.MULTILINE)
    bent, spread, before = 0.0, 0j, None
    for station, (name, *values) in zip(result["stations"], stored, strict=True):
        n, e, h = (float(value) * US_FOOT for value in values)
        # The collector took the Earth to be flat: it has neither the curvature nor the divergence of the plumb lines.
        leg, rise = (complex(n, e) - before[0], h - before[1]) if before else (0j, 0.0)
        bent += 0.87 * abs(leg) ** 2 / (2 * 6_380_000)
        spread += leg * 0.935 * rise / 6_380_000
        before = complex(n, e), h
        assert (station["id"], station["e"], station["n"]) == (
            name,
            pytest.approx(e - spread.imag, abs=1e-3),
            pytest.approx(n - spread.real, abs=1e-3),
        )
        assert station["h"] - bent == pytest.approx(h, abs=0.002)
    assert "curvature" in messages(result, "instrument-differs")
    assert "height of 104" in messages(result, "keyed-again")


def test_the_trimble_network_agrees_in_plan_and_names_why_its_heights_differ(command):
    result = survey(command, "jobxml/APT_0321_V3.jxl")
    reduced = ElementTree.parse(FOLDER / "jobxml/APT_0321_V3.jxl").iterfind("Reductions/Point")
    stored = {point.findtext("Name"): point.find("Grid") for point in reduced}
    gaps = [
        math.dist((point["e"], point["n"]), [float(stored[point["id"]].findtext(axis)) for axis in ("East", "North")])
        for point in result["points"]
    ]
    assert (len(gaps), sum(gap > 0.010 for gap in gaps), max(gaps) < 0.011) == (12, 1, True)
    assert all(cause in messages(result, "instrument-differs") for cause in ("curvature", "orientation"))
    assert {traverse["closes"] for traverse in result["traverses"]} == {True}


@pytest.mark.parametrize("name", ["jobxml/APT_0321_V3.jxl", "gsi16/gsisample.gsi", "sdr33/sokkia_sdr33_polar.tops"])
def test_the_library_gives_the_same_even_with_all_of_a_files_points_as_control(command, name):
    day, wanted = read_file(FOLDER / name), survey(command, name)
    for control in (day.control, day.points):
        result = compute_survey(day.setups, control)
        assert [station.placed for station in result.stations] == [s["placed"] for s in wanted["stations"]]
        assert [station.e for station in result.stations] == pytest.approx([s["e"] for s in wanted["stations"]])


def test_a_point_that_was_shot_again_with_another_target_height_is_a_failed_check(command):
    result = survey(command, "m5/180416-2.m5")
    (check,) = result["checks"]
    # The instrument stored 1.602 m for point 1, and then 0.025 m.
    assert (check["target"], check["passed"], check["h"]) == ("1", False, pytest.approx(0.025 - 1.602, abs=0.002))
    assert (result["status"], result["height_status"], len(result["points"])) == ("unchecked", "suspect", 17)


@pytest.mark.parametrize("mode", [[], ["--adjust"]])
def test_the_airport_traverse_is_told_that_it_closes_and_its_mistakes_stay_where_they_were_made(command, mode):
    stations = command.json("survey", FOLDER / "jobxml/APT_0321_V3.jxl", *mode)["stations"]
    assert sum(station["closure_status"] == "checked" for station in stations) >= 0.75 * len(stations)
    # One pointing at 8 is 80" from its three repeats, and the second set-up on 4 has an instrument height of 0.
    assert [station["id"] for station in stations if station["status"] == "suspect"] == ["8"]
    assert [station["id"] for station in stations if station["height_status"] == "suspect"] == ["4"]


def test_a_collectors_level_sight_of_no_length_is_a_direction_alone(command):
    result = survey(command, "rw5/Trav_19leg.rw5")
    assert [station["id"] for station in result["stations"] if station["height_status"] == "suspect"] == ["104", "105"]
