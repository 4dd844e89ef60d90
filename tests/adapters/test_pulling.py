"""A pull holds exactly the edges that the library itself lists."""

import random
from collections import Counter

import igraph
import networkx as nx
import pytest

import motifplug as mp
from tests.adapters.files.views import edges, weights

VIEWS = {
    "itself": lambda graph: graph,
    "subgraph": lambda graph: graph.subgraph(list(graph)[::-3]),
    "undirected": lambda graph: graph.to_undirected(as_view=True),
    "directed": lambda graph: graph.to_directed(as_view=True),
}


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_and_views_keep_loops_parallels_and_weights(kind, view):
    chance, keys = random.Random(0), [*range(5), *"abcde", (1, 2), 2.5]
    whole = kind()
    for _ in range(150):
        u, v = chance.choices(range(len(keys)), k=2)
        whole.add_edge(keys[u], keys[v], cost=u * v)
    source = VIEWS[view](whole)
    ends = tuple if source.is_directed() else frozenset
    pulled = mp.pull(source, weight="cost")
    assert Counter(zip(map(ends, edges(pulled)), weights(pulled), strict=True)) == Counter(
        (ends((u, v)), cost) for u, v, cost in source.edges(data="cost")
    )
    assert edges(mp.pull(source)) == edges(pulled)


@pytest.mark.parametrize("pairs", [[], [(2, 0), (1, 1), (2, 0), (0, 2)]])
def test_igraph_edges_keep_their_order(pairs):
    assert edges(mp.pull(igraph.Graph(3, pairs, directed=True))) == pairs
