"""A day of 50 set-ups with 5,000 sights, and one ten times that: in CPython, and in Chromium."""

import contextlib
import io
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy as np

from bench.browser import opened
from freestation.cli import main
from support.cases import ROOT
from support.days import job_of, list_of, long_day, table_of


def command(folder):
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(["survey", str(folder / "day.csv"), "--control", str(folder / "control.csv"), "--json"]) != 2


def measures():
    days = {count: long_day(count) for count in (50, 500)}
    seconds = {}
    for count, (setups, control) in days.items():
        with tempfile.TemporaryDirectory() as scratch:
            (Path(scratch) / "day.csv").write_text(table_of(setups))
            (Path(scratch) / "control.csv").write_text(list_of(control))
            seconds[count] = min(timeit.repeat(partial(command, Path(scratch)), "gc.enable()", number=1, repeat=3))
    yield "Survey of 50 set-ups and 5,000 sights, from file to JSON in CPython", seconds[50], "s", None, 1
    yield "  ten times that, against it", seconds[500] / seconds[50], "×", None, 12
    worker = next((ROOT / "dist/assets").glob("solver-*.js")).name
    with opened() as app:
        app.open_job(job_of(*days[50]))
        app.ready_offline()
        ask = partial(app.page.evaluate, (ROOT / "tests/support/ask.js").read_text())
        for count, made in days.items():
            # Each in a new worker, so the time includes loading the survey's code.
            replies = [
                ask([f"assets/{worker}", [{"method": "survey", "job": job_of(*made), "values": {}}]]) for _ in "ab"
            ]
            assert all(len(reply["result"]["stations"]) == count for (reply,) in replies)
            seconds[count] = min(reply["milliseconds"] for (reply,) in replies) / 1000
        yield "The same survey in the browser", seconds[50], "s", None, 3
        yield "  ten times that, against it", seconds[500] / seconds[50], "×", None, 12
        for name in ("S0", "S25", "S49"):
            app.open_station(name)
            app.page.wait_for_timeout(3000)
            times = app.page.evaluate("probes.keystrokes(100, 60, 'Slope, row 1')")
            yield (
                f"Keystroke to its station's result in it, 95th percentile, at {name}",
                np.percentile(times, 95),
                "ms",
                None,
                50,
            )
