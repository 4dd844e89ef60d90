import random
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import motifplug as mp
from motifplug.adapters._neo4j.purity import is_pure
from motifplug.adapters._protocol import Neighborhood, PullRequest
from motifplug.adapters._sources import pull_data
from tests.adapters.neo4j.helpers import (
    colors_by_key,
    create,
    edges_of,
    open_graph,
    statements_sent,
)

COLORS = {"a": "x", "b": "y", "c": "z", "d": "x"}


@pytest.fixture
def db(sandbox):
    graph = create(sandbox, "ab bc cd", COLORS)
    sandbox.run("MATCH (n:@Protein) SET n.alt = n.name")
    sandbox.run("MATCH (:@Protein)-[r]->() SET r.cost = 0.5")
    return graph


def is_partial(graph, *colors):
    return pull_data(graph, PullRequest("color", only_colors=frozenset(colors))).is_partial


def test_the_first_query_reads_little_the_second_all_and_the_third_nothing(db):
    assert [is_partial(db, "x"), is_partial(db, "x")] == [True, False]
    with statements_sent() as sent:
        assert mp.find_motif(db, ["y", "z"])
        assert mp.find_motif(db, ["x", "z"], gaps=1, include=["a"])
    assert sent == []


def test_each_color_source_weight_and_name_is_read_once(db):
    mp.pull(db)
    with statements_sent() as sent:
        for _ in range(2):
            assert colors_by_key(mp.pull(db, "alt"))["c"] == {"c"}
            assert mp.find_path(db, 3, weight="cost").witness.cost == 1
            assert mp.find_path(db, 2, weight=mp.Confidence("cost"), display="color").names
            assert mp.lightest_motif(db, ["a", "b"], "cost", color="alt", display="color")
    reads = [text for text in sent if "LIMIT 1" not in text]
    assert [("`alt`" in text, "`cost`" in text, "`color`" in text) for text in reads] == [
        (True, False, False),
        (False, True, False),
        (False, False, True),
    ]


@pytest.mark.parametrize(
    "write",
    [
        "MATCH (n:@Protein {name: 'a'}) SET n.color = 'w'",
        "MATCH (n:@Protein {name: 'a'}) REMOVE n:@Protein SET n:@Other",
        "MATCH (:@Protein {name: 'a'})-[r]->() SET r.cost = 0.25",
        "MATCH (:@Protein {name: 'a'})-[r]->() DELETE r",
    ],
)
def test_every_kind_of_write_is_seen_by_the_next_query(sandbox, db, write):
    def view(graph):
        pulled = mp.pull(graph, weight="cost")
        return colors_by_key(pulled), edges_of(pulled), sorted(pulled._data.weights)

    before = view(db)
    sandbox.run(write)
    assert before != view(db) == view(open_graph(sandbox, cache=False))


def test_a_write_during_a_read_does_not_mix_old_parts_with_new(sandbox, db, monkeypatch):
    mp.pull(db)
    read = db._connection.read

    def read_after_a_write(*arguments):
        monkeypatch.undo()
        sandbox.run("MATCH (n:@Protein {name: 'a'}) DETACH DELETE n")
        return read(*arguments)

    monkeypatch.setattr(db._connection, "read", read_after_a_write)
    assert mp.pull(db, "alt").keys == tuple("bcd")


def test_beside_a_writer_no_query_sees_older_data_than_its_own_last_write(sandbox, db):
    done = threading.Event()

    def write_on():
        while not done.wait(0.05):
            sandbox.run("MATCH (n:@Protein {name: 'd'}) SET n.noise = rand()")

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(write_on)
        try:
            for turn in range(15):
                sandbox.run("MATCH (n:@Protein {name: 'a'}) SET n.color = $turn", turn=turn)
                assert all(mp.find_motif(db, [turn, "y"]) for _ in range(1 + turn % 3))
        finally:
            done.set()
        writer.result()


def test_threads_share_one_read_and_new_connections_keep_it(sandbox, neo4j_server, db):
    with neo4j_server.driver() as driver, statements_sent() as sent, ThreadPoolExecutor(4) as pool:
        shared = mp.Neo4jGraph(driver, label=sandbox.name("Protein"), key="name")
        mp.pull(shared)
        assert set(pool.map(lambda _: mp.pull(shared, "alt").keys, range(12))) == {tuple("abcd")}
    assert sum("| n.`alt`]" in text for text in sent) == 1


def test_what_can_change_without_a_write_is_never_kept(sandbox, db):
    names, mapping = ["a", "b"], dict(COLORS)
    listed = open_graph(sandbox, where="n.name IN $names", parameters={"names": names})
    by_chance = mp.Via("INTERACTS", "name", where="rand() < 2")
    for graph, color in [
        (open_graph(sandbox, cache=False), "color"),
        (open_graph(sandbox, where="timestamp() > 0"), "color"),
        (open_graph(sandbox, edge_where="datetime().year > 0"), "color"),
        (db, by_chance),
    ]:
        mp.pull(graph, color)
        with statements_sent() as sent:
            mp.pull(graph, color)
        assert sent
    mp.pull(listed, mapping)
    names[1], mapping["a"] = "c", "w"
    assert colors_by_key(mp.pull(listed, mapping)) == {"a": {"w"}, "c": {"z"}}


