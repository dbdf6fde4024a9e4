"""Where the instrument believed that it stood, worked back from the coordinates that it stored with its shots."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from freestation.angles import wrap
from freestation.decimals import length
from freestation.fieldbook.reduction import average, curvature, mean_rise, reduce_sights
from freestation.findings import Finding
from freestation.language import Text, say
from freestation.observations import Backsight
from freestation.points import Point
from freestation.survey.parting.stands import UNNAMED, Stand

# Coordinates rounded to millimetres agree within the first. A station record is overruled only beyond the second.
_AGREES, _OVERRULES = 0.008, 0.05
# How far off a first guess of turn and scale may be, and its weight against the shots, in square metres.
_GUESS, _GUESS_WEIGHT = 1e-3, 1.0
_SHOWS_SCALE = 400.0
_LOOK_AHEAD = 5


class _Echo(NamedTuple):
    """A shot's place in the stand, where it ends on the circle and on the grid, and the station height between."""

    row: int
    local: complex
    grid: complex
    h: float | None


@dataclass
class _Belief:
    """A running similarity fit of grid = position + factor·local, about its first echo."""

    first: _Echo
    guess: complex
    count: int = 0
    local: complex = 0
    grid: complex = 0
    squares: float = 0.0
    products: complex = 0
    h: float | None = None

    def add(self, echo: _Echo) -> None:
        local, grid = echo.local - self.first.local, echo.grid - self.first.grid
        self.count, self.local, self.grid = self.count + 1, self.local + local, self.grid + grid
        self.squares, self.products = self.squares + abs(local) ** 2, self.products + grid * local.conjugate()
        self.h = echo.h if self.h is None else self.h

    @property
    def spread(self) -> float:
        return max(self.squares - abs(self.local) ** 2 / self.count, 0.0) + _GUESS_WEIGHT

    @property
    def factor(self) -> complex:
        return (
            self.products - self.grid * self.local.conjugate() / self.count + _GUESS_WEIGHT * self.guess
        ) / self.spread

    @property
    def position(self) -> complex:
        """A scale is believed only where the shots are spread widely enough to show it."""
        middle = self.first.local + self.local / self.count
        factor = self.factor if self.spread > _SHOWS_SCALE else cmath.rect(1, cmath.phase(self.factor))
        return self.locate(middle) - factor * middle

    def locate(self, local: complex) -> complex:
        middle = self.first.local + self.local / self.count
        return self.first.grid + self.grid / self.count + self.factor * (local - middle)

    def holds(self, echo: _Echo, limit: float, *, heights: bool) -> bool:
        reach = abs(echo.local - self.first.local - self.local / self.count)
        if abs(self.locate(echo.local) - echo.grid) > limit + reach * min(_GUESS, 0.004 / math.sqrt(self.spread)):
            return False
        # Instruments differ in whether they allow for the Earth's curvature.
        allowed = limit + curvature(max(abs(echo.local), abs(self.first.local)))
        return not heights or echo.h is None or self.h is None or abs(echo.h - self.h) < allowed


def split_by_belief(stand: Stand, findings: list[Finding]) -> list[Stand]:
    """Place shots that have no station record, and split them where the instrument's place or orientation changes."""
    if not (echoes := _echoes(stand)):
        return [stand]
    recorded = stand.id is not None
    beliefs = _beliefs(echoes, _OVERRULES if recorded else _AGREES, heights=not recorded)
    if recorded:
        # One or two odd shots under a station record are likelier offsets than a move.
        beliefs = [beliefs[0], *(belief for belief in beliefs[1:] if belief.count > 2 and beliefs[0].count > 1)]
    starts = [0, *(belief.first.row for belief in beliefs[1:]), len(stand.shots)]
    stands = []
    for index, belief in enumerate(beliefs):
        part = replace(stand, shots=stand.shots[starts[index] : starts[index + 1]])
        stands.append(part if recorded and not index else _placed(part, belief, keep=not index))
        if index:
            message = _change(stand.id or UNNAMED, part.lines[0], beliefs[index - 1], belief)
            findings.append(Finding("setup-split", "warning", message))
    return stands


