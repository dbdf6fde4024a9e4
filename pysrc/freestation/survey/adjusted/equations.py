"""The observation equations of a network in plan, for the part that has start values."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from freestation.adjust.ordering import BlockOrdering
from freestation.fieldbook.accuracy import control_sigmas
from freestation.points import SAME_POSITION, Floats, Positions
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork
from freestation.survey.adjusted.start import StartValues
from freestation.survey.adjusted.subnetworks import subnetworks

# The kinds of rows. The first two are along a line, and the others observe one unknown.
_BEARING, _LENGTH, _COORDINATE, _AZIMUTH = range(4)
# The sigmas of a free network's pins. They have no redundancy, and need only be of the size of the others.
_PIN_ANGLE, _PIN_LENGTH = 1e-6, 1e-3
# A row's columns are the e and n of its station and of its target, and an orientation.
_WIDTH = 5


@dataclass(frozen=True, eq=False)
class Estimates:
    """Every point's n + i·e, and every set-up's orientation. They are NaN where there is none."""

    positions: Positions
    orientations: Floats


class Equations:
    """The `observed` rows are the `directions`, `distances`, `weighted` control coordinates and `azimuths`.

    The further rows pin each free subnetwork down. `side_shots` are the sights to points that are seen once.
    Each point has columns for e and n, and each set-up one for its orientation. Column `count` is for all that is
    held or left out.
    """

    def __init__(self, network: SurveyNetwork, start: StartValues) -> None:
        self.network = network
        self.given = {**network.control, **start.assumed}
        sights, self.side_shots = self._sorted_sights(start)
        self.directions = [sight for sight in sights if sight.hz is not None and sight.setup in start.orientations]
        self.distances = [sight for sight in sights if sight.hd is not None]
        stations = {setup: network.stations[setup] for setup in start.azimuths if setup in start.orientations}
        parts = subnetworks(self.directions + self.distances, list(stations.values()), self.given, free=network.free)
        self.subnetworks = list(parts)
        self.free_parts = [part for part in self.subnetworks if part.free]
        self.unheld = {point for part in self.free_parts for point in part.points}
        self.azimuths = {setup: start.azimuths[setup] for setup in stations if stations[setup] not in self.unheld}
        # A coordinate's sigma is 0 where it is held, infinite where it is new, and NaN where it is left out.
        sigmas = np.full((len(network.names), 2), np.nan)
        for part in self.subnetworks:
            sigmas[part.points] = np.inf
            if not part.free:
                for point in part.control:
                    sigmas[point] = control_sigmas(network.options, self.given[point])
        self._number_unknowns(sigmas)
        self._lay_out_rows(sigmas, start.positions)
        self.initial = self._initial_estimates(start, sigmas)

    def linearised(self, estimates: Estimates) -> tuple[Floats, Floats]:
        """Return the design and the misclosures (observed minus computed), both divided by the sigmas."""
        positions, orientations = estimates.positions, estimates.orientations
        directions, distances = len(self.directions), len(self.distances)
        arrows = positions[self._ends[:, 1]] - positions[self._ends[:, 0]]
        lengths = np.maximum(np.abs(arrows), SAME_POSITION)
        # What a unit move of the target in n + i·e adds to a bearing, or to a distance.
        slopes = np.where(self._is_bearing, 1j * arrows / lengths**2, arrows / lengths)
        design = np.zeros(self.columns.shape)
        design[self._line_rows, :4] = np.column_stack([-slopes.imag, -slopes.real, slopes.imag, slopes.real])
        design[:directions, 4] = -1.0
        design[self._single_rows, 0] = 1.0
        design[self._azimuth_rows, 1:3] = -self._turning
        off_mark = positions[self._oriented] - self._marks
        turns = self._turning[:, 0] * off_mark.imag + self._turning[:, 1] * off_mark.real
        points, axes = self.weighted.T
        computed = [
            np.angle(arrows[:directions]) - orientations[self._setups],
            lengths[directions : directions + distances],
            np.where(axes, positions[points].real, positions[points].imag),
            orientations[list(self.azimuths)] - turns,
        ]
        misclosures = np.zeros(len(self.columns))
        misclosures[: self.observed] = self._values - np.concatenate(computed)
        misclosures[self._angle_rows] = (misclosures[self._angle_rows] + np.pi) % (2 * np.pi) - np.pi
        return design / self.sigmas[:, None], misclosures / self.sigmas

    @property
    def distance_rows(self) -> slice:
        return slice(len(self.directions), len(self.directions) + len(self.distances))

    def shared_errors(self, *, by_length: bool) -> Floats:
        """What a constant of one metre in all distances, or else a scale of one, adds to each row, in its sigmas."""
        errors = np.zeros(len(self.columns))
        errors[self.distance_rows] = self._values[self.distance_rows] if by_length else 1.0
        return errors / self.sigmas

    def moved(self, estimates: Estimates, step: Floats) -> Estimates:
        east, north = step[self.point_columns].T
        turns = step[self.orientation_columns]
        return Estimates(estimates.positions + north + 1j * east, estimates.orientations + turns)

    def _sorted_sights(self, start: StartValues) -> tuple[list[ReducedSight], list[ReducedSight]]:
        """Sort the sights between placed points into those that are adjusted and the side shots."""
        network, positions = self.network, start.positions
        placed = [sight for sight in network.plan_sights if sight.station in positions and sight.target in positions]
        seen = Counter([*(sight.target for sight in placed), *network.stations, *self.given])
        adjusted, side_shots = [], []
        for sight in placed:
            if seen[sight.target] > 1 or not sight.hd or sight.hz is None:
                adjusted.append(sight)
            elif sight.setup in start.orientations:
                side_shots.append(sight)
        return adjusted, side_shots

    def _number_unknowns(self, sigmas: Floats) -> None:
        setups = sorted({sight.setup for sight in self.directions} | self.azimuths.keys())
        coordinates = int(np.count_nonzero(sigmas > 0))
        self.count = coordinates + len(setups)
        self.point_columns = np.full(sigmas.shape, self.count)
        self.point_columns[sigmas > 0] = np.arange(coordinates)
        self.orientation_columns = np.full(len(self.network.stations), self.count)
        self.orientation_columns[setups] = np.arange(coordinates, self.count)
        self.pose_columns = np.column_stack([self.point_columns[list(self.network.stations)], self.orientation_columns])

    def _lay_out_rows(self, sigmas: Floats, places: Mapping[int, complex]) -> None:
        directions, distances, options = self.directions, self.distances, self.network.options
        is_weighted = (sigmas > 0) & np.isfinite(sigmas)
        self.weighted = np.argwhere(is_weighted)
        self._values = np.array(
            [sight.hz for sight in directions]
            + [(sight.hd or 0.0) * self.network.grid_factors[sight.setup] for sight in distances]
            + [self.given[point].n if axis else self.given[point].e for point, axis in self.weighted.tolist()]
            + [each.angle for each in self.azimuths.values()]
        )
        self.observed = len(self._values)
        # A free part is pinned by the bearing of one side, that side's length if it has no distance, and its start.
        sides = {part: part.firmest_side() for part in self.free_parts}
        unscaled_sides = [side for part, side in sides.items() if not part.scaled]
        pinned = self.point_columns[[side.station for side in sides.values()]].ravel()
        groups = [
            (
                _BEARING,
                [each.sigma_hz(options, abs(places[each.target] - places[each.station])) for each in directions],
            ),
            (_LENGTH, [sight.sigma_hd(options) for sight in distances]),
            (_COORDINATE, sigmas[is_weighted].tolist()),
            (_AZIMUTH, [each.sigma for each in self.azimuths.values()]),
            (_BEARING, [_PIN_ANGLE] * len(sides)),
            (_LENGTH, [_PIN_LENGTH] * len(unscaled_sides)),
            (_COORDINATE, [_PIN_LENGTH] * len(pinned)),
        ]
        self.sigmas = np.concatenate([own for _, own in groups])
        kinds = np.repeat([kind for kind, _ in groups], [len(own) for _, own in groups])
        self._line_rows, self._single_rows = np.flatnonzero(kinds <= _LENGTH), np.flatnonzero(kinds > _LENGTH)
        self._angle_rows = np.flatnonzero((kinds == _BEARING) | (kinds == _AZIMUTH))
        self._is_bearing = kinds[self._line_rows] == _BEARING
        lines = (*directions, *distances, *sides.values(), *unscaled_sides)
        self._ends = np.array([(line.station, line.target) for line in lines], dtype=np.intp).reshape(-1, 2)
        self._setups = np.array([sight.setup for sight in directions], dtype=np.intp)
        self.columns = np.full((len(kinds), _WIDTH), self.count)
        self.columns[self._line_rows, :4] = self.point_columns[self._ends].reshape(-1, 4)
        self.columns[: len(directions), 4] = self.orientation_columns[self._setups]
        singles = [self.point_columns[is_weighted], self.orientation_columns[list(self.azimuths)], pinned]
        self.columns[self._single_rows, 0] = np.concatenate(singles)
        self._lay_out_azimuths()
        # A set-up's and a point's own cofactors are asked for, whether or not one sight joins those unknowns.
        together = [
            np.pad(columns, ((0, 0), (0, _WIDTH - columns.shape[1])), constant_values=self.count)
            for columns in (self.columns, self.pose_columns, self.point_columns)
        ]
        self.ordering = BlockOrdering(np.vstack(together), self.count)

    def _lay_out_azimuths(self) -> None:
        """An azimuth holds at the given place of its station. Beside that, its backsight has another bearing."""
        self._azimuth_rows = slice(self.observed - len(self.azimuths), self.observed)
        self._oriented = [self.network.stations[setup] for setup in self.azimuths]
        given = [self.given.get(point) for point in self._oriented]
        self._marks = np.array([point.position if point else 0j for point in given], dtype=complex)
        pairs = zip(self.azimuths.values(), given, strict=True)
        self._turning = np.array([each.by_station if point else (0.0, 0.0) for each, point in pairs]).reshape(-1, 2)
        self.columns[self._azimuth_rows, 1:3] = self.point_columns[self._oriented]

    def _initial_estimates(self, start: StartValues, sigmas: Floats) -> Estimates:
        positions = np.full(len(self.network.names), np.nan + 0j)
        for part in self.subnetworks:
            positions[part.points] = [start.positions[point] for point in part.points]
        for point, axis in np.argwhere(sigmas == 0).tolist():
            given, position = self.given[point], positions[point]
            positions[point] = complex(given.n, position.imag) if axis else complex(position.real, given.e)
        orientations = np.full(len(self.network.stations), np.nan)
        for setup in np.flatnonzero(self.orientation_columns < self.count).tolist():
            orientations[setup] = start.orientations[setup]
        return Estimates(positions, orientations)
