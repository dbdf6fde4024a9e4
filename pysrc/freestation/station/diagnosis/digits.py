"""What a value probably was before a digit slipped."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from freestation.angles import AngleUnit, difference, parse_reading, plain_angle
from freestation.decimals import parse_number
from freestation.findings import InputError


def likely_distance(typed: float, expected: float, window: float) -> float | None:
    """The one-slip variant of the typed distance that lies nearest to the expected one, within the window."""
    text = f"{typed:.3f}" if round(typed, 3) == round(typed, 4) else f"{typed:.4f}"
    return _nearest(text, parse_number, lambda value: value - expected, window)


def likely_direction(typed: float, expected: float, window: float, unit: AngleUnit) -> float | None:
    """The same for a circle reading, with its digits as they are in that unit."""
    text = plain_angle(typed, unit)
    return _nearest(text, lambda slip: parse_reading(slip, unit), lambda value: difference(value, expected), window)


def _nearest(text: str, parse: Callable[[str], float], gap: Callable[[float], float], window: float) -> float | None:
    values = []
    for slip in _slips(text):
        with suppress(InputError):
            values.append(parse(slip))
    return min((value for value in values if abs(gap(value)) <= window), key=lambda v: abs(gap(v)), default=None)


def _slips(text: str) -> Iterator[str]:
    """One digit wrong, missing or extra, two neighbours exchanged, or the decimal point one place off."""
    whole = text.index(".")
    digits = text.replace(".", "")
    for place in range(len(digits)):
        variants = [digits[:place] + digit + digits[place + 1 :] for digit in "0123456789"]
        variants.append(digits[:place] + digits[place : place + 2][::-1] + digits[place + 2 :])
        yield from (f"{variant[:whole]}.{variant[whole:]}" for variant in variants)
    for place in range(whole + 1):
        yield from (text[:place] + digit + text[place:] for digit in "0123456789")
        yield text[:place] + text[place + 1 :] if place < whole else text
    yield from (f"{digits[:place]}.{digits[place:]}" for place in (whole - 1, whole + 1))
