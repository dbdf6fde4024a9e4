"""A station's conclusion, what contradicts it, and where a mistake could hide."""

from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, say
from freestation.quality.wording import misfit_size

UNSOLVED = say("These sights give no position.")
CONTRADICTED = say("The sights and the control contradict each other. Do not use this station as it is.")
UNCONTRADICTED = say("No check fails, but a mistake of any size could go undetected.")
REPEATS_CONTRADICT = say("Repeated sights to one point contradict each other. Do not use this station as it is.")
CLOSING_FAILS = say("A closing shot fails. Do not use the points that were shot since the last good check.")
FOOTING_WRONG = say("The data that this station depends on are no longer valid. Do not use it as it is.")
FOOTING_IN_DOUBT = say("The sights agree, but other input may affect this set-up.")

NO_FIT = Finding("test-failed", "error", say("At their measured scale, the sights fit no position at all."))
NO_REDUNDANCY = Finding(
    "no-redundancy", "warning", say("There is no redundancy, so no observation is checked. Add another sight.")
)


def hidden_shift(shift: float, *, known: bool) -> Text:
    size = length(shift)
    if known:
        return say("Largest undetectable shift at the end of the longest backsight: {size}.", size=size)
    return say("Largest undetectable shift: {size}.", size=size)


def large_misfit(ratio: float) -> Finding:
    return Finding("test-failed", "error", misfit_size(ratio))


def backsight_agrees(size: float) -> Text:
    return say("The backsight agrees within {size}.", size=length(size))


def large_residual(name: str, size: float, tolerance: float, *, at_expected_scale: bool) -> Finding:
    if at_expected_scale:
        message = say(
            "The largest residual at the expected scale, {size} at {name}, exceeds the tolerance of {tolerance}.",
            size=length(size),
            name=name,
            tolerance=length(tolerance),
        )
    else:
        message = say(
            "The largest residual, {size} at {name}, exceeds the tolerance of {tolerance}.",
            size=length(size),
            name=name,
            tolerance=length(tolerance),
        )
    return Finding("large-residual", "error", message, (name,))


def two_points(*, known: bool, closes: bool = False) -> Finding:
    """A known point with one backsight that `closes` is everyday work, and gets no warning."""
    if known:
        message = say("Two control points cannot reveal a wrong backsight. Sight a third one.")
    else:
        message = say("Two control points cannot reveal exchanged names or swapped axes. Sight a third one.")
    return Finding("two-points", "note" if known and closes else "warning", message)


def hardly_checked(name: str, *, direction: bool) -> Finding:
    if direction:
        message = say("The other sights hardly check the direction to {name}. Add another sight.", name=name)
    else:
        message = say("The other sights hardly check the distance to {name}. Add another sight.", name=name)
    return Finding("weak-geometry", "warning", message, (name,))


def imprecise(semi_axis: float, tolerance: float) -> Finding:
    message = say(
        "The station is fixed only to {size} (95%), which exceeds the tolerance of {tolerance}. "
        "Sight control that is spread around the station, or more accurate control.",
        size=length(semi_axis),
        tolerance=length(tolerance),
    )
    return Finding("weak-geometry", "warning", message)
