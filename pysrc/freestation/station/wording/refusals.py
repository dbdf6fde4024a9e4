"""Input with which no station is solved, planned or staked out."""

from freestation.findings import InputError
from freestation.language import say


def control_off_the_grid(*, geographic: bool) -> InputError:
    if geographic:
        return InputError(say("The control points are geographic. A station needs grid points: convert them first."))
    return InputError(say("The control points are cartesian. A station needs grid points: convert them first."))


def nothing_to_plan() -> InputError:
    return InputError(say("Planning needs two control points at different places. Name them as targets."))


def incomplete_shot() -> InputError:
    return InputError(
        say("The shot needs a direction, and a horizontal distance or a slope one with its zenith angle.")
    )


def unsolved_station(name: str) -> InputError:
    return InputError(
        say("Station {name} has no position and orientation yet. Solve it before staking out.", name=name)
    )
