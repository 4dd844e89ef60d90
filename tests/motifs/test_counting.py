import itertools
import math
import random
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from motifplug._motifs.residues import from_residues, primes_beyond
from tests.motifs.engine_checks import colored
from tests.oracles import motifs as oracle

TREE_METHODS = pytest.mark.parametrize("method", ["auto", "search", "sieve"])


def spanning_trees(graph):
    return round(nx.number_of_spanning_trees(graph)) if len(graph) > 1 else 1


def test_counts_agree_with_brute_force():
    for seed in range(300):
        graph, motif = oracle.random_case(seed, most_nodes=10, most_slots=7)
        sets = oracle.occurrences(graph, motif)
        assert mp.count_motif(graph, motif) == len(sets), seed
        trees = sum(spanning_trees(graph.subgraph(nodes)) for nodes in sets)
        assert mp.count_motif(graph, motif, "trees") == trees, seed


def test_the_algebraic_count_agrees_with_brute_force():
    for seed in range(60):
        size = 1 + seed % 6
        graph = colored(nx.gnp_random_graph(11, 0.4, seed), [v % (size + 1) for v in range(11)])
        motif = [*range(size - 1), {size - 1, size} if seed % 5 else size - 1]
        trees = sum(spanning_trees(graph.subgraph(s)) for s in oracle.occurrences(graph, motif))
        assert mp.count_motif(graph, motif, "trees", method="sieve") == trees, seed


@TREE_METHODS
def test_trees_follow_cayleys_formula_beyond_64_bits(method):
    complete = colored(nx.complete_graph(18), range(18))
    assert mp.count_motif(complete, range(18), "trees", method=method) == 18**16 > 2**64


def test_the_largest_motif_follows_cayleys_formula():
    complete = colored(nx.complete_graph(64), range(64))
    assert mp.count_motif(complete, range(64), "trees") == 64**62
    assert mp.count_motif(colored(complete, "a" * 64), {"a": 63}, "trees") == 64 * 63**61


def test_trees_are_counted_where_sets_are_too_many_to_list():
    complete = colored(nx.complete_graph(120), [v % 10 for v in range(120)])
    assert mp.count_motif(complete, range(10), "trees") == 12**10 * 10**8 > 2**62


@pytest.mark.parametrize("threads", [1, 3])
def test_shared_out_counts_add_up(threads):
    halves = colored(nx.complete_bipartite_graph(150, 150), "aab" * 100)
    sets = math.comb(200, 4) * math.comb(100, 2) - 2 * math.comb(100, 4) * math.comb(50, 2)
    assert mp.count_motif(halves, {"a": 4, "b": 2}, threads=threads) == sets
    complete = colored(nx.complete_graph(48), "aab" * 16)
    trees = math.comb(32, 3) * math.comb(16, 2) * 5**3
    assert mp.count_motif(complete, {"a": 3, "b": 2}, "trees", threads=threads) == trees


def test_a_count_that_is_linear_in_a_large_graph_is_not_shared_out():
    nodes, stages = np.arange(1_200_000), set()
    path = mp.ColoredGraph.from_edges(np.column_stack([nodes[:-1], nodes[1:]]), nodes % 6)
    count = mp.count_motif(path, range(4), progress=lambda progress: stages.add(progress.stage))
    assert count == 200_000
    assert "counting" not in stages


def test_a_star_has_more_occurrences_than_fit_in_32_bits():
    star = colored(nx.star_graph(100_000), "h" + "a" * 100_000)
    assert mp.count_motif(star, ["h", "a", "a"]) == math.comb(100_000, 2)


@pytest.mark.parametrize("unit", ["sets", "trees"])
def test_the_leaves_of_a_hub_are_counted_in_bulk_beyond_64_bits(unit):
    star = colored(nx.star_graph(30_000), "a" + "aab" * 10_000)
    expected = math.comb(20_000, 39) * math.comb(10_000, 24)
    assert mp.count_motif(star, {"a": 40, "b": 24}, unit, timeout=60) == expected


