"""Proposed changes to a network's sights. Nothing applies one unless the user asks, and none loses a reading."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from freestation.language import Text
from freestation.observations import Sight, distinct_ids
from freestation.quality.repair import Repair, SetupEdit, without_height
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork


def sights_of(network: SurveyNetwork, reading: ReducedSight) -> dict[int, Sight]:
    """By their row."""
    return {row: network.entries[reading.setup].setup.sights[row] for row in reading.mean.rows}


def changing(network: SurveyNetwork, action: Text, readings: Iterable[ReducedSight], **changes: Any) -> Repair:
    """The same new values in every sight behind those readings."""
    return _editing(network, action, readings, lambda sight: replace(sight, **changes))


def for_position_only(network: SurveyNetwork, action: Text, readings: Iterable[ReducedSight]) -> Repair:
    return _editing(network, action, readings, without_height)


def _editing(
    network: SurveyNetwork, action: Text, readings: Iterable[ReducedSight], change: Callable[[Sight], Sight]
) -> Repair:
    sights: dict[int, dict[int, Sight]] = {}
    for reading in readings:
        for row, sight in sights_of(network, reading).items():
            sights.setdefault(reading.setup, {})[row] = change(sight)
    return Repair(action, {setup: SetupEdit(rows) for setup, rows in sights.items()})


def leaving_out(network: SurveyNetwork, action: Text, reading: ReducedSight, *values: str) -> Repair:
    """The sights are switched off, and their other values go on in copies."""
    copies = []
    for pointing, sight in zip(reading.mean.pointings, sights_of(network, reading).values(), strict=True):
        blank: dict[str, Any] = dict.fromkeys(values)
        copy = replace(sight, hi=None if sight.v is None else pointing.hi, recorded=None, **blank)
        copies += [copy] * (copy.hz is not None or bool(copy.hd or copy.sd))
    switched_off = {row: replace(sight, role="off") for row, sight in sights_of(network, reading).items()}
    return Repair(action, {reading.setup: SetupEdit(switched_off, copies)})


def renaming(network: SurveyNetwork, action: Text, point: int, name: str) -> Repair:
    """Every sight to that point, and every set-up on it."""
    readings = (reading for reading in (*network.readings, *network.levelled) if reading.target == point)
    standing = [setup for setup, stand in enumerate(network.stations) if stand == point]
    edits = dict(changing(network, action, readings, target=name).edits)
    for setup, setup_id in zip(standing, distinct_ids([name] * len(standing), network.labels), strict=True):
        edits[setup] = replace(edits.get(setup, SetupEdit()), name=setup_id)
    return Repair(action, edits)
