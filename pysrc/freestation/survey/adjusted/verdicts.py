"""Each point's precision and verdict."""

import math

import numpy as np

from freestation.adjust.ellipse import confidence_ellipse
from freestation.adjust.reliability import hidden_shifts
from freestation.fieldbook.contradictions import contradicted_names
from freestation.points import Floats
from freestation.quality.verdict import CONFIDENCE_95, Status, status_of, weaknesses
from freestation.survey.adjusted.heights import HeightAdjustment
from freestation.survey.adjusted.plan import PlanAdjustment

_LEAST_BENCHMARKS = 2


class Verdicts:
    """Every point has the `covariances` of its e and n, and the shift that a mistake could cause unseen (`hidden`).

    A failed test spreads through an adjustment, so it makes every point `suspect`.
    """

    def __init__(self, plan: PlanAdjustment, heights: HeightAdjustment | None) -> None:
        network, equations = plan.network, plan.equations
        self.network, self.plan, self.heights = network, plan, heights
        doubts = [doubt for setup in network.survey.setups for doubt in setup.setup.doubts]
        self.suspect = not (plan.converged and plan.tests.passed) or any(each.severity == "error" for each in doubts)
        self.doubted = bool(doubts or plan.start.assumed)
        self.pose_covariances = plan.datum.cofactors(equations.pose_columns)
        self.covariances = plan.datum.cofactors(equations.point_columns)
        shifts = hidden_shifts(plan.datum, plan.tests)
        self.hidden = np.hypot(*shifts[equations.point_columns].T)
        self._hidden_turns = shifts[equations.orientation_columns]
        self._control_counts = np.zeros(len(network.names))
        for part in equations.subnetworks:
            independent = filter(network.survey.is_independent, (equations.given[point] for point in part.control))
            self._control_counts[part.points] = len({each.position for each in independent})
        self._add_side_shots()
        names = [contradicted_names(book.findings) for book in network.books]
        self._contradicted = {sight.target for sight in network.plan_sights if sight.mean.target in names[sight.setup]}
        self.sigmas: Floats = np.sqrt(np.maximum(self.covariances.diagonal(axis1=1, axis2=2), 0.0))

    def status(self, point: int) -> Status:
        weak = weaknesses(
            self.network.options.tolerance,
            confidence=confidence_ellipse(self.covariances[point]).major,
            hidden_shift=self.hidden[point],
            control=self._control_counts[point],
        )
        contradicted = self.suspect or (point in self._contradicted and math.isinf(self.hidden[point]))
        return status_of(contradicted=contradicted, weak=bool(weak) or self.doubted)

    def setup_status(self, setup: int) -> Status:
        """A set-up is checked only if its orientation is checked too."""
        status = self.status(self.network.stations[setup])
        return "unchecked" if status == "checked" and math.isinf(self._hidden_turns[setup]) else status

    def height_status(self, point: int) -> Status | None:
        heights = self.heights
        if heights is None or math.isnan(heights.h[point]):
            return None
        weak = weaknesses(
            self.network.options.tolerance,
            confidence=CONFIDENCE_95 * heights.sigmas[point],
            hidden_shift=heights.hidden[point],
            control=heights.benchmarks[point],
            least_control=_LEAST_BENCHMARKS,
        )
        return status_of(contradicted=not heights.tests.passed, weak=bool(weak) or self.doubted)

    def _add_side_shots(self) -> None:
        """A side shot has its set-up's errors, and those of its own direction and distance."""
        shots, positions = self.plan.equations.side_shots, self.plan.positions
        targets = [shot.target for shot in shots]
        arrows = positions[targets] - positions[[shot.station for shot in shots]]
        jacobians = np.tile(np.eye(2, 3), (len(shots), 1, 1))
        jacobians[:, :, 2] = np.column_stack([arrows.real, -arrows.imag])
        along = np.exp(1j * np.angle(arrows)) * [shot.sigma_hd for shot in shots]
        across = 1j * arrows * [shot.sigma_hz for shot in shots]
        own = np.array([[along.imag, across.imag], [along.real, across.real]]).transpose(2, 0, 1)
        inherited = jacobians @ self.pose_covariances[[shot.setup for shot in shots]] @ jacobians.swapaxes(1, 2)
        self.covariances[targets] = inherited + own @ own.swapaxes(1, 2)
        self.hidden[targets] = np.inf
