"""What users saved in format 1 opens whole. Never change the files in format_1: users keep such.

The same for Neo4j is in tests/adapters/neo4j.
"""

import json
from pathlib import Path

import igraph
import networkx as nx
import pytest

import motifplug as mp

SAVED = Path(__file__).with_name("format_1")
ODD_KEYS = ("a", 1, 2**70, 2.5, ("x", (1, None)), frozenset({1, "b"}), b"\x00", float("inf"))
ODD = mp.Result(
    "timeout",
    (mp.Witness(ODD_KEYS, (("a", 1), (b"\x00", 2.5)), dict.fromkeys(ODD_KEYS) | {1: 7}, 1.5),),
    complete=False,
    error_bound=5e-10,
    method="sieve",
    seed=2**64,
    elapsed=0.25,
    query={"call": "lightest_motif", "motif": [7], "gaps": 7},
    names={1: "β-catenin"},
)


def tagged(a, b, c):
    """The results under the tags of the saved graphs, whose nodes have these keys."""
    wnt = mp.Witness((a, b, c), ((a, b), (b, c)), {a: "kinase", b: None, c: "scaffold"}, 1)
    pair = mp.Witness((b, c), ((b, c),), {b: 0, c: 1}, None)
    return {
        "none": mp.Result("absent", (), True, 1e-10, "sieve", 3, 0.5, {"call": "find_motif"}),
        "pair": mp.Result("found", (pair,), True, 0.0, "search", 2, 0.5, {"call": "find_tree"}),
        "wnt": mp.Result("found", (wnt,), True, 0.0, "search", 1, 0.5, {"call": "find_motif"}),
    }


READERS = {
    "networkx.graphml": (nx.read_graphml, "abc"),
    "networkx.gml": (nx.read_gml, "abc"),
    "igraph.graphml": (igraph.Graph.Read_GraphML, range(3)),
    "igraph.gml": (igraph.Graph.Read_GML, range(3)),
    "write_graph.graphml": (mp.read_graph, "abc"),
}


def test_a_saved_result_opens_and_is_still_saved_alike():
    saved = json.loads((SAVED / "result.json").read_text())
    opened = mp.Result.from_dict(saved)
    assert (opened, opened.query, opened.names) == (ODD, ODD.query, ODD.names)
    assert ODD.to_dict() == saved


@pytest.mark.parametrize("name", READERS)
def test_a_saved_graph_gives_its_tags_back(name):
    read, keys = READERS[name]
    graph, expected = read(str(SAVED / name)), tagged(*keys)
    assert mp.tags(graph) == list(expected)
    for tag, result in expected.items():
        assert mp.load(graph, tag).to_dict() == result.to_dict()
        mp.clear(graph, tag)
    assert mp.tags(graph) == []


def test_annotate_still_writes_format_1():
    saved, graph = nx.read_graphml(SAVED / "networkx.graphml"), nx.path_graph("abcd")
    for tag, result in tagged(*"abc").items():
        mp.annotate(graph, result, tag)
    assert json.loads(graph.graph["motif_runs"]) == json.loads(saved.graph["motif_runs"])
    assert dict(graph.nodes(data="motif_tags")) == dict(saved.nodes(data="motif_tags"))
    assert list(graph.edges(data="motif_tags")) == list(saved.edges(data="motif_tags"))


def test_a_newer_format_is_refused_by_name_and_left_alone():
    graph = nx.path_graph("abc")
    newer = graph.graph["motif_runs"] = json.dumps({"format": 2, "runs": ["anything"]})
    result = tagged(*"abc")["wnt"]
    for call in (mp.load, mp.clear, lambda graph, tag: mp.annotate(graph, result, tag)):
        with pytest.raises(mp.InputError, match="stored format 2"):
            call(graph, "wnt")
    assert graph.graph == {"motif_runs": newer}
