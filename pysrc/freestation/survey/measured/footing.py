"""A footing: what one set-up is placed on. Equal footings give equal results, so results are remembered by it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from freestation.station.orientation import Orientation
from freestation.survey.measured.marks import Mark, Source

Placed = Literal["known", "carried", "free", "joined", "assumed"]
# What orients a set-up on a point: sights to its ties, or else one of the file's records, or nothing at all.
OrientedBy = Literal["sights", "backsight", "azimuth", "stored", "circle"]


class Anchor(NamedTuple):
    """A placed name: the mark that gives its position, and the one that gives its height."""

    mark: Mark
    level: Mark | None


@dataclass(frozen=True)
class Footing:
    """`stand` is under the instrument, and `ties` are sighted. `levels` give a height where neither has one.
    With no direction to a tie, it is oriented by its `backsight`, or else has the `orientation` that its file shows.

    The first set-up of a joined group has only `common`: its group's own marks, each with the one that it is fitted on.
    Each of the others is `within` that first set-up, with what it was in the group's own frame, and the
    group's `mean_height`. A frame of its own is `on_ground`, where no grid's scale applies.
    """

    placed: Placed
    stand: Anchor | None = None
    ties: tuple[Anchor, ...] = ()
    oriented_by: OrientedBy = "sights"
    backsight: Mark | None = None
    orientation: Orientation | None = None
    levels: tuple[Anchor, ...] = ()
    common: tuple[tuple[Mark, Mark], ...] = ()
    within: tuple[Source, Source] | None = None
    mean_height: float | None = None
    on_ground: bool = False

    @property
    def marks(self) -> list[Mark]:
        """All that its position and orientation rest on, the point under it first."""
        stand = [self.stand.mark] if self.stand else []
        backsight = [self.backsight] if self.backsight else []
        return [*stand, *(tie.mark for tie in self.ties), *backsight, *(fixed for _, fixed in self.common)]

    @property
    def on_control(self) -> bool:
        return all(mark.source is None for mark in self.marks)
