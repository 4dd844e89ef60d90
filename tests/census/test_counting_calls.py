"""The formulas behind count_subgraphs, counts per node, and samples that a batch shares."""

import itertools
import math
import random
from collections import Counter

import networkx as nx
import pytest

import motifplug as mp
from motifplug._subgraphs import per_node

SMALL_GRAPHS = nx.graph_atlas_g()[1:53]


def mappings_by_node(graph, pattern, induced, color=None):
    matcher = nx.isomorphism.DiGraphMatcher if graph.is_directed() else nx.isomorphism.GraphMatcher
    search = matcher(graph, pattern, lambda a, b: a.get(color) == b.get(color))
    found = search.subgraph_isomorphisms_iter() if induced else search.subgraph_monomorphisms_iter()
    held = Counter(node for mapping in found for node in mapping)
    return {node: held[node] for node in graph}


@pytest.mark.parametrize("induced", [False, True])
def test_the_formulas_count_every_pattern_of_up_to_five_nodes(induced):
    graph = nx.gnp_random_graph(7, 0.6, seed=3)
    for pattern in SMALL_GRAPHS:
        expected = mappings_by_node(graph, pattern, induced)
        options = {"induced": induced, "method": "formulas"}
        assert mp.count_subgraphs(graph, pattern, per_node=True, **options) == expected
        assert mp.count_subgraphs(graph, pattern, **options) * len(pattern) == sum(
            expected.values()
        )


@pytest.mark.parametrize("induced", [False, True])
def test_the_formulas_agree_with_the_search_around_loops_and_excluded_nodes(induced):
    graph = nx.MultiDiGraph(nx.gnp_random_graph(18, 0.3, seed=1, directed=True))
    graph.add_edges_from([(2, 2), (5, 5), (3, 4), (3, 4)])
    for pattern in SMALL_GRAPHS:
        counts = {
            mp.count_subgraphs(graph, pattern, induced, exclude=[0], method=method)
            for method in ("formulas", "search")
        }
        assert len(counts) == 1


def test_auto_takes_the_formulas_around_hubs():
    graph = mp.pull(nx.barabasi_albert_graph(3000, 8, seed=1))
    assert mp.explain(mp.count_subgraphs, graph, nx.path_graph(5), True).method == "formulas"
    ends = mp.orbit_counts(graph, 5)[15].sum()
    assert mp.count_subgraphs(graph, nx.path_graph(5), True, timeout=60) == ends


@pytest.mark.parametrize(
    ("call", "pattern", "arguments", "message"),
    [
        (mp.find_subgraph, nx.path_graph(3), {}, "only counts"),
        (mp.count_subgraphs, nx.path_graph(3), {"where": {0: {2}}}, "or conditions"),
        (mp.count_subgraphs, nx.path_graph(6), {}, "at most 5"),
        (mp.count_subgraphs, nx.path_graph(3, nx.DiGraph), {}, "no direction"),
        (mp.count_subgraphs, nx.Graph([(0, 1), (1, 1)]), {"per_node": True}, "no direction"),
    ],
)
def test_the_formulas_refuse_what_they_cannot_count(call, pattern, arguments, message):
    graph = nx.complete_graph(7, nx.DiGraph)
    graph.add_edge(0, 0)
    with pytest.raises(mp.InputError, match=message):
        call(graph, pattern, method="formulas", **arguments)


@pytest.mark.parametrize(
    ("method", "most_listed"), [("auto", 10**6), ("auto", 0), ("iso-triple", 0), ("layering", 0)]
)
@pytest.mark.parametrize("induced", [False, True])
def test_mappings_per_node_equal_brute_force(method, most_listed, induced, monkeypatch):
    monkeypatch.setattr(per_node, "_MAPPINGS_PER_COUNT", most_listed)
    graph, pattern = nx.gnm_random_graph(14, 40, 1, True), nx.DiGraph([(0, 1), (0, 2), (3, 1)])
    for each in graph, pattern:
        nx.set_node_attributes(each, {node: node % 3 > 0 for node in each}, "family")
    expected = mappings_by_node(graph, pattern, induced, "family")
    assert any(expected.values())
    assert (
        mp.count_subgraphs(graph, pattern, induced, "family", per_node=True, method=method)
        == expected
    )


def test_mappings_per_node_are_not_listed_when_they_are_many():
    counts = mp.count_subgraphs(nx.star_graph(30), nx.star_graph(20), per_node=True)
    assert (counts[0], counts[7]) == (math.perm(30, 20), 20 * math.perm(29, 19))
    with pytest.warns(mp.MotifplugWarning):
        assert mp.count_subgraphs(nx.path_graph(2), nx.path_graph(3), per_node=True) == {0: 0, 1: 0}


