"""What a survey says about the whole day."""

from collections.abc import Mapping, Sequence

from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, joined, listed, say, say_many, sentences


def told_once(messages: Mapping[str, Text]) -> Text:
    """Tell what several set-ups have in common, in the words of the first. The `messages` are by their labels."""
    first, *others = messages
    return sentences(joined(": ", (first, messages[first])), same_at(others))


def same_at(stations: Sequence[str]) -> Text | None:
    return say("The same was found at {stations}.", stations=listed(stations)) if stations else None


def more_errors(count: int) -> Finding:
    message = say_many(
        "There is {errors} more error, listed under its set-up.",
        "There are {errors} more errors, listed under their set-ups.",
        count,
        errors=count,
    )
    return Finding("more-errors", "error", message)


def nearly_closes(name: str, control: str, size: float) -> Finding:
    message = say(
        "{name}, at the end of a chain of set-ups, lies {size} from the control point {other}. "
        "If they are the same point, give them the same name, so that the traverse can be checked.",
        name=name,
        size=length(size),
        other=control,
    )
    return Finding("nearly-closes", "note", message, (name, control))
