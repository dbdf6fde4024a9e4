"""The observation equations of a network in plan, for the part that has start values."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from freestation.adjust.ordering import BlockOrdering, Indices
from freestation.fieldbook.accuracy import control_sigmas
from freestation.points import Floats, Positions
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork
from freestation.survey.adjusted.start import StartValues


@dataclass(frozen=True, eq=False)
class Estimates:
    """Every point's n + i·e, and every set-up's orientation. NaN where there is none."""

    positions: Positions
    orientations: Floats


@dataclass(frozen=True, eq=False)
class Subnetwork:
    """Points that readings join, with their `control`. In a `free` one, nothing is held."""

    points: Indices
    control: Indices
    readings: list[ReducedSight]
    free: bool

    @property
    def scaled(self) -> bool:
        return any(reading.hd is not None for reading in self.readings)


class Equations:
    """The rows are `directions`, `distances`, `weighted` control coordinates and `azimuths`, which are `observed`,
    and then those that pin each free piece down. `side_shots` are the readings of points that are seen once.

    `unknowns` gives each point's columns for e and n, and `turning` each set-up's for its orientation. What is held or
    left out has the column `count`.
    """

    def __init__(self, network: SurveyNetwork, start: StartValues) -> None:
        self.network, self.given = network, {**network.control, **start.assumed}
        live = self._sort_readings(start)
        self.directions = [
            reading for reading in live if reading.hz is not None and reading.setup in start.orientations
        ]
        self.distances = [reading for reading in live if reading.hd is not None]
        oriented = [network.stations[setup] for setup in start.azimuths if setup in start.orientations]
        self.subnetworks = self._pieces([*self.directions, *self.distances], oriented)
        self.unheld = unheld = {
            point for subnetwork in self.subnetworks if subnetwork.free for point in subnetwork.points.tolist()
        }
        self.azimuths = {
            setup: each
            for setup, each in start.azimuths.items()
            if setup in start.orientations and network.stations[setup] not in unheld
        }
        sigmas = np.full((len(network.names), 2), np.nan)
        for subnetwork in self.subnetworks:
            sigmas[subnetwork.points] = np.inf
            for point in () if subnetwork.free else subnetwork.control.tolist():
                sigmas[point] = control_sigmas(network.options, self.given[point])
        self._number(sigmas > 0)
        self.weighted = np.argwhere((sigmas > 0) & np.isfinite(sigmas))
        self._lay_out(sigmas[tuple(self.weighted.T)])
        self.initial = self._first_state(start, sigmas == 0)

    def linearised(self, estimates: Estimates) -> tuple[Floats, Floats]:
        """The design and the misclosures (observed minus computed), both divided by the sigmas."""
        design, misclosures = np.zeros(self.columns.shape), np.zeros(len(self.columns))
        arrows = estimates.positions[self._ends[:, 1]] - estimates.positions[self._ends[:, 0]]
        lengths = np.maximum(np.abs(arrows), 1e-3)
        # What a unit move of the target in n + i·e adds to a bearing, or to a distance.
        slopes = np.where(self._angular, 1j * arrows / lengths**2, arrows / lengths)
        design[self._sighted, :4] = np.column_stack([-slopes.imag, -slopes.real, slopes.imag, slopes.real])
        directions, sights = len(self.directions), len(self.directions) + len(self.distances)
        design[:directions, 4], design[self._single, 0] = -1.0, 1.0
        point, axis = self.weighted.T
        computed = [
            np.angle(arrows[:directions]) - estimates.orientations[self._setups],
            lengths[directions:sights],
            np.where(axis, estimates.positions[point].real, estimates.positions[point].imag),
            estimates.orientations[list(self.azimuths)],
        ]
        misclosures[: self.observed] = self._values - np.concatenate(computed)
        for rows in (slice(directions), slice(self.observed - len(self.azimuths), self.observed)):
            misclosures[rows] = (misclosures[rows] + np.pi) % (2 * np.pi) - np.pi
        return design / self.sigmas[:, None], misclosures / self.sigmas

    def moved(self, estimates: Estimates, step: Floats) -> Estimates:
        east, north = step[self.point_columns].T
        return Estimates(
            estimates.positions + north + 1j * east, estimates.orientations + step[self.orientation_columns]
        )

    def _sort_readings(self, start: StartValues) -> list[ReducedSight]:
        network, positions = self.network, start.positions
        live = [reading for reading in network.readings if reading.station in positions and reading.target in positions]
        seen = Counter(reading.target for reading in live)
        seen.update([*network.stations, *self.given])
        once = [seen[each.target] == 1 and each.hd and each.hz is not None for each in live]
        self.side_shots = [
            each for each, side in zip(live, once, strict=True) if side and each.setup in start.orientations
        ]
        return [each for each, side in zip(live, once, strict=True) if not side]

    def _pieces(self, readings: list[ReducedSight], more: list[int]) -> list[Subnetwork]:
        roots = {point: point for point in more}
        roots |= {point: point for reading in readings for point in (reading.station, reading.target)}

        def root(point: int) -> int:
            while roots[point] != point:
                roots[point] = point = roots[roots[point]]
            return point

        for reading in readings:
            roots[root(reading.target)] = root(reading.station)
        groups: dict[int, tuple[list[int], list[ReducedSight]]] = {}
        for point in list(roots):
            groups.setdefault(root(point), ([], []))[0].append(point)
        for reading in readings:
            groups[root(reading.station)][1].append(reading)
        subnetworks = []
        for points, own in groups.values():
            control = [point for point in points if point in self.given]
            free = self.network.free and len({self.given[point].position for point in control}) > 1
            subnetworks.append(Subnetwork(np.array(points), np.array(control, dtype=np.intp), own, free))
        return subnetworks

    def _number(self, unknown: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]") -> None:
        setups = sorted({reading.setup for reading in self.directions} | self.azimuths.keys())
        coordinates = int(unknown.sum())
        self.count = coordinates + len(setups)
        self.point_columns = np.full(unknown.shape, self.count)
        self.point_columns[unknown] = np.arange(coordinates)
        self.orientation_columns = np.full(len(self.network.stations), self.count)
        self.orientation_columns[setups] = np.arange(coordinates, self.count)

    def _lay_out(self, control_sigmas: Floats) -> None:
        directions, distances, factors = self.directions, self.distances, self.network.factors
        sights = [*directions, *distances]
        self.observed = len(sights) + len(self.weighted) + len(self.azimuths)
        # A free piece is pinned by one point, the bearing of one side, and that side's length if it has no distance.
        sides = [(_longest_side(subnetwork), subnetwork) for subnetwork in self.subnetworks if subnetwork.free]
        pins = [(side, True) for side, _ in sides] + [
            (side, False) for side, subnetwork in sides if not subnetwork.scaled
        ]
        ends = [(reading.station, reading.target) for reading in (*sights, *(side for side, _ in pins))]
        self._ends = np.array(ends, dtype=np.intp).reshape(-1, 2)
        self._angular = np.array([True] * len(directions) + [False] * len(distances) + [kind for _, kind in pins], bool)
        self._setups = np.array([reading.setup for reading in directions], dtype=np.intp)
        rows = np.arange(self.observed + len(pins) + 2 * len(sides))
        self._sighted = np.concatenate([rows[: len(sights)], rows[self.observed : self.observed + len(pins)]])
        self._single = np.concatenate([rows[len(sights) : self.observed], rows[self.observed + len(pins) :]])
        self.columns = np.full((len(rows), 5), self.count)
        self.columns[self._sighted, :4] = self.point_columns[self._ends].reshape(-1, 4)
        self.columns[: len(directions), 4] = self.orientation_columns[self._setups]
        pinned = self.point_columns[[side.station for side, _ in sides]].ravel()
        held = [self.point_columns[tuple(self.weighted.T)], self.orientation_columns[list(self.azimuths)], pinned]
        self.columns[self._single, 0] = np.concatenate(held)
        self._values = np.array(
            [reading.hz for reading in directions]
            + [(reading.hd or 0.0) * factors[reading.setup] for reading in distances]
            + [(self.given[point].e, self.given[point].n)[axis] for point, axis in self.weighted.tolist()]
            + [each.angle for each in self.azimuths.values()]
        )
        self.sigmas = np.array(
            [reading.sigma_hz for reading in directions]
            + [reading.sigma_hd for reading in distances]
            + control_sigmas.tolist()
            + [each.sigma for each in self.azimuths.values()]
            + [1e-6 if angular else 1e-3 for _, angular in pins]
            + [1e-3] * len(pinned)
        )
        self.poses = np.column_stack([self.point_columns[list(self.network.stations)], self.orientation_columns])
        # A set-up's and a point's own cofactors are asked for, whether or not one reading joins those unknowns.
        together = [
            np.pad(each, ((0, 0), (0, 5 - each.shape[1])), constant_values=self.count)
            for each in (self.poses, self.point_columns)
        ]
        self.ordering = BlockOrdering(np.vstack([self.columns, *together]), self.count)

    def _first_state(self, start: StartValues, held: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]") -> Estimates:
        positions, orientations = (
            np.full(len(self.network.names), np.nan + 0j),
            np.full(len(self.network.stations), np.nan),
        )
        for subnetwork in self.subnetworks:
            positions[subnetwork.points] = [start.positions[point] for point in subnetwork.points.tolist()]
        for point, axis in np.argwhere(held).tolist():
            given, place = self.given[point], positions[point]
            positions[point] = complex(given.n, place.imag) if axis else complex(place.real, given.e)
        for setup in np.flatnonzero(self.orientation_columns < self.count).tolist():
            orientations[setup] = start.orientations[setup]
        return Estimates(positions, orientations)


def _longest_side(subnetwork: Subnetwork) -> ReducedSight:
    """Of the set-up with the most readings, which stands in the piece's firmest part."""
    busiest = Counter(reading.station for reading in subnetwork.readings).most_common(1)[0][0]
    sighted = Counter(reading.target for reading in subnetwork.readings)
    own = (reading for reading in subnetwork.readings if reading.station == busiest)
    return max(own, key=lambda reading: (min(sighted[reading.target], 3), reading.hd or 0.0))
