"""How the coordinates that the instrument stored compare with ours. "It" is the instrument."""

from collections.abc import Sequence

from freestation.angles import AngleUnit, angle_size
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_many, sentences
from freestation.station.wording.geometry import in_plan_and_height
from freestation.survey.result import Placed

EXCHANGED_AXES = say("East and north are exchanged in the file: swap the axes (--swap-axes).")


def compared(count: int, plan: float, height: float | None, reasons: Sequence[Text], *, warned: bool) -> Finding:
    """The outcome for one set-up or for the whole day. They agree where there are no `reasons` for a difference."""
    size = in_plan_and_height(plan, height)
    if not reasons:
        message = say_many(
            "The instrument's own coordinates ({count} point) agree to {size}.",
            "The instrument's own coordinates ({count} points) agree to {size}.",
            count,
            size=size,
        )
        return Finding("instrument-agrees", "note", message)
    message = say_many(
        "The instrument's own coordinates ({count} point) differ from the computed ones by up to {size}.",
        "The instrument's own coordinates ({count} points) differ from the computed ones by up to {size}.",
        count,
        size=size,
    )
    return Finding("instrument-differs", "warning" if warned else "note", sentences(message, *reasons))


def other_position(shift: float, placed: Placed) -> Text:
    size = length(shift)
    if placed == "free":
        return say(
            "The instrument's station is {size} from the computed one: its resection used other points or "
            "another method.",
            size=size,
        )
    if placed == "known":
        return say(
            "The instrument's station is {size} from the computed one: it had different coordinates for this point.",
            size=size,
        )
    return say(
        "The instrument's station is {size} from the computed one: it averaged or reduced the sights that "
        "lead here differently.",
        size=size,
    )


def other_orientation(turn: float, unit: AngleUnit) -> Text:
    return say(
        "The instrument's orientation differs by {angle}: it used a different backsight, or different coordinates.",
        angle=angle_size(turn, unit),
    )


def other_scale(excess: float) -> Text:
    return say(
        "The instrument's distances differ in scale by {ppm} ppm: check the grid scale.", ppm=f"{excess * 1e6:+.0f}"
    )


def other_constant(constant: float) -> Text:
    if constant > 0:
        return say(
            "The instrument's distances are {size} longer than those used here: check the prism constant.",
            size=length(constant),
        )
    return say(
        "The instrument's distances are {size} shorter than those used here: check the prism constant.",
        size=length(constant),
    )


def no_curvature(size: float) -> Text:
    return say(
        "The instrument does not allow for the Earth's curvature and refraction, which amount to as much as {size}.",
        size=length(size),
    )


def other_height(shift: float) -> Text:
    if shift > 0:
        return say(
            "The instrument took its axis to be {size} higher: check the heights entered in it.", size=length(shift)
        )
    return say("The instrument took its axis to be {size} lower: check the heights entered in it.", size=length(shift))


def odd_positions(names: Sequence[str]) -> Text:
    return say(
        "The stored position of {names} does not follow from the sight. "
        "The cause may be an offset, an average or an edit.",
        names=listed(names),
    )


def odd_heights(names: Sequence[str]) -> Text:
    return say(
        "The stored height of {names} does not follow from the sight. "
        "The cause may be a different target height or an edit.",
        names=listed(names),
    )
