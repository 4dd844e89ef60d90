import functools
import itertools
import math
import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._modules.engines import question
from tests.oracles import modules as oracle

pytestmark = pytest.mark.filterwarnings("ignore:no path joins")

NUMBERS = {
    "ties": lambda rng: rng.randint(0, 3),
    "whole": lambda rng: rng.randint(20, 40),
    "tenths": lambda rng: rng.randint(1, 30) / 10,
    "real": lambda rng: rng.uniform(0.5, 2),
    "wide": lambda rng: 10 ** rng.uniform(-18, 18),
}


@functools.cache
def small_graphs(kind):
    cases = []
    for seed in range(25):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(1, 9), rng.uniform(0.2, 0.7), seed)
        nx.set_edge_attributes(graph, {edge: NUMBERS[kind](rng) for edge in graph.edges}, "weight")
        cases.append((graph, oracle.connected_sets(graph)))
    return cases


def draws(kind):
    rng = random.Random(kind)
    for (graph, sets), _ in itertools.product(small_graphs(kind), range(4)):
        yield rng, graph, sets, rng.sample(list(graph), rng.randint(1, len(graph)))


def assert_proven(result, optimum):
    assert (result.status, result.complete) == ("found", True)
    assert result.lower_bound == result.witness.cost == pytest.approx(optimum, rel=1e-10, abs=0)


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_steiner_tree_is_the_lightest(kind):
    for rng, graph, sets, nodes in draws(kind):
        groups = [{v, rng.choice(list(graph))} if rng.random() < 0.4 else {v} for v in nodes]
        result = mp.steiner_tree(graph, groups, "weight", seed=1)
        if (optimum := oracle.steiner_cost(sets, groups)) is None:
            assert (result.status, result.complete, result.lower_bound) == ("absent", True, None)
        else:
            assert_proven(result, optimum)


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_prize_tree_is_the_cheapest(kind):
    for rng, graph, sets, nodes in draws(kind):
        prizes = {node: NUMBERS[kind](rng) * rng.randint(1, 3) for node in nodes}
        root = rng.choice([None, rng.choice(list(graph))])
        result = mp.prize_tree(graph, prizes, "weight", root, seed=1)
        assert_proven(result, oracle.prize_cost(sets, prizes, root))


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_heaviest_subgraph_is_the_heaviest(kind):
    for rng, graph, sets, _ in draws(kind):
        score = {node: NUMBERS[kind](rng) * rng.choice([-1, -1, 1]) for node in graph}
        assert_proven(mp.heaviest_subgraph(graph, score, seed=1), oracle.heaviest_cost(sets, score))


@functools.cache
def hard_case(kind, seed):
    """Terminals that only linkers join, as in Set Cover: the first bounds rarely settle these."""
    rng = random.Random(seed)
    linkers, terminals = range(8), range(8, 8 + rng.randint(7, 12))
    graph = nx.gnp_random_graph(len(linkers), 0.6, seed)
    graph.add_edges_from((t, v) for t in terminals for v in rng.sample(linkers, rng.randint(2, 3)))
    for u, v, values in graph.edges(data=True):
        noise = 1 if kind == "whole" else rng.uniform(1, 1.1)
        values["weight"] = noise * (1.5 if max(u, v) in terminals else 2)
    choices = [c for size in range(9) for c in itertools.combinations(linkers, size)]
    optimum = min(oracle.spanning_weight(graph, (*terminals, *choice)) for choice in choices)
    return graph, list(terminals), optimum


@pytest.mark.parametrize("method", ["search", "subsets"])
@pytest.mark.parametrize("kind", ["whole", "real"])
def test_each_engine_closes_the_gap(kind, method):
    for seed in range(20):
        graph, terminals, optimum = hard_case(kind, seed)
        assert_proven(mp.steiner_tree(graph, terminals, "weight", True, method=method), optimum)


@pytest.mark.parametrize("kind", ["whole", "real"])
def test_a_run_that_ends_on_its_steps_brackets_the_optimum(kind, monkeypatch):
    monkeypatch.setattr(question, "STEPS_PER_ARC", 0)
    unproven = 0
    for seed, steps in itertools.product(range(20), (1, 6_000, 12_000, 25_000)):
        monkeypatch.setattr(question, "LEAST_STEPS", steps)
        graph, terminals, optimum = hard_case(kind, seed)
        result = mp.steiner_tree(graph, terminals, "weight", seed=seed)
        assert result.status == "found"
        assert result.lower_bound <= math.nextafter(optimum, math.inf) * (1 + 1e-15)
        assert result.witness.cost >= optimum * (1 - 1e-15)
        assert result.complete == (result.lower_bound == result.witness.cost)
        unproven += not result.complete and result.lower_bound > 0
    assert unproven > 5
