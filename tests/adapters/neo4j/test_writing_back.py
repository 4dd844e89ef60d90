"""What only a database has. tests/adapters/test_stored_answers.py has what all graphs share."""

import json

import pytest

import motifplug as mp
from tests.adapters.neo4j.helpers import create, dump, marked_edges, open_graph, result_of


@pytest.fixture
def db(sandbox):
    return create(sandbox, "ab bc ac cd", {"a": "x", "b": "y", "c": "z", "d": "x"})


@pytest.fixture
def tag(sandbox):
    return sandbox.name("tag")


def test_exactly_the_witnesses_own_relationships_are_marked(sandbox, db, tag):
    sandbox.run("MATCH (:@Protein)-[r]->() SET r.cost = 5")
    sandbox.run(
        """MATCH (a:@Protein {name: 'a'}), (b:@Protein {name: 'b'})
        CREATE (a)-[:INTERACTS {cost: 7}]->(b), (b)-[:INTERACTS {cost: '1'}]->(a)"""
    )
    marked = "MATCH (a:@Protein)-[r]->(b) WHERE $tag IN r.motif_tags RETURN a.name + b.name, r.cost"
    before = dump(sandbox)
    mp.annotate(db, mp.find_path(db, ["x", "y", "z"], weight="cost"), tag)
    assert sorted(sandbox.run(marked, tag=tag)) == [["ba", "1"], ["bc", 5]]
    directed = open_graph(sandbox, directed=True)
    mp.annotate(directed, mp.find_path(directed, ["x", "y", "z"], weight="cost"), tag)
    assert sorted(sandbox.run(marked, tag=tag)) == [["ab", 5], ["bc", 5]]
    mp.annotate(db, result_of("bcd"), tag + "2")
    mp.clear(db, tag)
    assert (marked_edges(sandbox, tag), marked_edges(sandbox, tag + "2")) == ([], [["bc"], ["cd"]])
    mp.clear(db, tag + "2")
    assert dump(sandbox) == before


def test_marks_alone_leave_the_users_paths_as_they_were(sandbox, db, tag):
    def relationships():
        return sandbox.run("MATCH (:@Protein)-[r]-() RETURN count(r)")

    before, result = relationships(), mp.find_motif(db, ["x", "y", "z", "x"])
    mp.annotate(db, result, tag)
    assert relationships() > before
    mp.annotate(db, result, tag, matches=False)
    assert mp.refresh(db, tag) == mp.load(db, tag) == result
    assert (relationships(), len(marked_edges(sandbox, tag))) == (before, 3)


def test_a_batchs_matches_have_their_motifs_names(sandbox, db, tag):
    mp.annotate(db, mp.batch(db, {"xy": ["x", "y"], "xz": ["x", "z"]}, limit=None), tag)
    assert sandbox.run(
        "MATCH (:MotifRun {tag: $tag})-[:FOUND]->(m) RETURN m.motif, m.rank "
        "ORDER BY m.motif, m.rank",
        tag=tag,
    ) == [["xy", 1], ["xz", 1], ["xz", 2]]


def test_values_are_cleared_from_renamed_nodes_and_from_no_others(sandbox, db, tag):
    mp.annotate(db, {"a": 1, "b": [1.5, 2]}, tag)
    sandbox.run("MATCH (n:@Protein {name: 'a'}) SET n.name = 'renamed'")
    sandbox.run("MATCH (n:@Protein {name: 'c'}) SET n.@tag = 'mine'")
    mp.clear(mp.Neo4jGraph(sandbox.driver), tag)
    assert sandbox.run("MATCH (n:@Protein) RETURN collect(n.@tag)") == [[["mine"]]]


def test_the_scope_is_the_given_graphs_and_a_difference_is_told(sandbox, db, tag):
    narrow = open_graph(sandbox, where="n.name > $least", parameters={"least": "a"})
    mp.annotate(narrow, mp.find_motif(narrow, ["x", "y"]), tag)
    [[stored]] = sandbox.run("MATCH (run:MotifRun {tag: $tag}) RETURN run.query", tag=tag)
    assert json.loads(stored)["scope"]["where"] == "n.name > $least"
    assert mp.check(narrow, tag)
    with pytest.warns(mp.MotifplugWarning, match="another scope.*where was"):
        assert "now has the witness ['a', 'b']" in mp.check(db, tag).problems[0]


def test_a_via_is_stored_but_its_condition_must_be_given_again(sandbox, db, tag):
    plain, filtered = mp.Via("INTERACTS", "name"), mp.Via("INTERACTS", "name", where="t.name > 'a'")
    results = {tag: mp.find_motif(db, ["b", "c"], color=plain, seed=1)}
    results[tag + "2"] = mp.find_motif(db, ["b", "c"], color=filtered, seed=1)
    for name, result in results.items():
        mp.annotate(db, result, name)
    assert mp.check(db, tag) and mp.refresh(db, tag) == results[tag]
    for call in (mp.check, mp.refresh):
        with pytest.raises(mp.InputError, match="give color= again"):
            call(db, tag + "2")
    sandbox.run("MATCH (n:@Protein {name: 'c'}) SET n.name = 'renamed'")
    lost = "the node 'b' no longer has the color 'c'"
    assert mp.check(db, tag).problems == mp.check(db, tag + "2", color=filtered).problems == [lost]
    for name, result in results.items():
        with pytest.raises(mp.SourceError, match=lost):
            mp.annotate(db, result, name)


def test_a_users_own_queries_are_run_again_for_a_check(sandbox, db, tag):
    label = sandbox.name("Protein")
    graph = mp.Neo4jGraph.from_cypher(
        sandbox.driver,
        f"MATCH (n:{label}) RETURN n.name AS key, n.color AS color",
        f"MATCH (n:{label})-[r:INTERACTS]->(m) "
        "RETURN n.name AS source, m.name AS target, coalesce(r.cost, 1) AS weight",
        label=label,
        key="name",
    )
    mp.annotate(graph, mp.lightest_motif(graph, ["x", "y"]), tag)
    assert mp.check(graph, tag)
    sandbox.run("MATCH (n:@Protein {name: 'a'})-[r]->() SET n.color = 'w', r.cost = 2")
    assert len(mp.check(graph, tag).problems) == 2
