"""A station's closing shots, each judged by itself, and the shots that a failed one puts in doubt."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from freestation.fieldbook.accuracy import control_sigmas
from freestation.fieldbook.closing import Change, change_between, visits
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import USUAL_RANGE
from freestation.findings import Finding
from freestation.observations import Setup
from freestation.points import folded
from freestation.station.control_sights import ControlSight, ControlSights
from freestation.station.polar import Frame, offset_of
from freestation.station.result import Residual
from freestation.station.wording import points as wording


@dataclass(frozen=True)
class ClosingCheck:
    """One closing shot in those `rows` of the field book. `doubted` are the rows that it makes suspect."""

    rows: tuple[int, ...]
    residual: Residual
    turn: float
    finding: Finding
    doubted: range = range(0)


def closing_checks(setup: Setup, book: ControlSights, frame: Frame, options: StationOptions) -> list[ClosingCheck]:
    """The user's closing shots, and every other sight that shows a turned circle, even if it is switched off."""
    if not (book.returns or book.closing or book.unused):
        return []
    shots = sorted(_compared(setup, book, frame, options), key=lambda shot: shot[0].rows[0])

    def role(mean: Mean) -> str:
        return setup.sights[mean.rows[0]].role

    agreeing = [mean for mean, change in shots if change.outcome != "moved" and change.turn is not None]
    good = [mean.rows[0] for mean in agreeing if role(mean) != "off"]
    checks = []
    for mean, change in shots:
        row = mean.rows[0]
        later_good = min((each for each in good if each > row), default=len(setup.sights))
        # A bad shot that was switched off and taken again was only badly aimed.
        is_withdrawn = role(mean) == "off" and later_good < len(setup.sights)
        if role(mean) == "closing" or (change.is_turn and not is_withdrawn):
            since = max((each for each in good if each < row), default=-1)
            checks.append(_check(mean, change, frame, range(since + 1, later_good), is_last=row >= _last_shot(book)))
    return checks


def _compared(
    setup: Setup, book: ControlSights, frame: Frame, options: StationOptions
) -> Iterator[tuple[Mean, Change]]:
    """Each is held against the opening sight to its target, or else against that point's coordinates."""
    ties = [sight.mean for sight in book.position if sight.mean.hz is not None]
    first_shot = min((mean.rows[0] for mean in book.detail), default=len(setup.sights))
    # Where another tie opened the set-up, the position's own test judges a sight that replaces an opening one.
    is_held = any(mean.rows[0] < first_shot for mean in ties)
    is_in_use = {folded(mean.target) for mean in ties}
    rows: set[int] = set()
    for each in book.returns:
        is_closing = setup.sights[each.mean.rows[0]].role == "closing"
        if not (each.is_replaced and is_held and (is_closing or folded(each.mean.target) in is_in_use)):
            rows.update(each.mean.rows)
            yield each.mean, each.change
    last_tie = max([first_shot, *(mean.rows[-1] for mean in ties)])
    switched_off = [
        ControlSight(mean, sight.point)
        for sight in book.unused
        for mean in visits(sight.mean.target, sight.mean.pointings)
        if mean.rows[0] > last_tie and sight.mean.rows[0] > first_shot
    ]
    reach = max([mean.hd or 0.0 for mean in (*ties, *book.detail)], default=0.0) or USUAL_RANGE
    for sight in (*book.closing, *switched_off):
        if sight.mean.rows[0] not in rows:
            yield sight.mean, _against_coordinates(sight, frame, reach, options)


def _against_coordinates(sight: ControlSight, frame: Frame, reach: float, options: StationOptions) -> Change:
    hz, distance = frame.pose.aim(sight.point.position)
    expected = Mean(sight.mean.target, "", (), hz if frame.oriented else None, distance / frame.grid_factor)
    inherited = frame.point_covariance(sight.point.position - frame.pose.position).trace()
    doubt = math.sqrt((inherited + max(control_sigmas(options, sight.point)) ** 2) / 2)
    return change_between(expected, sight.mean, max(reach, distance), options, doubt, offset_of(sight, frame).h)


def _last_shot(book: ControlSights) -> int:
    return max((mean.rows[-1] for mean in book.detail), default=0)


def _check(mean: Mean, change: Change, frame: Frame, span: range, *, is_last: bool) -> ClosingCheck:
    name, turn = mean.target, change.turn or 0.0
    residual = Residual(name, h=change.rise)
    if change.turn is not None or change.along is not None:
        later, first = cmath.rect(change.distance, 0.0), cmath.rect(change.distance - (change.along or 0.0), -turn)
        offset = (later - first) * cmath.rect(1, (mean.hz or 0.0) + frame.pose.orientation)
        residual = replace(residual, e=offset.imag, n=offset.real)
    size = max(math.hypot(residual.e or 0.0, residual.n or 0.0), abs(residual.h or 0.0))
    if change.outcome == "agrees":
        return ClosingCheck(mean.rows, residual, turn, wording.closing_agrees(name, size, is_last=is_last))
    has_moved = change.outcome == "moved"
    finding = wording.instrument_moved(name, size, gross=has_moved)
    return ClosingCheck(mean.rows, residual, turn, finding, span if has_moved else range(0))


def doubted_targets(setup: Setup, checks: Sequence[ClosingCheck]) -> set[str]:
    """The targets that were shot only while the instrument may have been out."""
    doubted = {row for span in {check.doubted for check in checks} for row in span}
    if not doubted:
        return set()
    sound = {sight.target for row, sight in enumerate(setup.sights) if row not in doubted and sight.role != "off"}
    return {setup.sights[row].target for row in doubted} - sound


def told_closing(closing: Sequence[ClosingCheck]) -> list[Finding]:
    """Every closing shot that is off, and of those that agree only the last."""
    return [check.finding for check in closing if check.finding.severity != "note" or check is closing[-1]]
