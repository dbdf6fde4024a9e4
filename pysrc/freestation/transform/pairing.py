"""The common points of two lists: who pairs with whom, how they are weighted, and whether they can fix a model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from freestation.points import SAME_POSITION, Floats, PointList, find_row, names_with
from freestation.transform.models import MODELS, Model, ModelName
from freestation.transform.wording import refusals

Errors = Literal["equal", "target", "both"]


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """`pairs` adds or overrides pairs, from a source name to a target name. `use` limits them, by source name.

    `errors` says which lists' sigmas or weights count; `equal` ignores them. `distribute` is the power of the inverse
    distance by which residuals are spread, 2 for Hausbrandt's correction.

    Blunders are left out, except for the points that `keep` names. `screen` turns that on or off, and where it is not
    set, the points that `use` names are all kept. `tolerance` is the largest residual, in metres, that passes with no
    finding. A rover's point with no fixed solution is used only with `use_unfixed`, or where `keep` names it.
    """

    model: ModelName = "helmert"
    errors: Errors = "target"
    use: Sequence[str] | None = None
    pairs: Mapping[str, str] | None = None
    screen: bool | None = None
    distribute: float | None = None
    tolerance: float = 0.05
    keep: Sequence[str] = ()
    use_unfixed: bool = False

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise refusals.unknown_model(self.model, MODELS)
        if self.errors not in ("equal", "target", "both"):
            raise refusals.unknown_errors(self.errors)
        if self.distribute is not None and not 0 < self.distribute <= 20:
            raise refusals.bad_power()
        if not self.tolerance > 0:
            raise refusals.bad_tolerance()


def pair_rows(source: PointList, target: PointList, by_hand: Mapping[str, str] | None) -> dict[int, int]:
    """Source rows with their target rows, in the source's order. A pair made by hand displaces those made by name."""
    chosen = {
        _row(source, first, "source"): _row(target, second, "target") for first, second in (by_hand or {}).items()
    }
    taken = set(chosen.values())
    if len(taken) < len(chosen):
        raise refusals.paired_twice()
    # Walk the shorter list: the other may hold a hundred thousand new points.
    names = dict.fromkeys(source.ids if len(source) <= len(target) else target.ids)
    found = [(find_row(source, name), find_row(target, name)) for name in names]
    by_name = [(first, second) for first, second in found if first is not None and second is not None]
    # Names that agree exactly come first, so that "p1" takes "P1" only where "P1" has no partner of its own.
    for first, second in sorted(by_name, key=lambda pair: source.ids[pair[0]] != target.ids[pair[1]]):
        if first not in chosen and second not in taken:
            chosen[first] = second
            taken.add(second)
    if not chosen:
        raise refusals.no_common_points(source.ids, target.ids)
    return dict(sorted(chosen.items()))


def wanted_rows(source: PointList, target: PointList, rows: Mapping[int, int], options: FitOptions) -> list[int]:
    """The paired source rows that the options allow."""
    unfixed = set(unfixed_rows(source, target, rows, options))
    return [row for row in _chosen_rows(source, rows, options.use) if row not in unfixed]


def unfixed_rows(source: PointList, target: PointList, rows: Mapping[int, int], options: FitOptions) -> list[int]:
    """The paired source rows that are not used only because a rover had no fixed solution there."""
    if options.use_unfixed or not (source.verdicts or target.verdicts):
        return []
    in_source, in_target = (set(names_with(points, "unfixed")) for points in (source, target))
    kept = {_row(source, name, "source") for name in options.keep}
    chosen = (row for row in _chosen_rows(source, rows, options.use) if row not in kept)
    return [row for row in chosen if source.ids[row] in in_source or target.ids[rows[row]] in in_target]


def kept_rows(source: PointList, rows: Mapping[int, int], options: FitOptions) -> set[int]:
    """The source rows that screening must not leave out."""
    screens = options.use is None if options.screen is None else options.screen
    return {_row(source, name, "source") for name in options.keep} if screens else set(rows)


def _chosen_rows(source: PointList, rows: Mapping[int, int], use: Sequence[str] | None) -> list[int]:
    if use is None:
        return list(rows)
    wanted = {_row(source, name, "source") for name in use}
    if unpaired := [source.ids[row] for row in sorted(wanted - rows.keys())]:
        raise refusals.unpaired(unpaired)
    return sorted(wanted)


def require_geometry(model: Model, coordinates: Floats, side: refusals.Side) -> None:
    """Refuse common points that are too few, coincide, or lie on one line where the model needs a triangle."""
    if len(coordinates) < model.fewest_points:
        raise refusals.too_few_points(model.name, model.fewest_points, len(coordinates))
    centred = coordinates - coordinates.mean(axis=0)
    extents = np.ptp(centred @ np.linalg.svd(centred, full_matrices=False)[2].T, axis=0)
    if extents[0] <= SAME_POSITION:
        raise refusals.coincident_points(side)
    if model.fewest_points > 2 and extents[1] <= max(2 * SAME_POSITION, 1e-7 * extents[0]):
        raise refusals.collinear_points(model.name, side)


def _row(points: PointList, name: str, side: refusals.Side) -> int:
    if (row := find_row(points, name)) is None:
        raise refusals.unknown_point(name, side)
    return row
