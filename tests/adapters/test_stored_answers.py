"""annotate, check and refresh do the same on NetworkX, igraph and Neo4j."""

import cProfile
import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import motifplug as mp
from tests.adapters.neo4j.helpers import dump, open_graph

FAMILIES = ["x", "y", "z", "x", "w"]
ARCS = [(0, 1, 1.0, "up"), (1, 2, 2.0, "down"), (2, 3, 4.0, "up"), (3, 4, 8.0, "up")]


class InNetworkX:
    def __init__(self, _):
        self.graph, self.tag = nx.DiGraph(), "tag"
        self.graph.add_nodes_from((node, {"family": own}) for node, own in enumerate(FAMILIES))
        self.graph.add_edges_from((u, v, {"cost": c, "effect": e}) for u, v, c, e in ARCS)

    def set_node(self, node, name, value):
        self.graph.nodes[node][name] = value

    def set_edge(self, u, v, **values):
        self.graph.add_edge(u, v, **values)

    def remove_edge(self, u, v):
        self.graph.remove_edge(u, v)

    def values(self, name):
        return nx.get_node_attributes(self.graph, name)

    def state(self):
        return repr([self.graph.graph, self.graph.nodes(data=True), self.graph.edges(data=True)])


class InIgraph:
    def __init__(self, _):
        self.graph, self.tag = igraph.Graph.from_networkx(InNetworkX(None).graph), "tag"

    def set_node(self, node, name, value):
        self.graph.vs[node][name] = value

    def set_edge(self, u, v, **values):
        edge = self.graph.get_eid(u, v, error=False)
        (self.graph.add_edge(u, v) if edge < 0 else self.graph.es[edge]).update_attributes(values)

    def remove_edge(self, u, v):
        self.graph.delete_edges([(u, v)])

    def values(self, name):
        found = ((node.index, node.attributes().get(name)) for node in self.graph.vs)
        return {node: value for node, value in found if value is not None}

    def state(self):
        members = [*self.graph.vs, *self.graph.es]
        return repr([self.graph.attributes(), *(member.attributes() for member in members)])


class InNeo4j:
    EDGE = "MATCH (u:@Protein {name: $u}), (v:@Protein {name: $v}) MERGE (u)-[r:INTERACTS]->(v)"

    def __init__(self, request):
        self.box = request.getfixturevalue("sandbox")
        self.graph, self.tag = open_graph(self.box, directed=True), self.box.name("tag")
        self.box.run(
            "UNWIND range(0, 4) AS i CREATE (:@Protein {name: i, family: $f[i]})", f=FAMILIES
        )
        for u, v, cost, effect in ARCS:
            self.set_edge(u, v, cost=cost, effect=effect)

    def set_node(self, node, name, value):
        self.box.run("MATCH (n:@Protein {name: $n}) SET n += $values", n=node, values={name: value})

    def set_edge(self, u, v, **values):
        self.box.run(f"{self.EDGE} SET r += $values", u=u, v=v, values=values)

    def remove_edge(self, u, v):
        self.box.run(f"{self.EDGE} DELETE r", u=u, v=v)

    def values(self, name):
        rows = self.box.run("MATCH (n:@Protein) RETURN n.name, n[$name]", name=name)
        return {node: value for node, value in rows if value is not None}

    def state(self):
        return dump(self.box)


@pytest.fixture(params=[InNetworkX, InIgraph, InNeo4j])
def place(request):
    return request.param(request)


def signal():
    pattern = nx.DiGraph([("p", "q", {"effect": "up"}), ("q", "r", {"effect": "down"})])
    nx.set_node_attributes(pattern, {"p": "x", "q": ["y", "w"], "r": None}, "family")
    return pattern


QUERIES = [
    lambda g: mp.find_motif(g, iter(["x", {"z", "w"}]), gaps=1, include=iter([0]), color="family"),
    lambda g: mp.max_motif(g, pd.Series(["x", "y", "y"]).value_counts(), color="family", limit=2),
    lambda g: mp.closest_motif(g, ["y", "w"], delete=np.inf, exclude={4}, color="family"),
    lambda g: mp.lightest_motif(g, ["x", "z"], "cost", {(3, "x"): 2}, color="family"),
    lambda g: mp.min_components(g, ["y", "w"], color="family"),
    lambda g: mp.find_path(g, range(2, 4), {0, 1}, weight=mp.Confidence("cost", 10), limit=None),
    lambda g: mp.find_path(mp.pull(g, "family", "cost"), ["x", None, "z"]),
    lambda g: mp.find_tree(g, signal(), color="family"),
    lambda g: mp.find_subgraph(g, signal(), True, "family", edge_color="effect"),
    lambda g: mp.internal_out_tree(g, 2),
    lambda g: mp.batch(g, {"a": ["x", "y"], "b": ["y", "w"]}, color="family", seed=1),
    lambda g: mp.batch(g, {"a": ["x", "y"], "b": ["y", "w"]}, "count_motif", color="family"),
]


