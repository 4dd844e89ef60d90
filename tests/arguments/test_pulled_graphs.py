"""A pulled graph answers as its source would, or refuses."""

import io
import math

import networkx as nx
import pytest

import motifplug as mp

pytestmark = pytest.mark.filterwarnings("error")
MOTIF = ["k", "s"]
MOTIF_QUERIES = (
    *(mp.find_motif, mp.max_motif, mp.closest_motif, mp.lightest_motif, mp.min_components),
    *(mp.motif_nodes, mp.count_motif, mp.motif_significance, mp.find_path),
)


def arc(**attributes):
    return nx.DiGraph([("x", "y", attributes)])


def colored_arc(attribute):
    pattern = arc()
    nx.set_node_attributes(pattern, {"x": "k", "y": "s"}, attribute)
    return pattern


@pytest.fixture
def pulled(graph):
    return mp.pull(graph, "family", "cost", edge_color="effect", display="symbol")


@pytest.mark.parametrize("name", ["alt", "no_such_property"])
@pytest.mark.parametrize("query", MOTIF_QUERIES)
def test_other_colors_than_the_pulled_ones_are_refused(pulled, query, name):
    for ask in (query, lambda *given, **more: mp.explain(query, *given, **more)):
        with pytest.raises(mp.InputError, match=f"color='family', not '{name}'"):
            ask(pulled, MOTIF, color=name)
    assert query(pulled, MOTIF, color="family") and query(pulled, MOTIF, color="color")


@pytest.mark.parametrize(
    "ask",
    [
        lambda g, _: mp.pull(g, color="alt"),
        lambda g, _: mp.batch(g, [MOTIF], color="alt"),
        lambda g, _: mp.find_tree(g, colored_arc("alt"), color="alt"),
        lambda g, _: mp.is_isomorphic(g, g, color="alt"),
        lambda g, _: mp.count_subgraphs(g, arc(assay="screen"), edge_color="assay"),
        lambda g, _: mp.find_path(g, 2, weight="score"),
        lambda g, _: mp.lightest_motif(g, MOTIF, weight=mp.Confidence("score")),
        lambda g, _: mp.find_motif(g, MOTIF, display="accession"),
        lambda g, _: mp.draw(g, mp.find_motif(g, MOTIF), display="accession"),
        lambda g, folder: mp.write_graph(g, folder / "g.graphml", color="alt"),
    ],
)
def test_what_was_not_pulled_is_refused(pulled, ask, tmp_path):
    with pytest.raises(mp.InputError, match="carries only"):
        ask(pulled, tmp_path)


def test_a_pattern_pulled_with_other_colors_is_refused(graph):
    with pytest.raises(mp.InputError, match="color='family', not 'alt'"):
        mp.find_subgraph(graph, mp.pull(graph, "family"), color="alt")


def test_the_pulled_arguments_may_be_repeated(pulled):
    result = mp.lightest_motif(pulled, MOTIF, "cost", color="family", display="symbol")
    assert (result.witness.cost, result.names) == (1, {"a": "A", "b": "B"})
    pattern = colored_arc("family")
    pattern.edges["x", "y"]["effect"] = "activates"
    assert mp.count_subgraphs(pulled, pattern, color="family", edge_color="effect") == 1


def test_scores_and_their_confidences_are_not_taken_for_each_other(graph):
    as_costs, as_scores = (mp.pull(graph, weight=w) for w in ("score", mp.Confidence("score")))
    assert mp.find_path(as_costs, 4, weight=mp.Confidence("score")).witness.cost == pytest.approx(
        math.log(8)
    )
    with pytest.raises(mp.InputError, match="Confidence"):
        mp.find_path(as_scores, 4, weight="score")


def test_nameless_colors_go_by_the_name_that_the_other_graph_uses(graph):
    bare = mp.ColoredGraph.from_edges(graph.edges, dict(graph.nodes(data="family")), directed=True)
    assert mp.count_subgraphs(bare, colored_arc("family"), color="family") == 1
    assert mp.count_subgraphs(graph, bare, color="family") == 1
    for ask in (
        lambda: mp.find_motif(bare, MOTIF, color="family"),
        lambda: mp.count_subgraphs(bare, bare, color="family"),
    ):
        with pytest.raises(mp.InputError, match="that it was made with, not 'family'"):
            ask()


def test_pulling_again_with_no_color_drops_the_colors(pulled):
    assert mp.pull(pulled, color=None).colors_of("a") == ()
    assert mp.pull(pulled).colors_of("a") == ("k",)


