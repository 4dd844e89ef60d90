"""A ColoredGraph as a source: it is pulled already, and carries its colors and weights."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from motifplug._base.errors import InputError
from motifplug._model.colored_graph import ColoredGraph, data_of
from motifplug._model.graph_data import Column, GraphData
from motifplug._model.weights import Confidence, WeightSpec, attribute_of
from motifplug.adapters._attributes import Attributes, with_attributes
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._tagging import RUNS, TaggingAdapter


class ColoredGraphAdapter(TaggingAdapter):
    def pull(self, graph: ColoredGraph, request: PullRequest) -> GraphData:
        data = data_of(graph)
        request = _not_carried(data, request)
        edge_columns = data.edge_columns
        if (
            isinstance(request.weight, Confidence)
            and data.weights is not None
            and not data.weight_spec
        ):
            edge_columns = {request.weight.attribute: data.weights}
        if (
            isinstance(request.color, str)
            and request.color_required
            and data.node_count
            and not data.node_columns
        ):
            raise InputError(
                "the graph has no colors; give color= to pull, or colors= to read_graph"
            )
        if request.weight is not None and len(data.sources) and not edge_columns:
            raise InputError(
                f"the graph does not carry the weights {request.weight!r}; give weight= to pull or "
                "read_graph, or weights= to from_edges"
            )
        nodes = _attributes("node", data.node_count, data.node_columns)
        edges = _attributes("edge", len(data.sources), edge_columns)
        return with_attributes(data, nodes, edges, request)

    def read_runs(self, graph: ColoredGraph) -> object:
        return data_of(graph).attributes.get(RUNS)

    def has_node(self, graph: ColoredGraph, key: Hashable) -> bool:
        return data_of(graph).find(key) is not None

    def has_edge(self, graph: ColoredGraph, source: Hashable, target: Hashable) -> bool:
        data = data_of(graph)
        u, v = data.nodes_of([source, target], "a witness")
        return bool(data.has_loop[u]) if u == v else data.outgoing.has_arc(u, v)

    def write(
        self,
        graph: ColoredGraph,
        runs: str | None,
        tag: str,
        nodes: set[Hashable],
        edges: set[tuple[Hashable, Hashable]],
    ) -> None:
        # The runs say which nodes and edges hold a tag; write_graph makes the columns from them.
        data_of(graph).attributes[RUNS] = runs


def _not_carried(data: GraphData, request: PullRequest) -> PullRequest:
    """What is left of the request once the graph's own colors, weights and names have served."""
    served: dict[str, Any] = {}
    # A graph that kept its attributes looks the name up, and so can tell a typo.
    names_own_colors = request.color == "color" or not data.node_columns
    if data.colors is not None and isinstance(request.color, str) and names_own_colors:
        served["color"] = None
    if data.edge_colors is not None and request.edge_color not in data.edge_columns:
        served["edge_color"] = None
    if data.names is not None and request.display not in data.node_columns:
        served["display"] = None
    if request.weight is not None and _carries(data, request.weight):
        served["weight"] = None
    return replace(request, **served)


def _carries(data: GraphData, weight: WeightSpec) -> bool:
    if data.weights is None:
        return False
    if isinstance(weight, Confidence):
        return weight == data.weight_spec
    if data.weight_spec is None or weight in ("weight", data.weight_spec):
        return True
    return weight == attribute_of(data.weight_spec) and weight not in data.edge_columns


def _attributes(kind: str, count: int, columns: Mapping[str, Column]) -> Attributes:
    return Attributes(kind, count, columns.get, columns.keys)


ADAPTER = ColoredGraphAdapter()
