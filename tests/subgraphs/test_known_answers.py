"""Small cases that tripped other tools, and large ones whose answer a formula gives."""

import math

import networkx as nx
import pytest

import motifplug as mp
from tests.subgraphs.graphs import METHODS, fan, hubs, shuffled

each_method = pytest.mark.parametrize("method", METHODS)


def graph_of(text):
    """From edges such as "ab bc", or arcs such as "a>b"."""
    return (nx.DiGraph if ">" in text else nx.Graph)((edge[0], edge[-1]) for edge in text.split())


@each_method
@pytest.mark.parametrize(
    ("host", "pattern", "plain", "induced"),
    [
        ("ab bc ca", "xy yz", 6, 0),
        ("ab bc cd", "wx yz", 8, 0),
        ("ab bc", "xx", 0, 0),
        ("ab bc bb", "xx", 1, 1),
        ("ab bc bb", "xy", 4, 0),
        ("a>b b>a a>a c>a", "x>x", 1, 1),
        ("a>b b>a b>c", "x>y", 3, 1),
        ("a>b b>a b>c", "xy", 4, 4),
        # Subdividing all edges, as the paper's Lemma 11 does, would find these three in K(2, 3).
        ("ax ay az bx by bz", "pq rs tu", 0, 0),
    ],
)
@pytest.mark.filterwarnings("ignore:the pattern has 6 nodes")
def test_small_cases_are_counted_and_listed(host, pattern, plain, induced, method):
    host, pattern = graph_of(host), graph_of(pattern)
    for is_induced, expected in ((False, plain), (True, induced)):
        assert mp.count_subgraphs(host, pattern, is_induced, method=method) == expected
        result = mp.find_subgraph(host, pattern, is_induced, method=method, limit=None)
        assert len(result.witnesses) == expected
        assert (result.status, result.complete) == ("found" if expected else "absent", True)


@each_method
def test_colors_matter_in_counting(method):
    host, pattern = graph_of("ab bc ca"), graph_of("xy yz")
    nx.set_node_attributes(host, dict(zip("abc", "rrg", strict=True)), "color")
    nx.set_node_attributes(pattern, dict(zip("xyz", "rgr", strict=True)), "color")
    assert mp.count_subgraphs(host, pattern, color="color", method=method) == 2
    assert mp.count_subgraphs(host, pattern, method=method) == 6


@each_method
@pytest.mark.parametrize("host", [nx.Graph(), nx.path_graph(3)])
def test_the_empty_pattern_has_one_mapping(host, method):
    assert mp.count_subgraphs(host, nx.Graph(), method=method) == 1
    result = mp.find_subgraph(host, nx.Graph(), method=method, limit=None)
    assert [witness.nodes for witness in result.witnesses] == [()]


@each_method
def test_edge_types_tell_feed_forward_loops_apart(method):
    host = nx.MultiDiGraph()
    host.add_edges_from(["ab", "bc", "ac", "bd", "ad"], effect="activates")
    host.add_edges_from(["bd", "ce"], effect="inhibits")
    pattern = nx.DiGraph()
    pattern.add_edges_from(["xy", "xz"], effect="activates")
    pattern.add_edge("y", "z", effect="inhibits")
    result = mp.find_subgraph(host, pattern, edge_color="effect", limit=None, method=method)
    assert [witness.roles for witness in result.witnesses] == [{"a": "x", "b": "y", "d": "z"}]
    assert set(result.witness.edges) == {("a", "b"), ("a", "d"), ("b", "d")}
    assert mp.count_subgraphs(host, pattern, method=method) == 2


@each_method
def test_a_star_in_a_star_is_counted_past_128_bits_and_listed_only_up_to_a_limit(method):
    host, pattern = nx.star_graph(60), nx.star_graph(30)
    assert mp.count_subgraphs(host, pattern, method=method) == math.perm(60, 30) > 2**128
    assert len(mp.find_subgraph(host, pattern, method=method, limit=3).witnesses) == 3
    with pytest.raises(mp.LimitError, match="count_subgraphs"):
        mp.find_subgraph(host, pattern, method=method, limit=None)


@pytest.mark.parametrize("leaves", range(8, 34, 3))
def test_counts_are_exact_on_both_sides_of_64_and_128_bits(leaves):
    host, pattern = nx.complete_bipartite_graph(3, 50), nx.complete_bipartite_graph(2, leaves)
    for method in METHODS:
        assert mp.count_subgraphs(host, pattern, method=method) == 6 * math.perm(50, leaves)


@pytest.mark.parametrize("induced", [False, True])
def test_the_dp_counts_matchings_in_a_path(induced):
    size, edges = 400, 40
    matching = nx.Graph((2 * edge, 2 * edge + 1) for edge in range(edges))
    places = size - edges - induced * (edges - 1)
    count = mp.count_subgraphs(nx.path_graph(size), matching, induced, method="iso-triple")
    assert count == math.perm(places, edges) * 2**edges


@each_method
@pytest.mark.parametrize("size", [63, 64, 65, 130])
def test_patterns_may_have_more_than_64_nodes(size, method):
    host, path = shuffled(nx.cycle_graph(200), size), nx.path_graph(size)
    assert mp.count_subgraphs(host, path, method=method) == 400
    assert len(mp.find_subgraph(host, path, True, method=method).witness.nodes) == size
    assert mp.find_subgraph(host, nx.cycle_graph(size), method=method).status == "absent"


@pytest.mark.parametrize("induced", [False, True])
def test_the_dp_matches_the_fan_of_200_nodes(induced):
    host = shuffled(fan(230), 1)
    result = mp.find_subgraph(host, fan(200), induced, method="iso-triple")
    assert (result.method, len(result.witness.nodes)) == ("iso-triple", 200)
    assert all(host.has_edge(*edge) for edge in result.witness.edges)
    # The rim of 199 nodes slides along one of 229, in either direction.
    assert mp.count_subgraphs(host, fan(200), induced, method="iso-triple") == 2 * 31


def test_the_dp_refutes_the_fan_once_no_stretch_of_the_rim_is_long_enough():
    host = fan(300)
    host.remove_edge(150, 151)
    assert mp.find_subgraph(host, fan(200), method="iso-triple").status == "absent"


@pytest.mark.parametrize("count", [2, 3, 4])
def test_a_cycle_passes_a_hub_at_every_third_node(count):
    host = mp.pull(hubs(count))
    longest = mp.count_subgraphs(host, nx.cycle_graph(3 * count))
    assert longest == 3 * math.factorial(count) * math.perm(150, count) * 2**count
    result = mp.find_subgraph(host, nx.cycle_graph(3 * count + 1))
    assert (result.status, result.method, result.error_bound) == ("absent", "iso-triple", 0.0)
