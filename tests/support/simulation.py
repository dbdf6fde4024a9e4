"""Simulated set-ups with planted mistakes, for the tests and for the benchmark.

Observations come from plain trigonometry here, and share no code with the solver.
"""

import math
import random
from collections import Counter
from dataclasses import dataclass, replace

from freestation import Point, PointList, Setup, Sight, StationOptions, apply_repair, solve_station

ARC_SECOND = math.radians(1 / 3600)
OPTIONS = StationOptions(sigma_control=0.005, sigma_centring=0)
MISTAKES = (
    "wrong-target",
    "swapped-targets",
    "swapped-axes",
    "angle-unit",
    "face-two",
    "bad-distance",
    "bad-direction",
    "moved-point",
)
SPECIFIC = {*MISTAKES, "prism-constant", "slope-distance", "grid-scale"}


@dataclass
class Scene:
    e: float
    n: float
    orientation: float
    sights: list
    control: list
    angle_unit: str | None = None

    def solve(self, options=OPTIONS):
        return solve_station(Setup("S", tuple(self.sights), angle_unit=self.angle_unit), self.control, options)


def scene(rng, count=None, *, control_sigma=0.005, spare=10, noise=1.0, origin=(431_000.0, 5_112_000.0), side=500):
    """Sights of 20 to 250 m in any direction, at 3″ and 2 mm + 2 ppm, with `spare` unsighted points around."""
    e, n = (middle + rng.uniform(-side, side) / 4 for middle in origin)
    orientation = rng.uniform(0, math.tau)
    sights, control = [], []
    for number in range(1, (count or rng.randint(3, 5)) + 1):
        bearing, distance = rng.uniform(0, math.tau), rng.uniform(20, 250)
        hz = (bearing - orientation + noise * rng.gauss(0, 3 * ARC_SECOND)) % math.tau
        sights.append(Sight(f"P{number}", hz=hz, hd=distance + noise * rng.gauss(0, 0.002 + 2e-6 * distance)))
        errors = [noise * rng.gauss(0, control_sigma) for _ in "en"]
        east, north = e + distance * math.sin(bearing), n + distance * math.cos(bearing)
        control.append(Point(f"P{number}", east + errors[0], north + errors[1]))
    control += [Point(f"Q{k}", *(middle + rng.uniform(-side, side) / 2 for middle in origin)) for k in range(spare)]
    return Scene(e, n, orientation, sights, control)


def plant(rng, made, code, at=None):
    """Make the mistake in the scene, and return the targets that a right diagnosis names."""
    sights, control = made.sights, made.control
    index, other = rng.sample(range(len(sights)), 2)
    index = index if at is None else at
    sight, point = sights[index], control[index]
    size = rng.choice((-1, 1)) * math.exp(rng.uniform(math.log(0.1), math.log(9)))
    if code == "wrong-target":
        name = rng.choice(control[len(sights) :]).id
        sights[index] = replace(sight, target=name)
        return {name}
    if code == "swapped-targets":
        sights[index] = replace(sight, target=sights[other].target)
        sights[other] = replace(sights[other], target=sight.target)
        return {sight.target, control[other].id}
    if code == "swapped-axes":
        whole = rng.random() < 0.5
        made.control = [Point(p.id, p.n, p.e) if whole or p is point else p for p in control]
        return {s.target for s in sights} if whole else {point.id}
    if code == "angle-unit":
        _misread_angles(rng, made)
        return set()
    if code == "moved-point":
        bearing = rng.uniform(0, math.tau)
        control[index] = Point(point.id, point.e + size * math.sin(bearing), point.n + size * math.cos(bearing))
    elif code == "bad-distance":
        sights[index] = replace(sight, hd=sight.hd + size)
    else:
        sights[index] = replace(sight, hz=(sight.hz + (math.pi if code == "face-two" else size / sight.hd)) % math.tau)
    return {sight.target}


