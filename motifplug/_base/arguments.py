"""Checks on users' arguments. Each returns the plain Python value, or raises InputError."""

import contextlib
import functools
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from motifplug._base.errors import InputError, warn


class Default(str):
    """An attribute's name that was left out, and so stands for whatever a ColoredGraph carries."""


OWN_COLORS, OWN_WEIGHTS = Default("color"), Default("weight")

# Going by the names of classes spares us importing the libraries.
_GRAPH_KINDS = {
    ("motifplug", "ColoredGraph"): "colored",
    ("motifplug", "Neo4jGraph"): "neo4j",
    ("networkx", "Graph"): "networkx",
    ("igraph", "Graph"): "igraph",
}


def graph_kind(value: object) -> str | None:
    """The name of the adapter for a graph; None for anything else."""
    return _kind_of_class(type(value))  # type: ignore[arg-type]


@functools.lru_cache
def _kind_of_class(own: type) -> str | None:
    names = ((kind.__module__.partition(".")[0], kind.__name__) for kind in own.__mro__)
    return next(filter(None, map(_GRAPH_KINDS.get, names)), None)


def flag(name: str, value: object) -> bool:
    """Text is refused: "no" would be true, and so would a color's name in the wrong place."""
    if not (value is None or _is_bool(value) or (isinstance(value, int) and value in (0, 1))):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def whole_number(name: str, value: object, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def real_number(name: str, value: object, least: float = 0, most: float = math.inf) -> float:
    """A number from `least` to `most`, both included."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    with contextlib.suppress(OverflowError):
        if is_number and least <= (number := float(value)) <= most:  # type: ignore[arg-type]
            return number
    span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
    raise InputError(f"{name} must be a number {span}, not {value!r}")


def one_of(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def key_collection(name: str, value: Any) -> tuple[Hashable, ...]:
    """Several node keys. A bare string is refused, since it would be read as its letters."""
    if value is None:
        return ()
    if type(value).__name__ == "VertexSeq":
        return tuple(value.indices)
    refuse_frame(name, value)
    is_one = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    if is_one or not isinstance(value, Iterable):
        raise InputError(f"{name} takes a list of nodes: write {name}=[{value!r}]")
    keys = tuple(value)
    truths = list(value.values()) if isinstance(value, Mapping) else keys
    if len(truths) > 1 and all(map(_is_bool, truths)) and (truths is keys or not all(truths)):
        raise InputError(f"{name} takes the nodes themselves, not True or False for each node")
    if is_labelled_numbers(value):
        warn(f"{name} takes the values of a Series as nodes; write .index or .tolist() to choose")
    return keys


def refuse_frame(name: str, value: object) -> None:
    """A DataFrame would be read as its headings."""
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        raise InputError(f"{name} cannot be a DataFrame; pass one of its columns")


def is_labelled_numbers(value: Any) -> bool:
    """Whether this is a Series whose index says what its numbers belong to, as in value_counts.

    The alternative is a column of a table, whose index only numbers its rows.
    """
    if not (hasattr(value, "to_dict") and hasattr(value, "index")):
        return False
    if value.infer_objects().dtype.kind not in "iuf":
        return False
    index = value.index
    if index.dtype.kind not in "iu" or index.name is not None:
        return True
    is_default = type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
    return value.name in ("count", "proportion") or (value.name is None and not is_default)


def _is_bool(value: object) -> bool:
    """NumPy's too."""
    return type(value).__name__ in ("bool", "bool_")
