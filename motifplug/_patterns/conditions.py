"""The arguments `where`, `edge_where` and `forbid`, by the numbers of the pattern's parts."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from motifplug._base.arguments import graph_kind, key_collection
from motifplug._base.arrays import Mask
from motifplug._base.errors import InputError, suggest
from motifplug._model.graph_data import GraphData
from motifplug.adapters._names import checked_cypher
from motifplug.adapters._protocol import Condition

Test: TypeAlias = Callable[[Mapping[str, Any]], object] | str
Where: TypeAlias = Mapping[Any, Iterable[Hashable] | Test] | None
EdgeWhere: TypeAlias = Mapping[Any, Test] | None
Forbid: TypeAlias = Iterable[tuple[Hashable, Hashable]] | None


@dataclass(frozen=True)
class Keys:
    """A condition that lists its nodes."""

    name: str
    keys: tuple[Hashable, ...]

    def mask_in(self, host: GraphData) -> Mask:
        """A list of genes may name some that this graph lacks."""
        listed = np.zeros(host.node_count, np.bool_)
        listed[[node for node in map(host.find, self.keys) if node is not None]] = True
        return listed


@dataclass(frozen=True)
class Conditions:
    nodes: dict[int, Condition | Keys]
    # A condition on a pair is one on each of the pattern's edges between them.
    edges: dict[int, Condition]
    # In an undirected pattern each pair is in ascending order.
    forbidden: tuple[tuple[int, int], ...]

    @staticmethod
    def of(pattern: GraphData, where: Where, edge_where: EdgeWhere, forbid: Forbid) -> "Conditions":
        nodes: dict[int, Condition | Keys] = {}
        for key, test in _items("where", where, "node"):
            if (node := _node(pattern, key, "where")) in nodes:
                raise InputError(f"where names the pattern's node {key!r} twice")
            nodes[node] = _on_nodes(f"where[{key!r}]", test)
        edges: dict[int, Condition] = {}
        for pair, test in _items("edge_where", edge_where, "(a, b)"):
            if not (between := _edges(pattern, *_pair(pattern, pair, "edge_where"))):
                raise InputError(
                    f"edge_where names {pair!r}, which is not an edge of the pattern"
                    + _reverse_hint(pattern, pair)
                )
            if between[0] in edges:
                raise InputError(f"edge_where names the pattern's edge {pair!r} twice")
            edges |= dict.fromkeys(between, _condition(f"edge_where[{pair!r}]", test))
        return Conditions(nodes, edges, _forbidden(pattern, forbid))


def _items(argument: str, given: object, key: str) -> Iterable[tuple[Any, Any]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{argument} must be a mapping, as in {{{key}: condition}}, not {given!r}")
    return (given or {}).items()


def _node(pattern: GraphData, key: object, argument: str) -> int:
    if (node := pattern.find(key)) is None:
        known = [*pattern.keys, *(() if pattern.aliases is None else pattern.aliases)]
        raise InputError(
            f"{argument} names {key!r}, which is not a node of the pattern{suggest(key, known)}"
        )
    return node


def _pair(pattern: GraphData, pair: object, argument: str) -> tuple[int, int]:
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f"{argument} takes pairs (a, b) of the pattern's nodes, not {pair!r}")
    return _node(pattern, pair[0], argument), _node(pattern, pair[1], argument)


def _edges(pattern: GraphData, p: int, q: int) -> list[int]:
    is_between = (pattern.sources == p) & (pattern.targets == q)
    if not pattern.directed:
        is_between |= (pattern.sources == q) & (pattern.targets == p)
    edges: list[int] = np.flatnonzero(is_between).tolist()
    return edges


def _reverse_hint(pattern: GraphData, pair: tuple[Hashable, Hashable]) -> str:
    is_reversed = _edges(pattern, *_pair(pattern, pair[::-1], "edge_where"))
    return f"; it has {pair[::-1]!r}" if is_reversed else ""


def _condition(name: str, test: Any) -> Condition:
    if isinstance(test, str):
        return Condition(name, checked_cypher(name, test))
    if not callable(test):
        raise InputError(f"{name} must be a callable or, on Neo4j, Cypher; not {test!r}")
    return Condition(name, test)


def _on_nodes(name: str, test: Any) -> Condition | Keys:
    # The node views of NetworkX and igraph can be called, and a graph can be iterated.
    if isinstance(test, str) or (callable(test) and not hasattr(test, "__len__")):
        return _condition(name, test)
    if test is None or graph_kind(test):
        raise InputError(f"{name} must be a set of keys, a callable or Cypher, not {test!r}")
    return Keys(name, key_collection(name, test))


def _forbidden(pattern: GraphData, forbid: Forbid) -> tuple[tuple[int, int], ...]:
    if forbid is None:
        return ()
    if isinstance(forbid, str) or not isinstance(forbid, Iterable):
        raise InputError(f"forbid must be a list of pairs, as in [(a, b)], not {forbid!r}")
    pairs = []
    for pair in forbid:
        p, q = _pair(pattern, pair, "forbid")
        if pattern.has_loop[p] if p == q else pattern.outgoing.has_arc(p, q):
            raise InputError(
                f"forbid names {pair!r}, which is an edge of the pattern, so nothing could match"
            )
        pairs.append((p, q) if pattern.directed else (min(p, q), max(p, q)))
    return tuple(dict.fromkeys(pairs))
