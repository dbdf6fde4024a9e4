"""Simulated point lists and networks, for the tests and for the benchmark."""

import numpy as np

from freestation import FitOptions, PointList, Vector, fit


def grid_list(coordinates):
    return PointList("grid", tuple(f"P{row}" for row in range(len(coordinates))), np.asarray(coordinates, dtype=float))


def blundered(rng, count, blunders, sigma=0.01):
    """Two lists of a square kilometre. The first points of the target are off by 30 to 30,000 σ."""
    source = rng.uniform(0, 1000, count) + 1j * rng.uniform(0, 1000, count)
    target = source * np.exp(1j * rng.uniform(0, 6.28)) + complex(5e6, 4e5) + rng.normal(0, sigma, (count, 2)) @ (1, 1j)
    target[:blunders] += 30 * sigma * 1000 ** rng.random(blunders) ** 2 * np.exp(1j * rng.uniform(0, 6.28, blunders))
    return [
        grid_list(np.column_stack([places.imag, places.real, np.full(count, np.nan)])) for places in (source, target)
    ]


def screening_rate(trials, seed=7):
    """Lists of 8 to 15 points with 0 to 3 blunders: the share in which exactly those are rejected."""
    rng, right = np.random.default_rng(seed), 0
    for _ in range(trials):
        source, target = blundered(rng, rng.integers(8, 16), blunders := rng.integers(0, 4))
        right += fit(source, target, FitOptions(screen=True)).rejected == source.ids[:blunders]
    return right / trials


def network(count, seed=8):
    """Each point is tied to the three before it. Returns the vectors and the true points."""
    rng = np.random.default_rng(seed)
    places = np.array([4_176_000, 1_083_000, 4_684_000]) + rng.uniform(-3000, 3000, (count, 3))
    ends = [(start, end) for end in range(count) for start in range(max(0, end - 3), end)]
    vectors = [
        Vector(f"P{a}", f"P{b}", tuple((places[b] - places[a] + rng.normal(0, 0.005, 3)).tolist()), (0.005,) * 3)
        for a, b in ends
    ]
    return vectors, PointList("cartesian", grid_list(places).ids, places)
