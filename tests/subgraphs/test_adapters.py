"""Every source gives the same answers, as host and as pattern."""

import igraph as ig
import networkx as nx
import pytest

import motifplug as mp
from tests.oracles import subgraphs as oracle

NAMES = "abcdefgh"
COLORS = dict(zip(NAMES, "kkfkffkp", strict=True))
ARCS = {"activates": "ab bc ac bd de be ge gf ef hh dg", "inhibits": "cb ad fh bc"}
ROWS = [(u, v, effect) for effect, arcs in ARCS.items() for u, v in arcs.split()]


def in_networkx(request):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((name, {"name": name, "color": color}) for name, color in COLORS.items())
    graph.add_edges_from((u, v, {"effect": effect}) for u, v, effect in ROWS)
    return graph


def in_igraph(request):
    graph = ig.Graph(directed=True)
    graph.add_vertices(list(NAMES), {"color": list(COLORS.values())})
    graph.add_edges([row[:2] for row in ROWS], {"effect": [row[2] for row in ROWS]})
    return graph


def in_files(request):
    folder = request.getfixturevalue("tmp_path")
    edges, nodes = folder / "edges.csv", folder / "nodes.csv"
    edges.write_text("\n".join(map(",".join, [("source", "target", "effect"), *ROWS])))
    nodes.write_text("\n".join(map(",".join, [("node", "color"), *COLORS.items()])))
    return mp.read_graph(edges, colors=nodes, directed=True)


def in_neo4j(request):
    box = request.getfixturevalue("sandbox")
    box.run(
        "UNWIND $rows AS row CREATE (:@Gene {name: row[0], color: row[1]})",
        rows=[*map(list, COLORS.items())],
    )
    box.run(
        """UNWIND $rows AS row MATCH (u:@Gene {name: row[0]}), (v:@Gene {name: row[1]})
        CREATE (u)-[:REGULATES {effect: row[2]}]->(v)""",
        rows=[*map(list, ROWS)],
    )
    label = box.name("Gene")
    return mp.Neo4jGraph(
        box.driver, label=label, relationship="REGULATES", key="name", directed=True
    )


@pytest.fixture(params=[in_networkx, in_igraph, in_files, in_neo4j])
def source(request):
    return request.param(request)


def names_of(witness):
    return tuple(NAMES[key] if isinstance(key, int) else key for key in witness.nodes)


def test_every_query_answers_alike_from_every_source(source, request):
    reference = in_networkx(request)
    loop = nx.DiGraph()
    loop.add_nodes_from(
        [("x", {"color": "k"}), ("y", {"color": ["k", "f"]}), ("z", {"color": "f"})]
    )
    loop.add_edges_from(["xy", "yz", "xz"], effect="activates")
    given = mp.tree_decomposition(source)
    given.validate(source)
    for keywords in ({}, {"induced": True}, {"color": "color"}, {"edge_color": "effect"}):
        expected = oracle.mappings(reference, loop, **keywords)
        assert mp.count_subgraphs(source, loop, **keywords) == len(expected) > 0
        keywords |= {"method": "iso-triple", "decomposition": given, "limit": None}
        assert set(map(names_of, mp.find_subgraph(source, loop, **keywords).witnesses)) == expected
    assert given.width == oracle.treewidth(reference)
    assert mp.fragmentation(source, 2) == oracle.fragmentation(nx.Graph(reference), 2)
    assert mp.is_isomorphic(source, reference, "color", edge_color="effect")
    assert mp.count_subgraphs(reference, source, color="color", edge_color="effect") == 1


def test_a_decomposition_file_fits_a_source_whatever_colors_the_query_needs(source, tmp_path):
    pattern = nx.DiGraph(["xy"])
    nx.set_node_attributes(pattern, "k", "color")
    mp.write_decomposition(mp.tree_decomposition(source), path := tmp_path / "genes.td")
    keywords = {"color": "color", "method": "iso-triple", "decomposition": path}
    assert mp.count_subgraphs(source, pattern, **keywords) == 4


def test_a_copy_is_tagged_and_loaded_again(source, sandbox_prefix):
    result = mp.find_subgraph(source, nx.DiGraph(["xy", "yz", "xz"]), limit=2)
    mp.annotate(source, result, tag := f"{sandbox_prefix}loops")
    assert mp.load(source, tag).witnesses == result.witnesses != ()
