"""Other people's files, cut into a first download and a later one."""

import random
import re
from collections import Counter

import pytest

from support.cases import codes
from support.doors import answer, empty_job, with_file
from support.importing import survey_of
from support.real_files import DAYS, FOLDER, needs_files

pytestmark = needs_files
# A cut at a line's end leaves no whole XML.
NAMES = [name for name in DAYS if not name.endswith(("xml", "jxl")) and "jkv" not in name]


def readings(job):
    return Counter((row["target"], row.get("v"), row.get("sd")) for each in job["stations"] for row in each["sights"])


@pytest.mark.parametrize("name", NAMES)
def test_a_longer_download_loses_no_point_and_doubles_none(name):
    data = (FOLDER / name).read_bytes()
    lines = re.findall(rb"[^\r\n]*(?:\r*\n|\r)", data)
    # Its few sights do not show the unit of its angles, so the app asks.
    options = {"angles": "gon"} if "npl_350" in name else {}
    whole = with_file(empty_job(), data, "evening")
    shots = [shot["line"] for station in whole["files"][0]["contents"]["stations"] for shot in station["shots"]]
    cut = random.Random(name).choice(shots[len(shots) // 2 : -1])
    job = with_file(empty_job(), b"".join(lines[:cut]), "morning", **options)
    assert 0 < readings(job).total() < readings(whole).total()
    job["stations"][0]["sights"][-1]["code"] = "edited"
    job = with_file(job, data, "evening")
    assert readings(job) == readings(whole)
    assert sum(row.get("code") == "edited" for each in job["stations"] for row in each["sights"]) == 1
    assert answer(survey_of(job)) == answer(survey_of(whole))


def test_points_that_stay_when_the_only_control_point_is_moved_are_told_of():
    job = with_file(empty_job(), next(FOLDER.rglob("leica_gsi8_ertola.gsi")).read_bytes())
    (row,) = job["lists"][0]["rows"]
    del row["file_id"]
    row["e"] = f"{float(row['e']) + 0.3:.3f}"
    assert "not-on-control" in codes(survey_of(job))


@pytest.mark.parametrize(
    "name",
    [
        "gsi8/leica_gsi8_ertola.gsi",
        "gsi16/gsisample.gsi",
        "nikon/group_1_obs.sdr",
        "sdr33/focus6_1.sdr",
        "sdr33/sokkia_sdr33_polar.tops",
    ],
)
def test_a_download_that_begins_inside_a_set_up_continues_the_earlier_one(name):
    data = (FOLDER / name).read_bytes()
    lines, whole = data.splitlines(keepends=True), with_file(empty_job(), data)
    stations = whole["files"][0]["contents"]["stations"]
    shots = [shot["line"] for station in stations for shot in station["shots"]]
    header, middle = lines[: min(stations[0]["line"], shots[0]) - 1], len(shots) // 2
    job = with_file(empty_job(), b"".join(header + lines[shots[middle - 2] - 1 :]), "a")
    job = with_file(job, b"".join(lines[: shots[middle] + 1]), "b")
    assert readings(job) == readings(whole)
    assert answer(survey_of(job)) == answer(survey_of(whole))
