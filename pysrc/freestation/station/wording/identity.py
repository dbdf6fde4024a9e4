"""The outcome of the search for the control points that unnamed sights hit."""

from collections.abc import Mapping, Sequence

from freestation.findings import Finding
from freestation.language import listed, say, say_as, say_many, sentences

_MOST_SHOWN = 8

TOO_FEW = say("Identifying needs three sights with direction and distance, and three control points.")
TOO_MANY = say("There are too many control points to search. Use a list of the nearby ones.")
NOTHING_FITS = say("No three sights fit the control. Check the list and the angle unit, or name the sights.")
BY_THREE = Finding(
    "identified-by-three",
    "warning",
    say("Only three sights match, which can happen by chance in a long list. Confirm the match with a fourth sight."),
)


def identified(names: Mapping[str, str]) -> Finding:
    """From each sight's name to that of its control point."""
    pairs = [
        say_as("a sight's name, and the control point that it hit", "{old} is {new}", old=old, new=new)
        for old, new in names.items()
    ]
    return Finding("identified", "note", say("Identified: {pairs}.", pairs=listed(pairs, 12)), tuple(names.values()))


def not_all_tried(most: int, untried: int) -> Finding:
    message = say_many(
        "Only the first {most} unknown sights were tried. The remaining {count} is unchanged.",
        "Only the first {most} unknown sights were tried. The remaining {count} are unchanged.",
        untried,
        most=most,
    )
    return Finding("not-all-tried", "note", message)


def ambiguous(answers: Sequence[Sequence[tuple[str, str]]], *, or_more: bool) -> Finding:
    """Each answer pairs the sights' names with those of control points."""
    choices = (", ".join(f"{old} = {new}" for old, new in answer) for answer in answers[:_MOST_SHOWN])
    shown = "; ".join(f"({number}) {choice}" for number, choice in enumerate(choices, 1))
    shown += "; …" if len(answers) > _MOST_SHOWN else ""
    if or_more:
        cause = say_many(
            "{count} or more matches fit equally well: {answers}.",
            "{count} or more matches fit equally well: {answers}.",
            len(answers),
            answers=shown,
        )
    else:
        cause = say_many(
            "{count} match fits equally well: {answers}.",
            "{count} matches fit equally well: {answers}.",
            len(answers),
            answers=shown,
        )
    remedy = say("Name two of the sights, or add a sight to a point that breaks the symmetry.")
    return Finding("ambiguous-identity", "error", sentences(cause, remedy))
