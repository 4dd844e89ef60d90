import itertools
import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._trees.engines import PLANNER, question
from motifplug._trees.minimal_trees import rooted_trees
from tests.oracles.trees import tree_mappings
from tests.trees.cases import (
    ENGINES,
    assert_greedy_in_overlap,
    hub_graph,
    out_tree,
    random_host,
    random_tree,
)


@pytest.fixture(params=["with short searches", "without"])
def short_searches(request, monkeypatch):
    """Without them, the deciders pin node after node, as they do on hard inputs."""
    if request.param == "without":
        monkeypatch.setattr(question, "short_budget", lambda problem: 1)
        monkeypatch.setattr(PLANNER, "lead_per_second", 1e-9)


def small_cases(count, seed, most_nodes=7):
    rng = random.Random(seed)
    for _ in range(count):
        host = random_host(rng, most_nodes)
        directed = host.is_directed() and rng.random() < 0.8
        pattern = random_tree(rng, rng.randint(1, min(5, len(host))), directed)
        color = rng.choice([None, "color"])
        yield host, pattern, color, tree_mappings(host, pattern, color)


@pytest.mark.parametrize("engine", ENGINES)
def test_every_method_lists_the_mappings_that_brute_force_does(engine, short_searches):
    for seed, (host, pattern, color, expected) in enumerate(small_cases(40, 1, most_nodes=6)):
        result = mp.find_tree(host, pattern, color, limit=None, seed=seed, **engine)
        assert sorted(w.nodes for w in result.witnesses) == sorted(expected)
        assert result.status == ("found" if expected else "absent")
        assert result.complete
        assert result.error_bound <= engine["error"]
        is_ruled_out = result.method == "reductions" and not expected
        assert engine["method"] in ("auto", result.method) or is_ruled_out


@pytest.mark.parametrize("engine", ENGINES)
def test_limit_distinct_and_exclude_agree_with_brute_force(engine, short_searches):
    for seed, (host, pattern, color, expected) in enumerate(small_cases(40, 2)):
        options = {"seed": seed, "exclude": [0] if seed % 2 else None, **engine}
        expected = {nodes for nodes in expected if not (seed % 2 and 0 in nodes)}
        limit = 1 + seed % 3
        few = {
            w.nodes for w in mp.find_tree(host, pattern, color, limit=limit, **options).witnesses
        }
        assert few <= expected
        assert len(few) == min(limit, len(expected))
        if len(expected) < 60:
            by_set = mp.find_tree(host, pattern, color, limit=None, distinct=True, **options)
            found = sorted(sorted(w.nodes) for w in by_set.witnesses)
            assert found == sorted(map(sorted, set(map(frozenset, expected))))


@pytest.mark.parametrize("engine", ENGINES)
def test_max_overlap_leaves_out_only_what_overlaps(engine, short_searches):
    for seed, (host, pattern, color, expected) in enumerate(small_cases(20, 3)):
        share = (0, 0.5, 0.75)[seed % 3]
        result = mp.find_tree(host, pattern, color, limit=4, max_overlap=share, seed=seed, **engine)
        assert_greedy_in_overlap([w.nodes for w in result.witnesses], expected, share, 4)


def test_the_search_agrees_with_brute_force_on_larger_trees():
    rng = random.Random(4)
    for _ in range(150):
        host = random_host(rng, 9)
        pattern = random_tree(rng, rng.randint(1, min(8, len(host))), host.is_directed())
        color = rng.choice([None, "color"])
        expected = tree_mappings(host, pattern, color)
        assert bool(mp.find_tree(host, pattern, color)) == bool(expected)
        by_set = mp.find_tree(host, pattern, color, limit=None, distinct=True, method="search")
        assert {frozenset(w.nodes) for w in by_set.witnesses} == set(map(frozenset, expected))


@pytest.fixture(scope="module")
def all_rooted_trees():
    """Each with a host that holds it alone, and the answer on a host that holds about half."""
    mixed = nx.gnp_random_graph(9, 0.22, seed=11, directed=True)
    trees = [out_tree(depths) for k in range(1, 9) for depths in rooted_trees(k, k)]
    cases = [(mp.pull(tree), mp.pull(mixed), bool(tree_mappings(mixed, tree))) for tree in trees]
    assert len(cases) == 200
    assert 50 < sum(present for *_, present in cases) < 150
    return cases


@pytest.mark.parametrize("engine", ENGINES)
def test_every_method_is_right_on_all_rooted_trees_of_up_to_8_nodes(engine, all_rooted_trees):
    for seed, (tree, mixed, present) in enumerate(all_rooted_trees):
        assert mp.find_tree(tree, tree, seed=seed, **engine)
        assert bool(mp.find_tree(mixed, tree, seed=seed, **engine)) == present


@pytest.mark.parametrize("method", ["auto", "sieve", "color-coding", "find-tree"])
def test_the_longest_path_between_hubs_is_found_and_one_more_node_is_not(method):
    host = mp.pull(hub_graph(1, 3, nx.star_graph(3)))
    found, absent = (mp.find_tree(host, nx.path_graph(k), method=method, seed=1) for k in (7, 8))
    assert (found.status, found.error_bound) == ("found", 0)
    assert absent.status == "absent"
    assert method == "auto" or 0 < absent.error_bound <= 1e-9


