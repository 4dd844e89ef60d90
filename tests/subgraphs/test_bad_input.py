import networkx as nx
import pytest

import motifplug as mp
from motifplug._subgraphs.engines import tables
from tests.subgraphs.graphs import METHODS, partial_k_tree

each_method = pytest.mark.parametrize("method", METHODS)
each_query = pytest.mark.parametrize("query", [mp.find_subgraph, mp.count_subgraphs])
TRIANGLE = nx.cycle_graph(3)


@each_query
@each_method
def test_a_directed_pattern_on_an_undirected_graph_is_an_error(query, method):
    with pytest.raises(mp.InputError, match="the pattern is directed and the graph is not"):
        query(TRIANGLE, nx.DiGraph(["xy"]), method=method)


@each_method
def test_swapped_arguments_are_absent_with_a_warning_that_gives_the_order(method):
    with pytest.warns(mp.MotifplugWarning, match=r"find_subgraph\(graph, pattern\)"):
        assert mp.find_subgraph(TRIANGLE, nx.complete_graph(40), method=method).status == "absent"
    with pytest.warns(mp.MotifplugWarning, match=r"count_subgraphs\(graph, pattern\)"):
        assert mp.count_subgraphs(TRIANGLE, nx.complete_graph(40), method=method) == 0


@each_method
def test_a_pattern_node_with_a_misspelt_attribute_matches_any_node_and_is_named(method):
    host, pattern = nx.star_graph(2), nx.Graph(["xy"])
    nx.set_node_attributes(host, dict(enumerate("rgb")), "color")
    pattern.nodes["x"]["color"], pattern.nodes["y"]["colour"] = "r", "g"
    with pytest.warns(mp.MotifplugWarning, match="node 'y' has no 'color'"):
        assert mp.count_subgraphs(host, pattern, color="color", method=method) == 2


def test_an_unknown_color_is_a_warning_and_an_unknown_attribute_an_error():
    host, pattern = nx.Graph([(0, 1, {"type": "binds"})]), nx.Graph([(0, 1, {"type": "bind"})])
    with pytest.warns(mp.MotifplugWarning, match="no edge has the color 'bind'.*'binds'"):
        assert mp.count_subgraphs(host, pattern, edge_color="type") == 0
    with pytest.raises(mp.InputError, match="'typo'"):
        mp.count_subgraphs(host, pattern, edge_color="typo")
    with pytest.raises(mp.InputError, match="'family'"):
        mp.count_subgraphs(host, pattern, color="family")


@each_query
@pytest.mark.parametrize(
    ("method", "advice"), [("iso-triple", "method='layering'"), ("layering", "method='search'")]
)
@pytest.mark.parametrize("size", [60, 400])
def test_a_forced_dp_on_a_wide_host_gives_the_width_the_memory_and_the_way_out(
    query, method, advice, size, monkeypatch
):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "64M")
    host, pattern = nx.random_regular_graph(8, size, seed=1), nx.frucht_graph()
    message = (
        rf"too wide for method='{method}'.* width \d\d+, .* estimated [\d.e+]+ [KMGT]B.*{advice}"
    )
    with pytest.raises(mp.LimitError, match=message):
        query(host, pattern, method=method)


def test_a_dp_on_trial_is_refused_when_it_is_slow_though_its_tables_still_fit(monkeypatch):
    monkeypatch.setattr(tables, "TRIAL_WORK", 2**20)
    monkeypatch.setattr(tables, "LEAST_TRIAL_BYTES", 2**40)
    host = partial_k_tree(2000, 8, 1)
    with pytest.raises(mp.LimitError, match="too wide"):
        mp.count_subgraphs(host, nx.frucht_graph(), method="iso-triple", timeout=20)


def test_a_forced_dp_runs_where_colors_filter_a_wide_host_down_to_a_narrow_one():
    host, pattern = nx.complete_graph(100), TRIANGLE.copy()
    nx.set_node_attributes(host, {node: node // 4 for node in host}, "color")
    nx.set_node_attributes(pattern, 7, "color")
    assert mp.count_subgraphs(host, pattern, color="color", method="iso-triple") == 24


@each_query
@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"induced": "color"}, "induced must be True or False, not 'color'"),
        ({"method": "sieve"}, "choose from 'auto', 'search', 'iso-triple', 'layering'"),
        ({"decomposition": 3}, "decomposition must be a TreeDecomposition"),
        ({"decomposition": "nowhere.td"}, "nowhere.td"),
    ],
)
def test_bad_arguments_are_named(query, keywords, message):
    with pytest.raises(mp.InputError, match=message):
        query(TRIANGLE, TRIANGLE, **keywords)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mp.count_subgraphs(TRIANGLE, TRIANGLE, limit=2), "'limit' does not apply"),
        (lambda: mp.find_subgraph(TRIANGLE, None), "NoneType|None"),
        (lambda: mp.fragmentation(TRIANGLE, -1), "k must"),
        (lambda: mp.tree_decomposition(TRIANGLE, method="exact"), "'min-degree', 'min-fill'"),
    ],
)
def test_other_misuse_is_named(call, message):
    with pytest.raises(mp.InputError, match=message):
        call()


def test_a_decomposition_past_the_memory_limit_is_refused(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "1M")
    with pytest.raises(mp.LimitError, match="memory"):
        mp.tree_decomposition(nx.random_regular_graph(6, 2000, seed=1))
