"""Heights in a plane fit: they take the common points' mean shift, where those agree on one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from freestation.findings import Finding
from freestation.points import Floats, PointList, has_only_zero_heights, without_heights
from freestation.transform.wording import refusals
from freestation.transform.wording import results as wording

HeightRule = Literal["keep", "shift", "none"]

# Heights are blunders where they miss this many times as far as any other, and are at most this share of all.
_STANDING_OUT = 3
_MOST_BLUNDERS = 1 / 3
# Among many heights, this share may miss the tolerance by chance.
_MOST_STRAYS = 0.05
# Heights that span so many tolerances would disagree if one list had them in feet.
_RELIEF = 5


@dataclass(frozen=True)
class HeightFit:
    """`residuals` are computed minus given, for each common point that has both heights."""

    rule: HeightRule
    shift: float = 0.0
    residuals: Mapping[str, float] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    rejected: tuple[str, ...] = ()


def has_placeholder_heights(points: PointList) -> bool:
    """Whether its heights are all exactly 0. One zero alone is a site's datum."""
    return has_only_zero_heights(points) and int(np.count_nonzero(points.coordinates[:, 2] == 0)) > 1


def without_false_zeros(
    source: PointList, target: PointList, tolerance: float
) -> tuple[PointList, PointList, list[Finding]]:
    """Heights that are all exactly 0 are none, where the other list has real ones."""
    lists: dict[refusals.Side, PointList] = {"source": source, "target": target}
    findings = []
    for side, other in zip(lists, (target, source), strict=True):
        if has_placeholder_heights(lists[side]) and (np.abs(other.coordinates[:, 2]) > tolerance).any():
            lists[side] = without_heights(lists[side])
            findings.append(wording.zero_heights(side))
    return lists["source"], lists["target"], findings


def fit_heights(
    source: PointList,
    target: PointList,
    rows: Mapping[int, int],
    tolerance: float,
    kept: Collection[int],
    *,
    rescaled: bool,
) -> HeightFit:
    """`rows` pairs the used source rows with their target rows. Those that are `kept` are never left out.

    Where the plan is `rescaled`, as from feet to metres, only real relief can show that the heights are not.
    """
    given = target.coordinates[list(rows.values()), 2]
    gaps = given - source.coordinates[list(rows), 2]
    if np.isnan(target.coordinates[:, 2]).all():
        return HeightFit("keep")
    if np.isnan(source.coordinates[:, 2]).all():
        # Nothing is known of the source's heights, so another list's cannot be taken to the target's either.
        return HeightFit("none")
    if not (known := ~np.isnan(gaps)).any():
        return HeightFit("none", findings=(wording.NO_COMMON_HEIGHT,))
    if rescaled and np.ptp(given[known]) < _RELIEF * tolerance:
        return HeightFit("none", findings=(wording.HEIGHTS_IN_OTHER_UNIT,))
    gaps, source_rows = gaps[known], np.array(list(rows))[known]
    names = np.array([source.ids[row] for row in source_rows.tolist()], dtype=object)
    agreeing = _agreeing(gaps, tolerance)
    if agreeing is None or any(row in kept for row in source_rows[~agreeing].tolist()):
        return HeightFit("none", findings=(wording.heights_disagree(float(np.ptp(gaps)), tolerance),))
    shift = float(gaps[agreeing].mean())
    findings = [wording.heights_left_out(tuple(names[~agreeing]))] if not agreeing.all() else []
    if len(gaps) == 1:
        findings.append(wording.one_common_height(shift, names[0]))
    elif shift:
        findings.append(wording.heights_shifted(shift))
    residuals = dict(zip(names, (shift - gaps).tolist(), strict=True))
    return HeightFit("shift", shift, residuals, tuple(findings), tuple(names[~agreeing]))


def _agreeing(gaps: Floats, tolerance: float) -> "np.ndarray[tuple[int, ...], np.dtype[np.bool_]] | None":
    """Which height differences agree on one shift. None where they scatter or slope, and no few are to blame."""
    if (agreeing := np.abs(gaps - gaps.mean()) <= tolerance).all():
        return agreeing
    misses = np.abs(gaps - np.median(gaps))
    agreeing = misses <= tolerance
    others = np.count_nonzero(~agreeing)
    if others <= _MOST_STRAYS * len(gaps):
        return agreeing
    if len(gaps) > 3 and others <= _MOST_BLUNDERS * len(gaps):
        return agreeing if misses[~agreeing].min() > _STANDING_OUT * misses[agreeing].max() else None
    return None
