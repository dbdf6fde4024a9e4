"""Made-up free stations along streets, linked by tie points, with their truth and with mistakes to plant."""

import cmath
import math
import random
from dataclasses import dataclass, replace

from freestation import Point, Setup, Sight, StationOptions
from support.days import job_of

SIGMA_HZ, SIGMA_HD = math.tau / 400_000, 0.002
OPTIONS = StationOptions(sigma_hz=SIGMA_HZ, sigma_distance=SIGMA_HD, sigma_ppm=0, sigma_control=0, sigma_centring=0)
MISTAKES = ("bad-distance", "bad-direction", "wrong-target", "two-points-one-name", "moved-point")
STEPS = (1, 1j, -1, -1j)


@dataclass
class Streets:
    """Places are n + i·e."""

    setups: list
    control: list
    truth: dict


def streets(count, seed, *, hard=True, sigma_control=0.0):
    """Stations 60 m apart on a grid of 240 m blocks. If `hard`, no station sees two control points."""
    rng, nodes = random.Random(seed), [0j]
    for node in nodes:
        onward = [node + step for step in STEPS if not (node + step).real % 4 or not (node + step).imag % 4]
        nodes += [each for each in onward if each not in nodes][: count - len(nodes)]
    names = {node: f"S{number + 1}" for number, node in enumerate(nodes)}
    places = {names[node]: 60 * node + complex(rng.uniform(-4, 4), rng.uniform(-4, 4)) for node in nodes}
    targets = {name: [] for name in places}
    for node, step in ((node, step) for node in nodes for step in STEPS[:2] if node + step in names):
        for third in range(3):
            tie = f"T{len(places) - count + 1}"
            places[tie] = 60 * node + step * complex(
                12 + 12 * (third + rng.random()), (-1) ** third * rng.uniform(7, 14)
            )
            farther = [each for each in (node - step, node + 2 * step) if each in names and rng.random() < 0.25]
            for seeing in (node, node + step, *farther):
                targets[names[seeing]].append(tie)
    groups, chosen = 2 + count // 66, [nodes[-1]]
    while len(chosen) < min(3 * groups if hard else groups, count):
        chosen.append(max(nodes, key=lambda node: min(abs(node - other) for other in chosen)))
    for number, node in enumerate(chosen if hard else [node for node in chosen for _ in range(3)]):
        places[f"C{number + 1}"] = 60 * node + cmath.rect(
            rng.uniform(20, 60), math.tau * (number + rng.random() / 2) / 3
        )
        targets[names[node]].append(f"C{number + 1}")
    turn = cmath.rect(1, rng.uniform(0, math.tau))
    truth = {name: 5_100_000 + 500_000j + turn * place for name, place in places.items()}

    def set_up(name):
        zero, arrows = rng.uniform(0, math.tau), {target: truth[target] - truth[name] for target in targets[name]}
        sights = (
            Sight(
                target,
                hz=(cmath.phase(arrow) - zero + rng.gauss(0, SIGMA_HZ)) % math.tau,
                hd=abs(arrow) + rng.gauss(0, SIGMA_HD),
            )
            for target, arrow in arrows.items()
        )
        return Setup(name, tuple(sights))

    control = [
        Point(name, place.imag + rng.gauss(0, sigma_control), place.real + rng.gauss(0, sigma_control))
        for name, place in truth.items()
        if name.startswith("C")
    ]
    return Streets(list(map(set_up, targets)), control, truth)


def plant(made, mistake, seed):
    """One of 0.1 to 30 m, spread evenly over the decades. Gives the name of its point."""
    rng = random.Random(seed)
    size, number = 0.1 * 300 ** rng.random() * rng.choice((-1, 1)), rng.randrange(len(made.setups))
    shift = cmath.rect(size, rng.uniform(0, math.tau))
    if mistake == "moved-point":
        point = made.control[row := rng.randrange(len(made.control))]
        made.control[row] = replace(point, e=point.e + shift.imag, n=point.n + shift.real)
        return point.id
    sights = list(made.setups[number].sights)
    sight = sights[row := rng.randrange(len(sights))]
    if mistake == "bad-distance":
        sights[row] = replace(sight, hd=sight.hd + (abs(size) if sight.hd + size < 1 else size))
    elif mistake == "bad-direction":
        sights[row] = replace(sight, hz=(sight.hz + size / sight.hd) % math.tau)
    elif mistake == "wrong-target":
        sights[row] = replace(sight, target=rng.choice([t for t in made.truth if t[0] == "T" and t != sight.target]))
    else:
        end = cmath.rect(sight.hd, sight.hz) + shift
        sights[row] = replace(sight, hz=cmath.phase(end) % math.tau, hd=abs(end))
    made.setups[number] = replace(made.setups[number], sights=tuple(sights))
    return sights[row].target


def inside_ellipse(point, place):
    offset = (place - point.position) * cmath.rect(1, -point.ellipse.bearing)
    return math.hypot(offset.real / point.ellipse.major, offset.imag / point.ellipse.minor) <= 1


def observation_table(made):
    rows = (
        f"{setup.id},{s.target},{s.hz / math.tau * 400:.5f},{s.hd:.4f},1,2\n"
        for setup in made.setups
        for s in setup.sights
    )
    return "station,target,hz [gon],hd,sigma_hz [mgon],sigma_hd [mm]\n" + "".join(rows)


def control_table(made):
    return "id,e,n\n" + "".join(f"{point.id},{point.e:.4f},{point.n:.4f}\n" for point in made.control)


def job_of_streets(made):
    job = job_of([], [replace(point, h=0) for point in made.control], "Streets")
    job["settings"] = {"angles": "gon", "sigma_hz": "3.24", "sigma_ppm": "0", "sigma_control": "0"}
    for number, setup in enumerate(made.setups):
        sights = [
            {"target": s.target, "hz": f"{s.hz / math.tau * 400:.5f} gon", "hd": f"{s.hd:.4f}"} for s in setup.sights
        ]
        job["stations"].append({"id": f"s{number}", "name": setup.id, "stands": "auto", "sights": sights})
    return job
