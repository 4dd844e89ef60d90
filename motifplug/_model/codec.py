"""Keys, colors and arguments as JSON.

Text, whole numbers, finite floats, booleans and None stand as they are, and a tuple is a list.
A frozenset, bytes or non-finite float is an object with one member that names its type. Any other
key is kept as its text.
"""

import dataclasses
import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from motifplug._model.coloring import plain

# A longer argument, such as a color for every node, is summed up and not stored.
_LONGEST_ARGUMENT = 1000


def encode_key(key: object) -> Any:
    key = plain(key)
    if isinstance(key, float) and not math.isfinite(key):
        return {"float": repr(key)}
    if key is None or isinstance(key, str | int | float):
        return key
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
        case {"text": str(text)}:
            return text
        case str() | int() | float() | None:
            return value
    raise ValueError(f"{value!r} is not a key")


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
    if dataclasses.is_dataclass(value) and type(value).__module__.startswith("motifplug."):
        return repr(value)
    return f"<{type(value).__name__}>"


def _member_name(key: object) -> str:
    return str(describe(key))
