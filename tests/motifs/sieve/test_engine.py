"""What the small shared cases do not reach: several blocks, extraction, and the error bound."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import structural_rank

import motifplug as mp
from benchmarks import motif_graphs
from motifplug._motifs.engines.sieve import extraction
from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._motifs.engines.sieve.runs import single_run
from motifplug._native.runtime.control import Control
from motifplug._native.sieve.motifs import Sieve
from motifplug._runtime.kernels import chosen_kernel_number
from motifplug._runtime.run import Run
from tests.motifs.helpers import assert_ranking, assert_sound
from tests.motifs.sieve.instances import evaluate, instance_of, repeating
from tests.oracles import motifs as oracle


@pytest.fixture
def without_search(monkeypatch):
    """Extraction must then find every node by the sieve."""
    monkeypatch.setattr(extraction, "_search", lambda instance, run: None)


def sparse_case(seed):
    """A motif of 6 to 9 slots in a graph of 12 nodes, with few enough connected sets to list."""
    rng = random.Random(seed)
    graph = nx.random_labeled_tree(12, seed=seed)
    graph.add_edges_from(rng.sample(range(12), 2) for _ in range(2))
    for node in graph:
        graph.nodes[node]["color"] = rng.sample("abcdefg", rng.choice([1, 1, 1, 2]))
    nx.set_edge_attributes(graph, {edge: rng.randint(0, 3) for edge in graph.edges}, "weight")
    return graph, [graph.nodes[v]["color"][0] for v in rng.sample(range(12), rng.randint(6, 9))]


@pytest.mark.usefixtures("without_search")
@pytest.mark.parametrize("seed", range(40))
def test_motifs_of_several_blocks_agree_with_brute_force(seed):
    graph, motif = sparse_case(seed)
    query = {
        "gaps": seed % 4,
        "size": len(motif) - (seed % 3 == 0),
        "include": [0][: seed % 5 == 0],
    }
    result = mp.find_motif(graph, motif, **query, limit=2, method="sieve", seed=seed)
    assert_ranking(result, oracle.find_motif(graph, motif, **query), limit=2)
    for witness in result.witnesses:
        assert_sound(graph, motif, witness)


@pytest.mark.parametrize("seed", range(12))
def test_other_questions_of_several_blocks_agree_with_the_search(seed):
    graph, motif = sparse_case(seed)

    def answers(method):
        lightest = mp.lightest_motif(graph, motif, gaps=1, method=method, seed=seed)
        return (
            mp.motif_nodes(graph, motif, gaps=seed % 4, method=method, seed=seed),
            [witness.cost for witness in lightest.witnesses],
            mp.min_components(graph, motif, method=method, seed=seed).witness.cost,
        )

    assert answers("sieve") == answers("search")


def test_a_node_with_a_choice_cannot_repeat_its_neighbors_slot():
    graph = nx.path_graph(8)
    graph.add_edges_from([(0, 8), (8, 9)])
    colors = dict(enumerate([0, 0, 1, 2, 3, [3, 6, 7], 4, 5, 0, 7]))
    assert mp.find_motif(graph, range(8), color=colors, method="sieve").status == "absent"


def test_a_node_visited_three_times_does_not_fill_two_slots():
    # The second node of color 0 is one step too far. A walk through nodes 1 and 5, of one color,
    # leaves room to visit node 0 three times.
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (3, 4), (1, 5)])
    nx.add_path(graph, [4, 6, 7, 8, 9])
    colors = dict(enumerate([0, 1, 2, 3, 4, 1, 4, 4, 4, 0]))
    motif = [0, 0, 1, 2, 3, 4]
    assert not mp.motif_nodes(graph, motif, gaps=2, color=colors, method="sieve", seed=1)
    assert mp.motif_nodes(graph, motif, gaps=3, color=colors, method="sieve", seed=1)


@pytest.mark.parametrize("seed", range(60))
def test_gaps_among_nodes_of_one_color_each_agree_with_brute_force(seed):
    """Two components, of which one may be too small to take on all the gaps."""
    rng = random.Random(seed)
    k, gaps = rng.randint(4, 7), rng.randint(1, 3)
    graph = nx.disjoint_union(*(nx.random_labeled_tree(n, seed=seed) for n in (k + seed % 4, 11)))
    graph.add_edge(*rng.sample(range(len(graph) - 11, len(graph)), 2))
    for nodes in nx.connected_components(graph):
        colors = [*range(k), *rng.choices(range(k + 1), k=len(nodes) - k)]
        rng.shuffle(colors)
        nx.set_node_attributes(graph, dict(zip(nodes, colors, strict=True)), "color")
    motif = list(range(k))
    expected = oracle.find_motif(graph, motif, gaps=gaps)
    result = mp.find_motif(graph, motif, gaps=gaps, limit=2, method="sieve", seed=seed)
    assert_ranking(result, expected, limit=2)
    covered = [
        mp.motif_nodes(graph, motif, gaps=gaps, method=m, seed=1) for m in ("sieve", "search")
    ]
    assert covered[0] == covered[1]


@pytest.mark.parametrize("seed", range(100))
def test_a_root_is_hit_only_if_it_lies_in_an_occurrence(seed):
    """Unreduced, with many blocks and many nodes that have a choice, so false walks abound."""
    rng = random.Random(seed)
    graph, k = nx.random_labeled_tree(12, seed=seed), rng.randint(7, 10)
    graph.add_edges_from(rng.sample(range(12), 2) for _ in range(2))
    colors = {v: rng.sample(range(k), rng.choice([1, 1, 2, 4])) for v in graph}
    table = np.array([[slot in colors[v] for slot in range(k)] for v in range(12)])
    polynomial = Polynomial(instance_of(graph, table), all_roots=True)
    hit = np.any([evaluate(polynomial, run) for run in range(8)], axis=(0, 1))
    sets = [list(nodes) for nodes in oracle.connected_sets(graph, k) if len(nodes) == k]
    expected = {v for nodes in sets if structural_rank(csr_array(table[nodes])) == k for v in nodes}
    assert set(np.flatnonzero(hit)) == expected


def test_only_the_centroids_of_a_tree_are_hit():
    for tree in (t for size in range(2, 12) for t in nx.nonisomorphic_trees(size)):
        instance = instance_of(tree, np.ones((len(tree), len(tree))))
        for all_roots, expected in [(False, nx.barycenter(tree)), (True, tree)]:
            polynomial = Polynomial(instance, all_roots=all_roots)
            hit = np.any([evaluate(polynomial, seed) for seed in range(6)], axis=(0, 1))
            assert set(np.flatnonzero(hit)) == set(expected)


@pytest.mark.parametrize("colors", ["distinct", "all alike"])
def test_the_miss_rate_of_one_run_is_within_the_stated_bound(colors):
    # Two choices for each leaf make a product of sums, the worst case for cancelling.
    k, runs = 8, 4000
    slots = [0, *range(1, k), *range(1, k)]
    table = np.eye(k)[slots] if colors == "distinct" else np.ones((len(slots), k))
    polynomial = Polynomial(instance_of(nx.star_graph(2 * k - 2), table))
    misses = sum(not evaluate(polynomial, seed).any() for seed in range(runs))
    expected = runs * polynomial.miss_chance
    assert polynomial.miss_chance <= (2 * k - 1) / 255
    assert 0 < misses <= expected + 3 * math.sqrt(expected)


@pytest.mark.parametrize(
    ("counts", "gaps", "all_roots", "risks"),
    [
        ([1] * 7, 0, False, 5),
        ([1] * 7, 0, True, 6),
        ([7], 0, False, 6),
        ([3, 2, 2], 0, False, 8),
        ([5], 2, False, 7),
        ([1] * 5, 2, False, 6),
    ],
)
def test_a_lone_path_is_missed_nearly_as_often_as_the_bound_allows(counts, gaps, all_roots, risks):
    """Its polynomial has the fewest monomials. Its gaps lie next to its ends."""
    kinds = np.eye(len(counts) + 1)[:, :-1]
    colors = np.repeat(range(len(counts)), counts)
    colors = np.insert(colors, [1, -1][:gaps], -1)
    lone = instance_of(nx.path_graph(7), kinds[colors], gaps=gaps)
    polynomial, runs = Polynomial(repeating(lone, counts), all_roots=all_roots), 12_000
    sieve, control = Sieve(polynomial, chosen_kernel_number()), Control()
    roots = (sieve.evaluate(seed, 1, 0, polynomial.blocks, 1, control) for seed in range(runs))
    misses = sum(not parts[:, 0 if all_roots else 3].any() for parts in roots)
    expected = runs * polynomial.miss_chance
    assert polynomial.miss_chance == pytest.approx(risks / 256, rel=0.02)
    assert 0.7 * expected < misses < expected + 3 * math.sqrt(expected)


def test_the_multipliers_of_larger_children_cancel_as_rarely_as_random_ones():
    # A spider with five legs of two nodes, each with two choices for its inner node.
    legs, runs = 5, 8000
    graph = nx.Graph()
    for leg in range(legs):
        nx.add_cycle(graph, [0, 1 + 3 * leg, 3 + 3 * leg, 2 + 3 * leg])
    slots = [0, *(1 + 2 * leg + is_foot for leg in range(legs) for is_foot in (0, 0, 1))]
    polynomial = Polynomial(instance_of(graph, np.eye(1 + 2 * legs)[slots]))
    misses = sum(not evaluate(polynomial, seed).any() for seed in range(runs))
    # The value is the determinant of legs by ranks, and a random one is zero once in 255 times.
    expected = runs / 255
    assert abs(misses - expected) < 3.5 * math.sqrt(expected)


@pytest.mark.parametrize("k", [4, 5])
def test_runs_side_by_side_miss_independently(k):
    # A path is one monomial, which vanishes with any of its multipliers.
    instance, runs = instance_of(nx.path_graph(k), np.eye(k)), 4000
    together, alone = Polynomial(instance), Polynomial(instance)
    vars(alone)["side_by_side"] = 1
    misses = [sum(not evaluate(p, seed).any() for seed in range(runs)) for p in (together, alone)]
    assert together.side_by_side == 2 ** (6 - k)
    assert misses[0] <= runs * together.miss_chance + 3 < 20 < misses[1]


def test_the_best_root_is_that_of_the_shallowest_tree():
    graph = nx.disjoint_union(nx.path_graph(9), nx.star_graph(8))
    polynomial = Polynomial(instance_of(graph, np.tile(np.eye(9), (2, 1))))
    with Run("query", {"seed": 1}) as run:
        hit = single_run(polynomial, run)
    assert (np.flatnonzero(hit.roots).tolist(), hit.best_root) == ([4, 9], 9)


@pytest.mark.parametrize("error", [0.1, 1e-9, 1e-30])
def test_absent_comes_with_a_bound_within_the_error(error):
    case = motif_graphs.without_motif(300, 6)
    result = mp.find_motif(case.pulled(), case.motif, method="sieve", error=error, seed=1)
    assert (result.status, result.complete, result.method) == ("absent", True, "sieve")
    assert error / 255 < result.error_bound <= error


@pytest.mark.usefixtures("without_search")
@pytest.mark.parametrize("make", [motif_graphs.with_motif, motif_graphs.with_planted_motif])
def test_a_witness_in_a_large_graph_depends_on_the_seed_alone(make, monkeypatch):
    case = make(5000, 8)
    graph = case.pulled()
    result = mp.find_motif(graph, case.motif, method="sieve", seed=3, threads=1)
    assert sorted(case.colors[list(result.witness.nodes)]) == case.motif
    assert result.error_bound == 0
    monkeypatch.setenv("MOTIFPLUG_KERNEL", "portable")
    assert mp.find_motif(graph, case.motif, method="sieve", seed=3, threads=3) == result


def test_progress_runs_through_the_blocks():
    case, seen = motif_graphs.without_motif(300, 9), []
    mp.find_motif(case.pulled(), case.motif, method="sieve", progress=seen.append)
    assert seen[-1].done == seen[-1].total > 8


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (lambda g: mp.find_motif(g, {"a": 31}, method="sieve"), "at most 30 slots"),
        (lambda g: mp.find_motif(g, {"a": 260}, size=5, method="sieve"), "at most 251"),
        (lambda g: mp.lightest_motif(g, {"a": 5}, "heavy", method="sieve"), "up to 255"),
    ],
)
def test_past_its_limits_the_sieve_names_them(query, message):
    graph = nx.path_graph(300)
    nx.set_node_attributes(graph, "a", "color")
    nx.set_edge_attributes(graph, 100, "heavy")
    with pytest.raises(mp.LimitError, match=message):
        query(graph)


def test_fractional_weights_are_refused_with_the_methods_that_take_them():
    graph = mp.ColoredGraph.from_edges([(0, 1)], ["a", "b"], [0.5])
    with pytest.raises(mp.InputError, match=r"whole numbers, not 0\.5.*color-coding"):
        mp.lightest_motif(graph, ["a", "b"], method="sieve")


def test_tables_past_the_memory_limit_are_refused_with_their_size(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "1M")
    case = motif_graphs.without_motif(5000, 8)
    with pytest.raises(mp.LimitError, match=r"sieve's tables would need about \d\.\d MB"):
        mp.find_motif(case.pulled(), case.motif, method="sieve")
