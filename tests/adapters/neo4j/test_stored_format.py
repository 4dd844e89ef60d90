"""What was stored once must be read for ever."""

from pathlib import Path

import pytest

import motifplug as mp
from tests.adapters.neo4j.helpers import dump, open_graph, own_tags

STORED = mp.Result(
    "found",
    (
        mp.Witness(
            tuple("abc"), (("a", "b"), ("b", "c")), {"a": "kinase", "b": None, "c": "scaffold"}, 1
        ),
    ),
    complete=True,
    error_bound=5e-10,
    method="sieve",
    seed=2**64,
    elapsed=0.25,
    query={"call": "find_motif", "motif": ["kinase", "scaffold"], "gaps": 1},
    names={"a": "AKT1"},
)


@pytest.fixture
def db(sandbox):
    sandbox.run(Path(__file__).with_name("format_1.cypher").read_text())
    return open_graph(sandbox)


def contents(box):
    """The dump without identities or the time of writing."""
    nodes, _ = dump(box)
    for _, _, properties in nodes:
        if "created" in properties:
            properties["created"] = type(properties["created"])
        properties.pop("holders", None)
    edges = box.run(
        """MATCH (a)-[r]->(b) WHERE a:@Protein OR a:MotifRun AND a.tag STARTS WITH '@'
            OR EXISTS { (run:MotifRun)-[:FOUND]->(a) WHERE run.tag STARTS WITH '@' }
        RETURN a.name, a.tag, a.motif, type(r), properties(r), b.name, b.motif"""
    )
    nodes = [(labels, sorted(values.items())) for _, labels, values in nodes]
    edges = [[*edge[:4], sorted(edge[4].items()), *edge[5:]] for edge in edges]
    return sorted(map(repr, nodes)), sorted(map(repr, edges))


def test_format_1_loads_and_clears(sandbox, db):
    assert own_tags(sandbox) == [sandbox.name("wnt")]
    assert mp.load(db, sandbox.name("wnt")).to_dict() == STORED.to_dict()
    mp.clear(db, sandbox.name("wnt"))
    nodes, _ = dump(sandbox)
    assert [labels for _, labels, _ in nodes] == 3 * [[sandbox.name("Protein")]]
    assert not any("motif_tags" in properties for _, _, properties in nodes)


def test_format_1_is_checked_as_far_as_it_holds_the_facts(sandbox, db):
    tag = sandbox.name("wnt")
    sandbox.run("MATCH (n:@Protein {name: 'a'}) SET n.color = 'other'")
    with pytest.warns(mp.MotifplugWarning, match="format 1.*color="):
        assert mp.check(db, tag)
    sandbox.run("MATCH (:@Protein {name: 'c'})-[r]->() DELETE r")
    assert mp.check(db, tag, color="color").problems == [
        "the graph has no edge 'b' - 'c' any more",
        "the node 'a' no longer has the color 'kinase'",
    ]
    with pytest.raises(mp.InputError, match="color="):
        mp.refresh(db, tag)
    with pytest.warns(mp.MotifplugWarning, match="kinase"):
        assert mp.refresh(db, tag, color="color").status == "absent"
    assert sandbox.run("MATCH (run:MotifRun {tag: '@wnt'}) RETURN run.format") == [[2]]


def test_format_2_loads_checks_and_clears_and_is_still_written_alike(sandbox):
    sandbox.run(Path(__file__).with_name("format_2.cypher").read_text())
    db, fixture = open_graph(sandbox), contents(sandbox)
    stored = {tag: mp.load(db, tag) for tag in own_tags(sandbox)}
    path, score, screen = stored.values()
    assert (path.witness.nodes, path.witness.cost) == (tuple("abc"), 3.0)
    assert score == {"a": 0.5, "b": 2}
    assert screen.statuses == {"pair": "found", "apart": "absent"}
    for tag in stored:
        assert mp.check(db, tag)
        mp.clear(db, tag)
    nodes, edges = dump(sandbox)
    assert [sorted(properties) for _, _, properties in nodes] == 3 * [["family", "name"]]
    assert [sorted(each) for *_, properties in edges for each in properties] == 2 * [["cost"]]
    for tag, answer in stored.items():
        mp.annotate(db, answer, tag)
    assert contents(sandbox) == fixture
    assert mp.refresh(db, sandbox.name("path")) == path


def test_a_run_without_the_optional_result_loads_from_its_matches(sandbox, db):
    sandbox.run("MATCH (run:MotifRun {tag: '@wnt'}) REMOVE run.result")
    assert mp.load(db, sandbox.name("wnt")) == STORED
    sandbox.run("MATCH (n:@Protein {name: 'b'}) DETACH DELETE n")
    with pytest.raises(mp.SourceError, match="damaged"):
        mp.load(db, sandbox.name("wnt"))


def test_a_newer_format_is_refused_by_name_and_left_alone(sandbox, db):
    sandbox.run("MATCH (run:MotifRun {tag: '@wnt'}) SET run.format = 3")
    before, tag = dump(sandbox), sandbox.name("wnt")
    for call in (mp.load, mp.clear, lambda db, tag: mp.annotate(db, STORED, tag)):
        with pytest.raises(mp.InputError, match="stored format 3"):
            call(db, tag)
    assert (own_tags(sandbox), dump(sandbox)) == ([tag], before)