@pytest.mark.parametrize(
    ("cypher", "expected"),
    [
        ("toFloat(r.score) >= $cut AND NOT (n.use OR size(n.call) IN [1])", True),
        ("n.note = 'rand()' // timestamp()", True),
        ("n.born > date('2020-01-01') AND date(n.died).year > 0", True),
        ("MATCH (n) CALL { WITH n MATCH (n)-->(m) RETURN m } RETURN count(m)", True),
        ("RAND /* spaced */ () < 0.5", False),
        ("n.born > date()", False),
        ("n.born > date({timezone: 'UTC'})", False),
        ("n.born > date($when)", False),
        ("n.seen < datetime.realtime()", False),
        ("my . size(n) > 0", False),
        ("`rand`() < 1", False),
        ("n.a = '\\u0027 OR rand() < 1 //'", False),
        ("CALL db.labels YIELD label RETURN label AS key", False),
        ("LOAD CSV FROM 'file:///keys.csv' AS row RETURN row[0] AS key", False),
    ],
)
def test_only_cypher_of_known_functions_counts_as_pure(cypher, expected):
    assert is_pure(cypher) is expected


def test_a_users_own_queries_run_once(sandbox, db):
    match = f"MATCH (n:{sandbox.name('Protein')})"
    graph = mp.Neo4jGraph.from_cypher(
        sandbox.driver,
        f"{match} RETURN n.name AS key, n.color AS color, n.alt AS alt",
        f"{match}-[r]->(m) RETURN n.name AS source, m.name AS target, r.cost AS weight",
    )
    mp.pull(graph)
    with statements_sent() as sent:
        assert mp.lightest_motif(graph, ["a", "b"], color="alt").witness.cost == 0.5
    assert sent == []


def test_a_warning_comes_again_with_the_kept_data(sandbox, db):
    graph = open_graph(sandbox, edge_where="r.cost > 1")
    for color in ("color", "color", "alt"):
        with pytest.warns(mp.MotifplugWarning, match="keeps no relationship"):
            mp.pull(graph, color)


def test_a_large_graph_is_read_whole_only_once_narrow_reads_have_cost_as_much(db, monkeypatch):
    monkeypatch.setattr("motifplug.adapters._neo4j.cache.SMALL_GRAPH", 0)
    asked = ["x", "x", "x", "x", "y", "z", "x"]
    assert [is_partial(db, color) for color in asked] == 5 * [True] + 2 * [False]


def test_a_graph_past_the_memory_limit_is_neither_read_whole_nor_kept(db, monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "2K")
    assert all(is_partial(db, color) for color in "xyzy")
    mp.pull(db)
    with statements_sent() as sent:
        mp.pull(db)
    assert sent


def test_include_reads_only_the_neighborhood(sandbox):
    colors = {"a": "x", "b": "y", "d": "y", "e": "x", "f": "y", "h": "far"}
    create(sandbox, "ab cb cd de ef ga gh ai", colors)
    sandbox.run("MATCH (:@Protein {name: 'a'})-[r]->({name: 'i'}) SET r.weak = true")
    db = open_graph(sandbox, cache=False, edge_where="r.weak IS NULL AND n.name <> 'x' + m.name")
    for radius, gaps, expected in [(3, 0, "ab"), (3, 1, "abcdg"), (2, 2, "abcgh")]:
        near = Neighborhood(("a",), radius, frozenset("xy"), gaps)
        assert pull_data(db, PullRequest("color", near=near)).keys == tuple(expected)


@pytest.mark.filterwarnings("error")
def test_a_neighborhood_gives_the_witnesses_of_the_whole_graph(sandbox):
    rng, graph = random.Random(3), nx.gnm_random_graph(60, 90, 3)
    colors = {node: rng.choice("abcd") for node in graph}
    create(sandbox, list(graph.edges), colors)
    db, whole = open_graph(sandbox, cache=False), mp.pull(open_graph(sandbox))
    found = 0
    for method in 4 * ["auto", "sieve", "color-coding"]:
        options = {
            "gaps": rng.randrange(3),
            "include": rng.sample(range(60), rng.choice([1, 1, 2])),
        }
        options |= {"method": method, "limit": rng.choice([1, 3]), "seed": 1}
        motif = rng.choices("abc", k=3)
        result = mp.find_motif(db, motif, color=rng.choice(["color", colors]), **options)
        assert result == mp.find_motif(whole, motif, **options)
        found += bool(result)
    assert found > 3
