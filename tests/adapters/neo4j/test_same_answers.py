"""A database gives the answers that the same graph gives in memory."""

import csv
import os
import random
from collections import defaultdict

import igraph
import networkx as nx
import pytest

import motifplug as mp
from motifplug.adapters._neo4j.importing import import_graph
from tests.adapters.neo4j.helpers import assert_tag_holds, create, dump, open_graph
from tests.neo4j_fixtures import Sandbox
from tools.neo4j_server import delete_label

QUERIES = [
    lambda g, motif: mp.find_motif(g, motif, limit=None, seed=1),
    lambda g, motif: mp.find_motif(g, motif, gaps=1, limit=3, seed=1),
    lambda g, motif: mp.find_motif(g, motif, size=2, exclude=[0], seed=1),
    lambda g, motif: mp.find_motif(g, motif, include=[1], seed=1),
    lambda g, motif: mp.find_motif(g, motif, method="sieve", seed=1),
    lambda g, motif: mp.find_motif(g, motif, method="color-coding", seed=1),
    lambda g, motif: mp.max_motif(g, motif, seed=1),
    lambda g, motif: mp.closest_motif(g, motif, seed=1),
    lambda g, motif: mp.min_components(g, motif, seed=1),
    lambda g, motif: mp.count_motif(g, motif),
    lambda g, motif: mp.motif_nodes(g, motif),
    lambda g, motif: mp.motif_significance(g, motif, samples=10, seed=1),
]


@pytest.mark.parametrize("seed", range(4))
def test_leaving_other_colors_on_the_server_changes_no_answer(sandbox, seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(16, 30, seed)
    colors = {node: ["abcde"[node % 5], *rng.sample("abcde", rng.randrange(2))] for node in graph}
    nx.set_node_attributes(graph, colors, "color")
    db, motif = create(sandbox, list(graph.edges), colors), rng.choices("abc", k=3)
    for query in QUERIES:
        assert query(db, motif) == query(mp.pull(graph), motif)


def rows(path):
    with path.open() as table:
        return list(csv.reader(table, delimiter="\t"))[1:]


@pytest.fixture
def human(neo4j_driver, sandbox_prefix, shared):
    """It has a prefix of its own, so that no time goes into deleting it from a throwaway server."""
    box = Sandbox(neo4j_driver, f"Human{sandbox_prefix}")
    folder = shared / "data" / "human"
    network = igraph.Graph.TupleList(rows(folder / "edges.tsv"))
    colors = defaultdict(list)
    for name, color in rows(folder / "nodes.tsv"):
        colors[name].append(color)
    network.vs["color"] = [colors[name] for name in network.vs["name"]]
    import_graph(open_graph(box), mp.read_graph(folder / "edges.tsv", folder / "nodes.tsv")._data)
    yield box, network
    if os.environ.get("NEO4J_URI"):
        delete_label(neo4j_driver, box.name("Protein"))
        box.empty()


def test_the_human_network_answers_as_from_igraph_and_is_restored_by_clear(human):
    box, network = human
    db, tag = open_graph(box), box.name("tag")
    graph, names = mp.pull(db), network.vs["name"]
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (17_154, 281_901)
    small = ["phosphatase", "adaptor", "channel"]
    from_igraph = mp.find_motif(network, small, limit=None).witnesses
    assert len(from_igraph) > 10
    assert {frozenset(w.nodes) for w in mp.find_motif(db, small, limit=None).witnesses} == {
        frozenset(names[node] for node in w.nodes) for w in from_igraph
    }

    before, motif = dump(box), {"kinase": 3, "phosphatase": 2, "adaptor": 2, "receptor": 1}
    result = mp.find_motif(db, motif, seed=3)
    assert network.subgraph(result.witness.nodes).is_connected()
    mp.annotate(db, result, tag)
    assert_tag_holds(box, tag, result)
    assert mp.find_motif(db, motif, seed=3) == mp.find_motif(graph, motif, seed=3) == result
    unlabeled = open_graph(box, label=None, relationship=None, where=box.own_or_ours)
    assert mp.find_motif(unlabeled, motif, seed=3) == result
    mp.clear(db, tag)
    assert dump(box) == before
