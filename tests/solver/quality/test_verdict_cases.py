"""Small days on which the verdict, the diagnosis or a reduction is easy to get wrong."""

import pytest

from support.cases import case_names, run_case


@pytest.mark.parametrize("name", case_names("verdicts"))
def test_a_case_gives_its_answer(command, name):
    run_case(command, f"verdicts/{name}")
