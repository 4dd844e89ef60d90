import itertools
import math
import random
from collections import Counter

import igraph
import networkx as nx
import pytest

import motifplug as mp
from motifplug._census.problem import CensusProblem
from motifplug._model.colored_graph import data_of
from motifplug._native.runtime.control import Control
from tests.oracles import census as oracle

SHAPES = [(False, 3), (False, 4), (False, 5), (True, 3), (True, 4)]


def messy_graph(seed, directed, nodes=8, edges=17):
    """With loops, parallel edges, and nodes and edges of no color or of two."""
    rng, graph = random.Random(seed), nx.MultiDiGraph() if directed else nx.MultiGraph()
    for node in range(nodes):
        graph.add_node(node, family=rng.choice(["k", "k", "p", None, ["k", "p"], ["p", "k"]]))
    for _ in range(edges):
        graph.add_edge(*rng.choices(range(nodes), k=2), effect=rng.choice(["+", "+", "-", None]))
    return graph


def by_shape(table, color=None, edge_color=None):
    shapes = [oracle.shape(each, list(each), color, edge_color) for each in table["pattern"]]
    assert len(set(shapes)) == len(set(table["text"])) == len(table)
    return dict(zip(shapes, table["count"], strict=True))


@pytest.mark.parametrize("edge_color", [None, "effect"])
@pytest.mark.parametrize("color", [None, "family"])
@pytest.mark.parametrize(("directed", "size"), SHAPES)
def test_a_census_equals_brute_force(directed, size, color, edge_color):
    for seed in range(2):
        graph = messy_graph(seed, directed)
        expected = oracle.census(graph, size, color, edge_color)
        for method in "auto", "search":
            table = mp.census(graph, size, color, edge_color, method=method)
            assert by_shape(table, color, edge_color) == expected


def igraphs_census(graph, size):
    counts = graph.motifs_randesu(size)
    return {number: count for number, count in enumerate(counts) if count > 0}


def by_isoclass(table, directed):
    graphs = (igraph.Graph(list(each.edges), directed=directed) for each in table["pattern"])
    return dict(zip((each.isoclass() for each in graphs), table["count"], strict=True))


@pytest.mark.parametrize(("directed", "size"), SHAPES)
def test_a_census_equals_igraphs(directed, size):
    graph = igraph.Graph.from_networkx(nx.gnm_random_graph(40, 200, seed=1, directed=directed))
    assert by_isoclass(mp.census(graph, size), directed) == igraphs_census(graph, size)


def test_the_signalling_network_has_igraphs_triads(shared):
    graph = mp.read_graph(shared / "data/signalling/edges.tsv", directed=True)
    data = data_of(graph)
    theirs = igraph.Graph(list(zip(data.sources, data.targets, strict=True)), directed=True)
    assert by_isoclass(mp.census(graph, 3), True) == igraphs_census(theirs.simplify(), 3)


def test_shares_of_the_enumeration_add_up_to_the_formulas():
    graph = mp.pull(nx.powerlaw_cluster_graph(4100, 3, 0.5, seed=1))
    for size in 3, 4:
        listed, summed = (mp.census(graph, size, method=m, threads=3) for m in ("search", "auto"))
        assert listed[["text", "count"]].equals(summed[["text", "count"]])


@pytest.mark.filterwarnings("error")
def test_find_subgraph_finds_the_node_sets_of_each_pattern():
    graph = nx.gnm_random_graph(9, 20, seed=1, directed=True)
    nx.set_node_attributes(graph, {node: "kp"[node % 2] for node in graph}, "family")
    nx.set_edge_attributes(graph, {(u, v): "+-"[(u + v) % 3 > 1] for u, v in graph.edges}, "sign")
    table = mp.census(graph, 3, "family", "sign")
    for pattern, count in zip(table["pattern"], table["count"], strict=True):
        found = mp.find_subgraph(
            graph, pattern, True, "family", edge_color="sign", distinct=True, limit=None
        )
        assert len(found.witnesses) == count


def test_a_class_has_one_text_in_every_graph():
    loop = nx.DiGraph([(0, 1, {"e": "on"}), (1, 2, {"e": "off"}), (0, 2, {"e": "on"})])
    larger = nx.DiGraph([("x", "y", {"e": "half"}), *reversed(list(loop.edges(data=True)))])
    [text] = mp.census(loop, 3, edge_color="e")["text"]
    assert text == "0->1(on) 0->2(on) 1->2(off)"
    assert mp.census(larger, 3, edge_color="e")["text"].tolist() == [text]


def wiring_of(graph, edge_color=None):
    data = data_of(mp.pull(graph, edge_color=edge_color))
    return CensusProblem.of(data, 3, None, edge_color).wiring


def relations(wiring):
    rows = list(zip(wiring.ends.tolist(), wiring.kinds.tolist(), strict=True))
    return {(u, v): (a, b) for (u, v), (a, b) in rows} | {(v, u): (b, a) for (u, v), (a, b) in rows}


@pytest.mark.parametrize("directed", [False, True])
def test_rewiring_keeps_each_nodes_arcs_and_mutual_pairs_of_each_color(directed):
    wiring = wiring_of(messy_graph(1, directed, 30, 200), "effect")
    before, after = relations(wiring), relations(wiring.rewired(1, 0, Control()))
    assert len(before.items() & after.items()) < len(before) / 2
    assert not any(u == v for u, v in after)
    degrees = [Counter((u, kinds) for (u, _), kinds in each.items()) for each in (before, after)]
    assert degrees[0] == degrees[1]


