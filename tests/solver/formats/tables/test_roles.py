"""The column `role` in a table of observations."""

import pytest

from freestation import InputError, ReadOptions, read_file
from freestation.formats.reading import read_bytes
from support.days import CONTROL, list_of, measured, table_of
from support.doors import empty_job, with_file

WRITTEN = ["", "Position", "HEIGHT", "auto", "detail", " off ", "closing"]
ROLES = ["auto", "position", "height", "auto", "detail", "off", "closing"]


def table(roles=WRITTEN):
    header, *rows = table_of([measured("F", "K0 K1 K2 K3 K4 1 K0")]).splitlines()
    return "\n".join([f"{header},Role", *(f"{row},{role}" for row, role in zip(rows, roles, strict=True))])


def test_the_library_reads_every_role_in_any_case(command):
    (setup,) = read_file(command.write("day.csv", table())).setups
    assert [sight.role for sight in setup.sights] == ROLES


def test_the_command_uses_each_sight_as_its_role_says(command):
    files = command.write("day.csv", table()), command.write("control.csv", list_of(CONTROL))
    (station,) = command.json("station", files[0], "--control", files[1])["stations"]
    assert [each["target"] for each in station["residuals"]] == ["K0", "K1", "K3"]
    assert [each["target"] for each in station["height_residuals"]] == ["K0", "K2", "K3"]
    assert [each["target"] for each in station["closing"]] == ["K0"]
    assert [each["id"] for each in station["points"]] == ["K4"]


def test_the_app_stores_each_role():
    (station,) = with_file(with_file(empty_job(), list_of(CONTROL)), table())["stations"]
    assert ["off" if row.get("off") else row.get("role", "auto") for row in station["sights"]] == ROLES


def test_a_column_of_roles_can_be_chosen_where_there_is_no_header():
    options = ReadOptions(columns=("target", "hz", "hd", "role"), angles="deg")
    (station,) = read_bytes(b"A,10.5,50.1,closing\nB,20.5,60.1,-\n", options).stations
    assert [shot.sight.role for shot in station.shots] == ["closing", "auto"]


def test_another_word_is_refused_with_its_place_and_the_remedies():
    with pytest.raises(InputError) as refusal:
        read_bytes(table([*WRITTEN[:2], "backsight", *WRITTEN[3:]]).encode(), ReadOptions())
    for words in ("line 4, column Role", "“backsight” is not a role", "closing, off", "give it another header"):
        assert words in refusal.value.message
