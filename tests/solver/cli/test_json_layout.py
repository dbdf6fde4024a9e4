"""The layout of the command's JSON."""

import json
import math

import pytest

from freestation.cli.output import as_json


def test_it_reads_back_as_it_was_and_has_a_line_for_each_record():
    points = [{"id": 'Š "1"\n', "ellipse": {"major": 0.1}}, {"id": "2", "h": None}]
    record = {"survey": {"points": points, "none": [], "names": ["A", "B"]}, "empty": {}, "pair": (1.5, True), 7: "x"}
    text = as_json(record)
    assert json.loads(text) == json.loads(json.dumps(record))
    assert [json.loads(line.rstrip(",")) for line in text.splitlines() if line.lstrip().startswith('{"id"')] == points


def test_a_value_that_json_lacks_is_never_printed():
    with pytest.raises(ValueError, match="not JSON compliant"):
        as_json({"points": [{"e": math.nan}]})
