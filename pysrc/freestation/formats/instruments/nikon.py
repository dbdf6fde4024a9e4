"""Nikon RAW V2.00, as the Trimble M3 and Ruide instruments write it too."""

import re

from freestation.angles import difference
from freestation.formats.instruments.recorder import (
    SAME_CIRCLE,
    Recorder,
    UnsupportedError,
    padded,
    turn_to,
    turned,
    unknown_record,
    zenith_from_elevation,
)
from freestation.formats.options import LENGTH_UNITS

SIGNATURE = re.compile(r"^CO,\s*(?:Nikon RAW|Ruide Raw|Angle Units)", re.MULTILINE | re.IGNORECASE)

_ANGLE_UNITS = {"dddmmss": "dd.mmss", "gon": "gon", "grad": "gon", "dec": "deg", "degree": "deg", "mil": "mil"}
_TIME = re.compile(r"\d\d?:\d\d:\d\d")


class _Reader:
    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.order: str | None = recorder.options.order
        self.elevations, self.azimuths = False, True
        self.backsight: tuple[str, float | None] = ("", None)
        self.setting_up = False

    def read(self, line: str) -> None:
        kind, *fields = padded(line.split(","))
        if kind == "CO":
            self._comment(line.partition(",")[2])
        elif kind.startswith("*"):
            self.recorder.leave_out("withdrawn (starred)")
        elif kind == "ST":
            self._station(fields)
        elif kind in ("SS", "F1", "F2", "CP", "SO"):
            self._shot(kind, fields if kind in ("SS", "F1", "F2") else [fields[0], *fields[2:]])
        elif kind in ("UP", "MP", "MC", "CC", "RE"):
            self.recorder.axes_unknown |= self.order is None
            east, north = (fields[3], fields[2]) if self.order == "ne" else (fields[2], fields[3])
            e, n, h = map(self.recorder.length, (east, north, fields[4]))
            if (
                self.recorder.point(
                    fields[0], e, n, h, fields[5], "station" if kind == "RE" else "given" if kind[1] == "P" else None
                )
                is None
            ):
                raise unknown_record(line)
        else:
            raise unknown_record(line)

    def finish_setup(self) -> None:
        """The face shots after a station record may be on the circle from before its orientation."""
        shots, (name, azimuth) = self.recorder.current.shots if self.setting_up else [], self.backsight
        turn = turn_to(shots[::-1], name, azimuth) if self.azimuths else None
        if turn is not None and abs(difference(turn)) > SAME_CIRCLE:
            for shot in shots:
                shot.corrected = turned(shot.corrected, turn)
        self.setting_up = False

    def _comment(self, text: str) -> None:
        recorder = self.recorder
        name, _, value = (part.strip().lower() for part in text.partition(":"))
        if name == "dist units":
            if not value.startswith("met") and recorder.options.lengths is None:
                raise UnsupportedError(
                    f"Its lengths are in “{value}”. Say which foot that is (--lengths ft or us-ft).", "length-unit"
                )
            recorder.metres = 1.0 if value.startswith("met") else LENGTH_UNITS[recorder.options.lengths or "m"]
        elif name == "angle units":
            recorder.angle_unit = next((unit for word, unit in _ANGLE_UNITS.items() if value.startswith(word)), None)
        elif name in ("zero va", "va"):
            self.elevations = value != "zenith"
        elif name == "coord order":
            self.order = {"nez": "ne", "enz": "en"}.get(value, self.order)
        elif name == "ha raw data":
            self.azimuths = value == "azimuth"
        elif name == "zero azimuth" and value != "north":
            recorder.tell(
                "south-azimuth", "warning", "The job counts azimuths from south. Check the signs of its coordinates."
            )
        elif height := re.search(r"\bih +(-?[\d.]+) m", text):
            recorder.hi = recorder.length(height[1])

    def _station(self, fields: list[str]) -> None:
        recorder = self.recorder
        self.finish_setup()
        station = recorder.station(fields[0])
        station.position = next((point for point, _, _ in reversed(recorder.points) if point.id == fields[0]), None)
        recorder.hi, self.backsight = None, (fields[2], None)
        recorder.hi, self.backsight, self.setting_up = (
            recorder.length(fields[4]),
            (fields[2], recorder.angle(fields[5])),
            True,
        )
        azimuth = self.backsight[1]
        recorder.note_backsight(fields[2], azimuth, azimuth if self.azimuths else recorder.angle(fields[6]))

    def _shot(self, kind: str, fields: list[str]) -> None:
        recorder = self.recorder
        name, ht, sd, hz, v, *rest = fields
        if not hz or not v:
            raise unknown_record(",".join([kind, *fields[:5]]))
        if kind not in ("F1", "F2"):
            self.finish_setup()
        recorder.ht = recorder.length(ht) if ht else recorder.ht
        zenith = zenith_from_elevation(recorder.angle(v)) if self.elevations else recorder.angle(v)
        code = rest[1] if _TIME.fullmatch(rest[0]) or not rest[0] else rest[0]
        recorder.add(
            recorder.shot(name or self.backsight[0], recorder.angle(hz), zenith, recorder.length(sd), code=code)
        )


def read_nikon(lines: list[str], recorder: Recorder) -> None:
    reader = _Reader(recorder)
    recorder.each_line(lines, reader.read)
    reader.finish_setup()
