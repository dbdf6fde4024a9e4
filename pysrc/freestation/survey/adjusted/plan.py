"""The adjustment in plan: Gauss-Newton on the sparse core, and a free network's inner constraints."""

import cmath
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from freestation.adjust.ordering import Indices
from freestation.adjust.reliability import Tests, hidden_shifts, tests_of
from freestation.adjust.sparse import Normals
from freestation.points import Floats, Positions
from freestation.survey.adjusted.equations import Equations, Estimates
from freestation.survey.adjusted.loci import similarity
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.start import StartValues
from freestation.survey.adjusted.wording import progress
from freestation.survey.work import Steps

_CONVERGED = 2e-5
_MOST_ROUNDS = 25
# Sigmas at which a misclosure loses half its weight, round by round. At first even a long loop's gap must close.
_CAUCHY_WIDTHS = (300.0, 300.0, 60.0, 15.0, 5.0)


@dataclass(frozen=True, eq=False)
class PlanAdjustment:
    """`residuals` are computed minus observed, divided by their sigmas."""

    equations: Equations
    start: StartValues
    estimates: Estimates
    normals: Normals
    residuals: Floats
    converged: bool

    @property
    def chi_square(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def redundancy(self) -> int:
        return len(self.equations.columns) - self.equations.count

    @property
    def network(self) -> SurveyNetwork:
        return self.equations.network

    @cached_property
    def positions(self) -> Positions:
        """Of every point, with those that are seen once. NaN for one that is not determined."""
        positions, factors = self.estimates.positions.copy(), self.network.factors
        for shot in self.equations.side_shots:
            arrow = cmath.rect(
                (shot.hd or 0.0) * factors[shot.setup], (shot.hz or 0.0) + self.estimates.orientations[shot.setup]
            )
            positions[shot.target] = positions[shot.station] + arrow
        return positions

    @cached_property
    def tests(self) -> Tests:
        return tests_of(self.normals, self.residuals)

    def cofactors(self, columns: Indices) -> Floats:
        """In a free network, after the S-transformation onto its control."""
        blocks = self.normals.cofactors(columns)
        motions, constraints, reach = self._datum
        if not motions.shape[1]:
            return blocks
        own = motions[columns]
        mixed = own @ reach[columns].swapaxes(1, 2)
        return blocks - mixed - mixed.swapaxes(1, 2) + own @ (constraints.T @ reach) @ own.swapaxes(1, 2)

    def hidden(self) -> Floats:
        """For each unknown, the largest move that an unseen mistake could cause."""
        motions, constraints, _ = self._datum
        variances = self.cofactors(np.arange(self.equations.count + 1)[:, None])[:, 0, 0]
        sigmas = np.sqrt(np.maximum(variances, 0.0))
        return hidden_shifts(self.normals, self.tests, sigmas, lambda moves: moves - motions @ (constraints.T @ moves))

    @cached_property
    def _datum(self) -> tuple[Floats, Floats, Floats]:
        """The motions H that change no reading, the constraints G on the control with GᵀH = 1, and QG."""
        equations, columns = self.equations, list[tuple[Floats, Floats]]()
        stations = np.array(equations.network.stations, dtype=np.intp)
        for subnetwork in (subnetwork for subnetwork in equations.subnetworks if subnetwork.free):
            arms = self.estimates.positions[subnetwork.points] - self.estimates.positions[subnetwork.control].mean()
            moves = [np.ones_like(arms), 1j * np.ones_like(arms), 1j * arms, *[arms] * (not subnetwork.scaled)]
            for kind, move in enumerate(moves):
                motion, constraint = np.zeros((2, equations.count + 1))
                motion[equations.point_columns[subnetwork.points]] = np.column_stack([move.imag, move.real])
                motion[equations.orientation_columns[np.isin(stations, subnetwork.points)]] = kind == 2
                motion[-1], control = 0.0, equations.point_columns[subnetwork.control].ravel()
                constraint[control] = motion[control] / np.square(motion[control]).sum()
                columns.append((motion, constraint))
        motions, constraints = np.array(columns).reshape(-1, 2, equations.count + 1).transpose(1, 2, 0)
        return motions, constraints, self.normals.times(constraints) if columns else constraints


def adjust_plan(network: SurveyNetwork, start: StartValues, rounds: int = _MOST_ROUNDS) -> Steps[PlanAdjustment]:
    """What can move without changing any reading is left out, and is missing from the result's `start`."""
    while True:
        equations = Equations(network, start)
        yield progress.ORDERING
        estimates = _on_control(equations, equations.initial)
        design, misclosures = equations.linearised(estimates)
        normals = Normals(equations.ordering, equations.columns, design)
        if not len(loose := normals.loose()):
            break
        start = _without(equations, start, loose)
    for count in range(rounds):
        step = normals.solve(misclosures)
        converged = bool(np.abs(step[equations.point_columns]).max(initial=0.0) < _CONVERGED)
        # With a gross mistake a whole step can overshoot.
        for share in (1.0, 0.5, 0.2, 0.05, 0.01):
            tried = _on_control(equations, equations.moved(estimates, share * step))
            design, left = equations.linearised(tried)
            if converged or left @ left <= misclosures @ misclosures * (1 + 1e-6):
                break
        estimates, misclosures = tried, left
        if converged:
            break
        yield progress.adjusting(count + 2)
        normals = Normals(equations.ordering, equations.columns, design)
    return PlanAdjustment(equations, start, estimates, normals, -misclosures[: equations.observed], converged)


def robust_plan(plan: PlanAdjustment) -> Steps[tuple[PlanAdjustment, Floats]]:
    """The same equations, linearised where the sound readings put the points. With it, each row's misclosure there."""
    equations, estimates = plan.equations, plan.equations.initial
    for width in _CAUCHY_WIDTHS:
        yield progress.SEEKING
        design, misclosures = equations.linearised(estimates)
        roots = np.maximum(1 / np.hypot(1, misclosures / width), 1e-4)
        normals = Normals(equations.ordering, equations.columns, design * roots[:, None])
        estimates = equations.moved(estimates, normals.solve(misclosures * roots))
    design, misclosures = equations.linearised(estimates)
    normals = Normals(equations.ordering, equations.columns, design)
    residuals = np.sum(design * normals.solve(misclosures)[equations.columns], axis=1) - misclosures
    rows = slice(equations.observed)
    return replace(plan, estimates=estimates, normals=normals, residuals=residuals[rows]), misclosures[rows]


def _on_control(equations: Equations, estimates: Estimates) -> Estimates:
    """The inner constraints: each free piece lies where its control is nearest to the given values."""
    positions, orientations = estimates.positions.copy(), estimates.orientations.copy()
    for subnetwork in (subnetwork for subnetwork in equations.subnetworks if subnetwork.free):
        pairs = [(complex(positions[point]), equations.given[point].position) for point in subnetwork.control.tolist()]
        turn, shift = similarity(pairs, scaled=subnetwork.scaled) or (1, 0)
        positions[subnetwork.points] = turn * positions[subnetwork.points] + shift
        orientations[np.isin(equations.network.stations, subnetwork.points)] += cmath.phase(turn)
    return Estimates(positions, orientations)


def _without(equations: Equations, start: StartValues, loose: Indices) -> StartValues:
    points = set(np.flatnonzero(np.isin(equations.point_columns, loose).any(axis=1)).tolist())
    setups = set(np.flatnonzero(np.isin(equations.orientation_columns, loose)).tolist())
    positions = {point: place for point, place in start.positions.items() if point not in points}
    stations = equations.network.stations
    orientations = {
        setup: zero
        for setup, zero in start.orientations.items()
        if setup not in setups and stations[setup] in positions
    }
    return replace(start, positions=positions, orientations=orientations)
