"""The account of an instrument's file: every record is used, known to be harmless, or reported."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from freestation.contents import Doubt, RecordedStation, Tally, Treatment, unread_finding
from freestation.decimals import shortened
from freestation.findings import Finding, Severity
from freestation.formats.readers.nouns import WORDINGS
from freestation.language import Text, listed, say, say_as, say_many

# A garbled file can hold any number of different kinds, and nobody reads that many findings.
_MOST_KINDS = 50
_OTHER_KINDS = say_as("kinds of record", "(others)")
_LINE = say_as("of a file", "line")
_DAMAGED = say("a record could not be read")


@dataclass(frozen=True, kw_only=True)
class Vocabulary:
    """What a reader knows of one level of its format.

    `noun` is one of those in `nouns`, such as record, word or element. It is empty where each kind is its own label.
    `used` kinds are read, and may bear on other records. `alone` kinds are read too, but losing one to damage costs
    only itself, as with a shot that carries no heights. `harmless` kinds change no coordinate. The last two map a
    kind to what it holds: `left_out` is data that we do not use, and `unapplied` elements could change a set-up.
    """

    noun: str = "record"
    used: Collection[str] = ()
    alone: Collection[str] = ()
    harmless: Collection[str] = ()
    left_out: Mapping[str, str] = field(default_factory=dict)
    unapplied: Mapping[str, str] = field(default_factory=dict)


class Ledger:
    """Counts what a reader meets. Whatever could change a set-up's geometry also becomes a doubt at its line."""

    def __init__(self) -> None:
        self.line = 0
        # For formats whose records name their set-up, and do not simply follow it.
        self.concerning: RecordedStation | None = None
        self.doubts: list[Doubt] = []
        self.unread: list[tuple[int, str]] = []
        self._lines: dict[tuple[str, str, Treatment], list[int]] = {}
        self._left_out: dict[str, list[int]] = {}
        self._told: list[Finding] = []
        self._unknown_kinds: set[str] = set()
        self._unknown_causes: dict[tuple[str, str], Text] = {}
        self._record: tuple[str, str, bool] | None = None

    def begin(self, line: int) -> None:
        """A new record starts."""
        self.line, self.concerning, self._record = line, None, None

    def account(self, vocabulary: Vocabulary, kind: str, line: int | None = None) -> bool:
        """Count one record, word, element or attribute, and say whether the reader is to read it."""
        noun, line = vocabulary.noun, line or self.line
        if kind in vocabulary.used or kind in vocabulary.alone:
            self._record = self._record or (noun, kind, kind in vocabulary.alone)
            self._count(noun, kind, "used", line)
            return True
        if kind in vocabulary.harmless:
            self._count(noun, kind, "harmless", line)
        elif kind in vocabulary.left_out:
            self._count(noun, kind, "left out", line)
            self.leave_out(vocabulary.left_out[kind], line)
        elif kind in vocabulary.unapplied:
            self._count(noun, kind, "not applied", line)
            cause = say("the element {name} ({label}) is not applied", name=kind, label=vocabulary.unapplied[kind])
            self.doubt(cause, line=line)
        else:
            self._unknown(noun, kind, line)
        return False

    def damaged(self, cause: str) -> None:
        """The current record could not be read. Unless it stands alone, it may have been what others depend on."""
        noun, kind, alone = self._record or ("", _LINE, False)
        if self._record:
            self._lines[noun, kind, "used"].pop()
        self._count(noun, kind, "damaged", self.line)
        self.unread.append((self.line, cause))
        if not alone:
            self.doubts.append(Doubt(self.line, _DAMAGED, self.concerning))

    def doubt(self, cause: str, *, line: int | None = None, onward: bool = False, certain: bool = False) -> None:
        """Report it, and keep the set-up from being checked: with `onward`, every later one too.

        `cause` is a clause, such as "the collimation corrections are not applied". With `certain`, it is known to make
        points wrong, and the set-up is suspect.
        """
        self.doubts.append(Doubt(line or self.line, cause, self.concerning, onward, reported=True, certain=certain))

    def leave_out(self, what: str, line: int | None = None) -> None:
        """A record that is understood, but not used."""
        self._left_out.setdefault(what, []).append(line or self.line)

    def tell(self, code: str, severity: Severity, message: Text) -> None:
        self._told.append(Finding(code, severity, message))

    def tally(self) -> list[Tally]:
        return [
            Tally(WORDINGS[noun](kind).label if noun else kind, treatment, len(lines), lines[0])
            for (noun, kind, treatment), lines in self._lines.items()
            if lines
        ]

    def findings(self) -> list[Finding]:
        findings = unread_finding(self.unread)
        for (noun, kind, treatment), lines in self._lines.items():
            if treatment == "unknown":
                findings.append(_unknown_finding(WORDINGS[noun](kind).unread, lines))
        causes: dict[str, list[int]] = {}
        for doubt in self.doubts:
            if doubt.reported:
                causes.setdefault(doubt.cause, []).append(doubt.line)
        for cause, lines in list(causes.items())[:_MOST_KINDS]:
            findings.append(_not_applied(cause, lines))
        if rest := [lines[0] for lines in list(causes.values())[_MOST_KINDS:]]:
            findings.append(_not_applied(say("further records are not applied"), rest))
        findings += dict.fromkeys(self._told)
        return findings + [_left_out(what, lines) for what, lines in self._left_out.items()]

    def _count(self, noun: str, kind: str, treatment: Treatment, line: int) -> None:
        self._lines.setdefault((noun, kind, treatment), []).append(line)

    def _unknown(self, noun: str, kind: str, line: int) -> None:
        shown = kind if isinstance(kind, Text) else _printable(kind)
        if shown not in self._unknown_kinds and len(self._unknown_kinds) >= _MOST_KINDS:
            shown = _OTHER_KINDS
        self._unknown_kinds.add(shown)
        self._count(noun, shown, "unknown", line)
        if (noun, shown) not in self._unknown_causes:
            self._unknown_causes[noun, shown] = WORDINGS[noun](shown).unknown
        self.doubts.append(Doubt(line, self._unknown_causes[noun, shown], self.concerning))


def _printable(kind: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in shortened(kind))


def _unknown_finding(clause: Text, lines: list[int]) -> Finding:
    message = say_many(
        "{clause}: {count} time, first in line {line}. Check that record in the instrument.",
        "{clause}: {count} times, first in line {line}. Check those records in the instrument.",
        len(lines),
        clause=clause,
        line=lines[0],
    )
    return Finding("unknown-record", "warning", message)


def _not_applied(cause: str, lines: list[int]) -> Finding:
    message = say_many(
        "Line {lines}: {clause}.", "Line {lines}: {clause}.", len(set(lines)), lines=_numbers(lines), clause=cause
    )
    return Finding("not-applied", "warning", message)


def _left_out(what: str, lines: list[int]) -> Finding:
    message = say_many(
        "Left out as {label}: {count} record (line {lines}).",
        "Left out as {label}: {count} records (line {lines}).",
        len(lines),
        label=what,
        lines=_numbers(lines),
    )
    return Finding("left-out", "note", message)


def _numbers(lines: list[int]) -> Text:
    return listed(list(map(str, dict.fromkeys(lines))), 20)
