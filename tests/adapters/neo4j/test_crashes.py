"""Kill the client, or the server, in the middle of annotate. MOTIFPLUG_KILLS sets how often."""

import itertools
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import motifplug as mp
from tests.adapters.neo4j import endless_writer
from tests.adapters.neo4j.endless_writer import NAMES, RESULTS
from tests.adapters.neo4j.helpers import assert_tag_holds, create, dump, open_graph
from tests.conftest import ROOT
from tests.neo4j_fixtures import Sandbox, enter_or_skip
from tools.neo4j_server import private_server

KILLS = int(os.environ.get("MOTIFPLUG_KILLS", "0"))


def assert_whole(box, tag):
    # A commit that was under way may still land; a writer of the tag would queue behind it.
    box.run("MATCH (run:MotifRun {tag: $tag}) SET run.wait = true REMOVE run.wait", tag=tag)
    result = RESULTS[mp.load(open_graph(box), tag).seed]
    assert_tag_holds(box, tag, result)
    assert len(dump(box)[0]) == len(NAMES) + 1 + len(result.witnesses)


def wait_until_mid_write(wait_for_commit, rng):
    """Time one write, and then let a random part of the next one pass."""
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
    with own_server.address.driver() as driver:
        yield Sandbox(driver, f"Own{request.node.name}")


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
    result = RESULTS[mp.load(db, tag).seed]
    for write in (
        lambda: mp.annotate(db, RESULTS[1 - result.seed], tag),
        lambda: mp.clear(db, tag),
    ):
        with pytest.raises(mp.SourceError, match="read-only"):
            write()
    assert_tag_holds(own_box, tag, result)
    assert mp.pull(db).number_of_edges() == len(NAMES) - 1
