import itertools
import random

import networkx as nx
import pytest
from networkx.algorithms.approximation import treewidth_min_fill_in

import motifplug as mp
from tests.oracles import subgraphs as oracle
from tests.subgraphs.graphs import METHODS, fan, partial_k_tree, random_graph, read_gr, shuffled

HEURISTICS = ("auto", "min-degree", "min-fill")


def small_graph(seed):
    rng = random.Random(seed)
    size, density = rng.randint(0, 9), rng.uniform(0.1, 0.8)
    return random_graph(rng, size, density, directed=seed % 4 == 0, loops=0.1, parallels=0.1)


@pytest.mark.parametrize("method", HEURISTICS)
def test_decompositions_are_valid_and_nearly_always_optimal_on_small_graphs(method):
    excess = 0
    for seed in range(150):
        graph = small_graph(seed)
        found = mp.tree_decomposition(graph, method=method)
        assert oracle.is_decomposition(graph, found.bags, found.tree), seed
        excess += found.width - oracle.treewidth(graph)
    assert 0 <= excess <= 3


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize(
    "graph",
    [nx.grid_2d_graph(15, 15), nx.gnm_random_graph(150, 900, 1), partial_k_tree(400, 7, 1)],
    ids=["grid", "dense", "partial 7-tree"],
)
def test_decompositions_of_wide_graphs_are_valid(graph, method):
    found = mp.tree_decomposition(graph, method=method)
    assert oracle.is_decomposition(graph, found.bags, found.tree)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_reductions_keep_the_width_of_a_partial_k_tree(k):
    for seed in range(10):
        graph = shuffled(partial_k_tree(300, k, seed), seed)
        assert mp.tree_decomposition(graph, method="min-degree").width == k, seed


def test_the_published_instances_get_no_more_width_than_from_networkx(shared):
    ours = theirs = 0
    for path in sorted((shared / "data/treewidth").glob("*.gr")):
        graph = read_gr(path)
        found, published = mp.tree_decomposition(graph), path.with_suffix(".td")
        assert oracle.is_decomposition(graph, found.bags, found.tree), path.stem
        mp.read_decomposition(published, graph).validate(graph)
        ours, theirs = ours + found.width, theirs + treewidth_min_fill_in(graph)[0]
    assert 0 < ours <= theirs


def test_the_nice_form_has_the_same_width_and_only_nice_nodes():
    for seed in range(60):
        graph = small_graph(seed)
        plain = mp.tree_decomposition(graph)
        nice = plain.nice()
        assert oracle.is_decomposition(graph, nice.bags, nice.tree), seed
        assert (nice.width, nice.bags[0]) == (plain.width, frozenset())
        for index, bag in enumerate(nice.bags):
            below = [nice.bags[child] for parent, child in nice.tree if parent == index]
            if len(below) == 1:
                assert len(bag ^ below[0]) == 1, seed
            else:
                assert below == [bag, bag] or (not below and not bag), seed


def test_the_validity_check_agrees_with_the_definition():
    verdicts = []
    for seed in range(400):
        rng, graph = random.Random(seed), small_graph(seed)
        found = mp.tree_decomposition(graph)
        bags, tree = [set(bag) for bag in found.bags], list(found.tree)
        if bags and seed % 3:
            rng.choice(bags).symmetric_difference_update([rng.randrange(len(graph))])
        elif tree:
            tree[rng.randrange(len(tree))] = rng.choices(range(len(bags)), k=2)
        verdicts.append(oracle.is_decomposition(graph, bags, tree))
        if verdicts[-1]:
            mp.TreeDecomposition(bags, tree).validate(graph)
        else:
            with pytest.raises(mp.InputError, match="the decomposition"):
                mp.TreeDecomposition(bags, tree).validate(graph)
    assert 100 < sum(verdicts) < 300


@pytest.mark.parametrize(
    ("bags", "tree", "message"),
    [
        (["abc", "cd"], [(0, 1)], "no bag holds both ends of the edge 'a' - 'd'"),
        (["abc"], [], "the node 'd' is in no bag"),
        ([], [], "the node 'a' is in no bag"),
        (["abc", "cd", "ad"], [(0, 1), (1, 2)], "the node 'a' is in the bags .* but not in all"),
        (["abc", "acde"], [(0, 1)], "a bag holds 'e', which is not a node"),
        (["abc", "acd"], [], "not a tree: no path joins"),
        (["abc", "acd", "ac"], [(0, 1), (1, 2), (2, 0)], "not a tree: .* make a cycle"),
        (["abcd"], [(0, 1)], "names a bag that is not there"),
        ([1, 2], [], "takes a list of bags"),
    ],
)
def test_an_invalid_decomposition_names_what_breaks_it(bags, tree, message):
    square = nx.cycle_graph("abcd")
    for query in (mp.find_subgraph, mp.count_subgraphs, mp.is_isomorphic):
        with pytest.raises(mp.InputError, match=message):
            query(square, square, decomposition=mp.TreeDecomposition(bags, tree))


@pytest.mark.parametrize("method", METHODS)
def test_any_valid_decomposition_gives_the_same_answers(method):
    for seed in range(20):
        host, pattern = partial_k_tree(10, 3, seed), partial_k_tree(4, 2, seed)
        own = mp.tree_decomposition(host)
        expected = oracle.mappings(host, pattern, exclude=[5])
        for given in (
            own,
            own.nice(),
            mp.TreeDecomposition([host], []),
            treewidth_min_fill_in(host),
        ):
            keywords = {"method": method, "decomposition": given, "exclude": [5]}
            assert mp.count_subgraphs(host, pattern, **keywords) == len(expected), seed
            assert mp.find_subgraph(host, pattern, **keywords).witness.nodes in expected, seed


def test_the_dp_uses_the_decomposition_that_it_is_given():
    host = nx.cycle_graph(100)
    keywords = {"decomposition": mp.TreeDecomposition([host], [])}
    with pytest.raises(mp.LimitError, match="width 99"):
        mp.count_subgraphs(host, nx.path_graph(3), method="iso-triple", **keywords)
    assert mp.count_subgraphs(host, nx.path_graph(3), **keywords) == 200


def test_fragmentation_agrees_with_brute_force():
    for seed, k in itertools.product(range(100), range(5)):
        graph = small_graph(seed)
        assert mp.fragmentation(graph, k) == oracle.fragmentation(nx.Graph(graph), k), (seed, k)


def test_the_fan_has_unbounded_degree_and_small_fragmentation():
    assert [mp.fragmentation(fan(200), k) for k in range(4)] == [1, 1, 2, 3]
    assert mp.fragmentation(nx.star_graph(200), 10**30) == 200
