"""Trouble as data: what a surveyor must see, and input that is refused."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from freestation.language import Text, joined

Severity = Literal["error", "warning", "note"]

# The codes of doubts that a result inherits. With one of these, a misfit is likeliest the source's own.
SPOILT_SOURCE = (
    "saved-list-differs",
    "source-deleted",
    "doubtful-source",
    "approximate-source",
    "other-system",
    "no-system",
)
# Nothing speaks against an unchecked source, but what hangs on it cannot be checked either.
INHERITED = (*SPOILT_SOURCE, "unchecked-source")

_RANK = {"error": 0, "warning": 1, "note": 2}


@dataclass(frozen=True)
class Finding:
    """One plain sentence about a result, with a stable code and the names of the points concerned."""

    code: str
    severity: Severity
    message: Text
    targets: tuple[str, ...] = ()


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""

    def __init__(self, message: Text, code: str = "bad-input") -> None:
        super().__init__(message)
        self.message, self.code = message, code

    def at(self, place: str) -> "InputError":
        """The same error, with its place (a file, a line, a cell) in front."""
        return InputError(joined(": ", (place, self.message)), self.code)


def by_severity(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Errors first; the order within one severity is kept."""
    return tuple(sorted(findings, key=lambda finding: _RANK[finding.severity]))


def has_error(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def at_place(name: str, finding: Finding) -> Finding:
    """The finding with the name of its file or its set-up in front, if there is one."""
    return replace(finding, message=joined(": ", (name, finding.message))) if name else finding
