"""NetworkX, igraph and ColoredGraph: pulling, and tags."""

import copy

import igraph as ig
import networkx as nx
import pytest

import motifplug as mp

NETWORKX = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
MOTIF = ["kinase", "scaffold", "phosphatase"]


def network(kind=nx.Graph):
    graph = kind([(1, 0), (1, 2), (1, 2), (2, 3), (3, 4)])
    families = dict(enumerate([*MOTIF, "kinase", "other"]))
    nx.set_node_attributes(graph, families, "color")
    nx.set_node_attributes(graph, {v: f"P{v}" for v in graph}, "name")
    nx.set_edge_attributes(graph, 500, "score")
    ordered = kind()
    ordered.add_nodes_from(sorted(graph.nodes(data=True)))
    ordered.add_edges_from(graph.edges(data=True))
    return ordered


def as_igraph(graph):
    converted = ig.Graph.from_networkx(graph)
    del converted.vs["_nx_name"]
    return converted


def dump(graph):
    if isinstance(graph, ig.Graph):
        members = [member.attributes() for member in [*graph.vs, *graph.es]]
        return {name: graph[name] for name in graph.attributes()}, members
    return copy.deepcopy((graph.graph, list(graph.nodes(data=True)), list(graph.edges(data=True))))


def node_tags(graph):
    if isinstance(graph, ig.Graph):
        return graph.vs["motif_tags"]
    return [tags for _, tags in graph.nodes(data="motif_tags", default="")]


@pytest.fixture(params=[*NETWORKX, "igraph", "directed igraph"])
def graph(request):
    if isinstance(request.param, str):
        return as_igraph(network(nx.MultiDiGraph if "directed" in request.param else nx.Graph))
    return network(request.param)


def test_a_query_leaves_the_graph_alone_and_shows_names(graph):
    before = dump(graph)
    result = mp.find_motif(graph, MOTIF, include=[0])
    assert result.witness.roles == dict(enumerate(MOTIF))
    assert result.names == {0: "P0", 1: "P1", 2: "P2"}
    assert dump(graph) == before


def test_tags_add_up_replace_and_clear_without_a_trace(graph):
    before = dump(graph)
    left, right = (mp.find_motif(graph, MOTIF, include=[node]) for node in (0, 3))
    mp.annotate(graph, left, tag="wnt")
    mp.annotate(graph, right, tag='a "b" <ö>')
    assert node_tags(graph) == ["wnt", 'a "b" <ö>|wnt', 'a "b" <ö>|wnt', 'a "b" <ö>', ""]
    assert mp.load(graph, "wnt").to_dict() == left.to_dict()
    mp.annotate(graph, right, tag="wnt")
    assert node_tags(graph)[0] == ""
    assert mp.tags(graph) == ['a "b" <ö>', "wnt"]
    for tag in [*mp.tags(graph), "never used"]:
        mp.clear(graph, tag)
    assert dump(graph) == before


def test_witness_edges_are_tagged_whichever_way_they_point():
    graph = network(nx.MultiDiGraph)
    mp.annotate(graph, mp.find_motif(graph, MOTIF, include=[0]), "t")
    tagged = [(u, v) for u, v, tags in graph.edges(data="motif_tags") if tags]
    assert sorted(tagged) == [(1, 0), (1, 2), (1, 2)]


def test_without_marks_only_the_run_is_stored(graph):
    before, result = dump(graph), mp.find_motif(graph, MOTIF)
    mp.annotate(graph, result, "t", mark=False)
    assert dump(graph)[1:] == before[1:]
    assert mp.load(graph, "t") == result


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_an_annotated_graph_saves_with_its_own_writers_and_loads(library, suffix, tmp_path):
    graph = network() if library == "networkx" else as_igraph(network())
    result, path, tag = mp.find_motif(graph, MOTIF, limit=2), str(tmp_path / f"g.{suffix}"), 'a&"ö'
    mp.annotate(graph, result, tag)
    if library == "networkx":
        getattr(nx, f"write_{suffix}")(graph, path)
        read = getattr(nx, f"read_{suffix}")(path)
    else:
        graph.write(path)
        read = ig.read(path)
    assert mp.load(read, tag).to_dict() == result.to_dict()
    mp.clear(read, tag)
    assert "motif" not in str(dump(read))


