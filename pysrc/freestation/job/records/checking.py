"""A document against the shape of its records."""

from functools import cache
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from freestation.decimals import shortened
from freestation.findings import InputError
from freestation.language import Text, say

_LARGEST = 1e15
_hints = cache(get_type_hints)


def check(value: Any, shape: Any, path: str) -> None:
    """Raises InputError, which names the place where the value is not of that type."""
    if shape is Any:
        return
    origin, parts = get_origin(shape), get_args(shape)
    if origin is Literal:
        if value not in parts:
            raise damaged(say("{path} must be one of {values}", path=path, values=", ".join(filter(None, parts))))
    elif origin in (Union, UnionType):
        check(value, next((part for part in parts if _is_of_kind(value, part)), parts[0]), path)
    elif not _is_of_kind(value, shape):
        raise damaged(_wrong_type(path, _kind(shape)))
    elif origin is list:
        for index, item in enumerate(value):
            check(item, parts[0], f"{path}[{index}]")
    elif origin is dict:
        _check_keys(value, {}, parts[1], path)
    elif is_typeddict(shape):
        if missing := sorted(shape.__required_keys__ - value.keys()):
            raise damaged(say("{path} lacks “{key}”", path=path or "job", key=missing[0]))
        _check_keys(value, _hints(shape), str, path)


def damaged(cause: Text) -> InputError:
    message = say("The job file is damaged: {cause}. Export it again, or restore a backup.", cause=cause)
    return InputError(message, "bad-job")


def _check_keys(record: dict[str, Any], shapes: dict[str, Any], other: Any, path: str) -> None:
    for key, item in record.items():
        if (shape := shapes.get(key, other)) is not str or type(item) is not str:
            check(item, shape, f"{path}.{shortened(key)}".lstrip("."))


def _is_of_kind(value: Any, shape: Any) -> bool:
    # JavaScript writes 2.0 as 2. No measurement is anywhere near the largest number that it can hold.
    if shape in (int, float):
        return type(value) in (int, shape) and abs(value) < _LARGEST
    return type(value) is _kind(shape)


def _kind(shape: Any) -> Any:
    return dict if is_typeddict(shape) else get_origin(shape) or shape


def _wrong_type(path: str, wanted: type) -> Text:
    return {
        str: say("{path} must be text in quotes", path=path),
        int: say("{path} must be a whole number", path=path),
        float: say("{path} must be a number", path=path),
        bool: say("{path} must be true or false", path=path),
        list: say("{path} must be a list", path=path),
        dict: say("{path} must be an object", path=path),
    }[wanted]