def occurrences_by_node(graph, colors, motif, unit):
    held = dict.fromkeys(graph, 0)
    for nodes in itertools.combinations(graph, len(motif)):
        orders = itertools.permutations(nodes)
        fits = any(all(c in colors[v] for v, c in zip(o, motif, strict=True)) for o in orders)
        if fits and nx.is_connected(part := graph.subgraph(nodes)):
            for node in nodes:
                held[node] += 1 if unit == "sets" else round(nx.number_of_spanning_trees(part))
    return held


@pytest.mark.parametrize("unit", ["sets", "trees"])
@pytest.mark.parametrize("motif", ["a", "ab", "aab", "abc", "abbc", "aabbc"])
def test_occurrences_per_node_equal_brute_force(motif, unit):
    for seed in range(3):
        rng, graph = random.Random(seed), nx.gnp_random_graph(7, 0.45, seed)
        graph.add_edges_from((0, leaf) for leaf in range(7, 13))
        choices = ["a", "b", "c", "", *["ab", "bc"] * seed]
        colors = {node: list(rng.choice(choices)) for node in graph}
        colors |= {0: ["a"], 1: ["b"], 2: ["c"]}
        expected = occurrences_by_node(graph, colors, motif, unit)
        is_colorful = not seed and len(set(motif)) == len(motif)
        for method in ["search", "sieve"] if unit == "trees" and is_colorful else ["search"]:
            asked = {"color": colors, "per_node": True, "method": method}
            assert mp.count_motif(graph, list(motif), unit, **asked) == expected


def test_occurrences_per_node_are_exact_beyond_64_bits():
    star, colors = nx.star_graph(200), {0: "hub"} | dict.fromkeys(range(1, 201), "leaf")
    counts = mp.count_motif(star, {"hub": 1, "leaf": 30}, color=colors, per_node=True)
    assert (counts[0], counts[9]) == (math.comb(200, 30), math.comb(199, 29))
    clique, colors = nx.complete_graph(36), {node: node % 12 for node in range(36)}
    counts = mp.count_motif(clique, range(12), "trees", color=colors, per_node=True)
    assert set(counts.values()) == {3**11 * 12**10}


def test_a_count_per_node_that_is_shared_out_adds_up():
    graph = nx.barabasi_albert_graph(400, 5, seed=1)
    asked = {"motif": [0, 0, 1, 2], "color": {node: node % 3 for node in graph}}
    counts = mp.count_motif(graph, per_node=True, threads=2, **asked)
    total = mp.count_motif(graph, **asked)
    assert sum(counts.values()) == 4 * total
    assert counts[137] == total - mp.count_motif(graph, exclude=[137], **asked)


@pytest.mark.filterwarnings("ignore:.*(no node has|could not be asked)")
@pytest.mark.parametrize("null", ["colors", "edges"])
def test_each_row_of_a_batch_equals_the_single_query(null):
    graph = mp.pull(nx.gnm_random_graph(70, 150, seed=1), {v: v % 4 for v in range(70)})
    motifs = {"a": [0, 1], "b": [0, 0, 2], "c": [1, 2, 3], "absent": [0, 9], "large": [0] * 65}
    asked = {"samples": 30, "null": null, "exclude": [3]}
    table = mp.batch(graph, motifs, "motif_significance", **asked).to_pandas().set_index("motif")
    assert table.loc["large", "status"] == "error"
    tested = table.drop("large")
    [seed] = set(tested["seed"])
    for name, row in tested.iterrows():
        single = vars(mp.motif_significance(graph, motifs[name], seed=seed, **asked))
        assert row[list(single)].to_dict() == single
    for side in "over", "under":
        p = tested[f"p_{side}"]
        q = [min(4 * b / sum(p <= b) for b in p if b >= a) for a in p]
        assert tested[f"q_{side}"].tolist() == pytest.approx(q)


def test_a_slow_motif_costs_no_other_its_test():
    """The colors 2 sit on isolated nodes, until a shuffle moves them into the dense part."""
    graph = nx.gnp_random_graph(300, 0.2, seed=1)
    graph.add_nodes_from(range(300, 600))
    colors = {node: node % 2 if node < 20 else 2 if node >= 300 else None for node in graph}
    motifs = {"slow": [2] * 12, "quick": [0, 1]}
    answer = mp.batch(graph, motifs, "motif_significance", color=colors, samples=5, timeout=1)
    assert answer.statuses == {"quick": "found", "slow": "timeout"}
    with pytest.raises(mp.InputError, match="per_node"):
        mp.batch(graph, motifs, "count_motif", color=colors, per_node=True)
