"""SIF, PSI-MITAB, GraphML, GML, LAD, DIMACS and PACE."""

import gc

import igraph
import networkx as nx
import numpy as np
import pytest

import motifplug as mp

from .views import colors, edge_colors, edges, weights


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


NODES = '<node id="a"/><node id="b"/>\n'


@pytest.mark.parametrize("suffix", [".sif", ".txt"])
@pytest.mark.parametrize("delimiter", [" ", "\t"])
def test_sif_has_several_partners_and_lone_nodes(save, suffix, delimiter):
    content = "a pp b c\nlone\nc pd a\n".replace(" ", delimiter)
    graph = mp.read_graph(save(content, suffix), edge_color="interaction")
    assert graph.keys == ("a", "b", "c", "lone")
    assert edges(graph) == [("a", "b"), ("a", "c"), ("c", "a")]
    assert edge_colors(graph) == ["pp", "pp", "pd"]


def test_sif_with_tabs_has_names_with_spaces_and_may_have_a_title(save):
    graph = mp.read_graph(save("My network\n\ncyclin B\tbinds to\tCDK 1\n", ".sif"))
    assert graph.keys == ("cyclin B", "CDK 1")


def test_mitab_has_a_header_and_a_score(save, blocks):
    def row(a, b, score):
        return "\t".join([a, b, *"-------", "taxid:9606", "taxid:9606", *"---", score]) + "\n"

    header = "\t".join(["#ID(s) interactor A", "ID(s) interactor B", *["other"] * 13]) + "\n"
    content = header + row("uniprotkb:P1", 'chebi:"CHEBI:2"', "author:5|intact-miscore:0.7")
    content += row("intact:EBI-1|uniprotkb:P1", "uniprotkb:P3", "intact-miscore:0.3")
    assert mp.read_graph(save(content)).keys == ("P1", "CHEBI:2", "P3")
    assert edges(mp.read_graph(save(content), min_score=0.5)) == [("P1", "CHEBI:2")]


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_what_networkx_writes_keeps_names_attributes_direction_and_tags(tmp_path, write):
    source = nx.MultiDiGraph(motif_runs='{"format": 1, "runs": {"wnt & co": {}}}')
    source.add_nodes_from([("007", {"family": "é<&"}), ("NA", {"family": "b|c"}), "lone"])
    source.add_edges_from([("007", "NA", {"cost": 1e-5}), ("007", "NA", {"cost": 2.0})])
    write(source, tmp_path / "graph")
    graph = mp.read_graph(tmp_path / "graph")
    assert (graph.keys, graph.directed) == (("007", "NA", "lone"), True)
    assert mp.tags(graph) == ["wnt & co"]
    later = mp.pull(graph, color="family", weight="cost")
    assert (colors(later), weights(later)) == ({"007": {"é<&"}, "NA": {"b", "c"}}, [1e-5, 2])
    assert colors(mp.read_graph(tmp_path / "graph", color="family")) == colors(later)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_what_igraph_writes_is_matched_by_name(tmp_path, save, kind):
    source = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": ["TP53", "007", "NA"]})
    source.es["cost"] = [1e-5, 3]
    source["motif_runs"] = '{"format": 1, "runs": {"wnt": {}}}'
    source.write(str(tmp_path / "graph"), kind)
    graph = mp.read_graph(tmp_path / "graph", save("007,red\n"), weight="cost")
    assert (colors(graph), weights(graph)) == ({graph.keys[1]: {"red"}}, [1e-5, 3])
    assert mp.tags(graph) == ["wnt"]
    assert mp.read_graph(tmp_path / "graph", key="name").keys == ("TP53", "007", "NA")


def test_networkx_edge_lists_keep_their_attributes(tmp_path):
    attributes = {"cost": np.float64(0.5), "effect": "up, mostly"}
    nx.write_edgelist(
        nx.Graph([("a", "007", attributes), ("007", "c", {"cost": 2})]), tmp_path / "e"
    )
    graph = mp.read_graph(tmp_path / "e", weight="cost", edge_color="effect")
    assert (edges(graph), weights(graph)) == ([("a", "007"), ("007", "c")], [0.5, 2])
    assert edge_colors(graph) == ["up, mostly"]


def test_a_gml_list_is_several_colors(save):
    graph = mp.read_graph(save('# made "here\ngraph [ node [ id 1 color "a" color "b" ] ]'))
    assert colors(graph) == {"1": {"a", "b"}}


def test_graphml_reads_nested_nodes_and_skips_drawings(save):
    keys = '<key id="d" for="node" yfiles.type="nodegraphics"/>'
    drawing = '<data key="d"><y:Shape><y:node id="no"/>text</y:Shape></data>'
    body = f'<node id="g">{drawing}<graph>{NODES}</graph></node><edge source="a" target="b"/>'
    graph = mp.read_graph(save(graphml(body, keys)))
    assert (graph.keys, edges(graph)) == (("g", "a", "b"), [("a", "b")])


def test_graphml_is_read_in_the_encoding_that_it_declares(save):
    content = '<?xml version="1.0" encoding="ISO-8859-2"?>' + graphml('<node id="ł"/>')
    assert mp.read_graph(save(content.encode("iso-8859-2"))).keys == ("ł",)


