"""The control of a survey, from a file: the points that were given to the instrument, and when they were changed."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from freestation.contents import Contents
from freestation.findings import Finding
from freestation.language import listed, say, say_many
from freestation.points import Point, PointList, gap, point_at, take
from freestation.survey.parting.stands import Stand, stale_stands

# A station record repeats its point with other rounding. For a measured point, the instrument may also average.
_REPEATED, _AVERAGED = 0.002, 0.05


def keyed_points(contents: Contents, stands: Sequence[Stand]) -> tuple[PointList, list[list[Point]], list[Finding]]:
    """The control as it was first used, what was keyed in again before each stand, and values that never count."""
    if contents.origins is None or contents.axes_unknown:
        return take(contents.points, []) if contents.axes_unknown else contents.points, [[] for _ in stands], []
    versions = _versions(contents, stands)
    lines = {name: [line for line, _ in values] for name, values in versions.items()}
    stale = stale_stands(stands)
    late = _measured_first(versions, stands)
    first: dict[str, Point] = {}
    current: dict[str, Point] = {}
    taken: dict[str, int] = {}
    sighted: set[str] = set()
    keyed: list[list[Point]] = []
    for index, stand in enumerate(stands):
        changed: dict[str, Point] = {}
        uses = {stand.id or "": stand.lines[0]} | {shot.sight.target: shot.line for shot in stand.shots}
        for name in uses.keys() & versions.keys():
            version = max(bisect_right(lines[name], uses[name]) - 1, -(name in late))
            if taken.get(name, -1) != version:
                taken[name], changed[name] = version, versions[name][version][1]
        if (own := stand.position) and stand.id and index not in stale and stand.origin in (None, "keyed"):
            before = changed.get(stand.id) or current.get(stand.id)
            limit = _AVERAGED if stand.id in sighted and stand.id not in versions else _REPEATED
            if before is None:
                current[stand.id] = own
            elif gap(before, own) > limit:
                changed[stand.id] = own
        again = [point for name, point in changed.items() if name in current and gap(current[name], point) > _REPEATED]
        again += [point for name, point in changed.items() if name not in current and name in late]
        keyed.append(sorted(again, key=lambda point: point.id))
        first |= {name: point for name, point in changed.items() if name not in current}
        current |= changed
        sighted |= uses.keys() - {stand.id}
    control = [first.get(name, values[-1][1]) for name, values in versions.items() if name not in late]
    return PointList.of(control), keyed, _unused(versions, [*control, *(point for each in keyed for point in each)])


def _measured_first(versions: dict[str, list[tuple[int, Point]]], stands: Sequence[Stand]) -> set[str]:
    """Names that were a foresight from an oriented set-up before they were keyed in, and are used after that."""
    last_use = {name: stand.lines[1] for stand in stands for name in (stand.id, *(s.sight.target for s in stand.shots))}
    return {
        name
        for stand in stands
        if stand.kind == "known" and stand.backsight
        for shot in stand.shots
        if (name := shot.sight.target) in versions
        and name != stand.backsight.target
        and (shot.sight.sd or shot.sight.hd)
        if stand.lines[1] < versions[name][0][0] < last_use[name]
    }


def _versions(contents: Contents, stands: Sequence[Stand]) -> dict[str, list[tuple[int, Point]]]:
    """Each given name's values, by their lines. A computed point counts only where nothing in the file leads to it."""
    reached = {shot.stored.id for stand in stands for shot in stand.shots if shot.stored}
    reached |= {stand.id or "" for stand in stands}
    resected = {(stand.id, stand.position.position) for stand in stands if stand.kind == "free" and stand.position}
    echoes = {(s.stored.id, s.stored.position, s.stored.h): s.line for stand in stands for s in stand.shots if s.stored}
    given: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    others: dict[str, list[tuple[int, Point]]] = {}
    for row in np.argsort(contents.lines, kind="stable").tolist():
        point, line = point_at(contents.points, row), contents.lines[row]
        # The instrument's own result, written again as if it were keyed in.
        echoed = point.id not in given and echoes.get((point.id, point.position, point.h), line) < line
        if echoed or (point.id, point.position) in resected:
            continue
        if contents.origins and contents.origins[row] == "given":
            given[point.id].append((line, point))
        elif point.id not in reached:
            others.setdefault(point.id, [(line, point)])
    begun: dict[str, int] = {}
    for shot in (shot for stand in stands for shot in stand.shots if shot.corrected.sd or shot.corrected.hd):
        begun.setdefault(shot.sight.target, shot.line)
    earlier = {name: values for name, values in others.items() if begun.get(name, values[0][0]) >= values[0][0]}
    return given | {name: values for name, values in earlier.items() if name not in given}


def _unused(versions: dict[str, list[tuple[int, Point]]], used: Sequence[Point]) -> list[Finding]:
    counting = defaultdict(list)
    for point in used:
        counting[point.id].append(point)
    idle = [
        say("{name} in line {line}", name=name, line=line)
        for name, values in versions.items()
        for line, point in values
        if len(values) > 1 and all(gap(point, other) > _REPEATED for other in counting[name][-50:])
    ]
    message = say_many(
        "Keyed in more than once, and not used: {count} position ({names}). "
        "Each set-up takes the position that was stored when it was measured.",
        "Keyed in more than once, and not used: {count} positions ({names}). "
        "Each set-up takes the position that was stored when it was measured.",
        len(idle),
        names=listed(idle),
    )
    return [Finding("repeated-name", "warning", message)] if idle else []
