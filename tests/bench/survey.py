"""A day of 50 set-ups with 5,000 sights, and one ten times that: in CPython, and in Chromium."""

import contextlib
import io
import math
import random
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np

from bench.browser import opened
from freestation import Point, compute_survey
from freestation.cli import main
from support.cases import ROOT
from support.days import EAST, NORTH, day, job_of, list_of, long_day, table_of


def command(folder):
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(["survey", str(folder / "day.csv"), "--control", str(folder / "control.csv"), "--json"]) != 2


def traverse(count, *, closed=False, tower=False):
    """Legs of 110 m, with three side shots at each set-up. It runs east, or round a ring if it is `closed`."""
    rng, places, plan = random.Random(1), {}, {}

    def put(name, middle, reach):
        e, n = (part + rng.uniform(-reach, reach) for part in (middle.real, middle.imag))
        places[name] = Point(name, EAST + e, NORTH + n, 300 + rng.uniform(-3, 3))
        return name

    put("K", -100 + 150j, 0)
    put("TOWER", 55 * count + 400j, 0)
    for index in range(count):
        radius, turn = 110 * count / math.tau, math.tau * index / count
        middle = radius * complex(math.sin(turn), math.cos(turn) - 1) if closed else complex(110 * index)
        put(f"S{index}", middle, 20)
        targets = [f"S{other % count}" for other in (index - 1, index + 1) if closed or 0 <= other < count]
        targets += [put(f"{index}-{row}", middle + 60j, 30) for row in range(3)]
        plan[f"S{index}"] = " ".join([*targets, *(["TOWER"] if tower else [])])
    if closed or tower:
        plan["S0"] = "K " + plan["S0"]
    ends = ("S0", "K") if closed or tower else ("S0", f"S{count - 1}")
    return day(plan, places, rng), [places[name] for name in ends]


SHAPES = {
    "A traverse fitted on its two ends": traverse,
    "One point seen from every set-up": partial(traverse, tower=True),
    "A loop": partial(traverse, closed=True),
}


def growth():
    """By processor time, in turns and for equally long, so that a busy spell of the computer hits both sizes alike."""
    for shape, make in SHAPES.items():
        # Up to 60 set-ups, an adjustment is also compared with the survey as measured, which would flatter the ratio.
        days = {count: make(count) for count in (70, 700)}
        for mode, adjust in (("as measured", False), ("adjusted", True)):
            works = {count: partial(compute_survey, *made, adjust=adjust) for count, made in days.items()}
            assert all(station.e is not None for station in works[70]().stations)
            timers = {count: timeit.Timer(work, "gc.enable()", time.process_time) for count, work in works.items()}
            runs = [[timer.timeit(700 // count) for count, timer in timers.items()] for _ in range(3)]
            ten_short, one_long = np.min(runs, axis=0)
            yield f"{shape}, {mode}: 700 set-ups against 70", 10 * one_long / ten_short, "×", None, 12


def measures():
    yield from growth()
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
