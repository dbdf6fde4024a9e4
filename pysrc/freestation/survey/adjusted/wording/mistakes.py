"""The claims and fixes that only a network's diagnosis has. The others are those of a single station."""

from collections.abc import Iterable

from freestation.angles import AngleUnit, angle_size
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, joined, listed, say, say_many, sentences

LEAVE_DISTANCE_OUT = say("Leave that distance out")
LEAVE_DIRECTION_OUT = say("Leave that direction out")
LEAVE_LEG_OUT = say("Leave the distances of that leg out")
SPLIT_THERE = say("Start a new set-up there, and measure the points between those two sights again.")


def best_explanation(claim: Text, advice: str, rivals: int, *, fits: bool) -> Text:
    if fits:
        rest = say("Without that mistake, all other observations agree.")
    else:
        rest = say("Without that mistake the misfit is far smaller, but another mistake remains.")
    doubt = say_many(
        "Another explanation fits about equally well. Measure again.",
        "Other explanations fit about equally well. Measure again.",
        rivals,
    )
    return sentences(claim + ".", advice, rest, doubt if rivals else None)


def at_setups(stations: Iterable[str], claim: Text) -> Text:
    return joined(": ", (listed(list(dict.fromkeys(stations))), claim))


def wrong_instrument_height(station: str, error: float) -> Text:
    size = length(error)
    if error > 0:
        return say("The instrument height at {station} seems {size} too large", station=station, size=size)
    return say("The instrument height at {station} seems {size} too small", station=station, size=size)


def wrong_station(station: str, right: str) -> Text:
    return say("The set-up {station} appears to stand on {name}", station=station, name=right)


def wrong_mark(station: str, name: str, gap: float) -> Text:
    return say(
        "The instrument at {station} seems to stand {size} from the mark {name}",
        station=station,
        name=name,
        size=length(gap),
    )


def wrong_angle(station: str, back: str, fore: str, error: float, unit: AngleUnit) -> Text:
    size = angle_size(error, unit)
    if error > 0:
        return say(
            "The angle at {station} from {first} to {last} is {size} too large",
            station=station,
            first=back,
            last=fore,
            size=size,
        )
    return say(
        "The angle at {station} from {first} to {last} is {size} too small",
        station=station,
        first=back,
        last=fore,
        size=size,
    )


def turned_circle(station: str, before: str, after: str, turn: float, unit: AngleUnit) -> Text:
    return say(
        "The circle at {station} seems to have turned by {size} between the sights to {first} and {last}",
        station=station,
        size=angle_size(turn, unit),
        first=before,
        last=after,
    )


def wrong_leg(start: str, end: str, error: float) -> Text:
    size = length(error)
    if error > 0:
        return say(
            "The leg from {first} to {last} is {size} too long, each time it is booked",
            first=start,
            last=end,
            size=size,
        )
    return say(
        "The leg from {first} to {last} is {size} too short, each time it is booked", first=start, last=end, size=size
    )


def two_points(name: str, gap: float) -> Text:
    return say("The name {name} is used here for another point, {size} away", name=name, size=length(gap))


def twins(name: str, other: str, gap: float) -> Finding:
    message = say(
        "{name} and {other} seem to be the same point: they lie {size} apart. If they are, give them the same name.",
        name=name,
        other=other,
        size=length(gap),
    )
    return Finding("two-names-one-point", "warning", message, (name, other))


def set_up_on(name: str) -> Text:
    return say("Place the set-up on {name}", name=name)


def take_as_new(name: str) -> Text:
    return say("Treat it as a new point, {name}", name=name)


def on_the_instrument(target: str, station: str, old: str, new: str) -> Finding:
    message = say(
        "{name} is sighted from {station}, but the other sights put the two at the same place. "
        "A sight to {new} was probably booked as {old}.",
        name=target,
        station=station,
        old=old,
        new=new,
    )
    return Finding("wrong-target", "error", message, tuple(dict.fromkeys([old, new, station])))
