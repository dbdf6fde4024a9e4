"""The settings of an SDR file: its header, instrument, job, corrections and the notes that bear on them."""

import re

from freestation.angles import zenith_from_elevation
from freestation.decimals import parse_number
from freestation.formats.instruments.marks import Coordinates
from freestation.formats.instruments.recorder import Recorder, UnsupportedError
from freestation.formats.instruments.stated import read_nikon_setting, tell_scale, tell_sea_level
from freestation.formats.options import FOOT, US_FOOT
from freestation.language import say, sentences

# Sokkia writes mils as 3, and Nikon and Spectra as 4.
_ANGLE_UNITS = {"1": "deg", "2": "gon", "3": "mil", "4": "mil"}
# Nikon and Spectra leave out the blank before the version.
_NIKON = re.compile(r"SDR\d\dV")
# A long model name shifts their columns, but the record always ends in three zeros.
_NIKON_VERTICAL = re.compile(r"1([12])(?: *0\.0+){3} *$")
_MANUAL, _TWO_WAY, _YES = "1", "=", "2"
_CHECK_CONSTANT = say("Check one known distance, in case the instrument had added it.")


class Job:
    """With `is_nikon`, every point is marked as keyed, and 09MC is the plain observation."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._widths = {"n": 16, "v": 16, "c": 16}
        self._east_first = self._elevations = self._corrects_weather = self._constant_applied = False
        self._instrument = ""
        self._constant = 0.0
        self.is_nikon = self.corrects_curvature = False

    @property
    def is_sdr33(self) -> bool:
        return self._widths["n"] == 16

    def fields(self, line: str, pattern: str, start: int = 4) -> list[str]:
        """The fields after the type, by their kinds: n a name, v a value, c a code."""
        fields = []
        for kind in pattern:
            fields.append(line[start : start + self._widths[kind]].strip())
            start += self._widths[kind]
        return fields

    def place(self, first: str, second: str, height: str) -> Coordinates:
        east, north = (first, second) if self._east_first else (second, first)
        return self._recorder.length(east), self._recorder.length(north), self._recorder.length(height)

    def raw_zenith(self, text: str) -> float | None:
        angle = self._recorder.angle(text)
        return zenith_from_elevation(angle) if self._elevations else angle

    def prism_constant(self) -> float:
        """What a raw distance still lacks."""
        if self._constant_applied or not self._constant:
            return 0.0
        message = say(
            "The prism constant of {size} mm in the instrument record is added to the raw distances, "
            "so do not give it again.",
            size=f"{self._constant * 1000:g}",
        )
        if self._instrument[:1] == _MANUAL:
            self._recorder.tell("prism-constant-applied", "note", message)
        else:
            self._recorder.tell("prism-constant-applied", "warning", sentences(message, _CHECK_CONSTANT))
        return self._constant

    def header(self, line: str) -> None:
        recorder, digits = self._recorder, line.rstrip()[-6:]
        angles, lengths, _, _, order, sense = list(digits)
        if angles not in _ANGLE_UNITS or lengths not in "12" or order not in "12" or sense != "1":
            message = say(
                "The header's unit digits {digits} are unknown. Export in degrees or gon, with clockwise angles.",
                digits=digits,
            )
            raise UnsupportedError(message)
        is_sdr33 = line[4:].startswith("SDR33")
        self._widths = {"n": 16, "v": 16, "c": 16} if is_sdr33 else {"n": 4, "v": 10, "c": 16}
        recorder.format = "SDR33" if is_sdr33 else "SDR2x"
        foot = US_FOOT if recorder.options.lengths == "us-ft" else FOOT
        recorder.angle_unit, recorder.metres = _ANGLE_UNITS[angles], foot if lengths == "2" else 1.0
        self.is_nikon, self._east_first = bool(_NIKON.match(line, 4)), order == "2"

    def instrument(self, line: str) -> None:
        recorder = self._recorder
        shifted = _NIKON_VERTICAL.search(line[-80:]) if self.is_nikon else None
        vertical = shifted[1] if shifted else line[50:51]
        self._elevations, self._constant = vertical == "2", 0.0
        if vertical not in ("1", "2"):
            message = say("The instrument record is unusual. Vertical angles are taken as zenith angles.")
            recorder.tell("zenith-assumed", "note", message)
        if self.is_nikon:
            return
        if self._instrument not in ("", line[4:27]):
            self._constant_applied = False
        self._instrument = line[4:27]
        self._constant_applied |= self._instrument[:1] == _TWO_WAY
        edm, reflector, constant = (parse_number(text or "0") for text in self.fields(line, "vvv", 51))
        self._constant = constant / 1000
        if edm or reflector:
            recorder.doubt(say("the offsets of the distance meter and its reflector are not applied"), onward=True)

    def options(self, line: str) -> None:
        """After the job's name: its kind of point names, then heights, weather, curvature, refraction and sea level."""
        if not self.is_nikon:
            self._corrects_weather, self.corrects_curvature = line[22:23] == _YES, line[23:24] == _YES
            if line[25:26] == _YES:
                tell_sea_level(self._recorder)

    def collimation(self, line: str) -> None:
        if any(parse_number(text or "0") for text in self.fields(line, "vv")):
            self._recorder.doubt(say("the collimation corrections are not applied"), onward=True)

    def weather(self, _: str) -> None:
        if self._corrects_weather:
            message = say(
                "The job corrects distances for pressure and temperature, which is not repeated here. "
                "Its own distances may differ by some millimetres in 100 m."
            )
            self._recorder.tell("not-applied", "warning", message)

    def scale(self, line: str) -> None:
        tell_scale(self._recorder, *self.fields(line, "v"))

    def feet(self, line: str) -> None:
        if line.startswith("13DU3"):
            self._recorder.metres = US_FOOT

    def constant_note(self, _: str) -> None:
        self._constant_applied = True

    def note(self, line: str) -> None:
        name, _, value = (part.strip().lower() for part in line[4:].partition(":"))
        if name == "dist units" and self._recorder.metres == FOOT and re.search(r"\bus", value):
            self._recorder.metres = US_FOOT
        elif self.is_nikon and value:
            read_nikon_setting(self._recorder, name, value)
