"""The readings in the raw bytes of a conversation: of both directions, or of the instrument's alone."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from freestation.contents import Contents, RecordedStation, Shot, Tally, Treatment
from freestation.findings import Finding, InputError, Severity
from freestation.formats.decoding import encoding_of
from freestation.formats.options import MOST_ROWS
from freestation.language import Text, grouped, listed, say, say_as, say_many
from freestation.link.caveats import CAVEATS
from freestation.link.messages import Answer, Failure, Message, Noise, Note, Reading, Request, Units, stated_units
from freestation.link.protocols import PROTOCOLS, angles_alone, decode
from freestation.link.wording import failure_message

_MOST_KINDS = 50
_REQUEST = say_as("kind of frame", "request")
_REPLY = say_as("kind of frame", "reply")
_READING = say_as("kind of frame", "reading")
_RECORD = say_as("kind of frame", "record")
_NOISE = say_as("kind of frame", "noise")
_NOTES = {
    "angles-only": say("No distance was measured, so the reading has angles only."),
    "no-line-end": say("The capture ends without the end of this line. Check that none of it is missing."),
    "resent": say("The instrument sent the same record again. It counts once."),
    "no-reading": say("The record holds no reading, and is left out."),
    "noise": say("The data do not belong to this protocol, and are left out."),
}


class _Capture:
    def __init__(self, name: str, units: Units) -> None:
        self.name, self.units, self.protocol = name, units, PROTOCOLS[name]
        self.readings: list[tuple[int, Reading]] = []
        self.facts: dict[str, str] = {}
        self.trouble: dict[tuple[str, Text], list[int]] = {}
        self.kinds: dict[tuple[str, Treatment], list[int]] = {}
        # The latest request, and the frame of one for a reading that has had no reply yet.
        self.request: Request | None = None
        self.waiting = 0
        self.last: Reading | None = None

    def take(self, place: int, frame: str) -> None:
        message = decode(self.name, frame, self.units)
        if isinstance(message, Request):
            self._request(place, message)
        elif isinstance(message, Noise | Note):
            noise = isinstance(message, Noise)
            self._count(_NOISE if noise else _RECORD, "left out", place)
            self.tell(place, "noise" if noise else "no-reading")
        elif self._is_stale(message):
            self._count(_REPLY, "left out", place)
            self.fail(place, Failure("stale-reply"))
        elif isinstance(message, Answer):
            self._count(_REPLY, "harmless", place)
            self.facts |= message.facts
            # What the user has named goes before what the instrument says.
            self.units = self.units if self.units.angles else stated_units(self.facts, self.units)
        elif isinstance(message, Failure):
            self._count(_REPLY, "damaged" if message.damaged else "left out", place)
            self.fail(place, message)
            self.waiting = 0
        else:
            self._reading(place, frame, message)

    def tell(self, place: int, code: str) -> None:
        self.trouble.setdefault((code, (CAVEATS | _NOTES)[code]), []).append(place)

    def fail(self, place: int, failure: Failure) -> None:
        self.trouble.setdefault((failure.code, failure_message(failure)), []).append(place)

    def _request(self, place: int, request: Request) -> None:
        self._count(_REQUEST, "harmless", place)
        if self.waiting and (request.task or self.protocol.numbered):
            self.fail(self.waiting, Failure("timeout"))
        if request.task or self.protocol.numbered:
            self.request, self.waiting, self.last = request, place if request.task else 0, None

    def _is_stale(self, message: Message) -> bool:
        number = getattr(message, "number", None)
        return bool(self.request and number and number != self.request.number)

    def _reading(self, place: int, frame: str, reading: Reading) -> None:
        if reading.sight is None:
            message = say(
                "{protocol} readings do not state their unit. Name it (--angles), as the instrument shows it.",
                protocol=self.protocol.title,
            )
            raise InputError(message, "angle-unit-missing")
        task = self.request.task if self.request and self.waiting and not reading.pushed else None
        if self.protocol.numbered and self.request and not task:
            # The reply to some other call, such as for coordinates.
            self._count(_REPLY, "harmless", place)
            return
        self.waiting = self.waiting if reading.pushed else 0
        if self.facts.get("vertical") == "horizon":
            self._count(_READING, "left out", place)
            self.fail(place, Failure("not-zenith"))
        elif reading == self.last and self.protocol.accept(frame):
            self._count(_READING, "left out", place)
            self.tell(place, "resent")
        else:
            self._count(_READING, "used", place)
            self.readings.append((place, angles_alone(reading) if task == "angles" else reading))
            lacking = task == "measure" and not reading.measured
            for code in dict.fromkeys((*reading.caveats, *["angles-only"] * lacking)):
                self.tell(place, code)
        self.last = reading

    def _count(self, kind: str, treatment: Treatment, place: int) -> None:
        self.kinds.setdefault((kind, treatment), []).append(place)


def read_capture(data: bytes, name: str, units: Units) -> tuple[Contents, dict[str, str]]:
    """Its sights as one station, and what the instrument said of itself. A sight's `line` counts frames."""
    capture = _Capture(name, units)
    frames, rest = capture.protocol.frames(_text(data))
    if len(frames) > MOST_ROWS:
        raise _too_many(len(frames))
    for place, frame in enumerate(frames, 1):
        capture.take(place, frame)
    # An editor may have dropped the last line's end. Only GeoCOM's numbers could lose digits there unnoticed.
    last = decode(name, rest := rest.rstrip("\x1a"), capture.units)
    if isinstance(last, Reading) and last.measured and not capture.protocol.numbered:
        capture.take(len(frames) + 1, rest)
        capture.tell(len(frames) + 1, "no-line-end")
    elif rest.strip():
        capture.fail(len(frames) + 1, Failure("damaged", say("The capture ends within this frame.")))
    elif capture.waiting and not any(code == "stale-reply" for code, _ in capture.trouble):
        capture.fail(capture.waiting, Failure("timeout"))
    if not capture.kinds.keys() - {(_NOISE, "left out")}:
        message = say(
            "The capture contains nothing of the protocol {protocol}. Check --protocol, and the baud rate.",
            protocol=capture.protocol.title,
        )
        raise InputError(message, "no-data")
    contents = Contents(
        capture.protocol.title,
        stations=[RecordedStation(None, 1, list(_shots(capture.readings)))],
        findings=list(_findings(capture)),
        tally=[Tally(kind, how, len(places), places[0]) for (kind, how), places in capture.kinds.items()],
        recorded_unit=next((reading.unit for _, reading in capture.readings), None),
    )
    return contents, capture.facts


