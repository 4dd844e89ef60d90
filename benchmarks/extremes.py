"""Every query on lopsided graphs at ten times the usual size, and how soon each engine stops."""

import functools
import importlib
import math
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx
import numpy as np

import motifplug as mp
from benchmarks.endless_queries import endless_queries, lateness_of_ctrl_c, lateness_of_timeout
from benchmarks.harness import (
    Measurement,
    Section,
    Settings,
    Target,
    fastest,
    format_megabytes,
    format_ratio,
    format_seconds,
    measure,
)

CAP = 30
# Linear growth is 10. Sorting and the caches add to that, and quadratic growth would be 100.
MOST_GROWTH = 25
# Figures below these say more about noise than about growth.
LEAST_SECONDS, LEAST_BYTES = 0.005, 2**21

Query = Callable[[mp.ColoredGraph], object]


@dataclass(frozen=True)
class Shape:
    title: str
    description: str
    unit: str
    usual_size: int
    build: Callable[[int], mp.ColoredGraph]


def _weighted(edges: np.ndarray, colors: object) -> mp.ColoredGraph:
    weights = np.random.default_rng(1).integers(1, 10, len(edges))
    return mp.ColoredGraph.from_edges(edges, colors, weights)


def star(leaves: int) -> mp.ColoredGraph:
    nodes = np.arange(leaves + 1)
    colors = np.where(nodes == 0, 0, 1 + nodes % 5)
    return _weighted(np.column_stack([np.zeros(leaves, int), nodes[1:]]), colors)


def path(count: int) -> mp.ColoredGraph:
    nodes = np.arange(count)
    return _weighted(np.column_stack([nodes[:-1], nodes[1:]]), nodes % 6)


