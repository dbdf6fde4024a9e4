"""How the sights of one station go from the ground to the grid, and back."""

import cmath
from dataclasses import dataclass
from functools import cached_property

from freestation.points import EARTH_RADIUS

# No station is more metres above or below the sea.
_HIGHEST = 12_000.0
# No sight is longer than so many metres. A mistyped one is reduced as if it were this long.
_LONGEST = 50_000.0


def possible_height(height: float) -> float:
    """The nearest height that a station can have, whatever a mistake has made of it."""
    return min(max(height, -_HIGHEST), _HIGHEST)


@dataclass(frozen=True)
class GridReduction:
    """The instrument's `height` and the `geoid` height, if known, and the grid's point `scale` there.

    These give the `factor` that all its distances share. The rest depends on the line. `stretch` is the share by which
    a line to grid north is longer than the mean and one to the east shorter, and is 0 in a conformal grid. The
    gradients say by what share the scales of those two lines grow in a metre, as northwards + i·eastwards.
    """

    height: float | None = None
    geoid: float | None = None
    scale: float = 1.0
    stretch: float = 0.0
    north_gradient: complex = 0j
    east_gradient: complex = 0j

    @cached_property
    def to_ellipsoid(self) -> float:
        """R/(R + h), with h above the ellipsoid."""
        height = (self.height or 0.0) + (self.geoid or 0.0)
        return EARTH_RADIUS / (EARTH_RADIUS + possible_height(height))

    @property
    def factor(self) -> float:
        return self.to_ellipsoid * self.scale

    @property
    def depends_on_line(self) -> bool:
        return bool(self.stretch or self.north_gradient or self.east_gradient)

    def of_line(self, length: float, bearing: float) -> complex:
        """The chord in the grid over the sight, apart from the `factor`.

        Its size is the scale of the whole line over the point scale, and its angle is the arc-to-chord correction.
        A sight follows a geodesic, which bends towards the smaller scale: `bend` is the second derivative of its
        image. What is left out is below a millimetre up to 6 km.
        """
        way = cmath.rect(1, bearing)
        north, east = way.real, way.imag
        of_north, of_east = self.north_gradient, self.east_gradient
        bend = complex(
            of_north.real * north**2 + 2 * of_north.imag * north * east - of_east.real * east**2,
            of_east.imag * east**2 + 2 * of_east.real * north * east - of_north.imag * north**2,
        )
        return 1 + (self.stretch * way.conjugate() + bend * min(length, _LONGEST) / 2) / way

    def to_chord(self, sight: complex) -> complex:
        """The line in the grid, from a sight that has the `factor` and the orientation already. Both are n + i·e."""
        return sight * self.of_line(*cmath.polar(sight))

    def to_sight(self, chord: complex) -> complex:
        """The way back."""
        roughly = chord / self.of_line(*cmath.polar(chord))
        return chord / self.of_line(*cmath.polar(roughly))

    def reduced(self, hz: float | None, hd: float | None, line: complex) -> tuple[float | None, float | None]:
        """A direction and a distance along about that line in the grid, with all but the `factor` applied."""
        length, bearing = cmath.polar(line)
        scale, turn = cmath.polar(self.of_line(length if hd is None else hd * self.factor, bearing))
        return None if hz is None else hz + turn, None if hd is None else hd * scale


ON_THE_GROUND = GridReduction()
