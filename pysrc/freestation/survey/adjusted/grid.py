"""The reduction of a network's sights to the grid."""

import cmath
import math
from dataclasses import replace

import numpy as np

from freestation.fieldbook.options import with_own_scale
from freestation.findings import Finding
from freestation.points import Point
from freestation.station.grid import grid_factor, grid_stretch, stretched_sight
from freestation.survey.adjusted.heights import adjust_heights
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork
from freestation.survey.adjusted.start import StartValues


def reduced_to_grid(network: SurveyNetwork, start: StartValues) -> tuple[SurveyNetwork, list[Finding]]:
    """Reduce each set-up's distances as at a single station."""
    options = replace(network.options, crs=None) if start.assumed else network.options
    control = list(network.control.values())
    _, findings = grid_factor(options, control)
    # With no grid, each set-up may have the scale factor of its own file.
    factors = [grid_factor(with_own_scale(each.setup, options), ())[0] for each in network.survey.setups]
    if options.crs and control:
        positions = np.array([start.positions.get(point, np.nan) for point in range(len(network.names))], dtype=complex)
        heights = adjust_heights(network, positions, {}) if options.mean_height is None else None
        given = [point.h for point in control if point.h is not None]
        mean_height = sum(given) / len(given) if given else None
        for setup, station in enumerate(network.stations):
            if station in start.positions:
                h = mean_height if heights is None or math.isnan(heights.h[station]) else float(heights.h[station])
                here = Point("", start.positions[station].imag, start.positions[station].real, h)
                factors[setup], _ = grid_factor(options, [here], here)
        network = _stretched(network, start.positions)
    return replace(network, grid_factors=factors), findings


def _stretched(network: SurveyNetwork, positions: dict[int, complex]) -> SurveyNetwork:
    """In a grid that is not conformal, each sight is reduced for its bearing too."""
    stretches = {each: grid_stretch(network.options, positions[each]) for each in network.stations if each in positions}
    if not any(stretches.values()):
        return network

    def reduced(sight: ReducedSight) -> ReducedSight:
        if sight.station not in stretches or sight.target not in positions:
            return sight
        bearing = cmath.phase(positions[sight.target] - positions[sight.station])
        hz, hd = stretched_sight(sight.hz, sight.hd, bearing, stretches[sight.station])
        return replace(sight, hz=hz, hd=hd)

    return replace(network, plan_sights=list(map(reduced, network.plan_sights)))
