"""Real set-ups that hang on points which the practice instrument has measured."""

from collections.abc import Sequence

from freestation.findings import Finding
from freestation.language import listed, say
from freestation.observations import Setup, names_used, occupied
from freestation.points import PointList, folded


def simulated_sources(setups: Sequence[Setup], control: PointList) -> dict[int, Finding]:
    """A finding for each such set-up, by its index. The points that it measures in turn are simulated too."""
    simulated = {index for index, setup in enumerate(setups) if any(f.code == "simulated" for f in setup.notices)}
    found: dict[int, Finding] = {}
    latest = simulated
    while latest:
        keys = {folded(name) for index in latest for name in _points_of(setups[index]) if name not in control}
        latest = set()
        for index, setup in enumerate(setups):
            if index not in simulated and (names := [name for name in names_used(setup) if folded(name) in keys]):
                message = say(
                    "Simulated: this set-up depends on {names}, from the practice instrument. "
                    "Delete the practice sights, and measure again.",
                    names=listed(names),
                )
                found[index] = Finding("simulated", "warning", message, tuple(names))
                latest.add(index)
        simulated |= latest
    return found


def _points_of(setup: Setup) -> list[str]:
    return [occupied(setup.id), *(sight.target for sight in setup.sights if sight.role != "off")]