@pytest.mark.parametrize(
    ("graph", "versions"),
    [
        (nx.cycle_graph(3, nx.DiGraph), 2),
        (nx.cycle_graph(4, nx.DiGraph), 6),
        (nx.cycle_graph(5), 12),
    ],
)
def test_rewiring_draws_every_graph_equally_often(graph, versions):
    wiring, control = wiring_of(graph), Control()
    drawn = (relations(wiring.rewired(1, i, control)) for i in range(100 * versions))
    tally = Counter(frozenset(each.items()) for each in drawn)
    assert len(tally) == versions
    assert 60 < min(tally.values()) <= max(tally.values()) < 140


def test_planted_feed_forward_loops_stand_out():
    graph = nx.disjoint_union_all(
        [nx.DiGraph([(0, 1), (1, 2), (0, 2)])] * 20 + [nx.DiGraph(["ab", "bc"])]
    )
    loop, chain = mp.census(graph, 3, samples=99, seed=1).to_dict("records")
    assert (loop["text"], loop["count"], loop["p_over"], loop["p_under"]) == (
        "0->1 0->2 1->2",
        20,
        0.01,
        1,
    )
    assert (loop["q_over"], chain["q_under"]) == (0.02, 0.02)
    assert loop["z_score"] == (20 - loop["mean"]) / loop["std"] > 5
    # Every graph with these degrees has 21 paths of two arcs, in a chain, a loop or a cycle.
    assert loop["mean"] + chain["mean"] == pytest.approx(21, abs=0.5)


def test_shuffled_colors_have_the_expected_mean():
    graph = nx.path_graph(8)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, "aaabbbb", strict=True)), "kind")
    colors = dict(enumerate("xxxxyyyy"))
    table = mp.census(graph, 3, colors, "kind", 3000, "colors", seed=1).set_index("text")
    expected = 6 * math.perm(4, 3) / math.perm(8, 3) * math.perm(3, 2) / math.perm(7, 2)
    assert table.loc["0-1(a) 1-2(a); 0: x, 1: x, 2: x", "mean"] == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize("directed", [False, True])
def test_a_seed_repeats_the_samples_wherever_they_run(directed, dask_client):
    def ask(**options):
        return mp.census(messy_graph(1, directed, 20, 60), 4, samples=12, **options)

    first = ask(threads=1)
    seed, numbers = first.attrs["seed"], first.drop(columns="pattern")
    for options in {"threads": 3}, {"executor": dask_client}:
        assert ask(seed=seed, **options).drop(columns="pattern").equals(numbers)
    assert not ask(seed=seed + 1)["mean"].equals(numbers["mean"])


@pytest.mark.parametrize("graph", [nx.Graph(), nx.path_graph(2), nx.empty_graph(4, nx.DiGraph)])
def test_a_graph_without_a_class_has_an_empty_table(graph):
    table = mp.census(graph, 3, samples=2)
    assert table.shape == (0, 10)


@pytest.mark.parametrize(
    ("directed", "arguments", "error", "message"),
    [
        (False, {"size": 6}, mp.LimitError, "count_subgraphs"),
        (True, {"size": 5}, mp.LimitError, "count_subgraphs"),
        (False, {"size": 2}, mp.InputError, "at least 3"),
        (False, {"size": 3, "samples": 5, "null": "colors"}, mp.InputError, "give color="),
        (True, {"size": 3, "method": "formulas"}, mp.InputError, "no direction"),
        (True, {"size": 3, "edge_color": "efect"}, mp.InputError, "efect"),
    ],
)
def test_what_cannot_be_counted_is_refused(directed, arguments, error, message):
    with pytest.raises(error, match=message):
        mp.census(messy_graph(0, directed), **arguments)


def test_too_many_classes_are_a_limit(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "4M")
    with pytest.raises(mp.LimitError, match="fewer colors"):
        mp.census(nx.complete_graph(60), 4, {node: node for node in range(60)})


def test_classes_that_would_not_fit_as_rows_are_refused_by_the_engine(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "4M")
    colors = {node: node for node in range(20)}
    assert len(mp.census(nx.complete_graph(19), 3, colors)) == 969
    with pytest.raises(mp.LimitError, match="too many classes"):
        mp.census(nx.complete_graph(20), 3, colors)


def test_a_random_graph_may_have_more_classes_than_would_fit_as_rows(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "4M")
    cliques = nx.disjoint_union_all([nx.complete_graph(6)] * 40)
    colors = {node: node for node in cliques}
    assert len(mp.census(cliques, 3, colors, samples=2, seed=1, threads=1)) == 40 * 20


def test_explain_names_the_engine_and_counts_nothing():
    clique = mp.ColoredGraph.from_edges(list(itertools.combinations(range(700), 2)))
    assert mp.explain(mp.orbit_counts, clique, 5).method == "formulas"
    assert mp.explain(mp.census, clique, 5).seconds > 10
    assert mp.explain(mp.census, messy_graph(0, True), 4, samples=10**8).method == "search"


def test_the_figure_draws_each_class_above_its_bar(tmp_path):
    graph = messy_graph(0, True)
    nx.set_node_attributes(graph, {0: "$x^$"}, "family")
    table = mp.census(graph, 3, "family", "effect", samples=5, seed=1)
    for measure, rows in ("z_score", table), ("count", table[["pattern", "count"]]):
        figure = mp.draw_census(rows, tmp_path / "census.svg", limit=4)
        classes, bars = figure.axes
        longest = rows.loc[rows[measure].abs().nlargest(4).index].sort_index()
        assert [bar.get_height() for bar in bars.patches] == longest[measure].tolist()
        assert len(classes.patches) == sum(len(each.edges) for each in longest["pattern"])
    with pytest.raises(mp.InputError, match="the table of a census"):
        mp.draw_census(mp.orbit_counts(graph))
