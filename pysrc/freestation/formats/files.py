"""Files on disk, with the file's name in every message."""

import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from freestation.contents import NO_POINTS, Contents
from freestation.findings import Finding, InputError
from freestation.formats.options import ReadOptions
from freestation.formats.reading import check_size, read_bytes
from freestation.language import joined, say
from freestation.observations import Setup, Vector
from freestation.points import PointList
from freestation.survey.parting.setups import file_survey
from freestation.survey.parting.stored_points import file_points


@dataclass(frozen=True, eq=False)
class Survey:
    """A file, ready for use. `findings` says what was assumed or left out: show them to whoever relies on it.

    `control` holds those of its points that were given to the instrument, and not computed from its own sights.
    `length_unit` is the number of metres in the unit that the file was written in.
    """

    format: str
    points: PointList
    setups: tuple[Setup, ...]
    vectors: tuple[Vector, ...]
    findings: tuple[Finding, ...]
    control: PointList = NO_POINTS
    length_unit: float = 1.0


def read_file(
    path: str | PathLike[str], options: ReadOptions | None = None, *, control: PointList | None = None
) -> Survey:
    """Any table or instrument file. Give `control` where the set-ups are to be solved on other points than its own."""
    return survey_of(path, read_contents(path, options or ReadOptions()), control)


def survey_of(path: str | PathLike[str], contents: Contents, control: PointList | None) -> Survey:
    with naming(path):
        points, found = (NO_POINTS, []) if control is not None and contents.stations else file_points(contents)
        own = frozenset(points.ids if control is None else ())
        setups, given, notices, _ = file_survey(contents, points if control is None else control, own=own)
    findings = named(path, (*contents.findings, *found, *notices))
    return Survey(
        contents.format, points, tuple(setups), tuple(contents.vectors), findings, given, contents.length_unit
    )


def named(path: str | PathLike[str], findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(replace(finding, message=joined(": ", (Path(path).name, finding.message))) for finding in findings)


def read_contents(path: str | PathLike[str], options: ReadOptions) -> Contents:
    with naming(path):
        return read_bytes(file_bytes(path), options)


def file_bytes(path: str | PathLike[str], *, limited: bool = True) -> bytes:
    if limited:
        check_size(Path(path).stat().st_size)
    return Path(path).read_bytes()


# The operating system's usual complaints, so that they too can be translated.
_REASONS: dict[str, str] = {
    str(each): each for each in (say("No such file or directory"), say("Permission denied"), say("Is a directory"))
}


@contextmanager
def naming(path: str | PathLike[str]) -> Iterator[None]:
    """Put the file's name before any error."""
    name = path if isinstance(path, str) else str(path)
    try:
        yield
    except InputError as error:
        # A message is still English here, whichever language shows it.
        mark = ", " if error.message.startswith(("line", "sheet")) else ": "
        raise InputError(joined(mark, (name, error.message)), error.code) from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            message = say("{file}: the disk is full. Free some space, or write to another disk.", file=name)
            raise InputError(message, "disk-full") from None
        reason = _REASONS.get(error.strerror or "", error.strerror)
        message = say("{file}: {reason}. Check the file's name and folder.", file=name, reason=reason)
        raise InputError(message, "no-file") from None
