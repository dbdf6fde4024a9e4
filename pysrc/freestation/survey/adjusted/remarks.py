"""What else an adjusted network must say: what it leaves out, assumes or finds odd."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from freestation.adjust.reliability import Tests
from freestation.fieldbook.accuracy import control_sigmas
from freestation.findings import Finding, at_place
from freestation.points import Floats, folded
from freestation.quality.repair import Explanation
from freestation.station.result import Residual
from freestation.survey.adjusted import repairs
from freestation.survey.adjusted.loci import laid_on
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.result import Observation
from freestation.survey.adjusted.wording import mistakes, outcome
from freestation.survey.wording import LOCAL, setups

_MOST_NAMED = 10


def undetermined(network: SurveyNetwork, plan: PlanAdjustment) -> Iterator[Finding]:
    """Each part that has no coordinates, with the sight that would give them."""
    names, start = network.names, plan.start
    for point, positions in list(start.rivals.items())[:_MOST_NAMED]:
        yield outcome.two_solutions(names[point], positions)
    missing = set(unplaced_setups(network, plan))
    for group in _groups(network, missing, plan)[:_MOST_NAMED]:
        labels = [network.labels[setup] for setup in group]
        own = {point for r in network.readings if r.setup in group for point in (r.station, r.target)}
        if not own & start.rivals.keys():
            shared = [point for point in sorted(own) if point in start.positions]
            if shared == [network.stations[group[0]]]:
                yield setups.not_oriented(labels[0], list(network.entries[group[0]].targets))
            else:
                yield outcome.not_determined(labels, [names[point] for point in shared], _nearby(network, plan, shared))
    seen = {reading.target for reading in network.readings if reading.setup not in missing}
    if lone := [
        names[point] for point in sorted(seen - start.positions.keys() - start.rivals.keys() - set(network.stations))
    ]:
        yield outcome.no_coordinates(lone)


def unplaced_setups(network: SurveyNetwork, plan: PlanAdjustment) -> list[int]:
    """Those with sights that have no position, or with directions that have no orientation."""
    turning = {reading.setup for reading in network.readings if reading.hz is not None}
    return [
        setup
        for setup, stand in enumerate(network.stations)
        if any(sight.role != "off" for sight in network.entries[setup].setup.sights)
        and (stand not in plan.start.positions or (setup in turning and setup not in plan.start.orientations))
    ]


def _groups(network: SurveyNetwork, missing: set[int], plan: PlanAdjustment) -> list[list[int]]:
    """Set-ups that share points which have no place."""
    touching, points = defaultdict(set), defaultdict(set)
    for reading in (reading for reading in network.readings if reading.setup in missing):
        for point in {reading.station, reading.target} - plan.start.positions.keys():
            touching[point].add(reading.setup)
            points[reading.setup].add(point)
    groups, left = [], set(missing)
    while left:
        left.remove(first := min(left))
        groups.append([first])
        for setup in groups[-1]:
            more = {other for point in points[setup] for other in touching[point]} & left
            left -= more
            groups[-1] += sorted(more)
    return groups


def _nearby(network: SurveyNetwork, plan: PlanAdjustment, shared: Sequence[int]) -> str | None:
    """A further placed point, near the first of those."""
    if not shared:
        return None
    positions = plan.start.positions
    others = (point for point in positions if point not in shared and abs(positions[point] - positions[shared[0]]) > 10)
    near = min(others, key=lambda point: abs(positions[point] - positions[shared[0]]), default=None)
    return None if near is None else network.names[near]


def assumptions(network: SurveyNetwork, plan: PlanAdjustment) -> Iterator[Finding]:
    """What was taken on trust, and what is amiss with each set-up's own sights."""
    if plan.start.assumed:
        yield LOCAL
    if network.free and not any(subnetwork.free for subnetwork in plan.equations.subnetworks):
        yield outcome.NOT_FREE
    for index, (entry, label) in enumerate(zip(network.entries, network.labels, strict=True)):
        orientation = plan.equations.azimuths.get(index)
        findings = [*entry.setup.doubts, *network.books[index].findings, *entry.setup.notices]
        if orientation and orientation.finding:
            findings.append(orientation.finding)
        if network.stations[index] in plan.start.recorded:
            findings.append(setups.instruments_place(entry.point))
        yield from (_at_setup(label, finding) for finding in findings)
        yield from (setups.keyed_again(point.id, label, None) for point in entry.setup.keyed)


