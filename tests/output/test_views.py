"""The frame, the repr, the notebook view and the subgraph."""

import xml.etree.ElementTree as ET

import igraph
import networkx as nx
import pytest

import motifplug as mp
from motifplug._model.text import aligned
from tests.output.conftest import ODD


def test_the_frame_has_a_row_for_each_node(result):
    frame = result.to_pandas()
    assert list(frame.columns) == ["witness", "cost", "node", "name", "role"]
    assert dict(zip(frame.node, frame.role, strict=True)) == result.witness.roles
    assert set(frame.witness) == set(frame.cost) == {1}


def test_the_frame_keeps_tuple_keys_and_integer_roles_beside_a_gap():
    graph = nx.grid_2d_graph(1, 3)
    frame = mp.find_motif(graph, [3, 4], gaps=1, color={(0, 0): 3, (0, 2): 4}).to_pandas()
    assert sorted(map(repr, frame.role)) == ["3", "4", "None"]
    assert set(frame.node) == set(graph)


def test_an_absent_result_has_the_same_columns_and_no_rows(graph, result):
    absent = mp.find_motif(graph, ["kinase", "scaffold"])
    assert absent.to_pandas().empty and list(absent.to_pandas()) == list(result.to_pandas())
    assert repr(absent).startswith("absent") and "<table>" not in absent._repr_html_()


def test_the_repr_names_roles_gaps_and_the_cost(result):
    lines = [line.split() for line in repr(result).splitlines()]
    assert {("a", "kinase"), ("b", "(gap)"), ("gaps:", "1")} <= {tuple(line[:2]) for line in lines}


def test_a_timeout_never_reads_as_absent_or_certain(graph):
    text = repr(mp.find_motif(graph, ["kinase", "scaffold"], gaps=1, timeout=0))
    assert text.startswith("timeout") and "certain" not in text


def test_a_long_result_has_a_short_repr():
    many = repr(mp.find_path(nx.complete_graph(6), 3, limit=None))
    assert len(many.splitlines()) == 13 and many.endswith("and 50 more")
    assert "and 60 more nodes" in repr(mp.find_path(nx.path_graph(100), 100))


def test_columns_line_up_with_wide_characters():
    assert aligned([["激酶", "x"], ["abc", "y"]]) == ["激酶  x", "abc   y"]


def test_names_stay_text_in_html(odd):
    page = ET.fromstring(odd[1]._repr_html_())
    assert set(ODD) <= {"".join(cell.itertext()) for cell in page.iter("td")}
    assert not list(page.iter("script")) and all(text.count("$") < 2 for text in page.itertext())


def test_views_show_display_names_beside_igraphs_indices(graph):
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    result = mp.find_motif(other, ["kinase"])
    assert result.to_pandas()[["node", "name"]].values.tolist() == [[0, "a"]]
    assert repr(result).splitlines()[2].split() == ["a", "0", "kinase"]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_subgraph_is_an_independent_copy_of_the_same_class(graph, result, kind):
    source = kind(graph)
    mp.annotate(source, result, "t")
    part = result.witness.subgraph(source)
    assert type(part) is kind and set(part) == set("abc") and mp.tags(part) == []
    assert part.number_of_edges() == (4 if source.is_directed() else 2)
    part.nodes["a"]["color"] = "changed"
    assert source.nodes["a"]["color"] == "kinase" and mp.tags(source) == ["t"]


def test_an_igraph_subgraph_keeps_its_attributes(graph):
    source = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    part = mp.find_motif(source, ["kinase", "scaffold"], gaps=1).witness.subgraph(source)
    assert part.vs["name"] == list("abc") and part.es["cost"] == [0.5, 0.5]


def test_a_colored_subgraph_can_be_queried_again(graph, result, tmp_path):
    mp.write_graph(graph, tmp_path / "g.graphml")
    for source in mp.pull(graph, weight="cost"), mp.read_graph(tmp_path / "g.graphml"):
        part = result.witness.subgraph(source)
        assert sorted(part.keys) == list("abc") and part.colors_of("c") == ("scaffold", "adaptor")
        assert mp.lightest_motif(part, ["kinase", "adaptor"], "cost", gaps=1).witness.cost == 1


@pytest.mark.parametrize("other", [nx.path_graph(3), igraph.Graph(3), mp.pull(nx.path_graph(3))])
def test_the_subgraph_of_another_graph_is_refused(result, other):
    with pytest.raises(mp.InputError, match="not a node"):
        result.witness.subgraph(other)
