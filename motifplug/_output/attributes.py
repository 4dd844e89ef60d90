"""Any kind of graph as columns of attributes, for export."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from motifplug._base.arguments import OWN_COLORS, graph_kind
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import Column, GraphData
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data


@dataclass
class GraphColumns:
    keys: Sequence[Hashable]
    # Pairs of places in `keys`.
    edges: Sequence[tuple[int, int]]
    directed: bool
    node_columns: dict[str, Column]
    edge_columns: dict[str, Column]


def columns_of(graph: GraphLike, color: ColorSpec, display: str | None) -> GraphColumns:
    """All attributes of a graph in memory; of a database, those that a pull brings."""
    library = graph_kind(graph)
    request = PullRequest(
        OWN_COLORS if color is None else color, display=display, color_required=color is not None
    )
    if library in ("colored", "neo4j"):
        return _from_data(pull_data(graph, request), color is not None, display is not None)
    columns = _from_networkx(graph) if library == "networkx" else _from_igraph(graph)
    if color is not None or display is not None:
        data = pull_data(graph, request)
        if color is not None and data.colors is not None:
            columns.node_columns["color"] = _color_lists(data.colors)
        if display is not None and data.names is not None:
            columns.node_columns["name"] = data.names
    return columns


def _from_networkx(graph: Any) -> GraphColumns:
    place = {key: node for node, key in enumerate(graph)}
    edges = list(graph.edges(data=True))
    return GraphColumns(
        list(place),
        [(place[u], place[v]) for u, v, _ in edges],
        graph.is_directed(),
        _transposed([record for _, record in graph.nodes(data=True)]),
        _transposed([record for _, _, record in edges]),
    )


def _transposed(records: Sequence[Mapping[Any, Any]]) -> dict[str, Column]:
    names: Iterable[Any] = dict.fromkeys(name for record in records for name in record)
    return {str(name): [record.get(name) for record in records] for name in names}


def _from_igraph(graph: Any) -> GraphColumns:
    return GraphColumns(
        range(graph.vcount()),
        graph.get_edgelist(),
        graph.is_directed(),
        {name: graph.vs[name] for name in graph.vs.attribute_names()},
        {name: graph.es[name] for name in graph.es.attribute_names()},
    )


def _from_data(data: GraphData, color_was_given: bool, display_was_given: bool) -> GraphColumns:
    nodes, edges = dict(data.node_columns), dict(data.edge_columns)
    if data.colors is not None and (color_was_given or "color" not in nodes):
        nodes["color"] = _color_lists(data.colors)
    if data.names is not None and (display_was_given or "name" not in nodes):
        nodes["name"] = data.names
    if data.weights is not None:
        name = data.weight_spec if isinstance(data.weight_spec, str) else "weight"
        edges.setdefault(name, data.weights)
    if data.edge_colors is not None:
        edges.setdefault("edge_color", _color_lists(data.edge_colors))
    pairs = list(zip(data.sources.tolist(), data.targets.tolist(), strict=True))
    return GraphColumns(data.keys, pairs, data.directed, nodes, edges)


def _color_lists(coloring: Coloring) -> list[object]:
    lists = map(coloring.colors_of, range(len(coloring.offsets) - 1))
    return [colors if len(colors) > 1 else next(iter(colors), None) for colors in lists]
