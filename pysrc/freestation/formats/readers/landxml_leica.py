"""What Leica adds to LandXML: in its extension HeXML, or in features before there was one."""

from xml.etree.ElementTree import Element

# System 1200 writes distances that have the correction already.
_CORRECTED_BY = "landxml export"


class LeicaExtras:
    def __init__(self, root: Element) -> None:
        self._raw = all(each.get("name", "").lower() != _CORRECTED_BY for each in root.iterfind("Application"))
        self._ppm = {each.get("uniqueID"): each.get("atmosphericPPM") for each in root.iter("TPSCorrection")}
        for corrections in root.iter("Corrections"):
            for feature in corrections.iterfind("Feature"):
                values = _properties(feature)
                self._ppm[values.get("oID")] = values.get("atmosphericPPM")
        setups = root.findall("HexagonLandXML/Survey/InstrumentSetup")
        self._corrections = {
            (setup.get("uniqueID"), shot.get("targetPntRef")): shot.get("tpsCorrectionRef")
            for setup in setups
            for shot in setup.iterfind("RawObservation")
        }
        self.resections = {
            setup.get("uniqueID")
            for setup in setups
            if any("resection" in part.get("setupMethod", "").lower() for part in (setup, *setup))
        }

    def ppm(self, setup_id: str | None, observation: Element) -> str | None:
        """The atmospheric correction that its distance still lacks."""
        if not (self._raw and self._ppm):
            return None
        target = next((point.get("pntRef") or point.get("name") for point in observation.iterfind("TargetPoint")), None)
        named = _properties(observation).get("TPSCorrectionRef")
        reference = self._corrections.get((setup_id, named or target)) or named or target
        return self._ppm.get(reference) if reference else None


def _properties(element: Element) -> dict[str | None, str | None]:
    return {each.get("label"): each.get("value") for each in element.iter("Property")}
