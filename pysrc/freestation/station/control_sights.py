"""A field book's means, each with the control point that it is to."""

from collections.abc import Sequence
from dataclasses import dataclass

from freestation.fieldbook.book import field_book
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.findings import Finding
from freestation.observations import Setup, occupied
from freestation.points import Point, PointList, find_row, point_at


@dataclass(frozen=True)
class ControlSight:
    mean: Mean
    point: Point


@dataclass(frozen=True)
class ControlSights:
    """A `FieldBook` whose known points are control.

    `stretch` is that of a grid which is not conformal, once the means have been reduced for it.
    """

    position: tuple[ControlSight, ...]
    height: tuple[ControlSight, ...]
    unused: tuple[ControlSight, ...]
    closing: tuple[ControlSight, ...]
    detail: tuple[Mean, ...]
    hi: float
    findings: tuple[Finding, ...]
    stretch: float = 0.0


def sort_sights(setup: Setup, control: PointList, options: StationOptions) -> ControlSights:
    """The set-up's field book on that control. A sight to the point under the instrument is no control sight."""
    own_row = _own_row(setup, control) if options.known else None

    def known_as(target: str) -> str | None:
        row = find_row(control, target)
        return None if row is None or row == own_row else control.ids[row]

    def with_points(means: Sequence[Mean]) -> tuple[ControlSight, ...]:
        return tuple([ControlSight(mean, control[mean.target]) for mean in means])

    book = field_book(setup, known_as, options)
    position, height, unused, closing = map(with_points, (book.position, book.height, book.unused, book.closing))
    return ControlSights(position, height, unused, closing, book.detail, book.hi, book.findings)


def known_point(setup: Setup, control: PointList) -> Point | None:
    """The control point that the set-up is named after."""
    return None if (row := _own_row(setup, control)) is None else point_at(control, row)


def _own_row(setup: Setup, control: PointList) -> int | None:
    """A control point may itself be named like a second set-up."""
    row = find_row(control, setup.id)
    return find_row(control, occupied(setup.id)) if row is None else row