@pytest.mark.parametrize("lost", ["node", "edge"])
def test_a_witness_that_has_gone_writes_nothing(lost):
    graph = network()
    result = mp.find_motif(graph, MOTIF, include=[0])
    mp.annotate(graph, mp.find_motif(graph, ["other"]), "t")
    graph.remove_node(0) if lost == "node" else graph.remove_edge(0, 1)
    before = dump(graph)
    with pytest.raises(mp.InputError, match=f"has no {lost} .*nothing was written"):
        mp.annotate(graph, result, "t")
    assert dump(graph) == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda g: g.graph.update(motif_runs="mine"), "did not write"),
        (lambda g: g.nodes[4].update(motif_tags=["mine"]), "did not write"),
        (lambda g: g.graph.update(motif_runs='{"format": 3}'), "format 3"),
    ],
)
def test_what_we_did_not_write_is_never_overwritten(spoil, message):
    spoil(graph := network())
    before = dump(graph)
    with pytest.raises(mp.InputError, match=message):
        mp.annotate(graph, mp.find_motif(graph, MOTIF), "t")
    assert dump(graph) == before


@pytest.mark.parametrize(("tag", "message"), [("a|b", "cannot hold"), ("", "empty"), (3, "text")])
def test_a_bad_tag_is_named(tag, message):
    with pytest.raises(mp.InputError, match=message):
        mp.annotate(graph := network(), mp.find_motif(graph, MOTIF), tag)


def test_an_unknown_tag_suggests_a_known_one():
    graph = mp.pull(network())
    mp.annotate(graph, result := mp.find_motif(graph, MOTIF), "wnt")
    assert mp.load(graph, "wnt") == result
    with pytest.raises(mp.InputError, match="did you mean 'wnt'"):
        mp.load(graph, "Wnt")


def test_an_unknown_attribute_suggests_a_known_one(graph):
    with pytest.raises(
        mp.InputError, match="no node has the attribute 'colour'; did you mean 'color'"
    ):
        mp.pull(graph, color="colour")
    with pytest.raises(
        mp.InputError, match="no edge has the attribute 'scor'; did you mean 'score'"
    ):
        mp.pull(graph, weight="scor")


def test_a_pulled_graph_needs_neither_color_nor_weight(graph):
    pulled = mp.pull(graph, weight=mp.Confidence("score", scale=1000))
    assert mp.lightest_motif(pulled, MOTIF).witness.cost == pytest.approx(2 * 0.693147)


def test_a_graph_pulled_without_colors_or_weights_says_so():
    with pytest.raises(mp.InputError, match="has no colors"):
        mp.find_motif(mp.pull(nx.path_graph(2)), ["x"])
    with pytest.raises(mp.InputError, match="does not carry the weights"):
        mp.lightest_motif(mp.pull(network()), MOTIF)


def test_a_confidence_above_its_scale_names_the_edge_and_the_scale():
    with pytest.raises(mp.InputError, match=r"edge 0 - 1 is 500; .*scale=1"):
        mp.pull(network(), weight=mp.Confidence("score"))


def test_a_color_mapping_with_other_keys_warns():
    with pytest.warns(mp.MotifplugWarning, match="'p0'.* 0"):
        mp.pull(as_igraph(network()), color={"p0": "kinase"})


def test_a_path_in_place_of_a_graph_points_to_read_graph():
    with pytest.raises(mp.InputError, match="read_graph reads a file"):
        mp.find_motif("edges.tsv", MOTIF)
