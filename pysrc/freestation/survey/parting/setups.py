"""From a file as recorded to what can be solved: each set-up on one circle, with all that the file says of it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from freestation.contents import Contents, Doubt, RecordedStation, Shot
from freestation.findings import Finding, by_severity
from freestation.language import say
from freestation.observations import FieldFile, Setup
from freestation.points import NO_POINTS, PointList, point_at
from freestation.survey.parting.entered_control import keyed_points
from freestation.survey.parting.moves import split_at_moves
from freestation.survey.parting.recovered_station import split_by_belief
from freestation.survey.parting.resections import reclaim
from freestation.survey.parting.setup_breaks import split_at_signs
from freestation.survey.parting.stands import UNNAMED, Stand, stale_stands, stands_by_circle
from freestation.survey.parting.stored_points import file_points
from freestation.survey.settling.heights import with_unmeasured_heights

_MOST_DOUBTS = 3


def file_setups(contents: Contents, known: PointList, name: str = "") -> tuple[list[Setup], FieldFile, list[Finding]]:
    """The set-ups of the file with that name, the file as they know it, and the findings about both.

    `known` is every point with a position, which helps to tell where a shot was taken from.
    """
    findings: list[Finding] = []
    stands = _stands(contents, known, findings)
    given, keyed, unused = keyed_points(contents, stands)
    given = replace(given, axis_order=contents.points.axis_order, height_kind=contents.points.height_kind)
    file = FieldFile(name, given, NO_POINTS if contents.axes_unknown else file_points(contents)[0])
    stale = {stands[index] for index in stale_stands(stands)}
    setups = []
    for stand, again, doubts in zip(stands, keyed, _doubts(contents, stands), strict=True):
        has_stored = not (contents.axes_unknown or stand.moved)
        sights = tuple(
            replace(shot.corrected, recorded=shot.stored) if shot.stored and has_stored else shot.corrected
            for shot in stand.shots
        )
        setups.append(
            Setup(
                stand.id or UNNAMED,
                sights,
                recorded=None if contents.axes_unknown else stand.position,
                angle_unit=stand.station.angle_unit,
                kind=None if stand in stale and stand.kind == "known" else stand.kind,
                origin=stand.origin,
                backsight=stand.backsight,
                keyed=tuple(again),
                doubts=(*stand.doubts, *doubts),
                recorded_unit=contents.recorded_unit,
                grid_scale=stand.station.grid_scale,
                length_unit=contents.length_unit,
                zenith_assumed=contents.zenith_assumed,
                unread_heights=contents.unread_heights,
                file=file,
            )
        )
    return numbered_unnamed(with_unmeasured_heights(setups, known)), file, [*by_severity(findings), *unused]


def numbered_unnamed(setups: Sequence[Setup], taken: Sequence[str] = ()) -> list[Setup]:
    """Set-ups with no name are on different points, so each gets a name that no other has."""
    used = set(taken)
    names = (name for number in count(1) if (name := f"{UNNAMED} {number}" if number > 1 else UNNAMED) not in used)
    return [replace(s, id=next(names)) if s.id.rstrip("0123456789 ") == UNNAMED else s for s in setups]


def _stands(contents: Contents, known: PointList, findings: list[Finding]) -> list[Stand]:
    copies = [
        replace(station, shots=[replace(shot) for shot in (*station.noted, *station.shots)])
        for station in contents.stations
    ]
    _match_stored(contents, copies)
    reclaim(copies, known, findings)
    stands = [
        replace(stand, station=station)
        for station, copy in zip(contents.stations, copies, strict=True)
        for stand in stands_by_circle(copy, known, findings)
    ]
    table = contents.origins is None
    stands = [part for stand in stands for part in split_at_signs(stand, known, findings, table=table)]
    if not contents.axes_unknown:
        stands = [part for stand in stands for part in split_by_belief(stand, findings)]
    return [part for stand in stands for part in split_at_moves(stand, findings)]


def _match_stored(contents: Contents, stations: Sequence[RecordedStation]) -> None:
    """Give each computed point that stands apart to the first shot that can have led to it."""
    shots = [shot for station in stations for shot in station.shots]
    matched = {shot.stored.id for shot in shots if shot.stored}
    first: dict[str, Shot] = {
        shot.sight.target: shot for shot in reversed(shots) if shot.corrected.sd or shot.corrected.hd
    }
    for row, origin in enumerate(contents.origins or ()):
        name = contents.points.ids[row]
        shot = first.get(name) if origin == "shot" and name not in matched else None
        # LandXML lists its points before its observations. Elsewhere, an earlier point is from an earlier day.
        if shot and not shot.stored and (shot.line < contents.lines[row] or contents.format == "LandXML"):
            shot.stored = point_at(contents.points, row)


def _doubts(contents: Contents, stands: Sequence[Stand]) -> list[list[Finding]]:
    """A doubt between two set-ups falls on both, since it may close the one or open the other."""
    by_station: dict[RecordedStation | None, list[Doubt]] = defaultdict(list)
    for doubt in sorted(contents.doubts, key=lambda doubt: doubt.line):
        by_station[doubt.station].append(doubt)
    loose = by_station[None]
    onward = sorted((doubt for doubt in contents.doubts if doubt.onward), key=lambda doubt: doubt.line)[:_MOST_DOUBTS]
    lines, spans = [doubt.line for doubt in loose], [stand.lines for stand in stands]
    firsts, lasts = sorted(first for first, _ in spans), sorted(last for _, last in spans)
    found = []
    for stand, (first, last) in zip(stands, spans, strict=True):
        before, after = bisect_left(lasts, first), bisect_right(firsts, last)
        start = bisect_right(lines, lasts[before - 1]) if before else 0
        end = bisect_left(lines, firsts[after]) if after < len(firsts) else len(lines)
        doubts = [*by_station[stand.station][:_MOST_DOUBTS], *loose[start : min(end, start + _MOST_DOUBTS)]]
        doubts += [doubt for doubt in onward if doubt.line < last]
        found.append([_doubt_finding(doubt) for doubt in list(dict.fromkeys(doubts))[:_MOST_DOUBTS]])
    return found


def _doubt_finding(doubt: Doubt) -> Finding:
    message = say(
        "Line {line} of the file may affect this set-up: {clause}. "
        "Check that record in the instrument before you rely on the points.",
        line=doubt.line,
        clause=doubt.cause,
    )
    return Finding("unread-geometry", "error" if doubt.certain else "warning", message)
