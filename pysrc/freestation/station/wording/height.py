"""What is doubtful about a station's height."""

from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import listed, say, sentences

NO_TARGET_HEIGHTS = Finding("no-target-height", "note", say("No target heights are given, so they are taken as 0."))
INSTRUMENT_HEIGHT_ZERO = Finding(
    "no-instrument-height", "note", say("No instrument height is given, so it is taken as 0.")
)
HEIGHT_OF_THE_AXIS = Finding(
    "no-instrument-height", "note", say("No instrument height is given, so H is the height of the instrument's axis.")
)


def too_few_heights(names: tuple[str, ...]) -> Finding:
    message = say(
        "The height depends on {names} alone. Sight three points with heights to check it.", names=listed(names)
    )
    return Finding("height-unchecked", "note", message, names)


def imprecise(interval: float) -> Finding:
    message = say(
        "The height is fixed only to {size} (95%). Sight nearer or more accurate points.", size=length(interval)
    )
    return Finding("height-unchecked", "note", message)


def odd_height(name: str, error: float, *, others_agree: bool) -> Finding:
    size = length(error)
    if others_agree:
        cause = say("The height from {name} differs from the others by {size}.", name=name, size=size)
    else:
        cause = say(
            "The height from {name} differs by {size} from the others, which do not agree well either.",
            name=name,
            size=size,
        )
    remedy = say("Check its target height and its given height, or use it for position only.")
    return Finding("height-blunder", "error", sentences(cause, remedy), (name,))


def two_heights_differ(names: tuple[str, ...], gap: float) -> Finding:
    message = say(
        "The heights from {names} differ by {size}. "
        "Check the instrument and target heights, or sight a third point to tell which is wrong.",
        names=listed(names),
        size=length(gap),
    )
    return Finding("height-blunder", "error", message, names)
