"""A reviewed survey as one answer: every point once, the checks, and the findings about the whole."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from freestation.fieldbook.contradictions import contradicted_names
from freestation.findings import Finding, Severity, at_place, by_severity
from freestation.language import Text
from freestation.points import positions
from freestation.quality.repair import Explanation
from freestation.quality.verdict import point_verdict
from freestation.station.result import Station
from freestation.station.wording.height import HEIGHT_OF_THE_AXIS
from freestation.survey.measured.checks import CheckResult
from freestation.survey.measured.comparison import Cause
from freestation.survey.measured.determinations import Determination
from freestation.survey.measured.review import Review
from freestation.survey.result import (
    SecondSight,
    SurveyPoint,
    SurveyResult,
    SurveyStation,
    is_begun,
    survey_height_status,
    survey_status,
)
from freestation.survey.setup import SurveySetup
from freestation.survey.wording import LOCAL, day, instrument

# The end of a chain this close to control may well be that point under another name.
_NEARLY = 0.25
_MOST_ERRORS = 10
# Consequences of a mistake that another set-up's findings name.
_HANDED_ON = {"source-suspect", "height-source-suspect"}
# These speak of a whole file or list, in the same words at each of its set-ups.
_OF_THE_INPUT = {"unread-heights", "local-coordinates"}
# The warnings of single set-ups that a look at the whole must not miss.
_WARNINGS = (
    "unread-geometry",
    "new-setup-suspected",
    "instrument-moved",
    "circle-as-north",
    "placed-by-instrument",
    "no-detail-point",
    "no-instrument-height",
    "no-target-height",
    "no-zenith",
    "saved-list-differs",
    "bad-cell",
    "bad-control",
)
# Errors between set-ups are told after those within one, in this order.
_BETWEEN_SETUPS = {"misclosure": 1, "check-failed": 1, "height-check-failed": 1, "not-oriented": 1, "not-tied": 2}


def summarise(review: Review, stations: Sequence[Station]) -> SurveyResult:
    """`stations` are the reviewed ones of all set-ups, with as much diagnosis as is wanted."""
    register, survey = review.register, review.register.survey
    by_setup = dict(zip(survey.setups, stations, strict=True))
    errors = _first_errors(review, by_setup)
    findings = [error.finding for error in errors[:_MOST_ERRORS]]
    if len(errors) > _MOST_ERRORS:
        findings.append(day.more_errors(len(errors) - _MOST_ERRORS))
    findings += _warnings(review, by_setup)
    if register.local:
        findings.append(LOCAL)
    findings += survey.findings
    findings += [finding for setup in survey.setups for finding in review.keyed_findings(setup)]
    findings += [*_strained(review), *_nearly_closing(review), *_compared(review)]
    return SurveyResult(
        status=survey_status(survey, stations),
        height_status=survey_height_status(stations),
        system="local" if register.local else "control",
        stations=tuple(SurveyStation(**vars(each), placed=review.placed(setup)) for setup, each in by_setup.items()),
        points=tuple(_points(review)),
        traverses=tuple(closure.traverse for closure in review.closures),
        checks=tuple(_second_sights(review)),
        findings=by_severity(list(dict.fromkeys(findings))),
        explanations=tuple(errors[:_MOST_ERRORS]),
    )


def _points(review: Review) -> Iterator[SurveyPoint]:
    register = review.register
    listed_records: set[str] = set()
    for placement in filter(None, map(register.placements.get, register.survey.setups)):
        # A station record's point is in no control list, so it would be missing if we did not list it.
        occupied = placement.ties.occupied
        is_on_record = occupied is not None and register.is_station_record(occupied.plan)
        for each in placement.points:
            name = each.point.id
            first = register.positions.get(name)
            if first and first.setup is placement.setup and first.row == each.row:
                yield _point(review, first, register.heights.get(name))
            elif each.mean is None and is_on_record and name not in listed_records:
                listed_records.add(name)
                yield _point(review, each, None if each.point.h is None else each)


def _point(review: Review, plan: Determination, height: Determination | None) -> SurveyPoint:
    point, setup = plan.point, plan.setup
    assert setup is not None
    doubted_positions, doubted_heights = review.contradicted
    own_findings = review.register.placements[setup].solution.book.findings if point.verdict else ()
    is_contradicted = plan in doubted_positions or point.id in contradicted_names(own_findings)
    status = "suspect" if is_contradicted else review.positions.status[setup]
    height_status = review.heights.status.get(height.setup) if height and height.setup else None
    if height in doubted_heights:
        height_status = "suspect"
    h, sigma_h = (height.point.h, height.point.sigma_h) if height else (None, None)
    verdict = point_verdict(status, height_status)
    values: dict[str, Any] = {**vars(point), "h": h, "sigma_h": sigma_h, "verdict": verdict}
    return SurveyPoint(**values, status=status, height_status=height_status, station=setup.setup.id)


def _second_sights(review: Review) -> Iterator[SecondSight]:
    for setup in review.register.survey.setups:
        rows: dict[int, dict[str, CheckResult]] = {}
        for result, is_height in review.checks_from.get(setup, ()):
            rows.setdefault(result.check.later.row, {})["height" if is_height else "plan"] = result
        for _, results in sorted(rows.items()):
            plan, height = results.get("plan"), results.get("height")
            yield SecondSight(
                station=setup.setup.id,
                target=(plan or results["height"]).check.first.point.id,
                e=plan.check.offset.imag if plan else None,
                n=plan.check.offset.real if plan else None,
                h=height.check.offset.real if height else None,
                passed=all(result.outcome != "fails" for result in results.values()),
            )


def _first_errors(review: Review, stations: dict[SurveySetup, Station]) -> list[Explanation]:
    """Take each set-up's first error, unless that only follows from another's."""
    found: dict[str, Explanation] = {}
    for index, (setup, station) in enumerate(stations.items()):
        handed_on = {_is_of_height(finding) for finding in station.findings if finding.code in _HANDED_ON}
        own = [each for each in station.findings if _is_of_height(each) not in handed_on]
        errors = [each for each in own if each.severity == "error"]
        if not errors or not is_begun(setup.setup):
            continue
        finding = errors[0]
        repair = next((each.repair for each in station.explanations if each.finding == finding), None)
        if finding.code == "poor-fit" and len(errors) > 1:
            # A poorer accuracy would hide whatever is wrong between set-ups too.
            finding, repair = day.preceded(finding, errors[1]), None
        if finding.code not in _BETWEEN_SETUPS:
            finding = at_place(review.labels[setup], finding)
        # Both ends of a failed check tell of it, and the one that sighted has the fix.
        if finding.message not in found or repair:
            found[finding.message] = Explanation(finding, repair, index)
    return sorted(found.values(), key=lambda each: _BETWEEN_SETUPS.get(each.finding.code, 0))


def _is_of_height(finding: Finding) -> bool:
    return finding.code.startswith("height")


def _warnings(review: Review, stations: dict[SurveySetup, Station]) -> Iterator[Finding]:
    labelled = [(review.labels[setup], finding) for setup, station in stations.items() for finding in station.findings]
    yield from (finding for _, finding in labelled if finding.code in _OF_THE_INPUT)
    alike: dict[tuple[str, Severity], dict[str, Text]] = defaultdict(dict)
    for label, finding in labelled:
        if finding == HEIGHT_OF_THE_AXIS or (finding.code in _WARNINGS and finding.severity == "warning"):
            alike[finding.code, finding.severity].setdefault(label, finding.message)
    for code, severity in sorted(alike, key=lambda kind: _WARNINGS.index(kind[0])):
        yield Finding(code, severity, day.told_once(alike[code, severity]), tuple(alike[code, severity]))


def _strained(review: Review) -> Iterator[Finding]:
    checks = (result.check for result in (*review.checks, *review.height_checks) if result.outcome == "strained")
    if names := tuple(dict.fromkeys(check.first.point.id for check in checks)):
        yield day.strained(names)


def _nearly_closing(review: Review) -> Iterator[Finding]:
    register, control = review.register, review.register.survey.control
    if register.local or not len(control):
        return
    parents = {parent.point for parent in review.tree.parent.values() if parent}
    ends = {
        setup.point: placement.position
        for setup, placement in register.placements.items()
        if review.tree.depth[setup] > 1 and setup.point not in parents and setup not in review.positions.vouched
    }
    control_positions = positions(control)
    for name, position in ends.items():
        gaps = np.abs(control_positions - position)
        if gaps.min() < _NEARLY:
            yield day.nearly_closes(name, control.ids[int(gaps.argmin())], float(gaps.min()))


def _compared(review: Review) -> Iterator[Finding]:
    comparisons = {setup: review.comparison(placement) for setup, placement in review.register.placements.items()}
    found = {review.labels[setup]: each for setup, each in comparisons.items() if each}
    if not found:
        return
    plan = max(each.plan for each in found.values())
    height = max((each.height for each in found.values() if each.height is not None), default=None)
    count = sum(each.count for each in found.values())
    by_cause: dict[Cause, dict[str, Text]] = defaultdict(dict)
    for label, each in found.items():
        for cause, reason in each.causes.items():
            by_cause[cause][label] = reason
    warned = any(each.finding.severity == "warning" for each in found.values())
    finding = instrument.compared(count, plan, height, list(map(day.told_once, by_cause.values())), warned=warned)
    yield replace(finding, targets=tuple(label for label, each in found.items() if each.causes))
