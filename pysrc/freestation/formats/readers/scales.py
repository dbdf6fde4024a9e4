"""The factor by which an instrument's job takes distances to its grid, for each station."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.reduction import horizontal_distance
from freestation.formats.readers.ledger import Ledger
from freestation.formats.readers.shots import NEGLIGIBLE, scale_distance
from freestation.formats.readers.stored_coordinates import SAME_DISTANCE, StoredCoordinates
from freestation.language import Text, say, sentences
from freestation.points import EARTH_RADIUS

_Pairs = Sequence[tuple[float, float]]

# Half a millimetre over a kilometre.
SAME_SCALE = 5e-7
# Stored coordinates that show a scale further from 1 than this do not belong to their shots.
_LARGEST_REDUCTION = 0.003
# That of UTM on its central meridian, as the measure of a reduction whose size is unknown.
_USUAL_REDUCTION = 0.0004
_MOST_CANDIDATES = 5
# Fewer stored points than this could be off by chance, where nothing else speaks of a factor.
_FEWEST_SHOTS = 3

_NOT_SCALED_AGAIN = say(
    "The instrument's stored coordinates fit its distances as recorded, so the job's scale factor is not "
    "applied to them."
)
_FROM_COORDINATES = say(
    "The job reduces distances to a grid. The factor is taken from the coordinates that the instrument stored."
)
_FROM_HEIGHT = say("The job reduces distances to sea level. The factor is taken from each station's height.")
_UNKNOWN = say(
    "the job reduces distances to a grid by a factor that the file does not give, so give the coordinate "
    "system (--crs) or the factor (--grid-scale)"
)
_MAY_HOLD = say("the file does not show whether the recorded distances include the job's scale factor")
_CHANGES = say("the job's scale factor changes within the set-up, and only the last one is applied")


@dataclass(frozen=True)
class Reduction:
    """A job's settings. `factor` is the one that it states, and `fitted` one that a set-up has put in its place.

    With `undocumented`, the maker does not say whether slope distances are recorded with the factor in them.
    With `unstated`, the format has no place for a factor, so only the stored coordinates can show one.
    """

    factor: float = 1.0
    fitted: float | None = None
    sea_level: bool = False
    projected: bool = False
    undocumented: bool = False
    unstated: bool = False


class JobScale:
    """Follows the settings through a file. `settle` then gives each station its `grid_scale`."""

    def __init__(self, ledger: Ledger, *, grid_given: bool) -> None:
        self._ledger, self._grid_given = ledger, grid_given
        self._lines, self._reductions = [0], [Reduction()]
        self._own: dict[RecordedStation, Reduction] = {}
        self._on_grid: set[int] = set()

    @property
    def current(self) -> Reduction:
        return self._reductions[-1]

    def change(self, **settings: Any) -> None:
        """These fields of the reduction hold from the current line on."""
        self._lines.append(self._ledger.line)
        self._reductions.append(replace(self.current, **settings))

    def assign(self, station: RecordedStation, reduction: Reduction) -> None:
        """For formats whose records name their set-up, and do not simply follow it."""
        self._own[station] = reduction

    def mark_reduced(self, shot: Shot) -> None:
        """Its distance is one that the instrument has reduced to the grid already."""
        self._on_grid.add(shot.line)

    def settle(self, stations: Sequence[RecordedStation], stored: StoredCoordinates) -> None:
        heights = [s.position.h for s in stations if s.position and s.position.h is not None]
        site_height = sum(heights) / len(heights) if heights else 0.0
        for station in stations:
            shots = [shot for shot in (*station.noted, *station.shots) if horizontal_distance(shot.corrected)]
            if shots:
                self._ledger.begin(shots[-1].line)
                self._ledger.concerning = station
                self._settle(station, shots, stored, site_height)

    def _settle(
        self, station: RecordedStation, shots: list[Shot], stored: StoredCoordinates, site_height: float
    ) -> None:
        reduction = self._reduction(station, shots[-1])
        self._check_changes(station, shots)
        if reduction == Reduction():
            return
        if reduction.fitted and station.kind == "free":
            tell_fitted_scale(self._ledger, station, reduction.fitted)
        raw = [shot for shot in shots if shot.line not in self._on_grid]
        reduced = [shot for shot in shots if shot.line in self._on_grid]
        pairs = stored.distances(station, raw)
        factor = self._factor(station, reduction, raw, pairs, site_height)
        if _is_one(factor):
            return
        if _prefers(pairs, 1.0, factor):
            self._ledger.tell("scale-in-distances", "note", _NOT_SCALED_AGAIN)
            return
        station.grid_scale = factor
        reduced_pairs = stored.distances(station, reduced)
        shown_by_reduced = _prefers(reduced_pairs, 1.0, factor) or _prefers(reduced_pairs, factor, 1.0)
        is_shown = shown_by_reduced or _prefers(pairs, factor, 1.0)
        if reduction.undocumented and not is_shown and _matters(factor - 1, shots):
            self._ledger.doubt(_MAY_HOLD)
        if not _prefers(reduced_pairs, factor, 1.0):
            # Back on the ground, they take the factor once, like the others.
            for shot in reduced:
                scale_distance(shot, 1 / factor)

    def _factor(
        self, station: RecordedStation, reduction: Reduction, raw: list[Shot], pairs: _Pairs, site_height: float
    ) -> float:
        """From the ground to the job's grid. It is 1 where there is none, or none is known."""
        stated = _stated(station, reduction)
        shown = _shown(pairs, _longest(raw))
        if shown and (reduction.projected or (reduction.unstated and _is_evident(station, raw, pairs, shown))):
            self._ledger.tell("scale-derived", "note", _FROM_COORDINATES)
            return shown
        if reduction.projected and _is_one(stated):
            self._report_unknown(raw)
            return 1.0
        height = station.position.h if station.position else None
        at_sea_level = stated * _height_factor(site_height if height is None else height)
        if not reduction.sea_level or _prefers(pairs, stated, at_sea_level):
            return stated
        self._ledger.tell("scale-derived", "note", _FROM_HEIGHT)
        return at_sea_level

    def _reduction(self, station: RecordedStation, shot: Shot) -> Reduction:
        return self._own.get(station) or self._reductions[bisect_right(self._lines, shot.line) - 1]

    def _check_changes(self, station: RecordedStation, shots: list[Shot]) -> None:
        """A crew that corrects its factor measures the backsight again, and then nothing rests on the old one."""
        last = _stated(station, self._reduction(station, shots[-1]))
        changes = [(shot, _stated(station, self._reduction(station, shot)) - last) for shot in shots if not shot.early]
        settled = {shot.sight.target for shot, change in changes if not change}
        settled |= {backsight.target for backsight in station.backsights.values()}
        if any(shot.sight.target not in settled and _matters(change, [shot]) for shot, change in changes):
            self._ledger.doubt(_CHANGES, certain=True)

    def _report_unknown(self, shots: list[Shot]) -> None:
        if not self._grid_given and _matters(_USUAL_REDUCTION, shots):
            self._ledger.doubt(_UNKNOWN, certain=True)


