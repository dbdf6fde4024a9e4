"""What one run of a job leaves for the next, so that an edit computes again only what it changes."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class _Answer(NamedTuple):
    # Holding the owner keeps its identity from being given to another object.
    owner: object
    question: object
    value: Any


class Memory:
    """It holds the answers of this run, and looks up those of the run `before`. Older ones are forgotten."""

    def __init__(self, before: "Memory | None" = None) -> None:
        self._before: dict[Hashable, _Answer] = before._answers if before else {}
        self._answers: dict[Hashable, _Answer] = {}

    def recall(self, owner: object, purpose: Hashable, question: object, compute: Callable[[], T]) -> T:
        """The value for this very `owner` and purpose. It is computed anew only if the question is no longer equal."""
        key = (id(owner), purpose)
        answer = self._answers.get(key) or self._before.get(key)
        if answer is None or answer.question != question:
            answer = _Answer(owner, question, compute())
        self._answers[key] = answer
        return answer.value
