"""What a network's failed test comes from: one mistake after another, poorer accuracies, or something unknown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar, cast

from freestation.fieldbook.options import StationOptions
from freestation.quality.misfit import GROSS, PoorerAccuracy, is_ordinary, likeliest
from freestation.survey.adjusted.heights import HeightAdjustment
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.ranking import Hypothesis, Ranking, largest_residual, rank
from freestation.survey.adjusted.wording import progress
from freestation.survey.work import Steps

_Fitted = TypeVar("_Fitted", PlanAdjustment, HeightAdjustment)

# Each mistake costs some tens of adjustments, and more than a few are a sign of some other cause.
_MOST_MISTAKES = 5


@dataclass(frozen=True, eq=False)
class Step(Generic[_Fitted]):
    """The mistakes that could explain why the adjustment `before` fails."""

    before: _Fitted
    ranking: Ranking


@dataclass(eq=False)
class Search(Generic[_Fitted]):
    """`sound` is the `first` adjustment without its `mistakes`, and at the `poorer` accuracy that fits the rest.

    Where the rest fails, `failing` is its adjustment at the stated accuracies, and `guess` says what may be wrong.
    """

    first: _Fitted
    sound: _Fitted
    mistakes: list[Step[_Fitted]] = field(default_factory=list)
    failing: _Fitted | None = None
    guess: Ranking | None = None
    poorer: PoorerAccuracy | None = None


def search(
    whole: _Fitted,
    hypotheses: Callable[[_Fitted], Steps[list[Hypothesis]]],
    at_accuracy: Callable[[_Fitted, StationOptions], _Fitted | None],
    poorer: Callable[[StationOptions], Iterable[PoorerAccuracy]],
) -> Steps[Search[_Fitted]]:
    """Take the best mistake out while one stands out. `at_accuracy` adjusts the same network with other options."""

    def fitting(adjustment: _Fitted, options: StationOptions) -> _Fitted | None:
        again = at_accuracy(adjustment, options)
        return again if again and again.passed else None

    found = Search(whole, whole)
    # Two mistakes of one size hide each other, so one that does not stand out is taken out on trial.
    on_trial: Step[_Fitted] | None = None
    while not found.sound.passed:
        yield progress.SEEKING
        before = cast(_Fitted, on_trial.ranking.best.rest) if on_trial else found.sound
        options = before.network.options
        steps = () if largest_residual(before) > GROSS * options.tolerance else poorer(options)
        accuracy, at_poorer = likeliest(steps, partial(fitting, before), lambda each: each) or (None, None)
        ranking = None if before.passed else rank((yield from hypotheses(before)), before)
        ordinary = at_poorer if accuracy and accuracy.is_ordinary else None
        best = ranking.best if ranking and ranking.stands_out and len(found.mistakes) < _MOST_MISTAKES else None
        if ranking and best and not is_ordinary(best.fit, before, ordinary, best.prior_cost):
            found.mistakes += [on_trial, Step(before, ranking)] if on_trial else [Step(before, ranking)]
            found.sound, found.failing, on_trial = cast(_Fitted, best.rest), None, None
            continue
        if on_trial:
            break
        found.failing, found.guess, found.poorer, found.sound = before, ranking, accuracy, at_poorer or before
        if accuracy or ranking is None or len(found.mistakes) >= _MOST_MISTAKES:
            break
        on_trial = Step(before, ranking)
    return found
