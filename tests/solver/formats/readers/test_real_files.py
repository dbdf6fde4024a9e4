"""Other people's instrument files, which are not part of this project. They are read where they lie beside it."""

import json
import math
import re

import pytest

from support.cases import ROOT, by_id

FOLDER = ROOT.parent / "shared/instrument-files"
PRESENT = (FOLDER / "expected.json").exists()
FILES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))["files"] if PRESENT else {"none": None}

pytestmark = pytest.mark.skipif(not PRESENT, reason="the real instrument files are not beside this project")


def observation(station, sight):
    distance = sight["sd"] or sight["hd"]
    return {
        "station": station,
        "target": sight["target"],
        "hz_deg": pytest.approx(sight["hz"], abs=1e-6),
        "zenith_deg": pytest.approx(sight["v"], abs=1e-6),
        "distance_m": pytest.approx(distance, abs=1e-4),
        "distance_kind": distance and ("slope" if sight["sd"] else "horizontal"),
        "instrument_height_m": pytest.approx(sight["hi"], abs=1e-4),
        "target_height_m": pytest.approx(sight["ht"], abs=1e-4),
    }


def with_gnss_points(name):
    """The expected values count no GNSS points, so these are taken from the file's own text, which is in metres."""
    wanted = FILES[name]
    if "commented_GS_skipped" not in wanted["extra"]:
        return wanted
    text = (FOLDER / name).read_text(encoding="latin-1")
    found = re.findall(r"^--GS,PN(\w+),N ([\d.]+),E ([\d.]+),EL([\d.]+)", text, re.MULTILINE)
    assert len(found) == wanted["extra"]["commented_GS_skipped"]
    assert text.index("--GS,") < text.index("\nSP,")
    first, north, east, height = found[0]
    return wanted | {
        "coordinate_points": wanted["coordinate_points"] + len(found),
        "distinct_point_names": wanted["distinct_point_names"] + len({point[0] for point in found}),
        "first_point": {"name": first, "east_m": float(east), "north_m": float(north), "height_m": float(height)},
    }


@pytest.mark.parametrize("name", FILES)
def test_reads_as_expected(command, name):
    wanted, result = with_gnss_points(name), command.json("read", FOLDER / name)
    sights = [(station["id"], sight) for station in result["stations"] for sight in station["sights"]]
    points = result["points"]
    assert {
        "format": result["format"],
        "setups": sum(station["id"] is not None for station in result["stations"]),
        "observations": len(sights),
        "face2_observations": sum((sight["v"] or 0) > 180 for _, sight in sights),
        "coordinate_points": len(points),
        "distinct_point_names": len({point["id"] for point in points}),
        "first_observation": observation(*sights[0]) if sights else None,
        "last_observation": observation(*sights[-1]) if sights else None,
        "first_point": pytest.approx([points[0][key] for key in ("id", "e", "n", "h")], abs=1e-4) if points else None,
    } == {key: value for key, value in wanted.items() if key not in ("bytes", "sha256", "extra")} | {
        "observations": wanted["extra"].get("observations_without_damaged", wanted["observations"]),
        "first_point": wanted["first_point"] and list(wanted["first_point"].values()),
    }
    unread = [finding["message"] for finding in result["findings"] if finding["code"] == "unread-lines"]
    assert len(unread) == ("damaged_lines_negative_zenith" in wanted["extra"]), unread


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("landxml/landxml.xml", {"850": (449.720, 444.915, 1.932)}),
        (
            "jobxml/trimble_jxl_sample.jxl",
            {"700": (4128084.7443, 374313.0460, 63.2476), "PQ_01": (4128083.0148, 374311.2467, 63.5377)},
        ),
    ],
)
def test_files_that_their_own_coordinates_settle_give_the_instruments_points(command, name, stored):
    points = by_id(command.json("survey", FOLDER / name)["points"], "enh")
    assert {point: points[point] for point in stored} == {
        point: pytest.approx(place, abs=0.002) for point, place in stored.items()
    }


def test_a_landxml_file_with_east_first_is_written_the_way_that_its_own_survey_shows(command):
    source = (FOLDER / "gsi8/leica_gsi8_ertola.gsi").read_text(encoding="latin-1")
    east, north = re.search(r"STAZLIB3 .*84\.\.\d\d\+(\d+) 85\.\.\d\d\+(\d+)", source).groups()
    assert "in the recorded order" in command.text("read", FOLDER / "landxml/landxml.xml", "--out", "points.csv")
    point = command.json("read", "points.csv")["points"][0]
    assert (point["e"], point["n"]) == (int(east) / 1000, int(north) / 1000)


def test_focus_6_resection_gives_the_instruments_own_result(command):
    (station,) = command.json("station", FOLDER / "sdr33/focus6_1.sdr")["stations"]
    assert [round(station[axis], 3) for axis in "enh"] == [4.773, -2.422, 0.044]
    points = by_id(station["points"], "en")
    assert math.dist(points["1011"], (-6.794, -4.347)) < 0.005
    assert math.dist(points["1012"], (-6.773, -0.172)) < 0.005


@pytest.mark.parametrize("name", ["gsi8/RILIEVO.gsi", "gsi8/leica_gsi8_ertola.gsi", "gsi16/tps_data.gsi"])
def test_real_gsi_gives_the_same_readings_as_a_capture_of_the_record_key(command, name):
    def readings(*options):
        stations = command.json("read", FOLDER / name, *options)["stations"]
        return [[sight[key] for key in ("target", "hz", "v", "sd")] for each in stations for sight in each["sights"]]

    assert readings("--protocol", "gsi") == readings() != []
