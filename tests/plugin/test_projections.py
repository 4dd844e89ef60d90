import contextlib
import re
import secrets

import neo4j
import pytest
from neo4j.exceptions import ClientError

import motifplug as mp
from motifplug._base.errors import LimitError
from motifplug._model.colored_graph import data_of
from motifplug._plugin.catalog import Catalog
from motifplug._plugin.projection import Projection
from tests.adapters.neo4j.helpers import assert_tag_holds, create, dump
from tests.conftest import ROOT
from tests.plugin.conftest import Cypher

COLORS = {"a": "x", "b": "y", "c": "z"}


@pytest.fixture
def graph(cypher):
    db = create(cypher, "ab bc", COLORS)
    cypher.call("project", cypher.name("g"), cypher.scope())
    return db


def test_a_projection_stays_as_it_was_read_until_it_is_made_again(cypher, graph):
    name = cypher.name("g")
    cypher.run(
        "MATCH (a:@Protein {name: 'a'}), (c:@Protein {name: 'c'}) CREATE (a)-[:INTERACTS]->(c)"
    )
    assert cypher.call("findMotif", name, ["x", "z"]) == []
    cypher.call("project", name, cypher.scope())
    assert len(cypher.call("findMotif", name, ["x", "z"])) == 1
    [listed] = [row for row in cypher.call("list") if row["name"] == name]
    assert (listed["relationshipCount"], listed["configuration"]) == (3, cypher.scope())
    assert cypher.call("drop", name) == [listed]
    with pytest.raises(ClientError, match="you have no projection"):
        cypher.call("findMotif", name, ["x"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("DETACH DELETE n", "the node 'b' was deleted"),
        ("SET n.name = 'other'", "the node 'b' was deleted, or lost its label or key"),
        ("REMOVE n:@Protein SET n:@Other", "the node 'b' was deleted, or lost its label"),
        ("MATCH (n)-[r]-() DELETE r", "no edge '.' - '.' any more: it was deleted"),
    ],
)
def test_what_has_gone_since_the_projection_is_an_error(cypher, graph, change, message):
    cypher.run(f"MATCH (n:@Protein {{name: 'b'}}) {change}")
    with pytest.raises(ClientError, match=message):
        cypher.call("findMotif", cypher.name("g"), ["x", "y"])


def test_one_user_never_sees_anothers_projection(cypher, graph, neo4j_server):
    user, password = cypher.name("user"), secrets.token_hex(8)
    cypher.run("CREATE USER $u SET PASSWORD $p CHANGE NOT REQUIRED", u=user, p=password)
    with contextlib.ExitStack() as stack:
        stack.callback(cypher.run, "DROP USER $u", u=user)
        driver = neo4j.GraphDatabase.driver(neo4j_server.uri, auth=(user, password))
        other = Cypher(stack.enter_context(driver), cypher.prefix)
        assert other.call("list") == []
        for procedure, *more in (["findMotif", ["x"]], ["drop"]):
            with pytest.raises(ClientError, match="you have no projection"):
                other.call(procedure, cypher.name("g"), *more)
    assert cypher.call("findMotif", cypher.name("g"), ["x"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({name: "x"}, f"no option '{name}'") for name in ("executor", "device", "progress")),
        ({"decomposition": "tree.td"}, "no option 'decomposition'"),
        ({"limt": 1}, "did you mean 'limit'"),
        ({"maxOverlap": 7}, "maxOverlap must be"),
        ({"tag": "t"}, "findSubgraph.write takes a tag"),
        ({"colors": {"q": "x"}}, "not a node of the pattern"),
        ({"colors": {"u": "x"}, "color": "name"}, "give color to motifplug.project"),
        ({"where": {"u": "n.name = 'a'"}}, "needs the live graph"),
    ],
)
def test_an_option_is_used_or_refused(cypher, graph, options, message):
    with pytest.raises(ClientError, match=message):
        cypher.call("findSubgraph", cypher.name("g"), [["u", "v"]], options)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"where": "EXISTS { LOAD CSV FROM 'file:///absent.csv' AS row RETURN row }"}, "pure"),
        ({"edgeWhere": "EXISTS { CALL motifplug.list() YIELD name RETURN name }"}, "pure"),
        ({"driverOrUri": "x"}, "no option 'driverOrUri'"),
        ({"color": "colour"}, "did you mean 'color'"),
        ({"edgeColor": "absent"}, "no relationship has the property"),
        ({"where": "n.name ="}, "Invalid input"),
    ],
)
def test_a_bad_projection_is_refused_and_the_old_one_stays(cypher, graph, settings, message):
    with pytest.raises(ClientError, match=message):
        cypher.call("project", cypher.name("g"), cypher.scope(**settings))
    assert cypher.call("findMotif", cypher.name("g"), ["x", "y", "z"])


