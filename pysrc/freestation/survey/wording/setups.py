"""What a survey says about one set-up. "It" is that set-up."""

from collections.abc import Sequence

from freestation.decimals import length, length_in_m
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_many, sentences
from freestation.survey.wording.day import same_at

PLACED_BY_SHOTS = Finding(
    "placed-by-shots",
    "warning",
    say(
        "The file has no station record here. "
        "The station's position is recovered from the coordinates stored with its shots, and is unchecked."
    ),
)
CIRCLE_AS_NORTH = Finding(
    "circle-as-north",
    "warning",
    say(
        "This set-up has no orientation, so its directions are taken as azimuths. "
        "If they are not azimuths, all its points are rotated about the station. "
        "Sight a known point, or give the azimuth to a backsight."
    ),
)


def joined_with(others: int, common: Sequence[str]) -> Finding:
    if others:
        message = say_many(
            "This set-up is computed in a local system together with {count} other, and then fitted to {names}.",
            "This set-up is computed in a local system together with {count} others, and then fitted to {names}.",
            others,
            names=listed(common),
        )
    else:
        message = say("This set-up is computed in a local system, and then fitted to {names}.", names=listed(common))
    return Finding("joined", "note", message, tuple(common))


def instruments_place(name: str) -> Finding:
    message = say(
        "The sights do not determine this set-up, so the instrument's own position of {name} is used, "
        "unchecked. Give the control that the instrument used.",
        name=name,
    )
    return Finding("placed-by-instrument", "warning", message, (name,))


def left_behind(stations: Sequence[str], name: str, size: float) -> Finding:
    message = say(
        "The control puts {name} {size} from where the instrument had it. The points of {stations} do not follow, "
        "because they rest on the instrument's own coordinates. Give the control that those were worked out from.",
        name=name,
        size=length(size),
        stations=listed(stations),
    )
    return Finding("not-on-control", "warning", message, tuple(stations))


def keyed_again(name: str, station: str, gap: float | None) -> Finding:
    if gap is None:
        change = say("{name} was keyed in again.", name=name)
    else:
        change = say("{name} was keyed in again, {size} away.", name=name, size=length(gap))
    return _keyed(change, name, station)


def height_keyed_again(name: str, station: str, new: float, old: float) -> Finding:
    change = say(
        "The height of {name} was keyed in again, as {new} in place of {old}.",
        name=name,
        new=length_in_m(new),
        old=length_in_m(old),
    )
    return _keyed(change, name, station)


def _keyed(change: Text, name: str, station: str) -> Finding:
    message = sentences(change, say("The new value applies from {station} onwards.", station=station))
    return Finding("keyed-again", "warning", message, (name,))


def not_tied(code: str, stations: Sequence[str], shared: Sequence[str], nearby: str | None) -> Finding:
    """`shared` are the placed points that those set-ups are tied to, and `nearby` is one that they could be."""
    example = say("A suitable point is {name}.", name=nearby) if nearby else None
    if shared:
        told = say("The sights do not determine {stations}.", stations=listed(stations))
        # Other languages need the number of the set-ups that "it" stands for.
        remedy = say_many(
            "It is tied only to {names}: from {station}, measure Hz and distance to another placed point.",
            "They are tied only to {names}: from {station}, measure Hz and distance to another placed point.",
            len(stations),
            names=listed(shared),
            station=stations[0],
        )
        return Finding(code, "error", sentences(told, remedy, example), tuple(stations))
    told = say(
        "{station} is not tied to the survey: it neither stands on nor sights a point with coordinates. "
        "Measure directions and distances to two known points, or give coordinates for {station} and a "
        "backsight.",
        station=stations[0],
    )
    return Finding(code, "error", sentences(told, example, same_at(stations[1:])), tuple(stations))


def not_oriented(station: str, targets: Sequence[str]) -> Finding:
    """`targets` are the names that it sights, of which one may be a mistyped backsight."""
    message = say(
        "{station} has no orientation: no direction is measured to a point with coordinates. "
        "Check the backsight's name among {names}, sight a known point, or give the azimuth to a backsight.",
        station=station,
        names=listed(targets or [station]),
    )
    return Finding("not-oriented", "error", message, (station,))
