"""The order in which a job's field files were measured. It follows from the files, and not from their import."""

import re
from collections.abc import Sequence

from freestation.contents import Contents
from freestation.job.document import Record
from freestation.points import PointList, folded


def in_measured_order(files: Sequence[tuple[Record, Contents]], control: PointList) -> list[tuple[Record, Contents]]:
    """By their names, except that a file comes after those that measure the points on which it begins."""
    left = sorted(files, key=lambda file: (_by_name(file[0]["name"]), file[0]["id"]))
    names = {file["id"]: _names(contents, control) for file, contents in files}

    def waits(key: str) -> bool:
        needed, measured = names[key]
        others = (names[file["id"]] for file, _ in left if file["id"] != key)
        return any(needed & its_measured and not its_needed & measured for its_needed, its_measured in others)

    ordered = []
    while left:
        index = next((index for index, (file, _) in enumerate(left) if not waits(file["id"])), 0)
        ordered.append(left.pop(index))
    return ordered


def _by_name(name: str) -> list[str | int]:
    """Day 9 comes before day 10."""
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _names(contents: Contents, control: PointList) -> tuple[set[str], set[str]]:
    """The points that it stands on or takes as a backsight before it has measured them, and those that it measures."""
    needed, measured = set[str](), set[str]()
    for station in contents.stations:
        used = [backsight.target for backsight in station.backsights.values()]
        used += [] if station.kind == "free" else [station.id or ""]
        needed |= {folded(name) for name in used if name and name not in control} - measured
        measured |= {folded(shot.target) for shot in station.shots if shot.sight.sd or shot.sight.hd} - needed
    return needed, measured
