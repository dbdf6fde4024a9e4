"""What went wrong in plan: a robust fit names the suspects, and the network is adjusted again under each mistake."""

import cmath
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from freestation.angles import difference
from freestation.language import Text
from freestation.observations import distinct_ids, unit_of
from freestation.points import Positions, point_at
from freestation.points import positions as positions_of
from freestation.quality.mistakes import (
    MOVED_POINT,
    TWO_POINTS_ONE_NAME,
    WRONG_DIRECTION,
    WRONG_DISTANCE,
    WRONG_STATION,
    WRONG_TARGET,
    Mistake,
)
from freestation.quality.repair import Explanation, Repair, SetupEdit
from freestation.station.diagnosis.digits import likely_direction, likely_distance
from freestation.survey.adjusted import repairs
from freestation.survey.adjusted.network import ReducedSight, SurveyNetwork, with_new_point
from freestation.survey.adjusted.plan import PlanAdjustment, adjust_plan, robust_plan
from freestation.survey.adjusted.ranking import Hypothesis, prior_cost, rank
from freestation.survey.adjusted.start import find_start
from freestation.survey.adjusted.wording import mistakes, progress
from freestation.survey.work import Steps, finished

_FIRST_SUSPECTS = 4
# Where those explain nothing, others are tried: as many as cost the adjustment of so many readings.
_READINGS_TO_SPEND = 3000
_ROUNDS = 8


