"""Transverse Mercator by Krüger's series to order 6 (Karney 2011, doi:10.1007/s00190-011-0445-3)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from freestation.geodesy.ellipsoids import Ellipsoid
from freestation.points import Floats, Positions

# Karney's (35) and (36): row j holds the coefficients of nʲ to n⁶.
_TO_GRID = (
    (1 / 2, -2 / 3, 5 / 16, 41 / 180, -127 / 288, 7891 / 37800),
    (13 / 48, -3 / 5, 557 / 1440, 281 / 630, -1983433 / 1935360),
    (61 / 240, -103 / 140, 15061 / 26880, 167603 / 181440),
    (49561 / 161280, -179 / 168, 6601661 / 7257600),
    (34729 / 80640, -3418889 / 1995840),
    (212378941 / 319334400,),
)
_FROM_GRID = (
    (1 / 2, -2 / 3, 37 / 96, -1 / 360, -81 / 512, 96199 / 604800),
    (1 / 48, 1 / 15, -437 / 1440, 46 / 105, -1118711 / 3870720),
    (17 / 480, -37 / 840, -209 / 4480, 5569 / 90720),
    (4397 / 161280, -11 / 504, -830251 / 7257600),
    (4583 / 161280, -108847 / 3991680),
    (20648693 / 638668800,),
)
# The series holds to a tenth of a millimetre this far from the central meridian, and fails soon after.
FARTHEST = math.radians(60)
_FARTHEST_EASTING = 1.35
# So many points at a time stay in the processor's cache, which doubles the speed.
_BATCH = 8192
_NEWTON_STEPS = 2


@dataclass(frozen=True)
class TransverseMercator:
    """Radians and metres. Results are NaN where a point is too far from the central meridian."""

    ellipsoid: Ellipsoid
    central_meridian: float
    scale: float
    false_easting: float
    false_northing: float
    origin_latitude: float = 0.0

    def to_grid(self, geographic: Floats) -> Floats:
        """Rows of latitude, longitude and height to rows of e, n and the same height."""
        return _in_batches(self._to_grid, geographic)

    def to_geographic(self, grid: Floats) -> Floats:
        return _in_batches(self._to_geographic, grid)

    def factors(self, geographic: Floats) -> tuple[Floats, Floats]:
        """The convergence (the bearing of grid north from true north) and the point scale."""
        tangent, turn = np.tan(geographic[:, 0]), self._from_meridian(geographic[:, 1])
        conformal = self._conformal(tangent)
        sphere = np.arctan2(conformal, np.cos(turn)) + 1j * np.arcsinh(np.sin(turn) / np.hypot(conformal, np.cos(turn)))
        slope = 1 + sum(2 * j * term * np.cos(2 * j * sphere) for j, term in enumerate(self._terms[0], 1))
        convergence = np.arctan2(conformal * np.tan(turn), np.hypot(1, conformal)) - np.angle(slope)
        stretch = np.sqrt(1 + (1 - self.ellipsoid.eccentricity_squared) * tangent**2) / np.hypot(
            conformal, np.cos(turn)
        )
        return convergence, self._radius / self.ellipsoid.semi_major_axis * np.abs(slope) * stretch

    @cached_property
    def _third_flattening(self) -> float:
        return self.ellipsoid.flattening / (2 - self.ellipsoid.flattening)

    @cached_property
    def _radius(self) -> float:
        n = self._third_flattening
        return self.scale * self.ellipsoid.semi_major_axis / (1 + n) * (1 + n**2 / 4 + n**4 / 64 + n**6 / 256)

    @cached_property
    def _terms(self) -> list[list[float]]:
        n = self._third_flattening
        return [
            [sum(factor * n**power for power, factor in enumerate(row, j)) for j, row in enumerate(series, 1)]
            for series in (_TO_GRID, _FROM_GRID)
        ]

    @cached_property
    def _equator(self) -> float:
        """Its northing."""
        origin = self._unit_grid(np.array([self.origin_latitude]), np.zeros(1))
        return self.false_northing - self._radius * float(origin[0].real)

    def _from_meridian(self, longitude: Floats) -> Floats:
        turn = longitude - self.central_meridian
        turn -= math.tau * np.rint(turn / math.tau)
        return np.where(np.abs(turn) <= FARTHEST, turn, np.nan)

    def _conformal(self, tangent: Floats) -> Floats:
        """Karney's (7) to (9), with sinh(e·atanh(e·sin φ)) as series: they are exact for so small an e, and quick."""
        squared = self.ellipsoid.eccentricity_squared
        secant = np.sqrt(1 + tangent * tangent)
        sine = tangent / secant
        x = squared * sine * sine
        inner = squared * sine * (1 + x * (1 / 3 + x * (1 / 5 + x * (1 / 7 + x * (1 / 9 + x / 11)))))
        x = inner * inner
        return tangent * (1 + x * (1 / 2 + x / 24)) - inner * (1 + x * (1 / 6 + x / 120)) * secant

    def _unit_grid(self, latitude: Floats, turn: Floats) -> Positions:
        """Karney's (10) and (11), as north + i·east. The double angles follow from tangents, with no more sines."""
        conformal, across = self._conformal(np.tan(latitude)), np.tan(turn)
        along = conformal * np.sqrt(1 + across * across)
        cosine_squared = 1 / (1 + along * along)
        sinh = across * np.sqrt(cosine_squared)
        sinh_squared = sinh * sinh
        doubles = (
            2 * along * cosine_squared,
            2 * cosine_squared - 1,
            2 * sinh * np.sqrt(1 + sinh_squared),
            1 + 2 * sinh_squared,
        )
        return _complex(np.arctan(along), np.arcsinh(sinh)) + _sine_series(self._terms[0], *doubles)

    def _to_grid(self, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        unit = self._unit_grid(latitude, self._from_meridian(longitude))
        return self.false_easting + self._radius * unit.imag, self._equator + self._radius * unit.real

    def _to_geographic(self, e: Floats, n: Floats) -> tuple[Floats, Floats]:
        north, east = (n - self._equator) / self._radius, (e - self.false_easting) / self._radius
        east = np.where((np.abs(east) <= _FARTHEST_EASTING) & (np.abs(north) <= math.pi / 2 + 1e-9), east, np.nan)
        doubles = np.sin(2 * north), np.cos(2 * north), np.sinh(2 * east), np.cosh(2 * east)
        sphere = _complex(north, east) - _sine_series(self._terms[1], *doubles)
        sinh, cosine = np.sinh(sphere.imag), np.cos(sphere.real)
        conformal = np.sin(sphere.real) / np.sqrt(sinh * sinh + cosine * cosine)
        ratio = 1 - self.ellipsoid.eccentricity_squared
        tangent = conformal / ratio
        for _ in range(_NEWTON_STEPS):
            trial, square = self._conformal(tangent), tangent * tangent
            tangent += (
                (conformal - trial) * (1 + ratio * square) / (ratio * np.sqrt((1 + square) * (1 + trial * trial)))
            )
        longitude = self.central_meridian + np.arctan2(sinh, cosine)
        return np.arctan(tangent), longitude - math.tau * np.rint(longitude / math.tau)


def _complex(real: Floats, imaginary: Floats) -> Positions:
    joined = np.empty(len(real), dtype=complex)
    joined.real, joined.imag = real, imaginary
    return joined


def _sine_series(terms: Sequence[float], sine: Floats, cosine: Floats, sinh: Floats, cosh: Floats) -> Positions:
    """Σ termⱼ·sin 2jζ by Clenshaw's sum, from the sine and cosine of 2·Re ζ and the sinh and cosh of 2·Im ζ."""
    twice_cosine = _complex(2 * cosine * cosh, -2 * sine * sinh)
    newer, older = terms[-2] + twice_cosine * terms[-1], np.complex128(terms[-1])
    for term in terms[-3::-1]:
        newer, older = twice_cosine * newer - older + term, newer  # type: ignore[assignment]
    return newer * _complex(sine * cosh, cosine * sinh)


def _in_batches(convert: Callable[[Floats, Floats], tuple[Floats, Floats]], rows: Floats) -> Floats:
    converted = rows.copy()
    with np.errstate(invalid="ignore"):
        for first in range(0, len(rows), _BATCH):
            batch = converted[first : first + _BATCH]
            batch[:, 0], batch[:, 1] = convert(batch[:, 0].copy(), batch[:, 1].copy())
    return converted
