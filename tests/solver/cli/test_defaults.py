"""With no option set, the answer is right or there is none. Each case says why, in its `expected.json`."""

import pytest

from support.cases import case_names, run_case


@pytest.mark.parametrize("name", case_names("defaults"))
def test_case(command, name):
    run_case(command, f"defaults/{name}")
