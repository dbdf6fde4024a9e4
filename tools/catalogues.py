"""Brings the gettext catalogues in line with the source, or checks that they are. docs/languages.md has the steps."""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Formatter
from typing import IO, Any

from babel import Locale
from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from freestation.language.compiling import compiled, forms_of
from freestation.language.translations import FOLDER, languages

ROOT = Path(__file__).parent.parent
_KEYWORDS: dict[str, Any] = {
    **dict.fromkeys(("say", "sayParts", "noted"), (1,)),
    **dict.fromkeys(("say_as", "sayAs"), ((1, "c"), 2)),
    **dict.fromkeys(("say_many", "sayMany"), (1, 2)),
}
_STRING = r"""("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')(?=\s*[,)])"""
_SCRIPT_CALL = re.compile(rf"\b({'|'.join(_KEYWORDS)})\(\s*(?:{_STRING}(?:\s*,\s*{_STRING})?)?")

Found = tuple[int, str, tuple[str, ...], list[str]]


class SourceError(Exception):
    pass


def _sources(folder: str, pattern: str) -> list[Path]:
    return sorted((ROOT / folder).rglob(pattern))


def _place(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


def placeholders(template: str) -> set[str]:
    """With any format or conversion, which no message may have."""
    fields = (field for field in Formatter().parse(template) if field[1] is not None)
    return {f"{name}{':' * bool(form or conversion)}" for _, name, form, conversion in fields}


def in_python(file: IO[bytes], *_: object, **__: object) -> Iterator[Found]:
    """Babel's own extractors pass over a message that is a value of another."""
    calls = (node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and (name := call.func.id) in _KEYWORDS:
            given = call.args[: len(_KEYWORDS[name])]
            texts = tuple(str(text.value) for text in given if isinstance(text, ast.Constant))
            if len(texts) < len(given):
                raise SourceError(f"{call.lineno}: the message is no plain string")
            wanted = set().union(*map(placeholders, texts)) - ({"count"} if name == "say_many" else set())
            if wanted != {word.arg for word in call.keywords}:
                raise SourceError(f"{call.lineno}: the values are not those that the message names")
            yield call.lineno, name, texts, []


def in_script(file: IO[bytes], *_: object, **__: object) -> Iterator[Found]:
    """Here the type checker sees to the values."""
    source = file.read().decode()
    for call in _SCRIPT_CALL.finditer(source):
        texts = tuple(ast.literal_eval(text) for text in call.groups()[1:] if text)[: len(_KEYWORDS[call[1]])]
        line = source.count("\n", 0, call.start()) + 1
        if len(texts) < len(_KEYWORDS[call[1]]):
            raise SourceError(f"{line}: the message is no plain string")
        yield line, call[1], texts, []


def extracted() -> tuple[Catalog, list[str]]:
    """Every message in the source, and the calls that cannot be translated."""
    template, faults = Catalog(), list[str]()
    for path in [*_sources("pysrc", "*.py"), *_sources("web", "*.js*")]:
        method: Any = in_python if path.suffix == ".py" else in_script
        try:
            found = extract_from_file(method, path, _KEYWORDS)
        except SourceError as error:
            faults.append(f"{_place(path)}:{error}")
            continue
        for line, message, _, context in found:
            known = template.get(message, context)
            if known and forms_of(known.id) != forms_of(message):
                faults.append(f"{_place(path)}:{line}: “{forms_of(message)[0]}” has another plural elsewhere, or none")
            template.add(message, locations=[(_place(path), 0)], context=context)
    for entry in template:
        entry.flags = {"python-brace-format"} if placeholders(forms_of(entry.id)[-1]) else set()
    return template, faults


def catalogue_faults(path: Path, template: Catalog) -> Iterator[str]:
    with path.open("rb") as file:
        catalog = read_po(file, abort_invalid=True)
    plurals = compiled(path).plurals
    for wanted in (each for each in template if each.id):
        message, english = catalog.get(wanted.id, wanted.context), forms_of(wanted.id)
        if message is None or message.fuzzy or forms_of(message.id) != english or not all(forms_of(message.string)):
            yield f"“{english[0]}” is not translated"
        elif fault := _placeholder_fault(message, list(plurals)):
            yield f"“{english[0]}” {fault}"
    for message in (each for each in catalog if each.id and not template.get(each.id, each.context)):
        yield f"“{forms_of(message.id)[0]}” is no longer in the source"


def _placeholder_fault(message: Message, plurals: list[int]) -> str:
    wanted = set().union(*map(placeholders, forms_of(message.id)))
    for index, form in enumerate(forms_of(message.string)):
        try:
            given = placeholders(form)
        except ValueError:
            return "has a brace that is not closed"
        # A form that serves one number alone need not show it.
        optional = {"count"} if message.pluralizable and plurals.count(index) == 1 else set()
        if given - optional != wanted - optional:
            return f"must have the placeholders {sorted(wanted)}, and has {sorted(given)}"
    return ""


def update(code: str, template: Catalog) -> None:
    """A reworded message keeps its old translation, marked fuzzy."""
    path, name = FOLDER / f"{code}.po", (Locale.parse(code).display_name or code).capitalize()
    catalog = Catalog(code, project="FreeStation", version="1", language_team=name, fuzzy=False)
    catalog.header_comment, catalog.msgid_bugs_address, catalog.last_translator = "# See docs/languages.md.", "", ""
    if path.exists():
        with path.open("rb") as file:
            catalog = read_po(file)
    catalog.update(template, update_creation_date=False)
    with path.open("wb") as file:
        write_po(file, catalog, width=0, ignore_obsolete=True, include_lineno=False)


def main(task: str, *new: str) -> int:
    template, faults = extracted()
    for code in [*languages()[1:], *new]:
        if task == "update":
            update(code, template)
        faults += (f"{code}.po: {fault}" for fault in catalogue_faults(FOLDER / f"{code}.po", template))
    print(*faults, f"{len(template)} messages, {len(faults)} faults", sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