def test_auto_turns_to_the_sieve_when_backtracking_fails():
    result = mp.find_tree(hub_graph(2, 40, nx.star_graph(4)), nx.path_graph(12), timeout=60)
    assert (result.status, result.method) == ("absent", "sieve")


@pytest.mark.parametrize(("hubs", "k"), [(2, 9), (3, 12), (12, 39)])
def test_a_tree_that_cannot_be_cut_to_fit_between_the_hubs_is_certainly_absent(hubs, k):
    host = mp.pull(hub_graph(hubs, 150, nx.path_graph(2)))
    absent = mp.find_tree(host, nx.path_graph(k), timeout=60)
    assert (absent.status, absent.error_bound) == ("absent", 0)
    assert mp.find_tree(host, nx.path_graph(min(k - 1, 14)), timeout=60).status == "found"


def test_pattern_nodes_with_colors_of_their_own_cost_no_exponential_factor():
    pattern = nx.balanced_tree(2, 5)
    nx.set_node_attributes(pattern, {p: p for p in pattern}, "color")
    host = nx.disjoint_union(pattern, pattern)
    for method in ("sieve", "color-coding", "find-tree"):
        assert len(mp.find_tree(host, pattern, "color", method=method, limit=5).witnesses) == 2


def test_leaves_that_compete_for_too_few_neighbors_fail_at_once():
    host, pattern = nx.star_graph(60), nx.star_graph(30)
    nx.set_node_attributes(host, {v: "a" if v < 30 else "b" for v in host}, "color")
    nx.set_node_attributes(pattern, "a", "color")
    assert mp.find_tree(host, pattern, "color", limit=2, timeout=60).status == "absent"


def test_a_star_in_itself_has_one_node_set():
    star = nx.star_graph(40)
    result = mp.find_tree(star, star, limit=2, distinct=True, timeout=60)
    assert (result.status, len(result.witnesses)) == ("found", 1)


def test_a_witness_names_the_pattern_node_that_each_key_plays():
    host = nx.MultiDiGraph([("r", "k"), ("r", "k"), ("t", "k")])
    pattern = nx.MultiDiGraph([("x", "y"), ("x", "y"), ("z", "y")])
    witness = mp.find_tree(host, pattern).witness
    assert witness.roles["k"] == "y"
    assert sorted(witness.edges) == [("r", "k"), ("t", "k")]


def test_an_undirected_pattern_ignores_direction():
    host = nx.DiGraph(["ab", "cb"])
    assert mp.find_tree(host, nx.path_graph(3))
    assert not mp.find_tree(host, nx.path_graph(3, nx.DiGraph))


def test_igraph_serves_as_host_and_as_pattern():
    import igraph

    host = igraph.Graph([(0, 1), (1, 2), (1, 3), (4, 3)], directed=True)
    fork = igraph.Graph([(0, 1), (0, 2)], directed=True)
    result = mp.find_tree(host, fork, limit=None)
    assert {w.nodes for w in result.witnesses} == {(1, 2, 3), (1, 3, 2)}
    assert mp.find_path(host, 3, target=2).witness.nodes == (0, 1, 2)
    assert mp.internal_out_tree(host, 2).witness.nodes[:2] == (0, 1)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        (nx.DiGraph(), "is empty.*find_subgraph"),
        (nx.cycle_graph(3), "has a cycle.*find_subgraph"),
        (nx.DiGraph(["ab", "bc", "ac"]), "has a cycle.*find_subgraph"),
        (nx.DiGraph(["ab", "ba"]), "has a cycle.*find_subgraph"),
        (nx.Graph(["ab", "bb"]), "has a cycle.*'b' - 'b'.*find_subgraph"),
        (nx.Graph(["ab", "cd"]), "disconnected.*'a' to 'c'.*find_subgraph"),
    ],
)
def test_a_pattern_that_is_no_tree_gets_the_cause_and_the_call_to_use(pattern, message):
    with pytest.raises(mp.InputError, match=message):
        mp.find_tree(nx.complete_graph(5, nx.DiGraph), pattern)


def test_a_directed_pattern_on_an_undirected_graph_is_an_error():
    with pytest.raises(mp.InputError, match=r"pattern is directed.*to_undirected"):
        mp.find_tree(nx.path_graph(3), nx.DiGraph(["ab"]))


def test_a_pattern_larger_than_the_graph_is_absent_with_a_warning():
    for host, method in itertools.product([nx.Graph(), nx.path_graph(2)], ["auto", "sieve"]):
        with pytest.warns(mp.MotifplugWarning, match="order of the arguments"):
            assert mp.find_tree(host, nx.path_graph(3), method=method).status == "absent"


@pytest.mark.parametrize("options", [{"method": "layering"}, {"method": "sieve", "error": 0}])
def test_a_method_that_does_not_apply_lists_the_choices(options):
    with pytest.raises(mp.InputError, match=r"choose from.*'find-tree'"):
        mp.find_tree(nx.path_graph(3), nx.path_graph(2), **options)


@pytest.mark.parametrize("method", ["sieve", "color-coding", "find-tree"])
def test_a_tree_past_an_engines_limit_is_refused(method):
    with pytest.raises(mp.LimitError, match=f"{method}.*40 compete.*method='auto'"):
        mp.find_tree(nx.cycle_graph(50), nx.path_graph(40), method=method)
