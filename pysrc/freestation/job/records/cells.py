"""What all stored records share."""

from typing import Literal, TypedDict

from freestation.language import Stored


class Row(TypedDict, total=False):
    """Cells as they were typed. Any key that a subclass does not name holds text."""


class Named(TypedDict):
    id: str
    name: str


class Doubt(TypedDict):
    code: str
    severity: Literal["error", "warning"]
    message: Stored
