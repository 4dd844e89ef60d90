"""What an adapter pulls, and what a ColoredGraph holds."""

import functools
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Floats, Mask, Nodes
from motifplug._base.errors import InputError, LimitError, suggest
from motifplug._base.limits import MAX_NODES
from motifplug._model.adjacency import Adjacency
from motifplug._model.color_scores import ColorScores
from motifplug._model.coloring import Coloring
from motifplug._model.weights import WeightSpec

Column: TypeAlias = Sequence[Any] | NDArray[Any]

RUNS = "motif_runs"
_ADJACENCIES = ("undirected", "outgoing", "incoming")


@dataclass(frozen=True)
class Origin:
    """Where a pulled graph or a result came from. Only the scope outlasts the process."""

    # The arguments of a Neo4jGraph, as JSON.
    scope: Mapping[str, Any] | None = None
    source: Callable[[], object] | None = None  # a weak reference
    color: object = None
    edge_where: object = None

    def is_from(self, graph: object) -> bool:
        return self.source is not None and self.source() is graph

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Origin, (self.scope,)


@dataclass(frozen=True, eq=False)
class GraphData:
    """Nodes are numbered by their place in `keys`. Edges are as given, loops and parallels too."""

    keys: Sequence[Hashable]
    sources: Nodes
    targets: Nodes
    directed: bool = False
    colors: Coloring | None = None
    weights: Floats | None = None
    edge_colors: Coloring | None = None
    # What tables and plots show for each node; None, also for one node, means its key.
    names: Column | None = None
    # The attributes (for Neo4j also LABELS or a Via) that these came from, if from one.
    weight_spec: WeightSpec | None = None
    color_spec: object = None
    edge_color_spec: str | None = None
    display_spec: str | None = None
    # Which of the attributes "color", "weight" and "name" the source is known to have had.
    source_has: frozenset[str] = frozenset()
    # igraph's vertex names, which may stand for keys in a call's arguments.
    aliases: Column | None = None
    # A file's other attributes, for later queries to name. Numeric columns hold numbers.
    node_columns: Mapping[str, Column] = field(default_factory=dict)
    edge_columns: Mapping[str, Column] = field(default_factory=dict)
    # The rows of the table that the colors were read from, for `role_cost`.
    color_scores: ColorScores | None = None
    # For a graph from `read_graph`, the format and the columns that were read.
    origin: str | None = None
    # Whether the source left out nodes that the query cannot use.
    is_partial: bool = False
    # For a graph from `pull`.
    pulled_from: Origin = field(default_factory=Origin)
    # Graph attributes: "motif_runs" holds the tags. The one part that ever changes.
    attributes: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if len(self.keys) > MAX_NODES:
            raise LimitError(f"the graph has {len(self.keys):,} nodes; the limit is {MAX_NODES:,}")
        if isinstance(self.keys, list):  # users see the keys, and must not change them
            object.__setattr__(self, "keys", tuple(self.keys))

    @property
    def node_count(self) -> int:
        return len(self.keys)

    @functools.cached_property
    def undirected(self) -> Adjacency:
        return self._adjacency(self.sources, self.targets, both_ways=True)

    @functools.cached_property
    def outgoing(self) -> Adjacency:
        if not self.directed:
            return self.undirected
        return self._adjacency(self.sources, self.targets, both_ways=False)

    @functools.cached_property
    def incoming(self) -> Adjacency:
        if not self.directed:
            return self.undirected
        return self._adjacency(self.targets, self.sources, both_ways=False)

    @functools.cached_property
    def has_loop(self) -> Mask:
        looped = np.zeros(self.node_count, np.bool_)
        looped[self.sources[self.sources == self.targets]] = True
        return looped

    def distinct_edge_count(self) -> int:
        """Parallel edges count once."""
        arcs = self.outgoing.arc_count
        return (arcs if self.directed else arcs // 2) + int(np.count_nonzero(self.has_loop))

    def find(self, key: object) -> int | None:
        """The node with this key or alias, if any."""
        if isinstance(key, str) and self.aliases is not None:
            nodes = self._nodes_by_alias.get(key, [])
            if len(nodes) > 1:
                raise InputError(
                    f"{len(nodes)} vertices have the name {key!r}; give an index, such as "
                    f"{self.keys[nodes[0]]!r}"
                )
            return nodes[0] if nodes else None
        if type(key).__name__ == "Vertex" and isinstance(self.keys, range):
            key = getattr(key, "index", None)
        if isinstance(self.keys, range) and isinstance(key, int | np.integer):
            node = self.keys.index(int(key)) if int(key) in self.keys else None
        else:
            try:
                node = self._index.get(key)
            except TypeError:  # it does not hash
                return None
        # True equals 1, but whoever wrote it did not mean that node.
        is_mistaken = node is not None and isinstance(key, bool) and self.keys[node] is not key
        return None if is_mistaken else node

    def nodes_of(self, keys: Iterable[object], argument: str) -> list[int]:
        """The nodes that the user named in `argument`. An unknown key is an error."""
        nodes = []
        for key in keys:
            if (node := self.find(key)) is None:
                raise InputError(f"{argument} names {key!r}, which is not a node{self._hint(key)}")
            nodes.append(node)
        return nodes

    def name_edge(self, edge: int) -> str:
        source, target = self.keys[int(self.sources[edge])], self.keys[int(self.targets[edge])]
        return f"{source!r} {'->' if self.directed else '-'} {target!r}"

    def replaced(self, **changes: Any) -> "GraphData":
        """A copy with other attributes, which keeps the adjacencies that still hold."""
        copy = replace(self, **changes)
        if not changes.keys() & {"keys", "sources", "targets", "directed", "weights"}:
            copy.__dict__.update(
                {name: vars(self)[name] for name in _ADJACENCIES if name in vars(self)}
            )
        return copy

    def induced(self, nodes: list[int]) -> "GraphData":
        """These nodes and all edges among them, without the tags."""
        kept = np.array(nodes, np.int32)
        renamed = np.full(self.node_count, -1, np.int32)
        renamed[kept] = np.arange(len(kept))
        edges = np.flatnonzero((renamed[self.sources] >= 0) & (renamed[self.targets] >= 0))
        return self.replaced(
            keys=_taken(self.keys, kept),
            sources=renamed[self.sources[edges]],
            targets=renamed[self.targets[edges]],
            colors=self.colors and self.colors.take(kept),
            weights=_taken(self.weights, edges),
            edge_colors=self.edge_colors and self.edge_colors.take(edges),
            names=_taken(self.names, kept),
            aliases=_taken(self.aliases, kept),
            node_columns={name: _taken(cells, kept) for name, cells in self.node_columns.items()},
            edge_columns={name: _taken(cells, edges) for name, cells in self.edge_columns.items()},
            attributes={},
        )

    def _adjacency(self, tails: Nodes, heads: Nodes, *, both_ways: bool) -> Adjacency:
        return Adjacency.from_edges(
            self.node_count, tails, heads, self.weights, both_ways=both_ways
        )

    @functools.cached_property
    def _index(self) -> dict[Hashable, int]:
        return dict(zip(self.keys, range(self.node_count), strict=True))

    @functools.cached_property
    def _nodes_by_alias(self) -> dict[str, list[int]]:
        nodes: dict[str, list[int]] = {}
        for node, alias in enumerate(() if self.aliases is None else self.aliases):
            if isinstance(alias, str):
                nodes.setdefault(alias, []).append(node)
        return nodes

    def _hint(self, key: object) -> str:
        if self.names is not None and isinstance(key, str):
            for node, name in enumerate(self.names):
                if name == key:
                    return f"; the node with that name has the key {self.keys[node]!r}"
        by_alias = self.aliases is not None and isinstance(key, str)
        return suggest(key, (list(self._nodes_by_alias) if by_alias else self.keys)[:50_000])


def _taken(column: Column | None, items: NDArray[np.integer]) -> Column | None:
    if column is None or isinstance(column, np.ndarray):
        return None if column is None else column[items]
    return [column[item] for item in items.tolist()]