def tell_fitted_scale(ledger: Ledger, station: RecordedStation, factor: float) -> None:
    message = say(
        "At {station}, the controller fitted a scale factor of {factor}.", station=station.id, factor=f"{factor:.6f}"
    )
    tell_not_repeated(ledger, message)


def tell_not_repeated(ledger: Ledger, what: Text) -> None:
    """Of a step in the instrument's own solution of a station, which ours replaces."""
    ledger.tell(
        "not-applied",
        "note",
        sentences(what, say("That factor is not applied here, so the controller's coordinates may differ.")),
    )


def _stated(station: RecordedStation, reduction: Reduction) -> float:
    """We solve a free station ourselves, so its fitted scale is ours to find."""
    return reduction.fitted if reduction.fitted and station.kind != "free" else reduction.factor


def _height_factor(height: float) -> float:
    """No station stands lower than a deep mine."""
    return EARTH_RADIUS / (EARTH_RADIUS + max(height, -4000.0))


def _is_evident(station: RecordedStation, shots: Sequence[Shot], pairs: _Pairs, factor: float) -> bool:
    """Whether the stored points alone prove a job's factor. At a free station it may be a fitted one."""
    enough = len(_fitting(pairs, factor)) >= _FEWEST_SHOTS
    return enough and station.kind != "free" and _prefers(pairs, factor, 1.0) and _matters(factor - 1, shots)


def _is_one(factor: float) -> bool:
    return math.isclose(factor, 1.0, abs_tol=SAME_SCALE)


def _longest(shots: Sequence[Shot]) -> float:
    return max((horizontal_distance(shot.corrected) or 0.0 for shot in shots), default=0.0)


def _matters(change: float, shots: Sequence[Shot]) -> bool:
    return abs(change) * _longest(shots) > NEGLIGIBLE


def _fitting(pairs: _Pairs, factor: float) -> _Pairs:
    return [(measured, stored) for measured, stored in pairs if abs(measured * factor - stored) < SAME_DISTANCE]


def _prefers(pairs: _Pairs, factor: float, other: float) -> bool:
    """Whether most stored points fit the one factor, and fewer the other."""
    count = len(_fitting(pairs, factor))
    return 2 * count > len(pairs) and count > len(_fitting(pairs, other))


def _shown(pairs: _Pairs, longest: float) -> float | None:
    """The factor that most stored points fit, where they reach far enough to speak for the longest sight."""
    candidates = [stored / measured for measured, stored in sorted(pairs)[-_MOST_CANDIDATES:]]
    fitting = max((_fitting(pairs, factor) for factor in candidates), key=len, default=[])
    if 2 * len(fitting) <= len(pairs) or max(fitting)[0] * NEGLIGIBLE < longest * SAME_DISTANCE:
        return None
    factor = sum(measured * stored for measured, stored in fitting) / sum(measured**2 for measured, _ in fitting)
    return factor if abs(factor - 1) < _LARGEST_REDUCTION else None
