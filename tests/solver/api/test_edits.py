"""The edits that Python works out for the app: splitting, joining, and a file's set-up in a typed one."""

import pytest

from support.doors import empty_job, reply, with_file
from support.jobs import asked, station_job

DAY = b"station,target,hz,hd,hi\nStrasse1,A,10gon,50,1.5\nStrasse1,B,90gon,60,1.5\n"
FROM_FILE = {"file": "day", "file_id": "f", "file_scale": "0.9996", "file_unit": "ft", "verticals": "elevation"}


def job_with(first, second=None, rows=()):
    job = empty_job()
    job["lists"][0]["rows"] = list(rows)
    job["stations"] = [{"id": "first", "name": "S1", "sights": [{"target": "A"}, {"target": "B"}]} | first]
    if second is not None:
        job["stations"].append({"id": "second", "name": "S2", "sights": [{"target": "C"}]} | second)
    return job


def split(first):
    return asked(job_with(first), "split", key="first", row=1, added="second", name="S2")


def join(first, second, rows=()):
    return reply(job_with(first, second, rows), "join", first="first", second="second")


def joined(first, second):
    (station,) = join(first, second)["result"]["stations"]
    return station


def imported(typed, day=DAY):
    job = job_with({"sights": []} | typed)
    return with_file(job, day, "day", {"waiting": "first"})["stations"]


def test_a_split_keeps_each_sights_instrument_height():
    first, second = split({"sights": [{"target": "A", "hi": "1.5"}, {"target": "B"}]})
    assert first["sights"] == [{"target": "A", "hi": "1.5"}]
    assert second == {"id": "second", "name": "S2", "stands": "auto", "sights": [{"target": "B", "hi": "1.5"}]}


def test_both_parts_of_a_split_keep_their_file_but_only_the_first_its_point():
    own = {"recorded": {"e": "1", "n": "2"}, "overruled": ["new-station", "repeated-name"]}
    first, second = split(FROM_FILE | own)
    assert first.items() >= (FROM_FILE | own).items()
    assert second.items() >= FROM_FILE.items()
    assert "recorded" not in second
    assert second["overruled"] == ["repeated-name"]


@pytest.mark.parametrize(("hi", "own"), [("1.6", "1.6"), ("1,50", None)])
def test_a_join_gives_the_later_sights_their_own_height_only_where_it_differs(hi, own):
    station = joined({"hi": "1.5"}, {"hi": hi})
    assert station["hi"] == "1.5"
    assert [row.get("hi") for row in station["sights"]] == [None, None, own]


def test_a_join_keeps_the_history_and_each_doubt_once_and_takes_the_later_target_height():
    doubt = {"code": "unread-geometry", "severity": "error", "message": "Line 3"}
    station = joined({"doubts": [doubt], "ht": "2"}, {"doubts": [doubt], "changes": ["Earlier"]})
    assert station["doubts"] == [doubt]
    assert "ht" not in station
    assert station["changes"][0] == "Earlier"
    assert station["changes"][1]["values"] == {"name": "S2"}


@pytest.mark.parametrize(("first", "second"), [({"file_id": "f"}, {}), ({}, {"file_id": "f"})])
def test_a_join_with_a_typed_set_up_keeps_the_file(first, second):
    assert joined(first, second)["file_id"] == "f"


def test_the_points_of_a_file_whose_last_set_up_is_joined_do_not_become_the_users():
    rows = [{"id": "A", "file_id": "g"}, {"id": "B"}]
    (changed,) = join({"file_id": "f"}, {"file_id": "g"}, rows)["result"]["lists"]
    assert changed["rows"] == [{"id": "A", "file_id": "f"}, {"id": "B"}]


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({}, {"prism_constant": "-30"}, "prism constants"),
        ({"verticals": "elevation"}, {}, "from the horizon"),
        ({"file_scale": "0.9996"}, {"file_scale": "1.0002"}, "scale factors"),
    ],
)
def test_set_ups_whose_sights_are_read_differently_are_not_joined(first, second, words):
    assert words in join(first, second)["refusal"]["message"]


@pytest.mark.parametrize(("first", "second"), [("", "0"), ("-34,4", "-34.40")])
def test_one_prism_constant_may_be_written_in_two_ways(first, second):
    assert len(joined({"prism_constant": first}, {"prism_constant": second})["sights"]) == 3


@pytest.mark.parametrize("typed", [{"hi": "1,5"}, {"name": "Straße 1"}, {"prism_constant": "-30", "stands": "free"}])
def test_a_files_set_up_fills_a_typed_one_that_agrees_with_it(typed):
    (station,) = imported(typed)
    assert station["id"] == "first"
    assert (station["name"], station["hi"], station["file"]) == ("Strasse1", "1.500", "day")
    assert station["file_id"]
    assert station.get("prism_constant") == typed.get("prism_constant")
    assert station["stands"] == typed.get("stands", "auto")


@pytest.mark.parametrize("typed", [{"hi": "1,6"}, {"hi": "tall"}, {"name": "Pillar"}])
def test_a_typed_set_up_that_contradicts_the_file_stays_beside_it(typed):
    first, second = imported(typed)
    assert (first["sights"], len(second["sights"])) == ([], 2)


def test_a_set_up_with_no_name_takes_the_typed_one():
    (station,) = imported({"name": "Pillar"}, b"target,hz,hd\nA,10gon,50\n")
    assert station["name"] == "Pillar"


@pytest.mark.parametrize(("typed", "count"), [({}, 2), ({"hi": "1.5"}, 3)])
def test_several_set_ups_replace_only_an_untouched_station(typed, count):
    assert len(imported(typed, DAY + b"T,A,20gon,70,1.4\n")) == count


def test_an_unfixed_point_is_accepted_under_its_folded_name_and_keeps_its_other_marks():
    job = station_job()
    job["lists"][0]["rows"] = [{"id": "Straße1", "verdict": "local Unfixed"}, {"id": "B", "verdict": "unfixed"}]
    (changed,) = asked(job, "accept_unfixed", names=["STRASSE 1"])["lists"]
    assert changed["rows"] == [{"id": "Straße1", "verdict": "local"}, {"id": "B", "verdict": "unfixed"}]