def _echoes(stand: Stand) -> list[_Echo]:
    if not any(shot.stored for shot in stand.shots):
        return []
    echoes = []
    for shot, pointing in zip(stand.shots, reduce_sights([shot.corrected for shot in stand.shots], 0.0), strict=True):
        if shot.stored and pointing.hz is not None and pointing.hd:
            rise = mean_rise(average("", "", [pointing]), pointing.hd)
            h = None if rise is None or shot.stored.h is None else shot.stored.h - rise
            echoes.append(_Echo(pointing.row, cmath.rect(pointing.hd, pointing.hz), shot.stored.position, h))
    return echoes


def _beliefs(echoes: Sequence[_Echo], limit: float, *, heights: bool) -> list[_Belief]:
    beliefs: list[_Belief] = []
    start = 0
    while start < len(echoes):
        guesses = [beliefs[-1].factor if beliefs else 1 + 0j, *_turns(echoes[start : start + _LOOK_AHEAD], limit)]
        runs = [_run(echoes, start, guess, limit, heights) for guess in guesses]
        belief, start = max(runs, key=lambda run: run[0].count)
        beliefs.append(belief)
    return beliefs


def _turns(echoes: Sequence[_Echo], limit: float) -> list[complex]:
    """The turn that the longest of these baselines shows, among those that keep their length."""
    pairs = [(echo.local - echoes[0].local, echo.grid - echoes[0].grid) for echo in echoes]
    kept = [
        (local, grid)
        for local, grid in pairs
        if abs(local) > 1 and abs(abs(local) - abs(grid)) < limit + _GUESS * abs(local)
    ]
    return [cmath.rect(1, cmath.phase(grid / local)) for local, grid in sorted(kept, key=lambda p: -abs(p[0]))[:1]]


def _run(echoes: Sequence[_Echo], start: int, guess: complex, limit: float, heights: bool) -> tuple[_Belief, int]:
    """The belief that holds from there on, and where it ends. A single odd shot does not end it."""
    belief = _Belief(echoes[start], guess)
    belief.add(echoes[start])
    for row in range(start + 1, len(echoes)):
        if belief.holds(echoes[row], limit, heights=heights):
            belief.add(echoes[row])
        elif row + 1 == len(echoes) or not belief.holds(echoes[row + 1], limit, heights=heights):
            return belief, row
    return belief, len(echoes)


def _placed(stand: Stand, belief: _Belief, *, keep: bool) -> Stand:
    place = belief.position
    backsight = Backsight("", circle=0.0, azimuth=wrap(cmath.phase(belief.factor)))
    position = Point(UNNAMED, place.imag, place.real, belief.h)
    return Stand(stand.station, stand.shots, None, position, "shots", None, backsight, stand.doubts if keep else ())


def _change(station: str, line: int, before: _Belief, after: _Belief) -> Text:
    if (moved := abs(after.position - before.position)) > _AGREES:
        return say(
            "Station {station}: from line {line} on, the stored coordinates show the instrument {size} away, "
            "so a new set-up starts there.",
            station=station,
            line=line,
            size=length(moved),
        )
    rise = 0.0 if before.h is None or after.h is None else after.h - before.h
    if rise > _AGREES:
        return say(
            "Station {station}: from line {line} on, the stored coordinates show the instrument {size} higher, "
            "so a new set-up starts there.",
            station=station,
            line=line,
            size=length(rise),
        )
    if rise < -_AGREES:
        return say(
            "Station {station}: from line {line} on, the stored coordinates show the instrument {size} lower, "
            "so a new set-up starts there.",
            station=station,
            line=line,
            size=length(rise),
        )
    return say(
        "Station {station}: from line {line} on, the stored coordinates show another orientation, "
        "so a new set-up starts there.",
        station=station,
        line=line,
    )
