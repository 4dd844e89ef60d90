"""The caller's driver, session and transaction; keys by label; and the database's own types."""

import datetime
import threading
import warnings

import neo4j
import networkx as nx
import pytest

import motifplug as mp
from motifplug.adapters._neo4j.importing import import_graph
from tests.adapters.neo4j.helpers import (
    assert_tag_holds,
    colors_by_key,
    create,
    dump,
    open_graph,
    result_of,
    statements_sent,
)


@pytest.fixture
def db(sandbox):
    graph = create(sandbox, "ab bc", {"a": "x", "b": "y"})
    mp.annotate(graph, result_of(), sandbox.name("makes the constraint"))
    return graph


def inside(sandbox, source):
    return mp.Neo4jGraph(source, label=sandbox.name("Protein"), key="name")


@pytest.mark.parametrize("ending", ["commit", "rollback"])
def test_the_callers_transaction_shows_its_own_writes_and_decides_ours(sandbox, db, ending):
    before, tag = dump(sandbox), sandbox.name("tag")
    with sandbox.driver.session() as session, session.begin_transaction() as transaction:
        graph = inside(sandbox, transaction)
        assert not any(mp.find_motif(graph, ["x", "y", "y"]) for _ in range(3))
        transaction.run(f"MATCH (n:{sandbox.name('Protein')} {{name: 'c'}}) SET n.color = 'y'")
        result = mp.find_motif(graph, ["x", "y", "y"])
        mp.annotate(graph, result, tag)
        assert mp.check(graph, tag) and tag not in mp.tags(db)
        getattr(transaction, ending)()
    if ending == "commit":
        assert_tag_holds(sandbox, tag, result)
    else:
        assert dump(sandbox) == before
    with pytest.raises(mp.InputError, match="must be open"):
        mp.pull(graph)


def test_a_refusal_leaves_nothing_in_a_transaction_that_is_then_committed(sandbox, db):
    sandbox.run("MATCH (:@Protein {name: 'b'})-[r]->() SET r.motif_tags = 'mine'")
    mp.annotate(db, result_of("ab"), sandbox.name("old"))
    before = dump(sandbox)

    def work(transaction):
        for answer in (result_of("ac"), result_of("bc"), {"a": 2**70}):
            for tag in ("old", "new"):
                with pytest.raises(mp.MotifplugError, match="nothing was written"):
                    mp.annotate(inside(sandbox, transaction), answer, sandbox.name(tag))

    with sandbox.driver.session() as session:
        session.execute_write(work)
    assert dump(sandbox) == before


def test_a_session_is_used_and_left_open_and_its_transaction_is_not_disturbed(sandbox, db):
    tag = sandbox.name("tag")
    with sandbox.driver.session() as session:
        with inside(sandbox, session) as graph:
            mp.annotate(graph, mp.find_motif(graph, ["x", "y"], seed=1), tag)
        with session.begin_transaction() as transaction:
            transaction.run(f"CREATE (:{sandbox.name('Protein')} {{name: 'd'}})").consume()
            with pytest.raises(mp.InputError, match="give Neo4jGraph that transaction"):
                mp.pull(graph)
        assert mp.pull(graph).keys == tuple("abcd")
        with pytest.raises(mp.InputError, match="own database"):
            mp.Neo4jGraph(session, database="neo4j")
    assert_tag_holds(sandbox, tag, mp.find_motif(db, ["x", "y"], seed=1))


def test_a_busy_pool_is_awaited_as_long_as_the_callers_driver_says(
    sandbox, neo4j_server, db, monkeypatch
):
    monkeypatch.setattr("motifplug.adapters._neo4j.connection.CONNECT_SECONDS", 0.01)
    with neo4j_server.driver(max_connection_pool_size=1) as driver, driver.session() as session:
        threading.Timer(0.3, session.begin_transaction().close).start()
        assert mp.pull(inside(sandbox, driver)).keys == tuple("abc")
    impatient = neo4j_server.driver(max_connection_pool_size=1, connection_acquisition_timeout=1)
    refused = pytest.raises(mp.SourceError, match="pool is busy")
    with impatient, impatient.session() as session, session.begin_transaction(), refused:
        mp.pull(inside(sandbox, impatient))


def test_a_routing_address_is_cached_and_sees_writes(sandbox, neo4j_server, db):
    address = neo4j_server.uri.replace("bolt", "neo4j", 1)
    with mp.Neo4jGraph(address, neo4j_server.auth, label=sandbox.name("Protein"), key="name") as g:
        mp.pull(g)
        with statements_sent() as sent:
            mp.pull(g)
        sandbox.run("CREATE (:@Protein {name: 'd'})")
        assert (sent, mp.pull(g).keys) == ([], tuple("abcd"))


