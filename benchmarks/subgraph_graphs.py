"""The hosts and patterns of the subgraph benchmark."""

import itertools
import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

from benchmarks.harness import Settings, read_rows


def partial_k_tree_edges(size: int, k: int) -> list[tuple[int, int]]:
    """Each new node joins a random k-clique, and each of its edges is kept with chance 0.8."""
    rng = random.Random(k)
    edges, cliques = list(itertools.combinations(range(k), 2)), [tuple(range(k))]
    for node in range(k, size):
        clique = rng.choice(cliques)
        edges += [(other, node) for other in clique if rng.random() < 0.8]
        cliques += [(*rest, node) for rest in itertools.combinations(clique, k - 1)]
    return edges


def partial_k_tree(size: int, k: int) -> nx.Graph:
    graph = nx.empty_graph(size)
    graph.add_edges_from(partial_k_tree_edges(size, k))
    return graph


def protein_network(settings: Settings, name: str) -> nx.Graph:
    """VF2 takes one color for a node, so each keeps its rarest; 0 stands for none."""
    kind = nx.DiGraph if name == "signalling" else nx.Graph
    graph = kind(row[:2] for row in read_rows(settings, f"{name}/edges.tsv") if row[0] != row[1])
    rows = read_rows(settings, f"{name}/nodes.tsv")
    by_rarity = Counter(color for _, color in rows).most_common()
    number = {color: rank for rank, (color, _) in enumerate(by_rarity, 1)}
    nx.set_node_attributes(graph, 0, "color")
    for node, color in rows:
        if node in graph:
            graph.nodes[node]["color"] = max(graph.nodes[node]["color"], number[color])
    return nx.convert_node_labels_to_integers(graph)


def colored_patterns(graph: nx.Graph, size: int) -> Iterator[tuple[str, nx.Graph]]:
    """A connected set of colored nodes that holds a cycle, and its shape with colors drawn anew."""
    rng = random.Random(size)
    colored = [node for node, color in graph.nodes(data="color") if color]
    nodes: list[int] = []
    while len(nodes) < size or graph.subgraph(nodes).to_undirected().number_of_edges() < size:
        nodes = [rng.choice(colored)]
        for _ in range(10 * size):
            step = rng.choice(list(nx.all_neighbors(graph, rng.choice(nodes))))
            if len(nodes) < size and step not in nodes and graph.nodes[step]["color"]:
                nodes.append(step)
    pattern = nx.convert_node_labels_to_integers(graph.subgraph(nodes).copy())
    yield "sampled", pattern.copy()
    for node in pattern:
        pattern.nodes[node]["color"] = graph.nodes[rng.choice(colored)]["color"]
    yield "recolored", pattern


def copies(graph: nx.Graph, count: int) -> nx.Graph:
    return nx.disjoint_union_all([graph] * count)


def packings() -> dict[str, tuple[nx.Graph, nx.Graph]]:
    """Hosts, each with a pattern of many alike components that just covers it."""
    grid, edge, square = nx.grid_2d_graph, nx.path_graph(2), nx.cycle_graph(4)
    cases = {
        "32 edges in an 8 by 8 grid": (grid(8, 8), copies(edge, 32)),
        "200 edges in a 20 by 20 grid": (grid(20, 20), copies(edge, 200)),
        "27 paths of 3 in a 9 by 9 grid": (grid(9, 9), copies(nx.path_graph(3), 27)),
        "1,250 edges in a 50 by 50 grid": (grid(50, 50), copies(edge, 1250)),
        "16 claws in an 8 by 8 grid": (grid(8, 8), copies(nx.star_graph(3), 16)),
        "36 squares in a 12 by 12 grid": (grid(12, 12), copies(square, 36)),
        "15 squares and 20 edges in a 10 by 10 grid": (
            grid(10, 10),
            nx.disjoint_union(copies(square, 15), copies(edge, 20)),
        ),
        "150 edges in a cubic graph": (nx.random_regular_graph(3, 300, 1), copies(edge, 150)),
        "20 triangles in G(60, 0.25)": (
            nx.gnp_random_graph(60, 0.25, 1),
            copies(nx.cycle_graph(3), 20),
        ),
    }
    return {
        name: (nx.convert_node_labels_to_integers(host), pattern)
        for name, (host, pattern) in cases.items()
    }


def cycles_among_hubs() -> dict[str, tuple[nx.Graph, nx.Graph]]:
    """Many short cycles, all of which would like the same few nodes of the host."""
    host = nx.powerlaw_cluster_graph(8000, 15, 0.3, seed=1)
    patterns = {
        "300 triangles": copies(nx.cycle_graph(3), 300),
        "80 cliques of 4": copies(nx.complete_graph(4), 80),
        "40 cliques of 4 with a common node": nx.windmill_graph(40, 4),
        "a ring of 60 cliques of 4": nx.ring_of_cliques(60, 4),
    }
    return {f"{name}, among 8,000 nodes with hubs": (host, one) for name, one in patterns.items()}


def tiling_in_rows() -> tuple[nx.Graph, nx.Graph]:
    """Easy only because the host's nodes come row by row."""
    host = nx.convert_node_labels_to_integers(nx.grid_2d_graph(54, 54))
    return host, copies(nx.path_graph(3), 972)


def read_lad(path: Path) -> nx.Graph:
    """The number of nodes, then for each its degree and its neighbors."""
    _, *rows = (line.split() for line in path.read_text().splitlines() if line.strip())
    graph = nx.empty_graph(len(rows))
    graph.add_edges_from((node, int(other)) for node, row in enumerate(rows) for other in row[1:])
    return graph


def cfi_pair(size: int) -> tuple[nx.Graph, nx.Graph]:
    """Two graphs of Cai, Fürer and Immerman with 10 * size nodes, which differ by one twist."""
    base = nx.random_regular_graph(3, size, 1)
    pair = nx.Graph(), nx.Graph()
    for twists, graph in enumerate(pair):
        for u in base:
            for bits in ((0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)):
                graph.add_edges_from(
                    ((u, bits), (u, *end)) for end in zip(base[u], bits, strict=True)
                )
        for number, (u, v) in enumerate(base.edges):
            graph.add_edges_from(((u, v, bit), (v, u, bit ^ (number < twists))) for bit in (0, 1))
    first, second = map(nx.convert_node_labels_to_integers, pair)
    return first, second
