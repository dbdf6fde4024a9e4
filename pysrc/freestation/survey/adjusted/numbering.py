"""Crews often start their point numbers again, which gives many names two points at once."""

import cmath
from collections import defaultdict
from dataclasses import replace

from freestation.observations import Sight
from freestation.quality.repair import Explanation, Repair, SetupEdit
from freestation.survey.adjusted import repairs
from freestation.survey.adjusted.loci import laid_on
from freestation.survey.adjusted.model import Network, Reading
from freestation.survey.adjusted.wording import mistakes
from freestation.survey.coordinates import OTHER_POINT

# Fewer names are left to the search for single mistakes.
_FEWEST = 3


def restarted_numbers(network: Network) -> list[Explanation]:
    """One explanation, with one fix, for all set-ups whose names do not fit those of an earlier one."""
    reused = _reused(network)
    if len(reused) < _FEWEST:
        return []
    sights: dict[int, dict[int, Sight]] = defaultdict(dict)
    names = repairs.OtherNames(network)
    for reading in reused:
        name = names.after(network.names[reading.target])
        for row, sight in repairs.sights_of(network, reading).items():
            sights[reading.setup][row] = replace(sight, target=name)
    points = list(dict.fromkeys(network.names[reading.target] for reading in reused))
    finding = mistakes.restarted_numbers([network.labels[setup] for setup in sights], points)
    return [
        Explanation(
            finding, Repair(mistakes.GIVE_NEW_NAMES, {k: SetupEdit(v) for k, v in sights.items()}), reused[0].setup
        )
    ]


def _reused(network: Network) -> list[Reading]:
    """Two set-ups that share names must see them as one figure. Control and occupied points are never renamed."""
    essential, first = {*network.stands, *network.control}, dict[int, Reading]()
    shared: dict[tuple[int, int], list[tuple[Reading, Reading]]] = defaultdict(list)
    for reading in network.readings:
        polar = reading.hd and reading.hz is not None and reading.target not in essential
        if polar and (earlier := first.setdefault(reading.target, reading)) is not reading:
            shared[earlier.setup, reading.setup].append((earlier, reading))
    reused = []
    for (before, setup), both in shared.items():
        pairs = [(_end(later), _end(earlier)) for earlier, later in both]
        turn, shift = (1, 0) if before == setup else laid_on(pairs, scaled=True) or (1, 0)
        odd = [abs(turn * start + shift - end) > OTHER_POINT for start, end in pairs]
        if before == setup:
            reused += [later for (_, later), far in zip(both, odd, strict=True) if far]
        elif sum(odd) >= _FEWEST:
            # Any two pairs can be made to agree, and a few of many by chance.
            chance = odd.count(False) < max(3, len(odd) / 4)
            reused += [later for (_, later), far in zip(both, odd, strict=True) if far or chance]
    return sorted(reused, key=lambda reading: reading.setup)


def _end(reading: Reading) -> complex:
    return cmath.rect(reading.hd or 0.0, reading.hz or 0.0)
