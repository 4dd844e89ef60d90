"""What every reader of networks gives, and the choice of its rows."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError, suggest, warn
from motifplug._base.limits import MAX_NODES, require_memory

from .columns import ColumnName, Columns, Places, ValueColumn, as_text, first_column, listing
from .grid import Body
from .tables import select

_SCORE_COLUMNS = ("combined_score", "score", "confidence", "bitscore", "weight")
_BYTES_PER_NODE = 80


@dataclass(frozen=True)
class Network:
    """`edges.names` are the keys of the nodes."""

    edges: Body
    directed: bool = False
    lists_nodes: bool = False
    """Whether nodes exist in their own right, and so outlast their edges."""
    nodes: Columns = field(default_factory=Columns)
    attributes: dict[str, Any] = field(default_factory=dict)

    @property
    def source(self) -> str:
        return self.edges.others.places.source

    def select(self, wanted: NDArray[np.bool_]) -> Network:
        if not self.lists_nodes:
            return replace(self, edges=select(self.edges, wanted))
        codes, names, others = self.edges
        return replace(self, edges=Body(codes.compress(wanted, 1), names, others.select(wanted)))


def ends_of(pairs: Sequence[int]) -> NDArray[np.int32]:
    """A flat list of source, target, source, ... as an array of shape (2, edges)."""
    return np.ascontiguousarray(np.array(pairs, np.int32).reshape(-1, 2).T)


def require_room(source: str, nodes: int) -> None:
    if nodes > MAX_NODES:
        raise LimitError(f"{source} declares {nodes:,} nodes; the limit is {MAX_NODES:,}")
    require_memory(nodes * _BYTES_PER_NODE, f"the {nodes:,} nodes of {source}", "check the count")


def rows_that_match(columns: Columns, column: ColumnName, wanted: Any) -> NDArray[np.bool_]:
    """The rows whose cell is the wanted value, or one of the wanted values."""
    values = wanted if isinstance(wanted, list | tuple | set | frozenset) else [wanted]
    texts = set(map(as_text, values))
    index = columns.index(column, "keep")
    cells = [cell if isinstance(cell, str) else as_text(cell) for cell in columns.cells(index)]
    present = set(cells)
    for text in sorted(texts - present) if cells else ():
        place = f"{columns.places.source} has {text!r} in the column {columns.names[index]!r}"
        warn(f"no row of {place}{suggest(text, list(present)[:10_000])}")
    return np.fromiter((cell in texts for cell in cells), bool, len(cells))


def rows_that_score(
    columns: Columns, column: ColumnName | None, least: float, option: str
) -> NDArray[np.bool_]:
    """The rows with a score of `least` or more."""
    source = columns.places.source
    index = first_column(columns.names, _SCORE_COLUMNS) if column is None else None
    if column is not None:
        index = columns.index(column, "score")
    elif index not in columns.columns:
        advice = "name it with score=" if option == "min_score" else "call one 'score'"
        raise InputError(
            f"{source} has no column that {option}= is known to apply to; {advice} "
            f"(it has {listing(columns.names, 12) or 'none'})"
        )
    assert index is not None
    scores = columns.numbers(index)
    unscored, wanted = np.isnan(scores), scores >= least
    if unscored.any():
        warn(
            f"{option}= left out {int(unscored.sum()):,} rows that have no "
            f"{columns.names[index]!r}, the first at {columns.place(int(unscored.argmax()))}"
        )
    if not wanted.any() and not unscored.all():
        warn(f"no row of {source} reaches {option}={least:g}; the best is {np.nanmax(scores):g}")
    return wanted


def rekeyed(network: Network, attribute: str) -> Network:
    """Name the nodes by one of their attributes."""
    if not network.nodes:
        raise InputError(f"{network.source} has no node attributes for key=; see columns=")
    keys = list(map(as_text, network.nodes.cells(network.nodes.index(attribute, "key"))))
    holders: dict[str, Hashable] = {}
    for key, old in zip(keys, network.edges.names, strict=True):
        if not key:
            raise InputError(f"{network.source}: the node {old!r} has no {attribute!r} for key=")
        if holders.setdefault(key, old) != old:
            raise InputError(
                f"{network.source}: the nodes {holders[key]!r} and {old!r} share the "
                f"{attribute!r} {key!r}, so it cannot be their key="
            )
    return replace(network, edges=network.edges._replace(names=keys))


def attribute_columns(
    source: str, unit: str, places: Sequence[int], records: Sequence[Mapping[str, Any]]
) -> Columns:
    """One column for each attribute that any of the records has."""
    names = dict.fromkeys(name for record in records for name in record)
    columns = {name: ValueColumn([record.get(name) for record in records]) for name in names}
    return Columns.of(Places(source, unit, [places]), columns)
