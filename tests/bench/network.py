"""Set-ups adjusted together: what it costs with no start values, and how often it is right."""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from bench.browser import opened
from freestation import compute_survey
from support.cases import ROOT
from support.streets import (
    MISTAKES,
    OPTIONS,
    control_table,
    inside_ellipse,
    job_of_streets,
    observation_table,
    plant,
    streets,
)

RAILWAY = ROOT.parent / "shared/cases/networks/field-railway-fixed"
# None of these seeds was used while the diagnosis was written.
SEEDS = 10_000
# Linux counts a parent's peak memory as its child's, so a small process stands between the benchmark and the command.
TIMER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print([time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000])
"""


def command(folder):
    """Seconds and megabytes of the whole command, from starting Python to its JSON. Best of three."""
    words = ["survey", folder / "observations.csv", "--control", folder / "control.csv", "--sigma-control", "0"]
    program = Path(sys.executable).with_name("freestation")
    timed = [sys.executable, "-c", TIMER, program, *words, "--adjust", "--json"]
    return min(json.loads(subprocess.check_output(timed)) for _ in range(3))


def speed():
    costs = {}
    for count in (100, 1000):
        made = streets(count, 1)
        with tempfile.TemporaryDirectory() as scratch:
            (Path(scratch) / "observations.csv").write_text(observation_table(made))
            (Path(scratch) / "control.csv").write_text(control_table(made))
            costs[count] = command(Path(scratch))
    yield "1,000 set-ups, hard, with all statistics, the whole command", costs[1000][0], "s", None, 5
    yield "  its peak memory", costs[1000][1], "MB", None, 400
    yield "  against 100 set-ups", costs[1000][0] / costs[100][0], "×", None, 15
    if RAILWAY.exists():
        yield "The railway, 163 real set-ups, the whole command", command(RAILWAY)[0], "s", None, 1.5
    with opened() as app:
        app.example()
        app.ready_offline()
        seconds = []
        for seed in (1, 2, 3):
            made = streets(200, seed)
            job = job_of_streets(made)
            request = {
                "method": "network",
                "job": job | {"settings": job["settings"] | {"adjust": "together"}},
                "values": {},
            }
            worker = next((ROOT / "dist/assets").glob("solver-*.js")).name
            (reply,) = app.page.evaluate((ROOT / "tests/support/ask.js").read_text(), [f"assets/{worker}", [request]])
            verdicts = [station["status"] for station in reply["result"]["stations"]]
            native = compute_survey(made.setups, made.control, OPTIONS, adjust=True)
            assert verdicts == [station.status for station in native.stations]
            # In so long a chain, an unseen mistake could move some set-ups too far to call them checked.
            assert native.test.passed
            assert set(verdicts) <= {"checked", "unchecked"}
            assert verdicts.count("checked") > len(verdicts) / 2
            seconds.append(reply["milliseconds"] / 1000)
        yield "200 set-ups, hard, in a new worker in the browser, slowest of 3", max(seconds), "s", None, 3


def trial(seed, mistake=None):
    """Half are hard. In a third, the control is good to 5 mm and is weighted so."""
    sigma = 0.005 * (seed % 3 == 0)
    made = streets(20, seed, hard=seed % 2, sigma_control=sigma)
    name = mistake and plant(made, mistake, seed)
    return made, name, compute_survey(made.setups, made.control, replace(OPTIONS, sigma_control=sigma), adjust=True)


def mistakes():
    for mistake in MISTAKES:
        trials = [trial(SEEDS + seed, mistake) for seed in range(100)]
        first = [
            (name, next((f for f in result.findings if f.severity == "error"), None)) for _, name, result in trials
        ]
        yield (
            f"{mistake} in 20 set-ups: its point is named",
            sum(bool(f and name in f.targets) for name, f in first),
            "%",
            95,
            None,
        )
        yield "  and its kind", sum(bool(f and f.code == mistake) for _, f in first), "%", None, None
    suspect, inside = [], []
    for seed in range(1000):
        made, _, result = trial(2 * SEEDS + seed)
        suspect.append(result.status == "suspect")
        inside += [inside_ellipse(point, made.truth[point.id]) for point in result.points]
    yield "Clean networks that end as suspect, of 1,000", 100 * np.mean(suspect), "%", None, 1
    yield "True points inside their 95% ellipses", 100 * np.mean(inside), "%", 93, 97
