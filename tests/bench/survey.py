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
    with tempfile.TemporaryDirectory() as scratch:
        timers = {}
        for count, (setups, control) in days.items():
            (folder := Path(scratch) / str(count)).mkdir()
            (folder / "day.csv").write_text(table_of(setups))
            (folder / "control.csv").write_text(list_of(control))
            timers[count] = timeit.Timer(partial(command, folder), "gc.enable()")
        # In turns and for equally long, so that a busy spell of the computer hits both alike.
        runs = [[timer.timeit(500 // count) * count / 500 for count, timer in timers.items()] for _ in range(3)]
    seconds = dict(zip(days, np.min(runs, axis=0), strict=True))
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
