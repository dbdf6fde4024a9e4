"""How a station is to be solved and judged."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from freestation.angles import ARC_SECOND
from freestation.observations import Setup
from freestation.points import Point
from freestation.station.wording import refusals

Method = Literal["helmert", "least-squares"]
Scale = Literal["free", "fixed"]

# Each number's lowest and highest sensible value. Its refusal spells out the same range.
_RANGES = {
    "sigma_hz": (0.001 * ARC_SECOND, 3600 * ARC_SECOND),
    "sigma_distance": (0.0, 10.0),
    "sigma_ppm": (0.0, 10_000.0),
    "sigma_control": (0.0, 100.0),
    "tolerance": (1e-6, 1e6),
    "prism_constant": (-1.0, 1.0),
    "mean_height": (-12_000.0, 12_000.0),
    "grid_scale": (0.9, 1.1),
}


@dataclass(frozen=True, kw_only=True)
class StationOptions:
    """Metres and radians. The defaults are 3″, 2 mm + 2 ppm, control good to 10 mm and a tolerance of 50 mm.

    With no `scale`, Helmert fits one and hands it on only where it is significant, and least squares fits none.
    `grid_scale` overrides the point scale of `crs`. With `use_unfixed`, a rover's points with no fixed solution serve
    as control.
    """

    method: Method = "helmert"
    scale: Scale | None = None
    sigma_hz: float = 3 * ARC_SECOND
    sigma_distance: float = 0.002
    sigma_ppm: float = 2.0
    sigma_control: float = 0.010
    tolerance: float = 0.050
    prism_constant: float = 0.0
    crs: str | None = None
    mean_height: float | None = None
    grid_scale: float | None = None
    known: bool = False
    identify: bool = False
    use_unfixed: bool = False

    def __post_init__(self) -> None:
        if self.method not in ("helmert", "least-squares"):
            raise refusals.unknown_method(self.method)
        if self.scale not in (None, "free", "fixed"):
            raise refusals.unknown_scale(str(self.scale))
        for field, (lowest, highest) in _RANGES.items():
            if (value := getattr(self, field)) is not None and not lowest <= value <= highest:
                raise refusals.out_of_range(field)
        if self.sigma_distance + self.sigma_ppm * 1e-6 < 1e-9:
            raise refusals.no_distance_accuracy()


def with_own_scale(setup: Setup, options: StationOptions) -> StationOptions:
    """The options with the scale factor of the set-up's file, unless the user has given a grid or a scale."""
    if setup.grid_scale is None or options.crs or options.grid_scale is not None:
        return options
    return replace(options, grid_scale=setup.grid_scale)


def distance_sigma(options: StationOptions, distance: float) -> float:
    """What the instrument alone contributes to a distance."""
    return options.sigma_distance + options.sigma_ppm * 1e-6 * distance


def control_sigmas(options: StationOptions, point: Point) -> tuple[float, float]:
    """A control point's sigmas in e and n: its own where it has them."""
    return (
        options.sigma_control if point.sigma_e is None else point.sigma_e,
        options.sigma_control if point.sigma_n is None else point.sigma_n,
    )


def pointing_sigma(options: StationOptions, distance: float) -> float:
    """What the instrument alone contributes to a sighted position, as one figure for both axes."""
    return math.hypot(distance_sigma(options, distance), options.sigma_hz * distance)
