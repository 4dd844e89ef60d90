"""A pattern as Cypher writes it: pairs [a, b] or triples [a, b, type], and a map of colors."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx

from motifplug._base.errors import InputError, suggest
from motifplug._plugin.arguments import by_python_name


def edges_and_colors(pattern: Any, colors: Any) -> tuple[list[list[Any]], dict[str, Any]]:
    """The colors are an option, or the pattern is a map of both, as a census gives it."""
    if isinstance(pattern, dict) and colors is None:
        parts = by_python_name(pattern, ("edges", "colors"), "a pattern")
        pattern, colors = parts.get("edges"), parts.get("colors")
    for edge in pattern if isinstance(pattern, list) else [pattern]:
        is_edge = isinstance(edge, list) and len(edge) in (2, 3)
        if not is_edge or not all(isinstance(end, str | int) for end in edge[:2]):
            raise InputError(
                f"a pattern is a list of pairs, as in [['a', 'b'], ['b', 'c']]; got {edge!r}"
            )
    if not isinstance(colors, dict | None):
        raise InputError(f"colors must be a map from pattern node to color, not {colors!r}")
    return pattern, colors or {}


def pattern_graph(
    edges: list[list[Any]], colors: Mapping[str, Any], directed: bool, names: tuple[str, str]
) -> "nx.Graph[Any]":
    """`names` are the attributes that get the colors of nodes and of edges."""
    is_simple = len({frozenset(edge[:2]) for edge in edges}) == len(edges)
    kinds = (nx.Graph, nx.DiGraph) if is_simple else (nx.MultiGraph, nx.MultiDiGraph)
    graph: nx.Graph[Any] = kinds[directed]()
    graph.add_edges_from((a, b, dict(zip(names[1:], own, strict=False))) for a, b, *own in edges)
    if not edges:
        graph.add_nodes_from(sorted(colors))
    for node, color in by_node(graph, colors, "colors").items():
        graph.nodes[node][names[0]] = color
    return graph


def by_node(graph: "nx.Graph[Any]", given: Mapping[str, Any], argument: str) -> dict[Hashable, Any]:
    """The keys of a Cypher map are text, also where the pattern's nodes are numbers."""
    nodes = {str(node): node for node in graph}
    for name in given.keys() - nodes.keys():
        raise InputError(
            f"{argument} names {name!r}, which is not a node of the pattern{suggest(name, nodes)}"
        )
    return {nodes[name]: value for name, value in given.items()}


def described(pattern: "nx.Graph[Any]") -> dict[str, Any]:
    """A census's pattern as `edges_and_colors` takes it."""

    def values(attributes: Mapping[str, Any]) -> list[Any]:
        own = attributes.values()
        return [sorted(v, key=repr) if isinstance(v, set | frozenset) else v for v in own]

    return {
        "edges": [[a, b, *values(own)] for a, b, own in pattern.edges(data=True)],
        "colors": {str(node): values(own)[0] for node, own in pattern.nodes(data=True) if own},
    }
