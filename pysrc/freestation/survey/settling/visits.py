"""A set-up's sights as they bear on names: one visit for each name and place."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import parted
from freestation.findings import has_error
from freestation.points import PointList, folded
from freestation.survey.setup import SurveySetup

_NUMBERED = re.compile(r"(.*?)(\d{1,15})(\D*)")


class Visit(NamedTuple):
    """The sights of one set-up to one name and place, from that `row` on. `key` is the folded name.

    It `may_be_new` unless its role says that the point is known.
    """

    row: int
    mean: Mean
    key: str
    may_be_new: bool


@lru_cache(maxsize=16384)
def numbered(name: str) -> tuple[str, int]:
    """A name's series and its last number, which is 0 where it has none. Single letters count through the alphabet."""
    if len(name) == 1 and name.isalpha():
        return "", ord(folded(name)[0])
    parts = _NUMBERED.fullmatch(folded(name))
    return (f"{parts[1]}#{parts[3]}", int(parts[2])) if parts else (folded(name), 0)


def visits_of(setup: SurveySetup) -> dict[str, list[Visit]]:
    """By the folded name. Each sight that is not switched off belongs to one of them."""
    book, sights = setup.book, setup.setup.sights
    visits: dict[str, list[Visit]] = {}
    taken: set[int] = set()
    marked = {row for row, sight in enumerate(sights) if sight.role not in ("auto", "detail")}
    for whole in (*book.position, *book.detail, *book.height, *book.closing):
        if taken.issuperset(whole.rows):
            continue
        key = folded(whole.target)
        for mean in parted(whole, setup.options):
            rows = mean.rows
            is_plain = marked.isdisjoint(rows)
            visits.setdefault(key, []).append(Visit(rows[0], mean, key, is_plain))
            taken.update(rows)
    return visits


def has_open_names(setups: Sequence[SurveySetup], control: PointList) -> bool:
    """Whether any name could mean two points. On most days none can, which spares drawing a sketch of them."""
    spellings: dict[str, str] = {}
    measured_from: dict[str, str] = {}
    stations: set[str] = set()
    returning_series: set[str] = set()
    for setup in setups:
        names = setup.remember("spellings", None, partial(_spellings, setup))
        if names is None:
            return True
        point = setup.point
        is_used = point in stations or (setup.resected and (point in measured_from or point in control))
        if is_used and (setup.resected or not (point in control or point in measured_from)):
            return True
        for key in names.keys() & spellings.keys():
            name, (series, _) = names[key], numbered(key)
            is_tie = name in (point, setup.backsight, measured_from.get(point)) or name in setup.listed(control)
            if name != spellings[key] or (not is_tie and series in returning_series):
                return True
            if not is_tie:
                returning_series.add(series)
        stations.add(point)
        spellings.update(names)
        measured_from.update(dict.fromkeys(setup.measured.difference(measured_from, stations), point))
    return False


def _spellings(setup: SurveySetup) -> dict[str, str] | None:
    """Each of its names by its folded form. None where the set-up itself uses one name for two places."""
    book = setup.book
    means = (*book.position, *book.detail)
    sighted = {sight.target for sight in setup.setup.sights if sight.role != "off"}
    names = (sighted | {setup.point, setup.backsight}) - {""}
    spellings = {folded(name): name for name in names}
    is_plain = len(spellings) == len(names) and len({mean.target for mean in means}) == len(means)
    return spellings if is_plain and setup.point not in sighted and not has_error(book.findings) else None
