"""The comparison of our coordinates with those that the instrument stored, and the cause where they differ.

They come from the same sights, so they check the arithmetic and the settings, and never the station.
"""

import cmath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from freestation.fieldbook.contradictions import stored_shots
from freestation.fieldbook.reduction import curvature
from freestation.findings import Finding
from freestation.language import Text
from freestation.observations import unit_of
from freestation.points import Floats, Positions
from freestation.survey.measured.determinations import OrientedSetup
from freestation.survey.measured.placement import Placement
from freestation.survey.wording import instrument

Cause = Literal["axes", "position", "orientation", "scale", "constant", "curvature", "height", "points"]
_Mask: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]"

AGREES = 0.010
# A cause is named from this size on, and explains a point that it leaves this close.
_MATTERS, _EXPLAINED = 0.003, 0.005
# The simplest come first, so that they win where several explain as many points.
_MODELS = ("", "turn", "constant", "scale", "shift", "turn constant", "turn scale", "shift turn", "shift turn scale")
# A model is fitted again on its best points, so that a few edited ones do not hide the cause of the rest.
_FITS, _KEPT_SHARE = 3, 0.8


@dataclass(frozen=True)
class Comparison:
    """The number of stored points, and the largest differences. `causes` are the reasons that `finding` gives."""

    count: int
    plan: float
    height: float | None
    causes: Mapping[Cause, Text]
    finding: Finding


@dataclass(frozen=True, eq=False)
class _Differences:
    """Each stored point minus ours, with the arrow of its sight. The station's own record has an arrow of 0."""

    names: list[str]
    arrows: Positions
    plan: Positions
    height: Floats

    def named(self, chosen: _Mask) -> list[str]:
        return list(dict.fromkeys(self.names[row] for row in np.flatnonzero(chosen).tolist()))


def compare(placement: Placement, *, with_record: bool) -> Comparison | None:
    """Compare the stored points, if there are any. `with_record`, the station record's coordinates count too."""
    oriented = placement.oriented
    differences = _differences(placement, oriented, with_record) if oriented else None
    if oriented is None or differences is None:
        return None
    count = len(differences.names)
    plan = float(np.abs(differences.plan).max())
    height = float(np.abs(np.nan_to_num(differences.height)).max())
    causes = dict(_plan_causes(placement, differences) if plan > AGREES else ())
    causes |= dict(_height_causes(oriented, differences) if height > AGREES else ())
    in_height = None if np.isnan(differences.height).all() else height
    is_gross = max(plan, height) > placement.setup.options.tolerance
    finding = instrument.compared(count, plan, in_height, list(causes.values()), warned=is_gross)
    return Comparison(count, plan, in_height, causes, finding)


def _differences(placement: Placement, oriented: OrientedSetup, with_record: bool) -> _Differences | None:
    booked, frame = placement.setup.setup, oriented.frame
    own_rise = np.nan if placement.solution.station.h is None else 0.0
    rows = [(booked.recorded, 0j, own_rise)] if booked.recorded and with_record else []
    if frame.oriented and any(sight.recorded for sight in booked.sights):
        for shot in stored_shots(booked, placement.setup.options.prism_constant):
            sight = frame.measuring.locate(shot.hz, shot.hd * frame.grid_factor) - frame.pose.position
            rows.append((shot.stored, frame.reduction.to_chord(sight), shot.rise))
    if not rows:
        return None
    names = [point.id for point, _, _ in rows]
    arrows = np.array([arrow for _, arrow, _ in rows])
    stored = np.array([point.position for point, _, _ in rows])
    h = frame.height.h if frame.height else np.nan
    heights = np.array([np.nan if point.h is None else point.h - h - rise for point, _, rise in rows])
    return _Differences(names, arrows, stored - frame.pose.position - arrows, heights)


def _plan_causes(placement: Placement, differences: _Differences) -> Iterator[tuple[Cause, Text]]:
    arrows = differences.arrows
    mirrored = 1j * (arrows + differences.plan).conj()
    if arrows.any() and np.abs(mirrored - arrows).max() < 2 * AGREES:
        yield "axes", instrument.EXCHANGED_AXES
        return
    fits = [_fitted(differences, model.split()) for model in _MODELS]
    values, unexplained = min(fits, key=lambda fit: int(fit[1].sum()))
    shift = abs(complex(values.get("north", 0.0), values.get("east", 0.0)))
    turn, scale, constant = (values.get(name, 0.0) for name in ("turn", "scale", "constant"))
    reach = float(np.abs(arrows).max())
    if shift > _MATTERS:
        yield "position", instrument.other_position(shift, placement.ties.placed)
    if abs(turn) * reach > _MATTERS:
        yield "orientation", instrument.other_orientation(turn, unit_of(placement.setup.setup))
    if abs(scale) * reach > _MATTERS:
        yield "scale", instrument.other_scale(scale)
    if abs(constant) > _MATTERS:
        yield "constant", instrument.other_constant(constant)
    if unexplained.any():
        yield "points", instrument.odd_positions(differences.named(unexplained))


def _fitted(differences: _Differences, model: list[str]) -> tuple[dict[str, float], _Mask]:
    """Fit a model to the differences. Return its values, and the points that it leaves unexplained."""
    arrows = differences.arrows
    effects = {"turn": 1j * arrows, "scale": arrows, "constant": np.where(arrows, np.exp(1j * np.angle(arrows)), 0)}
    columns = {name: effects[name] for name in model if name in effects}
    if "shift" in model:
        columns |= {"east": np.full(len(arrows), 1j), "north": np.full(len(arrows), 1 + 0j)}
    if not columns or len(columns) > 2 * len(arrows):
        return {}, np.abs(differences.plan) > _EXPLAINED
    design = np.column_stack(list(columns.values()))
    kept = np.ones(len(arrows), dtype=bool)
    for _ in range(_FITS):
        rows, right = design[kept], differences.plan[kept]
        solved = np.linalg.lstsq(np.vstack([rows.real, rows.imag]), np.r_[right.real, right.imag], rcond=None)[0]
        residuals = np.abs(differences.plan - design @ solved)
        worst_kept = np.sort(residuals)[int(_KEPT_SHARE * len(residuals))]
        kept = residuals <= max(worst_kept, _EXPLAINED)
    values = dict(zip(columns, solved.tolist(), strict=True))
    if "turn" in values and "scale" in values:
        # The two are the parts of one complex factor, which matters where the turn is large.
        factor = complex(1 + values["scale"], values["turn"])
        values |= {"scale": abs(factor) - 1, "turn": cmath.phase(factor)}
    return values, residuals > _EXPLAINED


def _height_causes(oriented: OrientedSetup, differences: _Differences) -> Iterator[tuple[Cause, Text]]:
    rest, has_cause = differences.height, False
    given = ~np.isnan(rest)
    curvatures = oriented.curvature + np.array([curvature(abs(arrow)) for arrow in differences.arrows.tolist()])
    largest = curvatures[given].max()
    if largest > _MATTERS and np.abs(rest + curvatures)[given].sum() < np.abs(rest)[given].sum():
        rest, has_cause = rest + curvatures, True
        yield "curvature", instrument.no_curvature(largest)
    median = float(np.sort(rest[given])[given.sum() // 2])
    if abs(median) > _MATTERS:
        has_cause = True
        yield "height", instrument.other_height(median)
    unexplained = np.abs(np.nan_to_num(rest - median)) > (AGREES if has_cause else _EXPLAINED)
    if unexplained.any():
        yield "points", instrument.odd_heights(differences.named(unexplained))