def _misread_angles(rng, made):
    """Write the directions in one unit and read them in another, in a way that no parser would refuse."""

    def write(hz, unit):
        seconds = round(hz / ARC_SECOND, 1)
        packed = seconds // 3600 + seconds % 3600 // 60 / 100 + seconds % 60 / 10_000
        return {"deg": seconds / 3600, "gon": seconds / 3240, "dd.mmss": packed}[unit]

    def read(number, unit):
        if unit != "dd.mmss":
            turns = number / (400 if unit == "gon" else 360)
            return turns * math.tau if turns < 1 else None
        degrees, rest = divmod(round(number * 1e6), 1_000_000)
        minutes, seconds = rest // 10_000, rest % 10_000 / 100
        return (
            (degrees * 3600 + minutes * 60 + seconds) * ARC_SECOND if max(minutes, seconds, degrees / 6) < 60 else None
        )

    while True:
        true, made.angle_unit = rng.sample(("deg", "gon", "dd.mmss"), 2)
        readings = [read(write(sight.hz, true), made.angle_unit) for sight in made.sights]
        if None not in readings:
            made.sights = [replace(sight, hz=hz) for sight, hz in zip(made.sights, readings, strict=True)]
            return


def first_error(station):
    return next((finding for finding in station.findings if finding.severity == "error"), None)


def diagnosis_rates(each, seed=1):
    """The share of each mistake that is named with the right targets, and the share of all that ends as checked."""
    rng, right, checked = random.Random(seed), Counter(), 0
    for code in MISTAKES:
        for _ in range(each):
            made = scene(rng)
            targets = plant(rng, made, code)
            station = made.solve()
            finding = first_error(station)
            checked += station.status == "checked"
            right[code] += finding is not None and finding.code == code and set(finding.targets) == targets
    return {code: right[code] / each for code in MISTAKES}, checked / (each * len(MISTAKES))


def false_alarm_rate(count, seed=2):
    rng = random.Random(seed)
    return sum(scene(rng).solve().status == "suspect" for _ in range(count)) / count


def restraint_rate(count, seed=3):
    """With control three times worse than stated: the share in which no specific mistake is alleged."""
    rng = random.Random(seed)
    stations = (scene(rng, rng.randint(4, 5), control_sigma=0.015).solve() for _ in range(count))
    return sum(not SPECIFIC & {finding.code for finding in station.findings} for station in stations) / count


def identify_rates(count, seed=4):
    """Four sights and a stray among 500 points in a square kilometre: the shares that are right, and wrong."""
    rng, right, wrong = random.Random(seed), 0, 0
    for _ in range(count):
        made = scene(rng, 4, spare=496, side=1000)
        made.sights.append(Sight("stray", hz=rng.uniform(0, math.tau), hd=rng.uniform(20, 250)))
        rng.shuffle(made.sights)
        truth = {f"x{sight.target}": sight.target for sight in made.sights if sight.target != "stray"}
        made.sights = [replace(sight, target=f"x{sight.target}") for sight in made.sights]
        found = made.solve(replace(OPTIONS, identify=True)).identified
        right += found == truth
        wrong += any(truth.get(name) != point for name, point in found.items())
    return right / count, wrong / count


def errors_of(station):
    """The mistakes that are alleged, each as its code and targets."""
    return [(f.code, set(f.targets)) for f in station.findings if f.severity == "error" and f.code in SPECIFIC]


def plant_two(rng, made, codes):
    """In two different sights. A mirrored list is mirrored last, and only once."""
    first, second = rng.sample(range(len(made.sights)), 2)
    planted = sorted(
        zip(codes, (first, second), strict=True), key=lambda each: each[0] in ("swapped-axes", "angle-unit")
    )
    wanted = [(code, plant(rng, made, code, at)) for code, at in planted]
    return [(code, {s.target for s in made.sights} if len(targets) > 2 else targets) for code, targets in wanted]


def after_the_fix(made, station):
    setup = Setup("S", tuple(made.sights), angle_unit=made.angle_unit)
    return solve_station(*apply_repair(station.explanations[0], setup, PointList.of(made.control), OPTIONS))


