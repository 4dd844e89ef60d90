import json

import networkx as nx
import pytest
from click.testing import CliRunner

import motifplug as mp
from motifplug._cli import main
from tests.adapters.neo4j.helpers import create, dump, open_graph

EDGES, COLORS = ["ab", "bc", "ac", "cd", "de"], {"a": "x", "b": "y", "c": "x", "d": "z"}


@pytest.fixture
def db(sandbox):
    return create(sandbox, EDGES, COLORS)


def test_counts_per_node_name_even_the_nodes_of_other_colors(sandbox, db):
    db = open_graph(sandbox, cache=False)
    pair = nx.path_graph(2)
    nx.set_node_attributes(pair, dict(enumerate("xy")), "color")
    expected = {"a": 1, "b": 2, "c": 1, "d": 0, "e": 0}
    assert mp.count_motif(db, ["x", "y"], per_node=True) == expected
    assert mp.count_subgraphs(db, pair, color="color", per_node=True) == expected


def test_the_commands_count_in_the_database_and_store_on_its_nodes(sandbox, db, neo4j_environment):
    def run(command, *words):
        scope = ["--label", sandbox.name("Protein"), "--key", "name"]
        outcome = CliRunner().invoke(main, [command, neo4j_environment.uri, *scope, *words])
        assert outcome.exit_code == 0, outcome.output
        return outcome.stdout

    rows = json.loads(run("census", "3", "--color", "color", "--json"))["table"]
    assert rows == mp.census(nx.Graph(EDGES), 3, COLORS)[["text", "count"]].to_dict("records")
    before, tag = dump(sandbox), sandbox.name("orbit")
    run("orbits", "--tag", tag)
    stored = sandbox.run("MATCH (n:@Protein) RETURN n.name, n[$name]", name=f"{tag}_3")
    assert dict(stored) == nx.triangles(nx.Graph(EDGES))
    mp.clear(db, tag)
    assert dump(sandbox) == before
