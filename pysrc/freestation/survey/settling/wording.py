"""What the data has settled, and the questions that it leaves."""

from collections.abc import Sequence

from freestation.decimals import fixed
from freestation.findings import Finding, InputError
from freestation.language import listed, say, say_many
from freestation.points import FOOT, US_FOOT, Point

AXES_EXCHANGED = Finding(
    "axes-by-sights",
    "note",
    say("The sights fit the control only with its east and north exchanged, so it is read that way."),
)
AXES_BY_SHARED_POINTS = Finding(
    "axes-by-sights",
    "note",
    say("The control fits the other points only with its east and north exchanged, so it is read that way."),
)
AXES_CONFIRMED = Finding("axes-confirmed", "note", say("The sights confirm the order of the control's axes."))
ZERO_HEIGHTS = Finding(
    "zero-heights",
    "note",
    say(
        "Every given height is exactly 0, which the sights contradict. "
        "The control is therefore treated as having no heights."
    ),
)
CONTROL_IN_FEET = {
    FOOT: Finding(
        "control-in-feet",
        "note",
        say("The control states no unit, and fits the observations only in international feet. It is now in metres."),
    ),
    US_FOOT: Finding(
        "control-in-feet",
        "note",
        say("The control states no unit, and fits the observations only in US survey feet. It is now in metres."),
    ),
}
LOCAL_CONTROL = Finding(
    "local-coordinates", "warning", say("The control's coordinates are marked as local, so the results are local too.")
)
ELLIPSOIDAL_CONTROL = Finding(
    "ellipsoidal-control",
    "note",
    say("The control's heights are above the ellipsoid, and so are all heights here. They are not levelled heights."),
)


def which_axes(point: Point) -> InputError:
    message = say(
        "The control does not state whether east or north comes first, and these sights do not show it. "
        "{name} lies either at E {east}, N {north} or at E {north}, N {east}. "
        "Choose the order (--order en or --order ne), or sight a third control point.",
        name=point.id,
        east=fixed(point.e),
        north=fixed(point.n),
    )
    return InputError(message, "axis-order")


def which_order(point: Point) -> InputError:
    """The same of a list in the app that is no control."""
    message = say(
        "The list does not state whether east or north comes first. "
        "{name} lies either at E {east}, N {north} or at E {north}, N {east}. Choose the order under Points.",
        name=point.id,
        east=fixed(point.e),
        north=fixed(point.n),
    )
    return InputError(message, "axis-order")


def which_unit() -> InputError:
    message = say(
        "The observations are in feet, and the control could be in feet or in metres. "
        "Choose its unit (--lengths m, ft or us-ft)."
    )
    return InputError(message, "control-unit")


def which_verticals(stations: Sequence[str]) -> InputError:
    message = say(
        "Every vertical angle from {stations} is near 0, as elevation angles are, and no control shows "
        "whether they are measured from the horizon or from the zenith. "
        "In a file, name the column elevation_angle or zenith.",
        stations=listed(stations),
    )
    return InputError(message, "vertical-angles")


def elevations_taken(stations: Sequence[str]) -> Finding:
    message = say(
        "The vertical angles from {stations} fit the control only as elevation angles, so they are read that way.",
        stations=listed(stations),
    )
    return Finding("elevation-angles", "note", message)


def scale_applied(scale: float) -> Finding:
    message = say(
        "The file's scale factor {factor} is applied. To use another, give the grid scale (--grid-scale).",
        factor=f"{scale:.8g}",
    )
    return Finding("scale-applied", "note", message)


def scale_refuted(scale: float) -> Finding:
    message = say(
        "The control contradicts the file's scale factor {factor}, so it is not applied.", factor=f"{scale:.8g}"
    )
    return Finding("scale-not-applied", "note", message)


def scale_overruled(scale: float) -> Finding:
    message = say(
        "The file's scale factor {factor} is not applied, since a grid or a scale is given.", factor=f"{scale:.8g}"
    )
    return Finding("scale-not-applied", "note", message)


def suspect_control(names: Sequence[str]) -> Finding:
    message = say_many(
        "The result depends on {names}, which the control list marks as suspect or simulated. Use reliable control.",
        "The result depends on {names}, which the control list marks as suspect or simulated. Use reliable control.",
        len(names),
        names=listed(names),
    )
    return Finding("suspect-control", "error", message, tuple(names))


def unfixed_control(names: Sequence[str]) -> Finding:
    message = say_many(
        "{names} has no fixed GNSS solution, and is not used as control unless you allow it (--use-unfixed).",
        "{names} have no fixed GNSS solution, and are not used as control unless you allow it (--use-unfixed).",
        len(names),
        names=listed(names),
    )
    return Finding("unfixed-control", "warning", message, tuple(names))
