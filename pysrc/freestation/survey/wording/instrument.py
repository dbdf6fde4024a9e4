"""How the coordinates that the instrument stored compare with ours. "It" is the instrument."""

from collections.abc import Iterable, Sequence
from typing import Literal

from freestation.angles import AngleUnit, angle_size
from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_as, say_many, sentences
from freestation.survey.result import Placed

Cause = Literal["axes", "position", "orientation", "scale", "constant", "curvature", "height", "points"]

_CAUSES: dict[Cause, Text] = {
    "axes": say_as("after “because of”", "exchanged axes"),
    "position": say_as("after “because of”", "the station's position"),
    "orientation": say_as("after “because of”", "the orientation"),
    "scale": say_as("after “because of”", "a scale factor"),
    "constant": say_as("after “because of”", "a prism constant"),
    "curvature": say_as("after “because of”", "the Earth's curvature"),
    "height": say_as("after “because of”", "the station's height"),
    "points": say_as("after “because of”", "individual points that do not follow from their sights"),
}
EXCHANGED_AXES = say("East and north are exchanged in the file: swap the axes (--swap-axes).")


def agrees(count: int, plan: float, height: float | None) -> Finding:
    if height is None:
        message = say_many(
            "The instrument's own coordinates ({count} point) agree to {size} in plan.",
            "The instrument's own coordinates ({count} points) agree to {size} in plan.",
            count,
            size=length(plan),
        )
    else:
        message = say_many(
            "The instrument's own coordinates ({count} point) agree to {size} in plan and {height} in height.",
            "The instrument's own coordinates ({count} points) agree to {size} in plan and {height} in height.",
            count,
            size=length(plan),
            height=length(height),
        )
    return Finding("instrument-agrees", "note", message)


def differs(count: int, plan: float, height: float | None, reasons: Iterable[Text], *, warned: bool) -> Finding:
    if height is None:
        sizes = say_many(
            "The instrument's own coordinates ({count} point) differ from the computed ones by up to {size} in plan.",
            "The instrument's own coordinates ({count} points) differ from the computed ones by up to {size} in plan.",
            count,
            size=length(plan),
        )
    else:
        sizes = say_many(
            "The instrument's own coordinates ({count} point) differ from the computed ones by up to {size} in "
            "plan and {height} in height.",
            "The instrument's own coordinates ({count} points) differ from the computed ones by up to {size} in "
            "plan and {height} in height.",
            count,
            size=length(plan),
            height=length(height),
        )
    return Finding("instrument-differs", "warning" if warned else "note", sentences(sizes, *reasons))


def day_agrees(count: int, size: float) -> Finding:
    message = say_many(
        "The instrument's own coordinates ({count} stored point) agree with the computed ones to {size}.",
        "The instrument's own coordinates ({count} stored points) agree with the computed ones to {size}.",
        count,
        size=length(size),
    )
    return Finding("instrument-agrees", "note", message)


def day_differs(
    count: int, plan: float, height: float, causes: Iterable[Cause], stations: Sequence[str], *, warned: bool
) -> Finding:
    message = say_many(
        "The instrument's own coordinates ({count} stored point) differ from the computed ones by up to "
        "{size} in plan and {height} in height, because of {causes}. See {stations}.",
        "The instrument's own coordinates ({count} stored points) differ from the computed ones by up to "
        "{size} in plan and {height} in height, because of {causes}. See {stations}.",
        count,
        size=length(plan),
        height=length(height),
        causes=listed([_CAUSES[cause] for cause in causes], len(_CAUSES)),
        stations=listed(stations),
    )
    return Finding("instrument-differs", "warning" if warned else "note", message, tuple(stations))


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
