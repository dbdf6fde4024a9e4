"""A footing: what one set-up is placed on. Equal footings give equal results, so results are remembered by it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from freestation.station.orientation import Orientation
from freestation.survey.measured.determinations import Determination, OrientedSetup

Placed = Literal["known", "carried", "free", "joined", "assumed"]
# What orients a set-up on a point: sights to its ties, or else one of the file's records, or nothing at all.
OrientedBy = Literal["sights", "backsight", "azimuth", "stored", "circle"]


class KnownPoint(NamedTuple):
    """A placed name: the mark that gives its position, and the one that gives its height."""

    plan: Determination
    height: Determination | None


@dataclass(frozen=True)
class SetupTies:
    """`stand` is under the instrument, and `ties` are sighted. `levels` give a height where neither has one.
    With no direction to a tie, it is oriented by its `backsight`, or else has the `orientation` that its file shows.

    The first set-up of a joined group has only `common`: its group's own marks, each with the one that it is fitted on.
    Each of the others is `within` that first set-up, with what it was in the group's own frame, and the
    group's `mean_height`. A frame of its own is `on_ground`, where no grid's scale applies.
    """

    placed: Placed
    occupied: KnownPoint | None = None
    sighted: tuple[KnownPoint, ...] = ()
    oriented_by: OrientedBy = "sights"
    backsight: Determination | None = None
    orientation: Orientation | None = None
    benchmarks: tuple[KnownPoint, ...] = ()
    common: tuple[tuple[Determination, Determination], ...] = ()
    within: tuple[OrientedSetup, OrientedSetup] | None = None
    mean_height: float | None = None
    on_ground: bool = False

    @property
    def determinations(self) -> list[Determination]:
        """All that its position and orientation rest on, the point under it first."""
        stand = [self.occupied.plan] if self.occupied else []
        backsight = [self.backsight] if self.backsight else []
        return [*stand, *(tie.plan for tie in self.sighted), *backsight, *(fixed for _, fixed in self.common)]

    @property
    def on_control(self) -> bool:
        return all(mark.source is None for mark in self.determinations)
