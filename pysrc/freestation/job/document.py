"""The job document: its format version and its shape. docs/files.md describes every key."""

import json
import re
from collections.abc import Mapping
from types import UnionType
from typing import Any, get_args

from freestation.decimals import shortened
from freestation.findings import InputError
from freestation.language import Text, say
from freestation.observations import ROLES, PlaceOrigin
from freestation.points import HeightKind

Record = dict[str, Any]

FORMAT = "freestation-job"
BACKUP_FORMAT = "freestation-backup"
VERSION = 3
COLLECTIONS = ("lists", "stations", "transformations")

# A shape is a type, a tuple of allowed values, [shape] for a list, or a dict. The key "*" stands for any other key.
_UNIT = ("deg", "gon", "dd.mmss")
_CELLS = {"*": str}
_TEXT: Any = str | dict
_DOUBT = {"*": str, "severity": ("error", "warning"), "message": _TEXT}
_SIGHT = {"*": str, "off": bool, "role": ROLES, "hz_unit": _UNIT, "v_unit": _UNIT}
_STATION: dict[str, Any] = {
    "*": str,
    "method": ("helmert", "least-squares"),
    "scale": ("", "free", "fixed"),
    "known": bool,
    "sights": [_SIGHT],
    "stands": ("auto", "free"),
    "recorded": {"*": str, "origin": get_args(PlaceOrigin)},
    "backsight": {"*": str, "circle_unit": _UNIT, "azimuth_unit": _UNIT},
    "keyed": [_CELLS],
    "doubts": [_DOUBT],
    "overruled": [str],
    "verticals": ("", "zenith", "elevation"),
    "file_unit": ("", "ft", "us-ft"),
    "changes": [_TEXT],
    "stake_out": _SIGHT,
}
_SHAPE = {
    "name": str,
    "settings": {"*": str, "angles": _UNIT, "adjust": ("", "together", "free")},
    "lists": [
        {
            "id": str,
            "name": str,
            "kind": ("grid", "cartesian", "geographic"),
            "control": bool,
            "heights": ("", *get_args(HeightKind)),
            "rows": [_CELLS],
            "*": str,
        }
    ],
    "stations": [_STATION],
    "transformations": [
        {
            "*": str,
            "type": ("fit", "datum", "apply", "convert", "network"),
            "model": ("helmert", "rigid", "affine", "helmert3d"),
            "off": [str],
            "keep": [str],
            "pairs": _CELLS,
            "parameters": _CELLS,
            "shift": _CELLS,
            "inverse": bool,
            "vectors": [{"*": str, "off": bool}],
        }
    ],
}
_EARLIER_SHAPE = _SHAPE | {"stations": [_STATION | {"doubts": [_TEXT], "errors": [str]}]}
_REQUIRED = {
    "lists": ("id", "name", "kind", "rows"),
    "stations": ("id", "name", "sights"),
    "transformations": ("id", "name", "type"),
}


def parse_jobs(data: bytes) -> tuple[list[Record], bool]:
    """The job in a job file or every job in a backup, and whether it is a backup."""
    try:
        document = json.loads(data)
        json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        message = say("The job file is damaged or cut off. Export it again, or restore a backup.")
        raise InputError(message, "bad-job").at(say("line {line}", line=error.lineno)) from None
    except (RecursionError, UnicodeError):
        raise InputError(say("The job file is damaged. Export it again, or restore a backup."), "bad-job") from None
    if isinstance(document, dict) and document.get("format") == BACKUP_FORMAT:
        _check_version(document)
        _check(document.get("jobs"), [dict], "jobs")
        return [checked_job(job) for job in document["jobs"]], True
    return [checked_job(document)], False


def checked_job(document: Any) -> Record:
    """The job in today's format, once it is known to be whole. Cells are not judged: a job keeps what was typed."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(say("This is not a FreeStation job. Choose a file that was exported as a job."), "bad-job")
    _check_version(document)
    for key, shape in (_SHAPE if document["version"] == VERSION else _EARLIER_SHAPE).items():
        _check(document.get(key), shape, key)
    _check(document.get("notices", []), [_TEXT], "notices")
    _check(document.get("stake_list", []), [str], "stake_list")
    seen = set()
    for collection, keys in _REQUIRED.items():
        for index, record in enumerate(document[collection]):
            path = f"{collection}[{index}]"
            if missing := [key for key in keys if key not in record]:
                raise _damaged(say("{path} lacks “{key}”", path=path, key=missing[0]))
            if record["id"] in seen or not re.fullmatch(r"[\w-]+", record["id"], re.ASCII):
                raise _damaged(say("{path} needs an id of its own, made of letters, digits and dashes", path=path))
            seen.add(record["id"])
    if document["version"] == VERSION:
        return document
    from freestation.job.migration import migrated

    return migrated(document)


def _check_version(document: Mapping[str, Any]) -> None:
    if type(version := document.get("version")) is not int or version < 1:
        raise _damaged(say("{path} is not a format number", path="version"))
    if version > VERSION:
        message = say(
            "This file is from a newer FreeStation (format {version}; this one reads up to {newest}). "
            "Update FreeStation.",
            version=version,
            newest=VERSION,
        )
        raise InputError(message, "newer-job")


def _check(value: Any, shape: Any, path: str) -> None:
    if isinstance(shape, tuple):
        if value not in shape:
            raise _damaged(say("{path} must be one of {values}", path=path, values=", ".join(filter(None, shape))))
        return
    kind: Any = shape if isinstance(shape, type | UnionType) else type(shape)
    if not isinstance(value, kind):
        raise _damaged(_wrong_type(path, kind))
    if isinstance(shape, list):
        for index, item in enumerate(value):
            _check(item, shape[0], f"{path}[{index}]")
    elif isinstance(shape, dict):
        for key, item in value.items():
            if (wanted := shape.get(key, shape["*"])) is not type(item):
                _check(item, wanted, f"{path}.{shortened(key)}")


def _wrong_type(path: str, wanted: type) -> Text:
    return {
        str: say("{path} must be text in quotes", path=path),
        bool: say("{path} must be true or false", path=path),
        list: say("{path} must be a list", path=path),
        dict: say("{path} must be an object", path=path),
    }[str if wanted == _TEXT else wanted]


def _damaged(cause: Text) -> InputError:
    message = say("The job file is damaged: {cause}. Export it again, or restore a backup.", cause=cause)
    return InputError(message, "bad-job")
