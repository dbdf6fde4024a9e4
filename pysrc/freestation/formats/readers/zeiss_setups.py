"""Set-ups as Zeiss and Trimble instruments record them: a title, the backsights, the station, then its heights."""

from dataclasses import replace

from freestation.angles import wrap
from freestation.contents import Origin, RecordedStation, Shot
from freestation.fieldbook.reduction import face_one
from freestation.formats.readers.point_register import StoredPoint
from freestation.formats.readers.recorder import Coordinates, Recorder
from freestation.language import say
from freestation.observations import Backsight, SetupKind
from freestation.points import SAME_POSITION


class Stationing:
    """`title` is that of the set-up program while it runs, and `turn` the orientation Om that it has given so far."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.title: str | None = None
        self.turn: float | None = None
        self.height: float | None = None
        # Whether a shot, and whether a distance, has been taken since the station line.
        self.sighted = self.measured = False
        self._kind: SetupKind | None = None
        self._marked = self._circle = 0
        self._stored: StoredPoint | None = None
        self._typed_hi: float | None = None
        self._keyed_stations: set[str | None] = set()
        self._bare_points: dict[RecordedStation, list[StoredPoint]] = {}

    def begin(self, title: str, kind: SetupKind | None) -> None:
        self.close()
        self.title, self._kind = title, kind

    def close(self) -> None:
        """A set-up that ends with no station line may have been anywhere, so its shots start an unnamed one."""
        if self.recorder.waiting:
            self._open(None).turn = self.turn or 0.0
        elif self.turn is not None:
            self.set_circle()
        self.title, self.turn, self._kind, self._marked, self._typed_hi = None, None, None, 0, None

    def open(self, name: str) -> RecordedStation:
        recorder = self.recorder
        if self._marked:
            # With no title, it is only now that the shots marked A turn out to be backsights.
            shots = recorder.current.shots
            recorder.waiting = [_as_backsight(shot) for shot in shots[-self._marked :]]
            del shots[-self._marked :]
            if recorder.current.id is None and not shots:
                recorder.stations.pop()
        station = self._open(name)
        station.turn, station.kind, station.hi = self.turn, self._kind, self._typed_hi
        station.origin = "computed" if self.title and self._kind != "known" else None
        recorder.note_azimuths()
        self.turn = None
        self.close()
        return station

    def place(self, place: Coordinates) -> None:
        station = self.recorder.current
        if station.kind == "known":
            station.origin = "keyed" if self.origin_of_copy(station.id or "", place) == "given" else "computed"
        (self._keyed_stations.add if station.origin == "keyed" else self._keyed_stations.discard)(station.id)
        self.recorder.place_station(place)
        self.height, self._stored = place[2], self.recorder.points[-1] if station.position else None

    def origin_of_copy(self, name: str, place: Coordinates) -> Origin:
        """A set-up repeats the points that it uses, and those that the instrument computed stay computed."""
        stored, (e, n, _) = self.recorder.latest(name), place
        if stored is None or e is None or n is None or abs(stored.point.position - complex(n, e)) > 2 * SAME_POSITION:
            return "given"
        keyed = stored.origin == "station" and name in self._keyed_stations
        return "given" if stored.origin == "given" or keyed else "shot"

    def set_height(self, h: float | None) -> None:
        recorder, before = self.recorder, self.height
        self.height = h
        if self._stored is None:
            recorder.leave_out(say("a station height with no position"))
        elif self.measured and h != before:
            recorder.lose_station_height()
        else:
            recorder.current.position = self._stored.point = replace(self._stored.point, h=h)

    def typed_instrument_height(self) -> None:
        if self.title:
            self._typed_hi = self.recorder.hi
        elif self.recorder.stations and not self.sighted:
            self.recorder.current.hi = self.recorder.hi

    def orient(self, turn: float | None) -> None:
        if self.title:
            self.turn = turn
        elif self.recorder.stations and self.recorder.current.id is not None and not self.sighted:
            self.recorder.current.turn = turn
        else:
            self.set_circle()

    def set_circle(self) -> None:
        stations = self.recorder.stations
        if stations and stations[-1].shots and not self.measured:
            # Nothing ties the circle of the backsights to the new one.
            self._circle += 1
        else:
            self.recorder.circle_zeroed()

    def add(self, shot: Shot, *, marked: bool, detail: bool) -> None:
        """`marked` says that it has the code A, and `detail` that it is more than a step in finding the height."""
        if self.title:
            self.recorder.add(_as_backsight(shot), early=True)
            return
        shot.circle, self._marked = self._circle, self._marked + 1 if marked else 0
        self.recorder.add(shot)
        self.sighted = True
        self.measured |= detail and bool(shot.sight.sd or shot.sight.hd)

    def bare_point(self) -> None:
        """The latest point has no shot before it. It was keyed, unless the set-up records nothing but coordinates."""
        if self.recorder.stations and self.recorder.current.id is not None:
            self._bare_points.setdefault(self.recorder.current, []).append(self.recorder.points[-1])

    def finish(self) -> None:
        self.close()
        for station in self.recorder.stations:
            early = [shot for shot in station.shots if shot.early]
            if len(early) == len(station.shots):
                for stored in self._bare_points.get(station, ()):
                    stored.origin = "shot"
                for shot in early:
                    shot.corrected = replace(shot.corrected, hi=station.hi)
            reading = face_one(early[0].sight) if early else None
            if reading is not None and station.turn is not None and station.backsights:
                # After the station line, the instrument's directions are azimuths.
                azimuth = wrap(reading + station.turn)
                station.backsights[0] = Backsight(early[0].sight.target, circle=azimuth, azimuth=azimuth)

    def _open(self, name: str | None) -> RecordedStation:
        station = self.recorder.station(name)
        self.height = self._stored = None
        self.sighted, self.measured, self._circle, self._marked = False, False, 0, 0
        return station


def _as_backsight(shot: Shot) -> Shot:
    """The instrument height is typed only after the station line."""
    # With no distance there was no prism, and the target height is one left over from before.
    ht = shot.corrected.ht if shot.sight.sd or shot.sight.hd else None
    shot.sight, shot.corrected = replace(shot.sight, hi=None, ht=None), replace(shot.corrected, hi=None, ht=ht)
    shot.early, shot.circle = True, 0
    return shot
