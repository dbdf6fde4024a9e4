"""The shots that were stored at staked points, against their design."""

from collections.abc import Iterator, Sequence

from freestation.findings import InputError
from freestation.job.design import design_point
from freestation.job.document import Record
from freestation.job.stations import solved_station
from freestation.job.workspace import Workspace
from freestation.language import say
from freestation.points import folded
from freestation.report.staking import Staked
from freestation.station.stakeout import as_staked


def staked_points(workspace: Workspace, records: Sequence[Record] | None = None) -> list[Staked]:
    """From those stations, or from all. A stored shot is a detail sight that names its `design` point."""
    stations = workspace.job["stations"] if records is None else records
    return [point for record in stations for point in _staked_from(workspace, record)]


def _staked_from(workspace: Workspace, record: Record) -> Iterator[Staked]:
    shots = [row for row in record.get("sights", ()) if row.get("design") and not row.get("off")]
    if not shots:
        return
    station = solved_station(workspace, record).solution.station
    points = {folded(point.id): point for point in station.points}
    local = any(finding.code == "local-coordinates" for finding in station.findings)
    for row in shots:
        try:
            design, findings = design_point(workspace, row["design"])
            doubts = [finding.message for finding in findings if finding.severity != "note"]
        except InputError as error:
            design, doubts = None, [error.message]
        if local:
            doubts.append(say("The coordinates from {station} are local.", station=station.id))
        shot = points.get(folded(row.get("target", "")))
        point = shot and as_staked(station, shot)
        yield Staked(row["design"], station, design, point, workspace.settings.stake_tolerance, tuple(doubts))
