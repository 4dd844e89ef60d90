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
    edges = box.run(
        """MATCH (:MotifRun {tag: '@wnt'})-[found]->(:MotifMatch)-[r]->(n)
        RETURN type(found), properties(found), type(r), properties(r), n.name ORDER BY n.name"""
    )
    return sorted(repr((labels, sorted(values.items()))) for _, labels, values in nodes), edges


def test_format_1_loads_and_clears(sandbox, db):
    assert own_tags(sandbox) == [sandbox.name("wnt")]
    assert mp.load(db, sandbox.name("wnt")).to_dict() == STORED.to_dict()
    mp.clear(db, sandbox.name("wnt"))
    nodes, _ = dump(sandbox)
    assert [labels for _, labels, _ in nodes] == 3 * [[sandbox.name("Protein")]]
    assert not any("motif_tags" in properties for _, _, properties in nodes)


def test_annotate_still_writes_exactly_format_1(sandbox, db):
    fixture = contents(sandbox)
    mp.clear(db, sandbox.name("wnt"))
    mp.annotate(db, STORED, sandbox.name("wnt"))
    assert contents(sandbox) == fixture


def test_a_run_without_the_optional_result_loads_from_its_matches(sandbox, db):
    sandbox.run("MATCH (run:MotifRun {tag: '@wnt'}) REMOVE run.result")
    assert mp.load(db, sandbox.name("wnt")) == STORED
    sandbox.run("MATCH (n:@Protein {name: 'b'}) DETACH DELETE n")
    with pytest.raises(mp.SourceError, match="damaged"):
        mp.load(db, sandbox.name("wnt"))


def test_a_newer_format_is_refused_by_name_and_left_alone(sandbox, db):
    sandbox.run("MATCH (run:MotifRun {tag: '@wnt'}) SET run.format = 2")
    before, tag = dump(sandbox), sandbox.name("wnt")
    for call in (mp.load, mp.clear, lambda db, tag: mp.annotate(db, STORED, tag)):
        with pytest.raises(mp.InputError, match="stored format 2"):
            call(db, tag)
    assert (own_tags(sandbox), dump(sandbox)) == ([tag], before)
