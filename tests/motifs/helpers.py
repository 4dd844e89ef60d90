"""Compares results with the brute force, and checks witnesses with NetworkX alone."""

import networkx as nx
import pytest

from tests.oracles import motifs as oracle

METHODS = ["auto", "search", "sieve", "color-coding", "tree"]


def cases(method, count, first_seed=0, **shape):
    """Seeded graphs and motifs that suit a method. The search is quick, and gets more."""
    for seed in range(first_seed, first_seed + count * (4 if method == "search" else 1)):
        yield seed, *oracle.random_case(seed, forest=method == "tree", **shape)


def assert_sound(graph, motif, witness, components=1):
    forest = nx.Graph(witness.edges)
    forest.add_nodes_from(witness.nodes)
    assert len(witness.nodes) == len(forest) == len(witness.roles)
    assert nx.is_forest(forest)
    assert all(graph.has_edge(*edge) for edge in witness.edges)
    assert nx.number_connected_components(forest) == components
    playing = nx.Graph()
    for node, role in witness.roles.items():
        if role is not None:
            assert role in oracle.colors_of(graph, node)
            playing.add_node(node, color=role)
    assert oracle.filled(playing, motif, playing) == len(playing)


def assert_ranking(
    result, expected, limit=1, max_overlap=None, cost_of=lambda witness: witness.cost
):
    """Each witness is a best one among those that the earlier ones leave."""
    left = dict(expected)
    for witness in result.witnesses:
        nodes = frozenset(witness.nodes)
        assert nodes in left
        assert cost_of(witness) == pytest.approx(left[nodes])
        assert cost_of(witness) == pytest.approx(min(left.values()))
        share = 1 if max_overlap is None else max_overlap
        left = {s: c for s, c in left.items() if s != nodes and len(s & nodes) <= share * len(s)}
    assert len(result.witnesses) == limit or (not left and len(result.witnesses) < (limit or 1e9))
    assert result.complete
    assert result.status == ("found" if expected else "absent")
