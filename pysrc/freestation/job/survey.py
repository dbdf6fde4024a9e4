"""A job's stations as one survey, which is placed only as far as the question at hand needs."""

import time
from collections.abc import Callable, Iterator
from functools import cached_property

from freestation.job.document import Record
from freestation.job.settling import outdated_control, settled_job, typed_setup
from freestation.job.workspace import Workspace
from freestation.survey.entry import Entry
from freestation.survey.measured.marks import Given
from freestation.survey.measured.placing import place_all
from freestation.survey.measured.review import Review
from freestation.survey.measured.site import Day, Site

# A job of no more sights than this is always finished at once.
_SMALL = 300


class JobSurvey:
    """`entries` are by their station's id. An edit makes a new one, in which unchanged set-ups cost next to nothing."""

    def __init__(self, workspace: Workspace) -> None:
        records, control, options = workspace.job["stations"], workspace.control, workspace.settings.options
        self.entries = {record["id"]: _entry(workspace, record) for record in records}
        given = workspace.remember("given", "", [control, options], lambda: Given(control.points, options))
        order = {key: index for index, key in enumerate(self.entries)}
        # An adopted point is control only for the stations after the one that gave it.
        since = {name: order[source] + 1 for name, (source, _) in control.adopted.items() if source in order}
        self.site = Site(Day(list(self.entries.values()), given, since, settled_job(workspace).findings))
        last = workspace.remember("last site", "", [], list[Site])
        for before in last:
            self.site.follow(before)
        last[:] = [self.site]
        counts = [len(record["sights"]) for record in records]
        # One typed station with no control is a form still being filled in, and no local survey.
        assume = sum(map(bool, counts)) > 1 or any("file" in record for record in records)
        self._steps, self._small, self.settled = _steps(self.site, assume), sum(counts) <= _SMALL, False

    def advance(self, enough: Callable[[], bool] = lambda: False) -> None:
        while not self.settled and (self._small or not enough()):
            self.__dict__.pop("review", None)
            # Steps that have failed once raise again here, and so never pass for finished.
            self.settled = bool(next(self._steps))

    def advance_for(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.advance(lambda: time.perf_counter() > end)

    def advance_to(self, key: str) -> Entry:
        """Until that station is placed, or nothing more can be."""
        entry = self.entries[key]
        self.advance(lambda: entry in self.site.placements)
        return entry

    @cached_property
    def review(self) -> Review:
        """Of what is placed so far."""
        return Review(self.site)


def job_survey(workspace: Workspace) -> JobSurvey:
    inputs = [workspace.control, workspace.settings, *workspace.job["stations"], *outdated_control(workspace)]
    return workspace.remember("survey", "", inputs, lambda: JobSurvey(workspace))


def settled_survey(workspace: Workspace) -> JobSurvey:
    survey = job_survey(workspace)
    survey.advance()
    return survey


def _steps(site: Site, assume: bool) -> Iterator[bool | None]:
    yield from place_all(site, assume=assume)
    yield True


def _entry(workspace: Workspace, record: Record) -> Entry:
    typed = typed_setup(workspace, record)
    return workspace.remember(
        "entry", record["id"], [typed], lambda: Entry(typed.setup, typed.options, alone="stands" not in record)
    )
