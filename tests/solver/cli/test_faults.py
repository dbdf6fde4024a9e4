"""Made-up files with a trait that is easy to misread. Each one's values come from its invented true positions."""

import pytest

from support.cases import case_names, run_case


@pytest.mark.parametrize("name", case_names("faults"))
def test_case(command, name):
    run_case(command, f"faults/{name}")
