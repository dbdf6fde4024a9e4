"""LandXML: CgPoints, and the observations of a Survey."""

from xml.etree.ElementTree import Element

from freestation.findings import InputError
from freestation.formats.contents import Origin, RecordedStation
from freestation.formats.instruments.recorder import Recorder, UnsupportedError
from freestation.formats.instruments.xmltree import numbered
from freestation.formats.options import FOOT, US_FOOT

_METRES = {
    "meter": 1.0,
    "millimeter": 0.001,
    "centimeter": 0.01,
    "kilometer": 1000.0,
    "foot": FOOT,
    "feet": FOOT,
    "USSurveyFoot": US_FOOT,
    "inch": 0.0254,
    "mile": 1609.344,
}
_ANGLE_UNITS = {"grads": "gon", "decimal degrees": "deg", "decimal dd.mm.ss": "dd.mmss", "radians": "rad"}


class _Reader:
    def __init__(self, root: Element, recorder: Recorder) -> None:
        self.recorder = recorder
        units = next((element.attrib for element in root.iterfind("Units/*")), {})
        linear, angular = units.get("linearUnit", "meter"), units.get("angularUnit", "radians")
        if not {linear, units.get("elevationUnit", linear)} <= _METRES.keys() or angular not in _ANGLE_UNITS:
            raise UnsupportedError(
                f"Its units ({linear}, {angular}) are unknown. Export it in metres, and degrees or grads."
            )
        if "linearUnit" not in units:
            recorder.tell("metres-assumed", "note", "The file states no units. Lengths are taken as metres.")
        recorder.metres, recorder.angle_unit = _METRES[linear], _ANGLE_UNITS[angular]
        self.height_factor = _METRES[units.get("elevationUnit", linear)] / recorder.metres
        self.texts = {point.get("name"): point.text for point in root.iter("CgPoint") if (point.text or "").strip()}
        self.setups: dict[str | None, tuple[RecordedStation, float | None]] = {}
        self.group: str | None = None

    def read(self, element: Element) -> None:
        recorder = self.recorder
        if element.tag == "CgPoint":
            values = (element.text or "").split() or (self.texts.get(element.get("pntRef", "")) or "").split()
            if len(values) not in (2, 3):
                raise InputError("The point does not have two or three coordinates.")
            n, e, h, *_ = map(recorder.length, [*values, ""])
            name, code = element.get("name") or element.get("oID", ""), element.get("code") or element.get("desc", "")
            origin: Origin = "shot" if element.get("pntSurv") == "sideshot" else "given"
            recorder.point(name, e, n, None if h is None else h * self.height_factor, code, origin)
        elif element.tag == "InstrumentSetup":
            station = recorder.station(element.get("stationName", ""))
            self.group = element.get("id")
            self.setups[self.group] = station, recorder.length(element.get("instrumentHeight"))
        elif element.tag == "ObservationGroup":
            self.group = element.get("setupID", self.group)
        elif element.tag == "RawObservation":
            self._observation(element)

    def _observation(self, element: Element) -> None:
        recorder = self.recorder
        station, recorder.hi = self.setups.get(element.get("setupID", self.group)) or (recorder.current, None)
        recorder.ht = recorder.length(element.get("targetHeight"))
        target = next((point.attrib for point in element.iterfind("TargetPoint")), {})
        name = target.get("name") or target.get("pntRef") or target.get("desc", "")
        hz, v = (recorder.angle(element.get(key)) for key in ("horizAngle", "zenithAngle"))
        sd, hd = (recorder.length(element.get(key)) for key in ("slopeDistance", "horizDistance"))
        station.shots.append(recorder.shot(name, hz, v, sd, hd))


def read_landxml(root: Element, recorder: Recorder) -> None:
    recorder.each(numbered(root.iter()), _Reader(root, recorder).read)
    stored = {point.id: point for point, _, _ in recorder.points}
    for station in recorder.stations:
        station.position = stored.get(station.id or "")
