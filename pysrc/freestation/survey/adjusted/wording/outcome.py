"""What an adjusted network concludes, leaves out, assumes or finds odd."""

from collections.abc import Sequence

from freestation.decimals import fixed, length
from freestation.findings import Finding, InputError
from freestation.language import Text, grouped, listed, say, say_many, sentences
from freestation.quality.verdict import Status
from freestation.quality.wording import misfit_ratio
from freestation.station.wording.verdict import hidden_shift

CONCLUSIONS: dict[Status, Text] = {
    "suspect": say("The network fails its test. Do not use this set-up as it is."),
    "unchecked": say("No check fails, but a mistake in the sights that fix this set-up could go undetected."),
    "unsolved": say("The sights give this set-up no position or no orientation."),
}
NOT_FREE = Finding(
    "not-free",
    "warning",
    say("A free network needs two control points to be fitted to, so this one is adjusted with its control held."),
)


def conclusion(status: Status, shift: float) -> Text:
    return CONCLUSIONS.get(status) or hidden_shift(shift, known=False)


def too_large(setups: int, sights: int, most_setups: int, most_sights: int) -> InputError:
    message = say_many(
        "The survey has {count} set-up and {sights} sights. "
        "At most {most_setups} set-ups and {most_sights} sights can be adjusted together. Split the survey.",
        "The survey has {count} set-ups and {sights} sights. "
        "At most {most_setups} set-ups and {most_sights} sights can be adjusted together. Split the survey.",
        setups,
        sights=grouped(sights),
        most_setups=grouped(most_setups),
        most_sights=grouped(most_sights),
    )
    return InputError(message, "too-large")


def two_solutions(name: str, places: Sequence[complex]) -> Finding:
    first, second = (f"E {fixed(place.imag, 1)}, N {fixed(place.real, 1)}" for place in places)
    message = say(
        "Two positions of {name} fit equally well: {first} and {second}. "
        "Measure a direction from it or to it, or a distance from one more placed point.",
        name=name,
        first=first,
        second=second,
    )
    return Finding("two-solutions", "error", message, (name,))


def no_coordinates(names: Sequence[str]) -> Finding:
    message = say_many(
        "No coordinates for {names}. Measure both Hz and a distance, or sight it from another set-up.",
        "No coordinates for {names}. Measure both Hz and a distance, or sight it from another set-up.",
        len(names),
        names=listed(names),
    )
    return Finding("not-determined", "warning", message, tuple(names))


def control_disagrees(names: Sequence[str], size: float, *, gross: bool) -> Finding:
    message = say(
        "The control does not fit the sights: it is off by up to {size} at {names}. "
        "The network is fitted to all of its control, so check those coordinates, or leave them out.",
        names=listed(names),
        size=length(size),
    )
    return Finding("control-disagrees", "error" if gross else "warning", message, tuple(names))


def poor_fit(sigma0: float, redundancy: int, station: str | None, name: str, *, free: bool) -> Finding:
    """The largest misfit is on the sight from `station` to `name`, or with no station at that control point."""
    if free:
        advice = say("No single mistake explains the misfit. Check the stated accuracies.")
    else:
        advice = say("No single mistake explains the misfit. A free adjustment shows whether the control is at fault.")
    return Finding("poor-fit", "error", _misfit(sigma0, redundancy, station, name, advice), (name,))


def heights_poor_fit(sigma0: float, redundancy: int, station: str | None, name: str) -> Finding:
    advice = say(
        "No single mistake explains the misfit. Check the instrument heights, the target heights and the given heights."
    )
    message = sentences(say("The heights disagree."), _misfit(sigma0, redundancy, station, name, advice))
    return Finding("height-poor-fit", "error", message, (name,))


def _misfit(sigma0: float, redundancy: int, station: str | None, name: str, advice: Text) -> Text:
    place = say("{name} (from {station})", name=name, station=station) if station else name
    size = say(
        "The misfit is {ratio} times that expected from the stated accuracies, and is largest at {name}.",
        ratio=misfit_ratio(sigma0),
        name=place,
    )
    return sentences(size, say("There are too few sights to tell which is wrong.") if redundancy < 2 else advice)
