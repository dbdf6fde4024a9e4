"""GeoJSON, which is in WGS 84 longitude and latitude by definition."""

import json

from freestation.findings import InputError
from freestation.geodesy.convert import convert
from freestation.points import PointList


def write_geojson(points: PointList, crs: str | None) -> bytes:
    """The height is a property: a third coordinate would be taken as ellipsoidal."""
    if crs is None:
        raise InputError(
            "GeoJSON needs longitude and latitude, so name the points' coordinate system (--crs).", "no-crs"
        )
    try:
        converted = convert(points, crs, "EPSG:4326").points
    except InputError as error:
        if error.code != "datum-shift-needed":
            raise
        raise InputError(
            "GeoJSON needs a system on WGS 84 or ETRS89. Convert the points with a datum shift first.", error.code
        ) from None
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [round(float(record[key] or 0), 9) for key in ("lon", "lat")]},
            "properties": {key: record.get(key) for key in ("id", "code", "h")},
        }
        for record in converted.records()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()
