"""Jobs of formats 1 and 2 in today's format. Earlier behaviour becomes explicit values, so the solver has one path."""

from collections import Counter
from collections.abc import Mapping
from itertools import compress
from typing import Any

from freestation.job.document import COLLECTIONS, VERSION, Record
from freestation.job.records.cells import Doubt
from freestation.job.records.checking import check
from freestation.observations import occupied
from freestation.points import NewNames, folded

_ADOPTED_KEYS = ("source", "source_point")


def migrated(job: Record) -> Record:
    """What the user has not set takes today's default, which the job says once."""
    if job["version"] == VERSION:
        return job
    job = _without_adopted(job)
    control = {folded(row.get("id", "")) for each in job["lists"] if each.get("control") for row in each["rows"]}
    uses = Counter(name for station in job["stations"] for name in _names(station))
    stations = [_with_coded_doubts(_with_stands(station, control, uses)) for station in job["stations"]]
    return _with_file_points(job | {"stations": stations}) | {"version": VERSION, "upgraded": True}


def shaped_as_today(job: Record) -> Record:
    """The job less the only keys whose shape has changed. Those are checked here."""
    if job["version"] == VERSION:
        return job
    check(job.get("stations"), list[dict[str, Any]], "stations")
    for index, station in enumerate(job["stations"]):
        check(station.get("errors", []), list[str], f"stations[{index}].errors")
        check(station.get("doubts", []), list[str | Doubt], f"stations[{index}].doubts")
    return job | {"stations": [station | {"errors": "", "doubts": []} for station in job["stations"]]}


def _names(station: Record) -> set[str]:
    return {folded(occupied(station["name"].strip())), *(folded(row.get("target", "")) for row in station["sights"])}


def _with_stands(station: Record, control: set[str], uses: Counter[str]) -> Record:
    """Format 1 solved a station freely wherever its sights allowed, and only compared the instrument's position."""
    if "stands" in station:
        return station
    name = folded(occupied(station["name"].strip()))
    tying = (row for row in station["sights"] if not row.get("off") and row.get("role", "auto") in ("auto", "position"))
    is_solvable = len({folded(row.get("target", "")) for row in tying} & control) > 1
    is_namesake = name in control or uses[name] > 1
    is_free = is_solvable and is_namesake and not station.get("known")
    recorded = {"recorded": station["recorded"] | {"origin": "computed"}} if station.get("recorded") else {}
    return station | recorded | {"stands": "free" if is_free else "auto"}


def _with_coded_doubts(station: Record) -> Record:
    lines = [
        *(("error", line) for line in station.get("errors", ())),
        *(("warning", line) for line in station.get("doubts", ())),
    ]
    # A doubt may have been added in today's form before the job was migrated.
    doubts = [
        {"code": "unread-geometry", "severity": severity, "message": line} if isinstance(line, str) else line
        for severity, line in lines
    ]
    station = {key: value for key, value in station.items() if key != "errors"}
    return station | {"doubts": doubts} if doubts else station


def _with_file_points(job: Record) -> Record:
    """A point that a file keyed in again came from that file. The user's own control would outrank the new value."""
    keyed = {folded(row.get("id", "")) for station in job["stations"] for row in station.get("keyed", ())}
    if not keyed:
        return job
    mark = {"file_id": "earlier"}
    stations = [mark | each if each.get("file") or each.get("keyed") else each for each in job["stations"]]
    lists = [
        each | {"rows": [mark | row if folded(row.get("id", "")) in keyed else row for row in each["rows"]]}
        if each.get("control")
        else each
        for each in job["lists"]
    ]
    return job | {"stations": stations, "lists": lists}


def _without_adopted(job: Record) -> Record:
    """An adopted copy of a measured point moves to a list that is no control, unless nothing measures it any more."""
    stations = {station["id"]: station for station in job["stations"]}
    ids = {record["id"] for collection in COLLECTIONS for record in job.get(collection, ())}
    lists, transformations = [], job["transformations"]
    for record in job["lists"]:
        rows = list(record["rows"])
        if not any("source" in row for row in rows):
            lists.append(record)
            continue
        measured = [bool(record.get("control")) and _is_measured(row, stations) for row in rows]
        rows = [_as_plain_row(row, stations) for row in rows]
        lists.append(record | {"rows": [row for row, is_copy in zip(rows, measured, strict=True) if not is_copy]})
        if any(measured):
            # A transformation of the whole list must keep all its points.
            is_used = any(record["id"] in (each.get("source"), each.get("target")) for each in transformations)
            key = NewNames(ids.__contains__, "{name}-{number}").after(record["id"])
            name = f"{record['name']} with adopted points" if is_used else f"Adopted in {record['name']}"
            copies = rows if is_used else list(compress(rows, measured))
            lists.append(record | {"id": key, "name": name, "control": False, "rows": copies})
            transformations = [_on_list(each, record["id"], key) for each in transformations]
    return job | {"lists": lists, "transformations": transformations}


def _as_plain_row(row: Record, stations: Mapping[str, Record]) -> Record:
    sights = stations.get(row.get("source", ""), {}).get("sights", ())
    mark = {"verdict": "simulated"} if any(sight.get("link") == "practice" for sight in sights) else {}
    return {key: text for key, text in row.items() if key not in _ADOPTED_KEYS} | mark


def _is_measured(row: Record, stations: Mapping[str, Record]) -> bool:
    source = stations.get(row.get("source", ""))
    if source is None:
        return False
    names = [source["name"], *(sight.get("target", "") for sight in source["sights"] if not sight.get("off"))]
    return folded(row.get("id", "")) in map(folded, names)


def _on_list(transformation: Record, old: str, new: str) -> Record:
    return transformation | {side: new for side in ("source", "target") if transformation.get(side) == old}
