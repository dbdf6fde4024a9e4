"""What a survey says about a traverse or a second sight that does not agree."""

from collections.abc import Sequence
from typing import NamedTuple

from freestation.angles import AngleUnit, angle_size
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_as, sentences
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
    linear = say(
        "The traverse {first} to {last} does not close: {size} in {length}, where {allowed} is allowed.",
        first=traverse.stations[0],
        last=traverse.closes_on,
        size=length(traverse.linear),
        length=length(traverse.length),
        allowed=length(traverse.allowed),
    )
    angular = None
    if traverse.angular is not None and traverse.allowed_angular is not None:
        angle, allowed = angle_size(traverse.angular, unit), angle_size(traverse.allowed_angular, unit)
        angular = say("Its angular misclosure is {angle}, where {allowed} is allowed.", angle=angle, allowed=allowed)
    return Finding("misclosure", "error", sentences(linear, angular, advice), (traverse.closes_on,))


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
    told = _how_far(miss, _reference(miss.source, height=height))
    advice = None
    if excused:
        advice = say("{station} is already suspect, so correct that set-up first.", station=miss.source)
    elif fails and height:
        advice = say("Check the instrument and target heights.")
    elif fails:
        advice = say("Check the point's name, or measure it again.")
    code = "height-check-failed" if height else "check-failed"
    return Finding(code, "error" if fails and not excused else "warning", sentences(told, advice), (miss.name,))


def _how_far(miss: Miss, reference: Text) -> Text:
    if miss.sighted:
        return say(
            "The sight from {station} to {name} ends {size} from {reference}, "
            "where the stated accuracies allow {allowed}.",
            station=miss.station,
            name=miss.name,
            size=length(miss.size),
            reference=reference,
            allowed=length(miss.allowed),
        )
    return say(
        "The set-up {station} stands {size} from {reference}, where the stated accuracies allow {allowed}.",
        station=miss.station,
        size=length(miss.size),
        reference=reference,
        allowed=length(miss.allowed),
    )


def _reference(source: str | None, *, height: bool) -> Text:
    if source is None and height:
        return say_as("of a point, after “from”", "its given height")
    if source is None:
        return say_as("of a point, after “from”", "its given position")
    if height:
        return say_as("of a point, after “from”", "its first height, from {station}", station=source)
    return say_as("of a point, after “from”", "its first position, from {station}", station=source)
