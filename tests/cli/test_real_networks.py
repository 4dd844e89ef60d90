"""The command line, NetworkX and igraph answer alike on real protein networks."""

import csv
import functools

import igraph
import networkx as nx
import pytest

import motifplug as mp

TWELVE = ["kinase", "phosphatase", "adaptor", "receptor", "gtpase", "ubiquitin_ligase"]
CASES = [
    ("yeast", {"kinase activity": 2, "phosphatase activity": 1, "DNA binding": 1}, "found"),
    ("yeast", {"transcription factor activity, protein binding": 4, "DNA binding": 4}, "found"),
    ("yeast", {"RNA binding": 6, "hydrolase activity": 3, "transferase activity": 3}, "found"),
    ("yeast", {"hydrolase activity, acting on glycosyl bonds": 4}, "absent"),
    ("yeast", {"signal transducer activity": 6, "lipid binding": 6}, "absent"),
    ("human", {"kinase": 2, "phosphatase": 1, "adaptor": 1}, "found"),
    ("human", dict.fromkeys(TWELVE, 2), "found"),
    ("human", {"olfactory_receptor": 3, "lipase": 1}, "absent"),
    ("human", {"olfactory_receptor": 6, "motor": 6}, "absent"),
]


def records(path):
    with path.open(newline="") as file:
        return list(csv.reader(file, delimiter="\t"))[1:]


@pytest.fixture(scope="module")
def libraries():
    return functools.cache(in_both_libraries)


def in_both_libraries(folder):
    """Built without read_graph, so that the command line's reader is checked too."""
    graph = nx.Graph(map(tuple, records(folder / "edges.tsv")))
    for node, color in records(folder / "nodes.tsv"):
        if node in graph:
            graph.nodes[node].setdefault("color", []).append(color)
    other = igraph.Graph.TupleList(graph.edges)
    other.vs["color"] = [graph.nodes[name].get("color") for name in other.vs["name"]]
    return graph, [mp.pull(graph), mp.pull(other)]


@pytest.mark.parametrize(("species", "motif", "status"), CASES)
def test_all_three_ways_give_the_same_answer(run, shared, libraries, species, motif, status):
    folder = shared / "data" / species
    graph, pulled = libraries(folder)
    slots = [f"{color}={count}" for color, count in motif.items()]
    ran = run("find --json", folder / "edges.tsv", "--colors", folder / "nodes.tsv", *slots)
    assert (ran.status, ran.err) == (int(status == "absent"), "")
    assert [mp.find_motif(each, motif).status for each in pulled] == [status, status]
    for witness in mp.Result.from_dict(ran.json).witnesses:
        assert nx.is_connected(graph.subgraph(witness.nodes))
        assert all(role in graph.nodes[node]["color"] for node, role in witness.roles.items())
        assert sorted(witness.roles.values()) == sorted(c for c in motif for _ in range(motif[c]))


def test_all_three_ways_list_the_same_occurrences(run, shared, libraries):
    folder = shared / "data" / "yeast"
    motif = ["kinase activity", "kinase activity", "phosphatase activity", "DNA binding"]
    files = [folder / "edges.tsv", "--colors", folder / "nodes.tsv"]
    listed = set(map(frozenset, run("find --json --limit all", *files, *motif).node_sets))
    assert listed
    for pulled in libraries(folder)[1]:
        result = mp.find_motif(pulled, motif, limit=None)
        named = [[result.names.get(key, key) for key in each.nodes] for each in result.witnesses]
        assert set(map(frozenset, named)) == listed
