"""Values from the database as node numbers, colors and weights."""

import contextlib
import itertools
import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes
from motifplug.adapters._neo4j import cypher
from motifplug.adapters._neo4j.transaction import Transaction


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


def links(
    tx: Transaction, starts: list[str], step: str, end: str, ends: list[str], *columns: str
) -> Iterator[tuple[Nodes, Nodes, list[list[Any]]]]:
    """The matches of `step` from the nodes ``n`` to the nodes `end`, both listed by element id.

    Each batch is the places of the matches' starts and ends in those lists, and their `columns`.
    What all the ids of the ends begin with stays on the server, which is most of each.
    """
    shared = len(os.path.commonprefix(ends))  # noqa: RUF071
    place_of = {element[shared:]: place for place, element in enumerate(ends)}
    listed = "$_ids" if ends is starts else "$_ends"
    # SKIP keeps the planner from starting at all the ends, and from making each id twice.
    among = f"{step} WITH r, {end}, elementId({end}) AS _end SKIP 0 WHERE _end IN {listed}"
    query = cypher.collect_around(among, "substring(_end, $_shared)", *columns)
    for (batch,) in tx.stream(
        query, ids=starts, ends=None if ends is starts else ends, shared=shared
    ):
        if batch:
            places, *lists = zip(*batch, strict=True)
            reached, *values = (list(itertools.chain.from_iterable(each)) for each in lists)
            tails = np.repeat(np.array(places, np.int32), list(map(len, lists[0])))
            yield tails, np.fromiter(map(place_of.__getitem__, reached), np.int32), values
