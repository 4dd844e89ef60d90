"""Puts an engine's raw answers, on instances that no reduction has touched, beside brute force."""

import itertools
import random
from dataclasses import replace

import networkx as nx
import pytest

from motifplug._motifs.motif import Motif
from motifplug._motifs.problem import MotifProblem
from motifplug._runtime.run import Run
from tests.oracles import motifs as oracle


def instance_of(graph, motif, **arguments):
    return MotifProblem.of(graph, Motif.parse(motif), Run("test", {}), **arguments).instance


def random_question(seed, forest, most_nodes=10):
    """A graph, a motif, and arguments that both `instance_of` and the brute force take."""
    graph, motif = oracle.random_case(seed, forest, most_nodes, most_slots=6)
    rng = random.Random(-seed)
    size = rng.choice([len(motif), rng.randint(1, len(motif))])
    include = rng.sample(list(graph), rng.choice([0, 0, 0, 1, 2]))
    return graph, motif, {"size": size, "gaps": rng.choice([0, 0, 1, 2]), "include": include}


def check_find(find, seed, forest=False):
    graph, motif, arguments = random_question(seed, forest)
    expected = oracle.occurrences(graph, motif, **arguments)
    nodes = find(instance_of(graph, motif, **arguments))
    assert frozenset(nodes) in expected if expected else nodes is None, seed


def check_lightest(lightest, seed, forest=False):
    graph, motif, arguments = random_question(seed, forest, most_nodes=8)
    rng = random.Random(seed)
    for edge in graph.edges:
        graph.edges[edge]["weight"] *= rng.random()
    roles = [(node, color) for node in graph for color in graph.nodes[node]["color"]]
    role_cost = {role: 3 * rng.random() for role in roles if seed % 2}
    weights = {
        nodes: oracle.role_costs_by_count(graph, motif, nodes, role_cost)[arguments["size"]]
        + nx.minimum_spanning_tree(graph.subgraph(nodes)).size("weight")
        for nodes in oracle.occurrences(graph, motif, **arguments)
    }
    weight = "weight" if graph.number_of_edges() else None
    nodes = lightest(instance_of(graph, motif, weight=weight, role_cost=role_cost, **arguments))
    if weights:
        assert weights[frozenset(nodes)] == pytest.approx(min(weights.values())), seed
    else:
        assert nodes is None, seed


def check_components(find, seed, forest=False):
    graph, motif, arguments = random_question(seed, forest, most_nodes=9)
    components = 2 + seed % 2
    expected = {
        nodes
        for nodes in itertools.combinations(graph, arguments["size"])
        if set(nodes) >= set(arguments["include"])
        and nx.number_connected_components(graph.subgraph(nodes)) <= components
        and oracle.filled(graph, motif, nodes) == len(nodes)
    }
    instance = instance_of(graph, motif, **arguments | {"gaps": 0})
    nodes = find(replace(instance, components=components))
    assert nodes in expected if expected else nodes is None, seed


def colored(graph, colors):
    nx.set_node_attributes(graph, dict(zip(graph, colors, strict=True)), "color")
    return graph
