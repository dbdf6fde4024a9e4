"""Height differences of which the maker does not say whether they run between the marks or from axis to prism."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from freestation.contents import RecordedStation, Shot
from freestation.formats.readers.ledger import Ledger
from freestation.formats.readers.shots import drop_height, prism_rise, set_height_difference, set_rise
from freestation.formats.readers.stored_coordinates import SAME_HEIGHT, StoredCoordinates
from freestation.language import Text, say

# Where instrument and target height agree to this, both readings give the same height.
_EQUAL_HEIGHTS = 5e-4


class _StatedDifference(NamedTuple):
    """The `excess` is the instrument height less the target height, by which the two readings differ."""

    shot: Shot
    difference: float
    excess: float


class HeightDifferences:
    """Each is first read in the likelier way. `settle` then keeps that, takes the other, or drops the heights."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._label, self._of_marks = "", False
        self._unsettled: list[_StatedDifference] = []
        # Whether the marks' reading fits, for each shot that has a zenith angle too and that only one reading fits.
        self._votes: set[bool] = set()

    def add(self, shot: Shot, difference: float | None, label: str, *, of_marks: bool) -> None:
        sight = shot.corrected
        if difference is None:
            return
        set_height_difference(shot, difference, of_marks=of_marks)
        excess = (sight.hi or 0.0) - (shot.corrected.ht or 0.0)
        if abs(excess) < _EQUAL_HEIGHTS:
            return
        self._label, self._of_marks = label, of_marks
        stated = _StatedDifference(shot, difference, excess)
        if (rise := prism_rise(sight)) is not None:
            self._vote(stated, rise + excess)
        elif shot.corrected.v != sight.v:
            self._unsettled.append(stated)

    def settle(self, stations: Sequence[RecordedStation], coordinates: StoredCoordinates) -> None:
        if not self._unsettled:
            return
        station_of = {id(shot): station for station in stations for shot in station.shots if not shot.early}
        for stated in self._unsettled:
            station = station_of.get(id(stated.shot))
            if station and (between_marks := coordinates.height_difference(station, stated.shot)) is not None:
                self._vote(stated, between_marks)
        if len(self._votes) != 1:
            for stated in self._unsettled:
                drop_height(stated.shot)
            self._ledger.tell("height-difference-unknown", "warning", _unknown(self._label))
            return
        (of_marks,) = self._votes
        if of_marks != self._of_marks:
            for stated in self._unsettled:
                _raise_prism(stated.shot, -stated.excess if of_marks else stated.excess)
        self._ledger.tell("height-difference-settled", "note", _settled(self._label, of_marks))

    def _vote(self, stated: _StatedDifference, between_marks: float) -> None:
        as_marks = abs(stated.difference - between_marks) < SAME_HEIGHT
        as_axis = abs(stated.difference + stated.excess - between_marks) < SAME_HEIGHT
        if as_marks != as_axis:
            self._votes.add(as_marks)


def _raise_prism(shot: Shot, by: float) -> None:
    sight, rise = shot.corrected, prism_rise(shot.corrected)
    shot.corrected = replace(sight, v=None)
    if rise is not None and (sight.hd or abs(rise + by) < (sight.sd or 0.0)):
        set_rise(shot, rise + by)


def _settled(label: str, of_marks: bool) -> Text:
    if of_marks:
        return say("The file's other values show that {label} runs from ground mark to ground mark.", label=label)
    return say("The file's other values show that {label} runs from the instrument's axis to the prism.", label=label)


def _unknown(label: str) -> Text:
    return say(
        "The file does not show whether {label} includes the instrument and target heights. "
        "Where those differ, shots with no zenith angle give no height. "
        "Export the file with zenith angles or with coordinates.",
        label=label,
    )
