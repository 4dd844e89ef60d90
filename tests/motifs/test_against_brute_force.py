"""Every call, by every method, on small seeded cases."""

import functools
import math
import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines import question as motif_question
from tests.motifs.helpers import METHODS, assert_ranking, assert_sound, cases
from tests.oracles import motifs as oracle

pytestmark = pytest.mark.parametrize("method", METHODS)


@pytest.fixture(autouse=True)
def impatient_search(monkeypatch):
    """Small cases would all fall to the search, and "auto" would never hand one over."""
    monkeypatch.setattr(motif_question, "TRIAL_STEPS", 150)
    monkeypatch.setattr(PLANNER, "lead_per_second", 2e4)


def draw_options(rng, graph):
    """The ranking options, `exclude`, and the graph that is left without those nodes."""
    ranking = {
        "limit": rng.choice([1, 1, 3, 6, None if len(graph) < 7 else 2]),
        "max_overlap": rng.choice([None, None, None, 0, 0.5, 0.75, 1]),
    }
    exclude = rng.sample(list(graph), rng.choice([0, 0, 1]))
    return ranking, exclude, graph.subgraph(set(graph) - set(exclude)).copy()


def gaps_in(witness):
    return sum(role is None for role in witness.roles.values())


@functools.cache
def plain_cases(forest):
    drawn = (oracle.random_case(seed, forest, 8, 5) for seed in range(10_000, 12_000))
    return [(mp.pull(graph), motif, oracle.find_motif(graph, motif)) for graph, motif in drawn]


def test_find_motif_decides_as_brute_force_does(method):
    for seed, (graph, motif, expected) in enumerate(plain_cases(method == "tree")):
        result = mp.find_motif(graph, motif, method=method, seed=seed)
        assert_ranking(result, expected)
        assert method in ("auto", result.method) or (result.method == "reductions" and not expected)


def test_find_motif_ranks_by_gaps_without_padding(method):
    for seed, graph, motif in cases(method, 70):
        rng = random.Random(seed)
        ranking, exclude, rest = draw_options(rng, graph)
        query = {
            "size": rng.choice([None, rng.randint(1, len(motif))]),
            "gaps": rng.choice([0, 1, 2, 4]),
            "include": rng.sample(list(rest), min(len(rest), rng.choice([0, 0, 1, 2]))),
        }
        result = mp.find_motif(
            graph, motif, **query, **ranking, exclude=exclude, method=method, seed=seed
        )
        assert_ranking(result, oracle.find_motif(rest, motif, **query), **ranking)
        for witness in result.witnesses:
            assert_sound(graph, motif, witness)
            assert gaps_in(witness) == witness.cost


def test_max_motif_ranks_the_sets_that_cannot_be_extended(method):
    for seed, graph, motif in cases(method, 40, first_seed=1000):
        rng = random.Random(seed)
        ranking, exclude, rest = draw_options(rng, graph)
        gaps = rng.choice([0, 0, 1, 2, 4])
        result = mp.max_motif(
            graph, motif, gaps, **ranking, exclude=exclude, method=method, seed=seed
        )
        expected = oracle.max_motif(rest, motif, gaps)
        assert_ranking(result, expected, **ranking, cost_of=lambda w: (w.cost, gaps_in(w)))
        for witness in result.witnesses:
            assert_sound(graph, motif, witness)


def test_closest_motif_ranks_by_edit_cost(method):
    for seed, graph, motif in cases(method, 40, first_seed=2000, most_nodes=8):
        rng = random.Random(seed)
        ranking, exclude, rest = draw_options(rng, graph)
        size = rng.choice([None, None, rng.randint(1, 6)])
        query = {
            "size": size,
            "substitute": rng.choice([0, 1, 1, 1.5, 5, math.inf]),
            "insert": rng.choice([1, 1, 0.5, math.inf, 0 if size else 2]),
            "delete": rng.choice([0, 1, 1, 2, math.inf]),
            "max_cost": rng.choice([None, None, 0, 2]),
        }
        result = mp.closest_motif(
            graph, motif, **query, **ranking, exclude=exclude, method=method, seed=seed
        )
        assert_ranking(result, oracle.closest_motif(rest, motif, **query), **ranking)
        for witness in result.witnesses:
            assert_sound(graph, motif, witness)
            filled = oracle.filled(graph, motif, witness.nodes)
            assert len(witness.nodes) - gaps_in(witness) == filled


def test_lightest_motif_ranks_by_tree_and_role_costs(method):
    for seed, graph, motif in cases(method, 40, first_seed=3000, most_nodes=7, most_slots=4):
        rng = random.Random(seed)
        ranking, exclude, rest = draw_options(rng, graph)
        unit = 1 if method == "sieve" else rng.choice([1, 0.125])
        for edge in graph.edges:
            graph.edges[edge]["weight"] *= unit
        rest = graph.subgraph(rest)
        costs = {
            (v, c): unit * rng.randint(0, 4) for v in graph for c in oracle.colors_of(graph, v)
        }
        query = {
            "role_cost": rng.choice([None, costs]),
            "size": rng.choice([None, None, rng.randint(1, len(motif))]),
            "gaps": rng.choice([0, 1, 2]),
        }
        result = mp.lightest_motif(
            graph, motif, **query, **ranking, exclude=exclude, method=method, seed=seed
        )
        assert_ranking(result, oracle.lightest_motif(rest, motif, **query), **ranking)
        for witness in result.witnesses:
            assert_sound(graph, motif, witness)


def test_min_components_ranks_by_components(method):
    for seed, graph, motif in cases(method, 40, first_seed=4000):
        ranking, exclude, rest = draw_options(random.Random(seed), graph)
        result = mp.min_components(
            graph, motif, **ranking, exclude=exclude, method=method, seed=seed
        )
        assert_ranking(result, oracle.min_components(rest, motif), **ranking)
        for witness in result.witnesses:
            assert_sound(graph, motif, witness, witness.cost)


def test_motif_nodes_are_those_that_fill_a_slot_in_some_occurrence(method):
    for seed, graph, motif in cases(method, 40, first_seed=5000):
        rng = random.Random(seed)
        _, exclude, rest = draw_options(rng, graph)
        gaps = rng.choice([0, 1, 2])
        found = mp.motif_nodes(graph, motif, gaps, exclude=exclude, method=method, seed=seed)
        assert found == oracle.motif_nodes(rest, motif, gaps)


def test_every_tree_of_up_to_11_nodes_is_found_as_the_only_occurrence(method):
    trees = [nx.empty_graph(1), *(t for n in range(2, 12) for t in nx.nonisomorphic_trees(n))]
    assert len(trees) == 436
    for seed, tree in enumerate(trees):
        # One color makes the most symmetry, under which a sieve may cancel.
        colors = {node: node if seed % 2 else "x" for node in tree}
        result = mp.find_motif(tree, list(colors.values()), color=colors, method=method, seed=seed)
        assert set(result.witness.nodes) == set(tree)
