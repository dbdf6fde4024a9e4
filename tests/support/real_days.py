"""Made-up survey days, shaped as crews work. NumPy only; nothing of the product is imported.

Every function in KINDS is one kind of day:

    day = closed_traverse(seed=7)                    # a good day
    day = closed_traverse(seed=7, blunder="angle")   # the same day, with the same noise, and one blunder

    day.control, day.observations   the two CSV files, as text
    day.options                     what `freestation survey` needs to be told, such as --crs
    day.honest                      more options: the instrument's and the control's true accuracy
    day.truth                       {name: (e, n, h)}; a number that is used again is "name (2)"
    day.planted                     the blunder, or None

A blunder that a kind of day has no place for raises NotApplicableError.

The physics: a sphere of 6,380 km, refraction for each sight, the grid's scale and arc-to-chord correction, collimation
and index error, and 3" and 2 mm + 2 ppm of noise. The instrument is off its mark once for each set-up, a prism once for
each time that it is put up, and a hand-held pole for each shot. All errors are one sigma for each axis, but for the
pole, whose `lean` is the RMS distance from the plumb line.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

RADIUS = 6_380_000.0
SECOND = math.radians(1 / 3600)
BLUNDERS = {
    "distance": "one distance to control or along the traverse is out by 0.2 to 9 m",
    "leg": "a traverse leg is out by 0.2 to 9 m, and equally so from both its ends",
    "angle": "one direction to control or along the traverse is out by 0.2 to 9 m at its target",
    "first_angle": "the same, in the first foresight of the day",
    "wrong_name": "a backsight, or a sight to control, has the name of another control point",
    "wrong_mark": "the instrument stands over another mark, 0.2 to 3 m from the one that is booked",
    "moved_control": "a control point has moved by 0.2 to 3 m",
    "instrument_height": "one instrument height is out by 0.2 to 1 m",
    "target_height": "the pole is made 0.2 to 1 m longer half-way through the detail, and that is not booked",
    "knocked": "the instrument turns by 0.3 to 2 degrees half-way through the detail, and no closing shot is taken",
    "knocked_closed": "the same, and the set-up ends with a shot back to its first target",
    "detail_distance": "one detail point's distance is out by 0.2 to 9 m",
}


class NotApplicableError(ValueError):
    """This kind of day has no place for that blunder."""


class Planted(NamedTuple):
    kind: str
    station: str | None
    targets: tuple[str, ...]
    size: float  # Metres, or degrees for a knock.


class Day(NamedTuple):
    control: str
    observations: str
    options: list[str]
    truth: dict[str, tuple[float, float, float]]
    honest: list[str]
    planted: Planted | None


@dataclass
class _Shot:
    """`point` is what is hit, and `booked` the name that is written down. `slip` is added to hz, sd and the true ht."""

    point: str
    booked: str
    mount: str  # "tripod", "pole", "wall", or "spire", which gives a direction alone
    detail: bool = False
    face_two: bool = False
    slip: tuple[float, float, float] = (0.0, 0.0, 0.0)


@dataclass
class _SetUp:
    name: str
    point: str
    centred: bool
    shots: list[_Shot] = field(default_factory=list)
    off_mark: complex = 0j
    hi_slip: float = 0.0


@dataclass
class _Site:
    """Places are north + i·east from `origin`. With no `k0`, coordinates are on the ground at the height `level`."""

    seed: int
    origin: tuple[float, float] = (5000.0, 2000.0)
    level: float = 100.0
    k0: float | None = None
    sigma_control: tuple[float, float] = (0.003, 0.003)  # Plan, height.
    centring: float = 0.001
    lean: float = 0.005
    collimation: float = 0.0
    index: float = 0.0
    refraction: tuple[float, float] = (0.13, 0.0)  # Mean, sigma.
    options: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.rng = np.random.default_rng([self.seed, 0])
        self.places: dict[str, tuple[complex, float]] = {}
        self.control: list[str] = []
        self.setups: list[_SetUp] = []
        self.number = 100

    def turn(self) -> float:
        return self.rng.uniform(0, math.tau)

    def mark(self, name: str, place: complex, rise: float | None = None, *, control: bool = False) -> str:
        self.places[name] = place, self.level + (self.rng.normal(0, 0.3) if rise is None else rise)
        self.control += [name] * control
        return name

    def ring(self, count: int, near: float, far: float, centre: complex = 0j, rises=(-1.0, 1.0)) -> list[str]:
        """Control all round a place."""
        start, names = self.turn(), []
        for step in range(count):
            arrow = _arrow(self.rng.uniform(near, far), start + (step + self.rng.uniform(-0.3, 0.3)) * math.tau / count)
            names.append(self.mark(f"K{len(self.control) + 1}", centre + arrow, self.rng.uniform(*rises), control=True))
        return names

    def set_up(self, point: str, targets: list[str], mount: str, *, centred: bool, name: str = "", rounds: int = 0):
        """With `rounds`, so many times face I forwards and face II backwards."""
        setup = _SetUp(name or point, point, centred)
        face_one = [_Shot(target, target, mount) for target in targets]
        for _ in range(rounds):
            setup.shots += [*map(replace, face_one), *(replace(shot, face_two=True) for shot in reversed(face_one))]
        setup.shots = setup.shots or face_one
        self.setups.append(setup)
        return setup

    def detail(self, setup: _SetUp, count: int, near: float, far: float, mount: str = "pole", rises=(-1.0, 1.0)):
        for _ in range(count):
            self.number += 1
            booked = str(self.number)
            again = sum(name.split(" (")[0] == booked for name in self.places)
            name = f"{booked} ({again + 1})" if again else booked
            place, height = self.places[setup.point]
            self.mark(
                name,
                place + _arrow(self.rng.uniform(near, far), self.turn()),
                height - self.level + self.rng.uniform(*rises),
            )
            setup.shots.append(_Shot(name, booked, mount, detail=True))


def _arrow(length: float, bearing: float) -> complex:
    return length * complex(math.cos(bearing), math.sin(bearing))


# Kinds of day


def textbook(seed: int, blunder: str | None = None) -> Day:
    """The yardstick: the closed traverse with no centring error and a plumb pole."""
    return _finish(_traverse(_Site(seed, centring=0.0, lean=0.0), 5, (60, 150), "closed"), blunder)


def indoor(seed: int, blunder: str | None = None) -> Day:
    """A hall with six wall targets, good to 1 mm. Three free stations see four each, 2 to 15 m away, and share ties."""
    site = _Site(seed, sigma_control=(0.001, 0.001))
    walls = site.ring(6, 6, 10, rises=(0.5, 3.0))
    ties = [site.mark(f"T{n}", _arrow(site.rng.uniform(7, 10), site.turn()), 2.0) for n in (1, 2)]
    for n in (1, 2, 3):
        stand = site.mark(f"S{n}", _arrow(site.rng.uniform(1, 4), site.turn()), 0.0)
        seen = [str(name) for name in site.rng.choice(walls, 4, replace=False)]
        site.detail(site.set_up(stand, seen + ties, "wall", centred=False), 8, 2, 12, "wall", (0.0, 3.0))
    return _finish(site, blunder)


def building_site(seed: int, blunder: str | None = None) -> Day:
    """Three free stations on four of six nails, 5 to 60 m away, with a pole held 3 to 10 mm out of plumb."""
    return _finish(_free_stations(_Site(seed, lean=_drawn(seed, 0.003, 0.010)), (20, 45), 15, "pole"), blunder)


def two_faces(seed: int, blunder: str | None = None) -> Day:
    """A closed traverse in two rounds of two faces, with 5" to 30" of collimation and of index error."""
    site = _Site(seed, collimation=_drawn(seed, 5, 30) * SECOND, index=-_drawn(seed + 1, 5, 30) * SECOND)
    return _finish(_traverse(site, 4, (80, 250), "closed", backsight=(150, 400), rounds=2), blunder)


def long_sights(seed: int, blunder: str | None = None) -> Day:
    """Two free stations on four pillars 1 to 3 km away, in two faces, in UTM as stated. Refraction is 0.13 ± 0.10."""
    site = _Site(
        seed,
        (560_000.0, 5_200_000.0),
        500.0,
        0.9996,
        (0.010, 0.010),
        refraction=(0.13, 0.10),
        collimation=5 * SECOND,
        index=5 * SECOND,
        options=("--crs", "EPSG:32633"),
    )
    pillars = site.ring(4, 1200, 2800, rises=(-100.0, 300.0))
    for n in (1, 2):
        stand = site.mark(f"S{n}", _arrow(site.rng.uniform(50, 200), site.turn()))
        site.detail(site.set_up(stand, pillars, "tripod", centred=False, rounds=1), 8, 10, 80)
    return _finish(site, blunder)


def utm_stated(seed: int, blunder: str | None = None) -> Day:
    """Free stations on UTM control 60 to 250 m away, 800 m up, where the grid is 520 ppm short. --crs is given."""
    return _finish(_free_stations(_utm(seed, stated=True), (100, 200), 50, "tripod"), blunder)


def utm_unstated(seed: int, blunder: str | None = None) -> Day:
    """The same day, and the user forgets --crs."""
    return _finish(_free_stations(_utm(seed, stated=False), (100, 200), 50, "tripod"), blunder)


def utm_traverse_unstated(seed: int, blunder: str | None = None) -> Day:
    """A closed traverse on that grid, and the user forgets --crs."""
    return _finish(_traverse(_utm(seed, stated=False), 5, (60, 150), "closed"), blunder)


def gnss_control(seed: int, blunder: str | None = None) -> Day:
    """Free stations on RTK points, good to 10 to 20 mm in each axis and 1.7 times that in height."""
    sigma = _drawn(seed, 0.010, 0.020)
    return _finish(_free_stations(_Site(seed, sigma_control=(sigma, 1.7 * sigma)), (50, 120), 30, "pole"), blunder)


def one_backsight(seed: int, blunder: str | None = None) -> Day:
    """One set-up on a known point, with one backsight 20 to 150 m away. Two more points are listed, and not seen."""
    site = _Site(seed, centring=_drawn(seed, 0.001, 0.002))
    stand = site.mark("A", 0j, control=True)
    site.detail(site.set_up(stand, site.ring(3, 20, 150)[:1], "pole", centred=True), 20, 5, 80)
    return _finish(site, blunder)


def open_traverse(seed: int, blunder: str | None = None) -> Day:
    """From a known pair, four legs of 40 to 150 m that end nowhere."""
    return _finish(_traverse(_Site(seed, centring=_drawn(seed, 0.001, 0.002)), 4, (40, 150), "open"), blunder)


def closed_traverse(seed: int, blunder: str | None = None) -> Day:
    """From one known pair to another over five new stations, on tripods centred to 1 to 2 mm."""
    return _finish(_traverse(_Site(seed, centring=_drawn(seed, 0.001, 0.002)), 5, (40, 150), "closed"), blunder)


def loop_traverse(seed: int, blunder: str | None = None) -> Day:
    """Round a block from a known point with two known backsights, and back onto it for the closing angle."""
    return _finish(_loop(_Site(seed, centring=_drawn(seed, 0.001, 0.002)), (40, 120), closing_angle=True), blunder)


def loop_no_closing_angle(seed: int, blunder: str | None = None) -> Day:
    """The same loop, which ends with the shot onto the starting point."""
    return _finish(_loop(_Site(seed, centring=_drawn(seed, 0.001, 0.002)), (40, 120), closing_angle=False), blunder)


def loop_on_spires(seed: int, blunder: str | None = None) -> Day:
    """A loop 350 to 450 m across on the UTM grid, oriented on two spires with no distance. The user forgets --crs."""
    return _finish(_loop(_utm(seed, stated=False), (175, 225), closing_angle=True, spires=True), blunder)


def short_base(seed: int, blunder: str | None = None) -> Day:
    """A free station among three points 6 to 15 m away, good to 10 mm, that shoots detail up to 300 m away."""
    site = _Site(seed, sigma_control=(0.010, 0.010))
    site.detail(site.set_up(site.mark("S1", 0j), site.ring(3, 6, 15), "tripod", centred=False), 20, 10, 300)
    return _finish(site, blunder)


def reoccupied(seed: int, blunder: str | None = None) -> Day:
    """A known point, a station put out from it that sees control, and both again after lunch, as `A #2` and `S1 #2`."""
    return _finish(_reoccupied(seed, " #2"), blunder)


def repeated_numbers(seed: int, blunder: str | None = None) -> Day:
    """Three free stations on tripod prisms, whose detail numbers each start again at 101."""
    return _finish(_free_stations(_Site(seed), (50, 120), 30, "tripod", renumber=True), blunder)


KINDS = {
    kind.__name__: kind
    for kind in (
        textbook,
        indoor,
        building_site,
        two_faces,
        long_sights,
        utm_stated,
        utm_unstated,
        utm_traverse_unstated,
        gnss_control,
        one_backsight,
        open_traverse,
        closed_traverse,
        loop_traverse,
        loop_no_closing_angle,
        loop_on_spires,
        short_base,
        reoccupied,
        repeated_numbers,
    )
}


# Shapes that several kinds share


def _drawn(seed: int, low: float, high: float) -> float:
    return float(np.random.default_rng([seed, 1]).uniform(low, high))


def _utm(seed: int, *, stated: bool) -> _Site:
    options = ("--crs", "EPSG:32633") if stated else ()
    return _Site(seed, (510_000.0, 5_200_000.0), 800.0, 0.9996, (0.005, 0.005), options=options)


def _free_stations(site: _Site, ring: tuple[float, float], spread: float, mount: str, renumber: bool = False) -> _Site:
    """Three of them, each on four of six control points, and all on the same two pegs."""
    control = site.ring(6, *ring)
    pegs = [site.mark(f"T{n}", _arrow(spread * site.rng.uniform(1.3, 2), site.turn())) for n in (1, 2)]
    for n in (1, 2, 3):
        stand = site.mark(f"S{n}", _arrow(spread * site.rng.uniform(0.3, 1), site.turn()))
        seen = [str(name) for name in site.rng.choice(control, 4, replace=False)]
        site.number = 100 if renumber else site.number
        site.detail(site.set_up(stand, seen + pegs, mount, centred=False), 8, 3, ring[0])
    return site


def _traverse(
    site: _Site,
    count: int,
    legs: tuple[float, float],
    end: str,
    *,
    backsight=(80, 250),
    reach=(5, 50),
    mount: str = "tripod",
    rounds: int = 0,
) -> _Site:
    """K1 is the backsight at A. A closed one ends on B, with a foresight to K2."""
    heading, place = site.turn(), 0j
    back = _arrow(site.rng.uniform(*backsight), heading + site.rng.uniform(2, 4.3))
    chain = [site.mark("K1", back, control=True), site.mark("A", place, control=True)]
    for name in [f"S{n + 1}" for n in range(count)] + ["B"] * (end == "closed"):
        place += _arrow(site.rng.uniform(*legs), heading + site.rng.uniform(-0.8, 0.8))
        chain.append(site.mark(name, place, control=name == "B"))
    onward = place + _arrow(site.rng.uniform(*backsight), heading + site.rng.uniform(-1, 1))
    site.mark("K2", onward, control=True)
    chain += ["K2"] * (end == "closed")
    for row, stand in enumerate(chain[1 : len(chain) - (end == "closed")]):
        setup = site.set_up(stand, [chain[row], *chain[row + 2 : row + 3]], mount, centred=True, rounds=rounds)
        site.detail(setup, 6, *reach)
    return site


def _loop(site: _Site, radii: tuple[float, float], *, closing_angle: bool, spires: bool = False) -> _Site:
    radius, start = site.rng.uniform(*radii), site.turn()
    corners = [_arrow(radius * site.rng.uniform(0.8, 1.2), start + n * math.tau / 6) for n in range(6)]
    chain = [site.mark("A", corners[0], control=True), *(site.mark(f"S{n}", corners[n]) for n in range(1, 6)), "A"]
    backsights = site.ring(2, *((800, 2000) if spires else (80, 200)), corners[0])
    site.detail(site.set_up("A", [*backsights, "S1"], "tripod", centred=True), 6, 5, 50)
    for back, stand, fore in zip(chain, chain[1:], chain[2:], strict=False):
        site.detail(site.set_up(stand, [back, fore], "tripod", centred=True), 6, 5, 50)
    if closing_angle:
        site.set_up("A", ["S5", backsights[0]], "tripod", centred=True, name="A #2")
    for shot in (shot for setup in site.setups for shot in setup.shots if spires and shot.point in backsights):
        shot.mount = "spire"
    return site


def _reoccupied(seed: int, suffix: str) -> _Site:
    site = _Site(seed, centring=_drawn(seed, 0.001, 0.002))
    site.mark("A", 0j, control=True)
    far = site.ring(3, 100, 200)
    site.mark("S1", _arrow(site.rng.uniform(40, 80), site.turn()))
    for again in ("", suffix):
        site.detail(site.set_up("A", [*far[:2], "S1"], "tripod", centred=True, name="A" + again), 6, 5, 50)
        site.detail(site.set_up("S1", ["A", far[2]], "tripod", centred=True, name="S1" + again), 6, 5, 50)
    return site


# Blunders


def _plant(site: _Site, kind: str, listed: dict[str, tuple[complex, float]]) -> Planted:
    """It changes the set-ups, or the `listed` control."""
    rng = np.random.default_rng([site.seed, 2])

    def pick(choices: list):
        if not choices:
            raise NotApplicableError(kind)
        return choices[rng.integers(len(choices))]

    def size(low: float, high: float) -> float:
        return float(rng.choice([-1, 1]) * math.exp(rng.uniform(math.log(low), math.log(high))))

    def shots_to(setup: _SetUp, point: str) -> list[_Shot]:
        return [shot for shot in setup.shots if shot.point == point]

    stands = {setup.point for setup in site.setups}
    ties = [
        (setup, point)
        for setup in site.setups
        for point in dict.fromkeys(shot.point for shot in setup.shots)
        if point in site.control or point in stands
    ]
    if kind in ("distance", "leg", "angle", "first_angle"):
        legs = [(s, p) for s, p in ties if p in stands]
        ranged = [(s, p) for s, p in ties if shots_to(s, p)[0].mount != "spire"]
        setup, point = pick({"distance": ranged, "leg": legs, "angle": ties, "first_angle": legs[:1]}[kind])
        length = abs(site.places[point][0] - site.places[setup.point][0])
        metres = size(0.2, min(9, length / 2))
        returns = [shot for other in site.setups if other.point == point for shot in shots_to(other, setup.point)]
        for shot in shots_to(setup, point) + returns * (kind == "leg"):
            shot.slip = (metres / length, 0.0, 0.0) if "angle" in kind else (0.0, metres, 0.0)
        return Planted(kind, setup.name, (point,), metres)
    if kind == "wrong_name":
        setup, point = pick([(s, p) for s, p in ties if p in site.control or p == s.shots[0].point])
        other = pick([name for name in site.control if name != setup.point and not shots_to(setup, name)])
        for shot in shots_to(setup, point):
            shot.booked = other
        return Planted(kind, setup.name, (other, point), abs(site.places[other][0] - site.places[point][0]))
    if kind == "moved_control":
        point = pick([p for p in site.control if p in stands or any(p == q for _, q in ties)])
        metres = abs(size(0.2, 3))
        listed[point] = listed[point][0] + _arrow(metres, rng.uniform(0, math.tau)), listed[point][1]
        return Planted(kind, None, (point,), metres)
    if kind in ("wrong_mark", "instrument_height"):
        setup = pick([setup for setup in site.setups if setup.centred])
        if kind == "wrong_mark":
            setup.off_mark = _arrow(abs(size(0.2, 3)), rng.uniform(0, math.tau))
        else:
            setup.hi_slip = size(0.2, 1)
        return Planted(kind, setup.name, (setup.point,), abs(setup.off_mark) or setup.hi_slip)
    return _plant_in_detail(site, kind, pick, size)


def _plant_in_detail(site: _Site, kind: str, pick, size) -> Planted:
    setup = pick([setup for setup in site.setups if any(shot.detail for shot in setup.shots)])
    details = [shot for shot in setup.shots if shot.detail]
    later = details[len(details) // 2 :]
    if kind == "detail_distance":
        later, amount = [pick(details)], abs(size(0.2, 9))
        slip = (0.0, amount, 0.0)
    elif kind == "target_height":
        amount = abs(size(0.2, 1))
        slip = (0.0, 0.0, amount)
    else:
        amount = size(0.3, 2)
        slip = (math.radians(amount), 0.0, 0.0)
        if kind == "knocked_closed":
            setup.shots.append(replace(setup.shots[0]))
            later.append(setup.shots[-1])
    for shot in later:
        shot.slip = slip
    return Planted(kind, setup.name, tuple(shot.booked for shot in later), amount)


# Observing


def _finish(site: _Site, blunder: str | None) -> Day:
    rng = np.random.default_rng([site.seed, 3])
    plan, height = site.sigma_control
    listed = {
        name: (site.places[name][0] + _scatter(rng, plan), site.places[name][1] + rng.normal(0, height))
        for name in site.control
    }
    assert blunder is None or blunder in BLUNDERS
    planted = _plant(site, blunder, listed) if blunder else None
    east, north = site.origin
    control = [f"{name},{east + at.imag:.4f},{north + at.real:.4f},{h:.4f}" for name, (at, h) in listed.items()]
    rows = [row for number, setup in enumerate(site.setups) for row in _observed(site, setup, number)]
    return Day(
        "\n".join(["id,e,n,h", *control, ""]),
        "\n".join(["station,target,hz [deg],v [deg],sd,hi,ht", *rows, ""]),
        list(site.options),
        {name: (east + place.imag, north + place.real, h) for name, (place, h) in site.places.items()},
        ["--sigma-hz", "3", "--sigma-distance", "2,2", "--sigma-control", f"{1000 * plan:.1f}"],
        planted,
    )


def _scatter(rng: np.random.Generator, sigma: float) -> complex:
    return complex(*rng.normal(0, 1, 2)) * sigma


def _observed(site: _Site, setup: _SetUp, number: int) -> list[str]:
    """Each set-up has its own random numbers, so that a blunder in one leaves the others as they were."""
    rng = np.random.default_rng([site.seed, 4, number])
    zero, hi = rng.uniform(0, math.tau), round(rng.uniform(1.4, 1.7), 3)
    place, height = site.places[setup.point]
    place += _scatter(rng, site.centring) * setup.centred + setup.off_mark
    height += hi + rng.normal(0, 0.001) * setup.centred
    standing: dict[str, tuple[complex, float]] = {}
    rows = []
    for shot in setup.shots:
        sigma = {"tripod": site.centring, "pole": site.lean / math.sqrt(2), "wall": 0.0005, "spire": 0.0}[shot.mount]
        drawn = _scatter(rng, sigma), rng.normal(0, 0.0005 if shot.mount == "wall" else 0.001)
        off, lift = standing.setdefault(shot.point, drawn) if shot.mount == "tripod" else drawn
        ht = {"tripod": 1.5, "pole": 1.8}.get(shot.mount, 0.0)
        target, level = site.places[shot.point]
        level += ht + lift + shot.slip[2]
        hz, v, sd = _sight(site, place, height, target + off, level, rng.normal(*site.refraction))
        side = -1 if shot.face_two else 1
        hz += shot.slip[0] - zero + (side * site.collimation + rng.normal(0, 3 * SECOND)) / math.sin(v)
        v += side * site.index + rng.normal(0, 3 * SECOND)
        sd += shot.slip[1] + rng.normal(0, 0.002 + 2e-6 * sd)
        hz, v = (hz + math.pi, math.tau - v) if shot.face_two else (hz, v)
        ranged = "," if shot.mount == "spire" else f"{math.degrees(v):.5f},{sd:.4f}"
        rows.append(
            f"{setup.name},{shot.booked},{round(math.degrees(hz), 5) % 360:.5f},{ranged},"
            f"{hi + setup.hi_slip:.3f},{ht:.3f}"
        )
    return rows


def _sight(site: _Site, start: complex, low: float, end: complex, high: float, refraction: float):
    """The bearing, zenith angle and slope distance that a perfect instrument reads."""
    arrow = end - start
    bearing, angle = math.atan2(arrow.imag, arrow.real), abs(arrow) / (RADIUS + site.level)
    if site.k0:
        first, second = (site.origin[0] - 500_000 + each.imag for each in (start, end))
        scale = site.k0 * (1 + (first**2 + first * second + second**2) / (6 * (site.k0 * RADIUS) ** 2))
        angle = abs(arrow) / scale / RADIUS
        bearing += arrow.real * (2 * first + second) / (6 * RADIUS**2)
    across = (RADIUS + high) * math.sin(angle)
    up = high - low - 2 * (RADIUS + high) * math.sin(angle / 2) ** 2
    return bearing, math.atan2(across, up) - refraction * angle / 2, math.hypot(across, up)