def test_mixed_directions_need_a_decision(save):
    mixed = '<edge source="a" target="b"/>\n<edge source="b" target="a" directed="true"/>'
    path = save(graphml(NODES + mixed))
    with pytest.raises(mp.InputError, match=r"line 5.*directed="):
        mp.read_graph(path)
    assert mp.read_graph(path, directed=False).number_of_edges() == 1


def test_lad_lists_edges_from_one_end_or_both(save):
    path = save("4\n2 1 2\n1 0\n1 2\n0\n")
    assert edges(mp.read_graph(path)) == [("0", "1"), ("0", "2"), ("2", "2")]
    assert mp.read_graph(path).number_of_nodes() == 4
    assert mp.read_graph(path, directed=True).number_of_edges() == 4


def test_dimacs_has_edges_colors_and_weighted_arcs(save):
    graph = mp.read_graph(save("c note\np edge 4 3\nn 4 7\ne 1 2\ne 2 1\ne 3 2\n"))
    assert (edges(graph), colors(graph)) == ([("1", "2"), ("3", "2")], {"4": {"7"}})
    graph = mp.read_graph(save("p sp 2 2\na 1 2 5\na 2 1 6\n"), weight="weight")
    assert (graph.directed, weights(graph)) == (True, [5, 6])


def test_a_graph_that_declares_no_nodes_is_empty(save):
    for content in ("p tw 0 0\n", "0\n", "graph [ ]", graphml("")):
        assert mp.read_graph(save(content)).keys == ()


@pytest.mark.parametrize(
    ("content", "suffix", "message"),
    [
        ("a pp b\nb pp", ".sif", "line 2.*truncated"),
        ("a pp b 0.5\n", ".sif", r"line 1.*columns=\(1, 3\)"),
        ("a b {}\nb c {'cost': 1", "", "line 2.*truncated"),
        ("p tw 3 2\n1 2\n", "", "truncated: it declares 2 edges and holds 1"),
        ("p tw 3 2\n1 2\n2", "", "line 3.*truncated"),
        ("p tw 3 1\n1 4\n", "", "line 2: there is no node 4"),
        ("p tw 3 1\n0 1\n", "", "line 2: there is no node 0"),
        ("p tw 99999999999 0\n", "", "the limit is"),
        ("3\n1 1\n1 0\n", "", "truncated: it ends after 2 of its 3 nodes"),
        ("1\n0\n1 0\n", "", "line 3: there is more"),
        ("graph [\nnode [ id 1 ]\n", "", "truncated"),
        ("graph [ edge [ source 1 target 2 ] ]", "", "line 1.*'1' is not a node"),
        ("graph [ " + "a [ " * 5000, "", "damaged"),
        (graphml(NODES)[:-5], "", "line 4.*truncated"),
        (graphml(NODES + NODES), "", "line 4: a second node has the id 'a'"),
        (graphml(NODES + '<edge source="a" target="c"/>'), "", "line 4.*'c' is not a node"),
        (graphml(NODES + "<hyperedge/>"), "", "hyperedges"),
        (graphml("</graph><graph>"), "", "second graph"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + graphml(""), "", "entities"),
    ],
    ids=lambda value: value[:30],
)
def test_a_damaged_graph_is_refused(save, content, suffix, message):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(content, suffix))


def test_garbage_collection_resumes_after_a_damaged_file(save):
    with pytest.raises(mp.InputError):
        mp.read_graph(save(graphml(NODES)[:-5]))
    assert gc.isenabled()


def test_yed_labels_name_the_nodes_and_a_key_id_may_serve_nodes_and_edges(save):
    keys = '<key id="d" for="node" yfiles.type="nodegraphics"/><key id="k" for="node" '
    keys += 'attr.name="color"/><key id="k" for="edge" attr.name="weight" attr.type="int"/>'
    node = '<node id="n{}"><data key="d"><y:S><y:NodeLabel>{}</y:NodeLabel></y:S></data>{}</node>'
    body = node.format(0, "RAF1", '<data key="k">red</data>') + node.format(1, "KSR1", "")
    body += '<edge source="n0" target="n1"><data key="k">3</data></edge>'
    graph = mp.read_graph(save(graphml(body, keys)), weight="weight")
    assert (edges(graph), weights(graph)) == ([("RAF1", "KSR1")], [3])
    assert colors(graph) == {"RAF1": {"red"}}


def test_mitab_leaves_out_negative_rows_and_never_names_by_a_synonym(save):
    def row(a, b, negative):
        ids, symbols = (f"uniprotkb:P{a}", f"uniprotkb:P{b}"), (f"hgnc:G{a}", "-")
        aliases = ["entrez gene/locuslink:p38(gene name synonym)"] * 2
        return "\t".join([*ids, *symbols, *aliases, *"---", "taxid:1", *"-" * 25, negative]) + "\n"

    path = save(row(1, 2, "false") + row(3, 4, "-") + row(5, 6, "true"))
    assert edges(mp.read_graph(path)) == [("P1", "P2"), ("P3", "P4")]
    assert edges(mp.read_graph(path, columns=("alias_a", "alias_b"))) == [
        ("G1", "P2"),
        ("G3", "P4"),
    ]
