"""Whether a LandXML file has east first, against the standard. Its own shots show that, since they turn clockwise."""

import cmath
from collections import defaultdict
from collections.abc import Iterator

from freestation.contents import RecordedStation
from freestation.fieldbook.reduction import face_one, horizontal_distance
from freestation.formats.readers.circles import orientation_of
from freestation.formats.readers.recorder import Recorder
from freestation.formats.readers.stored_coordinates import StoredCoordinates

# In metres, and for each metre of a sight: wide enough for poor control and a grid's scale.
_FITS, _FITS_PER_METRE = 0.05, 0.001
# The other order must miss by this many times as much, or nearly collinear points would decide by their errors.
_CLEARLY_MISSES = 10


def has_east_first(recorder: Recorder) -> bool:
    """`recorder` holds the file as read with north first."""
    coordinates = StoredCoordinates(recorder.points)
    return {vote for station in recorder.stations for vote in _votes(station, coordinates)} == {True}


def _votes(station: RecordedStation, coordinates: StoredCoordinates) -> Iterator[bool]:
    """For each setting of the circle that only one order fits, whether that is east first."""
    circles: dict[int, list[tuple[complex, complex]]] = defaultdict(list)
    for shot in station.shots:
        hz, distance, target = face_one(shot.corrected), horizontal_distance(shot.corrected), coordinates.target(shot)
        if station.position and target and distance and hz is not None:
            circles[shot.circle].append((cmath.rect(distance, hz), target.position - station.position.position))
    for number, pairs in circles.items():
        backsight = station.backsights.get(number)
        # The azimuth to a named backsight may have come from the very coordinates that are in question.
        orientation = None if backsight and backsight.target else orientation_of(backsight)
        north_first = _misfit(pairs, orientation)
        east_first = _misfit([(sight, 1j * stored.conjugate()) for sight, stored in pairs], orientation)
        if min(north_first, east_first) < 1 and max(north_first, east_first) > _CLEARLY_MISSES:
            yield east_first < north_first


def _misfit(pairs: list[tuple[complex, complex]], orientation: float | None) -> float:
    """The largest gap between a sight's end and its stored point, as a multiple of what is allowed."""
    if orientation is None:
        orientation = cmath.phase(sum(stored * sight.conjugate() for sight, stored in pairs))
    turn = cmath.rect(1, orientation)
    return max(abs(sight * turn - stored) / (_FITS + _FITS_PER_METRE * abs(sight)) for sight, stored in pairs)
