"""Input with which no station is solved, planned or staked out."""

from freestation.findings import InputError
from freestation.language import say

_OUT_OF_RANGE = {
    "sigma_hz": say("The direction accuracy is out of range. It must be more than 0 and at most 3600″."),
    "sigma_distance": say("The distance accuracy is out of range. It must be between 0 and 10,000 mm."),
    "sigma_ppm": say("The distance accuracy in ppm is out of range. It must be between 0 and 10,000."),
    "sigma_control": say("The control accuracy is out of range. It must be between 0 and 100,000 mm."),
    "tolerance": say("The tolerance is out of range. It must be more than 0 mm."),
    "prism_constant": say("The prism constant is out of range. It must be between −1000 and 1000 mm."),
    "mean_height": say("The mean height is out of range. It must be between −12,000 and 12,000 m."),
    "grid_scale": say("The grid scale is out of range. It must be a factor near 1, such as 0.9996."),
}


def unknown_method(name: str) -> InputError:
    return InputError(say("“{name}” is not a method. Use helmert or least-squares.", name=name))


def unknown_scale(name: str) -> InputError:
    return InputError(say("“{name}” is not a scale option. Use free or fixed.", name=name))


def out_of_range(option: str) -> InputError:
    return InputError(_OUT_OF_RANGE[option], "bad-setting")


def no_distance_accuracy() -> InputError:
    return InputError(say("The distance accuracy is zero. Give more than 0 mm or more than 0 ppm."), "bad-setting")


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
