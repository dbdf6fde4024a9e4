"""Made-up files with a trait that is easy to misread. Each one's values come from its invented true positions."""

import json
import shutil
from functools import reduce

import pytest

from support.cases import CASES, expected


@pytest.mark.parametrize("name", sorted(path.name for path in (CASES / "faults").iterdir()))
def test_case(command, name):
    case = expected(f"faults/{name}")
    wanted = case["expect"]
    shutil.copytree(CASES / "faults" / name, command.folder, dirs_exist_ok=True)
    output = command.text(*case["command"])
    assert command.status == wanted["exit"], command.error
    for path, value in wanted.get("values", {}).items():
        found = reduce(lambda node, key: node[int(key) if key.isdigit() else key], path.split("."), json.loads(output))
        assert found == (value if isinstance(value, str) else pytest.approx(value, abs=wanted["tolerance"])), path
    for words in wanted.get("message_has", ()):
        assert words in output + command.error
