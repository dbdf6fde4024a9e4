"""Trouble as data: what a surveyor must see, and input that is refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]

_RANK = {"error": 0, "warning": 1, "note": 2}


@dataclass(frozen=True)
class Finding:
    """One plain sentence about a result, with a stable code and the names of the points concerned."""

    code: str
    severity: Severity
    message: str
    targets: tuple[str, ...] = ()


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""

    def __init__(self, message: str, code: str = "bad-input") -> None:
        super().__init__(message)
        self.code = code

    def at(self, place: str) -> "InputError":
        """The same error, with its place (a file, a line, a cell) in front."""
        return InputError(f"{place}: {self}", self.code)


def by_severity(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Errors first; the order within one severity is kept."""
    return tuple(sorted(findings, key=lambda finding: _RANK[finding.severity]))


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names for a sentence: "A, B and C", or "A, B and 12 more"."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 point", "3 points"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
