import math
import multiprocessing
import random
import subprocess
import sys

import pytest

import motifplug as mp
from motifplug.adapters._neo4j import restricted
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import pull_data
from tests.adapters.neo4j.helpers import colors_by_key, create, edges_of, open_graph, result_of


def narrowed(db, color, *colors):
    db.close()  # what it has kept would serve in place of a narrow read
    return mp.ColoredGraph(pull_data(db, PullRequest(color, only_colors=frozenset(colors))))


def test_making_a_graph_imports_no_driver():
    code = "import sys, motifplug as mp; mp.Neo4jGraph('bolt://localhost'); print(*sys.modules)"
    assert "neo4j" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_a_pull_holds_sorted_keys_all_colors_and_every_relationship(sandbox):
    db = create(
        sandbox, "ab ba ab cc bd", {"a": "x", "b": ["x", "y"], "c": 3, "d": [], "e": math.nan}
    )
    graph = mp.pull(db)
    assert graph.keys == tuple("abcde")
    assert colors_by_key(graph) == {"a": {"x"}, "b": {"x", "y"}, "c": {3}, "d": set(), "e": set()}
    assert edges_of(graph) == [tuple(pair) for pair in ["ab", "ab", "ba", "bd", "cc"]]
    assert graph.number_of_edges() == 3
    assert mp.pull(open_graph(sandbox, directed=True)).number_of_edges() == 4


def test_a_graph_larger_than_a_row_arrives_whole_with_its_weights_in_place(sandbox):
    sandbox.run(
        """CREATE (hub:@Protein {name: 0, color: 0}) WITH hub UNWIND range(1, 9000) AS i
        CREATE (hub)-[:INTERACTS {cost: i}]->(n:@Protein {name: i, color: i})
        CREATE (n)-[:INTERACTS {cost: i}]->(hub)"""
    )
    data = mp.pull(open_graph(sandbox), weight="cost")._data
    assert data.keys == tuple(range(9001))
    assert [data.colors.colors_of(node) for node in range(9001)] == [[i] for i in range(9001)]
    assert sorted(data.weights) == sorted(2 * list(range(1, 9001)))
    assert (data.weights == data.sources + data.targets).all()


def test_without_a_key_nodes_are_element_ids_and_show_their_names(sandbox):
    create(sandbox, "ab", {"a": "x", "b": "y"})
    db = open_graph(sandbox, key=None)
    names = dict(sandbox.run("MATCH (n:@Protein) RETURN elementId(n), n.name"))
    result = mp.find_motif(db, ["x", "y"])
    assert result.names == names
    mp.annotate(db, result, sandbox.name("tag"))
    assert sandbox.run("MATCH (n:@Protein:MotifHit) RETURN count(n)") == [[2]]


def test_several_labels_and_types_mean_any_of_them(sandbox):
    sandbox.run(
        """CREATE (a:@Gene {name: 'a'})-[:BINDS]->(b:@Gene:@Protein {name: 'b'}),
        (b)-[:INTERACTS]->(c:@Protein {name: 'c'}), (a)-[:RESEMBLES]->(c),
        (c)-[:BINDS]->(:@Drug {name: 'd'})"""
    )
    labels = [sandbox.name("Gene"), sandbox.name("Protein")]
    graph = mp.pull(open_graph(sandbox, label=labels, relationship=["BINDS", "INTERACTS"]))
    assert (graph.keys, edges_of(graph)) == (tuple("abc"), [("a", "b"), ("b", "c")])
    assert len(edges_of(mp.pull(open_graph(sandbox, label=labels, relationship=None)))) == 3


