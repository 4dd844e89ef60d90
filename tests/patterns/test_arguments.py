"""Conditions on each kind of graph in memory, their mistakes, and stored answers."""

import io
import pickle

import igraph
import networkx as nx
import pandas as pd
import pytest

import motifplug as mp

pytestmark = pytest.mark.filterwarnings("error")

KINDS = {"c1": "compound", "c2": "compound", "c3": "compound", "g": "gene", "h": "gene"}
KINDS |= {"pd": "disease"}
MASS = {"c1": 200, "c2": 300, "c3": 700}
EDGES = [
    ("c1", "g", "binds", 50),
    ("c2", "g", "binds", 20),
    ("c2", "pd", "treats", None),
    # Only an edge of another type is potent enough.
    ("c3", "g", "binds", 900),
    ("c3", "g", "represses", 5),
    ("c3", "h", "binds", 10),
    ("g", "pd", "causes", None),
    ("h", "pd", "causes", None),
]
TYPED = {"color": "kind", "edge_color": "type"}
POTENT = {("drug", "target"): lambda edge: edge["nM"] < 100}
UNTRIED = [("drug", "illness")]


@pytest.fixture
def drugs():
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((key, {"kind": kind}) for key, kind in KINDS.items())
    nx.set_node_attributes(graph, MASS, "mass")
    graph.add_edges_from((u, v, {"type": t} | ({"nM": nm} if nm else {})) for u, v, t, nm in EDGES)
    return graph


def lead_pattern():
    pattern = nx.DiGraph()
    kinds = {"drug": "compound", "target": "gene", "illness": "disease"}
    pattern.add_nodes_from((role, {"kind": kind}) for role, kind in kinds.items())
    pattern.add_edge("drug", "target", type="binds")
    pattern.add_edge("target", "illness", type="causes")
    return pattern


def table(*rows):
    return io.StringIO("\n".join(",".join(str(cell or "") for cell in row) for row in rows))


def in_form(graph, form):
    if form == "igraph":
        return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    if form == "graphml":
        return mp.read_graph(io.StringIO("\n".join(nx.generate_graphml(graph))))
    if form == "tables":
        nodes = table(("node", "kind", "mass"), *((k, v, MASS.get(k)) for k, v in KINDS.items()))
        edges = table(("source", "target", "type", "nM"), *EDGES)
        return mp.read_graph(edges, nodes, directed=True, color="kind")
    return graph


def leads(graph, **conditions):
    result = mp.find_subgraph(graph, lead_pattern(), **TYPED, limit=None, **conditions)
    count = mp.count_subgraphs(graph, lead_pattern(), **TYPED, **conditions)
    assert count == len(result.witnesses)
    return {" ".join(result.names.get(k, k) for k in w.nodes[:2]) for w in result.witnesses}


@pytest.mark.parametrize("form", ["networkx", "igraph", "graphml", "tables"])
def test_each_kind_of_graph_takes_each_kind_of_condition(drugs, form):
    graph = in_form(drugs, form)
    assert leads(graph, edge_where=POTENT) == {"c1 g", "c2 g", "c3 h"}
    assert leads(graph, edge_where=POTENT, forbid=UNTRIED) == {"c1 g", "c3 h"}
    assert leads(graph, where={"drug": lambda node: node["mass"] < 500}) == {"c1 g", "c2 g"}
    for genes in {"h", "unknown"}, ["h"], pd.Series(["h"]), {"h": 0.1}, drugs.subgraph("h").nodes:
        assert leads(graph, where={"target": genes}) == {"c3 h"}
    assert leads(graph, where={"target": set()}) == set()


def test_a_pulled_graph_shows_what_it_carries_and_names_what_it_lacks(drugs):
    nx.set_edge_attributes(
        drugs, {edge: drugs.edges[edge].get("nM", 1) for edge in drugs.edges}, "nM"
    )
    pulled = mp.pull(drugs, "kind", "nM", edge_color="type")
    assert leads(pulled, edge_where=POTENT) == {"c1 g", "c2 g", "c3 h"}
    assert len(leads(pulled, where={"drug": lambda node: node["kind"] == "compound"})) == 4
    with pytest.raises(mp.InputError, match=r"no node has the attribute 'mass'.*a pulled graph"):
        leads(pulled, where={"drug": lambda node: node.get("mass", 0) > 1})


def test_a_callable_is_asked_once_for_each_node_that_could_match():
    asked = []
    graph = nx.cycle_graph(5)
    nx.set_node_attributes(graph, {node: node for node in graph}, "id")
    where = dict.fromkeys(range(3), lambda node: asked.append(node["id"]) or node["id"] > 0)
    assert mp.count_subgraphs(graph, nx.path_graph(3), where=where, exclude=[4]) == 2
    assert asked == [0, 1, 2, 3]


