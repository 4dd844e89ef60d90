"""The hosts and patterns of the subgraph benchmark."""

import itertools
import random
from collections import Counter
from collections.abc import Iterator

import networkx as nx

from benchmarks.harness import Settings
from benchmarks.trees import read_rows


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
