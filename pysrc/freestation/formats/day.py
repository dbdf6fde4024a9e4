"""Files as the input of a survey: their set-ups, and as control only what was given to the instrument."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, count

from freestation.contents import AXES_UNKNOWN, NO_POINTS, Contents
from freestation.decimals import length
from freestation.findings import Finding, InputError, by_severity
from freestation.language import listed, say, say_many
from freestation.observations import Setup, occupied
from freestation.points import SAME_POSITION, Point, PointList, joined_points, take
from freestation.survey.coordinates import OTHER_POINT, gap, never_set
from freestation.survey.parting.setups import file_survey
from freestation.survey.parting.stands import UNNAMED
from freestation.survey.parting.stored_points import file_points
from freestation.survey.settling.shared import in_files_order, in_files_unit


@dataclass(frozen=True, eq=False)
class DayFile:
    """`control` holds the file's given points, less those that the user's control replaces. `own` has those too."""

    setups: Sequence[Setup]
    control: PointList
    findings: Sequence[Finding]
    own: PointList


def control_beside(files: Sequence[Contents], given: PointList) -> tuple[PointList, list[Finding]]:
    """The user's control in the unit and the order of axes that these files show, where it states none itself."""
    stored = [
        point
        for contents in (files if given.metres_assumed or given.axis_order == "assumed" else ())
        if contents.origins and not contents.axes_unknown
        for point in contents.points
    ]
    setups = [
        Setup(station.id or "", tuple(shot.corrected for shot in station.shots), length_unit=contents.length_unit)
        for contents in files
        for station in contents.stations
    ]
    given, about_unit = in_files_unit(given, setups, stored)
    given, about_axes = in_files_order(given, stored)
    return given, [*about_unit, *about_axes]


def day_file(contents: Contents, given: PointList = NO_POINTS) -> DayFile:
    """`given` is the user's control, which outranks coordinates in the file."""
    if contents.points.kind != "grid" or contents.vectors:
        raise InputError(
            say(
                "The file contains neither observations nor grid points. "
                "Choose another file, or convert its points to a grid first."
            ),
            "no-data",
        )
    if contents.axes_unknown and not len(given) and _needs_axes(contents):
        raise InputError(AXES_UNKNOWN, "axis-order")
    about_file = [f for f in contents.findings if f.code != "axis-order" or _needs_axes(contents)]
    stored = NO_POINTS if contents.axes_unknown else file_points(contents)[0]
    setups, own, findings, unused = file_survey(contents, _known(contents, stored, given))
    findings = [*about_file, *by_severity(findings)]
    gaps = {point.id: gap(point, given[point.id]) for point in own if point.id in given} if len(given) else {}
    far = [abs(own[name].position - given[name].position) > OTHER_POINT for name in gaps]
    if far and all(far):
        message = say(
            "The file's coordinates differ from the control by up to {size} ({names}). "
            "They are assumed to be in another system, and none of them is used.",
            size=length(max(gaps.values())),
            names=listed(list(gaps)),
        )
        findings.append(Finding("control-replaced", "warning", message, tuple(gaps)))
        return DayFile(list(map(_without_coordinates, setups)), NO_POINTS, findings, NO_POINTS)
    if differing := [name for name, size in gaps.items() if size > SAME_POSITION]:
        message = say_many(
            "The control list overrides the file's coordinates of {names}, which differ by up to {size}.",
            "The control list overrides the file's coordinates of {names}, which differ by up to {size}.",
            len(differing),
            names=listed(differing),
            size=length(max(gaps.values())),
        )
        findings.append(Finding("control-replaced", "note", message, tuple(differing)))
    setups = [replace(setup, keyed=tuple(point for point in setup.keyed if point.id not in given)) for setup in setups]
    kept = take(own, [row for row, name in enumerate(own.ids) if name not in gaps]) if gaps else own
    return DayFile(setups, kept, [*findings, *unused], own)


def one_day(files: Sequence[DayFile], given: PointList = NO_POINTS) -> tuple[list[Setup], PointList, list[Finding]]:
    """Where two files give one name different positions, the later one counts as keyed in again."""
    files, findings = _without_repeats(files)
    files = [apart_from(file, [s for other in files if other is not file for s in other.setups]) for file in files]
    setups: list[Setup] = []
    first: dict[str, Point] = {}
    current: dict[str, Point] = {}
    for file in files:
        again = [point for point in file.control if gap(current.get(point.id, point), point) > SAME_POSITION]
        if again and not file.setups:
            message = say(
                "Two files give {names} different positions. "
                "Remove one of them, or give the right ones with --control.",
                names=listed([point.id for point in again]),
            )
            raise InputError(message, "duplicate-name")
        first |= {point.id: point for point in file.control if point.id not in first}
        current |= {point.id: point for point in (*file.control, *(p for setup in file.setups for p in setup.keyed))}
        setups += [replace(setup, keyed=(*again, *setup.keyed)) for setup in file.setups[:1]] + [*file.setups[1:]]
    return numbered_unnamed(setups), joined_points([given, PointList.of(first.values())]), findings