def test_counts_around_hubs_agree_with_brute_force():
    for seed in range(12):
        rng = random.Random(seed)
        graph = nx.gnm_random_graph(4, 5, seed)
        graph.add_edges_from((leaf, rng.choice([0, 0, 0, 1])) for leaf in range(4, 14))
        graph.add_edge(13, rng.randrange(13))
        colored(graph, [rng.sample("abc", rng.choice([1, 1, 2])) for _ in graph])
        motif = rng.choices("abc", k=rng.randint(3, 6))
        sets = oracle.occurrences(graph, motif)
        assert mp.count_motif(graph, motif) == len(sets), seed
        trees = sum(spanning_trees(graph.subgraph(nodes)) for nodes in sets)
        assert mp.count_motif(graph, motif, "trees", method="search") == trees, seed


def test_a_hub_that_is_not_of_the_rarest_color_is_counted_once():
    wheel = colored(nx.wheel_graph(301), "a" + "aab" * 100)
    # Any a and b with the hub; and each of the 300 arcs of three nodes on the rim.
    assert mp.count_motif(wheel, ["a", "a", "b"]) == 200 * 100 + 300


def test_significance_takes_counts_beyond_64_bits():
    star = colored(nx.star_graph(2000), "a" * 2001)
    test = mp.motif_significance(star, {"a": 20}, samples=3)
    assert (test.observed, test.p_over, test.std) == (math.comb(2000, 19), 1, 0)


def test_excluded_nodes_are_not_counted():
    star = colored(nx.star_graph(5), "haaaaa")
    assert mp.count_motif(star, ["h", "a", "a"], exclude=[1]) == 6
    assert mp.count_motif(star, ["h", "a", "a"], exclude=[0]) == 0


def test_a_number_comes_back_from_its_residues():
    number = 3**500
    primes = primes_beyond(number)
    assert from_residues([number % prime for prime in primes], primes) == number
    assert primes[:3] == [2**57 - 13, 2**57 - 25, 2**57 - 49]


@pytest.mark.parametrize(
    ("motif", "arguments", "message"),
    [
        ("ab", {"unit": "paths"}, "unit must be one of 'sets', 'trees'"),
        ("ab", {"method": "color-coding"}, "choose from 'auto', 'search', 'sieve'"),
        ("ab", {"method": "sieve"}, "only unit='trees'"),
        ("aab", {"method": "sieve", "unit": "trees"}, "share a candidate"),
        ("ab", {"limit": 2}, "does not apply"),
    ],
)
def test_a_count_that_cannot_be_made_says_why(motif, arguments, message):
    with pytest.raises(mp.InputError, match=message):
        mp.count_motif(colored(nx.path_graph(3), "aab"), list(motif), **arguments)


def test_more_than_64_slots_are_refused():
    with pytest.raises(mp.LimitError, match="at most 64 slots"):
        mp.count_motif(colored(nx.path_graph(65), "a" * 65), {"a": 65})


@pytest.mark.parametrize("method", ["search", "sieve"])
def test_a_count_that_runs_out_of_time_raises(method):
    complete = colored(nx.complete_graph(120), [v % 30 for v in range(120)])
    with pytest.raises(TimeoutError):
        mp.count_motif(complete, range(30), "trees", method=method, timeout=0.1)


def assert_matches_null(test, counts):
    """`counts` holds the count in every equally likely graph of the null model."""
    tolerance = 4.5 / math.sqrt(test.samples)
    mean = sum(counts) / len(counts)
    std = math.sqrt(sum((count - mean) ** 2 for count in counts) / len(counts))
    assert test.mean == pytest.approx(mean, abs=tolerance * std)
    assert test.std == pytest.approx(std, rel=tolerance)
    over = sum(count >= test.observed for count in counts) / len(counts)
    under = sum(count <= test.observed for count in counts) / len(counts)
    assert (test.p_over, test.p_under) == pytest.approx((over, under), abs=tolerance / 2)


