"""A ColoredGraph as a source: it is pulled already, and carries its colors and weights."""

import contextlib
from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any

from motifplug._base.arguments import Default
from motifplug._base.errors import InputError, warn
from motifplug._model.colored_graph import ColoredGraph, data_of
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import Confidence
from motifplug._native.runtime.control import Control
from motifplug.adapters._attributes import Attributes, with_attributes
from motifplug.adapters._colored_records import sifter_of
from motifplug.adapters._protocol import PullRequest, Sifter
from motifplug.adapters._storing.claims import Evidence
from motifplug.adapters._storing.entries import Columns
from motifplug.adapters._tagging import RUNS, TaggingAdapter

_CARRIED = {
    "color": ("colors", ", or colors= to read_graph or from_edges"),
    "edge_color": ("edge colors", " or read_graph"),
    "weight": ("weights", " or read_graph, or weights= to from_edges"),
    "display": ("names", ""),
}


class ColoredGraphAdapter(TaggingAdapter):
    def pull(self, graph: ColoredGraph, request: PullRequest) -> GraphData:
        data = data_of(graph)
        request = _not_carried(data, request)
        edge_columns = data.edge_columns
        if (
            isinstance(weight := request.weight, Confidence)
            and data.weights is not None
            and data.weight_spec in (None, weight.attribute)
            and weight.attribute not in edge_columns
        ):
            edge_columns = {weight.attribute: data.weights}
        has_nodes, has_edges = data.node_count, len(data.sources)
        if has_nodes and not data.node_columns:
            if request.color_required or data.colors is not None:
                _refuse("color", request.color, data.colors, data.color_spec)
            _refuse("display", request.display, data.names, data.display_spec)
        if has_edges and not edge_columns:
            if request.color_required or data.edge_colors is not None:
                _refuse("edge_color", request.edge_color, data.edge_colors, data.edge_color_spec)
            _refuse("weight", weight, data.weights, data.weight_spec)
        nodes = Attributes("node", has_nodes, data.node_columns.get, data.node_columns.keys)
        edges = Attributes("edge", has_edges, edge_columns.get, edge_columns.keys)
        return with_attributes(data, nodes, edges, request)

    def sifter(
        self, graph: ColoredGraph, pulled: GraphData, edge_color: str | None, control: Control
    ) -> Sifter:
        return sifter_of(data_of(graph), pulled, control)

    def read_runs(self, graph: ColoredGraph) -> object:
        return data_of(graph).attributes.get(RUNS)

    def evidence(
        self, graph: ColoredGraph, keys: Collection[Hashable], request: PullRequest
    ) -> Evidence:
        data = data_of(graph)
        with contextlib.suppress(InputError):  # it lacks what was named, so its own must serve
            data = self.pull(graph, request)
        return Evidence.in_pulled(data, keys)

    def nodes_named(self, graph: Any, keys: Collection[Hashable]) -> dict[Hashable, Hashable]:
        data = data_of(graph)
        return {key: data.keys[node] for key in keys if (node := data.find(key)) is not None}

    def has_own_values(self, graph: Any, name: str, ours: Collection[Hashable] | None) -> bool:
        data = data_of(graph)
        carried = {"color": data.colors, "name": data.names}.get(name) is not None
        taken = (*data.node_columns, data.color_spec, data.display_spec)
        return ours is None and (carried or name in taken)

    def write_values(
        self, graph: Any, old_names: list[str], old_nodes: Collection[Hashable], new: Columns
    ) -> None:
        data = data_of(graph)
        kept = {
            name: data.node_columns[name] for name in data.node_columns if name not in old_names
        }
        added = {name: list(map(values.get, data.keys)) for name, values in new.items()}
        graph._data = data.replaced(node_columns=kept | added)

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
    for argument, carried, spec, usual, columns in (
        ("color", data.colors, data.color_spec, "color", data.node_columns),
        ("edge_color", data.edge_colors, data.edge_color_spec, None, data.edge_columns),
        ("weight", data.weights, data.weight_spec, "weight", data.edge_columns),
        ("display", data.names, data.display_spec, "name", data.node_columns),
    ):
        if carried is None or (name := getattr(request, argument)) is None:
            continue
        if not isinstance(name, str):
            is_served = type(name) is type(spec) and name == spec
        elif name == usual:  # this stands for any other, unless the source has that attribute too
            is_served = spec in (None, name) or not (name in data.source_has or name in columns)
        elif spec is None:
            is_served = argument == "color" and request.color_is_shared and name not in columns
        else:
            is_served = name == spec
        is_nameless = argument == "weight" and spec is None and not columns
        if is_nameless and not is_served and isinstance(name, str):
            warn(f"the graph's weights have no name, and are taken for {name!r}")
            is_served = True
        if is_served or isinstance(name, Default):
            served[argument] = None
    return replace(request, **served) if served else request


def _refuse(argument: str, asked: object, carried: object, spec: object) -> None:
    """For a graph that kept no attributes to look in."""
    if asked is None:
        return
    what, reading = _CARRIED[argument]
    if carried is None:
        lack = "has no colors" if argument == "color" else f"does not carry the {what} {asked!r}"
        raise InputError(f"the graph {lack}; give {argument}= to pull{reading}")
    origin = "that it was made with" if spec is None else f"of {argument}={spec!r}"
    raise InputError(
        f"the graph carries only the {what} {origin}, not {asked!r}; for those, give {argument}= "
        "to pull, with the graph's source"
    )


ADAPTER = ColoredGraphAdapter()