def two_mistake_rates(count, seed=5):
    """The shares in which both are named, the fix brings the station within 50 mm, and a sound sight is blamed."""
    rng, named, mended, blamed = random.Random(seed), 0, 0, 0
    kinds = [code for code in MISTAKES if code not in ("swapped-targets", "angle-unit")]
    for _ in range(count):
        made = scene(rng, rng.randint(5, 7))
        wanted = plant_two(rng, made, rng.sample(kinds, 2))
        found = errors_of(station := made.solve())
        named += len(found) == 2 and all(each in found for each in wanted)
        fixed = after_the_fix(made, station) if station.explanations else station
        mended += fixed.e is not None and math.hypot(fixed.e - made.e, fixed.n - made.n) < 0.05
        guilty = {name for _, targets in wanted if len(targets) == 1 for name in targets}
        blamed += any(len(targets) < 3 and not targets <= guilty for _, targets in found)
    return named / count, mended / count, blamed / count


def second_alleged_rate(count, seed=6):
    rng, alleged = random.Random(seed), 0
    for _ in range(count):
        made = scene(rng, rng.randint(4, 7))
        plant(rng, made, rng.choice(MISTAKES))
        alleged += len(errors_of(made.solve())) > 1
    return alleged / count


def demotion_rates(count, seed=7):
    """Of clean three-sight stations: the share that the bound demotes, and of those, that the offered sight mends."""
    rng, demoted, mended = random.Random(seed), 0, 0
    for _ in range(count):
        made = scene(rng, 3)
        station = made.solve(usual := StationOptions())
        if station.status == "unchecked" and 0.15 < (station.hidden_shift or 0) <= 0.5:
            point = next(each for each in made.control if each.id == station.next_sight.target)
            east, north = point.e - made.e, point.n - made.n
            made.sights.append(
                Sight(point.id, hz=math.atan2(east, north) - made.orientation, hd=math.hypot(east, north))
            )
            demoted, mended = demoted + 1, mended + (made.solve(usual).status == "checked")
    return demoted / count, mended / max(demoted, 1)


HEIGHT_MISTAKES = ("bad-target-height", "bad-control-height", "bad-zenith")


def with_heights(rng, made, code):
    """Slope sights to points within 15 m of the station's height, with that mistake of 0.1 m or more in the first."""
    size = rng.choice((-1, 1)) * math.exp(rng.uniform(math.log(0.1), math.log(3)))
    for index, sight in enumerate(made.sights):
        h, ht = 300 + rng.uniform(-15, 15), rng.choice((1.3, 1.3, 2.15))
        rise = h + ht - 301.6 - 0.87 * sight.hd**2 / 12_760_000
        v, sd = round((math.atan2(sight.hd, rise) / ARC_SECOND + rng.gauss(0, 3)) / 3240, 4), math.hypot(sight.hd, rise)
        h += rng.gauss(0, 0.005)
        if index == 0 and code == "bad-zenith":
            v = _slipped(rng, v, 0.1 / sd / math.pi * 200)
        elif index == 0:
            h, ht = (h + size, ht) if code == "bad-control-height" else (h, ht + (size if ht + size > 0 else -size))
        made.sights[index] = replace(sight, v=v * math.pi / 200, sd=sd, hd=None, hi=1.6, ht=ht)
        made.control[index] = replace(made.control[index], h=h)
    made.angle_unit = "gon"


def _slipped(rng, gon, least):
    text = f"{gon:08.4f}"
    while True:
        place = rng.choice((1, 2, 4, 5))
        if abs((slipped := float(text[:place] + rng.choice("0123456789") + text[place + 1 :])) - gon) >= least:
            return slipped


def height_rates(each, seed=8):
    """For each kind: the shares in which the first error names its sight alone, and its kind too."""
    rng, rates = random.Random(seed), {}
    for code in HEIGHT_MISTAKES:
        named = kind = 0
        for _ in range(each):
            with_heights(rng, made := scene(rng, 4), code)
            finding = first_error(made.solve())
            named += bool(finding and finding.targets == ("P1",))
            kind += bool(finding and finding.code == code)
        rates[code] = named / each, kind / each
    return rates
