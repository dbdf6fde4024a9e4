"""The target height of a resection that an SDR file holds in notes, which come before any target height."""

from dataclasses import replace

from freestation.decimals import length
from freestation.formats.readers.recorder import Recorder
from freestation.formats.readers.shots import drop_height
from freestation.formats.readers.stored_coordinates import SAME_HEIGHT, StoredCoordinates
from freestation.language import say


def settle_resection_height(recorder: Recorder, following: float) -> None:
    """`following` is the first target height after the notes. The station's stored height tests it."""
    station = recorder.current
    shots = [shot for shot in station.noted if shot.corrected.ht is None and shot.corrected.v is not None]
    if not shots:
        return
    coordinates = StoredCoordinates(recorder.points)
    shown = sorted(height for shot in shots if (height := coordinates.target_height(station, shot)) is not None)
    if not shown:
        for shot in shots:
            drop_height(shot)
        message = say(
            "The resection of {station} has no target height, so its shots give no height.", station=station.id
        )
        recorder.tell("target-height-unknown", "warning", message)
        return
    height = shown[len(shown) // 2]
    if any(abs(each - following) < SAME_HEIGHT for each in shown):
        height = following
        message = say("The resection has no target height, so the one in line {line} is used.", line=recorder.line)
    else:
        message = say(
            "The resection of {station} has no target height. Its stored result implies {size}, which is used.",
            station=station.id,
            size=length(height),
        )
    for shot in shots:
        shot.corrected = replace(shot.corrected, ht=height)
    recorder.tell("target-height-assumed", "note", message)
