"""From a file as recorded to what can be solved: each set-up on one circle, with all that the file says of it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from freestation.contents import Contents, Doubt, RecordedStation, Shot
from freestation.findings import Finding
from freestation.language import say
from freestation.observations import Setup
from freestation.points import PointList, point_at
from freestation.survey.parting.entered_control import keyed_points
from freestation.survey.parting.recovered_station import split_by_belief
from freestation.survey.parting.resections import reclaim
from freestation.survey.parting.setup_breaks import split_at_signs
from freestation.survey.parting.stands import UNNAMED, Stand, stale_stands, stands_by_circle
from freestation.survey.parting.stored_points import file_points, ranked_rows
from freestation.survey.settling.heights import with_unmeasured_heights

__all__ = ["UNNAMED", "file_points", "file_setups", "file_survey"]

_MOST_DOUBTS = 3


def file_setups(
    contents: Contents, control: PointList, *, own: frozenset[str] = frozenset()
) -> tuple[list[Setup], list[Finding]]:
    """`own` names the control points that come from this very file, and so may have been computed from its shots."""
    setups, _, findings, _ = file_survey(contents, control, own=own)
    return setups, findings


def file_survey(
    contents: Contents, known: PointList, *, own: frozenset[str] = frozenset()
) -> tuple[list[Setup], PointList, list[Finding], list[Finding]]:
    """The set-ups, the file's control for a survey, and the findings about each.

    `known` is every point with a position, which helps to tell where a shot was taken from.
    """
    findings: list[Finding] = []
    stands = _stands(contents, known, findings)
    control, keyed, unused = keyed_points(contents, stands)
    computed = {name: line for name, line in _computed_at(contents, stands).items() if name in own}
    stale = {stands[index] for index in stale_stands(stands)}
    unnamed = (f"{UNNAMED} {number}" if number > 1 else UNNAMED for number in count(1))
    setups = []
    for stand, again, doubts in zip(stands, keyed, _doubts(contents, stands), strict=True):
        # A point that was computed from a shot is control only for set-ups that begin after that.
        begins = stand.lines[0]
        sights = tuple(
            replace(
                shot.corrected,
                role="detail" if computed.get(shot.sight.target, -1) >= begins else shot.corrected.role,
                recorded=None if contents.axes_unknown else shot.stored,
            )
            if shot.stored or shot.sight.target in computed
            else shot.corrected
            for shot in stand.shots
        )
        setups.append(
            Setup(
                stand.id or next(unnamed),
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
            )
        )
    return with_unmeasured_heights(setups, known), control, findings, unused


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
    return stands if contents.axes_unknown else [part for stand in stands for part in split_by_belief(stand, findings)]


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


def _computed_at(contents: Contents, stands: Sequence[Stand]) -> dict[str, int]:
    """The line at which each name that was never given got its coordinates."""
    shots = {shot.stored.id: shot.line for stand in stands[::-1] for shot in stand.shots[::-1] if shot.stored}
    return {
        name: shots.get(name, contents.lines[rows[0]]) if origin == "shot" else contents.lines[rows[0]]
        for name, rows in ranked_rows(contents).items()
        if contents.origins and (origin := contents.origins[rows[0]]) != "given"
    }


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
