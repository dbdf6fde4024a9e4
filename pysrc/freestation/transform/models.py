"""The four models. Each is target = matrix · source + shift, and differs in which matrices it allows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from freestation.adjust.core import RANK_LIMIT
from freestation.geometry.similarity import RankDefectError, fit_similarity
from freestation.points import Floats
from freestation.transform.wording import results as wording

ModelName = Literal["helmert", "rigid", "affine", "helmert3d"]

# In (e, n), the generator of a clockwise turn.
_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])
_SPATIAL_TURNS = np.array([np.cross(np.eye(3), axis) for axis in np.eye(3)])


@dataclass(frozen=True)
class Model:
    """`start` is the unweighted closed form on centred points. `slopes` is ∂matrix/∂unknown; `step` changes them."""

    name: ModelName
    title: str
    dimension: int
    fewest_points: int
    unknowns: tuple[str, ...]
    start: Callable[[Floats, Floats], Floats]
    slopes: Callable[[Floats], Floats]
    step: Callable[[Floats, Floats], Floats]


def plane_matrix(factor: complex) -> Floats:
    """The similarity k = a + i·b as a matrix on (e, n)."""
    return factor.real * np.eye(2) + factor.imag * _TURN


def _similarity(source: Floats, target: Floats, *, rigid: bool) -> Floats:
    as_complex = np.array([1j, 1])
    return plane_matrix(fit_similarity(source @ as_complex, target @ as_complex, rigid=rigid).factor)


def _affine(source: Floats, target: Floats) -> Floats:
    solution, _, rank, _ = np.linalg.lstsq(source, target, rcond=RANK_LIMIT)
    if rank < 2:
        raise RankDefectError
    return np.asarray(solution.T, dtype=float)


def _spatial(source: Floats, target: Floats) -> Floats:
    """Umeyama's solution, which holds for a rotation of any size and never gives a reflection."""
    left, singular, right = np.linalg.svd(target.T @ source)
    if singular[1] <= RANK_LIMIT**2 * singular[0]:
        raise RankDefectError
    signs = np.array([1.0, 1.0, np.sign(np.linalg.det(left @ right))])
    return (singular @ signs) / np.sum(source**2) * (left * signs) @ right


def _spatial_step(matrix: Floats, step: Floats) -> Floats:
    # Cayley's form keeps the matrix an exact rotation.
    half = np.tensordot(step[1:], _SPATIAL_TURNS, 1) / 2
    return (1 + step[0]) * np.linalg.solve(np.eye(3) - half, np.eye(3) + half) @ matrix


MODELS: dict[str, Model] = {
    model.name: model
    for model in (
        Model(
            "helmert",
            wording.HELMERT,
            2,
            2,
            ("a", "b"),
            lambda source, target: _similarity(source, target, rigid=False),
            lambda _: np.array([np.eye(2), _TURN]),
            lambda matrix, step: matrix + plane_matrix(complex(*step)),
        ),
        Model(
            "rigid",
            wording.RIGID,
            2,
            2,
            ("rotation",),
            lambda source, target: _similarity(source, target, rigid=True),
            lambda matrix: (_TURN @ matrix)[None],
            lambda matrix, step: plane_matrix(complex(math.cos(step[0]), math.sin(step[0]))) @ matrix,
        ),
        Model(
            "affine",
            wording.AFFINE,
            2,
            3,
            ("a11", "a12", "a21", "a22"),
            _affine,
            lambda _: np.eye(4).reshape(4, 2, 2),
            lambda matrix, step: matrix + step.reshape(2, 2),
        ),
        Model(
            "helmert3d",
            wording.HELMERT_3D,
            3,
            3,
            ("scale", "rx", "ry", "rz"),
            _spatial,
            lambda matrix: np.concatenate([matrix[None], _SPATIAL_TURNS @ matrix]),
            _spatial_step,
        ),
    )
}
