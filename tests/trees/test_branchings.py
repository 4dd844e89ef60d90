import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._native.runtime.control import Control
from motifplug._native.tree_search.search import OutTreeSearch
from motifplug._trees import branchings
from motifplug._trees.minimal_trees import minimal_trees, rooted_trees
from tests.oracles.trees import most_internal
from tests.trees.cases import ENGINES, out_tree, random_host

# Sequence A000081 of the On-Line Encyclopedia of Integer Sequences.
ROOTED_TREES = [1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766]


def leaves_of(tree):
    return [node for node, children in tree.out_degree if children == 0]


def assert_is_out_tree(host, witness, spanning):
    tree = nx.DiGraph(witness.edges)
    tree.add_nodes_from(witness.nodes)
    assert nx.is_arborescence(tree)
    assert tree.in_degree[witness.nodes[0]] == 0
    assert all(host.has_edge(*edge) for edge in witness.edges)
    assert witness.cost == len(tree) - len(leaves_of(tree))
    assert {v for v, role in witness.roles.items() if role == "leaf"} == set(leaves_of(tree))
    if spanning:
        assert set(witness.nodes) == set(host)
    else:
        assert all(tree.out_degree[u] == 1 for leaf in leaves_of(tree) for u in tree.pred[leaf])


def assert_agrees_with_brute_force(host, **options):
    for call, spanning in ((mp.internal_out_tree, False), (mp.internal_out_branching, True)):
        best = most_internal(host, spanning)
        assert call(host, 0 if best is None else best + 1, **options).status == "absent"
        if best is not None:
            for k in {best, best // 2}:
                witness = call(host, k, **options).witness
                assert witness.cost >= k if spanning else witness.cost == k
                assert_is_out_tree(host, witness, spanning)
    result = mp.internal_out_branching(host, **options)
    assert (result.witness and result.witness.cost) == best
    assert result.complete


def test_generated_trees_match_the_known_counts():
    assert [len(list(rooted_trees(k, k))) for k in range(1, 13)] == ROOTED_TREES
    assert [len(list(minimal_trees(k, 2 * k))) for k in range(1, 9)] == ROOTED_TREES[:8]


def test_generated_trees_all_differ_and_a_bound_on_leaves_skips_only_those_past_it():
    trees = [(depths, out_tree(depths)) for depths in rooted_trees(9, 9)]
    shapes = {nx.to_nested_tuple(tree.to_undirected(), 0, canonical_form=True) for _, tree in trees}
    assert len(shapes) == 286
    for most in range(9):
        expected = [depths for depths, tree in trees if len(leaves_of(tree)) <= most]
        assert list(rooted_trees(9, most)) == expected


def test_the_minimal_tree_with_one_internal_node_has_two_nodes():
    assert list(minimal_trees(1, 9)) == [[(0, 1)]]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_method_agrees_with_brute_force(engine):
    rng = random.Random(1)
    for seed in range(30):
        assert_agrees_with_brute_force(random_host(rng, 7), seed=seed, **engine)


def test_auto_agrees_with_brute_force_when_it_falls_back_on_minimal_trees(monkeypatch):
    monkeypatch.setattr(branchings.OutTrees, "trial_steps", 0)
    monkeypatch.setattr(branchings, "seconds_by_trees", lambda k, size: -1)
    rng = random.Random(2)
    for seed in range(60):
        assert_agrees_with_brute_force(random_host(rng, 8), seed=seed)


def sparse_rooted_host(rng, n):
    """A random tree with some arcs back and across, so that the bound from a matching is loose."""
    host = nx.DiGraph() if rng.random() < 0.7 else nx.Graph()
    host.add_edges_from((rng.randrange(v), v) for v in range(1, n))
    host.add_edges_from([(v, u) for u, v in host.edges if rng.random() < 0.5])
    host.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.randrange(5)))
    return host


def test_branch_and_bound_agrees_with_brute_force_where_a_matching_promises_too_much():
    rng, loose = random.Random(3), 0
    for seed in range(150):
        host = sparse_rooted_host(rng, rng.randint(5, 10))
        best = mp.internal_out_branching(host, method="search", seed=seed).witness
        assert best.cost == most_internal(host, spanning=True)
        data = mp.pull(host)._data
        search = OutTreeSearch(data.outgoing, data.incoming, True, True, 0, 99, 0, Control())
        loose += not search.run(0, Control())
    assert loose > 20


def test_the_best_root_of_an_out_tree_need_not_be_in_a_source_component():
    host = nx.DiGraph(["ab", "bc", "cd", "de", "ef", "ca", "ec", "se"])
    assert mp.internal_out_branching(host).witness.cost == 4
    assert mp.internal_out_tree(host, 5).witness.nodes == tuple("abcdef")


def test_a_digraph_with_no_spanning_out_tree_is_absent():
    for host in (nx.DiGraph(["ab", "cb"]), nx.Graph(["ab", "cd"]), nx.DiGraph()):
        for k in (None, 0, 1):
            result = mp.internal_out_branching(host, k)
            assert (result.status, result.error_bound) == ("absent", 0)


def test_a_branching_spans_what_exclude_leaves():
    host = nx.DiGraph(["ab", "cb", "bd"])
    assert mp.internal_out_branching(host, exclude=["a"]).witness.edges == (("c", "b"), ("b", "d"))


def test_a_hidden_hamiltonian_path_is_found():
    for directed in (True, False):
        host = nx.gnm_random_graph(400, 800, seed=1, directed=directed)
        nx.add_path(host, random.Random(1).sample(range(400), 400))
        result = mp.internal_out_branching(host, seed=1, timeout=60)
        assert (result.status, result.witness.cost) == ("found", 399)


def test_an_undirected_tree_is_rooted_at_a_leaf():
    host = nx.balanced_tree(3, 5)
    assert mp.internal_out_branching(host, timeout=60).witness.cost == len(host) - 3**5 + 1


@pytest.mark.parametrize(
    ("options", "message"),
    [({"k": -1}, "at least 0"), ({"k": 1.5}, "whole"), ({"k": 1, "limit": 2}, "does not apply")],
)
def test_bad_arguments_are_named(options, message):
    for call in (mp.internal_out_tree, mp.internal_out_branching):
        with pytest.raises(mp.InputError, match=message):
            call(nx.path_graph(3), **options)
