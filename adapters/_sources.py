"""Pulling from, and writing back to, whatever kind of graph the user has."""

import functools
import importlib
import os
import weakref
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from motifplug._base.arguments import OWN_COLORS, Default, graph_kind
from motifplug._base.errors import InputError, warn
from motifplug._model.colored_graph import ColoredGraph, data_of
from motifplug._model.coloring import Coloring, color_mapping
from motifplug._model.graph_data import GraphData, Origin
from motifplug._model.weights import Confidence, WeightSpec
from motifplug.adapters._protocol import Adapter, PullRequest

# A NetworkX graph, an igraph.Graph, a Neo4jGraph or a ColoredGraph.
GraphLike: TypeAlias = Any
# An attribute's name or a mapping from key to color; for Neo4j also LABELS or a Via.
ColorSpec: TypeAlias = Any

# Between the tags of a node in memory.
SEPARATOR = "|"


@functools.cache
def _adapter(kind: str) -> Adapter:
    adapter: Adapter = importlib.import_module(f"motifplug.adapters._{kind}").ADAPTER
    return adapter


def adapter_for(graph: GraphLike) -> Adapter:
    if kind := graph_kind(graph):
        return _adapter(kind)
    is_path = isinstance(graph, str | os.PathLike)
    raise InputError(
        "a graph must be a NetworkX graph, an igraph.Graph, a Neo4jGraph or a ColoredGraph, not "
        f"{type(graph).__name__}; {'read_graph reads a file' if is_path else 'see read_graph'}"
    )


def pull_data(graph: GraphLike, request: PullRequest) -> GraphData:
    """What a query works on. A ColoredGraph keeps its colors and weights even if not asked."""
    adapter = adapter_for(graph)
    if not isinstance(request.weight, str | Confidence | None):
        raise InputError(
            f"weight must be an attribute's name or a Confidence, not {request.weight!r}"
        )
    for name, value in (("edge_color", request.edge_color), ("display", request.display)):
        if not isinstance(value, str | None):
            raise InputError(f"{name} must be an attribute's name, not {value!r}")
    color = color_mapping("color", request.color)
    if not isinstance(color, Mapping):
        return adapter.pull(graph, request)
    near = request.near and replace(request.near, colors=None)
    data = adapter.pull(graph, replace(request, color=None, only_colors=None, near=near))
    keys = data.keys
    if data.is_partial:  # the palette still tells which colors the whole graph may have
        every = Coloring.from_values([*map(color.get, keys), *color.values()])
        return data.replaced(colors=every.take(np.arange(len(keys))), color_spec=None)
    if data.aliases is not None:
        pairs = zip(keys, data.aliases, strict=True)
        keys = [name if isinstance(name, str) and name in color else key for key, name in pairs]
    if color and keys and request.color_required and not any(key in color for key in keys):
        warn(
            f"no key of the color mapping, such as {next(iter(color))!r}, is a node of the graph, "
            f"such as {keys[0]!r}"
        )
    return data.replaced(colors=Coloring.from_values(list(map(color.get, keys))), color_spec=None)


def pull(
    graph: GraphLike,
    color: ColorSpec = OWN_COLORS,
    weight: WeightSpec | None = None,
    *,
    edge_color: str | None = None,
    display: str | None = None,
) -> ColoredGraph:
    """Convert a graph once, to query it many times. Later changes to the source are not seen.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`.
    color
        A node attribute, a mapping from key to color, `LABELS`, a `Via`, or None for no colors.
        By default the attribute "color", if there is one.
    weight
        An edge attribute that holds costs, or a `Confidence`.
    edge_color
        An edge attribute that holds edge types, for subgraph queries.
    display
        The node attribute that tables and plots show; by default "name", if there is one.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.pull(nx.karate_club_graph(), color="club")
    <ColoredGraph: 34 nodes, 78 edges, 2 colors>
    """
    required = not isinstance(color, Default)
    data = pull_data(graph, PullRequest(color, weight, edge_color, display, required, is_kept=True))
    if edge_color is not None and data.edge_colors is None:
        raise InputError(f"no edge has the attribute {edge_color!r}")
    changes: dict[str, Any] = {"attributes": dict(data.attributes), "pulled_from": origin_of(graph)}
    if graph_kind(graph) == "neo4j":
        changes |= {"edge_color_spec": edge_color, "display_spec": display}
        changes["color_spec"] = None if hasattr(color, "items") else color
    if color is None:
        changes |= {"colors": None, "color_spec": None}
    return ColoredGraph(data.replaced(**changes))


def pull_pattern(pattern: GraphLike, color: ColorSpec, edge_color: str | None) -> GraphData:
    """A mapping, LABELS or a Via describes the host; the pattern then uses its "color"."""
    attribute = color if color is None or isinstance(color, str) else OWN_COLORS
    request = PullRequest(
        attribute, edge_color=edge_color, color_required=False, color_is_shared=True
    )
    shape = pull_data(pattern, request)
    if shape.colors is None and (isinstance(color, Mapping) or hasattr(color, "to_dict")):
        return pull_data(pattern, replace(request, color=color))
    return shape


def origin_of(graph: GraphLike) -> Origin:
    if (kind := graph_kind(graph)) == "colored":
        return data_of(graph).pulled_from
    return Origin(graph._described() if kind == "neo4j" else None, weakref.ref(graph))


def tags(graph: GraphLike) -> list[str]:
    """The tags that a graph holds, sorted."""
    return adapter_for(graph).tags(graph)


def clear(graph: GraphLike, tag: str) -> None:
    """Remove a tag and all that `annotate` wrote for it. An unknown tag changes nothing."""
    adapter_for(graph).clear(graph, checked_tag(tag))


def checked_tag(tag: object) -> str:
    if not isinstance(tag, str) or not tag:
        raise InputError(f"a tag must be text, and not empty; got {tag!r}")
    if SEPARATOR in tag:
        raise InputError(f"a tag cannot hold {SEPARATOR!r}, which separates tags: {tag!r}")
    return str(tag)
