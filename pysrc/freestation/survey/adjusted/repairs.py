"""Proposed changes to a network's sights. Nothing applies one unless the user asks, and none loses a reading."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from typing import Any

from freestation.language import Text
from freestation.observations import Sight
from freestation.points import folded
from freestation.quality.repair import Repair, SetupEdit, without_height
from freestation.survey.adjusted.model import Network, Reading


def sights_of(network: Network, reading: Reading) -> dict[int, Sight]:
    """By their row."""
    return {row: network.entries[reading.setup].setup.sights[row] for row in reading.mean.rows}


def changing(network: Network, action: Text, readings: Iterable[Reading], **changes: Any) -> Repair:
    """The same new values in every sight behind those readings."""
    return _editing(network, action, readings, lambda sight: replace(sight, **changes))


def for_position_only(network: Network, action: Text, readings: Iterable[Reading]) -> Repair:
    return _editing(network, action, readings, without_height)


def _editing(network: Network, action: Text, readings: Iterable[Reading], change: Callable[[Sight], Sight]) -> Repair:
    sights: dict[int, dict[int, Sight]] = {}
    for reading in readings:
        for row, sight in sights_of(network, reading).items():
            sights.setdefault(reading.setup, {})[row] = change(sight)
    return Repair(action, {setup: SetupEdit(rows) for setup, rows in sights.items()})


def leaving_out(network: Network, action: Text, reading: Reading, *values: str) -> Repair:
    """The sights are switched off, and their other values go on in copies."""
    copies = []
    for pointing, sight in zip(reading.mean.pointings, sights_of(network, reading).values(), strict=True):
        blank: dict[str, Any] = dict.fromkeys(values)
        copy = replace(sight, hi=None if sight.v is None else pointing.hi, recorded=None, **blank)
        copies += [copy] * (copy.hz is not None or bool(copy.hd or copy.sd))
    switched_off = {row: replace(sight, role="off") for row, sight in sights_of(network, reading).items()}
    return Repair(action, {reading.setup: SetupEdit(switched_off, copies)})


def renaming(network: Network, action: Text, point: int, name: str) -> Repair:
    """Every sight to that point, and every set-up on it."""
    readings = (reading for reading in (*network.readings, *network.levelled) if reading.target == point)
    standing = (setup for setup, stand in enumerate(network.stands) if stand == point)
    edits = dict(changing(network, action, readings, target=name).edits)
    for more, setup in enumerate(standing):
        edits[setup] = replace(edits.get(setup, SetupEdit()), name=set_up_name(network, name, more))
    return Repair(action, edits)


def set_up_name(network: Network, point: str, skipped: int = 0) -> str:
    """For a further set-up on that point."""
    taken = set(map(folded, network.labels))
    names = (f"{point} #{number}" if number > 1 else point for number in count(1))
    free = (name for name in names if folded(name) not in taken)
    return next(name for passed, name in enumerate(free) if passed == skipped)


class OtherNames:
    """Names that no point has, each given out once."""

    def __init__(self, network: Network) -> None:
        self._given, self._taken = network.given, set(map(folded, network.names))

    def after(self, name: str) -> str:
        names = (f"{name} ({number})" for number in count(2))
        other = next(each for each in names if folded(each) not in self._taken and each not in self._given)
        self._taken.add(folded(other))
        return other


def other_name(network: Network, name: str) -> str:
    return OtherNames(network).after(name)