def apart_from(file: DayFile, others: Sequence[Setup]) -> DayFile:
    """A later day's file holds coordinates that came from an earlier day's sights. They must not check those sights."""
    foresights = {
        sight.target
        for setup in others
        for sight in setup.sights
        if (sight.sd or sight.hd) and sight.target != (setup.backsight and setup.backsight.target)
    }
    computed = [sight.recorded for setup in others for sight in setup.sights]
    computed += [setup.recorded for setup in others if setup.origin == "computed"]
    echoed = {p.id for p in computed if p and p.id in file.control and gap(p, file.control[p.id]) <= SAME_POSITION}
    echoed &= foresights - {sight.target for setup in others if setup.kind == "free" for sight in setup.sights}
    setups = [
        replace(setup, origin="computed")
        if setup.recorded and occupied(setup.id) in foresights and (setup.origin is None or setup.id in echoed)
        else setup
        for setup in file.setups
    ]
    control = take(file.control, [row for row, name in enumerate(file.control.ids) if name not in echoed])
    return replace(file, setups=setups, control=control)


def repeats(setups: Sequence[Setup], others: Sequence[Setup]) -> list[bool]:
    """For each set-up, whether one of the others holds all its sights: an evening's download has the morning too."""
    begun = defaultdict(list)
    for other in others:
        begun[_readings(other)[:1]].append(_readings(other))
    return [any(whole[: len(own)] == own for whole in begun[own[:1]]) for own in map(_readings, setups)]


def repeated_setups(setups: Sequence[Setup]) -> list[Finding]:
    names = tuple(setup.id for setup in setups)
    message = say_many(
        "{count} set-up is left out, because its sights are already there ({names}).",
        "{count} set-ups are left out, because their sights are already there ({names}).",
        len(names),
        names=listed(names),
    )
    return [Finding("repeated-setup", "warning", message, names)] if names else []


def _readings(setup: Setup) -> tuple[tuple[str, float, float], ...]:
    return tuple((s.target, round(s.hz or 0.0, 6), round(s.sd or s.hd or 0.0, 4)) for s in setup.sights)


def _without_repeats(files: Sequence[DayFile]) -> tuple[list[DayFile], list[Finding]]:
    kept, dropped = list(files), list[Setup]()
    for index in reversed(range(len(kept))) if len(kept) > 1 else ():
        setups = kept[index].setups
        again = repeats(setups, [setup for other in (*kept[:index], *kept[index + 1 :]) for setup in other.setups])
        dropped += compress(setups, again)
        kept[index] = replace(kept[index], setups=[s for s, repeat in zip(setups, again, strict=True) if not repeat])
    return kept, repeated_setups(dropped)


def numbered_unnamed(setups: Sequence[Setup], taken: Sequence[str] = ()) -> list[Setup]:
    """Set-ups with no name are on different points, so each gets a name that no other has."""
    used = set(taken)
    names = (name for number in count(1) if (name := f"{UNNAMED} {number}" if number > 1 else UNNAMED) not in used)
    return [replace(s, id=next(names)) if s.id.rstrip("0123456789 ") == UNNAMED else s for s in setups]


def _needs_axes(contents: Contents) -> bool:
    stations = [(station.id or "", station.position) for station in contents.stations if station.position]
    return len(never_set(stations)) < len(stations) or any(origin != "station" for origin in contents.origins or ())


def _known(contents: Contents, stored: PointList, given: PointList) -> PointList:
    if not len(given):
        return stored
    names = {shot.sight.target for station in contents.stations for shot in (*station.noted, *station.shots)}
    sighted = dict.fromkeys(given[name] for name in sorted(names) if name in given)
    return PointList.of([*sighted, *(point for point in stored if point.id not in given)])


def _without_coordinates(setup: Setup) -> Setup:
    sights = tuple(replace(sight, recorded=None) if sight.recorded else sight for sight in setup.sights)
    backsight = setup.backsight and replace(setup.backsight, azimuth=None)
    return replace(setup, sights=sights, recorded=None, origin=None, keyed=(), backsight=backsight)
