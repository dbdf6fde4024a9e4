"""Planning ahead: where a station would be precise, and which further sight would help most."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from freestation.adjust.ellipse import ELLIPSE_95
from freestation.fieldbook.accuracy import control_sigmas, sight_sigmas
from freestation.fieldbook.options import StationOptions
from freestation.points import Floats, Point, Positions, positions
from freestation.station.model import Pose, Tie
from freestation.station.position import Position, find_position
from freestation.station.solution import Solution
from freestation.station.stakeout import stake_out
from freestation.station.verdict import judged
from freestation.station.wording import refusals

# Control further away than this, or than twice the longest sight, is unlikely to be in view.
_REACH = 500.0
_MOST_CANDIDATES = 200
_MOST_TRIED = 10
_CELLS = 64


@dataclass(frozen=True, eq=False)
class PrecisionMap:
    """The 95% major semi-axis in metres, for square cells in rows from south to north; (e, n) is the first centre."""

    e: float
    n: float
    cell: float
    semi_axes: Floats


def precision_map(control: Sequence[Point], options: StationOptions | None = None) -> PrecisionMap:
    """What a least-squares station would reach, with a direction and a distance to each of these points.

    The map has 64 by 64 cells around the points, each with the major semi-axis of the 95% ellipse in metres.
    Raises InputError unless two of the points lie apart.
    """
    places = np.array([point.position for point in control])
    size = float(max(np.ptp(places.real), np.ptp(places.imag))) if len(control) else 0.0
    if size < 0.01:
        raise refusals.nothing_to_plan()
    centre = complex(places.real.max() + places.real.min(), places.imag.max() + places.imag.min()) / 2
    steps = np.linspace(-1.5 * size, 1.5 * size, _CELLS)
    stations = centre + steps[:, None] + 1j * steps[None, :]
    options = options or StationOptions()
    normals = sum(_normals(point.position - stations, control_sigmas(options, point), options) for point in control)
    corner = complex(stations[0, 0])
    return PrecisionMap(corner.imag, corner.real, float(steps[1] - steps[0]), _semi_axes(np.asarray(normals)))


def with_next_sight(solution: Solution) -> Solution:
    """The same solution, naming the control point whose sight would shrink the ellipse most.

    Where the geometry is weak, it is the best of those that would mend that.
    """
    position = solution.position
    if position is None or position.judge is None or not position.oriented or solution.known or solution.inconsistent:
        return solution
    names, places = unsighted_nearby(solution, position.pose)
    if not names:
        return solution
    options, points = solution.options, [solution.control[name] for name in names]
    sigmas = np.array([control_sigmas(options, point) for point in points]).T
    gains = _normals(places - position.pose.position, (sigmas[0], sigmas[1]), options)
    order = np.argsort(_semi_axes(np.linalg.inv(position.judge.adjustment.cofactor) + gains), kind="stable").tolist()
    weak = any(finding.code == "weak-geometry" for finding in solution.station.findings)
    tried = order[:_MOST_TRIED] if weak else ()
    best = next((row for row in tried if _would_check(solution, position.judge.pose, points[row])), order[0])
    aim = stake_out(solution.station, points[best])
    return replace(solution, station=replace(solution.station, next_sight=aim))


def _would_check(solution: Solution, pose: Pose, point: Point) -> bool:
    """Whether a faultless sight to that point would make the station checked."""
    ties = (*solution.ties, Tie(point, *pose.aim(point.position)))
    position = find_position(ties, solution.options, None)
    if not isinstance(position, Position):
        return False
    return judged(replace(solution, ties=ties), position, None).station.status == "checked"


def unsighted_nearby(solution: Solution, pose: Pose) -> tuple[list[str], Positions]:
    """The control points within reach that have no sight yet, nearest first."""
    control = solution.control
    reach = max([_REACH, *(2 * (tie.hd or abs(tie.point.position - pose.position)) for tie in solution.ties)])
    places = positions(control)
    distances = np.abs(places - pose.position)
    rows = np.flatnonzero((distances > 1.0) & (distances <= reach))
    if len(rows) > _MOST_CANDIDATES:
        rows = rows[np.argpartition(distances[rows], _MOST_CANDIDATES)[:_MOST_CANDIDATES]]
    sighted = {sight.point.id for sight in (*solution.book.position, *solution.book.unused)}
    kept = [row for row in rows[np.argsort(distances[rows])].tolist() if control.ids[row] not in sighted]
    return [control.ids[row] for row in kept], places[kept]


def _normals(arrows: Positions, sigmas: "tuple[float | Floats, float | Floats]", options: StationOptions) -> Floats:
    """What a direction and a distance along each arrow add to the normal matrix of e, n and orientation."""
    distances = np.maximum(np.abs(arrows), 0.01)
    east, north = np.sin(np.angle(arrows)), np.cos(np.angle(arrows))
    own_along, own_across = sight_sigmas(options, distances)
    across = np.hypot(own_across, np.hypot(sigmas[0] * north, sigmas[1] * east))
    along = np.hypot(own_along, np.hypot(sigmas[0] * east, sigmas[1] * north))
    direction = np.stack([-north, east, -distances], axis=-1) / across[..., None]
    distance = np.stack([-east, -north, np.zeros_like(east)], axis=-1) / along[..., None]
    return direction[..., :, None] * direction[..., None, :] + distance[..., :, None] * distance[..., None, :]


def _semi_axes(normals: Floats) -> Floats:
    # Eliminate the orientation; the major axis belongs to the smaller eigenvalue of what is left.
    reduced = normals[..., :2, :2] - normals[..., :2, 2:] * normals[..., 2:, :2] / normals[..., 2:, 2:]
    ee, nn, en = reduced[..., 0, 0], reduced[..., 1, 1], reduced[..., 0, 1]
    return ELLIPSE_95 / np.sqrt(np.maximum((ee + nn) / 2 - np.hypot((ee - nn) / 2, en), 1e-12))
