"""Pulling from, and writing back to, whatever kind of graph the user has."""

import importlib
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from motifplug._base.errors import InputError, warn
from motifplug._model.colored_graph import ColoredGraph
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug._model.weights import Confidence, WeightSpec
from motifplug.adapters._protocol import Adapter, PullRequest
from motifplug.adapters._tagging import SEPARATOR

# A NetworkX graph, an igraph.Graph, a Neo4jGraph or a ColoredGraph.
GraphLike: TypeAlias = Any
# An attribute's name or a mapping from key to color; for Neo4j also LABELS or a Via.
ColorSpec: TypeAlias = Any

# Going by the names of classes spares us importing the libraries.
_ADAPTER_MODULES = {
    ("motifplug", "ColoredGraph"): "_colored",
    ("motifplug", "Neo4jGraph"): "_neo4j",
    ("networkx", "Graph"): "_networkx",
    ("igraph", "Graph"): "_igraph",
}


class _Default(str):
    """Tells an argument that was left out from the same value given on purpose."""


_COLOR_IF_PRESENT = _Default("color")


def adapter_for(graph: GraphLike) -> Adapter:
    for kind in type(graph).__mro__:
        if module := _ADAPTER_MODULES.get((kind.__module__.partition(".")[0], kind.__name__)):
            adapter: Adapter = importlib.import_module(f"motifplug.adapters.{module}").ADAPTER
            return adapter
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
    color = request.color.to_dict() if hasattr(request.color, "to_dict") else request.color
    if not isinstance(color, Mapping):
        return adapter.pull(graph, request)
    data = adapter.pull(graph, replace(request, color=None, only_colors=None))
    colors = Coloring.from_values([color.get(key) for key in data.keys])
    if (
        color
        and data.node_count
        and request.color_required
        and not any(key in color for key in data.keys)
    ):
        warn(
            f"no key of the color mapping, such as {next(iter(color))!r}, is a node of the graph, "
            f"such as {data.keys[0]!r}"
        )
    return data.replaced(colors=colors)


def pull(
    graph: GraphLike,
    color: ColorSpec = _COLOR_IF_PRESENT,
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
    required = color is not _COLOR_IF_PRESENT
    request = PullRequest(color if required else "color", weight, edge_color, display, required)
    data = pull_data(graph, request)
    if edge_color is not None and data.edge_colors is None:
        raise InputError(f"no edge has the attribute {edge_color!r}")
    return ColoredGraph(data.replaced(attributes=dict(data.attributes)))


def annotate(graph: GraphLike, result: Result, tag: str, *, mark: bool = True) -> None:
    """Store a result in its graph under a tag, replacing what that tag held.

    If a witness's node or edge is not in the graph, nothing is written. With ``mark=False`` the
    result is stored, but its nodes and edges get no `motif_tags` (and in Neo4j no label).

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.path_graph(3)
    >>> result = mp.find_motif(g, ["x", "y"], color={0: "x", 1: "y"})
    >>> mp.annotate(g, result, tag="pair")
    >>> g.nodes[0]["motif_tags"], mp.tags(g), mp.load(g, "pair") == result
    ('pair', ['pair'], True)
    >>> mp.clear(g, "pair")
    >>> g.nodes[0], g.graph
    ({}, {})
    """
    if not isinstance(result, Result):
        raise InputError(f"annotate takes the Result of a query, not {type(result).__name__}")
    adapter_for(graph).annotate(graph, result, checked_tag(tag), bool(mark))


def load(graph: GraphLike, tag: str) -> Result:
    """The result that `annotate` stored under a tag."""
    return adapter_for(graph).load(graph, checked_tag(tag))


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
