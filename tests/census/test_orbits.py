import math

import networkx as nx
import pytest

import motifplug as mp
from tests.oracles import census as oracle


def as_dict(frame):
    return dict(zip(frame.index, frame.to_numpy().tolist(), strict=True))


@pytest.mark.parametrize("size", [4, 5])
@pytest.mark.parametrize("density", [0, 0.2, 0.35, 0.5, 0.7, 0.9])
def test_orbits_equal_brute_force(size, density):
    graph = nx.gnp_random_graph(12, density, seed=size)
    assert as_dict(mp.orbit_counts(graph, size)) == oracle.orbits(graph, size)


def test_long_rows_that_are_searched_give_the_same_counts():
    """Nodes 0 to 2 are hubs. A pendant node at one of them is in no graphlet without a bridge."""
    core = nx.complete_bipartite_graph(3, 9)
    core.add_edges_from([(0, 1), (3, 4), (4, 5), (6, 7)])
    core.remove_edges_from([(0, 8), (1, 9), (2, 4)])
    graph = core.copy()
    graph.add_edges_from((hub, (hub, leaf)) for hub in range(3) for leaf in range(300))
    counts = mp.orbit_counts(graph, 5).loc[list(core), [49, 50, 62, 63, 64]]
    expected = oracle.orbits(core, 5)
    assert as_dict(counts) == {v: [expected[v][o] for o in counts] for v in core}
    assert counts.sum().all()


def test_a_fan_of_many_triangles_on_one_edge_takes_no_quadratic_time():
    """Hubs a and b are joined to each other and to a path, so every row that matters is long."""
    n = 20_000
    graph = nx.path_graph(n)
    graph.add_edges_from([("a", "b"), *((hub, node) for hub in "ab" for node in range(n))])
    counts = mp.orbit_counts(graph, 5, timeout=60)
    assert counts.loc["a", 55] == math.comb(n - 2, 3)
    assert counts.loc["a", 71] == n - 2
    assert not counts[[49, 50, 62, 63, 64]].to_numpy().any()


def test_counts_beyond_64_bits_are_exact():
    leaves = 160_000
    star = mp.ColoredGraph.from_edges([(0, leaf) for leaf in range(1, leaves + 1)])
    counts = mp.orbit_counts(star, 5)
    assert counts.loc[0, 23] == math.comb(leaves, 4) > 2**64
    assert counts.loc[1, 22] == math.comb(leaves - 1, 3)
    assert mp.census(star, 5)["count"].tolist() == [math.comb(leaves, 4)]
    assert mp.count_subgraphs(star, nx.empty_graph(5), True) == math.perm(leaves, 5)


def test_a_clique_wider_than_a_word_has_only_cliques():
    counts = mp.orbit_counts(nx.complete_graph(70), 5).loc[3]
    assert counts[counts > 0].to_dict() == {
        orbit: math.comb(69, others) for others, orbit in enumerate([0, 3, 14, 72], 1)
    }


def test_direction_loops_parallel_edges_and_excluded_nodes_are_left_out():
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "a"), ("c", "b"), ("c", ("d", 1))])
    graph.add_edges_from([("hub", "a"), ("hub", "c")])
    expected = oracle.orbits(nx.path_graph(["a", "b", "c", ("d", 1)]), 4)
    assert as_dict(mp.orbit_counts(graph, exclude=["hub"])) == expected
    assert mp.orbit_counts(nx.Graph(), 5).shape == (0, 73)


def test_threads_and_workers_do_not_change_the_counts(dask_client):
    graph = mp.pull(nx.powerlaw_cluster_graph(2500, 6, 0.8, seed=1))
    alone = mp.orbit_counts(graph, 5, threads=1)
    assert mp.orbit_counts(graph, 5, threads=3).equals(alone)
    assert mp.orbit_counts(graph, 5, executor=dask_client).equals(alone)


def test_annotate_stores_orbits_and_counts_per_node():
    graph, colors = nx.path_graph(4), dict(enumerate("abab"))
    mp.annotate(graph, orbits := mp.orbit_counts(graph), "orbit")
    mp.annotate(graph, mp.count_motif(graph, ["a", "b"], color=colors, per_node=True), "ab")
    mp.annotate(graph, mp.count_subgraphs(graph, nx.path_graph(3), per_node=True), "paths")
    assert [graph.nodes[1][name] for name in ("orbit_5", "ab", "paths")] == [1, 2, 4]
    assert mp.load(graph, "orbit").equals(orbits)


def test_other_sizes_are_refused():
    with pytest.raises(mp.LimitError, match="count_subgraphs"):
        mp.orbit_counts(nx.path_graph(9), 6)
    with pytest.raises(mp.InputError, match="at least 4"):
        mp.orbit_counts(nx.path_graph(9), 3)
