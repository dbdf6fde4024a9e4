"""One language's messages, and a result put into that language."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import Any, ClassVar, TypeVar

from freestation.language.text import Length, Text

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Catalogue:
    """`messages` has each one's forms, and `many` the English plural of those that count something.

    `plurals` has the form for each count below 200, after which the last hundred repeats. A table serves the app too,
    where gettext's formula could not be evaluated.
    """

    code: str
    name: str
    plurals: Sequence[int]
    messages: Mapping[str, Sequence[str]]
    many: Mapping[str, str]
    # Whether `length` leaves every length as it is.
    is_metric: ClassVar[bool] = True

    def template(self, key: str, count: int | None) -> str | None:
        if (forms := self.messages.get(key)) is None:
            return None
        return forms[0 if count is None else self.plurals[count if 0 <= count < 100 else 100 + abs(count) % 100]]

    def length(self, length: Length) -> str:
        """Every length in a message is written here, so this is the one place for another unit."""
        return str(length)

    def localised(self, value: T) -> T:
        """A copy with every `Text` translated, however deep in lists, dictionaries and dataclasses it stands."""
        return self._copy(value) if self.messages or not self.is_metric else value

    def words(self, text: str) -> str:
        """As a plain string, for the last step before it is printed."""
        return str(self.localised(text))

    def _copy(self, value: Any) -> Any:
        if isinstance(value, Text):
            return value.translated(self)
        if isinstance(value, dict):
            return {key: self._copy(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            items = [each if type(each) in (str, float, int) else self._copy(each) for each in value]
            return getattr(value, "_make", type(value))(items)
        if is_dataclass(value):
            value = copy.copy(value)
            vars(value).update(self._copy(vars(value)))
        return value


ENGLISH = Catalogue("en", "English", (), {}, {})
