"""Hosts that are too wide for the DP as a whole, and narrow in every few layers."""

import random

import networkx as nx
import pytest

import motifplug as mp
from tests.subgraphs.graphs import paint, partial_k_tree

SIDE = 70


@pytest.fixture(scope="module")
def grid():
    return mp.pull(nx.grid_2d_graph(SIDE, SIDE))


def roads(seed):
    """Two pieces of a grid with some streets closed, some diagonal and some one-way."""
    rng = random.Random(seed)
    streets = list(nx.grid_2d_graph(9, 14).edges)
    streets += [((x, y), (x + 1, y + 1)) for x in range(8) for y in range(13) if rng.random() < 0.3]
    streets = [(u, v) for u, v in streets if (u[1] < 9) == (v[1] < 9) and rng.random() < 0.9]
    graph = nx.DiGraph(street[:: rng.choice([1, -1])] for street in streets)
    graph.add_edges_from(street for street in streets if rng.random() < 0.4)
    return paint(rng, graph, 0)


def test_rectangles_are_counted_in_a_grid_that_the_dp_refuses(grid):
    with pytest.raises(mp.LimitError, match="method='layering'"):
        mp.count_subgraphs(grid, nx.cycle_graph(6), method="iso-triple")
    squares, dominoes = (SIDE - 1) ** 2, 2 * (SIDE - 1) * (SIDE - 2)
    assert mp.count_subgraphs(grid, nx.cycle_graph(4), method="layering") == 8 * squares
    assert mp.count_subgraphs(grid, nx.cycle_graph(6), method="layering") == 12 * dominoes
    assert mp.count_subgraphs(grid, nx.cycle_graph(6), True, method="layering") == 0


def test_layering_refutes_an_odd_cycle_and_finds_an_even_one(grid):
    assert mp.find_subgraph(grid, nx.cycle_graph(7), method="layering").status == "absent"
    result = mp.find_subgraph(grid, nx.cycle_graph(8), True, method="layering", limit=5)
    assert (result.method, len(result.witnesses)) == ("layering", 5)


def test_auto_plans_layering_for_a_grid(grid):
    assert mp.explain("count_subgraphs", grid, nx.cycle_graph(8)).method == "layering"


def test_a_copy_that_lies_in_several_windows_is_counted_and_listed_once():
    present = 0
    for seed in range(40):
        rng, host = random.Random(seed), roads(seed)
        pattern = paint(rng, partial_k_tree(rng.randint(2, 5), rng.randint(1, 2), seed, 1), 0.7)
        if seed % 2:
            pattern = nx.DiGraph(pattern)
            pattern.remove_edges_from([(u, v) for u, v in pattern.edges if u > v])
        keywords = {"induced": seed % 3 == 0, "color": "color" if seed % 5 < 2 else None}
        host = mp.pull(host, color="color")
        expected = mp.find_subgraph(host, pattern, method="search", limit=None, **keywords)
        listed = mp.find_subgraph(host, pattern, method="layering", limit=None, **keywords)
        assert sorted(w.nodes for w in listed.witnesses) == sorted(
            w.nodes for w in expected.witnesses
        ), seed
        count = mp.count_subgraphs(host, pattern, method="layering", **keywords)
        assert count == len(expected.witnesses), seed
        present += bool(count)
    assert present > 25


def test_a_disconnected_pattern_is_not_confined_to_a_window():
    two_edges = nx.Graph(["ab", "cd"])
    assert mp.count_subgraphs(nx.path_graph(50), two_edges, method="layering") == 4 * 48 * 47
