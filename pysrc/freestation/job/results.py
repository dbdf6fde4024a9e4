"""Everything that a job gives: as JSON, as chapters, and as points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from freestation.findings import Finding, InputError, listed
from freestation.job.document import Record, checked_job
from freestation.job.stations import advised_station, computed_point
from freestation.job.transformations import transformed
from freestation.job.workspace import Workspace
from freestation.points import PointList
from freestation.report.blocks import Chapter, Verdict, section
from freestation.report.records import finding_records, station_record
from freestation.report.station import station_chapter
from freestation.station.result import Station


@dataclass(frozen=True, eq=False)
class StationPoints:
    points: PointList
    findings: tuple[Finding, ...]


def compute_job(job: Record) -> Record:
    """Every station and transformation of a job document, as `freestation job --json` prints them."""
    return job_record(Workspace(checked_job(job)))


def job_record(workspace: Workspace) -> Record:
    transformations = []
    for record in workspace.job["transformations"]:
        try:
            result = transformed(workspace, record).record()
        except InputError as error:
            result = {"points": [], "findings": finding_records([Finding(error.code, "error", str(error))])}
        transformations.append({"name": record["name"], "type": record["type"], **result})
    stations = [
        station_record(advised_station(workspace, record).solution.station) for record in workspace.job["stations"]
    ]
    return {"name": workspace.job["name"], "stations": stations, "transformations": transformations}


def job_chapters(
    workspace: Workspace, records: Iterable[Record] | None = None, *, working: bool = False
) -> list[Chapter]:
    """Of those stations and transformations, or of all."""
    chapters = []
    for record in [*workspace.job["stations"], *workspace.job["transformations"]] if records is None else records:
        if "sights" in record:
            solution = advised_station(workspace, record).solution
            chapters.append(
                station_chapter(solution, workspace.settings.style, changes=record.get("changes", ()), working=working)
            )
            continue
        try:
            result = transformed(workspace, record)
            chapters.append(result.chapter(result.style, working))
        except InputError as error:
            chapters.append(Chapter(record["name"], section("result", "Result", Verdict("unsolved", str(error)))))
    return chapters


def station_points(stations: Sequence[Station]) -> StationPoints:
    """The stations and their detail points. A point file cannot carry a verdict, so a finding does."""
    points = [point for station in stations for point in (computed_point(station, ""), *station.points) if point]
    doubted = tuple(station.id for station in stations if "suspect" in (station.status, station.height_status))
    message = f"The file includes points from station {listed(doubted)}, which is suspect. Do not build on them."
    return StationPoints(
        PointList.of(points), (Finding("suspect-points", "warning", message, doubted),) if doubted else ()
    )
