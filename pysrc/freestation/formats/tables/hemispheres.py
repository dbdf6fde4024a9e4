"""The letters of the hemispheres in Slovene, Croatian, Bosnian and Serbian, where S is north and not south."""

import re
from collections.abc import Iterable

# Vzhod or istok, zahod or zapad, sever and jug.
_ENGLISH = {"V": "E", "I": "E", "Z": "W", "S": "N", "J": "S"}
_LETTER = re.compile(r"^\s*[VIZSJ](?=\s*\d)|(?<=[^a-zA-Z])[VIZSJ]\s*$")


def are_slavic(longitudes: Iterable[str]) -> bool:
    """Only the longitudes can tell, so they decide for the latitudes too."""
    return any(found[0].strip() in "VIZ" for text in longitudes if (found := _LETTER.search(text)))


def in_english(text: str) -> str:
    return _LETTER.sub(lambda found: _ENGLISH[found[0].strip()], text)
