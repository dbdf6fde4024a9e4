"""How a station is to be solved and judged."""

import math
from dataclasses import dataclass
from typing import Literal

from freestation.angles import ARC_SECOND
from freestation.findings import InputError
from freestation.points import Point

Method = Literal["helmert", "least-squares"]
Scale = Literal["free", "fixed"]

# Each number's name for a message, its lowest and highest sensible value, and that range in words.
_RANGES = {
    "sigma_hz": ("direction accuracy", 0.001 * ARC_SECOND, 3600 * ARC_SECOND, "more than 0 and at most 3600″"),
    "sigma_distance": ("distance accuracy", 0.0, 10.0, "between 0 and 10,000 mm"),
    "sigma_ppm": ("distance accuracy in ppm", 0.0, 10_000.0, "between 0 and 10,000"),
    "sigma_control": ("control accuracy", 0.0, 100.0, "between 0 and 100,000 mm"),
    "tolerance": ("tolerance", 1e-6, 1e6, "more than 0 mm"),
    "prism_constant": ("prism constant", -1.0, 1.0, "between −1000 and 1000 mm"),
    "mean_height": ("mean height", -12_000.0, 12_000.0, "between −12,000 and 12,000 m"),
    "grid_scale": ("grid scale", 0.9, 1.1, "a factor near 1, such as 0.9996"),
}


@dataclass(frozen=True, kw_only=True)
class StationOptions:
    """Metres and radians. The defaults are 3″, 2 mm + 2 ppm, control good to 10 mm and a tolerance of 50 mm.

    `scale` defaults to free for Helmert and fixed for least squares. `grid_scale` overrides the point scale of `crs`.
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

    def __post_init__(self) -> None:
        if self.method not in ("helmert", "least-squares"):
            raise InputError(f"“{self.method}” is no method. Use helmert or least-squares.")
        if self.scale not in (None, "free", "fixed"):
            raise InputError(f"“{self.scale}” is no scale option. Use free or fixed.")
        for field, (name, lowest, highest, words) in _RANGES.items():
            if (value := getattr(self, field)) is not None and not lowest <= value <= highest:
                raise InputError(f"The {name} is out of range. It must be {words}.", "bad-setting")
        if self.sigma_distance + self.sigma_ppm * 1e-6 < 1e-9:
            raise InputError("The distance accuracy is zero. Give more than 0 mm or more than 0 ppm.", "bad-setting")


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
