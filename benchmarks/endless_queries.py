"""For every engine, a query that keeps it busy for far longer than anyone waits."""

import functools
import signal
import time
from collections.abc import Callable

import networkx as nx
import numpy as np

import motifplug as mp
from benchmarks.motif_graphs import without_motif
from benchmarks.subgraph_graphs import cfi_pair

Query = Callable[..., object]


@functools.cache
def endless_queries() -> dict[str, Query]:
    """Each takes further options. The key names the call and the engine."""
    near_misses, motif = _near_misses(20_000, 22)
    smaller, short_motif = _near_misses(5000, 14)
    dense = _weighted(nx.gnp_random_graph(300, 0.3, seed=1), 16)
    tree = _weighted(nx.full_rary_tree(4, 20_000), 18)
    # No path has more than 2 * 9 + 1 nodes, and only trying shows it.
    lopsided = _weighted(nx.complete_bipartite_graph(9, 300))
    grid = _weighted(nx.triangular_lattice_graph(5, 600))
    sparse = _weighted(nx.random_regular_graph(6, 10_000, seed=1))
    leafy = _weighted(nx.barabasi_albert_graph(500, 2, seed=1))
    medium = _weighted(nx.gnp_random_graph(150, 0.3, seed=1))
    ask = functools.partial
    colorful = range(16)
    queries: list[tuple[Query, list[str]]] = [
        (ask(mp.find_motif, near_misses, motif), ["auto", "search", "sieve"]),
        (ask(mp.find_motif, smaller, short_motif), ["color-coding"]),
        (ask(mp.max_motif, near_misses, motif), ["auto"]),
        (ask(mp.closest_motif, near_misses, motif), ["auto"]),
        (ask(mp.min_components, near_misses, motif), ["search", "sieve"]),
        (ask(mp.lightest_motif, near_misses, motif, gaps=3), ["search"]),
        (ask(mp.lightest_motif, dense, colorful), ["sieve"]),
        (ask(mp.lightest_motif, sparse, [0] * 7, error=0), ["color-coding"]),
        (ask(mp.lightest_motif, tree, range(18), gaps=12), ["tree"]),
        (ask(mp.motif_nodes, near_misses, motif), ["search", "sieve"]),
        (ask(mp.count_motif, dense, colorful, "trees"), ["search", "sieve"]),
        (ask(mp.motif_significance, sparse, [0, 0], 10**6, "edges"), ["search"]),
        (ask(mp.find_path, lopsided, 20, weight=False), ["sieve", "color-coding"]),
        (ask(mp.find_path, dense, 290), ["search"]),
        (ask(mp.find_path, dense, 15), ["color-coding"]),
        (ask(mp.find_tree, leafy, nx.full_rary_tree(2, 480)), ["search"]),
        (ask(mp.find_tree, sparse, nx.path_graph(16), limit=None), ["find-tree"]),
        (ask(mp.internal_out_branching, leafy), ["search"]),
        (ask(mp.find_subgraph, dense, nx.cycle_graph(60), induced=True), ["search"]),
        (ask(mp.find_subgraph, medium, nx.gnp_random_graph(40, 0.3, seed=1)), ["auto"]),
        (ask(mp.is_isomorphic, *map(mp.pull, cfi_pair(1000))), ["auto", "search"]),
        (ask(mp.count_subgraphs, dense, nx.cycle_graph(12)), ["search"]),
        (ask(mp.count_subgraphs, grid, nx.cycle_graph(24)), ["iso-triple", "layering"]),
        (ask(mp.census, dense, 5, "color"), ["search"]),
        (ask(mp.census, sparse, 3, samples=10**6), ["formulas"]),
        (ask(mp.orbit_counts, _weighted(nx.complete_graph(500)), 5), ["formulas"]),
        (ask(mp.tree_decomposition, sparse), ["min-fill"]),
        (ask(mp.fragmentation, sparse, 5), ["search"]),
    ]
    return {
        f"{query.func.__name__}, {method}": ask(query, method=method, seed=1)
        for query, methods in queries
        for method in methods
    }


def lateness_of_timeout(query: Query, seconds: float) -> float:
    """How long after its timeout the query came back."""
    deadline = time.perf_counter() + seconds
    try:
        status = getattr(query(timeout=seconds), "status", "answered")
    except TimeoutError:
        status = "timeout"
    if status != "timeout":
        raise AssertionError("the query ended before its timeout")
    return time.perf_counter() - deadline


def lateness_of_ctrl_c(query: Query, seconds: float) -> float:
    """The same for a signal. A timer in the kernel sends it, since a thread would need the GIL."""
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    deadline = time.perf_counter() + seconds
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        query(timeout=seconds + 30)
    except KeyboardInterrupt:
        return time.perf_counter() - deadline
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    raise AssertionError("the query was not interrupted")


def _near_misses(nodes: int, slots: int) -> tuple[mp.ColoredGraph, list[int]]:
    case = without_motif(nodes, slots)
    weights = np.random.default_rng(1).integers(1, 9, len(case.edges))
    return mp.ColoredGraph.from_edges(case.edges, case.colors, weights), case.motif


def _weighted(graph: nx.Graph, colors: int = 1) -> mp.ColoredGraph:
    edges = np.array(nx.convert_node_labels_to_integers(graph).edges)
    rng = np.random.default_rng(1)
    return mp.ColoredGraph.from_edges(
        edges, rng.integers(colors, size=len(graph)), rng.integers(1, 9, len(edges))
    )
