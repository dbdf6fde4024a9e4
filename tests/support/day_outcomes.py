"""What the survey makes of a simulated day, held against its truth."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path

from freestation import StationOptions, read_file
from freestation.survey.input import settle
from freestation.survey.library import with_safe_fixes
from freestation.survey.run import SurveyRun

WRONG = 0.150
# The blunders that a closed day must name, with the codes that do.
CAUSES = {
    "distance": {"bad-distance"},
    "leg": {"bad-distance"},
    "angle": {"bad-direction"},
    "first_angle": {"bad-direction"},
    "wrong_name": {"wrong-target"},
    "wrong_mark": {"wrong-station"},
    "moved_control": {"moved-point"},
}


def read_day(day):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (("day.csv", day.observations), ("control.csv", day.control)):
            Path(folder, name).write_text(text)
        return read_file(Path(folder, "day.csv")).setups, read_file(Path(folder, "control.csv")).points


def run_of(day, setups, control, *, honest):
    """With the true accuracies stated, or else with the defaults."""
    options = StationOptions(crs=day.options[1] if day.options else None)
    if honest:
        options = replace(options, sigma_control=float(day.honest[-1]) / 1000)
    return SurveyRun(settle(setups, control, options, as_survey=True))


def after_our_fix(run, control, mode):
    fixed, changes = with_safe_fixes(run, control, mode)
    return fixed.result(mode, compare=False) if changes else None


def wrongly_checked(result, day):
    """The points that are over 150 mm wrong in plan or in height, and checked there."""
    found = []
    for point in result.points:
        if truth := day.truth.get(point.id):
            in_plan = point.status == "checked" and math.dist((point.e, point.n), truth[:2]) > WRONG
            in_height = point.height_status == "checked" and abs(point.h - truth[2]) > WRONG
            found += [point.id] * (in_plan or in_height)
    return found


def is_alarm(result):
    statuses = {result.status, result.height_status, *(point.status for point in result.points)}
    return bool(statuses & {"suspect", "unsolved"})


def names_the_blunder(result, planted):
    """Whether one of the first three findings is about the planted point, and at its set-up if it has one."""
    causes = {code for codes in CAUSES.values() for code in codes} | {"ambiguous-diagnosis", "two-points-one-name"}
    return any(
        finding.code in causes and set(planted.targets) & set(finding.targets) for finding in result.findings[:3]
    )
