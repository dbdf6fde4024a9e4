"""One station's shots on one circle, for formats in which each shot belongs to one of several backsight records."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from freestation.angles import difference
from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.reduction import face_one, turned
from freestation.observations import Backsight

# The orientation of a circle that reads azimuths.
AZIMUTHS = Backsight("", circle=0.0, azimuth=0.0)


@dataclass
class CircleSetting:
    """Settings of the circle with one `number` are tied together, and `turn` takes each onto the first of them."""

    number: int = 0
    turn: float = 0.0
    backsight: Backsight | None = None
    shots: list[Shot] = field(default_factory=list)


class StationCircle:
    """It collects a station's settings and shots in the order of the file, and `finish` then turns the shots.

    Orientations that differ by less than the `least_turn` are residuals on one circle.
    """

    def __init__(self, station: RecordedStation, least_turn: float = 0.0) -> None:
        self.station, self._least_turn = station, least_turn
        self.settings = [CircleSetting()]
        # The latest reading to each name, on the first of the settings that the current one is tied to.
        self._readings: dict[str, float] = {}

    def orient(self, backsight: Backsight) -> CircleSetting:
        """Shots before the first backsight count as taken on its circle."""
        if (last := self.settings[-1]).backsight is not None:
            turn = self._turn(last, backsight)
            if turn is None:
                self._readings = {}
            self.settings.append(CircleSetting(last.number + 1) if turn is None else CircleSetting(last.number, turn))
        setting = self.settings[-1]
        setting.backsight = backsight
        if backsight.target and backsight.circle is not None:
            self._readings[backsight.target] = backsight.circle + setting.turn
        return setting

    def add(self, shot: Shot, setting: CircleSetting | None = None) -> None:
        setting = setting or self.settings[-1]
        setting.shots.append(shot)
        self.station.shots.append(shot)
        backsight, reading = setting.backsight, face_one(shot.corrected)
        is_stated = backsight and backsight.target == shot.target and backsight.circle is not None
        if shot.target and reading is not None and not is_stated and setting.number == self.settings[-1].number:
            self._readings[shot.target] = reading + setting.turn

    def finish(self) -> None:
        """Bring the shots onto the last circle that they are tied to."""
        final = {setting.number: setting for setting in self.settings}
        for setting in self.settings:
            turn = difference(setting.turn, final[setting.number].turn)
            for shot in setting.shots:
                shot.circle = setting.number
                shot.corrected = turned(shot.corrected, turn) if turn else shot.corrected
        self.station.backsights = {number: last.backsight for number, last in final.items() if last.backsight}

    def _turn(self, last: CircleSetting, backsight: Backsight) -> float | None:
        """Two readings to one target count first, since a resection's first orientation is only provisional."""
        if backsight.circle is not None and backsight.target in self._readings:
            return self._readings[backsight.target] - backsight.circle
        before, now = orientation_of(last.backsight), orientation_of(backsight)
        if before is not None and now is not None:
            turn = difference(now, before)
            return last.turn + turn if abs(turn) > self._least_turn else last.turn
        return last.turn if backsight == last.backsight else None


def orientation_of(backsight: Backsight | None) -> float | None:
    """Give the angle that is added to a reading to make it an azimuth."""
    if backsight is None or backsight.azimuth is None or backsight.circle is None:
        return None
    return backsight.azimuth - backsight.circle


def turn_to(shots: Iterable[Shot], target: str, reading: float | None) -> float | None:
    """What must be added to these shots for their last one at the target to have that reading."""
    found = [hz for shot in shots if shot.sight.target == target and (hz := face_one(shot.corrected)) is not None]
    return difference(reading, found[-1]) if found and reading is not None else None
