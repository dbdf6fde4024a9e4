"""What a survey says about the whole day."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, listed, say, say_many, sentences

# By their code: the warnings of single set-ups that a look at the whole must not miss.
WARNINGS: dict[str, Callable[[Sequence[str]], Text]] = {
    "unread-geometry": lambda stations: say_many(
        "A record in the file may affect {stations}, which therefore cannot be called checked.",
        "A record in the file may affect {stations}, which therefore cannot be called checked.",
        len(stations),
        stations=listed(stations),
    ),
    "new-setup-suspected": lambda stations: say_many(
        "The instrument may have been set up again during {stations}. See that set-up's findings.",
        "The instrument may have been set up again during {stations}. See those set-ups' findings.",
        len(stations),
        stations=listed(stations),
    ),
    "instrument-moved": lambda stations: say(
        "A closing shot shows that the instrument moved at {stations}, though within the tolerance.",
        stations=listed(stations),
    ),
    "circle-as-north": lambda stations: say(
        "There is no orientation at {stations}, so the directions are taken as azimuths. Sight a known point.",
        stations=listed(stations),
    ),
    "placed-by-instrument": lambda stations: say(
        "The sights do not determine {stations}, so the instrument's own result is used.", stations=listed(stations)
    ),
    "no-detail-point": lambda stations: say(
        "Some sights from {stations} give no point, since they lack a direction or a distance.",
        stations=listed(stations),
    ),
    "no-instrument-height": lambda stations: say(
        "The instrument height is missing at {stations}, so some heights are left empty. Enter it.",
        stations=listed(stations),
    ),
    "no-target-height": lambda stations: say(
        "Some sights from {stations} have no target height, and give no height.", stations=listed(stations)
    ),
    "no-zenith": lambda stations: say(
        "Some slope distances from {stations} have no zenith angle, and are not used.", stations=listed(stations)
    ),
    "saved-list-differs": lambda stations: say(
        "Control that is used from {stations} no longer matches the transformation that it was saved from.",
        stations=listed(stations),
    ),
    "bad-cell": lambda stations: say(
        "Some sights from {stations} are left out until they are corrected.", stations=listed(stations)
    ),
    "bad-control": lambda stations: say(
        "A point sighted from {stations} does not count as control until it is corrected.", stations=listed(stations)
    ),
}


def warning_at(code: str, stations: Sequence[str]) -> Finding:
    return Finding(code, "warning", WARNINGS[code](stations), tuple(stations))


def heights_of_axes(stations: Sequence[str]) -> Finding:
    message = say(
        "No instrument height is given, so H of {stations} is the height of the instrument's axis.",
        stations=listed(stations),
    )
    return Finding("no-instrument-height", "note", message, tuple(stations))


def preceded(finding: Finding, first: Finding) -> Finding:
    return replace(finding, message=sentences(first.message, finding.message))


def more_errors(count: int) -> Finding:
    message = say_many(
        "There is {errors} more error, listed under its set-up.",
        "There are {errors} more errors, listed under their set-ups.",
        count,
        errors=count,
    )
    return Finding("more-errors", "error", message)


def strained(names: Sequence[str]) -> Finding:
    message = say(
        "Check shots to {names} differ by more than the stated accuracies allow, but are within the tolerance.",
        names=listed(names),
    )
    return Finding("check-failed", "warning", message, tuple(names))


def nearly_closes(name: str, control: str, size: float) -> Finding:
    message = say(
        "{name}, at the end of a chain of set-ups, lies {size} from the control point {other}. "
        "If they are the same point, give them the same name, so that the traverse can be checked.",
        name=name,
        size=length(size),
        other=control,
    )
    return Finding("nearly-closes", "note", message, (name, control))
