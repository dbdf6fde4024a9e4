"""The catalogues beside this file: JSON in an installed package, and the translators' .po files in a checkout."""

import json
from functools import cache
from pathlib import Path

from freestation.language.catalogue import ENGLISH, Catalogue

FOLDER = Path(__file__).parent


def languages() -> list[str]:
    return [ENGLISH.code, *sorted(path.stem for path in FOLDER.iterdir() if path.suffix in (".json", ".po"))]


@cache
def catalogue_of(code: str) -> Catalogue:
    if code == ENGLISH.code:
        return ENGLISH
    if (source := FOLDER / f"{code}.po").exists():
        from freestation.language.compiling import compiled

        return compiled(source)
    return Catalogue(**json.loads((FOLDER / f"{code}.json").read_bytes()))