def test_keys_by_label_and_colors_from_labels_or_terms_work(cypher):
    cypher.run(
        """CREATE (g:@Gene {symbol: 'TP53', seen: date('2020-01-02')}),
        (g)-[:CAUSES]->(:@Disease {id: 7}), (g)-[:HAS]->(:@Term {go: 'binding'})"""
    )
    gene, disease = cypher.name("Gene"), cypher.name("Disease")
    scope = {"key": {gene: "symbol", disease: "id"}}
    [row] = cypher.call(
        "findMotif", scope, [gene, disease], color={"labels": True}, include=[[disease, 7]]
    )
    assert [r.type for r in row["relationships"]] == ["CAUSES"]
    [row] = cypher.call("findMotif", scope, ["binding"], color={"via": "HAS", "property": "go"})
    assert row["nodes"][0]["symbol"] == "TP53"
    assert cypher.run(
        "CALL motifplug.countMotif({label: '@Gene', color: 'seen'}, [date('2020-01-02')]) "
        "YIELD count RETURN count"
    ) == [[1]]


def test_a_writing_procedure_stores_what_annotate_stores(cypher, graph):
    tag, before = cypher.name("tag"), dump(cypher)
    rows = cypher.call("findMotif.write", cypher.name("g"), ["x", "y"], seed=1, tag=tag)
    expected = mp.find_motif(graph, ["x", "y"], seed=1)
    assert len(rows) == 1
    assert mp.load(graph, tag) == expected
    assert_tag_holds(cypher, tag, expected)
    assert mp.check(graph, tag)
    assert mp.refresh(graph, tag) == expected
    assert {"tag": tag} in cypher.call("tags")
    assert cypher.call("clear", tag) == [{"tag": tag}]
    assert dump(cypher) == before


def test_a_call_sees_and_shares_the_fate_of_the_callers_transaction(cypher, graph):
    before, label = dump(cypher), cypher.name("Protein")
    with cypher.driver.session() as session, session.begin_transaction() as tx:
        tx.run(f"CREATE (:{label} {{name: 'new', color: 'w'}})")
        query = "CALL motifplug.findMotif.write($scope, ['w'], {tag: $tag})"
        assert len(tx.run(query, scope=cypher.scope(), tag=cypher.name("tag")).values()) == 1
        assert tx.run(f"MATCH (n:{label}:MotifHit) RETURN n.name").value() == ["new"]
        tx.rollback()
    assert dump(cypher) == before


def test_values_by_node_are_stored_by_set_or_under_a_tag(cypher, graph):
    cypher.run("CALL motifplug.motifNodes('@g', ['x', 'y']) YIELD node, value SET node.own = value")
    cypher.call("motifNodes.write", cypher.name("g"), ["x", "y"], tag=cypher.name("in"))
    stored = cypher.run("MATCH (n:@Protein) RETURN n.own, n.@in ORDER BY n.name")
    assert stored == [[True, True], [True, True], [None, None]]


def test_past_the_memory_limit_the_error_names_only_the_callers_projections(monkeypatch):
    data = data_of(mp.ColoredGraph.from_edges([(n, n + 1) for n in range(999)]))
    projection, catalog = Projection({}, None, data, []), Catalog()
    monkeypatch.setenv("MOTIFPLUG_MEMORY", str(5 * projection.size))
    catalog.put(("db", "ann"), "mine", projection)
    catalog.put(("db", "bob"), "secret", projection)
    with pytest.raises(LimitError, match=r"motifplug\.drop on one of yours: 'mine'") as refusal:
        catalog.put(("db", "ann"), "third", projection)
    assert "secret" not in str(refusal.value)
    catalog.put(("db", "ann"), "mine", projection)
    catalog.drop(("db", "bob"), "secret")
    catalog.put(("db", "ann"), "third", projection)


def test_the_manuals_cypher_runs(cypher):
    cypher.run(
        """CREATE (:@Protein {name: 'a', family: 'kinase'})-[:INTERACTS]->
        (:@Protein {name: 'b', family: 'kinase'})-[:INTERACTS]->
        (:@Protein {name: 'c', family: 'scaffold'})"""
    )
    page = (ROOT / "docs/cypher.md").read_text()
    code = re.sub(
        "'(Protein|ppi|fork)'", r"'@\1'", re.search("```cypher(.*?);\n```", page, re.S)[1]
    )
    assert [len(cypher.run(statement)) for statement in code.split(";")] == [1, 1, 0, 1]
    assert cypher.run("MATCH (n:@Protein:MotifHit) RETURN sum(n.kinasePairs)") == [[2]]