def test_every_query_is_stored_whole_and_asked_again_alike(place):
    before = place.state()
    for query in QUERIES:
        answer = query(place.graph)
        mp.annotate(place.graph, pickle.loads(pickle.dumps(answer)), place.tag)
        assert mp.load(place.graph, place.tag).to_dict() == answer.to_dict()
        assert mp.check(place.graph, place.tag).problems == []
        assert mp.refresh(place.graph, place.tag) == answer
    mp.clear(place.graph, place.tag)
    assert place.state() == before


def test_check_names_each_color_edge_and_weight_that_changed(place):
    graph, tag = place.graph, place.tag
    mp.annotate(graph, mp.find_path(graph, list("xyzx"), weight="cost", color="family"), tag)
    place.set_node(4, "family", "elsewhere")
    place.set_edge(3, 4, cost=None)
    assert mp.check(graph, tag)
    place.set_node(0, "family", "w")
    place.set_edge(0, 1, cost=3)
    place.set_edge(2, 3, cost=None)
    place.remove_edge(1, 2)
    place.set_edge(2, 1, cost=2)
    before, report = place.state(), mp.check(graph, tag)
    assert not report and place.state() == before
    assert report.problems == [
        "the graph has no edge 1 -> 2 any more",
        "the node 0 no longer has the color 'x'",
        "the edge 0 -> 1 cost 1, and now costs 3",
        "the edge 2 -> 3 cost 4, and now has no valid weight",
    ]


def test_a_weight_that_changed_before_annotate_shows_in_the_cost(place):
    result = mp.lightest_motif(place.graph, ["x", "y"], "cost", color="family")
    place.set_edge(0, 1, cost=3)
    mp.annotate(place.graph, result, place.tag)
    [problem] = mp.check(place.graph, place.tag).problems
    assert problem.endswith("was 1, and is 3")


def test_a_copy_needs_its_edge_types_and_an_induced_one_its_gaps(place):
    result = mp.find_subgraph(place.graph, signal(), True, "family", edge_color="effect")
    mp.annotate(place.graph, result, place.tag)
    place.set_node(1, "family", "w")
    assert mp.check(place.graph, place.tag)
    place.set_edge(1, 2, effect="up")
    place.set_edge(2, 0)
    assert mp.check(place.graph, place.tag).problems == [
        "the edge 1 -> 2 no longer has the color 'down'",
        "the graph now has the edge 2 -> 0",
    ]


def test_an_absence_or_a_count_is_asked_again(place):
    graph, motifs = place.graph, {"apart": ["y", "w"], "pair": ["x", "y"]}
    answers = {
        "one": mp.find_motif(graph, motifs["apart"], color="family"),
        "batch": mp.batch(graph, motifs, color="family"),
        "counts": mp.batch(graph, motifs, "count_motif", color="family"),
    }
    for name, answer in answers.items():
        mp.annotate(graph, answer, place.tag + name)
    place.set_edge(1, 4)
    place.set_edge(1, 3)
    assert [mp.check(graph, place.tag + name).problems for name in answers] == [
        ["the answer was absent, and now has the witness [1, 4]"],
        ["apart: the answer was absent, and now has the witness [1, 4]"],
        ["pair: the count was 1, and is 2", "apart: the count was 0, and is 1"],
    ]
    assert mp.refresh(graph, place.tag + "one").status == "found"
    assert mp.check(graph, place.tag + "one")
    assert len(mp.refresh(graph, place.tag + "batch", limit=2).results["pair"].witnesses) == 2


def test_annotate_refuses_a_changed_color_only_if_it_came_from_this_graph(place):
    graph, mapping = place.graph, dict(enumerate(FAMILIES))
    own = [
        mp.find_motif(graph, ["x", "y"], color="family"),
        mp.find_motif(mp.pull(graph, "family"), ["x", "y"]),
        mp.batch(graph, [["x", "y"]], color="family"),
    ]
    place.set_node(1, "family", "w")
    before = place.state()
    for answer in own:
        with pytest.raises(mp.MotifplugError, match="1 no longer has the color 'y', so nothing"):
            mp.annotate(graph, answer, place.tag)
    assert place.state() == before
    mp.annotate(graph, mp.find_motif(InNetworkX(None).graph, ["x", "y"], color="family"), place.tag)
    mp.annotate(graph, mp.find_motif(graph, ["x", "y"], color=mapping), place.tag)
    for call in (mp.check, mp.refresh):
        with pytest.raises(mp.InputError, match="give color= again"):
            call(graph, place.tag)
        assert call(graph, place.tag, color=mapping)
    assert len(mp.check(graph, place.tag, color=mapping | {0: "w"}).problems) == 1
    with pytest.raises(mp.InputError, match="takes no 'gaps'"):
        mp.check(graph, place.tag, color=mapping, gaps=1)


