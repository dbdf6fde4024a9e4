"""A reviewed survey as one answer: every point once, the checks, and the findings about the whole."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

import numpy as np

from freestation.fieldbook.contradictions import contradicted_names
from freestation.findings import Finding, at_place, by_severity
from freestation.points import positions
from freestation.quality.repair import Explanation
from freestation.quality.verdict import point_verdict
from freestation.station.result import Station
from freestation.station.wording.height import HEIGHT_OF_THE_AXIS
from freestation.survey.measured.checks import CheckResult
from freestation.survey.measured.comparison import AGREES
from freestation.survey.measured.determinations import Determination
from freestation.survey.measured.review import Contradicted, Review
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
_MOST_FINDINGS = 10
# Consequences of a mistake that another set-up's findings name.
_HANDED_ON = {"source-suspect", "height-source-suspect"}
# These speak of a whole file or list, in the same words at each of its set-ups.
_OF_THE_INPUT = {"unread-heights", "local-coordinates"}


def summarise(review: Review, stations: Sequence[Station]) -> SurveyResult:
    """`stations` are the reviewed ones of all set-ups, with as much diagnosis as is wanted."""
    register, survey = review.register, review.register.survey
    placed = {setup: _survey_station(review, setup, own) for setup, own in zip(survey.setups, stations, strict=True)}
    troubles = _troubles(review, placed)
    findings = [
        *(trouble.finding for trouble in troubles[:_MOST_FINDINGS]),
        *([day.more_errors(len(troubles) - _MOST_FINDINGS)] if len(troubles) > _MOST_FINDINGS else ()),
        *_warnings(review, placed),
        *([LOCAL] if register.local else ()),
        *survey.findings,
        *(finding for setup in survey.setups for finding in review.keyed_findings(setup)),
        *_strained(review),
        *_nearly_closing(review),
        *_compared(review),
    ]
    return SurveyResult(
        status=survey_status(survey, stations),
        height_status=survey_height_status(stations),
        system="local" if register.local else "control",
        stations=tuple(placed.values()),
        points=tuple(_points(review)),
        traverses=tuple(closure.traverse for closure in review.closures),
        checks=tuple(_second_sights(review)),
        findings=by_severity(list(dict.fromkeys(findings))),
        explanations=tuple(troubles[:_MOST_FINDINGS]),
    )


def _survey_station(review: Review, setup: SurveySetup, station: Station) -> SurveyStation:
    values = {field.name: getattr(station, field.name) for field in fields(Station)}
    return SurveyStation(**values, placed=review.placed(setup))


def _points(review: Review) -> Iterator[SurveyPoint]:
    register, contradicted = review.register, review.contradicted
    listed_records: set[str] = set()
    for setup in (setup for setup in register.survey.setups if setup in register.placements):
        placement = register.placements[setup]
        # A station record's point is in no control list, so it would be missing if we did not list it.
        stand = placement.ties.occupied
        is_on_record = stand is not None and register.is_station_record(stand.plan)
        for name, mark in placement.marks:
            first = register.marks.get(name)
            if first and first.setup is setup and first.row == mark.row:
                yield _point(review, name, first, register.levels.get(name), contradicted)
            elif mark.mean is None and is_on_record and name not in listed_records:
                listed_records.add(name)
                yield _point(review, name, mark, mark if mark.point.h is not None else None, contradicted)


def _point(
    review: Review, name: str, mark: Determination, level: Determination | None, contradicted: Contradicted
) -> SurveyPoint:
    point, setup = mark.point, mark.setup
    assert setup is not None
    heights = review.heights.status.get(level.setup) if level and level.setup else None
    own_findings = review.register.placements[setup].solution.book.findings if point.verdict else ()
    is_contradicted = mark in contradicted[0] or point.id in contradicted_names(own_findings)
    status = "suspect" if is_contradicted else review.positions.status[setup]
    height_status = "suspect" if level in contradicted[1] else heights
    return SurveyPoint(
        name,
        point.e,
        point.n,
        level.point.h if level else None,
        point.code,
        point.sigma_e,
        point.sigma_n,
        level.point.sigma_h if level else None,
        point_verdict(status, height_status),
        status=status,
        height_status=height_status,
        station=setup.setup.id,
    )


def _second_sights(review: Review) -> Iterator[SecondSight]:
    for setup in review.register.survey.setups:
        rows: dict[int, dict[bool, CheckResult]] = {}
        for result, height in review.checks_from.get(setup, ()):
            rows.setdefault(result.check.later.row, {})[height] = result
        for _, both in sorted(rows.items()):
            plan, rise = both.get(False), both.get(True)
            yield SecondSight(
                station=setup.setup.id,
                target=next(iter(both.values())).check.first.point.id,
                e=plan.check.offset.imag if plan else None,
                n=plan.check.offset.real if plan else None,
                h=rise.check.offset.real if rise else None,
                passed=all(result.outcome != "fails" for result in both.values()),
            )


def _troubles(review: Review, stations: dict[SurveySetup, SurveyStation]) -> list[Explanation]:
    """Each set-up's first error, unless that only follows from another's. Its own come before those between set-ups."""
    troubles: dict[str, Explanation] = {}
    between = ("misclosure", "check-failed", "height-check-failed", "not-tied", "not-oriented")
    for index, (setup, station) in enumerate(stations.items()):
        handed_on = {finding.code.startswith("height") for finding in station.findings if finding.code in _HANDED_ON}
        errors = (f for f in station.findings if f.severity == "error" and f.code.startswith("height") not in handed_on)
        if (finding := next(errors, None)) and is_begun(setup.setup):
            repair = next((each.repair for each in station.explanations if each.finding == finding), None)
            if finding.code == "poor-fit" and (misfit := next(errors, None)):
                # A poorer accuracy would hide whatever is wrong between set-ups too.
                finding, repair = day.preceded(finding, misfit), None
            told = finding if finding.code in between else at_place(review.labels[setup], finding)
            troubles.setdefault(told.message, Explanation(told, repair, index))
    return sorted(troubles.values(), key=lambda each: (each.finding.code == "not-tied", each.finding.code in between))


def _warnings(review: Review, stations: dict[SurveySetup, SurveyStation]) -> Iterator[Finding]:
    yield from (
        finding for station in stations.values() for finding in station.findings if finding.code in _OF_THE_INPUT
    )
    if names := [review.labels[setup] for setup, station in stations.items() if HEIGHT_OF_THE_AXIS in station.findings]:
        yield day.heights_of_axes(names)
    for code in day.WARNINGS:
        having = (
            setup
            for setup, station in stations.items()
            if any(f.code == code and f.severity == "warning" for f in station.findings)
        )
        if names := [review.labels[setup] for setup in having]:
            yield day.warning_at(code, names)


def _strained(review: Review) -> Iterator[Finding]:
    checks = (result.check for result in (*review.checks, *review.height_checks) if result.outcome == "strained")
    if names := tuple(dict.fromkeys(check.first.point.id for check in checks)):
        yield day.strained(names)


def _nearly_closing(review: Review) -> Iterator[Finding]:
    register, control = review.register, review.register.survey.control
    parents = {register.placements[parent].setup.point for parent in review.tree.parent.values() if parent}
    ends = {
        setup.point: placement.position
        for setup, placement in register.placements.items()
        if review.tree.depth[setup] > 1 and setup.point not in parents and setup not in review.positions.vouched
    }
    places = positions(control)
    for name, place in ends.items() if len(control) and not register.local else ():
        gaps = np.abs(places - place)
        if gaps.min() < _NEARLY:
            yield day.nearly_closes(name, control.ids[int(gaps.argmin())], float(gaps.min()))


def _compared(review: Review) -> Iterator[Finding]:
    found = {setup: c for setup, placement in review.register.placements.items() if (c := review.comparison(placement))}
    if not found:
        return
    plan, height = (max(getattr(each, key) for each in found.values()) for key in ("plan", "height"))
    count = sum(each.count for each in found.values())
    if max(plan, height) <= AGREES:
        yield instrument.day_agrees(count, max(plan, height))
        return
    names = [review.labels[setup] for setup, each in found.items() if each.causes]
    causes = dict.fromkeys(cause for each in found.values() for cause in each.causes)
    warned = any(each.finding.severity == "warning" for each in found.values())
    yield instrument.day_differs(count, plan, height, causes, names, warned=warned)
