"""Repeated sights to one name: whether they agree, and how they are parted where they do not."""

from collections.abc import Iterator, Sequence

from freestation.angles import AngleUnit, difference
from freestation.fieldbook import wording
from freestation.fieldbook.accuracy import POINTING, direction_sigma, distance_sigma, rise_sigma
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, average, rises
from freestation.findings import Finding, has_error

# The range of a few clean repeats stays below five sigmas.
_RANGE_SIGMAS = 5
# A direction without a distance is judged as if its target stood so many metres away.
USUAL_RANGE = 100.0
# A sight is tried against so many of the latest groups, so that one name on a thousand points stays quick.
_LATEST_GROUPS = 4


def plan_spreads(mean: Mean, options: StationOptions, unit: AngleUnit) -> Iterator[Finding]:
    """Directions and distances that differ by more than their accuracies explain."""
    distance = mean.hd or USUAL_RANGE
    limit = _RANGE_SIGMAS * direction_sigma(options, distance, mean.sigmas) + POINTING / distance
    if mean.hz is not None and (mean.spread_hz or 0.0) > limit:
        turns = [(each.face_two, difference(each.hz, mean.hz)) for each in mean.pointings if each.hz is not None]
        if (spread := _spread_of_pairs(turns)) > limit:
            yield wording.directions_differ(mean.target, spread, unit, gross=spread * distance > options.tolerance)
    if mean.spread_hd is not None and mean.spread_hd > _RANGE_SIGMAS * distance_sigma(options, distance, mean.sigmas):
        yield wording.distances_differ(mean.target, mean.spread_hd, gross=mean.spread_hd > options.tolerance)


def height_spreads(mean: Mean, options: StationOptions) -> Iterator[Finding]:
    """Height differences that do so."""
    if len(mean.pointings) == 1 or not mean.hd:
        return
    spread = _spread_of_pairs(rises(mean, mean.hd))
    if spread > _RANGE_SIGMAS * rise_sigma(options, mean.hd, mean):
        yield wording.heights_differ(mean.target, spread, gross=spread > options.tolerance)


def parted(mean: Mean, options: StationOptions) -> list[Mean]:
    """The mean itself, or else one mean for each group of its sights that agree within the tolerance.

    The mean of two different places is neither of them, and would hide which sight is wrong.
    """
    if _agrees(mean, options):
        return [mean]
    groups: list[Mean] = []
    for pointing in mean.pointings:
        for index in range(len(groups))[: -_LATEST_GROUPS - 1 : -1]:
            wider = average(mean.target, mean.code, [*groups[index].pointings, pointing])
            if _agrees(wider, options):
                groups[index] = wider
                break
        else:
            groups.append(average(mean.target, mean.code, [pointing]))
    return groups


def _agrees(mean: Mean, options: StationOptions) -> bool:
    if len(mean.pointings) == 1:
        return True
    return not has_error([*plan_spreads(mean, options, "gon"), *height_spreads(mean, options)])


def _spread_of_pairs(values: Sequence[tuple[bool, float]]) -> float:
    """The range of the means of the face pairs and of the values that have no partner. Each comes with its face.

    The error that the set-up's pairs share is out of them already, so a pair's own difference counts if it is larger.
    """
    ones, twos = ([value for face_two, value in values if face_two == wanted] for wanted in (False, True))
    pairs = list(zip(ones, twos, strict=False))
    means = [*((one + two) / 2 for one, two in pairs), *ones[len(pairs) :], *twos[len(pairs) :]]
    between_faces = max((abs(one - two) for one, two in pairs), default=0.0)
    return max(max(means, default=0.0) - min(means, default=0.0), between_faces)
