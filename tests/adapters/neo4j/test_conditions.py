"""A pattern's conditions on a real server."""

import json

import networkx as nx
import pytest
from click.testing import CliRunner

import motifplug as mp
from motifplug._cli import main
from tests.patterns.test_arguments import (
    EDGES,
    KINDS,
    MASS,
    POTENT,
    TYPED,
    UNTRIED,
    lead_pattern,
    leads,
)

pytestmark = pytest.mark.filterwarnings("error::motifplug.MotifplugWarning")
IN_CYPHER = {("drug", "target"): "r.nM < 100"}


@pytest.fixture
def scope(sandbox):
    nodes = [{"id": key, "kind": kind, "mass": MASS.get(key)} for key, kind in KINDS.items()]
    sandbox.run("UNWIND $nodes AS own CREATE (n:@Thing) SET n = own", nodes=nodes)
    for source, target, kind, potency in EDGES:
        sandbox.run(
            f"MATCH (a:@Thing {{id: $a}}), (b:@Thing {{id: $b}}) "
            f"CREATE (a)-[:{kind} {{nM: $nM}}]->(b)",
            a=source,
            b=target,
            nM=potency,
        )
    return {"label": sandbox.name("Thing"), "key": "id", "directed": True}


@pytest.fixture
def db(sandbox, scope):
    return mp.Neo4jGraph(sandbox.driver, **scope, parameters={"most": 500})


def test_cypher_callables_and_keys_agree(db):
    for potent in POTENT, IN_CYPHER:
        assert leads(db, edge_where=potent) == {"c1 g", "c2 g", "c3 h"}
        assert leads(db, edge_where=potent, forbid=UNTRIED) == {"c1 g", "c3 h"}
    for light in "n.mass < $most // in daltons", lambda node: node["mass"] < 500, {"c1", "c2"}:
        assert leads(db, where={"drug": light}) == {"c1 g", "c2 g"}
    assert leads(db, where={"drug": "NOT EXISTS { (n)-[:treats]->() }", "target": {"g"}}) == {
        "c1 g",
        "c3 g",
    }


def test_an_undirected_tree_finds_its_edge_either_way(db):
    potent = {("far", "near"): "r.nM < 15 AND type(r) = 'binds'"}
    found = mp.find_tree(db, nx.Graph([("near", "far")]), edge_where=potent, limit=None)
    assert {witness.nodes for witness in found.witnesses} == {("c3", "h"), ("h", "c3")}


def test_keys_by_label_take_conditions(sandbox, scope):
    db = mp.Neo4jGraph(sandbox.driver, key={scope["label"]: "id"}, directed=True)
    for heavy in "n.mass > 500", lambda node: node["mass"] > 500:
        found = mp.find_subgraph(
            db, lead_pattern(), **TYPED, where={"drug": heavy}, edge_where=POTENT
        )
        assert [key for _, key in found.witness.nodes] == ["c3", "h", "pd"]


def test_a_condition_is_asked_anew_while_the_graph_stays_cached(db, sandbox):
    by_chance = {"drug": "n.id = 'c1' OR rand() < 0.5"}
    counts = {mp.count_subgraphs(db, lead_pattern(), **TYPED, where=by_chance) for _ in range(25)}
    assert len(counts) > 1
    assert len(leads(db)) == 4
    sandbox.run("MATCH (:@Thing {id: 'c1'})-[r]->() SET r.nM = 1000")
    assert leads(db, edge_where=IN_CYPHER) == {"c2 g", "c3 h"}


def test_the_rows_of_two_queries_take_callables_and_no_cypher(sandbox, scope):
    match = f"MATCH (n:{scope['label']})"
    db = mp.Neo4jGraph.from_cypher(
        sandbox.driver,
        f"{match} RETURN n.id AS key, n.kind AS kind, n.mass AS mass",
        f"{match}-[r]->(m) RETURN n.id AS source, m.id AS target, type(r) AS type, r.nM AS nM",
        directed=True,
    )
    assert leads(db, edge_where=POTENT, where={"drug": lambda row: row["mass"] > 500}) == {"c3 h"}
    with pytest.raises(mp.InputError, match="return a column"):
        leads(db, edge_where=IN_CYPHER)


def test_bad_cypher_is_refused_and_a_misspelt_property_draws_a_warning(db):
    with pytest.raises(mp.InputError, match="refused the Cypher"):
        leads(db, where={"drug": "n.mass <"})
    with pytest.warns(mp.MotifplugWarning, match="keeps no relationship"):
        assert not leads(db, edge_where={("drug", "target"): "r.nm < 100"})


@pytest.mark.parametrize("potent", [POTENT, IN_CYPHER])
def test_a_tag_marks_the_relationship_that_met_the_condition(db, sandbox, potent):
    for potency in 800, 3, 700:
        sandbox.run(
            "MATCH (a:@Thing {id: 'c3'}), (b:@Thing {id: 'g'}) CREATE (a)-[:binds {nM: $nM}]->(b)",
            nM=potency,
        )
    given = {"where": {"drug": "n.mass > 500", "target": {"g"}}, "edge_where": potent}
    tag = sandbox.name("leads")
    mp.annotate(db, mp.find_subgraph(db, lead_pattern(), **TYPED, **given), tag)
    marked = "MATCH (:@Thing)-[r:binds]->() WHERE r.motif_tags IS NOT NULL"
    assert sandbox.run(f"{marked} RETURN r.nM") == [[3]]
    assert mp.check(db, tag, **given)

    sandbox.run(f"{marked} WITH r, startNode(r) AS drug SET r.nM = 300, drug.mass = 1")
    assert mp.check(db, tag, **given).problems == [
        "the node 'c3' no longer meets where['drug']",
        "the edge 'c3' -> 'g' no longer meets edge_where[('drug', 'target')]",
    ]
    # The stored query shows the Cypher to people, and nothing runs it.
    assert mp.load(db, tag).query["where"]["drug"] == "n.mass > 500"
    for ask in mp.check, mp.refresh:
        with pytest.raises(mp.InputError, match="give where=, edge_where= again"):
            ask(db, tag)


def test_the_command_line_sends_conditions_as_cypher(scope, neo4j_environment, tmp_path):
    (pattern := tmp_path / "pattern.tsv").write_text("source\ttarget\ttype\nx\ty\tbinds\n")
    (colors := tmp_path / "colors.tsv").write_text("node\tkind\nx\tcompound\ny\tgene\n")
    (genes := tmp_path / "genes.txt").write_text("g\n")
    words = ["subgraph", neo4j_environment.uri, str(pattern), "--label", scope["label"]]
    words += ["--key", "id", "--directed", "--edge-color", "type", "--limit", "all", "--json"]
    words += ["--color", "kind", "--pattern-colors", str(colors)]
    words += ["--node-condition", f"y=@{genes}", "--edge-condition", "x,y=r.nM < 100"]
    words += ["--node-condition", "x=n.mass > 250", "--node-condition", "x=n.mass < 900"]
    ran = CliRunner().invoke(main, words, catch_exceptions=False)
    assert ran.exit_code == 0, ran.stderr
    assert [witness["nodes"] for witness in json.loads(ran.stdout)["witnesses"]] == [["c2", "g"]]
