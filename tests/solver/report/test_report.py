"""The printed report's head and plan."""

import json
from itertools import combinations
from xml.etree import ElementTree

import numpy as np

from freestation.report.drawing import Drawing, Marks
from freestation.report.svg import as_svg
from support.jobs import fitted_control_job

# Of digits in 12 px DejaVu Sans, the widest of the usual system fonts.
DIGIT_WIDTH, DIGIT_HEIGHT = 7.64, 8.75


def printed_names(*marks):
    """Each name on the plan, with its left, top, right and bottom."""
    for text in ElementTree.fromstring(as_svg(Drawing(list(marks)))).iter("text"):
        if text.text.isdigit():
            width, baseline = DIGIT_WIDTH * len(text.text), float(text.get("y"))
            left = float(text.get("x")) - width * (text.get("text-anchor") == "end")
            yield text.text, (left, baseline - DIGIT_HEIGHT, left + width, baseline)


def test_names_on_a_crowded_plan_are_not_overprinted_or_cut_off():
    random = np.random.default_rng(1)
    details = Marks("detail", [str(1000 + row) for row in range(400)], *random.uniform(0, (900, 400), (400, 2)).T)
    stations = Marks("station", [str(row) for row in range(20)], *random.uniform(0, (900, 400), (20, 2)).T)
    boxes = dict(printed_names(details, stations))
    assert set(stations.names) < set(boxes)
    assert all(0 <= left < right <= 680 and 0 <= top < bottom <= 400 for left, top, right, bottom in boxes.values())
    assert not any(
        a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3] for a, b in combinations(boxes.values(), 2)
    )


def test_names_that_share_a_place_are_each_printed_once():
    control = Marks("control", ["103", "104"], np.array([0.0, 500]), np.zeros(2))
    stations = Marks("station", ["1087", "104"], np.array([0.01, 500]), np.zeros(2))
    assert sorted(name for name, _ in printed_names(control, stations)) == ["103", "104", "1087"]


def test_a_jobs_details_head_its_report_as_text(command):
    job = fitted_control_job(0)
    job["settings"] |= {"site": "Quay <b>4</b>", "instrument": "TS06", "date": " "}
    command.text("job", command.write("job.json", json.dumps(job)), "--report", "report.html")
    head = (command.folder / "report.html").read_text(encoding="utf-8").partition("<main>")[2].partition("<article>")[0]
    assert list(ElementTree.fromstring(head).itertext()) == [
        "Site",
        "Quay <b>4</b>",
        "Instrument",
        "TS06",
        "Signature",
    ]
