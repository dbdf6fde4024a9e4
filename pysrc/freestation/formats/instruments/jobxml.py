"""Trimble JobXML, whose values are always decimal degrees and metres."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from freestation.formats.contents import RecordedStation
from freestation.formats.instruments.recorder import Recorder
from freestation.formats.instruments.xmltree import numbered, text_of


class _Reader:
    def __init__(self, root: Element, recorder: Recorder) -> None:
        self.recorder = recorder
        self.records = {(record.tag, record.get("ID")): record for record in root.iterfind("FieldBook/*")}
        self.stations: dict[str | None, RecordedStation] = {}

    def read(self, record: Element) -> None:
        recorder = self.recorder
        if record.tag == "StationRecord":
            station = self.stations[record.get("ID")] = recorder.station(text_of(record, "StationName"))
            stored = (point for point, _, _ in reversed(recorder.points) if point.id == station.id)
            station.position = next(stored, None)
        elif record.tag == "PointRecord" and text_of(record, "Deleted") == "true":
            recorder.leave_out("deleted")
        elif record.tag == "PointRecord":
            if (circle := record.find("Circle")) is not None:
                self._shot(record, circle)
            name, code = text_of(record, "Name"), text_of(record, "Code")
            resected = "Resection" in text_of(record, "Method")
            point = recorder.point(name, *self.place(record.find("Grid")), code, "station" if resected else "given")
            point = recorder.point(name, *self.place(record.find("ComputedGrid")), code, "shot") or point
            if point and recorder.stations and recorder.current.id == name and recorder.current.position is None:
                recorder.current.position = point
        elif record.tag == "CorrectionsRecord" and (
            text_of(record, "GridOrientation") not in ("", "IncreasingNorthEast")
            or text_of(record, "SouthAzimuth") == "true"
        ):
            recorder.tell(
                "south-azimuth",
                "warning",
                "The job's axes do not grow to the north and east. Check the signs of its coordinates.",
            )

    def place(self, grid: Element | None) -> tuple[float | None, float | None, float | None]:
        e, n, h = (self.recorder.length(text_of(grid, name)) for name in ("East", "North", "Elevation"))
        return e, n, h

    def _shot(self, record: Element, circle: Element) -> None:
        recorder = self.recorder
        setup = self.records.get(("StationRecord", text_of(record, "StationID")))
        target = self.records.get(("TargetRecord", text_of(record, "TargetID")))
        air = self.records.get(("AtmosphereRecord", text_of(setup, "AtmosphereID")))
        recorder.hi, recorder.ht = (
            recorder.length(text_of(setup, "TheodoliteHeight")),
            recorder.length(text_of(target, "TargetHeight")),
        )
        hz, v = (recorder.angle(text_of(circle, name), "deg") for name in ("HorizontalCircle", "VerticalCircle"))
        shot = recorder.shot(
            text_of(record, "Name"),
            hz,
            v,
            recorder.length(text_of(circle, "EDMDistance")),
            code=text_of(record, "Code"),
        )
        if (raw := shot.sight.sd) is not None:
            ppm = None if text_of(air, "ApplyPPMToRawDistances") == "false" else recorder.length(text_of(air, "PPM"))
            constant = recorder.length(text_of(target, "PrismConstant"))
            shot.corrected = replace(shot.sight, sd=raw * (1 + (ppm or 0.0) * 1e-6) + (constant or 0.0))
            if target is None:
                recorder.tell(
                    "no-prism-constant",
                    "warning",
                    "Some shots have no target record, so their distances lack the prism constant.",
                )
        recorder.add(shot, under=self.stations.get(text_of(record, "StationID")))


def read_jobxml(root: Element, recorder: Recorder) -> None:
    reader = _Reader(root, recorder)
    recorder.each(numbered(root.iterfind("FieldBook/*")), reader.read)
    stored = {point.id for point, _, _ in recorder.points}
    sighted = {shot.sight.target for station in recorder.stations for shot in station.shots}

    def read_reduced(point: Element) -> None:
        if (name := text_of(point, "Name")) not in stored:
            recorder.point(
                name, *reader.place(point.find("Grid")), text_of(point, "Code"), "shot" if name in sighted else "given"
            )

    recorder.each(numbered(root.iterfind("Reductions/Point")), read_reduced)
