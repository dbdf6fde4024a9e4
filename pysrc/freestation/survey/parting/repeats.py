"""Set-ups that several files hold, though neither file is a download of the other. Each sight must count once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from freestation.observations import Setup, Sight

Reading = tuple[str, float, float, float]

# So many equal readings in two set-ups are no chance, and neither is this share of the shorter one's.
_MANY, _MOST = 5, 0.75


def reading_of(sight: Sight) -> Reading:
    """What tells a sight from every other. With a direction and a distance, it may be renamed and stay the same."""
    distance = sight.sd or sight.hd or 0.0
    name = "" if distance and sight.hz else sight.target
    return name, round(sight.hz or 0.0, 7), round(sight.v or 0.0, 7), round(distance, 4)


class Repeats:
    """Set-ups, among which the repeat of another can be found."""

    def __init__(self) -> None:
        self._holders: dict[Reading, list[int]] = defaultdict(list)
        self._sizes: dict[int, int] = {}

    def add(self, index: int, setup: Setup) -> None:
        readings = set(map(reading_of, setup.sights))
        self._sizes[index] = len(readings)
        for reading in readings:
            if index not in self._holders[reading][-1:]:
                self._holders[reading].append(index)

    def __contains__(self, sight: Sight) -> bool:
        return reading_of(sight) in self._holders

    def same_as(self, setup: Setup) -> int | None:
        readings = set(map(reading_of, setup.sights))
        shared = Counter(index for reading in readings for index in set(self._holders.get(reading, ())))
        for index, count in shared.most_common():
            if count >= _MANY or count > _MOST * min(len(readings), self._sizes[index]):
                return index
        return None


def without_repeats(files: Sequence[Sequence[Setup]]) -> tuple[list[Setup], list[list[Setup]]]:
    """The files' set-ups, each once and with all its sights, and for each file those that an earlier one holds."""
    if len(files) == 1:
        return list(files[0]), [[]]
    setups, repeated, earlier = list[Setup](), list[list[Setup]](), Repeats()
    for own in files:
        changed, again = [], []
        for setup in own:
            if (index := earlier.same_as(setup)) is None:
                index = len(setups)
                setups.append(setup)
            else:
                setups[index] = _completed(setups[index], setup, earlier)
                again.append(setup)
            changed.append(index)
        # Within one file, equal readings are separate records.
        for index in changed:
            earlier.add(index, setups[index])
        repeated.append(again)
    return setups, repeated


def _completed(first: Setup, second: Setup, earlier: Repeats) -> Setup:
    """Where the first file begins in the middle of the set-up, the second has its station record."""
    start = next(row for row, sight in enumerate(second.sights) if sight in earlier)
    later = tuple(sight for sight in second.sights[start:] if sight not in earlier)
    return replace(second if start else first, sights=(*second.sights[:start], *first.sights, *later))