def moved_instruments(
    network: SurveyNetwork, closing: Mapping[int, Sequence[tuple[Residual, Finding]]]
) -> list[Explanation]:
    """The closing shots that fail. They have no fix, since only measuring again puts the points right."""
    failed = ((index, finding) for index, own in closing.items() for _, finding in own if finding.severity != "note")
    return [Explanation(_at_setup(network.labels[index], finding), None, index) for index, finding in failed]


def _at_setup(label: str, finding: Finding) -> Finding:
    return replace(at_place(label, finding), targets=(*finding.targets, label))


def misfit(tests: Tests, observations: Sequence[Observation]) -> tuple[float, int, str | None, str]:
    """Where no single mistake stands out: σ0, the redundancy, and the set-up and target of the worst observation."""
    worst = max(observations, key=lambda each: abs(each.w or 0.0))
    return tests.sigma0() or 0.0, tests.redundancy, worst.station, worst.target


def strained_control(network: SurveyNetwork, plan: PlanAdjustment, sigmas: Floats) -> Iterator[Finding]:
    """In a free network: the control that does not fit the sights, judged on the part of it that agrees."""
    for subnetwork in (subnetwork for subnetwork in plan.equations.subnetworks if subnetwork.free):
        points = subnetwork.control.tolist()
        pairs = [(complex(plan.positions[point]), network.control[point].position) for point in points]
        limits = [
            4 * math.hypot(*control_sigmas(network.options, network.control[point]), *sigmas[point]) for point in points
        ]
        if all(abs(ours - given) < limit for (ours, given), limit in zip(pairs, limits, strict=True)):
            continue
        turn, shift = laid_on(pairs, scaled=subnetwork.scaled) or (1, 0)
        gaps = [abs(turn * ours + shift - given) for ours, given in pairs]
        odd = sorted(zip(gaps, points, strict=True), reverse=True)
        names = [network.names[point] for gap, point in odd if gap >= odd[0][0] / 2]
        yield outcome.control_disagrees(names, odd[0][0], gross=odd[0][0] > network.options.tolerance)


def twins(
    network: SurveyNetwork, plan: PlanAdjustment, sigmas: Floats, heights: "Floats | None"
) -> Iterator[Explanation]:
    """Two names for one point: they lie together, and no set-up saw both."""
    positions, reach = plan.positions, network.options.tolerance
    seen = defaultdict(set)
    for reading in network.readings:
        seen[reading.target].add(reading.setup)
    for setup, stand in enumerate(network.stations):
        seen[stand].add(setup)
    cells: dict[tuple[int, int], list[int]] = defaultdict(list)
    found = []
    for point in (point for point in sorted(seen) if np.isfinite(positions[point])):
        east, north = int(positions[point].imag // reach), int(positions[point].real // reach)
        for other in (
            other for de in (-1, 0, 1) for dn in (-1, 0, 1) for other in cells.get((east + de, north + dn), ())
        ):
            gap = abs(positions[point] - positions[other])
            level = heights is None or not abs(heights[point] - heights[other]) > reach
            near = gap < min(reach, 0.004 + 3 * math.hypot(*sigmas[point], *sigmas[other]))
            if near and level and not seen[point] & seen[other] and {point, other} - network.control.keys():
                found.append((other, point, gap) if point not in network.control else (point, other, gap))
        cells[east, north].append(point)
    for kept, dropped, gap in found[:_MOST_NAMED]:
        first, second = network.names[kept], network.names[dropped]
        if not folded(second).startswith(folded(first)):
            repair = repairs.renaming(network, mistakes.rename(second, first), dropped, first)
            yield Explanation(mistakes.twins(first, second, gap), repair, min(seen[dropped]))
