"""What is typed as text must match a database's integers."""

from pathlib import Path

import networkx as nx
import pytest

import motifplug as mp


@pytest.fixture
def source(sandbox, neo4j_environment, neo4j_server):
    sandbox.run(
        "CREATE (:@Gene {id: 10, name: 'A', family: 7})-[:BINDS]->"
        "(:@Gene {id: 20, name: 'B', family: 7})-[:BINDS]->(:@Gene {id: 30, name: 'C', family: 8})"
    )
    return [neo4j_server.uri, "--label", sandbox.name("Gene"), "--key", "id", "--color", "family"]


def test_text_matches_integer_colors_and_keys(run, source):
    ran = run("find --json", *source, "7", "8")
    assert (ran.node_sets, ran.err) == ([{20, 30}], "")
    assert run("find --json", *source, "7=2", "--include", "10").node_sets == [{10, 20}]
    assert run("path --json", *source, "3", "--from", "30").node_sets == [{10, 20, 30}]
    assert run("nodes --display name", *source, "7", "8").out == "20\tB\n30\tC\n"


def test_a_database_is_drawn_exported_and_screened(run, source):
    assert run("find --plot w.svg -o w.graphml", *source, "7", "8").status == 0
    assert ">A</text>" in Path("w.svg").read_text()
    assert dict(nx.read_graphml("w.graphml").nodes(data="witness")) == {
        "10": False,
        "20": True,
        "30": True,
    }
    Path("m.tsv").write_text("name\tmotif\nno\t8=2\nyes\t7=2\n")
    table = run("batch --json", *source, "m.tsv").json["table"]
    assert [(row["motif"], row["status"]) for row in table] == [("yes", "found"), ("no", "absent")]


def test_a_witnesss_subgraph_of_a_database_is_a_database_graph(source, sandbox, neo4j_driver):
    graph = mp.Neo4jGraph(neo4j_driver, label=sandbox.name("Gene"), key="id")
    part = mp.find_motif(graph, [7, 8], color="family").witness.subgraph(graph)
    assert isinstance(part, mp.Neo4jGraph) and sorted(mp.pull(part).keys) == [20, 30]
