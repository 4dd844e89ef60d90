"""What every reader of networks gives, and the choice of its rows."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError, suggest, warn
from motifplug._base.limits import MAX_NODES, require_memory
from motifplug._model.graph_data import RUNS

from .columns import Body, ColumnName, Columns, Places, as_text, first_column, listing
from .text import TextFile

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
    origin: str = ""
    """The format and the columns that were read."""

    @property
    def source(self) -> str:
        return self.edges.others.places.source

    def texts(self, attribute: str) -> list[str]:
        return [as_text(c).strip() for c in self.nodes.cells(self.nodes.index(attribute, "key"))]

    def read_as(self, kind: str) -> Network:
        return replace(self, origin=f"{kind}, {self.origin}" if self.origin else kind)

    def select(self, wanted: NDArray[np.bool_]) -> Network:
        if not self.lists_nodes:
            return replace(self, edges=self.edges.select(wanted))
        codes, names, others = self.edges
        return replace(self, edges=Body(codes.compress(wanted, 1), names, others.select(wanted)))

    def unmirrored(self, weights: NDArray[np.float64] | None = None) -> Network:
        """Keep an edge that is listed from both ends, with one weight, only once."""
        sources, targets = self.edges.codes.astype(np.int64)
        arcs, mirrors = sources << 32 | targets, targets << 32 | sources
        order = np.argsort(arcs)
        found = order[np.searchsorted(arcs[order], mirrors).clip(max=len(arcs) - 1)]
        is_mirrored = (arcs[found] == mirrors) & (weights is None or weights[found] == weights)
        return self.select((sources <= targets) | ~is_mirrored)

    def rekeyed(self, attribute: str) -> Network:
        """Name the nodes by one of their attributes."""
        if not self.nodes:
            raise InputError(f"{self.source} has no node attributes for key=; see columns=")
        keys = self.texts(attribute)
        holders: dict[str, Hashable] = {}
        for key, old in zip(keys, self.edges.names, strict=True):
            if not key:
                raise InputError(f"{self.source}: the node {old!r} has no {attribute!r} for key=")
            if holders.setdefault(key, old) != old:
                problem = f"the nodes {holders[key]!r} and {old!r} share the {attribute!r} {key!r}"
                raise InputError(f"{self.source}: {problem}, so it cannot be their key=")
        return replace(self, edges=self.edges._replace(names=keys))

    def labelled(self, *attributes: str) -> Network:
        """Name the nodes by the first of the attributes that tells them all apart, if one does."""
        for labels in (self.texts(name) for name in attributes if name in self.nodes):
            if len(set(labels) - {""}) == len(labels):
                return replace(self, edges=self.edges._replace(names=labels))
        return self


def ends_of(pairs: Sequence[int] | NDArray[np.integer]) -> NDArray[np.int32]:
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
    usual = first_column(columns.names, _SCORE_COLUMNS)
    index = usual if column is None else columns.index(column, "score")
    if index is None or index not in columns.columns:
        advice = "name it with score=" if option == "min_score" else "call one 'score'"
        problem = f"{source} has no column that {option}= is known to apply to"
        raise InputError(f"{problem}; {advice} (it has {listing(columns.names, 12) or 'none'})")
    scores = columns.numbers(index)
    unscored, wanted = np.isnan(scores), scores >= least
    if unscored.any():
        loss = f"{option}= left out {unscored.sum():,} rows that have no {columns.names[index]!r}"
        warn(f"{loss}, the first at {columns.place(int(unscored.argmax()))}")
    if not wanted.any() and not unscored.all():
        warn(f"no row of {source} reaches {option}={least:g}; the best is {np.nanmax(scores):g}")
    most = np.nanmax(scores, initial=0) if 0 < least < 1 else 0
    if 10 < most < 1e9 and not (scores % 1 > 0).any():
        scale = 10 ** len(str(int(most) - 1))
        warn(
            f"{option}={least:g} keeps every score of {source} but 0: they are whole numbers up "
            f"to {most:g}; on a scale of {scale:,}, pass {option}={least * scale:g}"
        )
    return wanted


class Item(NamedTuple):
    """A node with its id, or an edge with those of its ends."""

    line: int | None
    ids: tuple[Any, ...]
    values: dict[str, Any]


def listed_network(
    file: TextFile, nodes: list[Item], edges: list[Item], directed: bool, runs: object = None
) -> Network:
    """The network of a format that lists its nodes, and then edges between their ids."""
    index: dict[str, int] = {}
    for line, (name,), _ in nodes:
        if name is None or str(name) in index:
            problem = "a node has no id" if name is None else f"a second node has the id {name!r}"
            raise file.error(problem, line)
        index[str(name)] = len(index)
    ends = [index.get(str(name), -1) for edge in edges for name in edge.ids]
    if -1 in ends:
        row, side = divmod(ends.index(-1), 2)
        raise unlisted_end(file, edges[row].ids[side], edges[row].line)
    body = Body(ends_of(ends), list(index), attribute_columns(file.name, "edge", edges))
    columns = attribute_columns(file.name, "node", nodes)
    columns = columns if "id" in columns else columns.with_column("id", list(index))
    return Network(body, directed, True, columns, {RUNS: runs} if runs else {})


def unlisted_end(file: TextFile, name: Any, line: int | None = None) -> InputError:
    """A library does not tell the line, so look for the name where an edge would have it."""
    pattern = rf"(?m)(\b(source|target|s|t)\W+|^[ \d]*\b){re.escape(str(name))}\b"
    if line is None and (found := re.search(pattern, text := file.whole())):
        line = text.count("\n", 0, found.end()) + 1
    return file.error(f"an edge's end {name!r} is not a node", line)


def direction_of(file: TextFile, kinds: list[bool], lines: Sequence[int | None] = ()) -> bool:
    """Whether the edges are directed, where each says so for itself."""
    if len(set(kinds)) > 1:
        problem = "some edges are directed and some are not; pass directed=True or directed=False"
        raise file.error(problem, lines[kinds.index(not kinds[0])] if lines else None)
    return kinds[0]


def attribute_columns(source: str, kind: str, items: list[Item]) -> Columns:
    """One column for each attribute that any of the nodes or edges has."""
    names = dict.fromkeys(name for item in items for name in item.values)
    columns = {name: [item.values.get(name) for item in items] for name in names}
    places = [item.line or number for number, item in enumerate(items, 1)]
    unit = "line" if items and items[0].line else kind
    return Columns.of(Places(source, unit, [places]), columns)
