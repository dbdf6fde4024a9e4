"""Which scale a station hands on to the points that are measured and staked from it."""

import math

from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding
from freestation.points import Floats
from freestation.quality.verdict import CONFIDENCE_95
from freestation.station.model import SCALE, Pose
from freestation.station.result import Station
from freestation.station.wording import points as wording

# A fitted scale is told of where it would move a point by this many metres.
_NOTICEABLE = 0.005


def is_handed_on(pose: Pose, covariance: Floats, options: StationOptions) -> bool:
    """Whether new points take the fitted scale: the user chose it, or the stated accuracies cannot explain it."""
    sigma = math.sqrt(max(covariance[SCALE, SCALE], 0.0))
    return options.scale == "free" or abs(pose.scale - 1) > CONFIDENCE_95 * sigma


def scale_findings(station: Station, reach: float) -> list[Finding]:
    """A note on the fitted scale, where it matters at that distance from the station."""
    scale = station.scale or 1.0
    if station.status == "suspect" or abs(scale - 1) * reach < _NOTICEABLE:
        return []
    return [wording.fitted_scale(scale, measured=station.detail_scale != 1, staked=station.staking_scale != 1)]