def test_display_chooses_the_written_names_of_a_graph_that_has_some(graph, tmp_path):
    nx.set_node_attributes(graph, "old", "name")
    nx.write_graphml(graph, tmp_path / "in.graphml")
    mp.write_graph(mp.read_graph(tmp_path / "in.graphml"), tmp_path / "g.graphml", display="symbol")
    assert nx.read_graphml(tmp_path / "g.graphml").nodes["a"]["name"] == "A"


@pytest.mark.parametrize("query", [mp.find_subgraph, mp.count_subgraphs, mp.find_tree])
def test_colors_that_both_graphs_have_are_not_ignored_in_silence(graph, query):
    inhibition = arc(effect="inhibits")
    for host, pattern, advice in [
        (mp.pull(graph, edge_color="effect"), inhibition, "edge_color='effect'"),
        (graph, mp.pull(inhibition, edge_color="effect"), "edge_color='effect'"),
        (mp.pull(graph, "alt"), colored_arc("alt"), " color='alt'"),
        (mp.pull(graph, "alt"), colored_arc("color"), " color='color'"),
        (graph, mp.pull(colored_arc("alt"), "alt"), " color='alt'"),
    ]:
        with pytest.warns(mp.MotifplugWarning, match=advice):
            assert query(host, pattern)


def test_colors_that_only_one_graph_has_are_ignored_quietly(pulled):
    assert mp.count_subgraphs(pulled, arc(assay="other", weight=2)) == 3
    pattern = arc()
    pattern.nodes["x"]["color"] = {"red": 1}
    assert mp.count_subgraphs(pulled, pattern) == 3


def test_the_colors_of_files_are_not_ignored_in_silence():
    edges, colors = "from,to,effect\na,b,activates\n", "node,family\na,k\nb,k\n"
    host = mp.read_graph(io.StringIO(edges), io.StringIO(colors), edge_color="effect")
    for pattern, advice in (arc(effect="no"), "'effect'"), (colored_arc("family"), "'family'"):
        with pytest.warns(mp.MotifplugWarning, match=f"color={advice}"):
            assert mp.find_subgraph(host, pattern.to_undirected())
    with pytest.raises(mp.InputError, match="no edge has the attribute 'assay'"):
        mp.find_subgraph(host, nx.Graph(arc(assay="no")), edge_color="assay")


def test_isomorphism_says_that_it_ignores_the_colors_of_both(graph):
    first, second = mp.pull(graph, "family"), mp.pull(graph, "alt")
    with pytest.warns(mp.MotifplugWarning, match="node colors are ignored"):
        assert mp.is_isomorphic(first, second)
    assert not mp.is_isomorphic(first, second, "color")
    bare = mp.ColoredGraph.from_edges(graph.edges, dict(graph.nodes(data="alt")), directed=True)
    assert mp.is_isomorphic(bare, graph, "alt") and mp.is_isomorphic(graph, bare, "alt")


@pytest.mark.parametrize("query", MOTIF_QUERIES)
def test_a_usual_name_that_is_written_out_means_the_sources_own_attribute(graph, query, tmp_path):
    nx.set_node_attributes(graph, "red", "color")
    pulled = mp.pull(graph, "family", "cost")
    assert query(pulled, MOTIF)
    with pytest.raises(mp.InputError, match="color='family', not 'color'"):
        query(pulled, MOTIF, color="color")
    nx.write_graphml(graph, tmp_path / "g.graphml")
    read = mp.read_graph(tmp_path / "g.graphml", color="family", weight="cost")
    assert query(read, MOTIF) and query(read, ["red", "red"], color="color")


def test_a_written_out_weight_means_the_column_of_that_name():
    read = mp.read_graph(
        io.StringIO("from,to,cost,weight\na,b,1,7\n"), {"a": "k", "b": "s"}, weight="cost"
    )
    for query in mp.find_path, mp.lightest_motif:
        assert query(read, MOTIF).witness.cost == 1
        assert query(read, MOTIF, weight="weight").witness.cost == 7
    assert mp.batch(read, [MOTIF], "lightest_motif").results["1"].witness.cost == 1


def test_nameless_weights_still_serve_under_any_name_with_a_warning():
    bare = mp.ColoredGraph.from_edges([("a", "b"), ("b", "c")], {}, [3.0, 1.0])
    with pytest.warns(mp.MotifplugWarning, match="taken for 'cost'"):
        assert mp.find_path(bare, 2, weight="cost").witness.cost == 1
