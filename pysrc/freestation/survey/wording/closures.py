"""What a survey says about a traverse or a second sight that does not agree."""

from collections.abc import Sequence
from typing import NamedTuple

from freestation.angles import AngleUnit, angle_size
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, listed, say, sentences
from freestation.survey.result import Traverse


class Miss(NamedTuple):
    """`source` is the set-up that first measured the point, or None for control. Unless `sighted`, it is stood on."""

    station: str
    name: str
    source: str | None
    size: float
    allowed: float
    sighted: bool


def misclosure(traverse: Traverse, unit: AngleUnit) -> Finding:
    advice = say(
        "Check the sights and names at {stations}, and the control at its ends.",
        stations=listed(list(dict.fromkeys(traverse.stations))),
    )
    return Finding("misclosure", "error", sentences(_not_closing(traverse, unit), advice), (traverse.closes_on,))


def _not_closing(traverse: Traverse, unit: AngleUnit) -> Text:
    if traverse.angular is None or traverse.allowed_angular is None:
        return say(
            "The traverse {first} to {last} does not close: {size} in {length}, where {allowed} is allowed.",
            first=traverse.stations[0],
            last=traverse.closes_on,
            size=length(traverse.linear),
            length=length(traverse.length),
            allowed=length(traverse.allowed),
        )
    return say(
        "The traverse {first} to {last} does not close: {size} in {length}, where {allowed} is allowed, and "
        "{angle} in angle, where {allowed_angle} is allowed.",
        first=traverse.stations[0],
        last=traverse.closes_on,
        size=length(traverse.linear),
        length=length(traverse.length),
        allowed=length(traverse.allowed),
        angle=angle_size(traverse.angular, unit),
        allowed_angle=angle_size(traverse.allowed_angular, unit),
    )


def group_misfit(names: Sequence[str], size: float) -> Finding:
    message = say(
        "The joined set-ups do not fit {names}: they miss by up to {size}. "
        "One of those points is wrong, or a sight between them. Sight another control point to tell which.",
        names=listed(names),
        size=length(size),
    )
    return Finding("check-failed", "error", message, tuple(names))


def missed(miss: Miss, *, height: bool, fails: bool, excused: bool) -> Finding:
    """It is `excused` where its source is suspect for another reason."""
    if height:
        told = _sight_in_height(miss) if miss.sighted else _stand_in_height(miss)
    else:
        told = _sight_in_plan(miss) if miss.sighted else _stand_in_plan(miss)
    advice = None
    if excused:
        advice = say("{station} is already suspect, so correct that set-up first.", station=miss.source)
    elif fails and height:
        advice = say("Check the instrument and target heights.")
    elif fails:
        advice = say("Check the point's name, or measure it again.")
    code = "height-check-failed" if height else "check-failed"
    return Finding(code, "error" if fails and not excused else "warning", sentences(told, advice), (miss.name,))


def _sight_in_plan(miss: Miss) -> Text:
    if miss.source is None:
        return say(
            "The sight from {station} to {name} ends {size} from its given position, "
            "where the stated accuracies allow {allowed}.",
            station=miss.station,
            name=miss.name,
            size=length(miss.size),
            allowed=length(miss.allowed),
        )
    return say(
        "The sight from {station} to {name} ends {size} from its first position, from {other_station}, "
        "where the stated accuracies allow {allowed}.",
        station=miss.station,
        name=miss.name,
        size=length(miss.size),
        other_station=miss.source,
        allowed=length(miss.allowed),
    )


def _sight_in_height(miss: Miss) -> Text:
    if miss.source is None:
        return say(
            "The sight from {station} to {name} ends {size} from its given height, "
            "where the stated accuracies allow {allowed}.",
            station=miss.station,
            name=miss.name,
            size=length(miss.size),
            allowed=length(miss.allowed),
        )
    return say(
        "The sight from {station} to {name} ends {size} from its first height, from {other_station}, "
        "where the stated accuracies allow {allowed}.",
        station=miss.station,
        name=miss.name,
        size=length(miss.size),
        other_station=miss.source,
        allowed=length(miss.allowed),
    )


def _stand_in_plan(miss: Miss) -> Text:
    if miss.source is None:
        return say(
            "The set-up {station} stands {size} from its given position, where the stated accuracies allow {allowed}.",
            station=miss.station,
            size=length(miss.size),
            allowed=length(miss.allowed),
        )
    return say(
        "The set-up {station} stands {size} from its first position, from {other_station}, "
        "where the stated accuracies allow {allowed}.",
        station=miss.station,
        size=length(miss.size),
        other_station=miss.source,
        allowed=length(miss.allowed),
    )


def _stand_in_height(miss: Miss) -> Text:
    if miss.source is None:
        return say(
            "The set-up {station} stands {size} from its given height, where the stated accuracies allow {allowed}.",
            station=miss.station,
            size=length(miss.size),
            allowed=length(miss.allowed),
        )
    return say(
        "The set-up {station} stands {size} from its first height, from {other_station}, "
        "where the stated accuracies allow {allowed}.",
        station=miss.station,
        size=length(miss.size),
        other_station=miss.source,
        allowed=length(miss.allowed),
    )
