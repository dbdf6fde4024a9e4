"""A list of points that is imported shows what it would change, and changes only that."""

import itertools

import pytest

from support.doors import empty_job, reply, with_file
from support.importing import APP, adding, job_of, lines, named, proposal, without

OLD = b"id,e,n,h,code\nK1,100,200,10,pin\nK2,300,200,11,pin\nK3,300,400,12,bolt\nK4,100,400,13,bolt\n"
NEW = b"id,e,n\nK1,100,200\nK2,300.03,200.04\nK3,300,400\nK5,500,500\n"
HOUSE = b"id,e,n\nH1,150,250\nH2,160,250\n"


def rows(job):
    return {row["id"]: row for row in job["lists"][0]["rows"]}


def added(job, content, name, **choices):
    return with_file(job, content, name, choices)


def proposed(view, kind):
    return {name: line["proposed"] for name, line in lines(view, kind).items()}


@pytest.fixture
def job():
    return added(empty_job(), OLD, "old")


def test_a_newer_list_shows_what_moved_what_is_new_and_what_it_lacks(job):
    view = proposal(job, NEW)
    assert proposed(view, "moved") == {"K2 · 50 mm": True}
    assert proposed(view, "new") == {"K5": True}
    assert proposed(view, "missing") == {"K4": False}
    assert list(lines(view, "same")) == ["K1 and K3"]
    assert (view["changes"], view["remark"]) == (2, "The file has no heights or codes. Yours stay.")


def test_an_empty_column_erases_nothing(job):
    assert rows(added(job, NEW, "new"))["K2"] == {
        "id": "K2",
        "e": "300.030",
        "n": "200.040",
        "h": "11.000",
        "code": "pin",
    }
    both = job_of("control.csv", "control-plan-only.csv")
    before = rows(job_of("control.csv"))
    assert all(
        (rows(both)[name]["h"], rows(both)[name]["code"]) == (row["h"], row["code"]) for name, row in before.items()
    )


def test_a_withdrawn_point_is_removed_at_a_tick_and_a_move_can_be_declined(job):
    view = proposal(job, NEW)
    keys = [lines(view, "missing")["K4"]["key"], lines(view, "moved")["K2 · 50 mm"]["key"]]
    after = rows(added(job, NEW, "new", reversed=keys))
    assert (list(after), after["K2"]) == (["K1", "K2", "K3", "K5"], rows(job)["K2"])


def test_what_the_user_corrected_deleted_or_renamed_stays_so(job):
    own = job["lists"][0]["rows"]
    own[0]["e"], own[1]["id"] = "100,9", "Pillar"
    del own[2]
    view = proposal(job, OLD)
    assert "You corrected it by hand." in lines(view, "moved")["K1 · 900 mm"]["remark"]
    assert lines(view, "new")["K2"]["remark"] == "You renamed it to Pillar."
    assert "You deleted it" in lines(view, "new")["K3"]["remark"]
    assert (view["changes"], lines(view, "missing")) == (0, {})
    assert added(job, OLD, "old")["lists"] == job["lists"]


def test_an_older_version_does_not_take_back_a_newer_one(job):
    job = added(job, NEW, "new")
    assert added(job, OLD, "old")["lists"] == job["lists"]


def test_names_that_differ_only_in_blanks_or_case_keep_their_own_points():
    after = rows(job_of("case.csv", "case2.csv"))
    assert {name: row["e"] for name, row in after.items()} == {
        "1 1": "10.010",
        "11": "500.000",
        "a1": "30.010",
        "A1": "700.000",
    }


def test_a_name_in_other_letters_is_the_same_point_where_only_one_fits(job):
    assert rows(added(job, b"id,e,n\nk 1,100.01,200\n", "one"))["K1"]["e"] == "100.010"


def test_of_two_positions_of_one_name_neither_wins_unasked(job):
    view = proposal(job, "dup.csv", purpose="control")
    twice = [line for group in view["groups"] for line in group["lines"] if "twice, 76.0" in line["remark"]]
    assert [line["proposed"] for line in twice] == [False, False]
    assert adding(job, "dup.csv", purpose="control")["lists"] == job["lists"]
    assert rows(adding(job, "dup.csv", purpose="control", reversed=[twice[1]["key"]]))["K1"]["e"] == "50.000"


def test_points_beside_the_control_are_a_design_unless_the_user_says_otherwise(job):
    control = job["lists"][0]
    after = added(job, HOUSE, "house", at_hand=control["id"])
    assert after["lists"][0] == control
    assert (after["lists"][1]["control"], after["lists"][1]["purpose"]) == (False, "design")
    assert list(rows(added(job, HOUSE, "house", purpose="control")))[-2:] == ["H1", "H2"]


def test_the_same_names_at_other_places_are_no_version_of_the_control(job):
    view = proposal(job, b"id,e,n\nK1,900,900\nK2,910,900\n")
    assert (view["destination"]["purpose"], view["destination"]["into"]) == ("design", "")
    assert "Control has K1 and K2 too, at other places" in view["remark"]


def test_the_first_points_are_control_even_beside_a_files_own():
    job = added(job_of("day1.raw"), HOUSE, "first")
    assert named(job["lists"], "first")["control"]


def test_the_preview_names_the_set_ups_that_use_a_point_and_how_far_their_points_move():
    job = job_of("control.csv", "day1r.gsi")
    control = (APP / "control.csv").read_bytes().replace(b"461000,111", b"461000,136")
    assert "Used by S1" in lines(proposal(job, control), "moved")["K1 · 25 mm"]["remark"]
    assert "points of the job move, by up to" in reply(job, "effect", control, options={}, choices={})["result"]


@pytest.mark.parametrize("order", list(itertools.permutations(["old", "new", "newest"])))
def test_files_are_taken_out_in_any_order_and_leave_what_was_typed(order):
    files = {"old": OLD, "new": NEW, "newest": b"id,e,n\nK2,300.05,200.04\nK4,100,400.01\nK6,1,2\n"}
    typed = empty_job()
    typed["lists"][0]["rows"] = [{"id": "K3", "e": "300.02", "n": "400"}, {"id": "T", "e": "5", "n": "6"}]
    job = typed
    for name, content in files.items():
        job = added(job, content, name, purpose="control")
    left = set(files)
    for name in order:
        job = without(job, name)
        left.remove(name)
        newest = next((each for each in reversed(files) if each in left), None)
        assert (
            rows(job).get("K2", {}).get("e")
            == {"old": "300.000", "new": "300.030", "newest": "300.050", None: None}[newest]
        )
    assert rows(job) == rows(typed)


def test_a_design_that_is_redrawn_is_a_version_of_its_list(job):
    job = added(job, HOUSE, "house")
    view = proposal(job, HOUSE.replace(b"250", b"253"))
    assert view["destination"]["into"] == named(job["lists"], "house")["id"]
    assert len(lines(view, "moved")) == 2