def test_keys_by_label_tell_equal_values_apart(sandbox):
    sandbox.run(
        """CREATE (:@Gene {symbol: 'X', color: 'g'})<-[:LINKS]-(:@Disease {doid: 'X', color: 'd'}),
        (:@Disease {doid: 7, name: 'gout'}), (:@Drug {symbol: 'X'})"""
    )
    gene, disease, tag = map(sandbox.name, ["Gene", "Disease", "tag"])
    db = mp.Neo4jGraph(sandbox.driver, key={gene: "symbol", disease: "doid"})
    result = mp.find_motif(db, ["g", "d"], include=[(gene, "X")])
    assert result.witness.roles == {(gene, "X"): "g", (disease, "X"): "d"}
    assert mp.pull(db).keys == ((disease, 7), (disease, "X"), (gene, "X"))
    assert mp.pull(result.witness.subgraph(db)).number_of_edges() == 1
    before = dump(sandbox)
    for answer in (result, {(disease, 7): 1}):
        mp.annotate(db, answer, tag)
        assert mp.load(db, tag) == answer and mp.check(db, tag)
    assert sandbox.run("MATCH (n:@Disease) WHERE n.@tag = 1 RETURN n.name") == [["gout"]]
    mp.clear(db, tag)
    assert dump(sandbox) == before
    with pytest.raises(mp.InputError, match="did you mean 'doid'"):
        mp.pull(mp.Neo4jGraph(sandbox.driver, key={gene: "symbol", disease: "do_id"}))


@pytest.mark.parametrize(
    ("cypher", "color"),
    [
        ("point({x: 1, y: 2})", neo4j.spatial.CartesianPoint((1, 2))),
        ("[point({longitude: 1, latitude: 2})]", neo4j.spatial.WGS84Point((1, 2))),
        ("duration('P1M2DT3S')", neo4j.time.Duration(months=1, days=2, seconds=3)),
        ("date('2020-01-02')", datetime.date(2020, 1, 2)),
        ("date('2020-01-02')", neo4j.time.Date(2020, 1, 2)),
        ("datetime('2020-01-02T03:00Z')", datetime.datetime(2020, 1, 2, 3, tzinfo=datetime.UTC)),
    ],
)
@pytest.mark.filterwarnings("error::motifplug.MotifplugWarning")
def test_a_point_a_duration_or_a_date_is_one_color(sandbox, cypher, color):
    db, tag = create(sandbox, "ab", {"b": "x"}), sandbox.name("tag")
    sandbox.run(f"MATCH (n:@Protein {{name: 'a'}}) SET n.color = {cypher}")
    result = mp.find_motif(db, [color, "x"], seed=1)
    assert mp.pull(db).colors_of("a") == (color,) == (result.witness.roles["a"],)
    assert mp.find_path(db, [color, "x"])
    mp.annotate(db, result, tag)
    assert mp.check(db, tag) and mp.load(db, tag) == mp.refresh(db, tag) == result


def test_the_server_calls_none_of_our_statements_deprecated(sandbox):
    db, tag = open_graph(sandbox), sandbox.name("tag")
    via, path = mp.Via("INTERACTS", "name", ancestors="INTERACTS"), nx.path_graph("abc")
    with statements_sent() as sent:
        import_graph(db, mp.pull(path, dict.fromkeys(path, "x"))._data)
        result = mp.find_motif(db, ["c", "c"], color=via, include=["a"])
        assert mp.find_motif(db, ["x"]) and colors_by_key(mp.pull(db, via))["a"] == {"b", "c"}
        for answer in (result, {"a": 1}):
            mp.annotate(db, answer, tag)
        mp.clear(db, tag)
    with sandbox.driver.session() as session, warnings.catch_warnings(action="ignore"):
        for text in {*sent, "MATCH (n) RETURN id(n)"}:
            notes = session.run(f"EXPLAIN {text}").consume().gql_status_objects
            is_deprecated = any(note.raw_classification == "DEPRECATION" for note in notes)
            assert is_deprecated == text.endswith(" id(n)"), text


def test_a_pull_refuses_an_import_that_was_killed_while_it_got_its_label(sandbox):
    sandbox.run("CREATE (:`MotifImport @Protein`:@Protein {name: 1}), (:`MotifImport @Protein`)")
    db = open_graph(sandbox, relationship="INTERACTS")
    with pytest.raises(mp.SourceError, match=r"import .* is not finished"):
        mp.pull(db)
    import_graph(db, mp.ColoredGraph.from_edges(["ab"])._data)
    assert mp.pull(db).keys == ("a", "b")
