"""A projection and its area from the terms of a PROJ string."""

import math

from freestation.findings import InputError
from freestation.geodesy.ellipsoids import ELLIPSOIDS, Ellipsoid
from freestation.geodesy.epsg.tables import Area
from freestation.geodesy.proj_terms import refuse_others
from freestation.geodesy.projections.base import Projection
from freestation.geodesy.projections.krovak import TILT
from freestation.geodesy.projections.methods import projection_of
from freestation.language import say

_USUAL = ("lon_0", "lat_0", "k", "x_0", "y_0")
# The terms that each method has.
METHODS = {
    **dict.fromkeys(("tmerc", "etmerc", "sterea", "somerc"), _USUAL),
    "utm": (),
    "lcc": (*_USUAL, "lat_1", "lat_2"),
    "omerc": ("lonc", "lat_0", "k", "x_0", "y_0", "alpha", "gamma"),
    "krovak": ("lon_0", "lat_0", "k"),
    "cass": ("lon_0", "lat_0", "x_0", "y_0"),
}
_KROVAK = {"lon_0": 24 + 50 / 60, "lat_0": 49.5, "k": 0.9999}
# A user's grid names no area, so points are doubted beyond about twice a UTM zone's width.
_REACH = 6.0
_CONE_REACH = 30.0


def _utm_terms(zone: float, *, south: bool) -> dict[str, float]:
    return {"zone": zone, "lon_0": 6 * zone - 183, "lat_0": 0, "k": 0.9996, "x_0": 5e5, "y_0": 1e7 * south}


def own_grid(terms: dict[str, str], numbers: dict[str, float], ellipsoid: Ellipsoid) -> tuple[Projection, Area]:
    method = terms["proj"]
    if method == "utm":
        if (zone := numbers.get("zone", 0.0)) not in range(1, 61):
            raise InputError(say("UTM needs its zone. Add +zone= with a number from 1 to 60."))
        values = _utm_terms(zone, south="south" in terms)
        remedy = say(
            "The zone determines this value. For a grid with values of its own, use +proj=tmerc and give all of them."
        )
        refuse_others(terms, numbers, values, remedy)
    else:
        values = _values(terms, numbers, ellipsoid)
    variant = "omerc-a" if "no_uoff" in terms or "no_off" in terms else method
    if variant != method != "omerc":
        raise InputError(say("+no_uoff belongs to +proj=omerc. Remove it."))
    projection = projection_of("tmerc" if method in ("utm", "etmerc") else variant, values, ellipsoid)
    return projection, _area(method, values)


def _values(terms: dict[str, str], numbers: dict[str, float], ellipsoid: Ellipsoid) -> dict[str, float]:
    method = terms["proj"]
    values = {name: numbers[name] for name in METHODS[method] if name in numbers}
    neutral = {"k": 1.0, "x_0": 0.0, "y_0": 0.0}
    if method == "krovak":
        values = _KROVAK | values
        neutral["alpha"] = numbers["alpha"] if abs(numbers.get("alpha", 0.0) - TILT) < 1e-7 else TILT
        if not ellipsoid.same_as(ELLIPSOIDS["bessel"]):
            raise InputError(say("Krovak's projection is on Bessel's ellipsoid. Give +ellps=bessel."))
    remedy = say("Its terms are {terms}.", terms=", ".join(f"+{name}" for name in METHODS[method]))
    if "zone" in numbers:
        remedy = say("For a UTM zone, use +proj=utm. For another zone, give its +lon_0, +k and +x_0 instead.")
    refuse_others(terms, numbers, neutral | values, remedy)
    values["lon_0"] = values.get("lonc", values.get("lon_0", 0.0))
    latitudes = (values.get(name, 0.0) for name in ("lat_0", "lat_1", "lat_2"))
    if not (0.9 < values.get("k", 1.0) < 1.1 and abs(values["lon_0"]) <= 360 and max(map(abs, latitudes)) <= 90):
        raise InputError(say("+k must be a factor near 1, and longitudes and latitudes must be decimal degrees."))
    if method == "lcc":
        parallels = values.get("lat_1", 0.0), values.get("lat_2", values.get("lat_1", 0.0))
        if "lat_1" not in values or abs(sum(parallels)) < 1e-6 or max(map(abs, parallels)) > 89.9:
            raise InputError(
                say("A cone needs a standard parallel between the equator and the pole. Give it as +lat_1.")
            )
        # Programs differ on whether it is then the equator or that parallel.
        if not values.keys() & {"lat_0", "lat_2"}:
            raise InputError(say("With one standard parallel, give the origin's latitude too, as +lat_0."))
    if method == "omerc" and ("alpha" not in values or math.cos(math.radians(values["alpha"])) < -1e-12):
        raise InputError(say("Give the azimuth of the central line as +alpha, within 90° of north."))
    if method in ("sterea", "somerc", "omerc", "krovak") and abs(values.get("lat_0", 0.0)) > 89.9:
        raise InputError(say("Polar projections are not supported. Convert the points with another program."))
    return values


def _area(method: str, values: dict[str, float]) -> Area:
    meridian = values["lon_0"]
    if method in ("utm", "tmerc", "etmerc", "cass"):
        return meridian - _REACH, -90.0, meridian + _REACH, 90.0
    if method == "lcc":
        south, north = sorted([values["lat_1"], values.get("lat_2", values["lat_1"])])
        return meridian - _CONE_REACH, south - _REACH, meridian + _CONE_REACH, north + _REACH
    latitude, wide = values.get("lat_0", 0.0), 2.5 * _REACH
    return meridian - wide, latitude - _REACH, meridian + wide, latitude + _REACH
