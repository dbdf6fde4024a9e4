"""Our coordinates against those that the instrument stored, with the cause where they differ.

They come from the same sights, so they check the arithmetic and the settings, and never the station.
"""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from freestation.fieldbook.reduction import average, curvature, mean_rise, reduce_setup
from freestation.findings import Finding
from freestation.language import Text
from freestation.observations import unit_of
from freestation.points import Floats, Positions
from freestation.survey.measured.determinations import OrientedSetup
from freestation.survey.measured.placement import Placement
from freestation.survey.wording import instrument
from freestation.survey.wording.instrument import Cause

_Which: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]"

AGREES = 0.010
# A cause is named from this size on, and explains a point that it leaves this close.
_MATTERS, _EXPLAINED = 0.003, 0.005
_MODELS = ("", "turn", "constant", "scale", "shift", "turn constant", "turn scale", "shift turn", "shift turn scale")


@dataclass(frozen=True)
class Comparison:
    """How many stored points there are, and the largest differences. `causes` are the kinds that `finding` names."""

    count: int
    plan: float
    height: float
    causes: tuple[Cause, ...]
    finding: Finding


@dataclass(frozen=True, eq=False)
class _Pairs:
    """For each stored point: the sight's arrow, and stored minus ours. The station's own has an arrow of 0."""

    names: list[str]
    arrows: Positions
    plan: Positions
    height: Floats


def compare(placement: Placement, *, with_record: bool) -> Comparison | None:
    """`with_record` says whether the station record's own coordinates count. None where nothing was stored."""
    if (source := placement.source) is None or (pairs := _pairs(placement, source, with_record)) is None:
        return None
    plan, height = float(np.abs(pairs.plan).max()), float(np.abs(np.nan_to_num(pairs.height)).max())
    causes = dict(_plan_causes(placement, source, pairs) if plan > AGREES else ())
    causes |= dict(_height_causes(source, pairs) if height > AGREES else ())
    count, in_height = len(pairs.names), None if np.isnan(pairs.height).all() else height
    if causes:
        worse = max(plan, height) > placement.setup.options.tolerance
        finding = instrument.differs(count, plan, in_height, causes.values(), warned=worse)
    else:
        finding = instrument.agrees(count, plan, in_height)
    return Comparison(count, plan, height, tuple(causes), finding)


def _pairs(placement: Placement, source: OrientedSetup, with_record: bool) -> _Pairs | None:
    booked, frame = placement.setup.setup, source.frame
    h = frame.height.h if frame.height else None
    own_rise = np.nan if placement.solution.station.h is None else 0.0
    rows = [(booked.recorded, 0j, own_rise)] if booked.recorded and with_record else []
    if frame.oriented and any(sight.recorded for sight in booked.sights):
        pointings = reduce_setup(booked, placement.setup.options.prism_constant)
        for sight, pointing in zip(booked.sights, pointings, strict=True):
            if sight.recorded and sight.role != "off" and pointing.hz is not None and pointing.hd:
                arrow = frame.measuring.locate(pointing.hz, pointing.hd * frame.grid_factor) - frame.pose.position
                rise = mean_rise(average("", "", [pointing]), pointing.hd)
                rows.append((sight.recorded, arrow, np.nan if rise is None else rise))
    if not rows:
        return None
    arrows = np.array([arrow for _, arrow, _ in rows])
    stored = np.array([point.position for point, _, _ in rows])
    heights = np.array([np.nan if point.h is None or h is None else point.h - h - rise for point, _, rise in rows])
    return _Pairs([point.id for point, _, _ in rows], arrows, stored - frame.pose.position - arrows, heights)


def _plan_causes(placement: Placement, source: OrientedSetup, pairs: _Pairs) -> Iterator[tuple[Cause, Text]]:
    here = source.frame.pose.position
    stored = here + pairs.arrows + pairs.plan
    mirrored = 1j * (stored - here).conj() - pairs.arrows
    if pairs.arrows.any() and np.abs(mirrored).max() < 2 * AGREES:
        yield "axes", instrument.EXCHANGED_AXES
        return
    values, left = min((_fitted(pairs, model.split()) for model in _MODELS), key=lambda fit: int(fit[1].sum()))
    reach, unit = float(np.abs(pairs.arrows).max()), unit_of(placement.setup.setup)
    if (shift := abs(complex(values.get("north", 0.0), values.get("east", 0.0)))) > _MATTERS:
        yield "position", instrument.other_position(shift, placement.ties.placed)
    if abs(turn := values.get("turn", 0.0)) * reach > _MATTERS:
        yield "orientation", instrument.other_orientation(turn, unit)
    if abs(scale := values.get("scale", 0.0)) * reach > _MATTERS:
        yield "scale", instrument.other_scale(scale)
    if abs(constant := values.get("constant", 0.0)) > _MATTERS:
        yield "constant", instrument.other_constant(constant)
    if left.any() or not values:
        yield "points", instrument.odd_positions(_names(pairs, left | (np.abs(pairs.plan) > AGREES) * (not values)))


def _fitted(pairs: _Pairs, model: list[str]) -> tuple[dict[str, float], _Which]:
    """The values of a model of the differences, and which points it leaves unexplained."""
    arrows = pairs.arrows
    kinds = {"turn": 1j * arrows, "scale": arrows, "constant": np.exp(1j * np.angle(arrows)) * (arrows != 0)}
    columns = {name: kinds[name] for name in model if name in kinds}
    if "shift" in model:
        columns |= {"east": np.full(len(arrows), 1j), "north": np.full(len(arrows), 1 + 0j)}
    if not columns or len(columns) > 2 * len(arrows):
        return {}, np.abs(pairs.plan) > _EXPLAINED
    design, kept = np.column_stack(list(columns.values())), np.ones(len(arrows), dtype=bool)
    # Twice more without the worst fifth, so that a few edited points do not hide the cause of the rest.
    for _ in range(3):
        rows, right = design[kept], pairs.plan[kept]
        solved = np.linalg.lstsq(np.vstack([rows.real, rows.imag]), np.r_[right.real, right.imag], rcond=None)[0]
        rest = np.abs(pairs.plan - design @ solved)
        kept = rest <= max(np.sort(rest)[int(0.8 * len(rest))], _EXPLAINED)
    values = dict(zip(columns, solved.tolist(), strict=True))
    if "turn" in values and "scale" in values:
        # The two are the parts of one complex factor, which matters where the turn is large.
        size, values["turn"] = cmath.polar(complex(1 + values["scale"], values["turn"]))
        values["scale"] = size - 1
    return values, rest > _EXPLAINED


def _height_causes(source: OrientedSetup, pairs: _Pairs) -> Iterator[tuple[Cause, Text]]:
    given = ~np.isnan(pairs.height)
    bent = source.curvature + np.array([curvature(abs(arrow)) for arrow in pairs.arrows.tolist()])
    rest, named = pairs.height, False
    if bent[given].max() > _MATTERS and np.abs(rest + bent)[given].sum() < np.abs(rest)[given].sum():
        rest, named = rest + bent, True
        yield "curvature", instrument.no_curvature(bent[given].max())
    if abs(shift := float(np.sort(rest[given])[given.sum() // 2])) > _MATTERS:
        named = True
        yield "height", instrument.other_height(shift)
    if (left := np.abs(np.nan_to_num(rest - shift)) > (AGREES if named else _EXPLAINED)).any():
        yield "points", instrument.odd_heights(_names(pairs, left))


def _names(pairs: _Pairs, which: _Which) -> list[str]:
    return list(dict.fromkeys(pairs.names[row] for row in np.flatnonzero(which).tolist()))
