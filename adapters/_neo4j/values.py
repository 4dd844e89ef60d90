"""Values from the database as keys, node numbers and weights."""

import contextlib
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes
from motifplug._base.errors import InputError

KEY_TYPES = (str, int, float, bool)


def require_key(value: Any) -> Hashable:
    if type(value) not in KEY_TYPES:
        raise InputError(f"a key must be text or a number, not a {type(value).__name__}")
    return value  # type: ignore[no-any-return]


def order_of(keys: Sequence[Any]) -> list[int]:
    """The places of the keys, sorted. Answers then do not depend on how the server lists nodes."""
    kinds = set(map(type, keys))
    if not kinds.issubset(KEY_TYPES):
        for key in keys:
            require_key(key)
    ranked = [(isinstance(key, str), key) for key in keys] if len(kinds) > 1 else keys
    return sorted(range(len(keys)), key=ranked.__getitem__)


def palette_of(colors: Iterable[Hashable]) -> list[Hashable]:
    return sorted(set(colors), key=repr)


def weight_array(values: Sequence[Any]) -> NDArray[Any]:
    """Floats if all values are numbers, also ones stored as text; else the values, to be blamed."""
    if set(map(type, values)) <= {int, float, str}:
        with contextlib.suppress(ValueError):
            return np.array(values, np.float64)
    return np.fromiter(map(_number_if_text, values), object, len(values))


def _number_if_text(value: object) -> object:
    with contextlib.suppress(ValueError):
        return float(value) if isinstance(value, str) else value
    return value


def joined(parts: list[NDArray[Any]], dtype: type) -> NDArray[Any]:
    return np.concatenate(parts) if parts else np.empty(0, dtype)


class Numbering:
    """Numbers nodes by the place of their ids in a list.

    Neo4j gives the id of a deleted node to a new one only after the transactions that could have
    seen it have ended, so ids are safe within one. They are integers, and so travel fastest.
    """

    def __init__(self, ids: list[int]) -> None:
        self.ids = ids
        unsorted = np.array(ids, np.int64)
        self._order = np.argsort(unsorted).astype(np.int32)
        self._sorted = unsorted[self._order]

    def __call__(self, ids: list[int]) -> Nodes:
        """Each of `ids` must be in the list."""
        return self._order[np.searchsorted(self._sorted, ids)]
