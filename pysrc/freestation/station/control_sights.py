"""A field book's means, each with the control point that it is to."""

from dataclasses import dataclass
from functools import cache

from freestation.fieldbook.book import FieldBook, ReducedSetup, field_book
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean
from freestation.observations import Setup, occupied
from freestation.points import Point, PointList, find_row, point_at


@dataclass(frozen=True)
class ControlSight:
    mean: Mean
    point: Point


ControlSights = FieldBook[ControlSight]


def sort_sights(
    setup: Setup, control: PointList, options: StationOptions, reduced: ReducedSetup | None = None
) -> ControlSights:
    """The set-up's field book on that control. A sight to the point under the instrument is no control sight."""
    own_row = _own_row(setup, control) if options.known else None

    def known_as(target: str) -> str | None:
        row = find_row(control, target)
        return None if row is None or row == own_row else control.ids[row]

    book = field_book(setup, known_as, options, reduced)
    # Mostly a point is sighted for position and for height.
    point_named = cache(control.__getitem__)
    return book.with_each(lambda mean: ControlSight(mean, point_named(mean.target)))


def known_point(setup: Setup, control: PointList) -> Point | None:
    """The control point that the set-up is named after."""
    return None if (row := _own_row(setup, control)) is None else point_at(control, row)


def _own_row(setup: Setup, control: PointList) -> int | None:
    """A control point may itself be named like a second set-up."""
    row = find_row(control, setup.id)
    return find_row(control, occupied(setup.id)) if row is None else row