def test_filters_take_parameters_and_apply_to_both_ends_of_an_edge(sandbox):
    sandbox.run(
        """CREATE (a:@Protein {name: 'a', taxon: 1}), (b:@Protein {name: 'b', taxon: 1}),
        (c:@Protein {name: 'c', taxon: 3}), (twin:@Protein {name: 'a', taxon: 2}),
        (a)-[:INTERACTS {score: 9}]->(b), (b)-[:INTERACTS {score: 1}]->(c),
        (b)-[:INTERACTS {score: 9}]->(twin), (twin)-[:INTERACTS {score: 9}]->(c)"""
    )
    db = open_graph(
        sandbox,
        where="n.taxon IN $taxa OR n.taxon = 3 // a comment",
        edge_where="r.score >= $cut",
        parameters={"taxa": {1}, "cut": 5},
    )
    graph = mp.pull(db)
    assert (graph.keys, edges_of(graph)) == (tuple("abc"), [("a", "b")])
    mp.annotate(db, result_of("ab"), sandbox.name("tag"))
    assert sandbox.run("MATCH (n:@Protein:MotifHit) RETURN DISTINCT n.taxon") == [[1]]


def test_edge_colors_come_from_a_property_or_from_the_type(sandbox):
    sandbox.run(
        """CREATE (:@Protein {name: 'a'})-[:ACTS {effect: 'up'}]->(:@Protein {name: 'b'})
        -[:BINDS]->(:@Protein {name: 'c'})"""
    )
    for name, expected in {"effect": [["up"], []], "type": [["ACTS"], ["BINDS"]]}.items():
        data = mp.pull(open_graph(sandbox, relationship=None), edge_color=name)._data
        assert [data.edge_colors.colors_of(edge) for edge in data.sources.argsort()] == expected


def test_rare_colors_move_only_their_nodes_and_the_edges_among_them(sandbox):
    colors = {"a": "rare", "b": ["common", "odd"], "c": "common", "d": "common", "e": 1}
    db = create(sandbox, "ab bc cd da ef", colors)
    graph = narrowed(db, "color", "rare", "odd", 1.0, "unknown")
    assert (graph.keys, edges_of(graph)) == (tuple("abe"), [("a", "b")])
    assert graph._data.colors.palette == mp.pull(db)._data.colors.palette
    assert narrowed(db, "color", "unknown").keys == ()


def test_a_misspelled_color_gets_a_hint_from_nodes_that_were_not_pulled(sandbox):
    db = create(sandbox, "ab", {"a": "kinase", "b": "scaffold"})
    with pytest.warns(mp.MotifplugWarning, match="kinase"):
        assert mp.find_motif(db, ["kinsae", "scaffold"]).status == "absent"


def test_labels_are_colors_but_never_our_own(sandbox):
    sandbox.run("CREATE (:@Protein:@Kinase {name: 'a'})-[:INTERACTS]->(:@Protein {name: 'b'})")
    db, protein, kinase = open_graph(sandbox), sandbox.name("Protein"), sandbox.name("Kinase")
    mp.annotate(db, result_of("ab"), sandbox.name("tag"))
    assert colors_by_key(mp.pull(db, mp.LABELS)) == {"a": {protein, kinase}, "b": {protein}}
    assert narrowed(db, mp.LABELS, kinase, "MotifHit").keys == ("a",)


def test_ancestors_equal_a_variable_length_pattern_even_with_cycles(sandbox):
    rng = random.Random(5)
    create(sandbox, "ab cd ef gh")
    sandbox.run("UNWIND range(0, 14) AS i CREATE (:@Term {id: i})")
    sandbox.run(
        """UNWIND $pairs AS pair MATCH (t:@Term {id: pair[0]}), (u:@Term {id: pair[1]})
        CREATE (t)-[:HAS_PARENT]->(u)""",
        pairs=[[3, 4], [4, 3], [5, 5], *([i, rng.randrange(i)] for i in [*range(1, 15), 9, 12])],
    )
    sandbox.run(
        """UNWIND $pairs AS pair MATCH (n:@Protein {name: pair[0]}), (t:@Term {id: pair[1]})
        CREATE (n)-[:ANNOTATED_WITH]->(t)""",
        pairs=[[rng.choice("abcdefg"), rng.randrange(3, 15)] for _ in range(9)],
    )
    rows = sandbox.run(
        """MATCH (n:@Protein)
        RETURN n.name, [(n)-[:ANNOTATED_WITH]->()-[:HAS_PARENT*0..]->(t) | t.id]"""
    )
    expected = {name: set(terms) for name, terms in rows}
    db, via = open_graph(sandbox), mp.Via("ANNOTATED_WITH", "id", ancestors="HAS_PARENT")
    assert colors_by_key(mp.pull(db, via)) == expected
    for term in range(15):
        below = {name: terms for name, terms in expected.items() if term in terms}
        assert colors_by_key(narrowed(db, via, term)) == below


