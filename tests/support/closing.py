"""Field books with closing shots, in gon. The instrument stands on K0, and its circle reads bearings."""

import math

from support.days import job_of

PLACES = {"K0": (0, 0), "K1": (30, 40), "K2": (-60, 25), "K3": (10, -70), "1": (40, -30), "2": (-20, 45), "3": (55, 5)}


def sight(name, turn=0.0, *, face_two=False, **cells):
    """A faultless level sight, read on a circle that has turned by so many gon."""
    east, north = PLACES[name]
    hz = (math.atan2(east, north) * 200 / math.pi + turn + 200 * face_two) % 400
    row = {"target": name, "hz": f"{hz:.4f}", "hz_unit": "gon", "hd": f"{math.hypot(east, north):.3f}"}
    return {key: text for key, text in (row | cells).items() if text}


def closing_job(sights, name="K0", control="K0 K1 K2 K3", **fields):
    rows = [
        {"id": each, "e": str(1000 + PLACES[each][0]), "n": str(2000 + PLACES[each][1])} for each in control.split()
    ]
    return job_of([], [], "Closing") | {
        "settings": {"angles": "gon"},
        "lists": [{"id": "control", "name": "Control", "kind": "grid", "control": True, "rows": rows}],
        "stations": [{"id": "station", "name": name, "stands": "auto", "sights": sights, **fields}],
    }
