import copy
import math

import networkx as nx
import numpy as np
import pytest

import motifplug as mp

CALLS = [mp.find_motif, mp.max_motif, mp.closest_motif, mp.lightest_motif, mp.min_components]


@pytest.fixture
def graph():
    graph = nx.Graph()
    graph.add_nodes_from([("u", {"color": "kinase"}), ("v", {"color": "scaffold"}), "w"])
    graph.add_edges_from(["uv", "vw", "uw"], weight=1)
    return graph


@pytest.mark.parametrize("call", [*CALLS, mp.motif_nodes])
@pytest.mark.parametrize(
    ("motif", "cause"),
    [
        ([], "empty"),
        ({}, "empty"),
        ({"kinase": 0}, "empty"),
        ({"kinase": -1}, "count of 'kinase'.*-1"),
        ({"kinase": 1.5}, "count of 'kinase'.*1.5"),
        ("kinase", r"string 'kinase'.*\['kinase'\]"),
        (3, "a motif is a list"),
        ([None], "not a color"),
        ([set()], "empty set"),
        ([["kinase", "scaffold"]], "a set of colors"),
    ],
)
def test_a_malformed_motif_is_refused_with_its_cause(graph, call, motif, cause):
    with pytest.raises(mp.InputError, match=cause):
        call(graph, motif)


@pytest.mark.parametrize(
    ("call", "arguments", "cause"),
    [
        (mp.find_motif, {"color": "colour"}, "'colour'.*'color'"),
        (mp.find_motif, {"color": None}, "needs colors"),
        (mp.find_motif, {"include": ["x"]}, "include names 'x'"),
        (mp.find_motif, {"include": "u"}, "include takes a list"),
        (mp.find_motif, {"include": ["u"], "exclude": ["u"]}, "'u' is in both"),
        (mp.find_motif, {"gaps": -1}, "gaps"),
        (mp.find_motif, {"size": 0}, "size"),
        (mp.find_motif, {"size": 3}, "at most 2"),
        (mp.find_motif, {"method": "layering"}, "'sieve'"),
        (mp.find_motif, {"method": "tree"}, "forest"),
        (mp.find_motif, {"method": "sieve", "error": 0}, "error=0"),
        (mp.motif_nodes, {"limit": 2}, "does not apply"),
        (mp.closest_motif, {"insert": 0}, "size="),
        (mp.closest_motif, {"delete": -1}, "delete"),
        (mp.closest_motif, {"substitute": math.nan}, "substitute"),
        (mp.lightest_motif, {"weight": "cost"}, "'cost'"),
        (mp.lightest_motif, {"role_cost": [1]}, "mapping"),
        (mp.lightest_motif, {"role_cost": {"u": 1}}, r"\(node, color\) pairs"),
        (mp.lightest_motif, {"role_cost": {("u", "kinase"): -1}}, "'u', 'kinase'.*-1"),
        (mp.lightest_motif, {"role_cost": {("u", "kinase"): math.nan}}, "'u', 'kinase'.*nan"),
        (mp.lightest_motif, {"role_cost": {("u", "kinase"): math.inf}}, "finite"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cause(graph, call, arguments, cause):
    with pytest.raises(mp.InputError, match=cause):
        call(graph, ["kinase", "scaffold"], **arguments)


@pytest.mark.parametrize("weight", [None, math.nan, "heavy", -1, math.inf])
def test_a_bad_weight_names_its_edge(graph, weight):
    graph.edges["u", "v"]["weight"] = weight
    with pytest.raises(mp.InputError, match="'u' - 'v'"):
        mp.lightest_motif(graph, ["kinase", "scaffold"])


def test_weights_whose_sum_would_overflow_are_refused(graph):
    nx.set_edge_attributes(graph, 1e308, "weight")
    with pytest.raises(mp.InputError, match="too large"):
        mp.lightest_motif(graph, ["kinase", "scaffold"], gaps=1)


def test_too_many_slots_are_refused_before_they_are_listed(graph):
    with pytest.raises(mp.LimitError, match="limit is 1,024"):
        mp.find_motif(graph, {"kinase": 10**15})


def test_a_named_engine_refuses_too_many_slots_on_any_graph(graph):
    with pytest.raises(mp.LimitError, match="the sieve takes at most"):
        mp.find_motif(graph, {"kinase": 200}, method="sieve")


def test_role_costs_past_the_memory_limit_are_refused(monkeypatch):
    graph = mp.pull(nx.path_graph(2000), color=dict.fromkeys(range(2000), "a"))
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "1M")
    with pytest.raises(mp.LimitError, match="role costs"):
        mp.lightest_motif(graph, {"a": 100}, None, {(0, "a"): 1})


@pytest.mark.parametrize("method", ["auto", "sieve", "color-coding", "tree"])
def test_an_empty_graph_holds_no_motif(method):
    for call in CALLS:
        result = call(nx.Graph(), ["a"], method=method)
        assert (result.status, result.complete, result.error_bound) == ("absent", True, 0)
    assert mp.motif_nodes(nx.Graph(), ["a"], method=method) == set()


def test_an_unknown_color_is_legal_and_the_warning_names_the_closest(graph):
    with pytest.warns(mp.MotifplugWarning, match="'kinsae'.*'kinase'"):
        result = mp.max_motif(graph, ["kinsae", "scaffold"])
    assert result.witness.roles == {"v": "scaffold"}


def test_role_costs_for_other_keys_get_a_warning(graph):
    with pytest.warns(mp.MotifplugWarning, match="role_cost has no effect"):
        mp.lightest_motif(graph, ["kinase"], role_cost={("kinase", "u"): 1})


@pytest.mark.parametrize(
    "motif",
    [
        np.array([7, 7, 8]),
        {np.int64(7): np.int64(2), frozenset([8, 7]): 1, 9: 0},
        iter([7, {7, 8}, 8]),
    ],
)
def test_a_motif_may_be_written_in_several_ways(motif):
    result = mp.find_motif(nx.path_graph(3), motif, color={0: 7, 1: 8, 2: 7})
    assert result.witness.roles == {0: 7, 1: 8, 2: 7}
    assert mp.Result.from_dict(result.to_dict()) == result


@pytest.mark.parametrize("call", [*CALLS, mp.motif_nodes])
def test_a_query_leaves_the_graph_as_it_was(graph, call):
    before = copy.deepcopy(graph)
    assert call(graph, ["kinase", "scaffold"], exclude=["w"])
    assert nx.utils.graphs_equal(graph, before)
