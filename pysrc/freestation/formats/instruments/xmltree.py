"""XML as a tree of local names, each element with its line. Entity declarations are refused."""

import re
from collections.abc import Iterable, Iterator
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from freestation.findings import InputError

# No attribute can have this name.
_LINE = " line"


def declared_encoding(data: bytes) -> str | None:
    """What the XML declaration names, unless that is Unicode, which shows by itself."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data[:200])
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def parse_xml(text: str) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(name: str, attributes: dict[str, str]) -> None:
        builder.start(name.rpartition(":")[2], attributes | {_LINE: str(parser.CurrentLineNumber + skipped)})

    def refuse(*_: object) -> NoReturn:
        raise InputError(
            f"line {parser.CurrentLineNumber}: It declares XML entities, which are refused. "
            "Export it again without them.",
            "xml-entities",
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler, parser.EntityDeclHandler = start, builder.data, refuse
    parser.EndElementHandler = lambda name: builder.end(name.rpartition(":")[2])
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        message = (
            f"line {error.lineno + skipped}: The XML is damaged or cut off ({expat.ErrorString(error.code)}). "
            "Export it again."
        )
        raise InputError(message, "bad-xml") from None
    return builder.close()


def numbered(elements: Iterable[Element]) -> Iterator[tuple[int, Element]]:
    return ((int(element.attrib[_LINE]), element) for element in elements)


def text_of(element: Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()
