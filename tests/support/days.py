"""Made-up days of several set-ups, measured by plain trigonometry from true positions."""

import math
import random

from freestation import Point, Setup, Sight, format_angle
from support.field import zenith_and_slope

SECOND = math.radians(1 / 3600)
EAST, NORTH = 5_431_000.0, 5_112_000.0
# A traverse from K1, oriented on K0, to K2, oriented on K3. F is a place for a free station.
PLACES = {
    name: Point(name, EAST + e, NORTH + n, h)
    for name, (e, n, h) in {
        "K0": (-150, 60, 302.0),
        "K1": (0, 0, 300.0),
        "T1": (90, 70, 303.5),
        "T2": (210, 40, 301.2),
        "T3": (300, 130, 305.8),
        "K2": (420, 110, 304.1),
        "K3": (470, 290, 309.0),
        "K4": (60, -140, 297.3),
        "F": (-40, -50, 299.0),
        "G": (130, -30, 300.4),
        "1": (40, 60, 301.0),
        "2": (150, 100, 302.6),
        "3": (260, 20, 300.1),
        "4": (70, -60, 298.8),
    }.items()
}
CONTROL = [point for name, point in PLACES.items() if name.startswith("K")]
TRAVERSE = {"K1": "K0 T1", "T1": "K1 T2 1", "T2": "T1 T3 2", "T3": "T2 K2 3", "K2": "T3 K3"}


def measured(name, targets, places=PLACES, rng=None, orientation=None, **fields):
    """With `rng`, each reading errs as the default accuracies say. The circle is turned by the name, unless given."""
    here = places[name.split(" #")[0]]
    orientation = sum(map(ord, name)) if orientation is None else orientation
    noise = (lambda sigma: rng.gauss(0, sigma)) if rng else (lambda sigma: 0.0)
    sights = []
    for target in (places[each] for each in targets.split()):
        de, dn = target.e - here.e, target.n - here.n
        hd = math.hypot(de, dn)
        v, sd = zenith_and_slope(hd, target.h + 1.3 - here.h - 1.6 + noise(0.002))
        hz = (math.atan2(de, dn) - orientation + noise(3 * SECOND)) % math.tau
        v, sd = v + noise(3 * SECOND), sd + noise(0.002 + 2e-6 * hd)
        sights.append(Sight(target.id, hz=hz, v=v, sd=sd, hi=1.6, ht=1.3, code=target.code))
    return Setup(name, tuple(sights), **fields)


def day(plan=TRAVERSE, places=PLACES, rng=None):
    return [measured(name, targets, places, rng) for name, targets in plan.items()]


def long_day(count, sights=100, seed=1):
    """A free station, and a traverse from it that sights control at every fifth set-up. Gives set-ups and control."""
    rng, places, plan = random.Random(seed), {}, {}

    def put(name, e, n):
        places[name] = Point(name, EAST + e, NORTH + n, 300 + rng.uniform(-3, 3))
        return name

    for index in range(count):
        put(f"S{index}", 110 * index + rng.uniform(-20, 20), rng.uniform(-40, 40))
    for index in range(count):
        targets = [f"S{other}" for other in (index - 1, index + 1) if 0 <= other < count]
        if not index:
            targets += [put(f"K0-{row}", e, n) for row, (e, n) in enumerate([(-200, 150), (-120, -220), (210, 180)])]
        elif index % 5 == 4:
            targets.append(put(f"K{index}", 110 * index + 30, 150))
        while len(targets) < sights:
            targets.append(put(f"{index}-{len(targets)}", 110 * index + rng.uniform(-70, 70), rng.uniform(45, 90)))
        plan[f"S{index}"] = " ".join(targets)
    return day(plan, places, rng), [point for name, point in places.items() if name.startswith("K")]


def table_of(setups):
    rows = (
        f"{setup.id},{s.target},{math.degrees(s.hz):.7f},{math.degrees(s.v):.7f},{s.sd:.5f},{s.hi},{s.ht},{s.code}\n"
        for setup in setups
        for s in setup.sights
    )
    return "station,target,hz [deg],v [deg],sd,hi,ht,code\n" + "".join(rows)


def list_of(points):
    return "id,e,n,h\n" + "".join(f"{p.id},{p.e:.4f},{p.n:.4f},{p.h:.4f}\n" for p in points)


def job_of(setups, control, name="Day"):
    def row(sight):
        angles = {key: format_angle(getattr(sight, key), extra=2) for key in ("hz", "v")}
        return {"target": sight.target, **angles, "sd": f"{sight.sd:.4f}", "ht": f"{sight.ht}"}

    points = [{"id": p.id, "e": f"{p.e:.4f}", "n": f"{p.n:.4f}", "h": f"{p.h:.4f}"} for p in control]
    stations = [
        {"id": f"s{index}", "name": setup.id, "stands": "auto", "hi": "1.6", "sights": list(map(row, setup.sights))}
        for index, setup in enumerate(setups)
    ]
    return {
        "format": "freestation-job",
        "version": 3,
        "name": name,
        "settings": {"angles": "dd.mmss"},
        "lists": [{"id": "control", "name": "Control", "kind": "grid", "control": True, "rows": points}],
        "stations": stations,
        "transformations": [],
    }
