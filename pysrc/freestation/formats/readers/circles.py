"""One station's shots on one circle, for formats in which each shot belongs to one of several backsight records."""

from dataclasses import dataclass, field

from freestation.angles import difference
from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.reduction import face_one, turned
from freestation.observations import Backsight


@dataclass
class Setting:
    """One setting of the circle. Settings with one `number` are tied: `turn` takes each onto the first of them."""

    number: int = 0
    turn: float = 0.0
    backsight: Backsight | None = None
    shots: list[Shot] = field(default_factory=list)


class Circles:
    """Collects a station's settings and shots in the order of the file. `finish` then turns the shots.

    Orientations that differ by less than `slack` are residuals on one circle, and no turn.
    """

    def __init__(self, station: RecordedStation, slack: float = 0.0) -> None:
        self.station, self._slack = station, slack
        self.settings = [Setting()]
        # The latest reading to each name, on the first of the settings that the current one is tied to.
        self._readings: dict[str, float] = {}

    def orient(self, backsight: Backsight) -> Setting:
        """Shots before the first backsight count as taken on its circle."""
        setting = last = self.settings[-1]
        if last.backsight is not None:
            turn = self._turn(last, backsight)
            if turn is None:
                self._readings = {}
            setting = Setting(last.number + (turn is None), turn or 0.0)
            self.settings.append(setting)
        setting.backsight = backsight
        if backsight.target and backsight.circle is not None:
            self._readings[backsight.target] = backsight.circle + setting.turn
        return setting

    def add(self, shot: Shot, setting: Setting | None = None) -> None:
        setting, target, reading = setting or self.settings[-1], shot.sight.target, face_one(shot.corrected)
        setting.shots.append(shot)
        self.station.shots.append(shot)
        stated = setting.backsight and setting.backsight.target == target and setting.backsight.circle is not None
        if target and reading is not None and not stated and setting.number == self.settings[-1].number:
            self._readings[target] = reading + setting.turn

    def finish(self) -> None:
        """Bring the shots onto the last circle that they are tied to."""
        final = {setting.number: setting for setting in self.settings}
        for setting in self.settings:
            turn = difference(setting.turn, final[setting.number].turn)
            for shot in setting.shots:
                shot.circle = setting.number
                shot.corrected = turned(shot.corrected, turn) if turn else shot.corrected
        self.station.backsights = {number: last.backsight for number, last in final.items() if last.backsight}

    def _turn(self, last: Setting, backsight: Backsight) -> float | None:
        """Two readings to one target count first, since a resection's first orientation is only provisional."""
        if backsight.circle is not None and backsight.target in self._readings:
            return self._readings[backsight.target] - backsight.circle
        before, now = orientation_of(last.backsight), orientation_of(backsight)
        if before is not None and now is not None:
            return last.turn + (turn if abs(turn := difference(now, before)) > self._slack else 0.0)
        return last.turn if backsight == last.backsight else None


def orientation_of(backsight: Backsight | None) -> float | None:
    """What makes an azimuth of a reading."""
    if backsight is None or backsight.azimuth is None or backsight.circle is None:
        return None
    return backsight.azimuth - backsight.circle