def _too_many(frames: int) -> InputError:
    message = say_many(
        "The capture has {count} frame, and the limit is {limit} frames. Split it into smaller files.",
        "The capture has {count} frames, and the limit is {limit} frames. Split it into smaller files.",
        frames,
        limit=grouped(MOST_ROWS),
    )
    return InputError(message, "too-large")


def _text(data: bytes) -> str:
    """A terminal program may have saved it as UTF-16. Noise can look like its mark, but has not its zero bytes."""
    if 3 * data.count(0) > len(data) > 8 and (encoding := encoding_of(data)).startswith("utf"):
        return data.decode(encoding, "replace").lstrip("\ufeff")
    return data.removeprefix(b"\xef\xbb\xbf").decode("latin-1")


def _shots(readings: list[tuple[int, Reading]]) -> Iterator[Shot]:
    """Those that the instrument has not named are numbered."""
    taken = {reading.name for _, reading in readings}
    numbers = (name for name in map(str, count(1)) if name not in taken)
    for place, reading in readings:
        if reading.sight:
            named = replace(reading.sight, target=reading.name or next(numbers))
            yield Shot(named, named, place)


def _findings(capture: _Capture) -> Iterator[Finding]:
    for (code, message), places in list(capture.trouble.items())[:_MOST_KINDS]:
        severity: Severity = "note" if code in ("no-line-end", "resent", "no-reading", "noise") else "warning"
        frames = listed(list(map(str, places)), 20)
        told = say_many(
            "Frame {frames}: {message}", "Frame {frames}: {message}", len(places), frames=frames, message=message
        )
        yield Finding(code, severity, told)
    if (others := len(capture.trouble) - _MOST_KINDS) > 0:
        told = say_many("There is {count} more kind of problem.", "There are {count} more kinds of problem.", others)
        yield Finding("damaged", "warning", told)
    if capture.readings and not capture.protocol.states_units:
        told = say(
            "Angles are read as {angle_unit} and distances as {length_unit}. Compare one with the display.",
            angle_unit=capture.units.angles,
            length_unit=capture.units.lengths,
        )
        yield Finding("units-assumed", "note", told)
