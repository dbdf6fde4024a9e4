"""Long work in short steps, so that the app can pause it for a keystroke."""

import time
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from freestation.language import Text, say

T = TypeVar("T")
# Each step may say what is being done.
Steps = Generator[Text | None, None, T]


def finished(steps: Steps[T]) -> T:
    """The result of that work, with no pause."""
    return Work(steps).result()


class Work(Generic[T]):
    """`doing` says what its last step did, and `count` how many it has taken."""

    def __init__(self, steps: Steps[T]) -> None:
        self.doing: str = say("Starting")
        self.count = 0
        self.done = False
        self._steps = steps
        self._value: T
        self._failure: BaseException | None = None

    def advance(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Go on until it is done, or that is `enough`. Work that has failed raises its error each time."""
        if self._failure:
            raise self._failure
        while not self.done and not enough():
            self.count += 1
            try:
                self.doing = next(self._steps) or self.doing
            except StopIteration as end:
                self._value, self.done = end.value, True
            except BaseException as failure:
                self._failure = failure
                raise

    def advance_for(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.advance(lambda: time.perf_counter() > end)

    def result(self) -> T:
        self.advance()
        return self._value
