"""One quick query for each engine of each call."""

import functools

import networkx as nx
import numpy as np

import motifplug as mp

MOTIF = [0, 0, 1, 2]
_MOTIF_METHODS = ("auto", "search", "sieve", "color-coding", "tree")
_TREE_METHODS = ("auto", "search", "sieve", "color-coding", "find-tree")
_SUBGRAPH_METHODS = ("auto", "search", "iso-triple", "layering")


def random_tree(nodes):
    """A tree suits every engine."""
    rng, children = np.random.default_rng(1), np.arange(1, nodes)
    edges = np.column_stack([rng.integers(children // 2, children), children])
    return mp.ColoredGraph.from_edges(edges, np.arange(nodes) % 3, rng.integers(1, 4, nodes - 1))


def _as_rows(query):
    """DataFrames do not compare to one truth value, and the patterns in them not at all."""

    @functools.wraps(query)
    def rows(*arguments, **options):
        return query(*arguments, **options).select_dtypes("number").to_numpy().tobytes()

    return rows


def every_engine(graph):
    ask, fork = functools.partial, mp.pull(nx.Graph([(0, 1), (1, 2), (1, 3)]))
    queries = [
        (ask(mp.find_motif, graph, MOTIF, gaps=1, limit=2), _MOTIF_METHODS),
        (ask(mp.max_motif, graph, MOTIF), ["auto"]),
        (ask(mp.closest_motif, graph, MOTIF), ["auto"]),
        (ask(mp.lightest_motif, graph, [0, 1, 2]), _MOTIF_METHODS),
        (ask(mp.min_components, graph, MOTIF), ["auto"]),
        (ask(mp.motif_nodes, graph, MOTIF), ["search", "sieve"]),
        (ask(mp.count_motif, graph, [0, 1, 2], "trees"), ["search", "sieve"]),
        (ask(mp.motif_significance, graph, MOTIF, 2, "edges"), ["auto"]),
        (ask(mp.find_tree, graph, fork), _TREE_METHODS),
        (ask(mp.find_path, graph, 4), ["search", "color-coding"]),
        (ask(mp.internal_out_tree, graph, 3), ["auto"]),
        (ask(mp.internal_out_branching, graph), ["auto"]),
        (ask(mp.steiner_tree, graph, [1, 5, {7, 9}]), ["search", "subsets"]),
        (ask(mp.prize_tree, graph, {1: 9, 5: 9, 9: 2}), ["auto"]),
        (ask(mp.heaviest_subgraph, graph, {1: 2, 2: -1, 9: 2}), ["auto"]),
        (ask(mp.find_subgraph, graph, fork, True), _SUBGRAPH_METHODS),
        (ask(mp.count_subgraphs, graph, fork), _SUBGRAPH_METHODS),
        (ask(mp.count_subgraphs, graph, fork, per_node=True), ["formulas"]),
        (ask(_as_rows(mp.census), graph, 4, samples=2), ["formulas", "search"]),
        (ask(_as_rows(mp.orbit_counts), graph), ["formulas"]),
        (ask(mp.is_isomorphic, graph, graph, "color"), ["auto"]),
        (ask(mp.tree_decomposition, graph), ["auto"]),
        (ask(mp.fragmentation, graph, 1), ["auto"]),
    ]
    return {
        f"{query.func.__name__}, {method}": ask(query, method=method, seed=1)
        for query, methods in queries
        for method in methods
    }


ENGINES = list(every_engine(None))
