"""The quick ways for long lists give what the careful ones do."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from freestation import PointList, ReadOptions
from freestation.api import handle
from freestation.formats.reading import read_bytes
from freestation.formats.tables.even_rows import EvenRows
from freestation.job.lists import point_rows, read_list
from freestation.job.rows import Rows
from support.doors import empty_job, with_file

MILLIMETRES = st.one_of(st.integers(-1100, 1100), st.integers(-(10**13) + 1, 10**13 - 1))
CELLS = st.sampled_from(["1.5", "-2", "0", " 3", "", "-", "x", "1e3", "=1", "Total", "id", "e"])


@given(st.lists(st.tuples(MILLIMETRES, MILLIMETRES, MILLIMETRES), min_size=1, max_size=6))
def test_coordinates_are_written_as_python_writes_them(millimetres):
    values = np.array(millimetres) / 1000
    rows = point_rows(PointList("grid", tuple(f"P{row}" for row in range(len(values))), values))
    assert [[row[key] for key in "enh"] for row in rows] == [[f"{value:.3f}" for value in row] for row in values]


def outcome(text):
    try:
        contents = read_bytes(text.encode(), ReadOptions())
    except ValueError as error:
        return str(error)
    return contents.points.records(), contents.findings, list(contents.lines)


@given(st.lists(st.lists(CELLS, min_size=4, max_size=4), max_size=4), st.integers(0, 2))
def test_a_table_of_even_rows_reads_as_it_does_row_by_row(rows, place):
    lines = ["A;1;2;3", "B;4;5;6"]
    lines[place:place] = map(";".join, rows)
    text = "id;e;n;h\n" + "\n".join(lines)
    # A quotation mark sends a table the careful way.
    assert outcome(text) == outcome(text.replace("A;1", '"A";1'))


def test_even_rows_behave_as_a_list_of_rows():
    plain = [[str(row), "x", ""] for row in range(6)]
    even = EvenRows.of([",".join(row) for row in plain], ",")
    for rows in (plain, even):
        del rows[0], rows[:1], rows[3:]
    assert (list(even), even[-1], even[1:], len(even)) == (plain, plain[-1], plain[1:], 3)
    assert EvenRows.of(["1,2", "1,2,3", "1"], ",") is None


@given(st.lists(st.text("a\n ", max_size=2), min_size=1, max_size=4))
def test_a_column_crosses_to_the_browser_and_back_whatever_its_cells_hold(cells):
    assert Rows.unpacked(len(cells), Rows(len(cells), {"code": cells}).packed()).columns == {"code": cells}


def test_the_rehearsal_solves_a_station():
    assert json.loads(handle('{"method": "rehearse", "arguments": {}}')[0])["result"]["status"] == "checked"


def test_a_file_travels_beside_the_reply_as_bytes():
    job = with_file(empty_job(), "id,e,n\nTočka,1.5,2.5")
    arguments = {"key": "control", "extension": "csv"}
    request = {
        "method": "export",
        "arguments": arguments,
        "job": job | {"lists": ["control"], "files": []},
        "records": job["lists"],
    }
    text, *buffers = handle(json.dumps(request).encode())
    assert json.loads(text)["result"]["bytes"] == {"type": "bytes", "buffer": 0}
    assert "Točka,1.5000,2.5000".encode() in buffers[0]


def test_typed_slavic_hemispheres_are_read_by_the_longitudes():
    rows = [{"id": "A", "lat": "46°30'S", "lon": "14°30'V"}]
    points = read_list({"name": "", "kind": "geographic", "rows": rows}).points
    assert [points.records()[0][key] for key in ("lat", "lon")] == pytest.approx([46.5, 14.5])
