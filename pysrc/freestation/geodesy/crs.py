"""Coordinate systems: the built-in table, and a user's own as a PROJ string."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

from freestation.decimals import shortened
from freestation.findings import InputError
from freestation.geodesy.ellipsoids import ELLIPSOIDS, Ellipsoid
from freestation.geodesy.proj_terms import ellipsoid_of, numbers_of, refuse_others, split_terms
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
    terms = split_terms(text)
    if "proj" not in terms:
        raise InputError("Give EPSG:code, or a PROJ string such as +proj=tmerc +lon_0=15 +k=0.9999 +ellps=bessel.")
    if terms["proj"] not in _KINDS:
        raise InputError(
            f"The projection {shortened(terms['proj'])} is not supported, and no other can stand in for it. "
            "Only systems with tmerc, utm, longlat or geocent are: convert the points to one with another program."
        )
    numbers = numbers_of(terms)
    ellipsoid, code = ellipsoid_of(terms, numbers), " ".join(text.split())
    datum = "WGS 84" if "datum" in terms else None
    if "south" in terms and terms["proj"] != "utm":
        raise InputError("+south belongs to +proj=utm. For another southern grid, give its false northing as +y_0.")
    if _KINDS[terms["proj"]] != "grid":
        neutral = {"lon_0": 0.0, "lat_0": 0.0, "k": 1.0, "x_0": 0.0, "y_0": 0.0}
        refuse_others(terms, numbers, neutral, "For a grid, use +proj=tmerc. Longitudes must count from Greenwich.")
        return Crs(code, code, _KINDS[terms["proj"]], datum, ellipsoid)
    projection = _projection(terms, numbers, ellipsoid)
    meridian = math.degrees(projection.central_meridian)
    area = (meridian - _OWN_HALF_WIDTH, -90.0, meridian + _OWN_HALF_WIDTH, 90.0)
    return Crs(code, code, "grid", datum, ellipsoid, projection, area)


def _projection(terms: dict[str, str], numbers: dict[str, float], ellipsoid: Ellipsoid) -> TransverseMercator:
    if terms["proj"] == "utm":
        if (zone := numbers.get("zone", 0.0)) not in range(1, 61):
            raise InputError("UTM needs its zone. Add +zone= with a number from 1 to 60.")
        implied = {
            "zone": zone,
            "lon_0": 6 * zone - 183,
            "lat_0": 0,
            "k": 0.9996,
            "x_0": 5e5,
            "y_0": 1e7 * ("south" in terms),
        }
        remedy = "The zone sets it. For a grid with values of its own, use +proj=tmerc and give all of them."
        refuse_others(terms, numbers, implied, remedy)
        return _utm(ellipsoid, int(zone), south="south" in terms)
    remedy = "For a UTM zone, use +proj=utm. For another zone, give its +lon_0, +k and +x_0 instead."
    refuse_others(terms, numbers, {name: value for name, value in numbers.items() if name != "zone"}, remedy)
    scale, meridian, origin = numbers.get("k", 1.0), numbers.get("lon_0", 0.0), numbers.get("lat_0", 0.0)
    if not (0.9 < scale < 1.1 and abs(meridian) <= 360 and abs(origin) <= 90):
        raise InputError("+k must be a factor near 1, and +lon_0 and +lat_0 must be decimal degrees.")
    east, north = numbers.get("x_0", 0.0), numbers.get("y_0", 0.0)
    return TransverseMercator(ellipsoid, math.radians(meridian), scale, east, north, math.radians(origin))
