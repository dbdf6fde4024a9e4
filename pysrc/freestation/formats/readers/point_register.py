"""What a file has done with each point name so far, which tells where a station's coordinates came from."""

import cmath
from collections.abc import Sequence
from dataclasses import replace

from freestation.angles import difference, wrap
from freestation.contents import RECORD_ROUNDING, Origin, Shot
from freestation.fieldbook.reduction import face_one
from freestation.formats.readers.recorder import Recorder
from freestation.formats.readers.unfixed import as_unfixed
from freestation.language import say
from freestation.points import Point

Coordinates = tuple[float | None, float | None, float | None]


class PointRegister:
    """It passes a reader's points, shots, stations and backsights on to the recorder, and notes each name's use."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._given: dict[str, Point] = {}
        # Names whose coordinates the instrument can have computed: foresights and resected stations.
        self._computed: set[str] = set()
        self._rows: dict[str, int] = {}
        self._first_station_at: dict[complex, str] = {}
        self._backsight = ""

    def origin(self, name: str) -> Origin:
        """Give the origin of coordinates that a record repeats or improves without saying where they came from."""
        return "shot" if name in self._computed and name not in self._given else "given"

    def store(self, name: str, place: Coordinates, code: str, origin: Origin | None) -> Point | None:
        if point := self._recorder.point(name, *place, code, origin):
            self._rows[name] = len(self._recorder.points) - 1
            if self._recorder.points[-1][2] == "given":
                self._given[name] = point
            else:
                self._computed.add(name)
        return point

    def last_line(self, name: str) -> int:
        """Give the line of the name's last point record, or 0 if it has none."""
        return self._recorder.points[self._rows[name]][1] if name in self._rows else 0

    def reclassify(self, name: str, origin: Origin) -> None:
        """A later record shows that the name's last point record was the instrument's own result."""
        if (row := self._rows.get(name)) is not None:
            point, line, _ = self._recorder.points[row]
            self._recorder.points[row] = (point, line, origin)
            self._given.pop(name, None)
            self._computed.add(name)

    def mark_unfixed(self, name: str) -> None:
        """A later record shows that the name's last point record had no fixed solution."""
        if (row := self._rows.get(name)) is not None:
            point, line, origin = self._recorder.points[row]
            self._recorder.points[row] = (as_unfixed(point), line, origin)

    def forget(self, name: str) -> None:
        self._recorder.forget(name)
        self._given.pop(name, None)
        self._rows.pop(name, None)

    def add(self, shot: Shot) -> None:
        """A backsight may have been uploaded unseen, so a shot to it says nothing of its coordinates."""
        self._recorder.add(shot)
        if shot.target != self._backsight and (shot.sight.sd or shot.sight.hd):
            self._computed.add(shot.target)

    def place_station(self, place: Coordinates, code: str = "") -> None:
        self._recorder.place_station(*place, code)
        self.find_station_origin()

    def find_station_origin(self) -> None:
        """Note whether the current station's coordinates were keyed in or computed, where the file shows it."""
        station = self._recorder.current
        name, is_free = station.id or "", station.kind == "free"
        if is_free:
            self._computed.add(name)
        if station.position is None:
            return
        position, given = station.position.position, self._given.get(name)
        # Coordinates that another station had before were left over, and never set for this one.
        if self._first_station_at.setdefault(position, name) != name and not is_free:
            return
        if not is_free and given and abs(given.position - position) < RECORD_ROUNDING:
            station.origin = "keyed"
        elif name in self._computed:
            station.origin = "computed"

    def take_resection(self, shots: Sequence[Shot]) -> None:
        """These shots, which the file holds only as notes, gave the current station. Call it once `hi` is read."""
        station = self._recorder.current
        station.kind = "free"
        for shot in shots:
            shot.corrected = replace(shot.corrected, hi=self._recorder.hi)
            station.noted.append(shot)

    def abandon(self, shots: list[Shot]) -> None:
        for shot in shots:
            self._recorder.leave_out(say("an abandoned resection"), shot.line)
        shots.clear()

    def backsight(self, name: str, azimuth: float | None, circle: float | None, *, axes_known: bool = True) -> None:
        """A station's first backsight turns its resection onto the new circle, or else shows that it is known."""
        station = self._recorder.current
        early = [] if station.backsights else [shot for shot in (*station.noted, *station.shots) if shot.early]
        self._backsight = name
        self._recorder.backsight(name, azimuth, circle)
        used = [shot for shot in early if shot.corrected.role in ("auto", "position")]
        if early and axes_known and not any(shot.target == name for shot in used):
            station.turn = self._turn_by_coordinates(used, self.orientation(name, azimuth, circle))
        elif name and not early and (station.position or station.id in self._computed):
            station.kind = station.kind or "known"

    def note_backsight(self, name: str, circle: float) -> None:
        """Note a backsight that was only sighted, so that the circle stays as it is."""
        self._backsight = name
        self._recorder.note_backsight(name, None, wrap(circle))

    def orientation(self, name: str, azimuth: float | None, circle: float | None) -> float | None:
        """Give the bearing of the circle's zero by a backsight record, whose azimuth may follow from coordinates."""
        if azimuth is None and (vector := self._vector_to(name)):
            azimuth = cmath.phase(vector)
        return None if azimuth is None or circle is None else azimuth - circle

    def _vector_to(self, name: str) -> complex | None:
        here, there = self._recorder.current.position, self._recorder.latest(name)
        return there[0].position - here.position if here and there else None

    def _turn_by_coordinates(self, shots: Sequence[Shot], orientation: float | None) -> float | None:
        """Find the turn where the resection has no good reading to the backsight. Long sights count more."""
        zero = sum(
            vector * abs(vector) * cmath.rect(1, -hz)
            for shot in shots
            if (vector := self._vector_to(shot.target)) and (hz := face_one(shot.corrected)) is not None
        )
        return difference(cmath.phase(zero), orientation) if zero and orientation is not None else None
