"""How many independent control points each set-up and each point of a network rests on."""

from collections import defaultdict
from typing import NamedTuple

from freestation.quality.verdict import LEAST_CONTROL
from freestation.survey.adjusted.equations import Equations
from freestation.survey.adjusted.subnetworks import joined_sets


class ControlCounts(NamedTuple):
    of_setups: list[int]
    of_points: list[int]


def control_counts(equations: Equations) -> ControlCounts:
    """Set-ups rest on each other's control only through the new points that they share, and not through control."""
    network, given = equations.network, equations.given
    ties: list[set[int]] = [set() for _ in network.stations]
    for sight in (*equations.directions, *equations.distances):
        ties[sight.setup].add(sight.target)
    used = [own | {station} for own, station in zip(ties, network.stations, strict=True)]
    # A set-up is known by a negative number, to keep it apart from the points.
    pairs = [(~setup, ~setup if point in given else point) for setup, points in enumerate(used) for point in points]
    roots = joined_sets(pairs)
    places: dict[int, set[complex]] = defaultdict(set)
    for setup, points in enumerate(used):
        control = (given[point] for point in points & given.keys())
        places[roots[~setup]].update(each.position for each in control if network.survey.is_independent(each))
    of_setups = [len(places[roots[~setup]]) for setup in range(len(used))]
    of_points = [len(places[roots[point]]) if point in roots else 0 for point in range(len(network.names))]
    sighted = set().union(*ties)
    for setup, station in enumerate(network.stations):
        if station in given:
            of_points[station] = max(of_points[station], of_setups[setup])
        elif station not in sighted and len(ties[setup]) < LEAST_CONTROL:
            # A free station fits its two ties as well with their names exchanged, however firm they are.
            of_setups[setup] = of_points[station] = min(of_setups[setup], len(ties[setup]))
    return ControlCounts(of_setups, of_points)
