"""Collimation and index error: their size from a set-up's face pairs, and the correction of its pointings."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from freestation.angles import AngleUnit, difference, wrap
from freestation.fieldbook import wording
from freestation.fieldbook.accuracy import POINTING
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Pointing, average
from freestation.fieldbook.repeats import USUAL_RANGE
from freestation.findings import Finding
from freestation.observations import Setup
from freestation.points import folded

# A pair agrees with the others within so many sigmas, and an error is significant beyond as many.
_SIGMAS = 3.0
# No instrument in use is further out. Where pairs share more, the circle has turned or the angle unit is wrong.
_LARGEST_SHARED = math.radians(6 / 60)
# A pair that nothing confirms may as well hold a mistake, so it is believed only up to this.
_LARGEST_ALONE = math.radians(1 / 60)
# Within this sine of the plumb line, the corrections grow without bound.
_PLUMB = 0.01

_Pair = tuple[Pointing, Pointing]


class Estimate(NamedTuple):
    """An error of the instrument in radians, with its sigma."""

    value: float
    sigma: float

    @property
    def is_significant(self) -> bool:
        return abs(self.value) > _SIGMAS * self.sigma


class FaceErrors(NamedTuple):
    """What face I reads too much: the collimation (I − II + 180°)/2 · sin V, and the index error (I + II − 360°)/2.

    Each is None where no face pair gives a credible value.
    """

    collimation: Estimate | None = None
    index_error: Estimate | None = None

    @property
    def significant(self) -> "FaceErrors":
        """Those that a sight in one face is corrected for."""
        return FaceErrors(*(error if error and error.is_significant else None for error in self))

    def in_direction(self, zenith: float | None) -> float:
        """What the collimation adds to a direction in face I."""
        if self.collimation is None:
            return 0.0
        return self.collimation.value / (1.0 if zenith is None else max(math.sin(zenith), _PLUMB))

    def corrected(self, pointing: Pointing) -> Pointing:
        """The pointing as an instrument without these errors would give it."""
        side = -1 if pointing.face_two else 1
        hz, v, hd = pointing.hz, pointing.v, pointing.hd
        if self.index_error and v is not None and (sine := math.sin(v)) > _PLUMB:
            v -= side * self.index_error.value
            hd = hd and hd * math.sin(v) / sine
        if self.collimation and hz is not None:
            hz = wrap(hz - side * self.in_direction(v))
        return replace(pointing, hz=hz, v=v, hd=hd)


NO_FACE_ERRORS = FaceErrors()


def without_face_errors(
    setup: Setup, pointings: list[Pointing], options: StationOptions
) -> tuple[list[Pointing], FaceErrors]:
    """The set-up's pointings, corrected, and the errors that its face pairs show.

    Both faces of a target are always corrected. That leaves their mean as it was, and their spread shows only what
    the other pairs do not share. A target in one face is corrected where the error is significant.
    """
    targets = list(_in_both_faces(setup, pointings))
    if not targets:
        return pointings, NO_FACE_ERRORS
    pairs = [pair for target in targets for pair in _pairs(target)]
    collimation = _shared(_collimations(pairs, options), _LARGEST_ALONE)
    if collimation is None:
        collimation = _shared(_collimations(_unbroken(setup, targets, pairs), options), _LARGEST_SHARED)
    errors = FaceErrors(collimation, _shared(_index_errors(pairs, options), _LARGEST_SHARED))
    paired = {pointing.row: errors.corrected(pointing) for target in targets for pointing in target}
    significant = errors.significant
    if any(significant):
        pointings = [significant.corrected(pointing) for pointing in pointings]
    return [paired.get(pointing.row, pointing) for pointing in pointings], errors


def face_findings(errors: FaceErrors, unit: AngleUnit) -> Iterator[Finding]:
    """One note on both errors, where the face pairs give either."""
    if any(errors):
        collimation, index = (error.value if error else None for error in errors)
        for_collimation, for_index = map(bool, errors.significant)
        yield wording.face_errors(collimation, index, unit, corrected=(for_collimation, for_index))


def _in_both_faces(setup: Setup, pointings: Sequence[Pointing]) -> Iterator[Sequence[Pointing]]:
    """The pointings at each such target. A closing shot is no partner of an opening one, which it is there to check."""
    if not any(pointing.face_two or pointing.v is None for pointing in pointings):
        return
    targets = defaultdict(list)
    for sight, pointing in zip(setup.sights, pointings, strict=True):
        if sight.role != "off":
            targets[folded(sight.target), sight.role == "closing"].append(pointing)
    for repeats in targets.values():
        if len(repeats) > 1:
            # Without a zenith angle, only the other readings tell a pointing's face.
            faced = average("", "", repeats).pointings
            if len({pointing.face_two for pointing in faced}) == 2:
                yield faced


def _pairs(pointings: Sequence[Pointing]) -> Iterator[_Pair]:
    """The first in face I with the first in face II, and so on, as rounds are measured."""
    faces = ([pointing for pointing in pointings if pointing.face_two == wanted] for wanted in (False, True))
    return zip(*faces, strict=False)


def _unbroken(setup: Setup, targets: Sequence[Sequence[Pointing]], pairs: Sequence[_Pair]) -> list[_Pair]:
    """The pairs with no shot in one face between their faces. The others may show that the circle turned under it."""
    paired = {pointing.row for target in targets for pointing in target}
    singles = [row for row, sight in enumerate(setup.sights) if row not in paired and sight.role != "off"]
    return [(one, two) for one, two in pairs if bisect(singles, one.row) == bisect(singles, two.row)]


def _collimations(pairs: Sequence[_Pair], options: StationOptions) -> Iterator[Estimate]:
    for one, two in pairs:
        sine = 1.0 if one.v is None or two.v is None else math.sin((one.v + two.v) / 2)
        if one.hz is not None and two.hz is not None and sine > _PLUMB:
            yield _halved(difference(one.hz, two.hz) * sine, one.sigmas.hz or options.sigma_hz, one.hd or two.hd)


def _index_errors(pairs: Sequence[_Pair], options: StationOptions) -> Iterator[Estimate]:
    for one, two in pairs:
        if one.v is not None and two.v is not None and (one.hi, one.ht) == (two.hi, two.ht):
            yield _halved(one.v - two.v, one.sigmas.v or options.sigma_hz, one.hd or two.hd)


def _halved(between_faces: float, sigma: float, distance: float | None) -> Estimate:
    """A near prism is pointed at less well, so its pair counts for little."""
    of_pointing = math.hypot(sigma, POINTING / (distance or USUAL_RANGE))
    return Estimate(between_faces / 2, of_pointing / math.sqrt(2))


def _shared(estimates: Iterable[Estimate], largest: float) -> Estimate | None:
    """The weighted mean of those that agree with the median. Of two middle ones, the smaller is the likelier."""
    if not (ordered := sorted(estimates)):
        return None
    middle = len(ordered) // 2
    value, sigma = min(ordered[middle], ordered[-1 - middle], key=lambda each: abs(each.value))
    agreeing = [each for each in ordered if abs(each.value - value) <= _SIGMAS * math.hypot(each.sigma, sigma)]
    weight = sum(each.sigma**-2 for each in agreeing)
    mean = sum(each.value * each.sigma**-2 for each in agreeing) / weight
    is_credible = abs(mean) <= (largest if len(agreeing) > 1 else _LARGEST_ALONE)
    return Estimate(mean, weight**-0.5) if is_credible else None
