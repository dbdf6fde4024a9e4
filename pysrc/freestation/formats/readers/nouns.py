"""What formats call their parts. Each noun has its own messages, since the words around it must agree with it."""

from collections.abc import Callable
from typing import NamedTuple

from freestation.language import Text, say


class Wording(NamedTuple):
    """A kind's label, and the clauses that call it unknown: as the cause of a doubt, and to open a finding."""

    label: Text
    unknown: Text
    unread: Text


WORDINGS: dict[str, Callable[[str], Wording]] = {
    "record": lambda name: Wording(
        say("record {name}", name=name),
        say("the record {name} is unknown", name=name),
        say("The record {name} is unknown and is not read", name=name),
    ),
    "word": lambda name: Wording(
        say("word {name}", name=name),
        say("the word {name} is unknown", name=name),
        say("The word {name} is unknown and is not read", name=name),
    ),
    "tag": lambda name: Wording(
        say("tag {name}", name=name),
        say("the tag {name} is unknown", name=name),
        say("The tag {name} is unknown and is not read", name=name),
    ),
    "label": lambda name: Wording(
        say("label {name}", name=name),
        say("the label {name} is unknown", name=name),
        say("The label {name} is unknown and is not read", name=name),
    ),
    "title": lambda name: Wording(
        say("title {name}", name=name),
        say("the title {name} is unknown", name=name),
        say("The title {name} is unknown and is not read", name=name),
    ),
    "column": lambda name: Wording(
        say("column {name}", name=name),
        say("the column {name} is unknown", name=name),
        say("The column {name} is unknown and is not read", name=name),
    ),
    "row of": lambda name: Wording(
        say("row of {name}", name=name),
        say("the row of {name} is unknown", name=name),
        say("The row of {name} is unknown and is not read", name=name),
    ),
    "element": lambda name: Wording(
        say("element {name}", name=name),
        say("the element {name} is unknown", name=name),
        say("The element {name} is unknown and is not read", name=name),
    ),
    "attribute": lambda name: Wording(
        say("attribute {name}", name=name),
        say("the attribute {name} is unknown", name=name),
        say("The attribute {name} is unknown and is not read", name=name),
    ),
}
