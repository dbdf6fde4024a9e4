"""What a survey says, in whole sentences: of `setups`, of the whole `day`, and of the `instrument`'s coordinates."""

from freestation.findings import Finding
from freestation.language import Text, say, say_as
from freestation.survey.result import Traverse

LOCAL = Finding(
    "local-coordinates",
    "warning",
    say(
        "These coordinates are local: no usable coordinates were given, so the first set-up is placed at E "
        "1000, N 1000, H 100, with its circle's zero as north. Add control to put them on a grid."
    ),
)


def ratio(traverse: Traverse) -> str:
    return "" if traverse.ratio is None else f"1 : {float(f'{traverse.ratio:.3g}'):,.0f}".replace(",", " ")


def traverse_name(traverse: Traverse) -> Text:
    return say_as("name of a traverse", "{first} to {last}", first=traverse.stations[0], last=traverse.closes_on)
