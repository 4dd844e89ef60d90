"""What Matplotlib is really given to draw, measured in pixels."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import motifplug as mp

figures = pytest.importorskip("matplotlib.figure")
STEPS = np.linspace(0, 1, 60)[:, None]


def geometry(axes):
    """The nodes' centers and radii, and points along each edge that is no loop."""
    axes.figure.draw_without_rendering()
    lines, *dots = axes.collections
    pixels = axes.transData.transform
    centers = np.vstack([pixels(each.get_offsets()) for each in dots])
    sizes = [each.get_sizes()[0] for each in dots for _ in each.get_offsets()]
    edges = [a + STEPS * (b - a) for a, b in map(pixels, lines.get_segments())]
    for patch in axes.patches:
        if hasattr(patch, "get_arrowstyle"):
            a, b, c = pixels(patch.get_path().vertices[:3])
            edges.append((1 - STEPS) ** 2 * a + 2 * STEPS * (1 - STEPS) * b + STEPS**2 * c)
    return centers, np.sqrt(sizes) / 2 * axes.figure.dpi / 72, edges


def distances(points, edge):
    starts, steps = edge[:-1], np.diff(edge, axis=0)
    offsets = points[:, None] - starts
    parts = ((offsets * steps).sum(axis=2) / (steps**2).sum(axis=1)).clip(0, 1)
    return np.linalg.norm(offsets - parts[..., None] * steps, axis=2).min(axis=1)


def assert_nothing_is_hidden(graph, result, **settings):
    [axes] = mp.draw(graph, result, ax=figures.Figure().add_subplot(), **settings).axes
    centers, radii, edges = geometry(axes)
    for edge in edges:
        ends = [np.linalg.norm(centers - end, axis=1).argmin() for end in edge[[0, -1]]]
        assert np.delete(distances(centers, edge) - 1.2 * radii, ends).min(initial=1) > 0
        assert all(axes.bbox.contains(*point) for point in edge)
    for first, second in itertools.permutations(edges, 2):
        assert (distances(first[5:-5:3], second) < 0.2 * radii.max()).mean() < 0.34
    return centers[-len(result.witness.nodes) :], edges


def itself(graph):
    return mp.find_subgraph(graph, graph)


@pytest.mark.parametrize("ask", [itself, lambda graph: mp.find_path(graph, 3)])
@pytest.mark.parametrize("arcs", [["ab", "bc", "ca"], ["ab", "bc", "ac"]])
def test_a_triangle_is_drawn_as_one(arcs, ask):
    graph = nx.DiGraph(arcs)
    centers, edges = assert_nothing_is_hidden(graph, ask(graph))
    sides = centers[1:] - centers[0]
    assert len(edges) == 3 and abs(np.linalg.det(sides)) > 0.2 * (sides**2).sum()


@pytest.mark.parametrize(
    "graph",
    [
        nx.complete_graph(9),
        nx.complete_graph(5, nx.DiGraph),
        nx.complete_bipartite_graph(2, 7),
        nx.star_graph(30),
        nx.wheel_graph(7),
        nx.petersen_graph(),
        nx.hypercube_graph(3),
        nx.disjoint_union(nx.cycle_graph(3), nx.empty_graph(3)),
    ],
    ids=str,
)
def test_every_edge_of_a_symmetric_witness_is_seen(graph):
    _, edges = assert_nothing_is_hidden(graph, itself(graph))
    assert len(edges) == graph.number_of_edges()


@pytest.mark.parametrize(("kind", "count"), [(nx.MultiGraph, 2), (nx.MultiDiGraph, 3)])
def test_parallel_edges_are_drawn_once_and_opposite_arcs_apart(kind, count):
    graph = kind(["ab", "ab", "ba", "bc", "bc", "cc"])
    assert len(assert_nothing_is_hidden(graph, itself(graph))[1]) == count


@pytest.mark.parametrize("seed", range(16))
def test_no_edge_passes_through_a_node_or_lies_on_another(seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(25, rng.uniform(0.1, 0.35), seed=seed, directed=seed % 2)
    pattern = graph.subgraph(range(rng.randint(3, 10)))
    result = mp.find_subgraph(graph, pattern, seed=1) if seed % 4 < 2 else mp.find_path(graph, 9)
    assert_nothing_is_hidden(graph, result, neighbors=10)
