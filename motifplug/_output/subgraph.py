"""A witness as a graph of its source's own type."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.colored_graph import ColoredGraph
from motifplug._model.graph_data import Column, GraphData
from motifplug._model.result import Witness
from motifplug._output.attributes import library_of
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data
from motifplug.adapters._tagging import RUNS


def witness_subgraph(witness: Witness, graph: GraphLike) -> Any:
    """A copy of the witness's nodes and of all edges among them, with their attributes.

    Stored runs are left behind, since they may name nodes that the copy lacks. Of a database
    nothing is copied: the answer is a Neo4jGraph that sees only these nodes.
    """
    library = library_of(graph)
    if library == "networkx":
        _require_nodes([key for key in witness.nodes if key not in graph])
        copy = graph.subgraph(witness.nodes).copy()
        copy.graph.pop(RUNS, None)
        return copy
    if library == "igraph":
        _require_nodes([key for key in witness.nodes if key not in range(graph.vcount())])
        copy = graph.induced_subgraph(list(witness.nodes))
        if RUNS in copy.attributes():
            del copy[RUNS]
        return copy
    if library == "neo4j":
        from motifplug.adapters._neo4j import restricted

        return restricted(graph, witness.nodes)
    data = pull_data(graph, PullRequest("color", color_required=False))
    return ColoredGraph(_induced(data, data.nodes_of(witness.nodes, "the witness")))


def _require_nodes(missing: list[Any]) -> None:
    if missing:
        raise InputError(
            f"the witness names {missing[0]!r}, which is not a node; pass the queried graph"
        )


def _induced(data: GraphData, nodes: list[int]) -> GraphData:
    kept = np.array(nodes, np.int32)
    renamed = np.full(data.node_count, -1, np.int32)
    renamed[kept] = np.arange(len(kept))
    edges = np.flatnonzero((renamed[data.sources] >= 0) & (renamed[data.targets] >= 0))
    return data.replaced(
        keys=[data.keys[node] for node in nodes],
        sources=renamed[data.sources[edges]],
        targets=renamed[data.targets[edges]],
        colors=data.colors and data.colors.take(kept),
        weights=None if data.weights is None else data.weights[edges],
        edge_colors=data.edge_colors and data.edge_colors.take(edges),
        names=None if data.names is None else _taken(data.names, nodes),
        node_columns=_each_taken(data.node_columns, nodes),
        edge_columns=_each_taken(data.edge_columns, edges.tolist()),
        attributes={},
    )


def _each_taken(columns: Mapping[str, Column], items: list[int]) -> dict[str, Column]:
    return {name: _taken(column, items) for name, column in columns.items()}


def _taken(column: Column, items: list[int]) -> Column:
    return column[items] if isinstance(column, np.ndarray) else [column[item] for item in items]
