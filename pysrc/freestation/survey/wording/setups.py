"""What a survey says about one set-up. "It" is that set-up."""

from collections.abc import Mapping, Sequence

from freestation.decimals import fixed, length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_many, sentences

JOINED_CONCLUSION = say(
    "It is fitted on the control together with other set-ups, so a mistake could hide in the group."
)
TOO_WEAK = say("Its checks agree, but it is not fixed well enough, or they are too weak, to call it checked.")
SUSPECT = say("A check that involves this set-up fails. Do not use it as it is.")
ONE_BACKSIGHT = Finding(
    "open-traverse",
    "note",
    say("Only its backsight holds it. A sight to another known point, from here or further on, would check it."),
)
PLACED_BY_SHOTS = Finding(
    "placed-by-shots",
    "warning",
    say(
        "The file has no station record here. The set-up stands where the coordinates stored with its shots show "
        "that the instrument believed it stood, which nothing checks."
    ),
)
ORIENTED_AS_STORED = Finding(
    "azimuth-given",
    "warning",
    say("Oriented as the instrument was, by the coordinates that it stored. Nothing checks that."),
)
CIRCLE_AS_NORTH = Finding(
    "circle-as-north",
    "warning",
    say(
        "Nothing orients this set-up, so its directions are taken as azimuths. If they are not, its points are all "
        "turned about it. Sight a known point, or give the azimuth to a backsight."
    ),
)


def vouched(station: str, name: str, size: float, allowed: float) -> Text:
    return say(
        "The sight from {station} to {name} checks it: that agrees to {size}, and {allowed} would have shown.",
        station=station,
        name=name,
        size=length(size),
        allowed=length(allowed),
    )


def no_better_than(source: str) -> Text:
    return say("It is no better than {station}, on which it rests.", station=source)


def measured_ties(sources: Mapping[str, str]) -> Finding:
    """Each tie with the set-up that measured it."""
    message = say_many(
        "The mistake may also lie in the sight that first measured {names}, which is therefore suspect too.",
        "The mistake may also lie in the sight that first measured {names}, which is therefore suspect too.",
        len(sources),
        names=listed([say("{name} (from {station})", name=name, station=source) for name, source in sources.items()]),
    )
    return Finding("tie-contradicted", "warning", message, tuple(sources))


def source_suspect(source: str, *, height: bool) -> Finding:
    if height:
        message = say("Its height rests on {station}, whose height is suspect. Mend that first.", station=source)
        return Finding("height-source-suspect", "error", message, (source,))
    message = say("It rests on {station}, which is suspect. Mend that first.", station=source)
    return Finding("source-suspect", "error", message, (source,))


def source_unchecked(source: str) -> Finding:
    message = say("It rests on {station}, which is not checked.", station=source)
    return Finding("source-unchecked", "note", message, (source,))


def loosely_fixed(station: str, name: str, size: float, major: float) -> Finding:
    message = say(
        "The sight from {station} to {name} agrees to {size}, but this set-up is only fixed to {precision} (95%), "
        "more than the tolerance. Sight control near it.",
        station=station,
        name=name,
        size=length(size),
        precision=length(major),
    )
    return Finding("weak-geometry", "note", message)


def weakly_checked(station: str, name: str, size: float) -> Finding:
    message = say(
        "The sight from {station} to {name} agrees to {size}, but that leaves room for a mistake. "
        "Sight a further control point, well away from the others.",
        station=station,
        name=name,
        size=length(size),
    )
    return Finding("weak-geometry", "note", message)


def backsight_contradicts(name: str, source: str, size: float) -> Finding:
    message = say(
        "Its sights disagree by {size} with where {station} put {name}. Check that the instrument stands on "
        "that point, the backsight's name, and the distance from both ends.",
        size=length(size),
        station=source,
        name=name,
    )
    return Finding("backsight-failed", "error", message, (name,))


def joined_with(others: Sequence[str], common: Sequence[str]) -> Finding:
    if others:
        message = say(
            "Together with {stations}, it is built in a frame of its own, and fitted on {names}.",
            stations=listed(others),
            names=listed(common),
        )
    else:
        message = say("It is built in a frame of its own, and fitted on {names}.", names=listed(common))
    return Finding("joined", "note", message, tuple(common))


def instruments_place(name: str) -> Finding:
    message = say(
        "Its sights do not place it, so it stands where the instrument put {name}, which nothing checks. "
        "Give the control that the instrument used.",
        name=name,
    )
    return Finding("placed-by-instrument", "warning", message, (name,))


def keyed_again(name: str, station: str, gap: float | None) -> Finding:
    if gap is None:
        change = say("{name} was keyed in again.", name=name)
    else:
        change = say("{name} was keyed in again, {size} away.", name=name, size=length(gap))
    return _keyed(change, name, station)


def height_keyed_again(name: str, station: str, new: float, old: float | None) -> Finding:
    change = say(
        "The height of {name} was keyed in again, as {new} m in place of {old} m.",
        name=name,
        new=fixed(new),
        old=fixed(old),
    )
    return _keyed(change, name, station)


def _keyed(change: Text, name: str, station: str) -> Finding:
    message = sentences(change, say("That holds from {station} on.", station=station))
    return Finding("keyed-again", "warning", message, (name,))


def used_again(names: Sequence[str]) -> Finding:
    distinct = tuple(dict.fromkeys(names))
    message = say("The name of a point elsewhere, and so taken as another point: {names}.", names=listed(distinct))
    return Finding("repeated-name", "warning", message, distinct)


def not_tied(station: str, shared: Sequence[str], nearby: str | None) -> Finding:
    """`shared` are the placed points that it sights, and `nearby` is one that it could."""
    message = _partly_tied(station, listed(shared), nearby) if shared else _untied(station, nearby)
    return Finding("not-tied", "error", message, (station,))


def not_oriented(station: str, targets: Sequence[str]) -> Finding:
    """`targets` are the names that it sights, of which one may be a mistyped backsight."""
    message = say(
        "Nothing orients {station}: no direction goes to a point that has a position. "
        "Check the backsight's name among {names}, sight a known point, or give the azimuth to a backsight.",
        station=station,
        names=listed(targets or [station]),
    )
    return Finding("not-oriented", "error", message, (station,))


def _partly_tied(station: str, names: Text, nearby: str | None) -> Text:
    if nearby:
        return say(
            "{station} sights only {names} of the points that have a position. A direction and a distance to "
            "one more, such as {name}, would place it. So would a sight to {station} from a placed set-up.",
            station=station,
            names=names,
            name=nearby,
        )
    return say(
        "{station} sights only {names} of the points that have a position. A direction and a distance to "
        "one more would place it. So would a sight to {station} from a placed set-up.",
        station=station,
        names=names,
    )


def _untied(station: str, nearby: str | None) -> Text:
    if nearby:
        return say(
            "Nothing ties {station} in: it neither stands on nor sights a point that has a position. Directions and "
            "distances to two, such as {name}, would place it. So would coordinates for {station} and a backsight.",
            station=station,
            name=nearby,
        )
    return say(
        "Nothing ties {station} in: it neither stands on nor sights a point that has a position. Directions and "
        "distances to two would place it. So would coordinates for {station} and a backsight.",
        station=station,
    )
