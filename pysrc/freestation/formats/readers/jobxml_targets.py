"""Shots whose target record a JobXML file lacks. The points computed from them show what it held."""

from collections.abc import Sequence
from dataclasses import replace

from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.reduction import horizontal_distance
from freestation.formats.readers.recorder import Recorder
from freestation.formats.readers.stored_coordinates import StoredCoordinates
from freestation.language import say

# No prism has a larger constant, in metres.
_LARGEST_CONSTANT = 0.1
_RECOVERED = say(
    "Some shots have no target record. Their prism constant and target height are taken from the coordinates "
    "that the instrument stored."
)
_LACKING = say("a shot has no target record, so it lacks its prism constant and its target height")


def recover_targets(recorder: Recorder, shots: Sequence[tuple[RecordedStation, Shot, float]]) -> None:
    """Each shot comes with its station and with the job's scale factor."""
    coordinates = StoredCoordinates(())
    for station, shot, factor in shots:
        if _recover(station, shot, factor, coordinates):
            recorder.tell("target-recovered", "note", _RECOVERED)
        else:
            recorder.concerning = station
            recorder.doubt(_LACKING, line=shot.line, certain=True)


def _recover(station: RecordedStation, shot: Shot, factor: float, coordinates: StoredCoordinates) -> bool:
    sight = shot.corrected
    measured, stored = horizontal_distance(sight), coordinates.grid_distance(station, shot)
    if not (measured and stored):
        return False
    ratio = stored / factor / measured
    if abs(ratio - 1) * (sight.sd or measured) > _LARGEST_CONSTANT:
        return False
    shot.corrected = replace(sight, sd=sight.sd and sight.sd * ratio, hd=sight.hd and sight.hd * ratio)
    shot.corrected = replace(shot.corrected, ht=coordinates.target_height(station, shot))
    return True
