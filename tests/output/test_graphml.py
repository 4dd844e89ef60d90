import copy
import xml.etree.ElementTree as ET

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import motifplug as mp
from tests.output.conftest import ODD


@pytest.fixture
def path(tmp_path):
    return tmp_path / "g.graphml"


def column_types(path):
    keys = ET.parse(path).getroot().findall("{*}key")
    types = {(key.get("for"), key.get("attr.name")): key.get("attr.type") for key in keys}
    assert len(types) == len(keys)
    return types


@pytest.mark.parametrize("convert", [nx.Graph, mp.pull])
def test_a_tag_becomes_columns_and_loads_again(graph, result, path, convert):
    source = convert(graph)
    mp.annotate(source, result, "wnt")
    mp.write_graph(source, path)
    back = nx.read_graphml(path)
    assert back.nodes["a"] == {
        "color": "kinase",
        "motif_tags": "wnt",
        "wnt": True,
        "wnt_rank": 1,
        "wnt_role": "kinase",
    }
    assert back.nodes["b"]["wnt_role"] == "(gap)" and back.nodes["d"] == {"wnt": False}
    assert [set(edge) for *edge, tagged in back.edges(data="wnt") if tagged] == [{*"ab"}, {*"bc"}]
    assert mp.load(back, "wnt") == mp.load(mp.read_graph(path), "wnt") == result


@pytest.mark.filterwarnings("ignore:.*'id' vertex attribute")
def test_igraph_reads_back_what_it_held(graph, path):
    source = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    mp.write_graph(source, path, {"hit": mp.find_motif(source, ["kinase"])})
    back = igraph.Graph.Read_GraphML(str(path))
    assert back.vs.select(hit=True)["name"] == ["a"] and back.es["cost"] == [0.5] * 4


def test_writing_leaves_the_graph_as_it_was(graph, result, tmp_path):
    before = copy.deepcopy(graph)
    mp.write_graph(graph, tmp_path / "g.graphml.gz", {"wnt": result})
    assert nx.utils.graphs_equal(graph, before)
    assert mp.read_graph(tmp_path / "g.graphml.gz").colors_of("c") == ("scaffold", "adaptor")


def test_each_column_has_one_type_and_missing_values_are_left_out(path):
    graph = nx.Graph()
    graph.add_node(
        0, mixed=1, number=np.int64(1), gone=pd.NA, wide=2**40, huge=2**70, flag=np.True_
    )
    graph.add_node(1, mixed="x", number=float("inf"), gone=np.nan, wide=1, flag=False)
    mp.write_graph(graph, path)
    assert {name: kind for (_, name), kind in column_types(path).items()} == {
        "mixed": "string",
        "number": "double",
        "wide": "long",
        "huge": "string",
        "flag": "boolean",
    }
    assert nx.read_graphml(path).nodes["1"]["number"] == float("inf")


def test_a_tag_does_not_overwrite_the_users_column(graph, result, path):
    mp.write_graph(graph, path, {"Color": result, "selected": result})
    node = nx.read_graphml(path).nodes["a"]
    assert node["color"] == "kinase" and node["motif_Color"] and node["motif_selected"]


def test_only_the_arc_that_a_path_took_is_tagged(path):
    graph = nx.DiGraph(["ab", "ba"])
    mp.write_graph(graph, path, {"t": mp.find_path(graph, 2, source="b")})
    assert nx.get_edge_attributes(nx.read_graphml(path), "t") == {
        ("a", "b"): False,
        ("b", "a"): True,
    }


def test_names_stay_text(odd, path):
    graph, result = odd
    graph.nodes["007"]["note"] = "a\x00b\r\nc"
    mp.write_graph(graph, path, {'<"&>': result})
    back = nx.read_graphml(path)
    assert dict(back.nodes(data='<"&>_role')) == dict(zip(ODD, ODD, strict=True))
    assert back.nodes["007"]["note"] == "a\\x00b\r\nc"


def test_keys_that_would_merge_are_refused(path):
    with pytest.raises(mp.InputError, match="'1'"):
        mp.write_graph(nx.Graph([(1, "1")]), path)


def test_a_bare_result_is_refused_with_the_way_to_write_it(graph, result, path):
    with pytest.raises(mp.InputError, match="map each tag"):
        mp.write_graph(graph, path, result)
