"""The worked examples, and small helpers for reading results."""

import json
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests/solver/cases"
STATION = ("station", EXAMPLES / "free-station/observations.csv", "--control", EXAMPLES / "free-station/control.csv")


def expected(case):
    return json.loads((CASES / case / "expected.json").read_text(encoding="utf-8"))


def case_names(folder):
    return sorted(path.name for path in (CASES / folder).iterdir())


def at_path(node, path):
    """The value at a dotted path, in which `@NAME` is the item of that id. None where there is none."""
    for key in path.split("."):
        if node is None:
            break
        if key.startswith("@"):
            node = next((item for item in node if item["id"] == key[1:]), None)
        else:
            node = (node[int(key) :] or [None])[0] if key.lstrip("-").isdigit() else node.get(key)
    return node


def run_case(command, name, *more):
    """Run a case's command on a copy of its files, and hold the outcome to all that the case expects."""
    case = expected(name)
    wanted = case["expect"]
    shutil.copytree(CASES / name, command.folder, dirs_exist_ok=True)
    output = command.text(*case["command"], *more)
    assert command.status == wanted.get("exit", command.status), command.error
    for path, value in wanted.get("values", {}).items():
        found = at_path(json.loads(output), path) if output else None
        exact = value is None or isinstance(value, str | bool)
        assert found == (value if exact else pytest.approx(value, abs=wanted["tolerance"])), path
    for words in wanted.get("message_has", ()):
        assert words in output + command.error
    for code in wanted.get("never", ()):
        assert f'"{code}"' not in output
    for file, words in wanted.get("file_has", {}).items():
        assert all(word in (command.folder / file).read_text() for word in words)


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
