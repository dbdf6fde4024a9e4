"""What is amiss with a set-up's sights and their reduction, and with the points measured from it."""

from freestation.angles import AngleUnit, format_angle, format_small_angle
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_many, sentences

NO_GRID_SCALE = Finding(
    "no-grid-scale",
    "warning",
    say("The station is too far outside the grid's area for its scale to be known, so no grid scale is applied."),
)
NO_MEAN_HEIGHT = Finding(
    "no-height",
    "warning",
    say(
        "No height is known, so distances are reduced as at sea level, which leaves them 16 ppm too long for "
        "each 100 m of height. Give the mean height."
    ),
)
NO_INSTRUMENT_HEIGHT = Finding(
    "no-instrument-height",
    "warning",
    say(
        "The instrument height is missing, so heights cannot be carried between the station mark and the "
        "targets. Enter it, or 0 if the station's height is that of the instrument's axis."
    ),
)


def unread_heights(column: str) -> Finding:
    message = say(
        "The column “{name}” looks like instrument or target heights, and is not read, so the sights give no "
        "heights. Name it hi or ht, or remove it.",
        name=column,
    )
    return Finding("unread-heights", "warning", message)


def unknown_control(names: tuple[str, ...]) -> Finding:
    message = say(
        "{names}: marked as control, but not in the control list. Add the point or correct its name.",
        names=listed(names),
    )
    return Finding("unknown-control", "warning", message, names)


def repeated_name(names: tuple[str, ...]) -> Finding:
    message = say(
        "Sights with the same name give different positions, so each is listed: {names}. Rename them.",
        names=listed(names),
    )
    return Finding("repeated-name", "warning", message, names)


def no_zenith(names: tuple[str, ...]) -> Finding:
    message = say(
        "The slope distance to {names} has no zenith angle and is not used. Add the angle.", names=listed(names)
    )
    return Finding("no-zenith", "warning", message, names)


def two_distances(names: tuple[str, ...]) -> Finding:
    message = say(
        "The horizontal distance to {names} does not agree with the slope distance and zenith angle. "
        "The slope distance is used: clear whichever is wrong.",
        names=listed(names),
    )
    return Finding("two-distances", "error", message, names)


def stored_point_differs(names: tuple[str, ...]) -> Finding:
    message = say(
        "The instrument's stored coordinates of {names} do not follow from the sight, although those of its "
        "other points do. Check in the instrument for an offset, a different target height or an edit.",
        names=listed(names),
    )
    return Finding("stored-point-differs", "error", message, names)


def no_target_height(names: tuple[str, ...]) -> Finding:
    message = say(
        "The sight to {names} has no target height and gives no height. Enter it, or 0 for no pole.",
        names=listed(names),
    )
    return Finding("no-target-height", "warning", message, names)


def directions_differ(name: str, spread: float, unit: AngleUnit, *, gross: bool) -> Finding:
    size = format_angle(spread, unit) if spread > 0.02 else format_small_angle(spread, unit)
    cause = say("The repeated sights to {name} disagree: their directions differ by {size}.", name=name, size=size)
    return _spread("large-spread", name, cause, gross)


def distances_differ(name: str, spread: float, *, gross: bool) -> Finding:
    cause = say(
        "The repeated sights to {name} disagree: their distances differ by {size}.", name=name, size=length(spread)
    )
    return _spread("large-spread", name, cause, gross)


def heights_differ(name: str, spread: float, *, gross: bool) -> Finding:
    cause = say(
        "The repeated sights to {name} disagree: their heights differ by {size}.", name=name, size=length(spread)
    )
    return _spread("height-spread", name, cause, gross)


def _spread(code: str, name: str, cause: Text, gross: bool) -> Finding:
    message = sentences(cause, say("Switch off the sight that disagrees, or measure again."))
    return Finding(code, "error" if gross else "warning", message, (name,))


def no_detail_point(names: tuple[str, ...], *, oriented: bool) -> Finding:
    if oriented:
        cause = say("A detail point needs both a direction and a distance.")
    else:
        cause = say("Detail points need a direction to a control point to orient them.")
    message = sentences(say("No coordinates for {names}.", names=listed(names)), cause)
    return Finding("no-detail-point", "warning", message, names)


def outside_control(names: tuple[str, ...]) -> Finding:
    message = say_many(
        "{count} detail point lies far outside the control, where errors are magnified ({names}). "
        "Sight a control point beyond it.",
        "{count} detail points lie far outside the control, where errors are magnified ({names}). "
        "Sight a control point beyond them.",
        len(names),
        names=listed(names),
    )
    return Finding("outside-control", "warning", message, names)


def closing_agrees(name: str, size: float) -> Finding:
    message = say(
        "The closing shot to {name} agrees to {size}: the instrument has not moved.", name=name, size=length(size)
    )
    return Finding("closing-agrees", "note", message, (name,))


def instrument_moved(name: str, size: float, *, gross: bool) -> Finding:
    message = say(
        "The closing shot to {name} is {size} off: the instrument has moved. "
        "Set up again, and repeat the points measured since the last good check.",
        name=name,
        size=length(size),
    )
    return Finding("instrument-moved", "error" if gross else "warning", message, (name,))


def fitted_scale(scale: float, *, measured: bool, staked: bool) -> Finding:
    """`measured` and `staked` say whether new points and staked ones take that scale."""
    cause = say("The sights fit the control best at a scale of {ppm} ppm.", ppm=f"{(scale - 1) * 1e6:+.0f}")
    if staked:
        effect = say("It is applied to new and staked points, because a free scale was chosen.")
    elif measured:
        effect = say(
            "This scale is significant, so it is applied to new points. Staked points keep their true dimensions."
        )
    else:
        effect = say("This scale is not significant, so new and staked points keep their true dimensions.")
    return Finding("fitted-scale", "note", sentences(cause, effect))


def suspect_design(name: str) -> Finding:
    message = say("{name} is marked as doubtful in its list. Check it before you stake it out.", name=name)
    return Finding("suspect-design", "error", message, (name,))
