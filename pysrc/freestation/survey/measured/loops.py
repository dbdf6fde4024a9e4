"""The loop that a check closes: the set-ups between its sight and the point's first position."""

from dataclasses import dataclass

from freestation.survey.measured.checks import Check
from freestation.survey.measured.register import CoordinateRegister
from freestation.survey.setup import SurveySetup


@dataclass(frozen=True)
class Loop:
    """`near` leads back from the set-up that sights, and `far` from the one that first measured the point.

    `fork` is the set-up that both hang on, if there is one.
    """

    near: list[SurveySetup]
    far: list[SurveySetup]
    fork: SurveySetup | None

    @property
    def members(self) -> list[SurveySetup]:
        return [*self.near, *self.far]


class TraverseTree:
    """Which set-up each one has its position from. One on control has none."""

    def __init__(self, register: CoordinateRegister) -> None:
        self.parent: dict[SurveySetup, SurveySetup | None] = {}
        self.depth: dict[SurveySetup, int] = {}
        for setup, placement in register.placements.items():
            ties = placement.ties
            determinations = [ties.occupied.plan] if ties.occupied else ties.determinations
            parent = self.parent[setup] = next(
                (each.setup for each in determinations if each.setup in self.depth), None
            )
            self.depth[setup] = self.depth[parent] + 1 if parent else 0

    def loop(self, check: Check) -> Loop:
        return self.between(check.setup, check.first.setup)

    def between(self, near: SurveySetup, far: SurveySetup | None) -> Loop:
        branches: tuple[list[SurveySetup], list[SurveySetup]] = ([], [])
        ends = [near, far]
        while ends[0] is not ends[1]:
            depths = [-1 if end is None else self.depth[end] for end in ends]
            side = int(depths[1] > depths[0])
            setup = ends[side]
            assert setup is not None
            branches[side].append(setup)
            ends[side] = self.parent[setup]
        return Loop(*branches, ends[0])
