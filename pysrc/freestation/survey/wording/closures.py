"""What a survey says about a traverse that does not close."""

from freestation.angles import AngleUnit, angle_size
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, say, sentences
from freestation.survey.result import Traverse


def misclosure(traverse: Traverse, unit: AngleUnit) -> Finding:
    plan = None if traverse.closes_in_plan else _in_plan(traverse, unit)
    height = None if traverse.closes_in_height else _in_height(traverse)
    return Finding("misclosure", "warning", sentences(plan, height), (traverse.closes_on,))


def _in_height(traverse: Traverse) -> Text:
    return say(
        "The traverse {first} to {last} does not close in height: {size}, where {allowed} is allowed.",
        first=traverse.stations[0],
        last=traverse.closes_on,
        size=length(traverse.h or 0.0),
        allowed=length(traverse.allowed_h or 0.0),
    )


def _in_plan(traverse: Traverse, unit: AngleUnit) -> Text:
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
    return sentences(linear, angular)
