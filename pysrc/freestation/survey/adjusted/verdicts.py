"""A survey's verdicts. They come from its adjustment, whichever coordinates are shown."""

from collections import Counter
from collections.abc import Sequence

from freestation.quality.repair import Explanation
from freestation.station.closing import told_closing
from freestation.survey.adjusted import remarks
from freestation.survey.adjusted.adjustment import NetworkAdjustment
from freestation.survey.adjusted.height_verdicts import HeightVerdicts
from freestation.survey.adjusted.network import SurveyNetwork
from freestation.survey.adjusted.plan import PlanAdjustment
from freestation.survey.adjusted.plan_verdicts import PlanVerdicts
from freestation.survey.adjusted.shown import shown_adjusted, shown_measured
from freestation.survey.judgement import Judgement, MeasuredPoints, PointVerdict, SetupVerdict


def judge(adjustment: NetworkAdjustment, measured: MeasuredPoints | None = None) -> Judgement:
    """Of the `measured` coordinates, or else of the adjusted ones."""
    network = adjustment.network
    shown = shown_measured(adjustment, measured) if measured else shown_adjusted(adjustment)
    in_plan = PlanVerdicts(adjustment, shown)
    in_height = HeightVerdicts(adjustment, shown.heights, in_plan)
    weighings = [in_plan.weighing, in_height.weighing] if in_height.is_told else [in_plan.weighing]
    own_points = [[station] for station in network.stations]
    for shot in adjustment.plan.equations.side_shots:
        own_points[shot.setup].append(shot.target)

    left_behind = remarks.left_behind(adjustment.in_plan.sound)
    setups, slightly_off = [], []
    for index, own in enumerate(own_points):
        status, closure, hidden_shift, conclusion, about_plan = in_plan.of_setup(index, own)
        height_status, about_height = in_height.of_setup(index, own)
        explanations = [each for weighing in weighings for each in weighing.at_setups[index]]
        closing = [each for each in told_closing(adjustment.closing.get(index, ())) if each.severity != "error"]
        findings = [*(each.finding for each in explanations), *closing, *about_plan, *about_height]
        findings += in_plan.imprecise_among(own[1:])
        findings += [left_behind[index]] if index in left_behind else []
        setups.append(SetupVerdict(status, closure, height_status, hidden_shift, conclusion, findings, explanations))
        told = (remarks.at_setup(network.labels[index], each) for each in closing if each.severity == "warning")
        slightly_off += [Explanation(finding, None, index) for finding in told]

    sights = _sight_counts(adjustment.plan)
    points = [
        PointVerdict(in_plan.status(each), in_height.status(each), sights[each]) for each in range(len(network.names))
    ]
    explanations = [*(each for weighing in weighings for each in weighing.explanations), *slightly_off]
    explanations.sort(key=lambda each: each.finding.severity != "error")
    findings = [*dict.fromkeys(left_behind.values()), *in_plan.imprecise_among(range(len(points)))]
    return Judgement(setups, points, shown.numbers, explanations, findings, _conclusion(network, setups))


def _conclusion(network: SurveyNetwork, setups: Sequence[SetupVerdict]) -> str:
    """What is known, where all the measurements close and the survey is still not checked."""
    begun = [each for index, each in enumerate(setups) if network.booked(index).sights]
    unchecked = [each for each in begun if each.status == "unchecked"]
    return unchecked[0].conclusion if unchecked and all(each.closure_status == "checked" for each in begun) else ""


def _sight_counts(plan: PlanAdjustment) -> Counter[int]:
    """The sights to each point, and those from it that tie it to others."""
    equations = plan.equations
    ties = {(sight.setup, sight.station, sight.target) for sight in (*equations.directions, *equations.distances)}
    counts = Counter(point for _, station, target in ties for point in (station, target))
    counts.update(shot.target for shot in equations.side_shots)
    return counts