def many_colored_node(count: int) -> mp.ColoredGraph:
    nodes = np.arange(count)
    colors = [list(range(count)), *nodes[1:].tolist()]
    return _weighted(np.column_stack([(nodes[1:] - 1) // 3, nodes[1:]]), colors)


SHAPES = [
    Shape("A star", "The hub has color 0, and the leaves 1 to 5 in turn.", "leaves", 10**5, star),
    Shape("A path", "The nodes have the colors 0 to 5 in turn.", "nodes", 10**5, path),
    Shape(
        "A node with every color",
        "It is the root of a ternary tree in which every other node has a color of its own.",
        "colors",
        10**3,
        many_colored_node,
    ),
]

# On each shape the first motif occurs, and the second does not, though all its colors do.
PRESENT, ABSENT = [0, 1, 2, 3], [0, 0, 1, 3, 5]
FORK = nx.Graph([(0, 1), (1, 2), (2, 3), (1, 4)])
QUERIES: dict[str, Query] = {
    "`find_motif`, ten witnesses": lambda g: mp.find_motif(g, PRESENT, limit=10, seed=1),
    "`find_motif`, absent": lambda g: mp.find_motif(g, ABSENT, gaps=1, seed=1),
    "`find_motif`, no overlap": lambda g: mp.find_motif(g, PRESENT, limit=3, max_overlap=0, seed=1),
    "`max_motif`": lambda g: mp.max_motif(g, ABSENT, gaps=1, seed=1),
    "`closest_motif`": lambda g: mp.closest_motif(g, ABSENT, seed=1),
    "`lightest_motif`": lambda g: mp.lightest_motif(g, PRESENT, seed=1),
    "`min_components`": lambda g: mp.min_components(g, [1, 3, 5], seed=1),
    "`motif_nodes`": lambda g: mp.motif_nodes(g, PRESENT, seed=1),
    "`count_motif`, sets": lambda g: mp.count_motif(g, PRESENT),
    "`count_motif`, trees": lambda g: mp.count_motif(g, PRESENT, "trees"),
    "`motif_significance`, 5 samples": lambda g: mp.motif_significance(g, [0, 1], 5, seed=1),
    "`find_tree`": lambda g: mp.find_tree(g, FORK, seed=1),
    "`find_path`": lambda g: mp.find_path(g, 6, weight=False, seed=1),
    "`find_path`, lightest": lambda g: mp.find_path(g, 3, seed=1),
    "`internal_out_tree`": lambda g: mp.internal_out_tree(g, 5, seed=1),
    "`internal_out_branching`": lambda g: mp.internal_out_branching(g, seed=1),
    "`find_subgraph`, a cycle": lambda g: mp.find_subgraph(g, nx.cycle_graph(4), seed=1),
    "`count_subgraphs`": lambda g: mp.count_subgraphs(g, nx.path_graph(3)),
    "`is_isomorphic`": lambda g: mp.is_isomorphic(g, g, "color"),
    "`tree_decomposition`": mp.tree_decomposition,
    "`fragmentation`": lambda g: mp.fragmentation(g, 1),
}


def run(settings: Settings) -> list[Section]:
    for query in QUERIES.values():
        query(path(100))  # so that imports are not measured
    shrink, moments = (100, [0.02]) if settings.quick else (1, [0.05, 0.23, 0.61])
    return [*(_growth(shape, shape.usual_size // shrink) for shape in SHAPES), _stopping(moments)]


def _stopping(moments: list[float]) -> Section:
    section = Section(
        "Stopping a query",
        "Each engine is given a query that it cannot finish, on up to 20,000 nodes, and is stopped "
        f"after {', '.join(map(format_seconds, moments))}. The table has the longest delay until "
        "the call comes back, after one call that makes the imports.",
        ["query", "method", "`timeout`", "Ctrl-C"],
    )
    importlib.import_module("igraph")  # which a call with a short timeout leaves to a child
    worst = 0.0
    for name, query in endless_queries().items():
        call, method = name.split(", ")
        lateness_of_timeout(query, moments[0])
        delays = [
            max(lateness(query, moment) for moment in moments)
            for lateness in (lateness_of_timeout, lateness_of_ctrl_c)
        ]
        section.rows.append([f"`{call}`", method, *map(format_seconds, delays)])
        worst = max(worst, *delays)
    claim = "`timeout` and Ctrl-C stop every engine within 0.2 s"
    section.targets.append(Target(claim, f"{format_seconds(worst)} at worst", worst <= 0.2))
    return section


def _growth(shape: Shape, size: int) -> Section:
    section = Section(
        f"{shape.title}, at ten times the size",
        f"{shape.description} Each query runs in a process of its own, on a `ColoredGraph` that "
        "no query has touched, so sorting the edges into rows is included. Memory is the peak "
        "above that of the graph.",
        ["query", f"{size:,} {shape.unit}", "memory", f"{10 * size:,}", "memory", "growth in time"],
    )
    graphs = shape.build(size), shape.build(10 * size)
    times, memories = {}, {}
    for name, query in QUERIES.items():
        small, large = (_measured(query, graph) for graph in graphs)
        times[name] = (
            math.inf if large.capped else large.seconds / max(small.seconds, LEAST_SECONDS)
        )
        memories[name] = large.extra_memory / max(small.extra_memory, LEAST_BYTES)
        growth = format_ratio(large.seconds / small.seconds, at_least=large.capped)
        section.rows.append([name, small, _memory(small), large, _memory(large), growth])
    for what, growths in (("time", times), ("memory", memories)):
        worst = max(growths, key=growths.__getitem__)
        claim = f"ten times the size takes at most {MOST_GROWTH} times the {what}"
        measured = f"{format_ratio(growths[worst])} at worst, for {worst}"
        section.targets.append(Target(claim, measured, growths[worst] <= MOST_GROWTH))
    return section


def _measured(query: Query, graph: mp.ColoredGraph) -> Measurement:
    first = measure(functools.partial(_discard_answer, query, graph), CAP)
    if first.seconds > 1:
        return first
    second = measure(functools.partial(_discard_answer, query, graph), CAP)
    return fastest([first, second])


def _discard_answer(query: Query, graph: mp.ColoredGraph) -> None:
    query(graph)


def _memory(measurement: Measurement) -> str:
    return "" if measurement.capped else format_megabytes(measurement.extra_memory)
