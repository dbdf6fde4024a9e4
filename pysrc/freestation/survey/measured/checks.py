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
from freestation.survey.measured.covariance import between
from freestation.survey.measured.determinations import Determination
from freestation.survey.measured.placement import Placement
from freestation.survey.measured.register import CoordinateRegister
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

    setup: SurveySetup
    later: Determination
    first: Determination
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
class CheckResult:
    check: Check
    allowed: float
    outcome: Outcome


def plan_checks(register: CoordinateRegister) -> list[CheckResult]:
    checks = [_remembered(register, "plan", mark, first, _plan_check) for mark, first in register.repeats]
    for placement in register.placements.values():
        checks += _partial_checks(register, placement)
    return checks


def height_checks(register: CoordinateRegister) -> list[CheckResult]:
    return [
        _remembered(register, "height", mark, first, _height_check) for mark, first in register.level_repeats.values()
    ]


def outcome_of(size: float, allowed: float, tolerance: float) -> Outcome:
    return "agrees" if size <= allowed else "strained" if size <= tolerance else "fails"


def _remembered(
    register: CoordinateRegister,
    kind: str,
    mark: Determination,
    first: Determination,
    make: Callable[[SurveySetup, Determination, Determination], Check],
) -> CheckResult:
    assert mark.setup is not None
    remembered = register.placements[mark.setup].remembered
    known = remembered.get((kind, mark.row))
    if not isinstance(known, CheckResult) or known.check.first is not first or known.check.later is not mark:
        known = remembered[kind, mark.row] = _result_of(make(mark.setup, mark, first))
    return known


def _result_of(check: Check) -> CheckResult:
    allowed = check.allowed()
    return CheckResult(check, allowed, outcome_of(check.size, allowed, check.setup.options.tolerance))


def _plan_check(setup: SurveySetup, mark: Determination, first: Determination) -> Check:
    return Check(setup, mark, first, mark.point.position - first.point.position, between(mark.errors, first.errors))


def _height_check(setup: SurveySetup, mark: Determination, first: Determination) -> Check:
    rise = (mark.point.h or 0.0) - (first.point.h or 0.0)
    return Check(setup, mark, first, rise, between(mark.height_errors, first.height_errors))


def _partial_checks(register: CoordinateRegister, placement: Placement) -> Iterator[CheckResult]:
    setup = placement.setup
    for mean in placement.partial:
        anchor = register.anchor(setup, mean.target) if mean.target in setup.targets else None
        if anchor and mean.target != setup.point and (check := _partial_check(placement, mean, anchor.plan)):
            yield _result_of(check)


def _partial_check(placement: Placement, mean: Mean, first: Determination) -> Check | None:
    """The value that was not measured counts as right."""
    if (source := placement.source) is None:
        return None
    frame = source.frame
    tie = Tie(first.point, mean.hz if frame.oriented else None, mean.hd and mean.hd * frame.grid_factor)
    if tie.hz is None and tie.hd is None:
        return None
    offset = residual(tie, frame.pose)
    end = first.point.position + offset
    mark = Determination(Point(mean.target, end.imag, end.real), placement.setup.options, source, mean)
    # Only the error along the offset counts, so it is given to both axes.
    way = cmath.rect(1, cmath.phase(offset))
    unit = np.array([way.imag, way.real])
    variance = unit @ between(mark.errors, first.errors) @ unit
    return Check(placement.setup, mark, first, offset, np.eye(2) * variance, whole=False)
