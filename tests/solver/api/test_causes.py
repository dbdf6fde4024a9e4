"""A screen cuts our own wording, and never a user's words."""

import pytest

from freestation.api.causes import cause_view, leading
from freestation.contents import AXES_UNKNOWN
from freestation.findings import Finding, at_place
from freestation.language import say, sentences
from freestation.language.catalogue import ENGLISH
from freestation.language.translations import catalogue_of

NAME = "Church of St. Mary (--old): tower"


@pytest.mark.parametrize("catalogue", [ENGLISH, catalogue_of("de")])
def test_a_name_is_never_cut_and_an_option_is_left_out(catalogue):
    first = say("The sight to {name} is left out until it is corrected.", name=NAME)
    view = catalogue.localised(cause_view(Finding("", "warning", sentences(first, AXES_UNKNOWN))))
    assert view["claim"] == catalogue.words(first)
    assert view["rest"] == catalogue.words(AXES_UNKNOWN).partition(" (--")[0] + "."


def test_a_short_place_belongs_to_the_first_clause():
    view = cause_view(at_place("S1", Finding("", "warning", AXES_UNKNOWN)))
    assert view["claim"] == "S1: The file does not show whether east or north comes first."


def test_a_mistyped_height_comes_before_a_standing_doubt_and_after_an_error():
    doubt, height = (Finding(code, "warning", say("Result")) for code in ("unchecked-source", "unlikely-height"))
    error = Finding("bad-distance", "error", say("Result"))
    assert leading([doubt, height], "unchecked") is height
    assert leading([error, height], "suspect") is error
