"""A stand: a run of a file's shots that were taken from one place, on one circle."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from freestation.contents import RecordedStation, Shot
from freestation.fieldbook.reduction import turned
from freestation.findings import Finding
from freestation.language import say, say_many
from freestation.observations import Backsight, PlaceOrigin, SetupKind, sharing_coordinates
from freestation.points import Point, PointList
from freestation.survey.parting.resections import early_orientation

UNNAMED = "Unnamed"


@dataclass(frozen=True, eq=False)
class Stand:
    """A set-up while its shots still have their lines. `station` is the record that they stand under.

    One that was `moved` with no word to the instrument has stored coordinates that are worth nothing.
    """

    station: RecordedStation
    shots: list[Shot]
    id: str | None = None
    position: Point | None = None
    origin: PlaceOrigin | None = None
    kind: SetupKind | None = None
    backsight: Backsight | None = None
    doubts: tuple[Finding, ...] = ()
    moved: bool = False

    @property
    def lines(self) -> tuple[int, int]:
        """The first and the last line of its shots."""
        lines = [shot.line for shot in self.shots]
        return min(lines), max(lines)


def stale_stands(stands: Sequence[Stand]) -> set[int]:
    """The indexes of those whose coordinates a station of another name has too, and so may never have been set."""
    records = [(stand.id or "", None if stand.origin == "shots" else stand.position) for stand in stands]
    return set(chain.from_iterable(sharing_coordinates(records)))


def stands_by_circle(station: RecordedStation, control: PointList, findings: list[Finding]) -> list[Stand]:
    """One stand, unless the file gives no way to bring the station's shots onto one circle."""
    early = [shot for shot in station.shots if shot.early]
    circles: dict[int, list[Shot]] = defaultdict(list)
    for shot in station.shots:
        if not shot.early:
            circles[shot.circle].append(shot)
    turn = station.turn if circles else station.turn or 0.0
    sights = [shot.corrected for shot in early]
    if early and turn is None and (turn := early_orientation(sights, station.position, control)) is not None:
        message = say(
            "Station {station}: the file records no orientation, so the shots after the resection are taken as "
            "bearings. Check one of them on a known point.",
            station=station.id,
        )
        findings.append(Finding("bearings-assumed", "warning", message))
    if early and turn is not None:
        circles[0] = [replace(shot, corrected=turned(shot.corrected, turn)) for shot in early] + circles[0]
    elif early:
        circles[-1] = early
    if len(circles) > 1:
        message = say_many(
            "Station {station}: the circle was turned by an amount that the file does not give, so it is split "
            "into {count} set-up.",
            "Station {station}: the circle was turned by an amount that the file does not give, so it is split "
            "into {count} set-ups.",
            len(circles),
            station=station.id,
        )
        findings.append(Finding("circle-turned", "warning", message))
    return [_stand(station, circles[key], station.backsights.get(key)) for key in sorted(circles)]


def _stand(station: RecordedStation, shots: list[Shot], backsight: Backsight | None) -> Stand:
    resected = len({shot.sight.target for shot in shots if shot.early}) > 1
    kind = station.kind or ("free" if resected else "known" if backsight else None)
    origin = station.origin or ("computed" if kind == "free" else None)
    return Stand(station, shots, station.id, station.position, origin if station.position else None, kind, backsight)
