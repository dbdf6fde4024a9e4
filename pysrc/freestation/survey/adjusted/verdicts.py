"""Each point's precision and verdict, and each observation's test."""

import math
from collections.abc import Iterator

import numpy as np

from freestation.adjust.distributions import chi_square_limit
from freestation.adjust.ellipse import confidence_ellipse
from freestation.adjust.reliability import Tests, fits
from freestation.fieldbook.contradictions import contradicted_names
from freestation.points import Floats
from freestation.quality.verdict import CONFIDENCE_95, Status, status_of, weaknesses
from freestation.station.result import GlobalTest
from freestation.survey.adjusted.heights import Heights
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.result import Observation

_LEAST_BENCHMARKS = 2


class Verdicts:
    """For every point: the `covariances` of e and n, and the move that a mistake could cause unseen (`hidden`).

    A failed test spreads through an adjustment, so it makes every point `suspect`.
    """

    def __init__(self, network: SurveyNetwork, plan: PlanAdjustment, heights: Heights | None) -> None:
        self.network, self.plan, self.heights = network, plan, heights
        equations, doubts = plan.equations, [doubt for entry in network.entries for doubt in entry.setup.doubts]
        self.suspect = not (plan.converged and plan.tests.passed) or any(each.severity == "error" for each in doubts)
        self.doubted = bool(doubts or plan.start.assumed)
        self.poses, self.covariances = plan.cofactors(equations.poses), plan.cofactors(equations.point_columns)
        moves = plan.hidden()
        self.hidden = np.hypot(*moves[equations.point_columns].T)
        self._turns = moves[equations.orientation_columns]
        self._control = np.zeros(len(network.names))
        for subnetwork in equations.subnetworks:
            given = [equations.given[point] for point in subnetwork.control.tolist()]
            self._control[subnetwork.points] = len(
                {each.position for each in given if network.survey.is_independent(each)}
            )
        self._add_side_shots()
        names = [contradicted_names(book.findings) for book in network.books]
        self._contradicted = {each.target for each in network.readings if each.mean.target in names[each.setup]}
        self.sigmas: Floats = np.sqrt(np.maximum(np.einsum("pii->pi", self.covariances), 0.0))

    def status(self, point: int) -> Status:
        weak = weaknesses(
            self.network.options.tolerance,
            confidence=confidence_ellipse(self.covariances[point]).major,
            hidden_shift=self.hidden[point],
            control=self._control[point],
        )
        contradicted = self.suspect or (point in self._contradicted and math.isinf(self.hidden[point]))
        return status_of(contradicted=contradicted, weak=bool(weak) or self.doubted)

    def set_up_status(self, setup: int) -> Status:
        """Its orientation must be checked too."""
        status = self.status(self.network.stations[setup])
        return "unchecked" if status == "checked" and math.isinf(self._turns[setup]) else status

    def height_status(self, point: int) -> Status | None:
        heights, tolerance = self.heights, self.network.options.tolerance
        if heights is None or math.isnan(heights.h[point]):
            return None
        weak = weaknesses(
            tolerance,
            confidence=CONFIDENCE_95 * heights.sigmas[point],
            hidden_shift=heights.hidden[point],
            control=heights.benchmarks[point],
            least_control=_LEAST_BENCHMARKS,
        )
        return status_of(contradicted=not heights.tests.passed, weak=bool(weak) or self.doubted)

    def _add_side_shots(self) -> None:
        """Each has its set-up's errors, and those of its own direction and distance."""
        shots, positions = self.plan.equations.side_shots, self.plan.positions
        targets = [shot.target for shot in shots]
        arrows = positions[targets] - positions[[shot.station for shot in shots]]
        following = np.zeros((len(shots), 2, 3))
        following[:, 0, 0] = following[:, 1, 1] = 1.0
        following[:, :, 2] = np.column_stack([arrows.real, -arrows.imag])
        along = arrows / np.abs(arrows) * [shot.sigma_hd for shot in shots]
        across = 1j * arrows * [shot.sigma_hz for shot in shots]
        own = np.array([[along.imag, across.imag], [along.real, across.real]]).transpose(2, 0, 1)
        inherited = following @ self.poses[[shot.setup for shot in shots]] @ following.swapaxes(1, 2)
        self.covariances[targets], self.hidden[targets] = inherited + own @ own.swapaxes(1, 2), np.inf


def global_test(tests: Tests) -> GlobalTest | None:
    chi_square, redundancy = tests.chi_square, tests.redundancy
    return (
        GlobalTest(chi_square, chi_square_limit(redundancy), redundancy, fits(chi_square, redundancy))
        if redundancy > 0
        else None
    )


def plan_observations(network: SurveyNetwork, plan: PlanAdjustment) -> Iterator[Observation]:
    """In the order of the equations, and then the sights to points that are seen once."""
    equations, names, labels = plan.equations, network.names, network.labels
    figures = _figures(plan.tests, equations.sigmas)
    for reading in equations.directions:
        yield Observation(labels[reading.setup], names[reading.target], "hz", *next(figures))
    for reading in equations.distances:
        yield Observation(labels[reading.setup], names[reading.target], "hd", *next(figures))
    for point, axis in equations.weighted.tolist():
        yield Observation(None, names[point], "n" if axis else "e", *next(figures))
    for setup in equations.azimuths:
        yield Observation(labels[setup], labels[setup], "azimuth", *next(figures))
    for shot in equations.side_shots:
        yield Observation(labels[shot.setup], names[shot.target], "hz", 0.0, shot.sigma_hz, 0.0, None)
        yield Observation(labels[shot.setup], names[shot.target], "hd", 0.0, shot.sigma_hd, 0.0, None)


def height_observations(network: SurveyNetwork, heights: Heights) -> Iterator[Observation]:
    figures = _figures(heights.tests, heights.row_sigmas)
    for rise in heights.rises:
        yield Observation(network.labels[rise.reading.setup], network.names[rise.reading.target], "dh", *next(figures))
    for point in heights.weighted:
        yield Observation(None, network.names[point], "h", *next(figures))


def _figures(tests: Tests, sigmas: Floats) -> Iterator[tuple[float, float, float, float | None]]:
    columns = (tests.residuals, sigmas[: len(tests.w)], tests.redundancy_numbers, tests.w)
    for residual, sigma, number, w in zip(*(column.tolist() for column in columns), strict=True):
        yield residual * sigma, sigma, number, w if number else None
