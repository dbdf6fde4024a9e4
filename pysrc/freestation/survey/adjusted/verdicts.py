"""The verdicts of a survey's points and set-ups. They come from the adjustment, whichever coordinates are shown.

A point is judged in the adjustment without the mistakes that were found, allowing for how far it is shown from there.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from freestation.adjust.ordering import Indices
from freestation.fieldbook.contradictions import contradicted_names
from freestation.fieldbook.options import StationOptions
from freestation.findings import Finding, has_error
from freestation.language.text import Text
from freestation.points import Floats
from freestation.quality.repair import Explanation
from freestation.quality.verdict import CONFIDENCE_95, Status, Weakness, status_by, status_of, weaknesses, worst
from freestation.station.closing import told_closing
from freestation.station.wording import points as point_wording
from freestation.station.wording import verdict as station_wording
from freestation.survey.adjusted import remarks
from freestation.survey.adjusted.adjustment import NetworkAdjustment
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.precision import Reliability
from freestation.survey.adjusted.shown import Shown, shown_values
from freestation.survey.adjusted.suspicion import Suspicion, gaps, resting_on_setups
from freestation.survey.adjusted.wording import outcome
from freestation.survey.judgement import Judgement, MeasuredPoints, PointVerdict, SetupVerdict


class _Weighed:
    """Some suspicions, held against the positions or the heights that are shown."""

    def __init__(
        self,
        suspicions: Sequence[Suspicion],
        shown: Shown,
        results: list[int],
        options: StationOptions,
        *,
        height: bool,
    ) -> None:
        values, drift = (shown.heights, shown.height_drift) if height else (shown.positions, shown.drift)
        self.explanations: list[Explanation] = []
        self.at_setups: dict[int, list[Explanation]] = defaultdict(list)
        # The index of the first set-up that holds what makes each point, and each set-up, suspect.
        self.sources: dict[int, int | None] = {}
        self.setups: set[int] = set()
        for each in suspicions:
            distance = np.max([np.zeros(len(values)), *(gaps(values, other) for other in each.alternatives)], axis=0)
            moved = _moved(distance, each.effect, drift, shown.hanging_on(each.origins, height=height), options)
            is_alone = sum(bool(other.alternatives) for other in suspicions) == 1
            shifts = np.zeros(len(values)) + each.effect
            if is_alone:
                shifts[moved] = np.maximum(shifts[moved], distance[moved])
            shift = shifts[results].max(initial=0.0)
            matters = options.matters(each.size, shift)
            told = each.explanations if matters else each.harmless
            self.explanations += told
            for setup in each.setups if matters else [one.setup for one in told if one.setup is not None]:
                self.at_setups[setup] += told
            if matters:
                self.setups |= each.setups
                source = told[0].setup if told else None
                for point in (*moved.tolist(), *each.reached):
                    self.sources.setdefault(point, source)


def _moved(
    distance: Floats, effect: "Floats | float", drift: Floats, hanging: list[int], options: StationOptions
) -> Indices:
    """The points that a mistake has put their `distance` from their places. In the adjustment it has that `effect`.

    It can move only the points `hanging` on its set-up. As measured it may move them further, but they have a `drift`
    of their own too.
    """
    limit, allowed = options.harmless_shift, np.full(len(distance), np.inf)
    allowed[hanging] = np.where(effect > limit, limit, limit + drift)[hanging]
    return np.flatnonzero(distance > allowed)


def judge(adjustment: NetworkAdjustment, measured: MeasuredPoints | None = None) -> Judgement:
    """Of the `measured` coordinates, or else of the adjusted ones."""
    return _Judge(adjustment, measured).judgement()


class _Judge:
    def __init__(self, adjustment: NetworkAdjustment, measured: MeasuredPoints | None) -> None:
        self.adjustment, self.network = adjustment, adjustment.network
        self.options, self.count = self.network.options, len(self.network.names)
        self.sound, self.precision = adjustment.in_plan.sound, adjustment.sound_precision
        self.heights = adjustment.in_height.sound if adjustment.in_height else None
        self.shown = shown_values(adjustment, measured)
        results = sorted({*range(self.count)} - (self.network.control.keys() - self.network.stations))
        shown, options = self.shown, self.options
        self.in_plan = _Weighed(adjustment.plan_suspicions, shown, results, options, height=False)
        self.in_height = _Weighed(adjustment.height_suspicions, shown, results, options, height=True)
        # What a misfit leaves unexplained makes every accuracy so many times poorer.
        self.times = 1.0 if self.sound.passed else max(self.sound.tests.sigma0() or 1.0, 1.0)
        self.apart = gaps(shown.positions, self.sound.positions)
        self.apart[[point for point in self.sound.network.control if point < self.count]] = 0.0

    def judgement(self) -> Judgement:
        setups = [self._setup(index) for index in range(len(self.network.stations))]
        sights = _sight_counts(self.adjustment.plan)
        points = [
            PointVerdict(self._status(point), self._height_status(point), sights[point]) for point in range(self.count)
        ]
        explanations = [*self.in_plan.explanations, *self._height_explanations]
        explanations += [
            Explanation(remarks.at_setup(self.network.labels[index], check.finding), None, index)
            for index, checks in self.adjustment.closing.items()
            for check in checks
            if check.finding.severity == "warning"
        ]
        findings = list(self._about_points(points))
        return Judgement(setups, points, self.shown.numbers, explanations, findings, self._conclusion(setups))

    @cached_property
    def _height_explanations(self) -> list[Explanation]:
        """A misfit in plan that nothing explains is the likely cause of one in height."""
        has_cause = not self.sound.passed and bool(self.in_plan.setups)
        return [] if has_cause else self.in_height.explanations

    @cached_property
    def _limits(self) -> tuple[list[Status], dict[int, Status]]:
        """The best status that the doubts about the input allow each set-up, and each point that rests on one."""
        whole = [
            each
            for each in self.adjustment.about_control
            if each.severity == "error" or each.code == "control-disagrees"
        ]
        of_setups = []
        for setup in self.network.survey.setups:
            held_back = [each for each in setup.setup.notices if each.severity == "error"]
            of_setups.append(status_by([*setup.setup.doubts, *held_back, *whole]))
        of_points: dict[int, Status] = {}
        for limit in ("unchecked", "suspect"):
            doubted = {index for index, status in enumerate(of_setups) if status == limit}
            of_points |= dict.fromkeys(resting_on_setups(self.sound, doubted), limit)
        return of_setups, of_points

    @cached_property
    def _contradicted(self) -> set[int]:
        """Points whose only sight contradicts itself."""
        names = [contradicted_names(book.findings) for book in self.network.books]
        sights = (sight for sight in self.network.plan_sights if sight.mean.target in names[sight.setup])
        return {sight.target for sight in sights if math.isinf(self.precision.reliability.hidden[sight.target])}

    def _weaknesses(
        self, point: int, reliability: Reliability, hidden: float, apart: float, control: float
    ) -> list[Weakness]:
        confidence = max(self.times * reliability.confidence[point], apart)
        shift = self.times * hidden + apart
        return weaknesses(self.options.tolerance, confidence=confidence, hidden_shift=shift, control=control)

    def _status(self, point: int) -> Status:
        reliability = self.precision.reliability
        hidden, control = reliability.hidden[point], self.precision.control_counts[point]
        is_weak = math.isinf(hidden) or bool(self._weaknesses(point, reliability, hidden, self.apart[point], control))
        status = status_of(contradicted=point in self.in_plan.sources or point in self._contradicted, weak=is_weak)
        return worst([status, self._limits[1].get(point, "checked")])

    @cached_property
    def _heights_apart(self) -> Floats:
        assert self.heights is not None
        apart = gaps(self.shown.heights, self.heights.h)
        apart[
            [
                point
                for point, given in self.heights.network.control.items()
                if point < self.count and given.h is not None
            ]
        ] = 0.0
        return apart

    @cached_property
    def _spoilt_heights(self) -> set[int]:
        """Those that a mistake in plan has moved."""
        if not self.adjustment.in_plan.mistakes or not self.in_plan.setups or not self.adjustment.heights:
            return set()
        rest = self.adjustment.in_height
        if rest is None:
            return set(np.flatnonzero(np.isfinite(self.shown.heights)).tolist())
        before = rest.mistakes[0].before if rest.mistakes else rest.failing or rest.sound
        effect = gaps(self.adjustment.heights.h, before.h)
        hanging = self.shown.hanging_on(self.in_plan.setups, height=True)
        return set(_moved(self._heights_apart, effect, self.shown.height_drift, hanging, self.options).tolist())

    def _height_weaknesses(self, point: int) -> list[Weakness]:
        heights = self.heights
        if heights is None or math.isnan(heights.h[point]) or math.isinf(heights.hidden[point]):
            return ["hidden-mistake"]
        times = 1.0 if heights.passed else max(heights.tests.sigma0() or 1.0, 1.0)
        apart = self._heights_apart[point]
        return weaknesses(
            self.options.tolerance,
            confidence=max(times * CONFIDENCE_95 * heights.sigmas[point], apart),
            hidden_shift=times * heights.hidden[point] + apart,
            control=heights.benchmarks[point],
        )

    def _height_status(self, point: int) -> Status:
        is_suspect = point in self.in_height.sources or point in self._spoilt_heights
        return status_of(contradicted=is_suspect, weak=point in self._limits[1] or bool(self._height_weaknesses(point)))

    @cached_property
    def _own_points(self) -> dict[int, list[int]]:
        """The points that only one set-up has shot."""
        own = defaultdict(list)
        for shot in self.adjustment.plan.equations.side_shots:
            own[shot.setup].append(shot.target)
        return own

    def _setup(self, index: int) -> SetupVerdict:
        point, precision = self.network.stations[index], self.precision
        own = [point, *self._own_points[index]]
        apart = self.apart[point]
        if index in self.shown.places and point not in self.sound.network.control:
            apart = float(np.nan_to_num(abs(self.shown.places[index] - self.sound.positions[point]), nan=np.inf))
        reliability, control = precision.reliability, precision.control_counts[point]
        hidden = float(reliability.of_setups[index])
        weak = self._weaknesses(point, reliability, hidden, apart, control)
        is_open = bool(weak) and self._is_open(index, apart)
        moved = [each for each in own if each in self.in_plan.sources]
        is_suspect = bool(moved) or index in self.in_plan.setups
        limit = worst([self._limits[0][index], self._limits[1].get(point, "checked")])
        status = worst([status_of(contradicted=is_suspect, weak=bool(weak)), limit])
        closure = worst([status_of(contradicted=is_suspect, weak=is_open), limit])

        explanations = [
            *self.in_plan.at_setups[index],
            *filter(self._height_explanations.__contains__, self.in_height.at_setups[index]),
        ]
        findings = [each.finding for each in explanations]
        checks = self.adjustment.closing.get(index, ())
        findings += [each for each in told_closing(checks) if each.severity != "error"]
        if is_suspect and not has_error(findings) and self._limits[0][index] != "suspect":
            findings.append(
                outcome.source_suspect(self._label(self.in_plan.sources[moved[0]]) if moved else None, height=False)
            )
        elif limit == "suspect" and self._limits[0][index] != "suspect":
            findings.append(outcome.source_suspect(None, height=False))
        height_status = self._setup_height(index, own, findings)
        shift = self.times * hidden + apart
        if status != "suspect":
            findings += self._gaps(index, weak, shift, apart, closes=not is_open)
        hidden_shift = shift if math.isfinite(shift) and "few-control" not in weak else None
        conclusion = self._setup_conclusion(index, status, closure, hidden_shift, limit)
        return SetupVerdict(status, closure, height_status, hidden_shift, conclusion, findings, explanations)

    def _is_open(self, index: int, apart: float) -> bool:
        """Whether it is weak even with the datum taken as right."""
        closure = self.precision.closure
        return bool(self._weaknesses(self.network.stations[index], closure, closure.of_setups[index], apart, math.inf))

    def _setup_height(self, index: int, own: Sequence[int], findings: list[Finding]) -> Status:
        """It adds to the `findings` what has made its height suspect."""
        point = self.shown.axes.get(index, own[0])
        moved = [each for each in (point, *own) if each in self.in_height.sources]
        if moved and index not in self.in_height.setups and self._height_explanations:
            findings.append(outcome.source_suspect(self._label(self.in_height.sources[moved[0]]), height=True))
        is_suspect = bool(moved) or index in self.in_height.setups or not self._spoilt_heights.isdisjoint(own)
        is_weak = self._limits[0][index] != "checked" or bool(self._height_weaknesses(point))
        return status_of(contradicted=is_suspect, weak=is_weak)

    def _label(self, setup: int | None) -> str | None:
        return None if setup is None else self.network.labels[setup]

    def _gaps(
        self, index: int, weak: Sequence[Weakness], shift: float, apart: float, *, closes: bool
    ) -> Iterator[Finding]:
        """The reasons why a set-up is not checked."""
        point, reliability, tolerance = self.network.stations[index], self.precision.reliability, self.options.tolerance
        is_on_control = point in self.network.control
        if (
            "few-control" in weak
            and self.precision.control_counts[point] == 2
            and (is_on_control or index not in self._carried)
        ):
            yield station_wording.two_points(known=is_on_control, closes=closes)
        elif "few-control" in weak and closes:
            yield outcome.FEW_CONTROL
        elif math.isinf(shift) and not closes:
            yield outcome.NOT_CLOSED
        elif "hidden-mistake" in weak:
            yield outcome.weakly_checked(shift)
        major = self.times * reliability.confidence[point]
        if major > tolerance and not closes:
            yield station_wording.imprecise(major, tolerance)
        elif "imprecise" in weak and major <= tolerance:
            yield outcome.apart_as_measured(apart)

    @cached_property
    def _carried(self) -> set[int]:
        sighted = {sight.target for sight in self.network.plan_sights}
        return {index for index, station in enumerate(self.network.stations) if station in sighted}

    def _setup_conclusion(
        self, index: int, status: Status, closure: Status, hidden: float | None, limit: Status
    ) -> Text:
        if status == "suspect":
            return outcome.SUSPECT
        if limit != "checked":
            return station_wording.FOOTING_IN_DOUBT
        if status == "unchecked" and closure == "checked":
            return self._what_is_known(index)
        return station_wording.UNCONTRADICTED if hidden is None else station_wording.hidden_shift(hidden, known=False)

    def _what_is_known(self, index: int) -> Text:
        """Of a set-up whose measurements close, but whose tie to the grid is not checked."""
        plan, point = self.sound, self.network.stations[index]
        ties = [sight for sight in plan.equations.distances if sight.setup == index]
        if len(plan.equations.distances) == len(ties) == 1 and ties[0].hd:
            measured = ties[0].hd * plan.network.grid_factors[index]
            ends = [plan.network.control.get(each) for each in (point, ties[0].target)]
            if ends[0] and ends[1]:
                return station_wording.backsight_agrees(abs(abs(ends[0].position - ends[1].position) - measured))
        return outcome.closes(int(self.precision.control_counts[point]), local=bool(plan.start.assumed))

    def _conclusion(self, setups: Sequence[SetupVerdict]) -> str:
        begun = [each for each, setup in zip(setups, self.network.survey.setups, strict=True) if setup.setup.sights]
        unchecked = [each for each in begun if each.status == "unchecked"]
        return unchecked[0].conclusion if unchecked and all(each.closure_status == "checked" for each in begun) else ""

    def _about_points(self, points: Sequence[PointVerdict]) -> Iterator[Finding]:
        tolerance, names = self.options.tolerance, self.network.names
        confidence = np.maximum(self.times * self.precision.reliability.confidence[: self.count], self.apart)
        imprecise = np.flatnonzero((confidence > tolerance) & np.isfinite(self.shown.positions)).tolist()
        new = [point for point in imprecise if point not in self.network.control and points[point].status != "suspect"]
        if new:
            yield point_wording.imprecise_points(tuple(dict.fromkeys(names[point] for point in new)), tolerance)


def _sight_counts(plan: PlanAdjustment) -> Counter[int]:
    """The sights to each point, and those from it that tie it to others."""
    equations = plan.equations
    ties = {(sight.setup, sight.station, sight.target) for sight in (*equations.directions, *equations.distances)}
    counts = Counter(point for _, station, target in ties for point in (station, target))
    counts.update(shot.target for shot in equations.side_shots)
    return counts