def test_a_pull_with_no_label_never_sees_what_annotate_wrote(sandbox):
    create(sandbox, "ab bc", {"a": "x", "b": "y", "c": "x"})
    db = mp.Neo4jGraph(sandbox.driver, where=sandbox.own_or_ours)
    before, result = mp.pull(db, mp.LABELS), mp.find_motif(db, ["x", "y"], limit=None, seed=1)
    mp.annotate(db, result, sandbox.name("tag"))
    after = mp.pull(db, mp.LABELS)
    assert (colors_by_key(after), edges_of(after)) == (colors_by_key(before), edges_of(before))
    assert mp.find_motif(db, ["x", "y"], limit=None, seed=1) == result


def test_cypher_with_no_label_never_sees_what_annotate_wrote(sandbox):
    mp.annotate(create(sandbox, "ab bc"), result_of("ab"), sandbox.name("tag"))
    mine = "MATCH (n) WHERE any(l IN labels(n) WHERE l IN [$label, 'MotifRun', 'MotifMatch'])"
    for key in ("{}.name", "elementId({})"):
        db = mp.Neo4jGraph.from_cypher(
            sandbox.driver,
            f"{mine} RETURN {key.format('n')} AS key, labels(n) AS color",
            f"{mine} MATCH (n)-->(m) "
            f"RETURN {key.format('n')} AS source, {key.format('m')} AS target",
            {"label": sandbox.name("Protein")},
        )
        graph = mp.pull(db)
        assert list(colors_by_key(graph).values()) == 3 * [{sandbox.name("Protein")}]
        assert graph.number_of_edges() == 2


def test_a_slow_server_ends_in_a_timeout_and_not_in_absent(sandbox):
    create(sandbox, "ab", {"a": "x", "b": "y"})
    slow = "COUNT { UNWIND range(1, 2000000000) AS i WITH i WHERE i < -size(n.name) RETURN i } = 0"
    assert (
        mp.find_motif(open_graph(sandbox, where=slow), ["x", "y"], timeout=0.2).status == "timeout"
    )


def test_a_forked_child_and_its_parent_keep_their_connections_apart(sandbox, neo4j_server):
    create(sandbox, "ab bc")

    def pull_often():
        assert all(mp.pull(db).number_of_edges() == 2 for _ in range(5))
        db.close()

    with mp.Neo4jGraph(neo4j_server.uri, neo4j_server.auth, label=sandbox.name("Protein")) as db:
        mp.pull(db)
        child = multiprocessing.get_context("fork").Process(target=pull_often)
        child.start()
        pull_often()
        child.join(60)
    assert child.exitcode == 0


def test_a_restricted_view_holds_its_nodes_and_all_edges_among_them(sandbox):
    by_label = create(sandbox, "ab bc ca cd", {"a": "x", "d": "x"})
    match = f"MATCH (n:{sandbox.name('Protein')})"
    by_cypher = mp.Neo4jGraph.from_cypher(
        sandbox.driver,
        f"{match} RETURN n.name AS key, n.color AS color",
        f"{match}-->(m) RETURN n.name AS source, m.name AS target",
    )
    for db in (by_label, by_cypher):
        view = mp.pull(restricted(db, ["a", "b", "c", "it's gone", 1.5]))
        assert colors_by_key(view) == {"a": {"x"}, "b": set(), "c": set()}
        assert edges_of(view) == [("a", "b"), ("b", "c"), ("c", "a")]
        assert mp.pull(db).number_of_nodes() == 4
