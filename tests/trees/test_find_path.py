import itertools
import math
import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._trees import lightest
from motifplug._trees.engines import BY_WEIGHT, PLANNER
from motifplug._trees.engines import lightest as lightest_engines
from tests.oracles import trees as oracle
from tests.trees.cases import ENGINES, assert_greedy_in_overlap, hub_graph, random_host

WEIGHTED_ENGINES = [e for e in ENGINES if e.values[0]["method"] not in ("sieve", "find-tree")]


def small_cases(count, seed):
    """The host, the arguments, and all the paths by brute force."""
    rng = random.Random(seed)
    for _ in range(count):
        host = random_host(rng, 7)
        host.add_edge(0, 0, cost=1)
        ends = [
            rng.choice([None, set(rng.sample(list(host), rng.randint(1, len(host))))]) for _ in "st"
        ]
        k = rng.randint(1, 5)
        lengths, slots = rng.choice([[k], range(k // 2 + 1, k + 2), range(1, 6, 2)]), None
        if lengths == [k] and rng.random() < 0.6:
            slots = [rng.choice([None, {"a"}, {"b"}, {"b", "c"}]) for _ in range(k)]
        shape = slots or (k if lengths == [k] else lengths)
        yield host, (shape, *ends), oracle.paths(host, lengths, *ends, slots)


def one_way(host, paths):
    return {path if host.is_directed() else min(path, path[::-1]) for path in paths}


def weight_of(host, path):
    return sum(host.edges[edge]["cost"] for edge in itertools.pairwise(path))


@pytest.mark.parametrize("engine", ENGINES)
def test_every_method_lists_each_path_once_shortest_first(engine):
    for seed, (host, arguments, expected) in enumerate(small_cases(60, 1)):
        limit = (None, 1, 3)[seed % 3]
        result = mp.find_path(host, *arguments, limit=limit, seed=seed, **engine)
        found = [w.nodes for w in result.witnesses]
        assert set(found) <= set(expected)
        assert len(one_way(host, found)) == len(found)
        costs = sorted(len(path) - 1 for path in one_way(host, expected))[:limit]
        assert [w.cost for w in result.witnesses] == costs


@pytest.fixture(params=["as usual", "with no budget", "with one layer"])
def pressure(request, monkeypatch):
    """Makes small inputs take the routes of hard ones."""
    if request.param == "with no budget":
        monkeypatch.setattr(lightest_engines.Ranked, "trial_steps", 1)
        monkeypatch.setattr(PLANNER, "lead_per_second", 1e-9)
        monkeypatch.setattr(BY_WEIGHT, "lead_per_second", 1e-9)
    if request.param == "with one layer":
        monkeypatch.setattr(lightest_engines, "MOST_LAYERS", 1)
        monkeypatch.setattr(lightest, "MOST_IN_A_ROUND", 2)


@pytest.mark.parametrize("engine", WEIGHTED_ENGINES)
def test_the_lightest_paths_are_those_of_brute_force(engine, pressure):
    for seed, (host, arguments, expected) in enumerate(small_cases(45, 2)):
        limit = (None, 1, 4)[seed % 3]
        result = mp.find_path(host, *arguments, "cost", limit=limit, seed=seed, **engine)
        found = [w.nodes for w in result.witnesses]
        assert set(found) <= set(expected)
        assert len(one_way(host, found)) == len(found)
        costs = [w.cost for w in result.witnesses]
        best = sorted(weight_of(host, path) for path in one_way(host, expected))[:limit]
        assert costs == sorted(costs) == pytest.approx(best)
        assert costs == pytest.approx([weight_of(host, path) for path in found])
        assert result.error_bound <= engine["error"]


@pytest.mark.parametrize("engine", WEIGHTED_ENGINES)
def test_under_max_overlap_each_path_is_the_lightest_that_is_allowed(engine, pressure):
    for seed, (host, arguments, expected) in enumerate(small_cases(20, 3)):
        result = mp.find_path(
            host, *arguments, "cost", limit=3, max_overlap=0.5, seed=seed, **engine
        )
        found = [w.nodes for w in result.witnesses]
        allowed = assert_greedy_in_overlap(found, expected, 0.5, 3)
        for rank, witness in enumerate(result.witnesses):
            rivals = [weight_of(host, path) for path in expected if allowed(path, found[:rank])]
            assert witness.cost == pytest.approx(min(rivals))


def test_distinct_keeps_the_lightest_path_through_each_node_set():
    for host, arguments, expected in small_cases(60, 4):
        best = {}
        for path in sorted(expected, key=lambda path: weight_of(host, path)):
            best.setdefault(frozenset(path), weight_of(host, path))
        result = mp.find_path(host, *arguments, "cost", limit=5, distinct=True)
        assert [w.cost for w in result.witnesses] == pytest.approx(list(best.values())[:5])


def test_exclude_routes_a_path_around_a_hub():
    host = nx.DiGraph()
    host.add_weighted_edges_from([("s", "hub", 1), ("hub", "t", 1), ("s", "a", 2), ("a", "t", 2)])
    assert mp.find_path(host, 3, "s", "t", "weight", exclude=["hub"]).witness.cost == 4
    assert mp.find_path(host, 3, "s", "t", exclude=["s"]).status == "absent"


def test_the_most_confident_path_is_the_lightest():
    host = nx.DiGraph()
    host.add_weighted_edges_from([(0, 1, 900), (1, 2, 900), (0, 2, 700)], "score")
    witness = mp.find_path(host, range(2, 4), 0, 2, mp.Confidence("score", scale=1000)).witness
    assert (witness.nodes, witness.cost) == ((0, 1, 2), pytest.approx(-math.log(0.81)))


def test_carried_weights_count_unless_weight_is_false():
    host = mp.ColoredGraph.from_edges([(0, 1), (1, 2), (1, 2)], {}, weights=[5, 3, 2])
    assert mp.find_path(host, 2).witness.cost == 2
    assert mp.find_path(host, 2, weight=False, method="sieve").witness.cost == 1
    with pytest.raises(mp.InputError, match=r"cannot rank.*'color-coding'.*weight=False"):
        mp.find_path(host, 2, method="sieve")


def test_roles_are_the_colors_played_or_else_positions():
    host = nx.path_graph("abc", nx.DiGraph)
    colors = {"a": ["x", "receptor"], "c": "factor"}
    witness = mp.find_path(host, ["receptor", None, {"factor", "x"}], color=colors).witness
    assert witness.roles == {"a": "receptor", "b": 1, "c": "factor"}


def test_a_tuple_is_one_key():
    grid = nx.grid_2d_graph(3, 3)
    assert len(mp.find_path(grid, 5, (0, 0), (2, 2), limit=None).witnesses) == 6


def test_equal_weights_do_not_make_the_search_try_every_tie():
    host = nx.complete_graph(40)
    nx.set_edge_attributes(host, 0.1, "weight")
    result = mp.find_path(host, 25, weight="weight", limit=10, method="search", timeout=60)
    assert (result.status, len(result.witnesses)) == ("found", 10)


def test_weights_do_not_slow_the_proof_that_no_path_exists():
    host = hub_graph(3, 150, nx.path_graph(2))
    nx.set_edge_attributes(host, 1, "weight")
    assert mp.find_path(host, 12, weight="weight", timeout=60).status == "absent"


def test_a_range_far_past_the_longest_path_ends():
    host = nx.disjoint_union_all([nx.path_graph(3, nx.DiGraph)] * 500)
    assert len(mp.find_path(host, range(3, 10**12), limit=None, timeout=60).witnesses) == 500


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 0}, "at least 1"),
        ({"k": 2.5}, "whole number"),
        ({"k": True}, "whole number"),
        ({"k": "ab"}, "list of slots"),
        ({"k": {"a", "b"}}, "in order"),
        ({"k": []}, "empty"),
        ({"k": ["a", set()]}, "empty set"),
        ({"k": range(3, 3)}, "empty"),
        ({"k": range(3)}, "less than 1"),
        ({"k": 2, "source": "EGFT"}, "source names 'EGFT'.*did you mean 'EGFR'"),
        ({"k": 2, "target": {"x", "y"}}, "target names 'x'"),
        ({"k": 2, "weight": "cots"}, "cots"),
        ({"k": ["kinase", "kinase"]}, "color"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(mp.InputError, match=message):
        mp.find_path(nx.DiGraph([("EGFR", "GRB2")]), **arguments)


def test_unknown_keys_among_known_ends_and_unknown_colors_are_warnings():
    host = nx.DiGraph([("a", "b")])
    with pytest.warns(mp.MotifplugWarning, match="1 of the keys in source, such as 'z'"):
        assert mp.find_path(host, 2, source={"a", "z"})
    with pytest.warns(mp.MotifplugWarning, match="did you mean 'kinase'"):
        assert not mp.find_path(host, ["kinse", None], color={"a": "kinase"})


def test_an_empty_graph_has_no_path():
    assert mp.find_path(nx.DiGraph(), 1).status == "absent"
    assert mp.find_path(nx.DiGraph(), range(1, 4), weight="weight").status == "absent"
