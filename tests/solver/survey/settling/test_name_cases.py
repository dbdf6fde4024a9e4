"""The worked cases on what a name means, in both modes and by every door."""

import pytest

from freestation import ReadOptions, compute_job, compute_survey, read_file, read_files
from freestation.report.records import survey_record
from support.cases import CASES, case_names, differences, expected, run_case
from support.doors import answer, empty_job, in_mode, with_file

# As measured, a survey lists its traverses and is no better than they are. These cases expect that.
AS_MEASURED_ONLY = {"day-two-carries-day-one"}


@pytest.mark.parametrize("name", case_names("names"))
def test_case(command, name):
    run_case(command, f"names/{name}")


@pytest.mark.parametrize("name", sorted(set(case_names("names")) - AS_MEASURED_ONLY))
def test_case_in_the_other_mode(command, name, monkeypatch):
    case = expected(f"names/{name}")
    words = case["command"]
    other = [word for word in words if word != "--adjust"] if "--adjust" in words else [*words, "--adjust"]
    monkeypatch.setattr("support.cases.expected", lambda _: case | {"command": other})
    run_case(command, f"names/{name}")


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize("name", case_names("names"))
def test_the_library_and_a_job_answer_as_the_command_does(command, name, adjust):
    folder, words = CASES / "names" / name, expected(f"names/{name}")["command"]
    files = [folder / word for word in words[1:] if (folder / word).is_file() and word != "control.csv"]
    lists = [folder / "control.csv"] if "--control" in words else []
    options = ["--control", *lists] if lists else []
    wanted = answer(command.json("survey", *files, *options, *(["--adjust"] if adjust else [])))

    control = read_file(lists[0], ReadOptions(as_control=True)).points if lists else None
    day = read_files(files, control=control)
    by_library = survey_record(compute_survey(day.setups, day.points, adjust=adjust))
    assert differences(answer(by_library), wanted, 1e-9) == []

    job = empty_job()
    for path in (*lists, *files):
        job = with_file(job, path.read_bytes())
    assert differences(answer(compute_job(in_mode(job, adjust))["survey"]), wanted, 1e-5) == []
