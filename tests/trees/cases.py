"""Seeded inputs for the tests of trees and paths."""

import itertools

import networkx as nx
import pytest

# Every method, with every kind of error that it takes.
ENGINES = [
    pytest.param({"method": method, "error": error, "threads": 1}, id=f"{method}-{error:g}")
    for method in ("auto", "search", "sieve", "color-coding", "find-tree")
    for error in (1e-9, 0)
    if (method, error) not in (("sieve", 0), ("search", 0))
]


def random_host(rng, most_nodes=8, directed=None):
    """With loops, and nodes of no, one or two colors."""
    n = rng.randint(1, most_nodes)
    directed = rng.random() < 0.7 if directed is None else directed
    density = rng.uniform(0.8, 3.5) / max(n - 1, 2)
    host = nx.gnp_random_graph(n, density, seed=rng.randrange(2**30), directed=directed)
    host.add_edges_from((v, v) for v in list(host) if rng.random() < 0.1)
    for v in host:
        host.nodes[v]["color"] = rng.sample("abc", rng.choice([0, 1, 1, 2]) if v else 3)
    for u, v in host.edges:
        host.edges[u, v]["cost"] = rng.choice([0, 1, 2, 0.1, rng.random()])
    return host


def random_tree(rng, k, directed):
    tree = nx.DiGraph() if directed else nx.Graph()
    tree.add_nodes_from(rng.sample(range(k), k))
    outward = rng.choice([1, 0.5])
    for child in range(1, k):
        parent = rng.randrange(child)
        tree.add_edge(*((parent, child) if rng.random() < outward else (child, parent)))
    for p in tree:
        tree.nodes[p]["color"] = rng.choice([None, None, "a", "b", ["b", "c"]])
    return tree


def out_tree(depths):
    """From the depths of its nodes in preorder."""
    tree, latest = nx.empty_graph(1, nx.DiGraph), {0: 0}
    for node, depth in list(enumerate(depths))[1:]:
        tree.add_edge(latest[depth - 1], node)
        latest[depth] = node
    return tree


def hub_graph(hubs, pieces, piece):
    """Every hub is joined to every node of `pieces` disjoint copies of the graph `piece`."""
    graph = nx.disjoint_union_all([piece] * pieces)
    graph.add_edges_from(itertools.product(range(len(graph), len(graph) + hubs), list(graph)))
    return graph


def assert_greedy_in_overlap(witnesses, everything, share, limit):
    """Each is allowed after those before it, and the list is short only if none other is."""

    def allowed(nodes, earlier):
        return all(len(set(nodes) & set(other)) <= share * len(nodes) + 1e-9 for other in earlier)

    assert all(allowed(nodes, witnesses[:i]) for i, nodes in enumerate(witnesses))
    if len(witnesses) != limit:
        assert not any(allowed(nodes, witnesses) for nodes in everything)
    return allowed
