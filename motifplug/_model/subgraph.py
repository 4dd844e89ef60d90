"""A witness as a graph of its source's own type."""

from collections.abc import Hashable, Sequence
from typing import Any

from motifplug._base.arguments import graph_kind
from motifplug._base.errors import InputError
from motifplug._model.graph_data import RUNS


def subgraph_of(graph: Any, keys: Sequence[Hashable]) -> Any:
    """A copy of these nodes and of all edges among them, with their attributes.

    Stored runs are left behind, since they may name nodes that the copy lacks. A ColoredGraph and
    a Neo4jGraph make their own.
    """
    if (kind := graph_kind(graph)) is None:
        raise InputError(f"subgraph takes the graph that was queried, not {type(graph).__name__}")
    if kind in ("colored", "neo4j"):
        return graph._induced(keys)
    for key in keys:
        if key not in (range(graph.vcount()) if kind == "igraph" else graph):
            raise InputError(
                f"the witness names {key!r}, which is not a node; pass the queried graph"
            )
    if kind == "igraph":
        copy = graph.induced_subgraph(list(keys))
        if RUNS in copy.attributes():
            del copy[RUNS]
    else:
        copy = graph.subgraph(keys).copy()
        copy.graph.pop(RUNS, None)
    return copy
