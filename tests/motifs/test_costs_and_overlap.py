"""max_motif with costs, role costs from a table's scores, and long lists without overlap."""

import io
import math
import random

import networkx as nx
import pandas as pd
import pytest

import motifplug as mp
from motifplug._motifs import by_counts
from motifplug._runtime import selection
from tests.motifs.helpers import METHODS, assert_ranking, assert_sound, cases
from tests.oracles import motifs as oracle


def random_role_costs(graph, rng):
    roles = [(node, color) for node, colors in graph.nodes("color") for color in colors]
    return {role: rng.randint(0, 3) for role in roles}


def assert_max_motif_as_brute_force(graph, motif, seed, method):
    rng = random.Random(seed)
    weight, costs = rng.choice([("weight", None), (None, True), ("weight", True)])
    costs = costs and random_role_costs(graph, rng)
    gaps, limit, overlap = seed % 3, rng.choice([1, 3, None]), rng.choice([None, None, 0, 0.5])
    given = {"weight": weight, "role_cost": costs, "limit": limit, "max_overlap": overlap}
    result = mp.max_motif(graph, motif, gaps, method=method, seed=seed, **given)

    def rank_of(witness):
        assert_sound(graph, motif, witness)
        roles = list(witness.roles.values())
        assert witness.cost == len(motif) - len(roles) + roles.count(None)
        total = sum(graph.edges[edge]["weight"] for edge in witness.edges if weight)
        total += sum((costs or {}).get(role, 0) for role in witness.roles.items())
        return 10_000 * witness.cost + 1000 * roles.count(None) + total

    expected = oracle.max_motif_with_costs(graph, motif, gaps, weight, costs)
    assert_ranking(result, expected, limit, overlap, rank_of)


@pytest.mark.parametrize("method", METHODS)
def test_max_motif_ranks_by_slots_then_gaps_then_costs(method):
    for seed, graph, motif in cases(method, 25, most_nodes=7, most_slots=4):
        if graph.edges:
            assert_max_motif_as_brute_force(graph, motif, seed, method)


def test_many_runners_up_and_many_witnesses_rank_as_few_do(monkeypatch):
    monkeypatch.setattr(by_counts, "_FEW_RUNNERS_UP", 1)
    monkeypatch.setattr(selection, "_FEW_WITNESSES", 1)
    for seed, graph, motif in cases("search", 25, 500, most_slots=3):
        if graph.edges:
            assert_max_motif_as_brute_force(graph, motif, seed, "search")


@pytest.mark.parametrize("method", METHODS)
def test_lightest_motif_holds_what_it_must_include(method):
    for seed, graph, motif in cases(method, 30, most_nodes=8, most_slots=4):
        rng = random.Random(seed)
        given = {"include": rng.sample(list(graph), rng.randint(1, 2)), "gaps": seed % 4}
        given["role_cost"] = rng.choice([None, random_role_costs(graph, rng)])
        limit = rng.choice([1, 3])
        result = mp.lightest_motif(graph, motif, limit=limit, method=method, seed=seed, **given)
        assert_ranking(result, oracle.lightest_motif(graph, motif, **given), limit)


def test_max_motif_uses_the_weights_of_a_graph_only_when_asked():
    edges, colors = [(0, 1), (2, 3), (4, 5)], list("ababab")
    graph = mp.ColoredGraph.from_edges(edges, colors, [3, 1, 2])
    ranked = mp.max_motif(graph, ["a", "b", "b"], weight="weight", limit=None)
    assert [(w.nodes, w.cost) for w in ranked.witnesses] == [((2, 3), 1), ((4, 5), 1), ((0, 1), 1)]
    assert "empty slots" in repr(ranked)
    firsts = {mp.max_motif(graph, ["a", "b"], seed=seed).witness.nodes for seed in range(40)}
    assert len(firsts) > 1


EDGES = "source\ttarget\nH1\tH3\nH2\tH3\nH2\tH4\n"
HITS = [("Y1", "H1", 200), ("Y1", "H2", 50), ("Y1", "H2", 100), ("Y1", "elsewhere", 900)]
HITS += [("Y2", "H3", 30), ("Y2", "H4", 90)]


def blast(hits):
    rows = (f"{y}\t{h}\t40.0\t99\t5\t1\t1\t99\t1\t99\t1e-9\t{score}\n" for y, h, score in hits)
    return io.StringIO("".join(rows))


@pytest.mark.parametrize(
    "colors",
    [
        lambda: blast(HITS),
        lambda: io.StringIO(
            "color,node,bitscore\n" + "".join(f"{y},{h},{s}\n" for y, h, s in HITS)
        ),
        lambda: pd.DataFrame(HITS, columns=["color", "node", "bitscore"]),
    ],
)
def test_a_score_is_a_pair_s_best_row_over_its_color_s_best_node(colors):
    graph, score = mp.read_graph(io.StringIO(EDGES), colors()), mp.Confidence("bitscore")
    ranked = mp.lightest_motif(graph, ["Y1", "Y2"], None, score, limit=None).witnesses
    assert [w.cost for w in ranked] == pytest.approx([math.log(2), math.log(3), math.log(6)])
    for source in graph, mp.pull(graph):
        best = mp.max_motif(source, ["Y1", "Y2"], role_cost=score).witness
        assert (best.roles, best.cost) == ({"H2": "Y1", "H4": "Y2"}, 0)


@pytest.mark.parametrize(
    ("colors", "column", "given", "message"),
    [
        (blast(HITS), "bitscroe", {}, "did you mean 'bitscore'"),
        (blast([*HITS, ("Y2", "H1", 0)]), "bitscore", {}, "line 7: the 'bitscore' is 0"),
        ({"H1": "Y1", "H3": "Y2"}, "bitscore", {}, "this graph has none"),
        (blast(HITS), "bitscore", {"color": {"H3": "Y1", "H1": "Y2"}}, "no row"),
    ],
)
def test_scores_that_cannot_serve_are_named(colors, column, given, message):
    graph = mp.read_graph(io.StringIO(EDGES), colors)
    with pytest.raises(mp.InputError, match=message):
        mp.max_motif(graph, ["Y1", "Y2"], role_cost=mp.Confidence(column), **given)


@pytest.mark.parametrize("call", [mp.find_motif, mp.max_motif, mp.lightest_motif])
def test_thousands_of_disjoint_witnesses_are_all_listed(call):
    graph = nx.disjoint_union_all([nx.path_graph(4)] * 3000)
    nx.set_node_attributes(graph, {node: "abab"[node % 4] for node in graph}, "color")
    nx.set_edge_attributes(graph, 1, "weight")
    result = call(graph, ["a", "a", "b"], limit=None, max_overlap=0, timeout=60)
    assert (result.status, len(result.witnesses)) == ("found", 3000)
