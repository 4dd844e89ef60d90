import json
import math
from dataclasses import replace

import pytest

import motifplug as mp
from motifplug.adapters._neo4j.stored_runs import browser_query
from tests.adapters.neo4j.helpers import (
    assert_tag_holds,
    create,
    dump,
    open_graph,
    own_tags,
    result_of,
)


@pytest.fixture
def db(sandbox):
    return create(sandbox, "ab bc cd de", {"a": "x", "b": ["x", "y"]})


@pytest.fixture
def tag(sandbox):
    return sandbox.name("tag")


def test_a_tag_is_replaced_and_clear_restores_the_data(sandbox, db, tag):
    before = dump(sandbox)
    for result in (
        result_of("abc", "bcd"),
        result_of("ed", seed=8),
        result_of(seed=9),
        result_of("a"),
    ):
        mp.annotate(db, result, tag)
        assert_tag_holds(sandbox, tag, result)
    assert own_tags(sandbox) == [tag]
    mp.clear(db, tag)
    mp.clear(db, tag)
    assert dump(sandbox) == before
    with pytest.raises(mp.InputError, match="no tag"):
        mp.load(db, tag)


def test_tags_share_nodes_without_disturbing_each_other(sandbox, db):
    first, second = sandbox.name("first"), sandbox.name("second")
    mp.annotate(db, result_of("bc"), second)
    with_second = dump(sandbox)
    mp.annotate(db, result_of("ab"), first)
    assert sandbox.run("MATCH (n:@Protein {name: 'b'}) RETURN n.motif_tags") == [[[first, second]]]
    mp.clear(db, first)
    assert dump(sandbox) == with_second


def test_without_marks_the_users_nodes_do_not_change(sandbox, db, tag):
    nodes = "MATCH (n:@Protein) RETURN labels(n), properties(n) ORDER BY n.name"
    before = sandbox.run(nodes)
    mp.annotate(db, result_of("ab"), tag)
    mp.annotate(db, result_of("bc"), tag, mark=False)
    assert sandbox.run(nodes) == before
    assert mp.load(db, tag) == result_of("bc")


def test_load_returns_what_no_property_could_hold(db, tag):
    roles = {"c": ("pattern", 1), "a": None, "b": 2**70}
    witness = mp.Witness(("c", "a", "b"), (("c", "b"), ("a", "b")), roles, math.inf)
    result = mp.Result(
        "timeout", (witness,), False, 1e-9, "sieve", 2**80, 1.5, {"k": 3}, {"a": "A"}
    )
    mp.annotate(db, result, tag)
    assert mp.load(db, tag).to_dict() == result.to_dict()


def test_plain_cypher_reads_a_witness_back(sandbox, db, tag):
    result = mp.find_motif(db, ["x", "y"])
    mp.annotate(db, result, tag)
    [[roles, edges]] = sandbox.run(
        """MATCH (:MotifRun {tag: $tag})-[:FOUND]->(m:MotifMatch {rank: 1})-[i:INCLUDES]->(n)
        RETURN collect([n.name, i.role]), m.edges""",
        tag=tag,
    )
    assert dict(roles) == {"a": "x", "b": "y"}
    assert [sorted(edge) for edge in json.loads(edges)] == [["a", "b"]]
    shown = {(a["name"], b and b["name"]) for a, _, b in sandbox.run(browser_query(tag))}
    assert shown == {("a", "b"), ("b", None)}


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ("MATCH (n:@Protein {name: 'd'}) DETACH DELETE n", mp.SourceError, "'d' any more"),
        ("MATCH (n:@Protein {name: 'd'}) REMOVE n:@Protein SET n:@Old", mp.SourceError, "'d'"),
        ("MATCH (:@Protein {name: 'c'})-[r]->() DELETE r", mp.SourceError, "edge 'c' - 'd'"),
        ("CREATE (:@Protein {name: 'd'})", mp.InputError, "not unique"),
        ("MATCH (n:@Protein {name: 'd'}) SET n.motif_tags = ['mine']", mp.InputError, "mark=False"),
        ("MATCH (n:@Protein {name: 'd'}) SET n:MotifHit", mp.InputError, "mark=False"),
    ],
)
def test_a_result_that_no_longer_fits_writes_nothing(sandbox, db, tag, change, error, message):
    mp.annotate(db, result_of("ab"), tag)
    sandbox.run(change)
    before = dump(sandbox)
    for name in (tag, sandbox.name("new")):
        with pytest.raises(error, match=message) as raised:
            mp.annotate(db, result_of("ab", "bcd"), name)
        assert "nothing was written" in str(raised.value)
    assert dump(sandbox) == before


def test_nodes_are_found_again_by_key_and_not_by_id(sandbox, db, tag):
    sandbox.run("MATCH (n:@Protein {name: 'a'}) SET n.name = 'stranger'")
    with pytest.raises(mp.SourceError, match="'a'"):
        mp.annotate(db, result_of("ab"), tag)


def test_an_edge_that_no_longer_passes_the_filter_is_gone(sandbox, db, tag):
    sandbox.run("MATCH (:@Protein {name: 'a'})-[r]->() SET r.retracted = true")
    with pytest.raises(mp.SourceError, match="edge"):
        mp.annotate(open_graph(sandbox, edge_where="r.retracted IS NULL"), result_of("ab"), tag)


def test_a_path_needs_its_arcs_but_a_motif_takes_either_direction(sandbox, db, tag):
    directed = open_graph(sandbox, directed=True)
    mp.annotate(directed, result_of("cba"), tag)
    mp.annotate(db, result_of("cba", call="find_path"), tag)
    with pytest.raises(mp.SourceError, match="'c' -> 'b'"):
        mp.annotate(directed, result_of("cba", call="find_path"), tag)


def test_clear_works_after_the_user_deleted_a_tagged_node(sandbox, db, tag):
    mp.annotate(db, result_of("ab"), tag)
    sandbox.run("MATCH (n:@Protein {name: 'a'}) DETACH DELETE n")
    assert mp.load(db, tag) == result_of("ab")
    mp.clear(db, tag)
    assert [labels for _, labels, _ in dump(sandbox)[0]] == 4 * [[sandbox.name("Protein")]]


def test_a_users_own_motif_run_node_is_left_alone(sandbox, db, tag):
    sandbox.run("CREATE (:MotifRun {tag: $tag, note: 'mine'})", tag=tag)
    before = dump(sandbox)
    with pytest.raises(mp.InputError, match="not written by motifplug"):
        mp.annotate(db, result_of("ab"), tag)
    mp.clear(db, tag)
    assert (own_tags(sandbox), dump(sandbox)) == ([], before)


def test_a_value_that_cannot_be_sent_leaves_the_old_state(sandbox, db, tag):
    mp.annotate(db, result_of("ab"), tag)
    before = dump(sandbox)
    with pytest.raises(mp.InputError, match="cannot be sent"):
        mp.annotate(db, replace(result_of("cd"), method="\ud800"), tag)
    assert dump(sandbox) == before
