"""Queries that spend a few tenths of a second in one engine. A name starts with that engine's."""

import functools
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from benchmarks.motif_graphs import MotifGraph, with_motif, with_planted_motif, without_motif
from benchmarks.subgraph_graphs import partial_k_tree

Host = tuple[np.ndarray, np.ndarray, np.ndarray | None]


class Workload(NamedTuple):
    call: str
    host: Host
    """The edges, colors and weights."""
    arguments: tuple[object, ...]
    options: dict[str, Any]


def workloads() -> dict[str, Workload]:
    engines = {
        "find-tree": _find_tree(),
        "color coding": _color_coding(),
        "iso-triple": _iso_triple(),
        "sieve": _sieve(),
    }
    return {
        f"{engine}: {name}": load
        for engine, loads in engines.items()
        for name, load in loads.items()
    }


def _find_tree() -> dict[str, Workload]:
    ask = functools.partial(_workload, method="find-tree")
    return {
        "a tree, found": ask("find_tree", _regular(3, 8000), nx.full_rary_tree(2, 9)),
        "a path, absent": ask("find_path", _lopsided(3, 150), 8),
        "error=0, found": ask("find_path", _regular(3, 6000), 6, error=0),
        "error=0, absent": ask("find_path", _lopsided(2, 50), 6, error=0),
    }


def _color_coding() -> dict[str, Workload]:
    ask = functools.partial(_workload, method="color-coding")
    on_forest = functools.partial(_workload, method="tree")
    dense, repeats = nx.gnp_random_graph(600, 0.02, seed=1), [0, 0, 0, 1, 1, 1, 2, 2]
    tree = nx.full_rary_tree(4, 1500)
    return {
        "a motif, absent": ask("find_motif", _plain(without_motif(2000, 10)), range(10)),
        "a motif, planted": ask("find_motif", _plain(with_planted_motif(6000, 10)), range(10)),
        "lightest, with gaps": ask("lightest_motif", _host(dense, 14, True), range(14), gaps=1),
        "lightest, with repeats": ask("lightest_motif", _host(dense, 3, True), repeats),
        "lightest, error=0": ask("lightest_motif", _host(dense, 3, True), repeats[1:], error=0),
        "components": ask("min_components", _plain(without_motif(3000, 9)), range(9)),
        "a tree, found": ask("find_tree", _regular(3, 5000), nx.full_rary_tree(2, 12)),
        "a path, absent": ask("find_path", _lopsided(4, 25), 10),
        "a path, error=0": ask("find_path", _lopsided(3, 90), 8, error=0),
        "a forest, lightest": on_forest("lightest_motif", _host(tree, 12, True), range(12), gaps=4),
        "a forest, components": on_forest("min_components", _host(tree, 60), range(14)),
    }


def _iso_triple() -> dict[str, Workload]:
    ask = functools.partial(_workload, method="iso-triple")
    strip, grid = _host(nx.triangular_lattice_graph(4, 1200)), _host(nx.grid_2d_graph(5, 1200))
    small, wide, large = (_host(partial_k_tree(size, 3)) for size in (150, 15_000, 100_000))
    hubs = _host(nx.complete_bipartite_graph(2, 2000))
    return {
        "count cycles": ask("count_subgraphs", strip, nx.cycle_graph(11)),
        "count induced trees": ask("count_subgraphs", wide, nx.full_rary_tree(2, 7), induced=True),
        "find": ask("find_subgraph", strip, nx.cycle_graph(18), limit=20),
        "refute": ask("find_subgraph", grid, nx.cycle_graph(15)),
        "list": ask("find_subgraph", strip, nx.cycle_graph(9), limit=3000, distinct=True),
        "count many states": ask("count_subgraphs", small, nx.full_rary_tree(2, 10)),
        "count past 128 bits": ask("count_subgraphs", hubs, nx.star_graph(40)),
        "count in a large host": ask("count_subgraphs", large, nx.cycle_graph(5)),
    }


def _sieve() -> dict[str, Workload]:
    ask = functools.partial(_workload, method="sieve")
    dense = nx.gnp_random_graph(300, 0.05, seed=1)
    return {
        "a motif, absent": ask("find_motif", _plain(without_motif(5000, 10)), range(10)),
        "a motif, planted": ask("find_motif", _plain(with_planted_motif(5000, 12)), range(12)),
        "a short motif's nodes": ask("motif_nodes", _plain(with_motif(50_000, 5)), range(5)),
        "lightest": ask("lightest_motif", _host(dense, 8, True), range(8)),
        "a tree, found": ask("find_tree", _regular(3, 4000), nx.full_rary_tree(2, 15)),
        "a path, absent": ask("find_path", _lopsided(7, 120), 16),
    }


def _workload(call: str, host: Host, *arguments: object, **options: Any) -> Workload:
    return Workload(call, host, arguments, options)


def _host(graph: nx.Graph, colors: int = 1, weighted: bool = False) -> Host:
    edges = np.array(nx.convert_node_labels_to_integers(graph).edges)
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 9, len(edges)) if weighted else None
    return edges, rng.integers(colors, size=len(graph)), weights


def _plain(graph: MotifGraph) -> Host:
    return graph.edges, graph.colors, None


def _regular(degree: int, nodes: int) -> Host:
    return _host(nx.random_regular_graph(degree, nodes, seed=1))


def _lopsided(few: int, many: int) -> Host:
    """No path has more than 2 * few + 1 nodes, and only trying shows it."""
    return _host(nx.complete_bipartite_graph(few, many))
