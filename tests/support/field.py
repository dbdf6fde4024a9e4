"""Faultless sights from a chosen place, by plain trigonometry."""

import math

from freestation import Point, Setup, Sight, StationOptions, solve_station

HERE = Point("S", 1000.0, 2000.0, 300.0)
RADIUS = 6_380_000
ORIENTATION = math.radians(37)
CONTROL = [
    Point("A", 1090.0, 2030.0, 304.0),
    Point("B", 980.0, 2140.0, 297.5),
    Point("C", 880.0, 1960.0, 312.0),
    Point("D", 1030.0, 1890.0, 291.0),
]


def level(point, **changes):
    """A direction and a horizontal distance."""
    de, dn = point.e - HERE.e, point.n - HERE.n
    return Sight(point.id, **{"hz": (math.atan2(de, dn) - ORIENTATION) % math.tau, "hd": math.hypot(de, dn)} | changes)


def zenith_and_slope(hd, above):
    """To a prism so far above the instrument's axis. `hd` is a length on the sphere through that axis."""
    angle = hd / RADIUS
    across = (RADIUS + above) * math.sin(angle)
    up = above - 2 * (RADIUS + above) * math.sin(angle / 2) ** 2
    return math.atan2(across, up) - 0.13 * angle / 2, math.hypot(across, up)


def slope(point, hi=1.6, ht=1.3, face=1, **changes):
    """As an instrument reads it, on a curved Earth with refraction."""
    flat = level(point)
    v, sd = zenith_and_slope(flat.hd, point.h + ht - HERE.h - hi)
    hz = flat.hz
    if face == 2:
        hz, v = (hz + math.pi) % math.tau, math.tau - v
    return Sight(point.id, **{"hz": hz, "v": v, "sd": sd, "hi": hi, "ht": ht} | changes)


def solved(sights, control=CONTROL, **options):
    return solve_station(Setup("S", tuple(sights)), control, StationOptions(**options))


def miss(station):
    return math.hypot(station.e - HERE.e, station.n - HERE.n)
