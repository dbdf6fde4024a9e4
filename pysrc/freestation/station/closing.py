"""A station's closing shots, each judged by itself, and the shots that a failed one puts in doubt."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from freestation.fieldbook.accuracy import control_sigmas
from freestation.fieldbook.closing import Change, change_between, visits
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import USUAL_RANGE
from freestation.findings import Finding
from freestation.observations import Setup
from freestation.points import folded
from freestation.quality.verdict import LEAST_CONTROL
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


class _Shot(NamedTuple):
    """A shot with its `change` since the row in which its target was `opened`, or since the start.

    It `is_tested` where the control bears out what it is held against.
    """

    mean: Mean
    change: Change
    opened: int
    is_tested: bool


def closing_checks(setup: Setup, book: ControlSights, frame: Frame, options: StationOptions) -> list[ClosingCheck]:
    """The user's closing shots, and every other sight that shows a turned circle, even if it is switched off."""
    if not (book.returns or book.closing or book.unused):
        return []
    shots = sorted(_compared(setup, book, frame, options), key=lambda shot: shot.mean.rows[0])

    def role(mean: Mean) -> str:
        return setup.sights[mean.rows[0]].role

    agreeing = [shot for shot in shots if shot.change.outcome != "moved" and shot.change.turn is not None]
    good = [shot for shot in agreeing if role(shot.mean) != "off"]
    checks = []
    for shot in shots:
        mean, change = shot.mean, shot.change
        if role(mean) == "closing" or change.is_turn:
            span = _unvouched(shot, good, len(setup.sights))
            # A bad shot that was switched off and taken again was only badly aimed.
            if role(mean) != "off" or span.stop == len(setup.sights):
                checks.append(_check(mean, change, frame, span, is_last=mean.rows[0] >= _last_shot(book)))
    return checks


def _unvouched(shot: _Shot, good: Sequence[_Shot], count: int) -> range:
    """The rows between the good checks before and after that shot, of so many.

    Two sights that were both taken after the circle turned agree too. So a check counts only if
    its target was first shot on a circle that is vouched for. A near target agrees even where it shows the same turn.
    """
    since = -1
    for each in good:
        shows_turn = shot.change.is_turn and abs((each.change.turn or 0.0) / (shot.change.turn or math.inf)) > 1 / 2
        if not shows_turn and (each.is_tested or each.opened <= max(since, shot.opened)):
            if each.mean.rows[0] > shot.mean.rows[0]:
                return range(since + 1, each.mean.rows[0])
            since = each.mean.rows[0]
    return range(since + 1, count)


def _compared(setup: Setup, book: ControlSights, frame: Frame, options: StationOptions) -> Iterator[_Shot]:
    """Each is held against the opening sight to its target, or else against that point's coordinates."""
    ties = [sight.mean for sight in book.position if sight.mean.hz is not None]
    first_shot = min((mean.rows[0] for mean in book.detail), default=len(setup.sights))
    # Where another tie opened the set-up, the position's own test judges a sight that replaces an opening one.
    is_held = any(mean.rows[0] < first_shot for mean in ties)
    is_in_use = {folded(mean.target) for mean in ties}
    rows: set[int] = set()
    for each in book.returns:
        is_closing = setup.sights[each.mean.rows[0]].role == "closing"
        is_tie = folded(each.mean.target) in is_in_use
        if not (each.is_replaced and is_held and (is_closing or is_tie)):
            rows.update(each.mean.rows)
            opened = each.opening.rows[0]
            is_tested = is_tie and opened < first_shot and len(ties) >= LEAST_CONTROL
            yield _Shot(each.mean, each.change, opened, is_tested)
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
            yield _Shot(sight.mean, _against_coordinates(sight, frame, reach, options), -1, True)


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
