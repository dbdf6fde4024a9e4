"""Jobs whose control hangs on transformations, and what the app's buttons do to them."""

import copy
import math

import pyproj

from freestation import Point, format_angle
from freestation.job.rows import Rows
from support.doors import empty_job
from support.grids import true_sight
from support.jobs import asked

GRID = "EPSG:25833"
# The grid's scale is 400 ppm below 1 here, so a sight of 350 m is shortened by 140 mm.
HERE = Point("S", 500_400.0, 5_100_300.0, 0.0)
OFFSETS = {"A": (310, 120), "B": (-60, 380), "C": (-340, -90), "D": (80, -360), "E": (250, -240), "F": (-230, 260)}
PLACES = {name: Point(name, HERE.e + e, HERE.n + n, 0.5) for name, (e, n) in (OFFSETS | {"P": (40, 30)}).items()}


def grid_rows(names, east=0.0):
    return [{"id": name, "e": f"{PLACES[name].e + east:.3f}", "n": f"{PLACES[name].n:.3f}"} for name in names]


def geographic_rows(names, crs=GRID):
    places = ((name, *pyproj.Proj(crs)(PLACES[name].e, PLACES[name].n, inverse=True)) for name in names)
    return [{"id": name, "lat": f"{lat:.10f}", "lon": f"{lon:.10f}"} for name, lon, lat in places]


def station(targets="ABCD", key="station", crs=GRID):
    sights = [true_sight(crs, HERE, PLACES[name]) for name in targets]
    rows = [{"target": s.target, "hz": format_angle(s.hz, extra=2), "hd": f"{s.hd:.4f}"} for s in sights]
    rows.append({"target": f"{key}-1", "hz": "10-00-00", "hd": "25"})
    return {"id": key, "name": key.capitalize(), "stands": "auto", "sights": rows}


def new_list(key, rows, kind="grid", **keys):
    return {"id": key, "name": key.capitalize(), "kind": kind, "rows": rows, **keys}


def new_step(key, kind, **fields):
    return {"id": key, "name": key.capitalize(), "type": kind, **fields}


def record(job, key):
    return next(each for name in ("lists", "stations", "transformations") for each in job[name] if each["id"] == key)


def row(job, key, name):
    return next(each for each in record(job, key)["rows"] if each.get("id") == name)


def delete(job, key):
    for name in ("lists", "stations", "transformations"):
        job[name] = [each for each in job[name] if each["id"] != key]


def save(job, key, *, control=False):
    """**Save as list**, **Use as control** or **Save it again**. The list's id is `saved-` and the key."""
    saved = asked(job, "saved_list", key=key, control=control)
    rows = saved["keys"]["rows"]
    keys = saved["keys"] | {"rows": list(Rows.unpacked(rows["count"], rows["columns"])), "saved_from": key}
    if not saved["earlier"]:
        job["lists"].append({"id": f"saved-{key}", "name": f"{key.capitalize()} (result)"})
    record(job, f"saved-{key}").update(keys | ({"control": True} if control else {}))
    job["settings"] = job["settings"] | ({"crs": saved["system"]} if saved["system"] else {})
    return job


def converted_job(grid=GRID, source="EPSG:4258", **fields):
    """A station on control that was converted from latitudes and longitudes."""
    job = empty_job() | {"settings": {"mean_height": "0"}, "stations": [station(crs=grid)]}
    job["lists"] = [new_list("gnss", geographic_rows("ABCDEFP"), "geographic")]
    job["transformations"] = [
        new_step("convert", "convert", source="gnss", source_crs=source, target_crs=grid, **fields)
    ]
    return save(job, "convert", control=True)


def old_rows(names):
    """The same points in a site's own grid, which is turned by 30°."""
    turned = ((name, (PLACES[name].position - HERE.position) * complex(math.sqrt(0.75), 0.5)) for name in names)
    return [{"id": name, "e": f"{1000 + z.imag:.4f}", "n": f"{2000 + z.real:.4f}"} for name, z in turned]


_CHAIN = {}


def chain_job():
    """A list, its conversion, a saved list, a fit onto that, its result as control, a station and a stake-out."""
    if not _CHAIN:
        job = converted_job()
        record(job, "gnss")["rows"].pop()
        delete(job, "saved-convert")
        save(job, "convert")
        job["lists"].append(new_list("old", old_rows("ABCDEFP")))
        job["transformations"].append(new_step("fit", "fit", source="old", target="saved-convert"))
        record(job, "station")["stake_out"] = {"target": "P"}
        _CHAIN.update(save(job, "fit", control=True))
    return copy.deepcopy(_CHAIN)
