"""Kill the client, or the server, in the middle of annotate. MOTIFPLUG_KILLS sets how often."""

import itertools
import logging
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import neo4j
import pytest

import motifplug as mp
from motifplug.adapters._neo4j.importing import import_graph
from tests.adapters.neo4j import endless_writer
from tests.adapters.neo4j.endless_writer import NAMES, RESULTS, VALUES, WRITES
from tests.adapters.neo4j.helpers import assert_tag_holds, create, dump, open_graph, result_of
from tests.conftest import ROOT
from tests.neo4j_fixtures import Sandbox, enter_or_skip
from tools.neo4j_server import private_server

KILLS = int(os.environ.get("MOTIFPLUG_KILLS", "0"))
TIGHT_LIMITS = {
    "db.lock.acquisition.timeout": "100ms",
    "db.transaction.concurrent.maximum": "3",
    "db.memory.transaction.max": "4m",
}


def assert_whole(box, tag, *, read_only=False):
    """All that is in the database is what one of the writes makes, and nothing of another."""
    if not read_only:
        # A commit that was under way may still land; a writer of the tag would queue behind it.
        box.run("MATCH (run:MotifRun {tag: $tag}) SET run.wait = true REMOVE run.wait", tag=tag)
    stored = mp.load(open_graph(box), tag)
    [matches] = [matches for answer, matches in WRITES if answer == stored]
    results = [] if stored == VALUES else getattr(stored, "results", {None: stored}).values()
    witnesses = [witness for result in results for witness in result.witnesses]
    nodes = [properties for _, _, properties in dump(box)[0]]
    assert len(nodes) == len(NAMES) + 1 + matches * len(witnesses)
    assert {n["name"]: n[tag] for n in nodes if tag in n} == ({} if results else VALUES)
    marked = {n["name"] for n in nodes if "motif_tags" in n}
    assert marked == {key for witness in witnesses for key in witness.nodes}
    edges = box.run(
        "MATCH (a:@Protein)-[r]->(b) WHERE r.motif_tags = [$tag] RETURN a.name, b.name", tag=tag
    )
    assert set(map(frozenset, edges)) == {frozenset(e) for w in witnesses for e in w.edges}
    included = box.run("MATCH (:MotifMatch)-[:INCLUDES]->(:@Protein) RETURN count(*)")
    assert included == [[matches * sum(len(witness.nodes) for witness in witnesses)]]


def wait_until_mid_write(wait_for_commit, rng):
    """Time one write of any kind, and then let a random part of the next one pass."""
    for _ in range(rng.randint(1, len(WRITES))):
        wait_for_commit()
    started = time.monotonic()
    wait_for_commit()
    time.sleep(rng.uniform(0, time.monotonic() - started))


def test_a_killed_client_leaves_the_tag_whole(sandbox, neo4j_environment):
    db, tag, rng = create(sandbox, itertools.pairwise(NAMES)), sandbox.name("tag"), random.Random(1)
    before = dump(sandbox)
    command = [sys.executable, "-m", endless_writer.__name__, sandbox.name("Protein"), tag]
    for _ in range(KILLS or 3):
        with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as client:
            wait_until_mid_write(client.stdout.readline, rng)
            assert client.poll() is None
            client.kill()
        assert_whole(sandbox, tag)
    mp.clear(db, tag)
    assert dump(sandbox) == before


@pytest.fixture(scope="module")
def own_server():
    """Never the server of NEO4J_URI: these tests kill it, lock it and fail to log in."""
    with ExitStack() as stack:
        yield enter_or_skip(stack, private_server())


@pytest.fixture
def own_box(own_server, request):
    with own_server.address.driver(max_transaction_retry_time=2) as driver:
        yield Sandbox(driver, f"Own{request.node.name}")


def test_a_constraint_that_may_not_be_made_is_spelled_out_for_an_administrator(own_box):
    db, statement = create(own_box, "ab"), "run this once: CREATE CONSTRAINT motifplug_run_tag"
    before = dump(own_box)
    with own_box.driver.session() as session, session.begin_transaction() as transaction:
        in_transaction = mp.Neo4jGraph(transaction, label=own_box.name("Protein"), key="name")
        with pytest.raises(mp.SourceError, match=statement):
            mp.annotate(in_transaction, result_of("ab"), own_box.name("tag"))
    assert dump(own_box) == before
    # This edition has no roles, so two equal tags stand in the way in place of a missing privilege.
    own_box.run("CREATE (:MotifRun {tag: '@twin'}), (:MotifRun {tag: '@twin'})")
    with pytest.raises(mp.SourceError, match=f"administrator {statement}"):
        mp.annotate(db, result_of("ab"), own_box.name("tag"))
    own_box.empty()


def test_first_writers_agree_on_the_constraint_and_a_refused_one_leaves_none(own_box):
    db = create(own_box, itertools.pairwise(NAMES[:75]))
    with pytest.raises(mp.SourceError, match="nothing was written"):
        mp.annotate(db, RESULTS[1], "first")
    assert own_box.run("SHOW CONSTRAINTS YIELD name") == []
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: mp.annotate(db, RESULTS[0], "first"), range(4)))
    assert_tag_holds(own_box, "first", RESULTS[0])
    mp.clear(db, "first")
    assert own_box.run("SHOW CONSTRAINTS YIELD name") == [["motifplug_run_tag"]]


