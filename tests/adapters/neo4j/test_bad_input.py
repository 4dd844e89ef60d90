import logging
import socket
import time
import traceback

import pytest

import motifplug as mp
from motifplug.adapters._neo4j.importing import import_graph
from motifplug.adapters._neo4j.stored_runs import browser_query
from tests.adapters.neo4j.helpers import (
    colors_by_key,
    create,
    dump,
    open_graph,
    own_tags,
    result_of,
)
from tools.neo4j_server import free_port

AWKWARD = ["a`b ``'c' \"d\" $e {f} // 蛋白质 بروتين\n", "x\\u0060) \\u005Cu0060 \\' \\"]


@pytest.mark.parametrize("text", AWKWARD)
def test_awkward_names_stay_text(sandbox, text):
    label, key, color = sandbox.name(text), f"key{text}", f"color{text}"
    table = mp.ColoredGraph.from_edges([(text, "b")], {text: text, "b": "plain"})._data
    db = mp.Neo4jGraph(sandbox.driver, label=label, relationship=text, key=key)
    import_graph(db, table.replaced(edge_columns={text: [2.5]}), color)
    assert sandbox.run(
        """MATCH (n)-[r]->() WHERE $label IN labels(n)
        RETURN labels(n), properties(n), type(r), properties(r)""",
        label=label,
    ) == [[[label], {key: text, color: text}, text, {text: 2.5}]]

    before = dump(sandbox)
    result = mp.lightest_motif(db, [text, "plain"], weight=text, color=color)
    assert (result.witness.roles, result.witness.cost) == ({text: text, "b": "plain"}, 2.5)
    via = mp.Via(text, color, label=label, direction="in", ancestors=text)
    assert colors_by_key(mp.pull(db, via)) == {text: set(), "b": {text, "plain"}}
    mp.annotate(db, result, tag=label)
    assert (own_tags(sandbox), mp.load(db, label)) == ([label], result)
    assert len(sandbox.run(browser_query(label))) == 2
    mp.clear(db, label)
    assert dump(sandbox) == before


def failure(error, message, graph, **pull_options):
    """The text of the error, which must be one line and come within seconds."""
    started = time.monotonic()
    with pytest.raises(error, match=message) as raised:
        mp.pull(graph, **pull_options)
    assert time.monotonic() - started < 20
    assert "\n" not in str(raised.value)
    return "".join(traceback.format_exception(raised.value))


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_closed_port_is_named(scheme):
    address = f"{scheme}://127.0.0.1:{free_port()}"
    failure(mp.SourceError, f"cannot reach Neo4j at {address}", mp.Neo4jGraph(address))


