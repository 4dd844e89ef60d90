import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import motifplug as mp
from motifplug._model.adjacency import Adjacency

from_edges = mp.ColoredGraph.from_edges


@pytest.mark.parametrize("seed", range(30))
def test_adjacency_agrees_with_networkx(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 25))
    sources, targets = rng.integers(count, size=(2, rng.integers(40)), dtype=np.int32)
    weights = rng.random(len(sources))
    expected = nx.empty_graph(count)
    heaviest_first = sorted(zip(weights, sources.tolist(), targets.tolist(), strict=True))[::-1]
    expected.add_weighted_edges_from((u, v, w) for w, u, v in heaviest_first if u != v)

    def arcs(adjacency):
        return list(zip(adjacency.tails(), adjacency.neighbors, adjacency.weights, strict=True))

    graph = Adjacency.from_edges(count, sources, targets, weights, both_ways=True)
    assert arcs(graph) == sorted(expected.to_directed().edges(data="weight"))
    kept = np.flatnonzero(rng.random(count) < 0.6)
    assert [(kept[u], kept[v], w) for u, v, w in arcs(graph.induced(kept))] == sorted(
        expected.subgraph(kept).to_directed().edges(data="weight")
    )
    assert graph.components()[0] == nx.number_connected_components(expected)
    near = nx.single_source_shortest_path_length(expected, 0, 2)
    assert graph.distances([0], 2).tolist() == [near.get(v, -1) for v in range(count)]
    assert set(graph.nearest([0], len(near))) == set(near)


def test_parallel_edges_count_once_and_arcs_keep_their_direction():
    edges = [("a", "b"), ("b", "a"), ("a", "b"), ("c", "c")]
    assert from_edges(edges).number_of_edges() == 2
    assert from_edges(edges, directed=True).number_of_edges() == 3


def test_keys_come_from_the_colors_and_then_from_the_edges():
    assert from_edges([("b", "c")], {"a": 1, "c": 2}).keys == ("a", "c", "b")
    assert from_edges(np.array([[70, 5], [5, 9]]), {9: "x"}).keys == (9, 70, 5)
    assert list(from_edges(np.array([[0, 2]]), ["x", None, "y", "z"]).keys) == [0, 1, 2, 3]


def test_missing_values_are_uncolored_and_numpy_scalars_are_plain_colors():
    values = [np.int64(3), 3, "k", np.str_("k"), float("nan"), pd.NA, None, ["k", 3, None], {3}]
    graph = from_edges([], values)
    colors = [graph.colors_of(key) for key in graph.keys]
    assert colors == [(3,), (3,), ("k",), ("k",), (), (), (), ("k", 3), (3,)]
    assert {type(color) for held in colors for color in held} == {int, str}


def test_weights_may_map_each_pair_in_either_order():
    graph = from_edges([("a", "b"), ("b", "c")], weights={("a", "b"): 2, ("c", "b"): 1})
    assert mp.lightest_motif(graph, ["x"] * 3, color=dict.fromkeys("abc", "x")).witness.cost == 3


def test_a_graph_survives_pickling():
    graph = pickle.loads(pickle.dumps(from_edges([("a", "b")], {"a": "x", "b": "y"})))
    assert mp.find_motif(graph, ["x", "y"]).witness.nodes == ("a", "b")


def test_changing_the_arrays_afterwards_does_not_change_the_graph():
    edges, colors, weights = np.array([[0, 1]], np.int32), np.array([4, 5]), np.array([2.0])
    graph = from_edges(edges, colors, weights)
    edges[:], colors[:], weights[:] = 0, 0, 0
    assert mp.lightest_motif(graph, [4, 5]).witness.cost == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([("a", "b", "c")],), "pair of keys"),
        (([(["a"], "b")],), "pair of keys"),
        ((np.zeros((2, 3), int),), r"shape \(m, 2\)"),
        (([("a", None)],), "None or NaN"),
        ((np.array([[0, 2]]), ["x", "y"]), "names the node 2"),
        ((np.array([[-1, 0]]), ["x", "y"]), "names the node -1"),
        (([("a", "b")], ["x", "y"]), "names the node 'a'"),
        (([(0, 1)], "xy"), "colors must be"),
        (([(0, 1)], [{"a": 1}, "y"]), "cannot be a color"),
        (([(0, 1)], None, [1, 2]), "2 weights for 1 edges"),
        (([("a", "b")], None, [float("nan")]), "'a' - 'b' is missing"),
        (([("a", "b")], None, ["1"]), "'a' - 'b' is '1'; that is not a number"),
        (([("a", "b")], None, [-1]), "'a' - 'b' is -1.*not negative"),
        (([("a", "b")], None, [10**400]), "finite"),
    ],
)
def test_bad_edges_colors_and_weights_are_named(arguments, message):
    with pytest.raises(mp.InputError, match=message):
        from_edges(*arguments)
