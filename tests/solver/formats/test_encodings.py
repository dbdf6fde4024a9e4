"""Bytes to text: tables in code pages and in Unicode, XML in what it declares, and JSON."""

import json
import subprocess
import sys

import pytest

from freestation import InputError
from freestation.formats.decoding import decode
from freestation.formats.options import ReadOptions
from freestation.formats.reading import read_bytes
from freestation.job.document import parse_jobs
from support.cases import codes
from support.code_pages import LISTS, point_list
from support.doors import empty_job

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def read(data, **options):
    return read_bytes(data, ReadOptions(**options))


@pytest.mark.parametrize("plain_rows", [0, 20_000])
@pytest.mark.parametrize("language", LISTS)
def test_a_list_in_its_code_page_wherever_its_first_accent_stands(language, plain_rows):
    page, words = LISTS[language]
    contents = read(point_list(words, plain_rows).encode(page))
    assert list(contents.points.codes[plain_rows:]) == words
    assert page in next(each.message for each in contents.findings if each.code == "encoding-guessed")


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("language", ["Czech", "Russian"])
def test_unicode_needs_no_notice(language, encoding):
    _, words = LISTS[language]
    contents = read(point_list(words).encode(encoding))
    assert list(contents.points.codes) == words
    assert "encoding-guessed" not in codes(contents)


@pytest.mark.parametrize("encoding", ["windows-1250", "utf-8"])
@pytest.mark.parametrize("padding", [5, 1000])
def test_the_noise_of_a_serial_line_does_not_change_the_encoding(encoding, padding):
    text = point_list(LISTS["Slovene"][1])
    assert decode(b"\0\x02" + text.encode(encoding) + b"\x1a" + bytes(padding)).text == text


def test_a_byte_order_mark_holds_where_the_text_is_damaged():
    with pytest.raises(InputError, match="line 2: This is not valid utf-8"):
        read(b"\xef\xbb\xbf" + point_list(["Točka"]).encode("windows-1250"))


def test_a_stated_encoding_wins_over_the_guess():
    data = point_list(["Točka"]).encode("windows-1250")
    assert read(data).points.codes == ("Točka",)
    contents = read(data, encoding="windows-1252")
    assert contents.points.codes == ("Toèka",)
    assert "encoding-guessed" not in codes(contents)


def test_plain_text_loads_neither_chardet_nor_openpyxl(tmp_path):
    (path := tmp_path / "list.csv").write_text(point_list(["Točka"]), encoding="utf-8")
    script = "import sys, freestation.cli; freestation.cli.main(sys.argv[1:]); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script, "read", path], encoding="utf-8").split()
    assert "Točka" in printed
    assert not {"chardet", "openpyxl"} & set(printed)


def landxml(declared, name="Točka"):
    points = f'<CgPoints><CgPoint name="{name}">1 2</CgPoint></CgPoints>'
    return f'<?xml version="1.0" encoding="{declared}"?>\n<LandXML>{points}</LandXML>'


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("utf-8", "utf-8-sig"),
        ("utf-16", "utf-16"),
        ("utf-16", "utf-16-be"),
        ("windows-1250", "windows-1250"),
        ("ISO-8859-2", "ISO-8859-2"),
    ],
)
def test_xml_is_read_in_the_encoding_that_it_declares(declared, actual):
    assert read(landxml(declared, "Šančka").encode(actual)).points.ids == ("Šančka",)


@pytest.mark.parametrize(
    ("declared", "actual", "name", "line"),
    [
        ("utf-8", "windows-1250", "Točka", 2),
        ("utf-16", "utf-8", "Točka", 1),
        ("utf-8", "utf-16", "Točka", 1),
        ("ansi-x", "windows-1250", "Točka", 1),
        ("GB2312", "GB2312", "点", 1),
    ],
)
def test_xml_in_another_encoding_is_refused_until_that_is_named(declared, actual, name, line):
    data = landxml(declared, name).encode(actual)
    with pytest.raises(InputError, match=f"line {line}: .*--encoding"):
        read(data)
    assert read(data, encoding=actual).points.ids == (name,)


def test_blank_lines_before_xml_count_in_a_refusal():
    with pytest.raises(InputError, match=r"line 4: .*cut off"):
        read(b"\r\n\n" + landxml("utf-8").encode()[:-3])


@pytest.mark.parametrize("encoding", UNICODE)
def test_a_job_file_in_any_unicode(encoding):
    text = json.dumps(empty_job() | {"name": "Točka"}, ensure_ascii=False)
    assert parse_jobs(text.encode(encoding))[0][0]["name"] == "Točka"


def test_a_job_file_in_a_code_page_is_refused():
    text = json.dumps(empty_job() | {"name": "Točka"}, ensure_ascii=False)
    with pytest.raises(InputError, match="damaged"):
        parse_jobs(text.encode("windows-1250"))
