"""What a survey says about one set-up. "It" is that set-up."""

from collections.abc import Mapping, Sequence

from freestation.decimals import fixed, length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_many, sentences
from freestation.survey.wording.day import same_at

JOINED_CONCLUSION = say(
    "This set-up is fitted to the control together with others, so a mistake within the group could go undetected."
)
TOO_WEAK = say(
    "The checks agree, but they are too weak, or the position is too imprecise, for this set-up to count as checked."
)
SUSPECT = say("A check that involves this set-up fails. Do not use it as it is.")
ONE_BACKSIGHT = Finding(
    "open-traverse",
    "note",
    say(
        "This set-up depends on its backsight alone. "
        "A sight to another known point, from here or from a later set-up, would check it."
    ),
)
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


def vouched(station: str, name: str, size: float, allowed: float) -> Text:
    return say(
        "The check shot from {station} to {name} agrees to {size}. A difference of {allowed} would have been detected.",
        station=station,
        name=name,
        size=length(size),
        allowed=length(allowed),
    )


def no_better_than(source: str) -> Text:
    return say("This set-up is no more reliable than {station}, on which it depends.", station=source)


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
        message = say(
            "The height depends on {station}, whose height is suspect. Correct that set-up first.", station=source
        )
        return Finding("height-source-suspect", "error", message, (source,))
    message = say("This set-up depends on {station}, which is suspect. Correct that set-up first.", station=source)
    return Finding("source-suspect", "error", message, (source,))


def source_unchecked(source: str) -> Finding:
    message = say("This set-up depends on {station}, which is not checked.", station=source)
    return Finding("source-unchecked", "note", message, (source,))


def loosely_fixed(station: str, name: str, size: float, major: float) -> Finding:
    message = say(
        "The sight from {station} to {name} agrees to {size}, but this set-up is fixed only to {precision} "
        "(95%), which exceeds the tolerance. Sight control near it.",
        station=station,
        name=name,
        size=length(size),
        precision=length(major),
    )
    return Finding("weak-geometry", "note", message)


def weakly_checked(station: str, name: str, size: float) -> Finding:
    message = say(
        "The sight from {station} to {name} agrees to {size}, but a mistake could still go undetected. "
        "Sight another control point, well away from the others.",
        station=station,
        name=name,
        size=length(size),
    )
    return Finding("weak-geometry", "note", message)


def backsight_contradicts(name: str, source: str, size: float) -> Finding:
    message = say(
        "This set-up's sights disagree by {size} with the position of {name} measured from {station}. "
        "Check that the instrument stands on that point, then check the backsight's name and the distance "
        "from both ends.",
        size=length(size),
        station=source,
        name=name,
    )
    return Finding("backsight-failed", "error", message, (name,))


def joined_with(others: Sequence[str], common: Sequence[str]) -> Finding:
    if others:
        message = say(
            "This set-up is computed in a local system together with {stations}, and then fitted to {names}.",
            stations=listed(others),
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


def other_points(names: Sequence[str]) -> Text:
    """The fix for sights that miss the points of those names."""
    if len(names) == 1:
        return say("It is another point")
    return say("{names} are other points", names=listed(names))
