"""A .po file as a `Catalogue`. Only the build and a checkout need this and Babel, so the wheel has neither."""

import gettext
from pathlib import Path

from babel.messages.pofile import read_po

from freestation.language.catalogue import Catalogue
from freestation.language.text import CONTEXT_MARK


def forms_of(value: object) -> list[str]:
    """Babel gives one string, or several for a message that counts."""
    return list(value) if isinstance(value, list | tuple) else [str(value or "")]


def compiled(path: Path) -> Catalogue:
    """A message that is missing or marked fuzzy stays English."""
    with path.open("rb") as file:
        source = read_po(file, abort_invalid=True)
    messages, many = {}, {}
    for message in source:
        english, translated = forms_of(message.id), forms_of(message.string)
        if message.id and all(translated) and not message.fuzzy:
            key = CONTEXT_MARK.join(filter(None, [message.context, english[0]]))
            messages[key] = translated
            if message.pluralizable:
                many[key] = english[1]
    form_of = gettext.c2py(source.plural_expr)
    return Catalogue(path.stem, source.language_team, [form_of(count) for count in range(200)], messages, many)
