"""The station that an instrument computed with, worked back from the coordinates that it stored with its shots."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from freestation.angles import wrap
from freestation.decimals import length
from freestation.fieldbook.reduction import average, curvature, mean_rise, reduce_sights
from freestation.findings import Finding
from freestation.geometry.similarity import Similarity
from freestation.language import Text, say
from freestation.observations import Backsight
from freestation.points import Point
from freestation.survey.parting.stands import SAME_PLACE, UNNAMED, RecordedSetup

# Rounding leaves a stored point out by up to the first, in metres, so two of them agree within the second.
_ROUNDING, _AGREEMENT = 0.004, 0.008
# A first guess of turn and scale may be out by this share. It weighs as much as one square metre of spread.
_GUESS_ERROR, _GUESS_WEIGHT = 1e-3, 1.0
# Shots show a scale only where they spread over so many square metres.
_SPREAD_FOR_SCALE = 400.0
# A station's turn is guessed from so many of its first shots, on a baseline of more than so many metres.
_FIRST_SHOTS, _SHORTEST_BASELINE = 5, 1.0


class _StoredShot(NamedTuple):
    """The shot in that row ends at `local` on the circle, and at `grid` as the instrument stored it."""

    row: int
    local: complex
    grid: complex
    station_height: float | None


class _StationFit:
    """The similarity from the circle to the grid. Its sums are kept about the first shot, so adding one is quick."""

    def __init__(self, first: _StoredShot, guess: complex) -> None:
        self.first, self._guess, self.height = first, guess, first.station_height
        self.count, self._squares = 0, 0.0
        self._local = self._grid = self._products = 0j
        self.add(first)

    def add(self, shot: _StoredShot) -> None:
        local, grid = shot.local - self.first.local, shot.grid - self.first.grid
        self.count += 1
        self._local += local
        self._grid += grid
        self._squares += abs(local) ** 2
        self._products += grid * local.conjugate()
        self.height = shot.station_height if self.height is None else self.height
        self.spread = max(self._squares - abs(self._local) ** 2 / self.count, 0.0) + _GUESS_WEIGHT
        product = self._products - self._grid * self._local.conjugate() / self.count + _GUESS_WEIGHT * self._guess
        centroids = self.first.local + self._local / self.count, self.first.grid + self._grid / self.count
        self.to_grid = Similarity(product / self.spread, *centroids)

    @property
    def position(self) -> complex:
        unscaled = replace(self.to_grid, factor=cmath.rect(1, cmath.phase(self.to_grid.factor)))
        return self.to_grid.shift if self.spread > _SPREAD_FOR_SCALE else unscaled.shift

    def agrees_with(self, shot: _StoredShot, limit: float, in_height: bool) -> bool:
        turn_error = min(_GUESS_ERROR, _ROUNDING / math.sqrt(self.spread))
        reach = abs(shot.local - self.to_grid.source_centroid)
        if abs(self.to_grid.apply(shot.local) - shot.grid) > limit + reach * turn_error:
            return False
        if not in_height or shot.station_height is None or self.height is None:
            return True
        # Instruments differ in whether they allow for the Earth's curvature.
        return abs(shot.station_height - self.height) < limit + curvature(max(abs(shot.local), abs(self.first.local)))


def split_by_stored_points(setup: RecordedSetup, findings: list[Finding]) -> list[RecordedSetup]:
    """Place shots that have no station record, and split them where the instrument's place or orientation changes."""
    if not any(shot.stored for shot in setup.shots) or not (shots := list(_stored_shots(setup))):
        return [setup]
    has_record = setup.id is not None
    fits = _station_fits(shots, SAME_PLACE if has_record else _AGREEMENT, in_height=not has_record)
    if has_record:
        # One or two odd shots under a station record are likelier offsets than a move.
        fits[1:] = [fit for fit in fits[1:] if fit.count > 2 and fits[0].count > 1]
    ends = [*(fit.first.row for fit in fits[1:]), len(setup.shots)]
    first = replace(setup, shots=setup.shots[: ends[0]])
    parts = [first if has_record else _placed(first, fits[0])]
    for before, fit, end in zip(fits, fits[1:], ends[1:], strict=False):
        parts.append(_placed(RecordedSetup(setup.station, setup.shots[fit.first.row : end]), fit))
        message = _change(before, fit, setup.id or UNNAMED, parts[-1].line_span[0])
        findings.append(Finding("setup-split", "warning", message))
    return parts


