"""What the Points and Settings screens show."""

from dataclasses import replace

from freestation.angles import format_angle
from freestation.api.causes import cause_view, leading
from freestation.api.replies.transformations import PointsView, SettingsView
from freestation.findings import by_severity
from freestation.job.lists import TypedList
from freestation.job.settling import settled_list
from freestation.job.workspace import Workspace
from freestation.report.drawing import Drawing, Marks, flattened, marks_of

_MOST_ERRORS = 2000


def settings(workspace: Workspace) -> SettingsView:
    read = workspace.settings
    # These two follow the control's accuracy while their fields are empty.
    usual = replace(read.options, sigma_centring=None, sigma_control_height=None)
    defaults = {
        "sigma_centring": f"{usual.centring * 1000:g}",
        "sigma_control_height": f"{usual.control_height * 1000:g}",
    }
    return {"errors": {**read.errors, **read.stake_errors}, "style": read.style, "defaults": defaults}


def control(workspace: Workspace, others: bool) -> list[Marks]:
    """What the plan shows around a station: the control, and with `others` the points of every other grid list."""
    lists = [each for each in workspace.job["lists"] if others and each["kind"] == "grid" and not each.get("control")]
    spare = [marks_of("detail", settled_list(workspace, record).points) for record in lists]
    return [marks_of("unused", workspace.control), *spare]


def _axes(typed: TypedList) -> str:
    """Whether the order of the list's axes is `open`, or else which rows are used with them exchanged."""
    if typed.assumed:
        return "open"
    if not typed.settled:
        return ""
    return "all exchanged" if typed.settled[0].code == "axes-exchanged" else "assumed exchanged"


def points(workspace: Workspace, key: str) -> PointsView:
    record = workspace.record(key)
    typed = settled_list(workspace, record)
    findings, understood = [*typed.findings, *typed.settled], {}
    if record.get("saved_from"):
        from freestation.job.transformations import listed_points

        findings = list(listed_points(workspace, record).findings)
    if record["kind"] == "geographic":
        angles = zip(typed.rows[:_MOST_ERRORS], typed.points.coordinates.tolist(), strict=False)
        understood = {
            row: {"lat": format_angle(lat, extra=4), "lon": format_angle(lon, extra=4)} for row, (lat, lon, _) in angles
        }
    elif record["kind"] == "grid" and record.get("control") and (crs := workspace.settings.options.crs):
        from freestation.geodesy.area import area_findings
        from freestation.geodesy.crs import parse_crs

        findings += area_findings(typed.points, parse_crs(crs))
    return {
        "errors": dict(list(typed.errors.items())[:_MOST_ERRORS]),
        "understood": understood,
        "axes": _axes(typed),
        "findings": findings,
        "cause": cause_view(leading(by_severity(findings), "")),
        "drawing": Drawing([marks_of("control" if record.get("control") else "detail", flattened(typed.points))]),
    }
