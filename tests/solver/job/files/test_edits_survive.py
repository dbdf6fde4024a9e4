"""What the user has changed survives a longer download and a new parting."""

from support.doors import empty_job, reply, with_file
from support.importing import APP, adding, books, job_of, lines, named, proposal, survey_of, without
from support.jobs import asked

T1 = ["B", "20", "21", "22", "T2"]


def sight(job, station, target):
    return named(named(job["stations"], station)["sights"], target, "target")


def test_an_accepted_fix_and_a_rename_survive_the_same_and_a_longer_download():
    job = job_of("control.csv", "day1bad.csv")
    (fixed,) = asked(job, "survey")["trouble"]["repair"]["fix"]["stations"]
    job["stations"][0] = fixed
    sight(job, "S2", "7")["target"] = "Manhole"
    job["stations"][1]["name"] = "Yard"
    before = books(job)
    assert "K9" not in before[0][1]
    assert books(adding(job, "day1bad.csv")) == before
    job = adding(job, "cum2bad.csv")
    assert books(job)[:2] == before
    assert [name for name, _ in books(job)] == ["S1", "Yard", "S3"]
    assert job["stations"][0]["changes"] == fixed["changes"]
    assert survey_of(job)["status"] == "checked"
    assert books(without(job, "cum2bad")) == before


def test_what_was_deleted_stays_deleted_and_what_was_typed_stays_in_its_place():
    job = job_of("day1.raw")
    del job["stations"][0]
    rows = job["stations"][0]["sights"]
    rows[2] = {"target": "typed", "hz": "10", "hd": "5"}
    job = adding(job, "cummore.raw")
    assert books(job)[0] == ("T1", ["B", "20", "typed", "22", "T2", "23", "24"])
    assert [name for name, _ in books(job)] == ["T1", "T2", "C"]


def test_a_deleted_set_up_returns_with_only_its_new_sights():
    job = job_of("day1.raw")
    del job["stations"][1]
    assert books(adding(job, "cummore.raw"))[1] == ("T1", ["23", "24"])


def test_later_sights_follow_a_split():
    job = job_of("day1.raw")
    job["stations"][1:] = asked(job, "split", key=job["stations"][1]["id"], row=3, added="own", name="Moved")
    job = adding(job, "cummore.raw")
    assert books(job)[1:3] == [("T1", T1[:3]), ("Moved", [*T1[3:], "23", "24"])]
    assert len({station["file_id"] for station in job["stations"]}) == 1


def test_later_sights_follow_a_join_and_keep_their_instrument_height():
    job = job_of("day1.raw")
    first, second = (station["id"] for station in job["stations"])
    job["stations"] = asked(job, "join", first=first, second=second)["stations"]
    job = adding(job, "cummore.raw")
    assert books(job)[0][1][-3:] == ["T2", "23", "24"]
    assert sight(job, "B", "24")["hi"] == "1.620"


def test_a_corrected_instrument_height_holds_for_the_later_sights():
    job = job_of("day1.raw")
    job["stations"][1]["hi"] = "1.260"
    job = adding(job, "cummore.raw")
    assert (job["stations"][1]["hi"], sight(job, "T1", "24").get("hi")) == ("1.260", None)


def test_an_edit_follows_its_sight_into_another_set_up():
    job = job_of("day1r.gsi")
    wanted = job_of("control.csv", "day1r.gsi")["stations"][1]["sights"][0]
    rows = [row for station in job["stations"] for row in station["sights"]]
    named(rows, wanted["record"], "record")["code"] = "pillar"
    job = adding(job, "control.csv")
    reply(job, "survey")
    assert job["stations"][1]["sights"][0] == wanted | {"code": "pillar"}


def test_a_corrected_and_a_deleted_given_point_stay_so():
    job = job_of("day1.raw")
    rows = job["lists"][0]["rows"]
    del rows[3], rows[2]["file_id"]
    rows[2]["e"] = "5560.700"
    (given,) = adding(job, "cummore.raw")["lists"]
    assert [(row["id"], row["e"], "file_id" in row) for row in given["rows"]] == [
        ("A", "5000.000", True),
        ("B", "5120.500", True),
        ("C", "5560.700", False),
    ]


def test_sights_that_the_job_has_from_elsewhere_are_not_added_again():
    """So it is in a job of an earlier version, and after a day with the instrument on a cable."""
    stations = job_of("day1.raw")["stations"]
    for number, station in enumerate(stations):
        station["id"] = f"own{number}"
        for row in station["sights"]:
            del row["record"]
    before = empty_job() | {"stations": stations}
    job = adding(before, "cummore.raw")
    assert books(job) == books(job_of("cummore.raw"))
    assert books(adding(job, "cum.raw")) == books(job)
    assert books(without(job, "cummore")) == books(before)


def test_two_downloads_that_overlap_in_a_set_up_give_it_once_and_whole():
    text = (APP / "cummore.raw").read_text().splitlines(keepends=True)
    second = "".join(text[:11] + text[17:])
    for files in ([("a", "".join(text[:23])), ("b", second)], [("b", second), ("a", "".join(text[:23]))]):
        job = empty_job()
        for name, content in files:
            job = with_file(job, content, name)
        assert books(job) == books(job_of("cummore.raw"))


def test_the_preview_says_what_a_longer_download_adds():
    view = proposal(job_of("day1.raw"), "cummore.raw")
    assert list(lines(view, "new")) == ["T2", "C"]
    assert lines(view, "changed")["T1"]["remark"] == "It gains 2 sights."
    assert list(lines(view, "same")) == ["B"]


def test_the_same_vectors_come_once_and_are_taken_out_again():
    vectors = "from,to,dx,dy,dz,sx,sy,sz\nA,B,100,20,30,0.01,0.01,0.01\nB,C,10,200,30,0.01,0.01,0.01\n"
    job = with_file(empty_job(), vectors, "first")
    del job["transformations"][0]["vectors"][0]
    longer = vectors + "A,C,110,220,60,0.01,0.01,0.01\n"
    assert "2 of them are in the job already" in proposal(job, longer.encode())["remark"]
    job = with_file(with_file(job, vectors, "first"), longer, "second")
    (network,) = job["transformations"]
    assert [row["from"] + row["to"] for row in network["vectors"]] == ["BC", "AC"]
    assert len(without(job, "second")["transformations"][0]["vectors"]) == 1
    assert without(without(job, "first"), "second")["transformations"] == []
