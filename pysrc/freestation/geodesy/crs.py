"""Coordinate systems: the built-in table, and a user's own as a PROJ string."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

from freestation.decimals import parse_number, shortened
from freestation.findings import InputError
from freestation.geodesy.ellipsoids import ELLIPSOIDS, Ellipsoid
from freestation.geodesy.projection import TransverseMercator
from freestation.points import Kind

Area = tuple[float, float, float, float]

_KINDS: dict[str, Kind] = {
    "tmerc": "grid",
    "etmerc": "grid",
    "utm": "grid",
    "longlat": "geographic",
    "latlong": "geographic",
    "geocent": "cartesian",
}
_NUMBERS = {"lon_0", "lat_0", "k", "k_0", "x_0", "y_0", "zone", "a", "b", "rf", "f"}
# Terms that change nothing at these values. Any other value would move the points, so it is refused.
_NEUTRAL = {
    "no_defs": "",
    "wktext": "",
    "south": "",
    "type": "crs",
    "units": "m",
    "vunits": "m",
    "to_meter": "1",
    "axis": "enu",
    "pm": "greenwich|0",
    "datum": "WGS84",
    "towgs84": r"0(\.0*)?(,0(\.0*)?)*",
}
# A user's grid names no area, so points are doubted beyond about twice a UTM zone's width.
_OWN_HALF_WIDTH = 6.0


@dataclass(frozen=True)
class Crs:
    """`datum` is None for a PROJ string, which names none. `area` is west, south, east and north, in degrees."""

    code: str
    name: str
    kind: Kind
    datum: str | None
    ellipsoid: Ellipsoid
    projection: TransverseMercator | None = None
    area: Area = (-180.0, -90.0, 180.0, 90.0)
    region: str = ""
    east_axis: str = "E"
    north_axis: str = "N"
    north_first: bool = False


@lru_cache(maxsize=64)
def parse_crs(text: str) -> Crs:
    """`EPSG:3794`, the bare code, or a PROJ string."""
    if code := re.fullmatch(r"\s*(?:epsg\s*:?\s*)?(\d{1,6})\s*", text, re.IGNORECASE | re.ASCII):
        if crs := built_in_systems().get(f"EPSG:{int(code[1])}"):
            return crs
        message = (
            f"EPSG:{code[1]} is not in the built-in list (see “freestation systems”). Check the code, or define the "
            "system with a PROJ string."
        )
        raise InputError(message, "unknown-crs")
    try:
        return _from_proj(text)
    except InputError as error:
        raise InputError(f"The coordinate system “{shortened(text)}”: {error}", "unknown-crs") from None


def grid_crs(text: str) -> Crs:
    """Refuse a system that has no plane coordinates."""
    crs = parse_crs(text)
    if crs.projection is None:
        raise InputError(f"{crs.name} is no grid. Choose a projected system, such as a UTM zone.", "not-a-grid")
    return crs


def search_systems(words: str) -> list[Crs]:
    """The built-in systems whose code, name or region holds every word."""
    wanted = words.casefold().split()
    systems = built_in_systems().values()
    return [crs for crs in systems if all(word in f"{crs.code} {crs.name} {crs.region}".casefold() for word in wanted)]


@cache
def built_in_systems() -> dict[str, Crs]:
    lines = Path(__file__).with_name("systems.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {crs.code: crs for crs in (*map(_from_row, rows), *_utm_zones())}


def _from_row(row: dict[str, str]) -> Crs:
    ellipsoid = ELLIPSOIDS[row["ellipsoid"]]
    projection = None
    if row["kind"] == "grid":
        meridian = math.radians(float(row["lon_0"]))
        projection = TransverseMercator(ellipsoid, meridian, float(row["k"]), float(row["x_0"]), float(row["y_0"]))
    return Crs(
        f"EPSG:{row['code']}",
        row["name"],
        cast(Kind, row["kind"]),
        row["datum"],
        ellipsoid,
        projection,
        (float(row["west"]), float(row["south"]), float(row["east"]), float(row["north"])),
        row["region"],
        row["east_axis"] or "E",
        row["north_axis"] or "N",
        row["first"] == "north",
    )


def _utm(ellipsoid: Ellipsoid, zone: int, *, south: bool) -> TransverseMercator:
    return TransverseMercator(ellipsoid, math.radians(6 * zone - 183), 0.9996, 500_000.0, 10_000_000.0 * south)


def _utm_zones() -> Iterator[Crs]:
    ellipsoid = ELLIPSOIDS["WGS84"]
    for first_code, half, south, north in ((32600, "N", 0.0, 84.0), (32700, "S", -80.0, 0.0)):
        for zone in range(1, 61):
            area = (6.0 * zone - 186, south, 6.0 * zone - 180, north)
            name, projection = f"WGS 84 / UTM zone {zone}{half}", _utm(ellipsoid, zone, south=half == "S")
            yield Crs(f"EPSG:{first_code + zone}", name, "grid", "WGS 84", ellipsoid, projection, area, "World")


def _from_proj(text: str) -> Crs:
    terms = {name: value for name, _, value in (term.lstrip("+").partition("=") for term in text.split())}
    if "proj" not in terms:
        raise InputError("Give EPSG:code, or a PROJ string such as +proj=tmerc +lon_0=15 +k=0.9999 +ellps=bessel.")
    if terms["proj"] not in _KINDS:
        raise InputError(f"The projection {terms['proj']} is not supported. Use tmerc, utm, longlat or geocent.")
    for name, value in terms.items():
        if name not in {"proj", "ellps", *_NUMBERS} and not re.fullmatch(_NEUTRAL.get(name, "(?!)"), value):
            remedy = "Leave it out, and give the seven parameters as a shift" if name == "towgs84" else "Leave it out"
            raise InputError(f"+{name}{'=' * bool(value)}{shortened(value)} is not supported. {remedy}.")
    numbers = {name: parse_number(value) for name, value in terms.items() if name in _NUMBERS}
    ellipsoid, code = _ellipsoid(terms, numbers), " ".join(text.split())
    datum = "WGS 84" if "datum" in terms and ellipsoid.same_as(ELLIPSOIDS["WGS84"]) else None
    if _KINDS[terms["proj"]] != "grid":
        return Crs(code, code, _KINDS[terms["proj"]], datum, ellipsoid)
    projection = _projection(terms, numbers, ellipsoid)
    meridian = math.degrees(projection.central_meridian)
    area = (meridian - _OWN_HALF_WIDTH, -90.0, meridian + _OWN_HALF_WIDTH, 90.0)
    return Crs(code, code, "grid", datum, ellipsoid, projection, area)


def _ellipsoid(terms: dict[str, str], numbers: dict[str, float]) -> Ellipsoid:
    if numbers.keys() & {"a", "b", "rf", "f"}:
        size = numbers.get("a", 0.0)
        flattening = numbers.get(
            "f", 1 / numbers["rf"] if numbers.get("rf") else 1 - numbers.get("b", 0.0) / (size or 1)
        )
        if not (6.3e6 < size < 6.5e6 and 0 <= flattening < 0.005):
            raise InputError("That ellipsoid is not the Earth's. Give +a in metres, with +rf or +b.")
        return Ellipsoid(size, flattening)
    if (name := terms.get("ellps", terms.get("datum", "GRS80"))) not in ELLIPSOIDS:
        raise InputError(f"The ellipsoid {name} is unknown. Use one of {', '.join(ELLIPSOIDS)}, or give +a and +rf.")
    return ELLIPSOIDS[name]


def _projection(terms: dict[str, str], numbers: dict[str, float], ellipsoid: Ellipsoid) -> TransverseMercator:
    if terms["proj"] == "utm":
        if numbers.get("zone") not in range(1, 61):
            raise InputError("UTM needs its zone. Add +zone= with a number from 1 to 60.")
        return _utm(ellipsoid, int(numbers["zone"]), south="south" in terms)
    scale, meridian, origin = (
        numbers.get("k_0", numbers.get("k", 1.0)),
        numbers.get("lon_0", 0.0),
        numbers.get("lat_0", 0.0),
    )
    if not (0.9 < scale < 1.1 and abs(meridian) <= 360 and abs(origin) <= 90):
        raise InputError("+k must be a factor near 1, and +lon_0 and +lat_0 must be decimal degrees.")
    east, north = numbers.get("x_0", 0.0), numbers.get("y_0", 0.0)
    return TransverseMercator(ellipsoid, math.radians(meridian), scale, east, north, math.radians(origin))