def test_shuffled_colors_follow_the_exact_null_distribution():
    graph, motif = nx.lollipop_graph(3, 3), ["a", "b", "c"]
    colors = [("a", "b"), ("c",), ("a",), ("b",), (), ()]
    counts = [
        len(oracle.occurrences(colored(graph, order), motif))
        for order in set(itertools.permutations(colors))
    ]
    test = mp.motif_significance(colored(graph, colors), motif, samples=10_000, seed=1)
    assert test.observed == len(oracle.occurrences(graph, motif))
    assert_matches_null(test, counts)


def test_rewired_edges_follow_the_exact_null_distribution():
    graph, motif = colored(nx.lollipop_graph(3, 3), "abcab-"), ["a", "b", "c"]
    counts = []
    for edges in itertools.combinations(itertools.combinations(graph, 2), len(graph.edges)):
        rewired = nx.create_empty_copy(graph)
        rewired.add_edges_from(edges)
        if dict(rewired.degree) == dict(graph.degree):
            counts.append(len(oracle.occurrences(rewired, motif)))
    assert_matches_null(mp.motif_significance(graph, motif, 10_000, "edges", seed=1), counts)


def test_rewiring_keeps_every_degree():
    # In a graph without loops or parallel edges, a motif of two like slots counts the edges.
    graph = colored(nx.barabasi_albert_graph(60, 4, 1), "a" * 60)
    test = mp.motif_significance(graph, ["a", "a"], 20, "edges")
    assert (test.mean, test.std, test.z_score) == (graph.number_of_edges(), 0, None)
    assert (test.p_over, test.p_under) == (1, 1)


@pytest.mark.parametrize("null", ["colors", "edges"])
def test_a_planted_motif_has_the_least_p_value(null):
    paths = colored(nx.disjoint_union_all([nx.path_graph(3)] * 30), "abc" * 30)
    test = mp.motif_significance(paths, list("abc"), 199, null, seed=3)
    assert (test.observed, test.p_over, test.p_under) == (30, 1 / 200, 1)
    assert test.z_score > 4


def test_significance_does_not_depend_on_threads_or_executor():
    rng = random.Random(2)
    graph = colored(nx.gnm_random_graph(80, 200, 2), rng.choices("abcd", k=80))
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for null in ("colors", "edges"):
            ways = [{"threads": 1}, {"threads": 3}, {"executor": pool}]
            tests = {
                mp.motif_significance(graph, list("abc"), 150, null, seed=4, **w) for w in ways
            }
            assert len(tests) == 1
            assert (
                mp.motif_significance(graph, list("abc"), 150, null, seed=5).mean
                != tests.pop().mean
            )


def test_a_color_that_no_node_has_is_never_significant():
    with pytest.warns(UserWarning, match="no node has the color 'z'"):
        test = mp.motif_significance(colored(nx.path_graph(3), "abc"), ["a", "z"], 9)
    assert (test.observed, test.mean, test.p_over, test.p_under) == (0, 0, 1, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"samples": 0}, "samples must be"), ({"null": "degrees"}, "null must be one of")],
)
def test_bad_sampling_arguments_are_named(arguments, message):
    with pytest.raises(mp.InputError, match=message):
        mp.motif_significance(colored(nx.path_graph(2), "ab"), ["a", "b"], **arguments)


def test_explain_names_the_way_of_counting():
    complete = colored(nx.complete_graph(120), [v % 12 for v in range(120)])
    trees = mp.explain(mp.count_motif, complete, range(10), "trees")
    assert (trees.method, trees.nodes_left, trees.seconds > 0) == ("sieve", 100, True)
    dense = colored(nx.gnp_random_graph(120, 0.3, seed=1), [v % 12 for v in range(120)])
    sets = mp.explain(mp.count_motif, dense, range(10))
    assert (sets.method, sets.seconds) == ("search", None)
    assert mp.explain(mp.count_motif, complete, {0: 11}).method == "reductions"
    test = mp.explain(mp.motif_significance, complete, range(2), samples=10, null="edges")
    assert (test.method, test.nodes_left, test.seconds > 0) == ("search", 120, True)
