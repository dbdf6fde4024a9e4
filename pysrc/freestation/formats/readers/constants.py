"""A prism constant of which the file does not say whether its distances include it."""

from collections.abc import Sequence
from dataclasses import replace

from freestation.contents import RecordedStation, Shot
from freestation.formats.readers.ledger import Ledger
from freestation.formats.readers.stored_coordinates import StoredCoordinates
from freestation.language import Text, say

_INCLUDED = say("The instrument's stored coordinates show that its distances include the prism constant.")
_LACKING = say(
    "The instrument's stored coordinates show that its distances do not include the prism constant, so it is added."
)


class PrismConstants:
    """Each distance is first read in the likelier way. `settle` takes the other where stored points show it."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        # By a shot's line and target: what the other reading adds to its distance.
        self._changes: dict[tuple[int, str], float] = {}
        self._added = False
        self._assumptions: dict[tuple[str, Text], None] = {}

    def add(self, shot: Shot, constant: float, code: str, assumption: Text, *, lacking: bool) -> None:
        """With `lacking`, the constant is added. The `assumption` is told where nothing settles it."""
        sight = shot.corrected
        if not (constant and sight.sd):
            return
        if lacking:
            shot.corrected = replace(sight, sd=sight.sd + constant)
        self._changes[shot.line, sight.target] = -constant if lacking else constant
        self._added = lacking
        self._assumptions[code, assumption] = None

    def settle(self, stations: Sequence[RecordedStation], coordinates: StoredCoordinates) -> None:
        if not self._changes:
            return
        shots = [
            (station, shot, change)
            for station in stations
            for shot in (*station.noted, *station.shots)
            if (change := self._changes.get((shot.line, shot.sight.target)))
        ]
        as_read = sum(coordinates.fits_constant(station, shot, 0.0) for station, shot, _ in shots)
        changed = sum(coordinates.fits_constant(*entry) for entry in shots)
        if as_read == changed:
            for code, assumption in self._assumptions:
                self._ledger.tell(code, "note", assumption)
            return
        for _, shot, change in shots if changed > as_read else ():
            if (sd := shot.corrected.sd) and sd + change > 0:
                shot.corrected = replace(shot.corrected, sd=sd + change)
        added = self._added == (as_read > changed)
        self._ledger.tell("prism-constant-settled", "note", _LACKING if added else _INCLUDED)
