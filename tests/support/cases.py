"""The worked examples, and small helpers for reading results."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests/solver/cases"
STATION = ("station", EXAMPLES / "free-station/observations.csv", "--control", EXAMPLES / "free-station/control.csv")


def expected(case):
    return json.loads((CASES / case / "expected.json").read_text(encoding="utf-8"))


def lists_of(example):
    return EXAMPLES / example / "source.csv", EXAMPLES / example / "target.csv"


def example_job(name):
    return json.loads((EXAMPLES / name / "job.json").read_text(encoding="utf-8"))


def by_id(records, keys):
    return {record["id"]: [record[key] for key in keys] for record in records}


def codes(result):
    return [f["code"] for f in result["findings"]] if isinstance(result, dict) else [f.code for f in result.findings]


def largest_gap(found, wanted):
    """Between two tables of coordinates by name, over the wanted names."""
    return max(abs(a - b) for name, values in wanted.items() for a, b in zip(found[name], values, strict=True))


def differences(first, second, tolerance, path=""):
    """The places at which two JSON values differ."""
    if isinstance(first, dict) and isinstance(second, dict) and first.keys() == second.keys():
        return [place for key in first for place in differences(first[key], second[key], tolerance, f"{path}.{key}")]
    if isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        return differences(dict(enumerate(first)), dict(enumerate(second)), tolerance, path)
    if isinstance(first, int | float) and isinstance(second, int | float):
        return [] if abs(first - second) <= tolerance else [f"{path}: {first} and {second}"]
    return [] if first == second else [f"{path}: {first!r} and {second!r}"]
