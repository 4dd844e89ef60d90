"""Censuses and orbits by trying every node set."""

import itertools
from collections import Counter

import networkx as nx

# Przulj's graphlets: the edges, and the orbit of each node.
GRAPHLETS = {
    "01": [0, 0],
    "01 12": [1, 2, 1],
    "01 12 02": [3, 3, 3],
    "01 12 23": [4, 5, 5, 4],
    "01 02 03": [7, 6, 6, 6],
    "01 12 23 03": [8] * 4,
    "01 12 02 03": [11, 10, 10, 9],
    "01 02 12 03 13": [13, 13, 12, 12],
    "01 02 12 03 13 23": [14] * 4,
    "01 12 23 34": [15, 16, 17, 16, 15],
    "01 12 23 24": [18, 20, 21, 19, 19],
    "01 02 03 04": [23, 22, 22, 22, 22],
    "01 12 02 13 24": [25, 26, 26, 24, 24],
    "01 12 02 23 34": [29, 29, 30, 28, 27],
    "01 12 02 03 04": [33, 32, 32, 31, 31],
    "01 12 23 34 04": [34] * 5,
    "01 12 23 03 04": [38, 37, 36, 37, 35],
    "01 02 12 03 13 04": [42, 41, 40, 40, 39],
    "01 12 02 03 34 04": [44, 43, 43, 43, 43],
    "01 02 12 03 13 34": [48, 48, 46, 47, 45],
    "02 03 04 12 13 14": [50, 50, 49, 49, 49],
    "01 12 23 03 04 14": [53, 53, 51, 51, 52],
    "01 02 03 04 12 13 14": [55, 55, 54, 54, 54],
    "01 02 12 03 13 23 04": [58, 57, 57, 57, 56],
    "01 02 03 04 12 23 34": [61, 59, 60, 60, 59],
    "02 03 04 12 13 14 23": [63, 63, 64, 64, 62],
    "01 02 12 03 13 23 04 14": [67, 67, 66, 66, 65],
    "01 02 03 04 12 23 34 14": [69, 68, 68, 68, 68],
    "01 02 12 03 13 23 04 14 24": [71, 71, 71, 70, 70],
    "01 02 12 03 13 23 04 14 24 34": [72] * 5,
}
_ORBITS_BY_EDGES = {
    frozenset(frozenset(order[int(end)] for end in edge) for edge in edges.split()): dict(
        zip(order, orbits, strict=True)
    )
    for edges, orbits in GRAPHLETS.items()
    for order in itertools.permutations(range(len(orbits)))
}


def orbits(graph, size):
    counts = {node: [0] * (15 if size == 4 else 73) for node in graph}
    for k in range(2, size + 1):
        for nodes in itertools.combinations(graph, k):
            pairs = itertools.combinations(range(k), 2)
            edges = frozenset(
                frozenset(p) for p in pairs if graph.has_edge(nodes[p[0]], nodes[p[1]])
            )
            if len(places := _ORBITS_BY_EDGES.get(edges, {})) == k:
                for place, orbit in places.items():
                    counts[nodes[place]][orbit] += 1
    return counts


def _members(value):
    return (
        set() if value is None else set(value) if isinstance(value, frozenset | list) else {value}
    )


def shape(graph, nodes, color=None, edge_color=None):
    """Equal just for induced subgraphs that are isomorphic, with their sets of colors."""
    colors = {u: sorted(_members(graph.nodes[u].get(color))) for u in nodes}
    arcs = dict.fromkeys(itertools.permutations(nodes, 2), ())
    for u, v in arcs:
        if graph.has_edge(u, v):
            edges = graph[u][v].values() if graph.is_multigraph() else [graph[u][v]]
            arcs[u, v] = ("edge", *sorted({c for e in edges for c in _members(e.get(edge_color))}))
    return str(
        min(
            ([colors[u] for u in order], [arcs[pair] for pair in itertools.permutations(order, 2)])
            for order in itertools.permutations(nodes)
        )
    )


def census(graph, size, color=None, edge_color=None):
    plain = nx.Graph(graph)
    sets = (s for s in itertools.combinations(graph, size) if nx.is_connected(plain.subgraph(s)))
    return Counter(shape(graph, nodes, color, edge_color) for nodes in sets)
