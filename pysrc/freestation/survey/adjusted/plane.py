"""The adjustment in plan: Gauss-Newton on the sparse core, and a free network's inner constraints."""

import cmath
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from freestation.adjust.levels import Indices
from freestation.adjust.reliability import Tests, hidden_shifts, tests_of
from freestation.adjust.sparse import Normals
from freestation.points import Floats, Positions
from freestation.survey.adjusted.equations import Equations, State
from freestation.survey.adjusted.loci import similarity
from freestation.survey.adjusted.model import Network
from freestation.survey.adjusted.start import Start
from freestation.survey.adjusted.wording import progress
from freestation.survey.work import Steps

_CONVERGED = 2e-5
_MOST_ROUNDS = 25
# Sigmas at which a misclosure loses half its weight, round by round. At first even a long loop's gap must close.
_CAUCHY_WIDTHS = (300.0, 300.0, 60.0, 15.0, 5.0)


@dataclass(frozen=True, eq=False)
class Plane:
    """`residuals` are computed minus observed, divided by their sigmas."""

    equations: Equations
    start: Start
    state: State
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
    def network(self) -> Network:
        return self.equations.network

    @cached_property
    def places(self) -> Positions:
        """Of every point, with those that are seen once. NaN for one that is not determined."""
        places, factors = self.state.places.copy(), self.network.factors
        for shot in self.equations.side_shots:
            arrow = cmath.rect((shot.hd or 0.0) * factors[shot.setup], (shot.hz or 0.0) + self.state.zeros[shot.setup])
            places[shot.target] = places[shot.station] + arrow
        return places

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
        stands = np.array(equations.network.stands, dtype=np.intp)
        for piece in (piece for piece in equations.pieces if piece.free):
            arms = self.state.places[piece.points] - self.state.places[piece.control].mean()
            moves = [np.ones_like(arms), 1j * np.ones_like(arms), 1j * arms, *[arms] * (not piece.scaled)]
            for kind, move in enumerate(moves):
                motion, constraint = np.zeros((2, equations.count + 1))
                motion[equations.unknowns[piece.points]] = np.column_stack([move.imag, move.real])
                motion[equations.turning[np.isin(stands, piece.points)]] = kind == 2
                motion[-1], control = 0.0, equations.unknowns[piece.control].ravel()
                constraint[control] = motion[control] / np.square(motion[control]).sum()
                columns.append((motion, constraint))
        motions, constraints = np.array(columns).reshape(-1, 2, equations.count + 1).transpose(1, 2, 0)
        return motions, constraints, self.normals.times(constraints) if columns else constraints


def adjust_plane(network: Network, start: Start, rounds: int = _MOST_ROUNDS) -> Steps[Plane]:
    """What can move without changing any reading is left out, and is missing from the result's `start`."""
    while True:
        equations = Equations(network, start)
        yield progress.ORDERING
        state = _on_control(equations, equations.first)
        design, misclosures = equations.linearised(state)
        normals = Normals(equations.levels, equations.columns, design)
        if not len(loose := normals.loose()):
            break
        start = _without(equations, start, loose)
    for count in range(rounds):
        step = normals.solve(misclosures)
        converged = bool(np.abs(step[equations.unknowns]).max(initial=0.0) < _CONVERGED)
        # With a gross mistake a whole step can overshoot.
        for share in (1.0, 0.5, 0.2, 0.05, 0.01):
            tried = _on_control(equations, equations.moved(state, share * step))
            design, left = equations.linearised(tried)
            if converged or left @ left <= misclosures @ misclosures * (1 + 1e-6):
                break
        state, misclosures = tried, left
        if converged:
            break
        yield progress.adjusting(count + 2)
        normals = Normals(equations.levels, equations.columns, design)
    return Plane(equations, start, state, normals, -misclosures[: equations.observed], converged)


def robust_plane(plane: Plane) -> Steps[tuple[Plane, Floats]]:
    """The same equations, linearised where the sound readings put the points. With it, each row's misclosure there."""
    equations, state = plane.equations, plane.equations.first
    for width in _CAUCHY_WIDTHS:
        yield progress.SEEKING
        design, misclosures = equations.linearised(state)
        roots = np.maximum(1 / np.hypot(1, misclosures / width), 1e-4)
        normals = Normals(equations.levels, equations.columns, design * roots[:, None])
        state = equations.moved(state, normals.solve(misclosures * roots))
    design, misclosures = equations.linearised(state)
    normals = Normals(equations.levels, equations.columns, design)
    residuals = np.sum(design * normals.solve(misclosures)[equations.columns], axis=1) - misclosures
    rows = slice(equations.observed)
    return replace(plane, state=state, normals=normals, residuals=residuals[rows]), misclosures[rows]


def _on_control(equations: Equations, state: State) -> State:
    """The inner constraints: each free piece lies where its control is nearest to the given values."""
    places, zeros = state.places.copy(), state.zeros.copy()
    for piece in (piece for piece in equations.pieces if piece.free):
        pairs = [(complex(places[point]), equations.given[point].position) for point in piece.control.tolist()]
        turn, shift = similarity(pairs, scaled=piece.scaled) or (1, 0)
        places[piece.points] = turn * places[piece.points] + shift
        zeros[np.isin(equations.network.stands, piece.points)] += cmath.phase(turn)
    return State(places, zeros)


def _without(equations: Equations, start: Start, loose: Indices) -> Start:
    points = set(np.flatnonzero(np.isin(equations.unknowns, loose).any(axis=1)).tolist())
    setups = set(np.flatnonzero(np.isin(equations.turning, loose)).tolist())
    places = {point: place for point, place in start.places.items() if point not in points}
    stands = equations.network.stands
    zeros = {setup: zero for setup, zero in start.zeros.items() if setup not in setups and stands[setup] in places}
    return replace(start, places=places, zeros=zeros)