def _stored_shots(setup: RecordedSetup) -> Iterator[_StoredShot]:
    for shot, pointing in zip(setup.shots, reduce_sights([shot.corrected for shot in setup.shots], 0.0), strict=True):
        if shot.stored and pointing.hz is not None and pointing.hd:
            rise = mean_rise(average("", "", [pointing]), pointing.hd)
            height = None if rise is None or shot.stored.h is None else shot.stored.h - rise
            yield _StoredShot(pointing.row, cmath.rect(pointing.hd, pointing.hz), shot.stored.position, height)


def _station_fits(shots: Sequence[_StoredShot], limit: float, *, in_height: bool) -> list[_StationFit]:
    """Fit one station after another. Each takes the last one's turn or a new one, whichever holds for more shots."""

    def fit_from(start: int, guess: complex) -> tuple[_StationFit, int]:
        """Return the fit and where it ends. A single odd shot does not end it."""
        fit = _StationFit(shots[start], guess)
        for index in range(start + 1, len(shots)):
            if fit.agrees_with(shots[index], limit, in_height):
                fit.add(shots[index])
            elif index + 1 == len(shots) or not fit.agrees_with(shots[index + 1], limit, in_height):
                return fit, index
        return fit, len(shots)

    fits, start = list[_StationFit](), 0
    while start < len(shots):
        guesses = [fits[-1].to_grid.factor if fits else 1 + 0j, *_turn(shots[start : start + _FIRST_SHOTS], limit)]
        fit, start = max((fit_from(start, guess) for guess in guesses), key=lambda result: result[0].count)
        fits.append(fit)
    return fits


def _turn(shots: Sequence[_StoredShot], limit: float) -> list[complex]:
    """Take the turn, if there is one, from the longest baseline that has the same length on the grid."""
    baselines = [(shot.local - shots[0].local, shot.grid - shots[0].grid) for shot in shots]
    for local, grid in sorted(baselines, key=lambda baseline: -abs(baseline[0])):
        if abs(local) > _SHORTEST_BASELINE and abs(abs(local) - abs(grid)) < limit + _GUESS_ERROR * abs(local):
            return [cmath.rect(1, cmath.phase(grid / local))]
    return []


def _placed(setup: RecordedSetup, fit: _StationFit) -> RecordedSetup:
    backsight = Backsight("", circle=0.0, azimuth=wrap(cmath.phase(fit.to_grid.factor)))
    position = Point(UNNAMED, fit.position.imag, fit.position.real, fit.height)
    return replace(setup, position=position, origin="shots", kind=None, backsight=backsight)


def _change(before: _StationFit, after: _StationFit, station: str, line: int) -> Text:
    shift = abs(after.position - before.position)
    rise = 0.0 if before.height is None or after.height is None else after.height - before.height
    size = length(shift if shift > _AGREEMENT else rise)
    if shift > _AGREEMENT:
        return say(
            "Station {station}: from line {line} on, the stored coordinates show the instrument {size} away, "
            "so a new set-up starts there.",
            station=station,
            line=line,
            size=size,
        )
    if rise > _AGREEMENT:
        return say(
            "Station {station}: from line {line} on, the stored coordinates show the instrument {size} higher, "
            "so a new set-up starts there.",
            station=station,
            line=line,
            size=size,
        )
    if rise < -_AGREEMENT:
        return say(
            "Station {station}: from line {line} on, the stored coordinates show the instrument {size} lower, "
            "so a new set-up starts there.",
            station=station,
            line=line,
            size=size,
        )
    return say(
        "Station {station}: from line {line} on, the stored coordinates show another orientation, "
        "so a new set-up starts there.",
        station=station,
        line=line,
    )