def test_a_wrong_password_is_one_sentence_that_does_not_repeat_it(own_server):
    with pytest.raises(mp.SourceError, match="refused the login") as raised:
        mp.tags(mp.Neo4jGraph(own_server.address.uri, ("neo4j", "hunter2")))
    assert "hunter2" not in f"{raised.value} {raised.value.__cause__}"


def test_a_restore_is_noticed_although_the_bookmark_comes_again(own_server, own_box, tmp_path):
    """It restarts the server with the tight limits that the next tests need."""
    db, recolor = (
        create(own_box, "ab", {"a": "x"}),
        "MATCH (n:@Protein {name: 'a'}) SET n.color = $to",
    )

    def bookmark():
        with own_box.driver.session() as session:
            session.execute_read(lambda _: None)
            return session.last_bookmarks().raw_values

    own_server.save_copy(tmp_path / "copy")
    own_box.run(recolor, to="lost")
    assert mp.pull(db).colors_of("a") == ("lost",)
    kept_at, ahead = bookmark(), open_graph(own_box)
    for _ in range(3):
        mp.annotate(ahead, result_of("ab"), "lost")
    own_server.restore(tmp_path / "copy")
    own_server.start(TIGHT_LIMITS)
    assert "lost" not in mp.tags(ahead)
    own_box.run(recolor, to="new")
    assert bookmark() == kept_at
    assert mp.pull(db).colors_of("a") == ("new",)


def test_a_wait_for_a_lock_that_times_out_is_tried_again(own_box, caplog):
    db, tag = create(own_box, "ab"), own_box.name("tag")
    caplog.set_level(logging.DEBUG, "neo4j")
    with own_box.driver.session() as session, ThreadPoolExecutor(1) as pool:
        with session.begin_transaction() as other:
            other.run(f"MATCH (n:{own_box.name('Protein')}) SET n.held = true").consume()
            writing = pool.submit(mp.annotate, db, result_of("ab"), tag)
            while not (writing.done() or "LockAcquisitionTimeout" in caplog.text):
                time.sleep(0.01)
        writing.result()
    assert "LockAcquisitionTimeout" in caplog.text
    assert_tag_holds(own_box, tag, result_of("ab"))


def test_a_server_at_its_limit_of_transactions_is_tried_again(own_box, caplog):
    db = create(own_box, "ab")
    caplog.set_level(logging.DEBUG, "neo4j")
    with ThreadPoolExecutor(1) as pool:
        with ExitStack() as stack:
            for _ in range(int(TIGHT_LIMITS["db.transaction.concurrent.maximum"])):
                session = stack.enter_context(own_box.driver.session())
                stack.enter_context(session.begin_transaction()).run("RETURN 1").consume()
            reading = pool.submit(mp.pull, db)
            while not (reading.done() or "MaximumTransactionLimitReached" in caplog.text):
                time.sleep(0.01)
        assert reading.result().keys == ("a", "b")
    assert "MaximumTransactionLimitReached" in caplog.text


def test_an_import_larger_than_a_transaction_may_be_arrives_whole(own_box):
    count, db = 12_000, open_graph(own_box)
    import_graph(db, mp.ColoredGraph.from_edges([(0, 1), (1, count - 1)], ["x"] * count)._data)
    [[labels, nodes]] = own_box.run("MATCH (n:@Protein) RETURN labels(n), count(*)")
    assert (labels, nodes) == ([own_box.name("Protein")], count)
    with pytest.raises(neo4j.exceptions.TransientError, match=r"memory\.transaction\.max"):
        own_box.run("MATCH (n:@Protein) SET n:@Other REMOVE n:@Protein")


def test_a_killed_server_recovers_the_tag_whole_and_can_then_be_read_only(own_server, own_box):
    db, tag, rng = create(own_box, itertools.pairwise(NAMES)), own_box.name("t"), random.Random(2)

    def kill_and_recover(settings):
        commits = threading.Semaphore(0)
        with ThreadPoolExecutor(1) as pool:
            writing = pool.submit(endless_writer.write_for_ever, db, tag, commits.release)
            wait_until_mid_write(lambda: commits.acquire(timeout=60), rng)
            own_server.kill()
            with pytest.raises(mp.SourceError, match=r"cannot reach|broke during the commit"):
                writing.result()
        own_server.start(settings)

    for _ in range(KILLS):
        kill_and_recover({})
        assert_whole(own_box, tag)
    # Starting Java is slow, so the last restart serves both purposes.
    kill_and_recover({"server.databases.default_to_read_only": "true"})
    for write in (lambda: mp.annotate(db, RESULTS[1], tag), lambda: mp.clear(db, tag)):
        with pytest.raises(mp.SourceError, match="read-only"):
            write()
    assert_whole(own_box, tag, read_only=True)
    assert mp.pull(db).number_of_edges() == len(NAMES) - 1
