"""Files for the user to take away."""

from dataclasses import replace

from freestation.api.replies.transformations import ExportedFile
from freestation.findings import InputError
from freestation.formats.writers.csv_points import Dialect
from freestation.formats.writers.export import export_points, told_before
from freestation.job.document import Record
from freestation.job.results import job_chapters, job_points, job_record
from freestation.job.transformations import listed_points, transformed
from freestation.job.workspace import Workspace
from freestation.language import say, sentences
from freestation.language.catalogue import Catalogue
from freestation.report.html import as_html

# Findings that are confirmed before the file is saved.
_DOUBTS = {
    "doubtful-points",
    "imprecise-points",
    "setup-suspect",
    "heights-left-out",
    "local-coordinates",
    "unsolved-points",
    "saved-list-differs",
    "other-system",
    "not-adjusted",
    "simulated",
    "outside-grid",
    "outside-geoid",
    "not-survey-grade",
}
_DIALECTS = {"comma": (",", "."), "semicolon": (";", ","), "semicolon-point": (";", "."), "tab": ("\t", ".")}


def report(workspace: Workspace, key: str | None, working: bool, brief: bool, catalogue: Catalogue) -> str:
    """Of one station or transformation, or with no key of the whole job."""
    chapters = job_chapters(workspace, [workspace.record(key)] if key else None, working=working, brief=brief)
    return as_html(workspace.job["name"], chapters, workspace.job["settings"], catalogue)


def export(workspace: Workspace, key: str | None, extension: str, unmarked: bool = False) -> ExportedFile:
    """The points of a list, a station or a transformation, or with no key those of the whole survey.

    With `unmarked`, doubtful points are written even where the format cannot mark them.
    """
    record, crs, style = workspace.records.get(key or "", {}), workspace.settings.options.crs, workspace.settings.style
    if "rows" in record:
        source = listed_points(workspace, record)
        points, findings = source.points, source.findings
        crs = record.get("crs") or (crs if record.get("control") and points.kind == "grid" else None)
    elif "type" in record:
        result = transformed(workspace, record)
        points, crs, style = (
            replace(result.points, sigmas=None) if result.fitted else result.points,
            result.crs,
            result.style,
        )
        findings = tuple(finding for finding in result.findings if finding.severity != "note")
    else:
        gathered = job_points(workspace, record)
        points, findings = gathered.points, gathered.findings
    if not len(points):
        other = None if key else say("To export a list or a transformation, choose it as the subject.")
        raise InputError(sentences(say("There are no points to export here yet."), other))
    dialect = Dialect(*_DIALECTS.get(workspace.job["settings"].get("csv"), _DIALECTS["comma"]), style.north_first)
    exported = export_points(points, extension, crs=crs, dialect=dialect, doubts=findings, unmarked=unmarked)
    told = [*told_before(points, findings), *exported.findings]
    return {
        "bytes": exported.data,
        "count": exported.count,
        "leftOut": len(points) - exported.count,
        "doubtful": any(finding.code in _DOUBTS for finding in told),
        "findings": told,
    }


def compute(workspace: Workspace) -> Record:
    return job_record(workspace)
