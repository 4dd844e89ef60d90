"""What a graph holds, as plain values."""

from motifplug._model.colored_graph import data_of


def edges(graph):
    data = data_of(graph)
    return [(data.keys[u], data.keys[v]) for u, v in zip(data.sources, data.targets, strict=True)]


def pairs(graph):
    """Distinct pairs of different nodes, without direction."""
    return {frozenset(edge) for edge in edges(graph) if edge[0] != edge[1]}


def weights(graph):
    return data_of(graph).weights.tolist()


def colors(graph):
    return {key: set(graph.colors_of(key)) for key in graph.keys if graph.colors_of(key)}


def edge_colors(graph):
    coloring = data_of(graph).edge_colors
    return [color for edge in range(len(edges(graph))) for color in coloring.colors_of(edge)]