def test_a_listener_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr("motifplug.adapters._neo4j.connection.CONNECT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        db = mp.Neo4jGraph(f"bolt://127.0.0.1:{silent.getsockname()[1]}")
        failure(mp.SourceError, "cannot reach", db)


def test_a_missing_database_is_named(neo4j_driver):
    failure(
        mp.SourceError, "no database 'nowhere'", mp.Neo4jGraph(neo4j_driver, database="nowhere")
    )


def test_the_password_is_in_no_log_repr_or_stored_run(sandbox, neo4j_server, caplog):
    if not neo4j_server.password:
        pytest.skip("the server has no password")
    create(sandbox, "ab", {"a": "x", "b": "y"})
    caplog.set_level(logging.DEBUG)
    with mp.Neo4jGraph(neo4j_server.uri, neo4j_server.auth, label=sandbox.name("Protein")) as db:
        result = mp.find_motif(db, ["x", "y"])
        mp.annotate(db, result, sandbox.name("tag"))
    assert "LOGON" in caplog.text
    assert neo4j_server.password not in repr([caplog.text, db, vars(db), result, dump(sandbox)])


@pytest.mark.parametrize(
    "arguments",
    [
        ("bolt://neo4j:hunter2@localhost:7687",),
        ("bolt://neo4j:hunter2",),
        ("http://localhost:7474/?password=hunter2",),
        ("bolt://localhost", "hunter2"),
        ("bolt://localhost", ("hunter2",)),
        (("neo4j", "hunter2"),),
    ],
)
def test_a_misplaced_password_is_not_repeated(arguments):
    with pytest.raises(mp.InputError) as raised:
        mp.Neo4jGraph(*arguments)
    assert "hunter2" not in str(raised.value)


def test_unknown_names_are_answered_with_those_that_exist(sandbox):
    db = create(sandbox, "ab", {"a": "x"})
    misspelled = open_graph(sandbox, label=sandbox.name("protein"))
    failure(mp.InputError, f"no label .* it has '{sandbox.name('Protein')}'", misspelled)
    failure(mp.InputError, "it has 'INTERACTS'", open_graph(sandbox, relationship="INTERACT"))
    failure(mp.InputError, "no relationship type 'NOPE'", db, color=mp.Via("NOPE", "id"))
    failure(mp.InputError, "no term has .*'name'", db, color=mp.Via("INTERACTS", "nam"))
    failure(mp.InputError, "did you mean 'color'", db, color="colour")
    failure(mp.InputError, "did you mean 'name'", db, display="nam")
    failure(mp.InputError, "no relationship has the property 'cost'", db, weight="cost")
    mp.annotate(db, result_of("ab"), sandbox.name("tag"))
    failure(mp.InputError, "no label 'MotifHit'", open_graph(sandbox, label="MotifHit"))


def test_a_key_must_be_present_unique_and_plain_even_where_the_motif_does_not_look(sandbox):
    db = create(sandbox, "ab", {"a": "x", "b": "y"})
    failure(mp.InputError, "did you mean 'name'", open_graph(sandbox, key="nmae"))
    sandbox.run("CREATE (:@Protein)")
    with pytest.raises(mp.InputError, match="'name' is missing on 1 of 3 nodes"):
        mp.find_motif(db, ["x", "y"])
    sandbox.run("MATCH (n:@Protein) WHERE n.color IS NULL SET n.name = 'a'")
    with pytest.raises(mp.InputError, match="not unique: 2 nodes have 'a'"):
        mp.find_motif(db, ["x", "y"])
    sandbox.run("MATCH (n:@Protein) WHERE n.color IS NULL SET n.name = ['a']")
    failure(mp.InputError, "text or a number", db)


def test_a_missing_or_wordy_weight_names_its_edge(sandbox):
    db = create(sandbox, "ab bc")
    sandbox.run("MATCH (:@Protein {name: 'a'})-[r]->() SET r.cost = 1")
    failure(mp.InputError, "'b' - 'c' is missing", db, weight="cost")
    sandbox.run("MATCH (:@Protein {name: 'b'})-[r]->() SET r.cost = 'high'")
    failure(mp.InputError, "'b' - 'c' is 'high'", db, weight="cost")


def test_a_broken_filter_is_bad_input(sandbox):
    create(sandbox, "ab")
    failure(mp.InputError, "`p` not defined", open_graph(sandbox, where="p.name = 'a'"))
    failure(mp.InputError, "cut", open_graph(sandbox, edge_where="r.score > $cut"))
    unsendable = open_graph(sandbox, where="n.name = $name", parameters={"name": object()})
    failure(mp.InputError, "cannot be sent", unsendable)


def test_queries_of_the_wrong_shape_say_what_they_lack(sandbox):
    def graph(nodes="UNWIND [1, 2] AS key RETURN key", edges="RETURN 1 AS source, 2 AS target"):
        return mp.Neo4jGraph.from_cypher(sandbox.driver, nodes, edges)

    failure(mp.InputError, "column 'key'.*returns 'id'", graph(nodes="RETURN 1 AS id"))
    failure(mp.InputError, "column 'target'", graph(edges="RETURN 1 AS source"))
    failure(mp.InputError, "text or a number", graph(nodes="RETURN [1] AS key"))
    failure(mp.InputError, "null", graph(nodes="UNWIND range(1, 9999) AS i RETURN null AS key"))
    failure(mp.InputError, "'weight'", graph(), weight="weight")
    failure(mp.InputError, "column", graph(), color=mp.LABELS)
    writes = graph(nodes=f"CREATE (n:{sandbox.name('Protein')}) RETURN 1 AS key")
    failure(mp.InputError, "may only read", writes)
    with pytest.warns(mp.MotifplugWarning, match="joins two keys"):
        mp.pull(graph(edges="RETURN '1' AS source, '2' AS target"))


@pytest.mark.parametrize(
    "options",
    [{"label": ""}, {"label": []}, {"key": 3}, {"where": " "}, {"parameters": {"_ids": 1}}],
)
def test_bad_arguments_fail_before_any_connection(options):
    with pytest.raises(mp.InputError):
        mp.Neo4jGraph("bolt://localhost", **options)
