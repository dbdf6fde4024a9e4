"""A placed set-up's errors, from those of what it rests on and of its own sights."""

import cmath
from collections.abc import Mapping, Sequence

import numpy as np

from freestation.fieldbook.accuracy import control_sigmas, direction_sigma, distance_sigma, rise_sigma
from freestation.geometry.similarity import Similarity
from freestation.points import Floats
from freestation.station.height import Height
from freestation.station.helmert import HelmertStation
from freestation.station.model import ORIENTATION, linearise, observed
from freestation.station.solve import Solution
from freestation.survey.measured.covariance import Covariance
from freestation.survey.measured.determinations import ONE, Determination, OrientedSetup
from freestation.survey.measured.ties import SetupTies
from freestation.survey.settling.frames import ASSUMED
from freestation.transform.similarity import similarity_adjustment, similarity_design

_STANDING = np.eye(4, 2)
_TURNING = np.diag([0.0, 0.0, 1.0, 0.0])


def pose_errors(solution: Solution, ties: SetupTies) -> Covariance:
    """Of e, n, orientation and scale."""
    if ties.within:
        return _member_errors(*ties.within)
    if solution.position is None:
        return _given_pose(solution, ties)
    marks = {tie.plan.point.id: tie.plan for tie in ties.sighted}
    solved, options = solution.position.solved, solution.options
    if isinstance(solved, HelmertStation):
        variances = np.square([control_sigmas(options, tie.point) for tie in solution.ties]).ravel()
        own = solved.covariance - solved.following * variances @ solved.following.T
        parts = np.hsplit(solved.following, len(solution.ties))
        return Covariance(
            own, [(part, marks[tie.point.id].errors) for part, tie in zip(parts, solution.ties, strict=True)]
        )
    design, rows = linearise(solution.ties, solved.pose, options)[0], observed(solution.ties)
    influence = np.zeros((4, len(rows)))
    influence[list(solved.unknowns)] = solved.adjustment.influence
    sigmas = [
        direction_sigma(options, tie.hd, tie.sigmas)
        if quantity == "hz"
        else distance_sigma(options, tie.hd or 0, tie.sigmas)
        for tie, quantity in rows
    ]
    following: dict[str, Floats] = {}
    for row, (tie, _) in enumerate(rows):
        following[tie.point.id] = following.get(tie.point.id, 0) + np.outer(influence[:, row], design[row, :2])
    sources = [(matrix, marks[name].errors) for name, matrix in following.items()]
    if ties.occupied:
        sources.append((_STANDING - influence @ design[:, :2], ties.occupied.plan.errors))
    return Covariance(influence * np.square(sigmas) @ influence.T, sources)


def _given_pose(solution: Solution, ties: SetupTies) -> Covariance:
    if ties.occupied is None:
        return Covariance(np.zeros((4, 4)))
    stand, own = ties.occupied.plan, _TURNING * solution.options.sigma_hz**2
    if ties.backsight is None:
        return Covariance(own, [(_STANDING, stand.errors)])
    turning = np.zeros((4, 2))
    turning[ORIENTATION] = bearing_slope(ties.backsight.point.position - stand.point.position)
    return Covariance(own, [(_STANDING - turning, stand.errors), (turning, ties.backsight.errors)])


def group_errors(similarity: Similarity, common: Sequence[tuple[Determination, Determination]]) -> Covariance:
    """Of the set-up on which a group's own frame is built, once the group is fitted on its common points."""
    local, fixed = (np.array([pair[side].point.position for pair in common]) for side in (0, 1))
    pose = np.vstack([similarity_design(similarity, np.array([ASSUMED.position]), rigid=True), [[0, 0, 1], [0, 0, 0]]])
    parts = np.hsplit(pose @ similarity_adjustment(similarity, local, fixed, rigid=True).influence, len(common))
    sources = [(part, pair[1].errors) for part, pair in zip(parts, common, strict=True)]
    sources += [
        (-part @ _rotation(similarity.factor), pair[0].errors) for part, pair in zip(parts, common, strict=True)
    ]
    return Covariance(np.zeros((4, 4)), sources)


def _member_errors(first: OrientedSetup, local: OrientedSetup) -> Covariance:
    """A set-up of a joined group has its errors in the group's own frame, and those of the fit."""
    turn = cmath.rect(1, first.frame.pose.orientation)
    arm = (local.frame.pose.position - ASSUMED.position) * turn
    carrying, turning = np.eye(4), np.eye(4)
    carrying[:2, ORIENTATION] = arm.real, -arm.imag
    turning[:2, :2] = _rotation(turn)
    return Covariance(np.zeros((4, 4)), [(carrying, first.errors), (turning, local.errors)])


def _rotation(turn: complex) -> Floats:
    """Of e and n."""
    return np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])


def height_errors(
    solution: Solution, height: Height, levels: Mapping[str, Determination], position: complex
) -> Covariance:
    """`levels` are the marks whose heights were used, by name. Only the point under the instrument needs no sight."""
    standing = solution.known.id if solution.known else None
    means = {sight.point.id: sight.mean for sight in solution.book.height}
    own = sum(
        (share * rise_sigma(solution.options, abs(levels[name].point.position - position), means.get(name))) ** 2
        for name, share in height.shares.items()
        if name != standing
    )
    return Covariance(ONE * own, [(ONE * share, levels[name].height_errors) for name, share in height.shares.items()])


def bearing_slope(arrow: complex) -> Floats:
    """How a line's bearing follows the e and n of its far end."""
    return np.array([arrow.real, -arrow.imag]) / max(abs(arrow) ** 2, 1e-12)