def test_values_become_properties_and_clear_takes_them_back(place):
    graph, tag, before = place.graph, place.tag, place.state()
    frame = pd.DataFrame({0: [3, 4], "share": [0.5, np.nan]}, index=[2, 1])
    for values, expected in [
        ({0: np.int64(7), 1: "text", 2: None}, {tag: {0: 7, 1: "text"}}),
        (frame, {f"{tag}_0": {2: 3, 1: 4}, f"{tag}_share": {2: 0.5}, tag: {}}),
        (frame[0], {tag: {2: 3, 1: 4}, f"{tag}_0": {}}),
        ({3, 4}, {tag: {3: True, 4: True}}),
    ]:
        mp.annotate(graph, values, tag)
        assert {name: place.values(name) for name in expected} == expected
        stored = mp.load(graph, tag)
        assert stored.equals(values) if hasattr(values, "equals") else stored == values
        assert mp.check(graph, tag)
    with pytest.raises(mp.InputError, match="no query"):
        mp.refresh(graph, tag)
    mp.clear(graph, tag)
    assert place.state() == before


def test_values_that_do_not_fit_write_nothing(place):
    place.set_node(4, f"{place.tag}_mine", 1)
    before = place.state()
    for values, message in [
        (pd.DataFrame({"new": [1], "mine": [2]}), "property '.*_mine' that this tag did not write"),
        ({0: 1, 9: 1}, "no node 9"),
        (pd.Series([1, 2], index=[0, 0]), "node 0 twice"),
        ({0: object()}, "cannot be stored"),
        ([0, 1], "not list"),
    ]:
        with pytest.raises(mp.MotifplugError, match=message):
            mp.annotate(place.graph, values, place.tag)
    assert place.state() == before


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("call", "write_graph", "which is no query"),
        ("where", "n.name = 'stored'", "give where= again"),
        ("color", {"via": {"relationship": "R", "property": "p", "where": "true"}}, "color= again"),
    ],
)
def test_a_stored_name_or_condition_is_never_run(name, value, message):
    graph = InNetworkX(None).graph
    mp.annotate(graph, mp.find_motif(graph, ["y", "w"], color="family"), "tag")
    stored = json.loads(graph.graph["motif_runs"])
    run = stored["runs"]["tag"]
    (run["query"] if name == "call" else run["asked"]["arguments"])[name] = value
    graph.graph["motif_runs"] = json.dumps(stored)
    for call in (mp.check, mp.refresh):
        with pytest.raises(mp.InputError, match=message):
            call(graph, "tag")


def test_a_pulled_graph_holds_every_kind_of_tag_and_saves_it(tmp_path):
    graph = mp.pull(nx.relabel_nodes(InNetworkX(None).graph, str), "family", "cost")
    answers = {"screen": mp.batch(graph, {"a": ["x", "y"]}), "score": {"0": 1.5}}
    answers["path"] = mp.find_path(graph, ["x", "y"])
    for tag, answer in answers.items():
        mp.annotate(graph, answer, tag)
    mp.write_graph(graph, tmp_path / "saved.graphml")
    saved = nx.read_graphml(tmp_path / "saved.graphml")
    assert {tag: mp.load(saved, tag) for tag in answers} == answers
    assert (saved.nodes["0"]["score"], saved.nodes["0"]["screen"]) == (1.5, True)
    assert all(mp.check(graph, tag) for tag in answers)
    assert mp.refresh(graph, "path") == answers["path"]
    with pytest.raises(mp.InputError, match="no node 0"):
        mp.write_graph(graph, tmp_path / "other.graphml", {"t": mp.find_path(nx.path_graph(2), 2)})


def test_check_names_a_new_edge_between_components_and_a_value_without_its_node():
    graph = InNetworkX(None).graph
    mp.annotate(graph, mp.min_components(graph, ["y", "w"], color="family"), "parts")
    mp.annotate(graph, {0: 1, 1: 2}, "score")
    graph.add_edge(4, 1)
    graph.remove_node(0)
    assert mp.check(graph, "parts").problems == ["the graph now has the edge 1 - 4"]
    assert mp.check(graph, "score").problems == ["the graph has no node 0 any more"]


def test_the_work_of_check_is_linear_in_the_witnesses():
    def calls_to_check(count):
        graph = nx.path_graph(count + 1)
        nx.set_edge_attributes(graph, 1.0, "cost")
        mp.annotate(graph, mp.find_path(graph, 2, weight="cost", limit=None), "all")
        with cProfile.Profile() as profile:
            assert mp.check(graph, "all")
        return sum(entry.callcount for entry in profile.getstats())

    assert calls_to_check(400) < 5 * calls_to_check(100)
