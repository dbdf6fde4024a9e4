"""A later sight to a point that has a position already, held against what the stated accuracies allow."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from freestation.adjust.distributions import chi_square_limit
from freestation.fieldbook.accuracy import POINTING
from freestation.fieldbook.reduction import Mean
from freestation.points import Floats, Point
from freestation.station.model import Tie, residual
from freestation.survey.measured.errors import between
from freestation.survey.measured.marks import Mark
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.site import Site
from freestation.survey.setup import SurveySetup

# `strained` is more than the accuracies allow, but within the tolerance.
Outcome = Literal["agrees", "strained", "fails"]

# A point is found again, and a prism held over it, to no better than this.
_FINDING_AGAIN = 2 * POINTING**2


@dataclass(frozen=True, eq=False)
class Check:
    """`offset` is where the sight ends minus the first position, as n + i·e; for a height check it is real.

    `covariance` is that of the offset. A check that is not `whole` has only a direction or only a distance.
    """

    entry: SurveySetup
    mark: Mark
    first: Mark
    offset: complex
    covariance: Floats
    whole: bool = True

    @property
    def size(self) -> float:
        return abs(self.offset)

    def allowed(self, more_variance: float = 0.0) -> float:
        """The size at which an offset in this direction fails the χ² test."""
        count = len(self.covariance)
        way = self.offset / self.size if self.size else 1 + 0j
        unit = np.array([way.imag, way.real][2 - count :])
        weight = unit @ np.linalg.solve(self.covariance + np.eye(count) * (_FINDING_AGAIN + more_variance), unit)
        return math.sqrt(chi_square_limit(count if self.whole else 1) / weight)


@dataclass(frozen=True, eq=False)
class Judged:
    check: Check
    allowed: float
    outcome: Outcome


def plan_checks(site: Site) -> list[Judged]:
    checks = [_remembered(site, "plan", mark, first, _plan_check) for mark, first in site.repeats]
    for placement in site.placements.values():
        checks += _partial_checks(site, placement)
    return checks


def height_checks(site: Site) -> list[Judged]:
    return [_remembered(site, "height", mark, first, _height_check) for mark, first in site.level_repeats.values()]


def outcome_of(size: float, allowed: float, tolerance: float) -> Outcome:
    return "agrees" if size <= allowed else "strained" if size <= tolerance else "fails"


def _remembered(
    site: Site, kind: str, mark: Mark, first: Mark, make: Callable[[SurveySetup, Mark, Mark], Check]
) -> Judged:
    assert mark.entry is not None
    remembered = site.placements[mark.entry].remembered
    known = remembered.get((kind, mark.row))
    if not isinstance(known, Judged) or known.check.first is not first or known.check.mark is not mark:
        known = remembered[kind, mark.row] = _judged(make(mark.entry, mark, first))
    return known


def _judged(check: Check) -> Judged:
    allowed = check.allowed()
    return Judged(check, allowed, outcome_of(check.size, allowed, check.entry.options.tolerance))


def _plan_check(entry: SurveySetup, mark: Mark, first: Mark) -> Check:
    return Check(entry, mark, first, mark.point.position - first.point.position, between(mark.errors, first.errors))


def _height_check(entry: SurveySetup, mark: Mark, first: Mark) -> Check:
    rise = (mark.point.h or 0.0) - (first.point.h or 0.0)
    return Check(entry, mark, first, rise, between(mark.height_errors, first.height_errors))


def _partial_checks(site: Site, placement: Placement) -> Iterator[Judged]:
    entry = placement.entry
    for mean in placement.partial:
        anchor = site.anchor(entry, mean.target) if mean.target in entry.targets else None
        if anchor and mean.target != entry.point and (check := _partial_check(placement, mean, anchor.mark)):
            yield _judged(check)


def _partial_check(placement: Placement, mean: Mean, first: Mark) -> Check | None:
    """The value that was not measured counts as right."""
    if (source := placement.source) is None:
        return None
    frame = source.frame
    tie = Tie(first.point, mean.hz if frame.oriented else None, mean.hd and mean.hd * frame.grid_factor)
    if tie.hz is None and tie.hd is None:
        return None
    offset = residual(tie, frame.pose)
    end = first.point.position + offset
    mark = Mark(Point(mean.target, end.imag, end.real), placement.entry.options, source, mean)
    # Only the error along the offset counts, so it is given to both axes.
    way = cmath.rect(1, cmath.phase(offset))
    unit = np.array([way.imag, way.real])
    variance = unit @ between(mark.errors, first.errors) @ unit
    return Check(placement.entry, mark, first, offset, np.eye(2) * variance, whole=False)