def test_an_error_in_a_callable_stays_its_own_and_names_the_place(drugs):
    with pytest.raises(KeyError) as caught:
        leads(drugs, where={"target": lambda node: node["mass"] > 1})
    assert caught.value.__notes__ == ["where['target'] raised this on the node 'g'"]


@pytest.mark.parametrize("test", [{"c1"}, lambda node: node.get("msas")])
def test_a_condition_that_keeps_nothing_draws_a_warning(drugs, test):
    with pytest.warns(mp.MotifplugWarning, match=r"where\['target'\] keeps no node"):
        assert not leads(drugs, where={"target": test})


@pytest.mark.parametrize("call", [mp.find_subgraph, mp.count_subgraphs, mp.find_tree])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"where": {"drgu": {"c1"}}}, "not a node of the pattern; did you mean 'drug'"),
        ({"where": {"drug": "n.mass < 500"}}, "only a Neo4jGraph takes"),
        ({"where": {"drug": None}}, "must be a set of keys"),
        ({"where": {"drug": 5}}, "takes a list of nodes"),
        ({"where": {"c1"}}, "must be a mapping"),
        ({"edge_where": {("target", "drug"): bool}}, r"it has \('drug', 'target'\)"),
        ({"edge_where": {("drug", "illness"): bool}}, "not an edge of the pattern"),
        ({"edge_where": {"drug": bool}}, "takes pairs"),
        ({"edge_where": {("drug", "target"): {"binds"}}}, "must be a callable"),
        ({"forbid": [("drug", "cure")]}, "'cure', which is not a node of the pattern"),
        ({"forbid": ("drug", "illness")}, "takes pairs"),
        ({"forbid": [("drug", "target")]}, "nothing could match"),
        ({"distinct": "copy"}, "True, False or 'copies'"),
    ],
)
def test_a_mistaken_condition_is_refused(drugs, call, arguments, message):
    with pytest.raises(mp.InputError, match=message):
        call(drugs, lead_pattern(), color="kind", **arguments)


def test_node_sets_cannot_be_counted():
    with pytest.raises(mp.InputError, match="cannot count node sets"):
        mp.count_subgraphs(nx.path_graph(3), nx.path_graph(2), distinct=True)


def test_a_copy_that_two_unlike_nodes_can_share_is_still_one():
    ends = {"distinct": "copies", "where": {0: {"a", "b"}}}
    graph, edge = nx.Graph(["ab", "bc", "cd"]), nx.path_graph(2)
    assert mp.count_subgraphs(graph, edge, where=ends["where"]) == 3
    assert mp.count_subgraphs(graph, edge, **ends) == 2


@pytest.mark.parametrize("form", ["networkx", "igraph"])
def test_check_tests_the_conditions_and_refresh_asks_with_them(drugs, form):
    given = {"where": {"drug": lambda node: node["mass"] < 500}, "edge_where": POTENT}
    pattern = in_form(lead_pattern(), form)
    result = mp.find_subgraph(drugs, pattern, **TYPED, **given, forbid=UNTRIED, limit=None)
    mp.annotate(drugs, pickle.loads(pickle.dumps(result)), "leads")
    assert mp.check(drugs, "leads", **given)
    for ask in mp.check, mp.refresh:
        with pytest.raises(mp.InputError, match="give where=, edge_where= again"):
            ask(drugs, "leads")

    drugs.nodes["c1"]["mass"] = 600
    drugs.edges["c1", "g", 0]["nM"] = 500
    drugs.add_edge("c1", "g", type="represses", nM=1)
    drugs.add_edge("c1", "pd", type="treats")
    problems = mp.check(drugs, "leads", **given).problems
    assert [problem.partition("[")[0] for problem in problems] == [
        "the node 'c1' no longer meets where",
        "the edge 'c1' -> 'g' no longer meets edge_where",
        "the graph now has the edge 'c1' -> 'pd'",
    ]
    drugs.nodes["c3"]["mass"] = 100
    assert [w.nodes for w in mp.refresh(drugs, "leads", **given).witnesses] == [("c3", "h", "pd")]


def test_a_wide_table_has_a_row_for_each_witness(drugs):
    result = mp.find_subgraph(drugs, lead_pattern(), **TYPED, where={"target": {"h"}})
    wide = result.to_pandas(wide=True)
    assert wide.to_dict("index") == {1: {"drug": "c3", "target": "h", "illness": "pd"}}
    nothing = mp.find_subgraph(drugs, lead_pattern(), **TYPED, where={"target": set()})
    assert list(nothing.to_pandas(wide=True).columns) == list(wide.columns)

    paths = mp.find_path(nx.path_graph(3, nx.DiGraph), range(2, 4), source=0, limit=None)
    assert paths.to_pandas(wide=True).to_dict("list") == {
        "cost": [1, 2],
        0: [0, 0],
        1: [1, 1],
        2: [None, 2],
    }
