"""Keys, colors and arguments as JSON.

Text, whole numbers, finite floats, booleans and None stand as they are, and a tuple is a list.
A frozenset, bytes, non-finite float, date, time, point or duration is an object with one member
that names its type. Any other key is kept as its text.
"""

import dataclasses
import datetime
import enum
import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from motifplug._model.coloring import is_neo4j_tuple, plain

# A longer argument, such as a color for every node, is summed up and not stored.
_LONGEST_ARGUMENT = 1000
_TIMES: dict[str, Any] = {
    "datetime": datetime.datetime,
    "date": datetime.date,
    "time": datetime.time,
}


def encode_key(key: Any) -> Any:
    key = plain(key)
    if isinstance(key, float) and not math.isfinite(key):
        return {"float": repr(key)}
    if key is None or isinstance(key, str | int | float):
        return key
    if is_neo4j_tuple(key):
        return {"point": [key.srid, *key]} if hasattr(key, "srid") else {"duration": list(key)}
    if type(key) in _TIMES.values():
        return {type(key).__name__: key.isoformat()}
    if isinstance(key, tuple):
        return [encode_key(part) for part in key]
    if isinstance(key, frozenset):
        return {"frozenset": sorted(map(encode_key, key), key=repr)}
    if isinstance(key, bytes):
        return {"bytes": key.hex()}
    return {"text": str(key)}


def decode_key(value: Any) -> Hashable:
    match value:
        case list():
            return tuple(map(decode_key, value))
        case {"frozenset": list(members)}:
            return frozenset(map(decode_key, members))
        case {"bytes": str(digits)}:
            return bytes.fromhex(digits)
        case {"float": str(text)}:
            return float(text)
        case {"datetime": str(text)} | {"date": str(text)} | {"time": str(text)}:
            return _TIMES[next(iter(value))].fromisoformat(text)  # type: ignore[no-any-return]
        case {"point": [int(srid), *coordinates]}:
            from neo4j.spatial import CartesianPoint, WGS84Point

            return (WGS84Point if srid in (4326, 4979) else CartesianPoint)(coordinates)
        case {"duration": [months, days, seconds, nanoseconds]}:
            from neo4j.time import Duration

            return Duration(months=months, days=days, seconds=seconds, nanoseconds=nanoseconds)
        case {"text": str(text)}:
            return text
        case str() | int() | float() | None:
            return value
    raise ValueError(f"{value!r} is not a key")


def is_exact(key: object) -> bool:
    """Whether `decode_key` gives this key back, and not just its text."""
    key = plain(key)
    if isinstance(key, tuple | frozenset):
        return all(map(is_exact, key))
    return isinstance(key, str | int | float | bytes | None) or type(key) in _TIMES.values()


def comparable(key: Hashable) -> Hashable:
    """The key as it would come back from being stored."""
    return key if is_exact(key) else decode_key(encode_key(key))


def describe(value: object) -> Any:
    """An argument as JSON, for people to read. A graph shows as its type, never its address."""
    value = plain(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else repr(value)
    if isinstance(value, Mapping | list | tuple | set | frozenset | range | np.ndarray):
        if len(value) > _LONGEST_ARGUMENT:
            return f"<{len(value)} entries>"
        if isinstance(value, Mapping):
            return {_member_name(key): describe(item) for key, item in value.items()}
        items = [describe(item) for item in value]
        return sorted(items, key=repr) if isinstance(value, set | frozenset) else items
    is_described = dataclasses.is_dataclass(value) or isinstance(value, enum.Enum)
    if is_described and type(value).__module__.startswith("motifplug."):
        return repr(value)
    return f"<{type(value).__name__}>"


def _member_name(key: object) -> str:
    return str(describe(key))
