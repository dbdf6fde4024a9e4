"""A proposed repair as new records for the job. The app stores them only when the user taps the fix."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from freestation.angles import AngleUnit, difference, is_bare, parse_reading, zenith_from_elevation
from freestation.findings import InputError
from freestation.job.cells import Cells
from freestation.job.document import Record
from freestation.job.settings import NUMBERS
from freestation.job.sights import filled, sight_cells
from freestation.job.stations import JobStation
from freestation.job.workspace import Workspace
from freestation.language import joined, say, say_as, sentences
from freestation.observations import Sight
from freestation.station.repair import Repair


def repaired(workspace: Workspace, solved: JobStation, repair: Repair, reason: str) -> Record:
    """The station's new record, the job's new settings, and the control lists that change."""
    record, settings = dict(solved.typed.record), dict(workspace.job["settings"])
    rows, unit = list(record["sights"]), workspace.settings.style.angles
    for index, sight in repair.sights.items():
        row = solved.typed.rows[index]
        old = solved.solution.setup.sights[index]
        if old.v != Cells(rows[row]).reading("v"):
            # Its cell holds an elevation angle, and must go on doing so.
            old, sight = (replace(each, v=zenith_from_elevation(each.v)) for each in (old, sight))
        rows[row] = changed_row(rows[row], old, sight, unit, repair.angle_unit)
    for key, value in repair.options.items():
        text = f"{round(value / NUMBERS[key][1], 7):.10g}" if key in NUMBERS else value
        (record if key in ("known", "prism_constant") else settings)[key] = text
    if repair.angle_unit:
        settings["angles"] = repair.angle_unit
    lists = [_swapped(points, repair) for points in workspace.control_lists if repair.swap_all or repair.swapped]
    record |= {"sights": rows, "changes": [*record.get("changes", []), history_line(repair.action, reason)]}
    return {
        "stations": [record],
        "settings": settings,
        "lists": [points for points in lists if points is not workspace.records[points["id"]]],
    }


def history_line(action: str, reason: str) -> str:
    """In plain English, as a job stores it."""
    return str(sentences(action + ".", reason))


def renaming(solved: JobStation, names: dict[str, str]) -> Repair:
    """What identifying the sights found, as a repair."""
    sights = {
        row: replace(sight, target=names[sight.target])
        for row, sight in enumerate(solved.solution.setup.sights)
        if sight.target in names
    }
    pairs = (say_as("one of the pairs identified", "{old} as {new}", old=old, new=new) for old, new in names.items())
    return Repair(say("Identified {pairs}", pairs=joined(", ", pairs)), sights)


def changed_row(row: Record, old: Sight, new: Sight, unit: AngleUnit, typed_in: AngleUnit | None) -> Record:
    """Only what differs is rewritten, and an angle that was just typed in another unit keeps its digits."""
    before, after = sight_cells(old, unit), sight_cells(new, unit)
    changes: dict[str, Any] = {key: text for key, text in after.items() if text != before.get(key)}
    if new.role == "off":
        changes.pop("role", None)
    for key in ("hz", "v"):
        with suppress(InputError):
            if (
                typed_in
                and key in changes
                and is_bare(row[key])
                and abs(difference(parse_reading(row[key], typed_in), getattr(new, key))) < 1e-8
            ):
                changes |= {key: row[key], f"{key}_unit": typed_in}
    return filled(row | changes)


def _swapped(points: Record, repair: Repair) -> Record:
    other = {"e": "n", "n": "e", "sigma_e": "sigma_n", "sigma_n": "sigma_e"}
    chosen = [repair.swap_all != (row.get("id", "").strip() in repair.swapped) for row in points["rows"]]
    rows = [
        {other.get(key, key): text for key, text in row.items()} if swap else row
        for row, swap in zip(points["rows"], chosen, strict=True)
    ]
    return points | {"rows": rows} if any(chosen) else points
