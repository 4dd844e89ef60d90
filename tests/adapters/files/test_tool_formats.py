"""What Cytoscape, Gephi, NDEx, Pajek and yEd save."""

import gzip
import json

import networkx as nx
import pytest

import motifplug as mp

from .views import colors, edges, weights

# Each holds KSR1 - RAF1 with the weight 0.5, a lone node, and the colors below.
COLORS = {"RAF1": {"kinase"}, "KSR1": {"scaffold"}, "é": {"kinase"}}
GEXF = """<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="undirected">
<attributes class="node"><attribute id="0" title="family" type="string"><default>kinase</default>
</attribute><attribute id="1" title="aliases" type="liststring"/></attributes>
<nodes><node id="1" label="RAF1"><attvalues><attvalue for="1" value="[a, b]"/></attvalues></node>
<node id="2" label="KSR1"><attvalues><attvalue for="0" value="scaffold"/></attvalues></node>
<node id="3" label="é"/></nodes>
<edges><edge id="0" source="2" target="1" weight="0.5"/></edges></graph></gexf>
"""
XGMML = """<?xml version="1.0"?>
<graph label="n" xmlns="http://www.cs.rpi.edu/XGMML" directed="0"><att name="name" value="n"/>
<node id="1" label="RAF1"><att name="family" type="list"><att value="kinase"/></att></node>
<node id="2" label="KSR1"><att name="family" value="scaffold"/><graphics x="1"/></node>
<node id="3" label="é"><att name="family" value="kinase"/>
<att><graph><node xlink:href="#1"/></graph></att></node>
<edge source="2" target="1"><att name="weight" type="real" value="0.5"/></edge></graph>
"""
NODES = [
    {"data": {"id": str(number), "name": name, "family": [*family]}}
    for number, (name, family) in enumerate(COLORS.items(), 1)
]
EDGES = [{"data": {"id": "9", "source": "2", "target": "1", "weight": 0.5}}]
DECLARED = {
    "nodes": {"name": {"d": "string", "a": "n"}, "family": {"d": "string", "v": "kinase"}},
    "edges": {"weight": {"d": "double"}},
}
CX2 = [
    {"CXVersion": "2.0", "hasFragments": True},
    {"attributeDeclarations": [DECLARED]},
    {"nodes": [{"id": 1, "v": {"n": "RAF1"}}, {"id": 2, "v": {"n": "KSR1", "family": "scaffold"}}]},
    {"edges": [{"id": 0, "s": 2, "t": 1, "v": {"weight": 0.5}}]},
    {"nodes": [{"id": 3, "v": {"n": "é"}}]},
    {"status": [{"success": True}]},
]
PAJEK = """% typed
*Network n
*Vertices 3
1 "RAF1" 0 0 ellipse family kinase
2 "KSR1" 0 0 ellipse family scaffold
3 "é" 0 0 ellipse family kinase

*Arcs
*Edges :1 "binds"
% more
2 1 0.5
"""
SAVED = {
    "GEXF 1.3": GEXF,
    "GEXF of Gephi 0.9": GEXF.replace("gexf.net", "www.gexf.net"),
    "GEXF 1.2": GEXF.replace("gexf.net/1.3", "www.gexf.net/1.2draft"),
    "GEXF 1.1": GEXF.replace("gexf.net/1.3", "www.gexf.net/1.1draft"),
    "XGMML": XGMML,
    "cyjs": json.dumps({"data": {}, "elements": {"nodes": NODES, "edges": EDGES}}, indent=1),
    "cyjs as a list": json.dumps(EDGES + NODES),
    "CX2": json.dumps(CX2, indent=1),
    "Pajek": PAJEK,
}


@pytest.mark.parametrize(
    "encode",
    [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))],
    ids=["plain", "packed on Windows"],
)
@pytest.mark.parametrize("kind", SAVED)
def test_labels_name_the_nodes_and_attributes_are_kept(save, kind, encode):
    graph = mp.read_graph(save(encode(SAVED[kind])), color="family", weight="weight")
    assert (edges(graph), weights(graph), graph.directed) == ([("KSR1", "RAF1")], [0.5], False)
    assert colors(graph) == COLORS
    assert mp.read_graph(save(SAVED[kind]), key="id").keys == ("1", "2", "3")


@pytest.mark.parametrize("kind", SAVED)
def test_nodes_that_share_a_label_stay_apart(save, kind):
    assert mp.read_graph(save(SAVED[kind].replace("KSR1", "RAF1"))).keys == ("1", "2", "3")


@pytest.mark.parametrize("kind", SAVED)
def test_a_file_cut_short_is_named_with_a_line(save, kind):
    path = save(SAVED[kind][:-45])
    with pytest.raises(mp.InputError, match=rf"{path.name}, line \d+: .*truncated"):
        mp.read_graph(path)


@pytest.mark.parametrize(
    "content",
    [
        GEXF.replace('"undirected"', '"directed"'),
        GEXF.replace("<edge ", '<edge type="directed" '),
        XGMML.replace('directed="0"', 'directed="1"'),
        PAJEK.replace("*Arcs", "*Edges").replace("*Edges :", "*Arcs :"),
    ],
)
def test_a_file_says_whether_it_is_directed(save, content):
    graph = mp.read_graph(save(content))
    assert (graph.directed, edges(graph)) == (True, [("KSR1", "RAF1")])


@pytest.mark.parametrize(
    "content",
    [
        GEXF.replace("</edges>", '<edge source="1" target="3" type="directed"/></edges>'),
        PAJEK + "*Arcs\n1 3\n",
    ],
)
def test_mixed_directions_need_a_decision(save, content):
    with pytest.raises(mp.InputError, match="directed=True"):
        mp.read_graph(save(content))
    assert sorted(edges(mp.read_graph(save(content), directed=True))) == [
        ("KSR1", "RAF1"),
        ("RAF1", "é"),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GEXF.replace('target="1"', 'target="7"'), "line 8: .*'7' is not a node"),
        (XGMML.replace('target="1"', 'target="7"'), "line 7: .*'7' is not a node"),
        (SAVED["cyjs"].replace('"target": "1"', '"target": "7"'), r"line \d+: .*'7' is not"),
        (SAVED["CX2"].replace('"t": 1', '"t": 7'), r"line \d+: .*7 is not a node"),
        (SAVED["CX2"].replace('"success": true', '"success": false'), "its writer failed"),
        (PAJEK + "1 7\n", "line 12: .*'7' is not a node"),
        (PAJEK + "1\n", "line 12: .*damaged"),
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused(save, content, message):
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(save(content))


@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_pajek])
def test_what_networkx_writes_is_read_back(tmp_path, write):
    source = nx.relabel_nodes(nx.karate_club_graph(), str)
    write(source, tmp_path / "graph")
    graph = mp.read_graph(tmp_path / "graph", color="club", weight="weight")
    assert list(zip(edges(graph), weights(graph), strict=True)) == [
        ((u, v), weight) for u, v, weight in source.edges(data="weight")
    ]
    assert colors(graph) == {node: {club} for node, club in source.nodes(data="club")}
