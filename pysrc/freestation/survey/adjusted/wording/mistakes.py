"""The mistakes that a network's diagnosis names, and their fixes. A claim is a whole clause with no full stop.

Each `error` is the recorded value minus the one that fits.
"""

from collections.abc import Iterable
from functools import reduce

from freestation.angles import AngleUnit, format_angle
from freestation.decimals import fixed, length
from freestation.findings import Finding
from freestation.language import Text, joined, listed, say, say_many, sentences
from freestation.survey.wording import angle_size

LEAVE_DISTANCE_OUT = say("Leave that distance out")
LEAVE_DIRECTION_OUT = say("Leave that direction out")
SIGHT_FOR_POSITION_ONLY = say("Use that sight for position only")


def best_explanation(code: str, claim: Text, targets: tuple[str, ...], rivals: int, *, fits: bool) -> Finding:
    if fits:
        rest = say("Without that mistake, all other observations agree.")
    else:
        rest = say("Without that mistake the misfit is far smaller, but another mistake remains.")
    doubt = say_many(
        "Another explanation fits about equally well. Measure again.",
        "Other explanations fit about equally well. Measure again.",
        rivals,
    )
    return Finding(code, "error", sentences(claim + ".", rest, doubt if rivals else None), targets)


def rival_explanation(claim: Text, targets: tuple[str, ...]) -> Finding:
    message = sentences(say("Another explanation fits about equally well."), claim + ".")
    return Finding("ambiguous-diagnosis", "warning", message, targets)


def wrong_distance(station: str, name: str, error: float) -> Text:
    size = length(error)
    if error > 0:
        return say("The distance from {station} to {name} is {size} too long", station=station, name=name, size=size)
    return say("The distance from {station} to {name} is {size} too short", station=station, name=name, size=size)


def mistyped_distance(station: str, name: str, error: float, likely: float) -> Text:
    size = length(error)
    if error > 0:
        return say(
            "The distance from {station} to {name} is {size} too long, and is probably {value} m",
            station=station,
            name=name,
            size=size,
            value=fixed(likely),
        )
    return say(
        "The distance from {station} to {name} is {size} too short, and is probably {value} m",
        station=station,
        name=name,
        size=size,
        value=fixed(likely),
    )


def wrong_direction(station: str, name: str, error: float, unit: AngleUnit) -> Text:
    size = angle_size(error, unit)
    if error > 0:
        return say("The direction from {station} to {name} is {size} too large", station=station, name=name, size=size)
    return say("The direction from {station} to {name} is {size} too small", station=station, name=name, size=size)


def mistyped_direction(station: str, name: str, error: float, likely: float, unit: AngleUnit) -> Text:
    size = angle_size(error, unit)
    if error > 0:
        return say(
            "The direction from {station} to {name} is {size} too large, and is probably {value}",
            station=station,
            name=name,
            size=size,
            value=format_angle(likely, unit),
        )
    return say(
        "The direction from {station} to {name} is {size} too small, and is probably {value}",
        station=station,
        name=name,
        size=size,
        value=format_angle(likely, unit),
    )


def wrong_target_height(station: str, name: str, error: float) -> Text:
    size = length(error)
    if error > 0:
        return say(
            "The target height from {station} to {name} seems {size} too large", station=station, name=name, size=size
        )
    return say(
        "The target height from {station} to {name} seems {size} too small", station=station, name=name, size=size
    )


def wrong_instrument_height(station: str, error: float) -> Text:
    size = length(error)
    if error > 0:
        return say("The instrument height at {station} seems {size} too large", station=station, size=size)
    return say("The instrument height at {station} seems {size} too small", station=station, size=size)


def wrong_given_height(name: str, error: float, measured: float) -> Text:
    size, height = length(error), fixed(measured)
    if error > 0:
        return say(
            "The given height of {name} seems {size} too large. The sights give {height} m",
            name=name,
            size=size,
            height=height,
        )
    return say(
        "The given height of {name} seems {size} too small. The sights give {height} m",
        name=name,
        size=size,
        height=height,
    )


def with_likely_height(claim: Text, likely: float, typed: float) -> Text:
    return joined(". ", (claim, say("{new} m would fit in place of {old} m", new=fixed(likely), old=fixed(typed))))


def wrong_target(name: str, stations: Iterable[str], right: str) -> Text:
    return say("The sight named {name} from {stations} fits {new}", name=name, stations=_all_of(stations), new=right)


def wrong_station(station: str, right: str) -> Text:
    return say("The set-up {station} appears to stand on {name}", station=station, name=right)


def other_point_seen(name: str, stations: Iterable[str], gap: float) -> Text:
    return say(
        "The name {name} is used for two points: the one sighted from {stations} is {size} from the other",
        name=name,
        stations=_all_of(stations),
        size=length(gap),
    )


def other_point_stood_on(name: str, station: str, gap: float) -> Text:
    return say(
        "The name {name} is used for two points: the set-up {station} is {size} from the other",
        name=name,
        station=station,
        size=length(gap),
    )


def moved_point(name: str, shift: complex) -> Text:
    return say(
        "{name} lies {size} from its coordinates (east {east} m, north {north} m)",
        name=name,
        size=length(abs(shift)),
        east=fixed(shift.imag, signed=True),
        north=fixed(shift.real, signed=True),
    )


def twins(name: str, other: str, gap: float) -> Finding:
    message = say(
        "{name} and {other} seem to be the same point: they lie {size} apart. If they are, give them the same name.",
        name=name,
        other=other,
        size=length(gap),
    )
    return Finding("two-names-one-point", "warning", message, (name, other))


def use_metres(value: float) -> Text:
    return say("Use {value}", value=f"{fixed(value)} m")


def use_angle(value: float, unit: AngleUnit) -> Text:
    return say("Use {value}", value=format_angle(value, unit))


def use_for_position_only(name: str) -> Text:
    return say("Use {name} for position only", name=name)


def rename(old: str, new: str) -> Text:
    return say("Rename {old} to {new}", old=old, new=new)


def rename_it(name: str) -> Text:
    return say("Rename it to {name}", name=name)


def call_it(name: str) -> Text:
    return say("Rename to {name}", name=name)


def call_the_set_up(name: str) -> Text:
    return say("Rename the set-up to {name}", name=name)


def set_up_on(name: str) -> Text:
    return say("Place the set-up on {name}", name=name)


def take_as_new(name: str) -> Text:
    return say("Treat it as a new point, {name}", name=name)


def _all_of(stations: Iterable[str]) -> str:
    return reduce(lambda names, last: listed([names, last]), dict.fromkeys(stations))
