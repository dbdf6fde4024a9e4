import subprocess
import sys

import pytest

import freestation
from freestation import format_angle
from support.cases import STATION, by_id, codes
from support.field import CONTROL, level


def test_python_dash_m_is_the_same_command():
    done = subprocess.run(
        [sys.executable, "-m", "freestation", *STATION], capture_output=True, encoding="utf-8", check=True
    )
    assert all(words in done.stdout for words in ("CHECKED", "277.936", "327.071", "239°28'02\""))


def test_every_public_name_can_be_imported():
    assert all(getattr(freestation, name) for name in freestation.__all__)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("station", "missing.csv"), "missing.csv: No such file"),
        (STATION[:2], "--control"),
        ((*STATION, "--sigma-hz", "0"), "direction accuracy"),
        ((*STATION, "--tolerance", "much"), "--tolerance"),
        ((*STATION, "--crs", "EPSG:4326"), "is not a grid"),
        ((*STATION, "--out", "points.pdf"), "not a supported output format"),
        ((*STATION, "--closing", "P9"), "P9: not in the control list"),
    ],
)
def test_refusals(command, arguments, words):
    assert words in command.refusal(*arguments)


def test_one_name_with_two_positions_names_both_lines(command):
    control = command.write("control.csv", STATION[3].read_text() + "P1,1,2\n")
    assert "control.csv, lines 2 and 5: P1 has two positions" in command.refusal(*STATION[:3], control)


def test_an_input_file_is_never_overwritten(command):
    control = command.write("control.csv", STATION[3].read_text())
    assert "overwritten" in command.refusal(*STATION[:3], control, "--out", control)


def test_many_stations_in_one_file_and_a_single_sight(command):
    sights = command.write("sights.csv", STATION[1].read_text() + "N,101,100-00-00,10\nM,P1,0-00-00,5\n")
    stations = command.json("station", sights, *STATION[2:], "--out", "points.csv")["stations"]
    assert [(station["id"], station["status"]) for station in stations] == [("N", "checked"), ("M", "unsolved")]
    assert (command.status, stations[1]["e"], codes(stations[1])) == (1, None, ["not-tied"])
    assert list(by_id(command.json("read", "points.csv")["points"], "e")) == ["N", "101"]


def test_fix_closing_shot_and_stake_out(command):
    rows = [
        f"S,{name},{format_angle(level(point).hz, 'gon', 4)},{level(point).hd}"
        for name, point in zip("BACC", [*CONTROL[:3], CONTROL[2]], strict=True)
    ]
    control = command.write("control.csv", "id,e,n\n" + "".join(f"{p.id},{p.e},{p.n}\n" for p in CONTROL))
    arguments = (
        "station",
        command.write("sights.csv", "\n".join(["station,target,hz,hd", *rows])),
        "--control",
        control,
        "--closing",
        "C",
    )
    assert codes(command.json(*arguments)["stations"][0])[0] == "swapped-targets"
    shot = f"{format_angle(level(CONTROL[3]).hz, 'deg', 4)},{level(CONTROL[3]).hd - 0.25}"
    (station,) = command.json(*arguments, "--apply-fix", "--stake-out", "D", "--shot", shot)["stations"]
    assert (station["status"], codes(station), len(station["changes"])) == ("checked", ["closing-agrees"], 1)
    assert station["stake_out"][0]["move"] == pytest.approx({"forward": 0.25, "right": 0, "up": None}, abs=1e-5)
