"""`freestation survey`."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from freestation.cli.files import read_options
from freestation.cli.output import Outcome
from freestation.cli.station import read_control, station_options
from freestation.contents import NO_POINTS, Contents, still_true
from freestation.findings import InputError
from freestation.formats.day import DayFile, day_file, one_day
from freestation.formats.files import named, naming, read_contents
from freestation.language import say
from freestation.observations import unit_of
from freestation.points import PointList
from freestation.report.blocks import Chapter
from freestation.report.records import survey_record
from freestation.report.station import station_chapter
from freestation.report.style import style_for
from freestation.report.survey import export_findings, survey_chapter, survey_points
from freestation.survey.compute import adjust_in_full, compute_in_full, settle_survey
from freestation.survey.result import SurveyResult


def run_survey(options: Namespace) -> Outcome:
    settings = station_options(options)
    # A file named as its own control must still keep its computed points from being control for their own shots.
    separate = options.control and all(
        Path(options.control).resolve() != Path(path).resolve() for path in options.files
    )
    contents = [read_contents(path, read_options(options, "sights", options.crs)) for path in options.files]
    is_given = separate or (options.control or "").lower().endswith(".xlsx")
    given = read_control(options, contents) if is_given else None
    points = given.points if given else NO_POINTS
    files = [_day_file(path, each, points) for path, each in zip(options.files, contents, strict=True)]
    setups, control, repeated = one_day(files, points)
    if not setups:
        message = say(
            "The file contains no observations. Give a table with station,target,hz,hd, or an instrument's file."
        )
        raise InputError(message, "no-data").at(options.files[0])
    lists = [points, *(file.control for file in files)]
    assumed = [name for each in lists if each.axis_order == "assumed" for name in each.ids]
    settled = settle_survey(setups, control, settings, assumed)
    about_files = [*(f for file in files for f in file.findings), *repeated, *(given.findings if given else ())]
    notices = still_true(list(dict.fromkeys(about_files)), settled.findings)
    style = style_for(options.angles or unit_of(setups[0]), options.crs)
    if options.adjust or options.free:
        from freestation.report.network import adjusted_chapter, adjusted_record

        adjusted = adjust_in_full(settled, free=options.free, compare=bool(options.report))
        return replace(
            _outcome(
                adjusted.result, options, lambda: [adjusted_chapter(adjusted, style, notices, working=options.working)]
            ),
            record=lambda: adjusted_record(adjusted.result, notices),
        )
    computed = compute_in_full(settled)
    result = computed.result

    def chapters() -> list[Chapter]:
        labels = computed.review.labels.values()
        stations = (
            replace(station_chapter(solution, style, working=options.working), title=say("Station {name}", name=label))
            for solution, label in zip(computed.solutions, labels, strict=True)
        )
        return [survey_chapter(result, computed.review, style, notices), *stations]

    printed = None if options.working else lambda: [survey_chapter(result, computed.review, style, notices)]
    return replace(_outcome(result, options, chapters), record=lambda: survey_record(result, notices), printed=printed)


def _outcome(result: SurveyResult, options: Namespace, chapters: Callable[[], list[Chapter]]) -> Outcome:
    return Outcome(
        lambda: survey_record(result),
        chapters,
        lambda: (survey_points(result), export_findings(result)),
        options.crs,
        result.status in ("suspect", "unsolved")
        or result.height_status == "suspect"
        or any(point.verdict for point in result.points),
    )


def _day_file(path: str, contents: Contents, given: PointList) -> DayFile:
    with naming(path):
        file = day_file(contents, given)
    return replace(file, findings=named(path, file.findings))
