import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from freestation import InputError, format_angle, parse_angle
from freestation.angles import parse_reading
from freestation.decimals import parse_number

WANTED = math.radians(21 + 6 / 60 + 38 / 3600)


@pytest.mark.parametrize(
    "text",
    [
        "21-06-38",
        "21 06 38",
        "21°06'38\"",
        "21° 6′ 38″",
        "21º06’38”",
        "21:06:38",
        "21d06m38s",
        "21°06'38''",
        "21.06.38",
    ],
)
def test_spellings_that_need_no_unit(text):
    assert parse_angle(text) == pytest.approx(WANTED, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "unit", "degrees"),
    [
        ("21.0638", "dd.mmss", 21 + 398 / 3600),
        ("12.3", "dd.mmss", 12.5),
        ("-0.0330", "dd.mmss", -3.5 / 60),
        ("100,5", "gon", 90.45),
        ("90.5", "deg", 90.5),
        ("50 gon", "deg", 45),
    ],
)
def test_bare_numbers_follow_their_unit(text, unit, degrees):
    assert math.degrees(parse_angle(text, unit)) == pytest.approx(degrees, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("21-61-00", None, "61 minutes"),
        ("21.0660", "dd.mmss", "60 seconds"),
        ("21.5", None, "no unit"),
        ("385.1", "deg", "gon"),
        ("abc", "deg", "not an angle"),
        ("nan", "deg", "not an angle"),
    ],
)
def test_bad_angles_say_what_to_change(text, unit, words):
    with pytest.raises(InputError, match=words):
        parse_reading(text, unit)


def test_rounding_carries_into_the_degrees_and_over_the_wrap():
    assert format_angle(math.radians(29.99999)) == "30°00'00\""
    assert format_angle(math.tau - 1e-9) == "0°00'00\""
    assert format_angle(math.tau - 1e-9, "gon") == "0.0000 gon"


@given(st.floats(0, 6.28), st.sampled_from(["deg", "gon", "dd.mmss"]))
def test_a_shown_angle_reads_back_without_a_unit(angle, unit):
    assert parse_angle(format_angle(angle, unit, 4)) == pytest.approx(angle, abs=1e-9)


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1 234,5", "1,234.5", "1.234,5", "1'234.5", "+1234.50"])
def test_numbers_as_people_write_them(text):
    assert parse_number(text) == 1234.5


@pytest.mark.parametrize("text", ["inf", "1_000", "1.2.3", "12 34", "1e999", ""])
def test_other_things_are_no_numbers(text):
    with pytest.raises(InputError):
        parse_number(text)
