"""What users saved opens whole. Never change the files in format_*: users keep such.

The same for Neo4j is in tests/adapters/neo4j.
"""

import datetime
import json
import pickle
from pathlib import Path

import igraph
import neo4j
import networkx as nx
import pytest

import motifplug as mp

SAVED = Path(__file__).with_name("format_1")
SAVED_2 = SAVED.with_name("format_2")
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


def test_a_result_that_needs_no_more_is_still_written_in_format_1():
    saved, graph = nx.read_graphml(SAVED / "networkx.graphml"), nx.path_graph("abcd")
    for tag, result in tagged(*"abc").items():
        mp.annotate(graph, result, tag)
    assert json.loads(graph.graph["motif_runs"]) == json.loads(saved.graph["motif_runs"])
    assert dict(graph.nodes(data="motif_tags")) == dict(saved.nodes(data="motif_tags"))
    assert list(graph.edges(data="motif_tags")) == list(saved.edges(data="motif_tags"))


def test_format_1_is_checked_as_far_as_it_holds_the_facts():
    graph = nx.read_graphml(SAVED / "networkx.graphml")
    nx.set_node_attributes(graph, {"a": "kinase", "c": "other"}, "family")
    graph.remove_edge("a", "b")
    lost = "the graph has no edge 'a' - 'b' any more"
    with pytest.warns(mp.MotifplugWarning, match="format 1.*color="):
        assert mp.check(graph, "wnt").problems == [lost]
    recolored = "the node 'c' no longer has the color 'scaffold'"
    assert mp.check(graph, "wnt", color="family").problems == [lost, recolored]
    with pytest.raises(mp.InputError, match="give motif=, color= again"):
        mp.check(graph, "none")
    assert not mp.check(graph, "none", motif=["kinase"], color="family")


@pytest.mark.parametrize("name", ["networkx.graphml", "igraph.graphml", "write_graph.graphml"])
def test_a_graph_saved_in_format_2_loads_checks_refreshes_and_clears(name):
    read, (a, b, c) = READERS[name]
    graph = read(str(SAVED_2 / name))
    path, score, screen = stored = [mp.load(graph, tag) for tag in mp.tags(graph)]
    assert (path.witness.nodes, path.witness.cost, score) == ((a, b, c), 3.0, {a: 0.5, b: 2})
    assert screen.results["pair"].witness.roles == {a: "kinase", b: "adaptor"}
    assert all(mp.check(graph, tag) for tag in mp.tags(graph))
    assert [mp.refresh(graph, tag).to_dict()["query"] for tag in ("path", "screen")] == [
        each.to_dict()["query"] for each in stored[::2]
    ]
    for tag in mp.tags(graph):
        mp.clear(graph, tag)
    with pytest.raises(mp.InputError, match="score"):
        mp.pull(graph, color="score")


def test_annotate_still_writes_format_2():
    graph = nx.read_graphml(SAVED_2 / "networkx.graphml")
    saved = json.loads(graph.graph["motif_runs"])
    for tag in mp.tags(graph):
        mp.annotate(graph, mp.load(graph, tag), tag)
    assert json.loads(graph.graph["motif_runs"]) == saved


def test_a_result_saved_in_format_2_holds_its_pattern_and_its_colors():
    saved = json.loads((SAVED_2 / "result.json").read_text())
    opened, graph = mp.Result.from_dict(saved), nx.path_graph("abc")
    point, duration = neo4j.spatial.CartesianPoint((1, 2)), neo4j.time.Duration(days=2)
    nx.set_node_attributes(
        graph, {"a": datetime.date(2020, 1, 2), "b": point, "c": duration}, "kind"
    )
    mp.annotate(graph, opened, "tag")
    again = mp.refresh(graph, "tag")
    assert (again.witnesses, opened.to_dict()) == (opened.witnesses, saved)
    assert again.to_dict()["asked"] == saved["asked"]


def test_a_newer_format_is_refused_by_name_and_left_alone():
    graph = nx.path_graph("abc")
    newer = graph.graph["motif_runs"] = json.dumps({"format": 3, "runs": ["anything"]})
    result = tagged(*"abc")["wnt"]
    for call in (mp.load, mp.clear, lambda graph, tag: mp.annotate(graph, result, tag)):
        with pytest.raises(mp.InputError, match="stored format 3"):
            call(graph, "wnt")
    assert graph.graph == {"motif_runs": newer}


def test_results_that_the_first_release_pickled_still_open():
    result, screen = (
        pickle.loads((SAVED / f"{name}.pickle").read_bytes()) for name in ("result", "batch")
    )
    assert result.witness.roles == screen.results["x"].witness.roles == {0: "a", 1: "b"}
    assert mp.Result.from_dict(result.to_dict()) == result
    assert list(screen.to_pandas()["status"]) == ["found"]
    graph = nx.path_graph(3)
    mp.annotate(graph, screen, "old")
    assert mp.load(graph, "old").statuses == {"x": "found"}
