"""Repeated sights to one name: whether they agree, and how they are parted where they do not."""

from collections.abc import Iterator

from freestation.angles import ARC_SECOND, AngleUnit
from freestation.fieldbook import wording
from freestation.fieldbook.accuracy import POINTING, direction_sigma, ranging_sigma
from freestation.fieldbook.options import StationOptions
from freestation.fieldbook.reduction import Mean, average, rises
from freestation.findings import Finding, has_error

# The range of a few clean repeats stays below five sigmas. Between faces, an instrument in fair adjustment adds this.
_RANGE_SIGMAS = 5
_BETWEEN_FACES = 40 * ARC_SECOND
# A direction without a distance is judged as if its target stood so many metres away.
USUAL_RANGE = 100.0
# A sight is tried against so many of the latest groups, so that one name on a thousand points stays quick.
_LATEST_GROUPS = 4


def plan_spreads(mean: Mean, options: StationOptions, unit: AngleUnit) -> Iterator[Finding]:
    """Directions and distances that differ by more than their accuracies explain."""
    distance = mean.hd or USUAL_RANGE
    if mean.spread_hz is not None and mean.spread_hz > _angle_limit(mean, options, distance):
        gross = (mean.spread_hz - _between_faces(mean)) * distance > options.tolerance
        yield wording.directions_differ(mean.target, mean.spread_hz, unit, gross=gross)
    if mean.spread_hd is not None and mean.spread_hd > _RANGE_SIGMAS * ranging_sigma(options, distance, mean.sigmas):
        yield wording.distances_differ(mean.target, mean.spread_hd, gross=mean.spread_hd > options.tolerance)


def height_spreads(mean: Mean, options: StationOptions) -> Iterator[Finding]:
    """Height differences that do so."""
    if len(mean.pointings) == 1 or not mean.hd:
        return
    heights = [rise for _, rise in rises(mean, mean.hd)]
    spread = max(heights, default=0.0) - min(heights, default=0.0)
    if spread > _angle_limit(mean, options, mean.hd) * mean.hd + POINTING:
        gross = spread - _between_faces(mean) * mean.hd > options.tolerance
        yield wording.heights_differ(mean.target, spread, gross=gross)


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


def _angle_limit(mean: Mean, options: StationOptions, distance: float) -> float:
    sigma = direction_sigma(options, None, mean.sigmas)
    return _RANGE_SIGMAS * sigma + POINTING / distance + _between_faces(mean)


def _between_faces(mean: Mean) -> float:
    """The part of a spread that is collimation or index error, and cancels in the mean."""
    faces = {pointing.face_two for pointing in mean.pointings}
    return _BETWEEN_FACES if len(faces) == 2 else 0.0
