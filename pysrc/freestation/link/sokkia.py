"""Sokkia's standard commands, which Kolida and Nikon's SET mode share. A reading states no unit."""

import re

from freestation.findings import InputError
from freestation.formats.options import LENGTH_UNITS
from freestation.formats.readers.job_settings import read_angle
from freestation.link.framing import lines, trimmed
from freestation.link.messages import (
    Answer,
    Failure,
    Message,
    Noise,
    Protocol,
    Reading,
    Request,
    Step,
    Units,
    query,
    recorder_for,
)

_MEASURE, _STOP, _ANGLES, _KOLIDA_ANGLES = "\x11", "\x12", "\x00", "\x13"
_REQUESTS = {
    _MEASURE: Request("measure"),
    _STOP: Request(),
    **dict.fromkeys((_ANGLES, _KOLIDA_ANGLES), Request("angles")),
}
_FIELD = r"(\d{7}|E\d{3} {0,3})"
_READING = re.compile(rf"(?<![\dE]){_FIELD} {_FIELD} {_FIELD}(?: ([0-9A-F]{{2}})?)?", re.ASCII)
_LIKE_A_READING = re.compile(r"\d{5} \d{3}|\d{3} \d{5}|\d{12}", re.ASCII)
_ANGLE_UNITS = {"0": "dd.mmss", "1": "gon", "2": "mil"}


def _frames(stream: str) -> tuple[list[str], str]:
    """The host's commands are single bytes at the start of a line."""
    whole, rest = lines(stream)
    frames = []
    for line in whole:
        text = line.lstrip("".join(_REQUESTS))
        frames += [*line[: len(line) - len(text)], *filter(None, [text])]
    text = rest.lstrip("".join(_REQUESTS))
    return [*frames, *rest[: len(rest) - len(text)]], text


def _decode(frame: str, units: Units) -> Message:
    if frame in _REQUESTS:
        return _REQUESTS[frame]
    line = trimmed(frame).lstrip()
    if line.strip() in ("A", "B"):
        return Request()
    if line[:2] in ("A ", "B ") and "," in line:
        return _settings(line)
    if (
        not (found := _READING.search(line))
        or line[found.end() :].strip()
        or _LIKE_A_READING.search(line[: found.start()])
    ):
        return Failure("damaged") if _LIKE_A_READING.search(line) else Noise()
    if found[4] and found[4] != _checksum(found[0][:-2]):
        return Failure("checksum")
    slope, v, hz = (field.strip() for field in found.groups()[:3])
    if failed := [field for field in (hz, v, slope) if field.startswith("E")]:
        return Failure("tilt" if "E" in hz + v else "no-distance", failed[0])
    return _reading(slope, v, hz, units)


def _reading(slope: str, v: str, hz: str, units: Units) -> Message:
    if units.angles is None:
        return Reading(None, measured=bool(int(slope)))
    recorder, whole = recorder_for(units), 4 if units.angles == "mil" else 3
    try:
        direction, zenith = (read_angle(recorder, f"{text[:whole]}.{text[whole:]}", units.angles) for text in (hz, v))
        metres = int(slope) / 10**units.decimals * LENGTH_UNITS[units.lengths]
        sight = recorder.shot("", direction, zenith, metres).sight
    except InputError:
        return Failure("wrong-units")
    return Reading(sight, unit=recorder.recorded_unit, measured=bool(metres))


def _settings(line: str) -> Message:
    """The replies to A, with name and serial number, and to B, with the units."""
    fields = line[2:].strip().split(",")
    if line[0] == "A":
        if len(fields) > 4 and fields[-1] and fields[-1] != _checksum(line[: line.rindex(",") + 1]):
            return Failure("checksum")
        return Answer({"name": fields[0].strip(), "serial": fields[1].strip()})
    if len(fields) < 7 or fields[4] not in _ANGLE_UNITS:
        return Failure("damaged")
    vertical = "zenith" if fields[6] == "0" else "horizon"
    return Answer(
        {"angles": _ANGLE_UNITS[fields[4]], "lengths": "ft" if fields[0] == "1" else "m", "vertical": vertical}
    )


def _checksum(text: str) -> str:
    return f"{sum(map(ord, text)) % 256:02X}"


# Nothing acknowledges a stop, so angles are asked for: a late distance can only come before them.
_CATCH_UP = Step((_STOP + _ANGLES, _KOLIDA_ANGLES, _ANGLES), "angles", recovery=True)

PROTOCOL = Protocol(
    title="Sokkia",
    frames=_frames,
    decode=_decode,
    states_units=False,
    stop=_STOP,
    tasks={
        "identify": (query("B\r\n", optional=True), Step(("A\r\n",), optional=True)),
        "measure": (_CATCH_UP, Step((_MEASURE,), "reading", slow=True)),
        "angles": (_CATCH_UP, Step((_ANGLES, _KOLIDA_ANGLES, _ANGLES), "reading")),
    },
)
