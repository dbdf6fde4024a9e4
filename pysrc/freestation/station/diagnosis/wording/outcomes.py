"""What the diagnosis concludes. A claim is a complete clause, and advice is a sentence or empty."""

from collections.abc import Sequence

from freestation.angles import AngleUnit, format_angle, wrap
from freestation.decimals import length, length_in_m
from freestation.findings import Finding
from freestation.language import Text, grouped, listed, say, say_many, sentences

POOR_CONTROL_WOULD_DO = Finding(
    "ambiguous-diagnosis",
    "warning",
    say("Control that is less accurate than stated would explain the misfit about as well. Sight one more point."),
)
TOO_FEW_TO_TELL = Finding(
    "poor-fit", "error", say("There are too few sights to tell which one is wrong. Sight another control point.")
)
SEVERAL_MISTAKES = Finding(
    "poor-fit",
    "error",
    say("Neither one mistake nor two explain the misfit, so there are probably several. Check every name and value."),
)

ANY_POINT_DECIDES = say("A sight to one more control point would show which is right.")
NEW_DIRECTION_DECIDES = say(
    "A sight to one more control point, nearer or farther and in a new direction, would show which is right."
)


def mistake(claim: Text, before: float | None, after: float, advice: str) -> Text:
    """The largest residuals with and without the mistake. `before` is None where it is unknown, or no larger."""
    if before is None:
        effect = say("{claim}: the largest residual is then {after}.", claim=claim, after=length(after))
    else:
        effect = say(
            "{claim}: the largest residual falls from {before} to {after}.",
            claim=claim,
            before=length(before),
            after=length(after),
        )
    return sentences(effect, advice)


def height_mistake(claim: Text, after: float, advice: str) -> Text:
    return sentences(say("{claim}: the other heights agree within {size}.", claim=claim, size=length(after)), advice)


def first_mistake(claim: Text) -> Text:
    return sentences(claim + ".", say("There is also a second mistake."))


def second_mistake(claim: Text, after: float) -> Text:
    effect = say("With both mistakes corrected, the largest residual is about {size}.", size=length(after))
    return sentences(claim + ".", effect)


def rival(claims: Sequence[Text], names: tuple[str, ...], decider: str = "") -> Finding:
    message = sentences(
        say("Another explanation fits about equally well."), *(claim + "." for claim in claims), decider
    )
    return Finding("ambiguous-diagnosis", "warning", message, names)


def unsure_of_two(names: Sequence[str], decider: Text) -> Finding:
    doubt = say(
        "Two mistakes, at {names}, would explain the misfit, but too few sights remain to be sure.", names=listed(names)
    )
    return Finding("poor-fit", "error", sentences(doubt, decider))


def sight_decides(name: str, hz: float, hd: float, unit: AngleUnit) -> Text:
    return say(
        "A sight to {name} (near Hz {direction}, {distance}) would show which is right.",
        name=name,
        direction=format_angle(wrap(hz), unit),
        distance=length_in_m(hd, 0),
    )


def repeat_decides(name: str) -> Text:
    return say("Measuring {name} again would show which is right.", name=name)


def poor_control(apparent: float, stated: float) -> Finding:
    message = say(
        "No single mistake explains the misfit: the control seems accurate to about {size}, not the stated {stated}.",
        size=length(apparent),
        stated=length(stated),
    )
    return Finding("poor-fit", "error", message)


def not_diagnosed(sighted: int, limit: int) -> Finding:
    cause = say_many(
        "No search for a mistake was made, because {count} control point is sighted, and the limit is {limit}.",
        "No search for a mistake was made, because {count} control points are sighted, and the limit is {limit}.",
        sighted,
        limit=grouped(limit),
    )
    remedy = say("Look at the largest residuals, or use some of the control points as detail points.")
    return Finding("not-diagnosed", "error", sentences(cause, remedy))
