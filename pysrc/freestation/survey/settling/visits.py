"""A set-up's sights as they bear on names: one visit for each name and place."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from freestation.fieldbook.reduction import Mean
from freestation.fieldbook.repeats import parted
from freestation.findings import has_error
from freestation.points import PointList, folded
from freestation.survey.memory import Memory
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


class _NamesUsed(NamedTuple):
    """The names of one set-up, with no values. `spellings` has each by its folded form."""

    point: str
    resected: bool
    backsight: str
    spellings: Mapping[str, str]
    measured: frozenset[str]


def has_open_names(setups: Sequence[SurveySetup], control: PointList, memory: Memory) -> bool:
    """Whether any name could mean two points. On most days none can, which spares drawing a sketch of them."""
    used = [setup.remember("names used", None, partial(_names_used, setup)) for setup in setups]
    plain = [each for each in used if each is not None]
    return len(plain) < len(used) or memory.recall(control, "open names", plain, partial(_any_returns, plain, control))


def _names_used(setup: SurveySetup) -> _NamesUsed | None:
    """None where the set-up itself uses one name for two places."""
    book = setup.book
    means = (*book.position, *book.detail)
    sighted = {sight.target for sight in setup.setup.sights if sight.role != "off"}
    names = (sighted | {setup.point, setup.backsight}) - {""}
    spellings = {folded(name): name for name in names}
    is_plain = len(spellings) == len(names) and len({mean.target for mean in means}) == len(means)
    if not is_plain or setup.point in sighted or has_error(book.findings):
        return None
    return _NamesUsed(setup.point, setup.resected, setup.backsight, spellings, setup.measured)


def _any_returns(setups: Sequence[_NamesUsed], control: PointList) -> bool:
    """Whether a station's name comes back, a name in another spelling, or two names of one series that tie nothing."""
    spellings: dict[str, str] = {}
    measured_from: dict[str, str] = {}
    stations: set[str] = set()
    returning_series: set[str] = set()
    for setup in setups:
        point = setup.point
        is_known = point in measured_from or point in control
        if (point in stations and not is_known) or (setup.resected and is_known):
            return True
        for key in setup.spellings.keys() & spellings.keys():
            name, series = setup.spellings[key], numbered(key)[0]
            is_tie = name in (point, setup.backsight, measured_from.get(point)) or name in control
            if name != spellings[key] or (not is_tie and series in returning_series):
                return True
            if not is_tie:
                returning_series.add(series)
        stations.add(point)
        spellings.update(setup.spellings)
        measured_from.update(dict.fromkeys(setup.measured.difference(measured_from, stations), point))
    return False
