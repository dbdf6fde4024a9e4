"""The standard deviation of each kind of value: its own where it states one, and else that of the options."""

import math

from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import NO_SIGMAS, Mean, OwnSigmas
from freestation.points import Point

# How well a prism is pointed at, however short the sight.
POINTING = 0.002
# Within so many metres of the plumb line, a direction is only as good as the pointing.
_OVERHEAD = 0.1


def direction_sigma(options: StationOptions, distance: float | None, own: OwnSigmas = NO_SIGMAS) -> float:
    sigma = own.hz or options.sigma_hz
    if distance is None or distance >= _OVERHEAD:
        return sigma
    return max(sigma, POINTING / max(distance, POINTING / math.pi))


def distance_sigma(options: StationOptions, distance: float, own: OwnSigmas = NO_SIGMAS) -> float:
    return own.hd or options.sigma_distance + options.sigma_ppm * 1e-6 * distance


def pointing_sigma(options: StationOptions, distance: float, own: OwnSigmas = NO_SIGMAS) -> float:
    """What the instrument contributes to a sighted position, as one figure for both axes."""
    return math.hypot(distance_sigma(options, distance, own), (own.hz or options.sigma_hz) * distance)


def sight_errors(options: StationOptions, arrow: complex, own: OwnSigmas = NO_SIGMAS) -> tuple[complex, complex]:
    """How far one sigma of its distance, and one of its direction, move the end of the sight along that arrow."""
    distance = abs(arrow)
    along = distance_sigma(options, distance, own) * (arrow / distance if distance else 1 + 0j)
    across = 1j * arrow * direction_sigma(options, distance, own)
    return along, across


def rise_sigma(options: StationOptions, distance: float, mean: Mean | None = None) -> float:
    """What the instrument contributes to a height difference."""
    own = mean.sigmas if mean else NO_SIGMAS
    if mean is None or own.v is None:
        return math.hypot(POINTING, distance * options.sigma_hz)
    zenith = next((pointing.v for pointing in mean.pointings if pointing.v is not None), math.pi / 2)
    along = own.sd or distance_sigma(options, distance)
    return math.hypot(distance * own.v, along * math.cos(zenith))


def control_sigmas(options: StationOptions, point: Point) -> tuple[float, float]:
    """A control point's sigmas in e and n."""
    return (
        options.sigma_control if point.sigma_e is None else point.sigma_e,
        options.sigma_control if point.sigma_n is None else point.sigma_n,
    )


def control_height_sigma(options: StationOptions, point: Point) -> float:
    return options.sigma_control if point.sigma_h is None else point.sigma_h
