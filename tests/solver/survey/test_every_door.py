"""Simulated days, good and with one blunder: one answer by every door, and in any order."""

import random

import pytest

from freestation import StationOptions, compute_job, compute_survey, read_file
from freestation.report.records import survey_record
from support import real_days
from support.cases import differences
from support.doors import answer, empty_job, in_mode, reply, with_file

BLUNDERS_OF_EACH_KIND = 2


def days():
    """Each kind with no blunder and with some that it has a place for. Together they hold every blunder."""
    chance, blunders = random.Random(25), list(real_days.BLUNDERS)
    for kind, make in real_days.KINDS.items():
        seed = chance.randrange(1000)
        yield kind, seed, None
        found = 0
        for blunder in list(blunders):
            try:
                make(seed, blunder)
            except real_days.NotApplicableError:
                continue
            yield kind, seed, blunder
            blunders.append(blunders.pop(blunders.index(blunder)))
            if (found := found + 1) == BLUNDERS_OF_EACH_KIND:
                break


DAYS = list(days())


def test_every_blunder_is_tried():
    assert {blunder for _, _, blunder in DAYS} == {None, *real_days.BLUNDERS}


def job_of(day, *, control_first=True):
    job = empty_job() | {"settings": {"crs": day.options[1]} if day.options else {}}
    for content in (day.control, day.observations) if control_first else (day.observations, day.control):
        job = with_file(job, content)
    return job


@pytest.mark.parametrize(("kind", "seed", "blunder"), DAYS)
def test_every_door_gives_the_same_points_verdicts_and_first_error(command, kind, seed, blunder):
    day = real_days.KINDS[kind](seed, blunder)
    files = command.write("day.csv", day.observations), command.write("control.csv", day.control)
    options = StationOptions(crs=day.options[1] if day.options else None)
    points = {}
    for adjust in (False, True):
        wanted = answer(command.json("survey", files[0], "--control", files[1], *day.options, *["--adjust"] * adjust))
        by_library = compute_survey(read_file(files[0]).setups, read_file(files[1]).points, options, adjust=adjust)
        assert differences(answer(survey_record(by_library)), wanted, 1e-9) == []
        by_job = compute_job(in_mode(job_of(day, control_first=adjust), adjust))["survey"]
        assert differences(answer(by_job), wanted, 1e-5) == []
        points[adjust] = set(wanted["points"])
    assert points[False] <= points[True]
    if blunder is None:
        assert points[False] == set(day.truth) - {line.split(",")[0] for line in day.control.splitlines()}


@pytest.mark.parametrize(("kind", "seed", "blunder"), DAYS[1::3])
def test_the_order_of_requests_changes_nothing(kind, seed, blunder):
    job = in_mode(job_of(real_days.KINDS[kind](seed, blunder)), adjust=True)
    requests = [("survey", {}), ("network", {}), ("compute", {})]
    requests += [(method, {"key": each["id"]}) for each in job["stations"] for method in ("station", "diagnose")]
    replies = []
    for order in (requests, requests[::-1], random.Random(seed).sample(requests, len(requests))):
        # Another job in between leaves nothing remembered.
        reply(empty_job(), "settings")
        replies.append({(method, *asked.values()): reply(job, method, **asked) for method, asked in order})
    assert all("result" in each for each in replies[0].values())
    assert replies[0] == replies[1] == replies[2]


@pytest.mark.parametrize("adjust", [False, True])
@pytest.mark.parametrize(("kind", "seed", "blunder"), DAYS[2::6])
def test_the_order_of_the_control_lists_changes_nothing(kind, seed, blunder, adjust):
    job = in_mode(job_of(real_days.KINDS[kind](seed, blunder)), adjust)
    (control,) = job["lists"]
    # The second list repeats two points, 12 mm away, and has the last one to itself.
    again = [row | {"e": f"{float(row['e']) + 0.012:.4f}"} for row in control["rows"][:2]]
    lists = [control | {"rows": control["rows"][:-1]}, control | {"id": "more", "rows": [control["rows"][-1], *again]}]
    forwards, backwards = (compute_job(job | {"lists": each})["survey"] for each in (lists, lists[::-1]))
    assert differences(answer(forwards), answer(backwards), 1e-7) == []
    assert "repeated-name" in [finding["code"] for finding in forwards["findings"]]