def diagnose_plan(network: SurveyNetwork, plan: PlanAdjustment) -> Steps[list[Explanation]]:
    robust, misclosures = yield from robust_plan(plan)
    search, tried = _Search(network, plan, robust), list[Hypothesis]()
    first, others = _suspects(network, robust, np.abs(misclosures))
    for suspects in (first, others[: _READINGS_TO_SPEND // len(network.readings)]):
        for suspect in suspects:
            for hypothesis in (
                search.of_reading(suspect) if isinstance(suspect, ReducedSight) else search.of_point(suspect)
            ):
                tried.append(hypothesis)
                yield progress.SEEKING
        if any(hypothesis.fits and hypothesis.chi_square < plan.chi_square / 2 for hypothesis in tried):
            break
    return rank(tried, plan.tests, plan.chi_square)


def _suspects(
    network: SurveyNetwork, robust: PlanAdjustment, sizes: np.ndarray
) -> tuple[list[ReducedSight | int], list[ReducedSight | int]]:
    """Readings and points, by their w and by their misclosure in the robust fit. Then all the others."""
    equations = robust.equations
    rows: list[ReducedSight | int] = [*equations.directions, *equations.distances, *equations.weighted[:, 0].tolist()]
    w = np.abs(robust.tests.w[: len(rows)])
    by_w = np.argsort(-w).tolist()
    close = [row for row in by_w[: 2 * _FIRST_SUSPECTS] if w[row] ** 2 > w.max() ** 2 - 10]
    chosen = [rows[row] for row in (*by_w[:_FIRST_SUSPECTS], *close, *np.argsort(-sizes[: len(rows)])[:2].tolist())]
    ends = [point for each in chosen if isinstance(each, ReducedSight) for point in (each.target, each.station)]
    beside = [each for each in network.readings if each.target in ends[:1]][:_FIRST_SUSPECTS]
    first = list(dict.fromkeys([*chosen, *beside, *ends]))
    return first, [
        each for each in dict.fromkeys([*network.control, *(rows[row] for row in by_w)]) if each not in first
    ]


class _Search:
    def __init__(self, network: SurveyNetwork, plan: PlanAdjustment, robust: PlanAdjustment) -> None:
        self.network, self.plan, self.robust = network, plan, robust
        self._further = network.survey.new_names()
        self._new_names: dict[str, str] = {}
        self._parted: set[frozenset[ReducedSight]] = set()

    def of_reading(self, reading: ReducedSight) -> Iterator[Hypothesis]:
        if reading.hd is not None:
            yield from self._wrong_distance(reading)
        if reading.hz is not None:
            yield from self._wrong_direction(reading)
        if reading.hz is not None and reading.hd is not None:
            yield from self._other_point([reading])

    def of_point(self, point: int) -> Iterator[Hypothesis]:
        network, estimates = self.network, self.robust.estimates
        seeing = [reading for reading in network.readings if reading.target == point]
        standing = [setup for setup, stand in enumerate(network.stations) if stand == point]
        if point in network.control and not network.free:
            yield from self._moved(point)
        for setup in standing[:3] if seeing or len(standing) > 1 else ():
            yield from self._other_stand(setup)
        ends = {
            reading: estimates.positions[reading.station]
            + cmath.rect(reading.hd, reading.hz + estimates.orientations[reading.setup])
            for reading in seeing
            if reading.hd and reading.hz is not None
        }
        gaps = {reading: abs(end - next(iter(ends.values()))) for reading, end in ends.items()}
        if 1 < len(apart := [each for each, gap in gaps.items() if gap > max(gaps.values()) / 2]) < len(gaps) - 1:
            yield from self._other_point(apart)

    def _refit(self, network: SurveyNetwork, copied: int | None = None) -> tuple[PlanAdjustment, Positions] | None:
        """None where the change leaves something undetermined. A point that was added begins where `copied` is."""
        before, start = self.plan.start, finished(find_start(network))
        if before.positions.keys() - start.positions.keys() or before.orientations.keys() - start.orientations.keys():
            estimates = self.robust.estimates
            positions = before.positions | {
                p: complex(z) for p, z in enumerate(estimates.positions.tolist()) if cmath.isfinite(z)
            }
            positions |= (
                {len(network.names) - 1: positions[copied]} if copied in positions and copied is not None else {}
            )
            start = replace(
                before,
                positions=positions,
                orientations={s: float(estimates.orientations[s]) for s in before.orientations},
            )
        plan = finished(adjust_plan(network, start, _ROUNDS))
        lost = before.positions.keys() - plan.start.positions.keys()
        return None if lost else (plan, plan.positions)

    def _replacing(
        self, changes: dict[ReducedSight, ReducedSight], network: SurveyNetwork | None = None
    ) -> SurveyNetwork:
        network = network or self.network
        readings = (changes.get(reading, reading) for reading in network.readings)
        return replace(network, readings=[each for each in readings if each.hz is not None or each.hd is not None])

    def _new_name(self, name: str) -> str:
        if name not in self._new_names:
            self._new_names[name] = self._further.after(name)
        return self._new_names[name]

    def _names(self, reading: ReducedSight) -> tuple[str, str]:
        return self.network.names[reading.target], self.network.labels[reading.setup]

    def _wrong_distance(self, reading: ReducedSight) -> Iterator[Hypothesis]:
        if not (found := self._refit(self._replacing({reading: replace(reading, hd=None)}))):
            return
        (plan, positions), network, hd = found, self.network, reading.hd or 0.0
        error = hd - abs(positions[reading.target] - positions[reading.station]) / network.factors[reading.setup]
        if not np.isfinite(error):
            return
        target, station = self._names(reading)
        claim = mistakes.wrong_distance(station, target, error)
        repair = repairs.leaving_out(network, mistakes.LEAVE_DISTANCE_OUT, reading, "hd", "sd")
        sight, *repeats = repairs.sights_of(network, reading).values()
        key, window = "sd" if sight.sd and sight.v is not None else "hd", 3 * reading.sigma_hd
        typed = getattr(sight, key)
        if (
            not repeats
            and abs(error) > 10 * window
            and (likely := likely_distance(typed, typed * (1 - error / hd), window))
        ):
            claim = mistakes.mistyped_distance(station, target, error, likely)
            repair = repairs.changing(network, mistakes.use_metres(likely), [reading], **{key: likely})
        yield _hypothesis(WRONG_DISTANCE, (target, station), claim, plan, prior_cost(error), reading.setup, repair)

    def _wrong_direction(self, reading: ReducedSight) -> Iterator[Hypothesis]:
        if not (found := self._refit(self._replacing({reading: replace(reading, hz=None)}))):
            return
        (plan, positions), network = found, self.network
        arrow = positions[reading.target] - positions[reading.station]
        if not np.isfinite(turn := plan.estimates.orientations[reading.setup] - np.angle(arrow)):
            return
        error, unit = difference((reading.hz or 0.0) + turn), unit_of(network.entries[reading.setup].setup)
        target, station = self._names(reading)
        claim = mistakes.wrong_direction(station, target, error, unit)
        repair, sights = None, list(repairs.sights_of(network, reading).values())
        if sights:
            repair = repairs.leaving_out(network, mistakes.LEAVE_DIRECTION_OUT, reading, "hz")
        typed, window = sights[0].hz if len(sights) == 1 else None, 3 * reading.sigma_hz
        if typed is not None and abs(error) > 10 * window:
            likely = likely_direction(typed, typed - error, window, unit)
            if likely is not None:
                claim = mistakes.mistyped_direction(station, target, error, likely, unit)
                repair = repairs.changing(network, mistakes.use_angle(likely, unit), [reading], hz=likely)
        odd = prior_cost(error * abs(arrow))
        yield _hypothesis(WRONG_DIRECTION, (target, station), claim, plan, odd, reading.setup, repair)

    def _other_point(self, readings: list[ReducedSight]) -> Iterator[Hypothesis]:
        """Those readings hit something else: a point of another name, or one that has none yet."""
        point, (name, _) = readings[0].target, self._names(readings[0])
        parted, new = with_new_point(self.network, self._new_name(name))
        if not (found := self._refit(self._replacing({r: replace(r, target=new) for r in readings}, parted), point)):
            return
        plan, positions = found
        stations, setup = [self.network.labels[reading.setup] for reading in readings], readings[0].setup
        for network, other in self._points_at(positions, new, point):
            moved = {each: replace(each, target=other) for each in readings if each.station != other}
            if len(moved) == len(readings) and (renamed := self._refit(self._replacing(moved, network), point)):
                right = network.names[other]
                repair = repairs.changing(network, mistakes.rename_it(right), readings, target=right)
                claim = mistakes.wrong_target(name, stations, right)
                yield _hypothesis(WRONG_TARGET, (name, right, *stations), claim, renamed[0], 0.0, setup, repair)
        others = frozenset(each for each in self.network.readings if each.target == point) - set(readings)
        # Parting one of two readings from the other is the same either way.
        mirrored = others in self._parted and point not in self.network.stations and point not in self.network.control
        self._parted.add(frozenset(readings))
        if np.isfinite(gap := abs(positions[new] - positions[point])) and not mirrored:
            claim = mistakes.other_point_seen(name, stations, gap)
            repair = repairs.changing(parted, mistakes.call_it(parted.names[new]), readings, target=parted.names[new])
            yield _hypothesis(TWO_POINTS_ONE_NAME, (name, *stations), claim, plan, 2 * prior_cost(gap), setup, repair)

    def _other_stand(self, setup: int) -> Iterator[Hypothesis]:
        point, label = self.network.stations[setup], self.network.labels[setup]
        name = self.network.names[point]

        def standing_on(network: SurveyNetwork, stand: int) -> SurveyNetwork:
            stations = [stand if number == setup else each for number, each in enumerate(network.stations)]
            own = {r: replace(r, station=stand) for r in network.readings if r.setup == setup}
            return replace(self._replacing(own, network), stations=stations)

        parted, new = with_new_point(self.network, self._new_name(name))
        if not (found := self._refit(standing_on(parted, new), point)) or not np.isfinite(
            gap := abs(found[1][new] - found[1][point])
        ):
            return
        sighted = {reading.target for reading in self.network.readings if reading.setup == setup}
        for network, other in self._points_at(found[1], new, point):
            if other not in sighted and (renamed := self._refit(standing_on(network, other), point)):
                right = network.names[other]
                repair = Repair(
                    mistakes.set_up_on(right), {setup: SetupEdit(name=distinct_ids([right], network.labels)[0])}
                )
                claim = mistakes.wrong_station(label, right)
                yield _hypothesis(WRONG_STATION, (name, right, label), claim, renamed[0], 0.0, setup, repair)
        claim = mistakes.other_point_stood_on(name, label, gap)
        repair = Repair(mistakes.call_the_set_up(parted.names[new]), {setup: SetupEdit(name=parted.names[new])})
        yield _hypothesis(TWO_POINTS_ONE_NAME, (name, label), claim, found[0], 2 * prior_cost(gap), setup, repair)

    def _moved(self, point: int) -> Iterator[Hypothesis]:
        network, given = self.network, self.network.control[point]
        found = self._refit(
            replace(network, control={key: each for key, each in network.control.items() if key != point})
        )
        if found and np.isfinite(shift := found[1][point] - given.position):
            claim = mistakes.moved_point(given.id, shift)
            name = self._new_name(given.id)
            repair = repairs.renaming(network, mistakes.take_as_new(name), point, name)
            setup = min(repair.edits, default=None)
            yield _hypothesis(MOVED_POINT, (given.id,), claim, found[0], 2 * prior_cost(abs(shift)), setup, repair)

    def _points_at(self, positions: Positions, new: int, former: int) -> Iterator[tuple[SurveyNetwork, int]]:
        """The point of the network, and the control point that no sight names, at which the new one lies."""
        network, reach = self.network, max(2 * self.network.options.tolerance, 0.1)
        gaps = np.nan_to_num(np.abs(positions[:new] - positions[new]), nan=np.inf)
        gaps[former] = np.inf
        if gaps.min() < reach:
            yield network, int(gaps.argmin())
        gaps = np.nan_to_num(np.abs(positions_of(network.survey.control) - positions[new]), nan=np.inf)
        if (
            gaps.min(initial=np.inf) < reach
            and (point := point_at(network.survey.control, int(gaps.argmin()))).id not in network.names
        ):
            wider, number = with_new_point(network, point.id)
            yield replace(wider, control={**network.control, number: point}), number


def _hypothesis(
    mistake: Mistake,
    targets: tuple[str, ...],
    claim: Text,
    plan: PlanAdjustment,
    odd: float,
    setup: int | None,
    repair: Repair | None,
) -> Hypothesis:
    return Hypothesis(
        mistake.code,
        tuple(dict.fromkeys(targets)),
        claim,
        plan.chi_square,
        plan.redundancy,
        mistake.prior_cost + odd,
        setup,
        repair,
    )
