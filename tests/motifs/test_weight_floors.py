"""The floors under the weight of a node's occurrences, and the search that goes by them."""

import math
import random

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from motifplug._motifs.engines import lightest_search, question
from motifplug._native.motif_search.search import OutOfSteps
from motifplug._runtime.kernels import usable_kernels
from motifplug._runtime.run import Run
from tests.motifs.engine_checks import instance_of, random_question
from tests.motifs.helpers import assert_ranking
from tests.oracles import motifs as oracle


def lightest_through_each_node(graph, motif, role_cost, **arguments):
    lightest = dict.fromkeys(graph, math.inf)
    for nodes in oracle.occurrences(graph, motif, **arguments):
        weight = oracle.role_costs_by_count(graph, motif, nodes, role_cost)[arguments["size"]]
        weight += nx.minimum_spanning_tree(graph.subgraph(nodes)).size("weight")
        lightest |= {node: min(lightest[node], weight) for node in nodes}
    return np.array(list(lightest.values()))


def random_role_costs(rng, graph):
    roles = [(node, color) for node in graph for color in graph.nodes[node]["color"]]
    return {role: 3 * rng.random() for role in roles} if rng.random() < 0.5 else None


def floors_of(graph, motif, bound, **arguments):
    instance = instance_of(graph, motif, weight="weight", **arguments)
    return lightest_search.weight_floors(instance, bound, Run("test", {}))


def test_no_occurrence_is_lighter_than_the_floor_of_one_of_its_nodes():
    for seed in range(300):
        graph, motif, arguments = random_question(seed, forest=False, most_nodes=8)
        rng = random.Random(seed)
        if graph.number_of_edges():
            arguments["role_cost"] = random_role_costs(rng, graph)
            floors = floors_of(graph, motif, rng.choice([0.5, 7, 100]), **arguments)
            assert (floors <= lightest_through_each_node(graph, motif, **arguments) + 1e-12).all()


def test_floors_are_exact_where_no_node_could_fill_two_slots(monkeypatch):
    """Past 32 nodes and 32 sets of one size, which is what a vector holds."""
    reached = 0
    for seed in range(12):
        rng, graph = random.Random(seed), nx.gnm_random_graph(70, 68, seed)
        nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
        nx.set_node_attributes(graph, {v: [v % 7] * (rng.random() < 0.7) for v in graph}, "color")
        motif, bound = list(range(7)), rng.choice([2, 30])
        arguments = {"size": 4, "gaps": seed % 3, "include": rng.sample(list(graph), seed % 2)}
        arguments["role_cost"] = random_role_costs(rng, graph)
        expected = lightest_through_each_node(graph, motif, **arguments).clip(max=bound)
        for kernel in usable_kernels():
            monkeypatch.setenv("MOTIFPLUG_KERNEL", kernel)
            floors = floors_of(graph, motif, bound, **arguments)
            assert floors == pytest.approx(expected, abs=bound / 1000), (seed, kernel)
        reached += np.count_nonzero(expected < bound)
    assert reached > 100


def test_the_search_by_floors_ranks_as_brute_force_does(monkeypatch):
    monkeypatch.setattr(question, "TRIAL_STEPS", 1)
    monkeypatch.setattr(lightest_search, "_FIRST_CORE", 1)
    monkeypatch.setattr(lightest_search, "_CORE_GROWTH", 2)
    uses, floors = [], lightest_search.weight_floors
    monkeypatch.setattr(lightest_search, "weight_floors", lambda *a: uses.append(a) or floors(*a))
    for seed in range(300):
        graph, motif, arguments = random_question(seed, forest=False, most_nodes=9)
        rng = random.Random(seed)
        if graph.number_of_edges():
            arguments["role_cost"] = random_role_costs(rng, graph)
            ranking = {"limit": rng.choice([1, 1, 4]), "max_overlap": rng.choice([None, 0, 0.5])}
            result = mp.lightest_motif(graph, motif, method="search", **arguments, **ranking)
            assert_ranking(result, oracle.lightest_motif(graph, motif, **arguments), **ranking)
    assert len(uses) > 80


def test_the_search_pauses_while_it_has_no_bound_for_the_floors(monkeypatch):
    """Or else no other engine could take over."""
    monkeypatch.setattr(question, "TRIAL_STEPS", 1)
    graph = nx.gnm_random_graph(60, 240, 1)
    nx.set_edge_attributes(graph, 1.0, "weight")
    nx.set_node_attributes(graph, {v: [0, 0, 0, 1, 2][v % 5] for v in graph}, "color")
    instance = instance_of(graph, [0, 1, 2], weight="weight")
    stages = lightest_search.LightestInStages(
        question.Question(question.Goal.LIGHTEST, instance), Run("test", {})
    )
    with pytest.raises(OutOfSteps):
        list(stages.lighter(20))
