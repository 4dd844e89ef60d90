import threading
import time
from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest

import motifplug as mp
from tests.adapters.neo4j.helpers import assert_tag_holds, create, dump, own_tags, result_of

PATHS = ["abcd", "fedc", "bcde", "dcba"]
RESULTS = [result_of(path, path[:2], seed=seed) for seed, path in enumerate(PATHS)]


@pytest.fixture
def db(sandbox):
    return create(sandbox, "ab bc cd de ef")


def at_once(*jobs):
    barrier = threading.Barrier(len(jobs))
    with ThreadPoolExecutor(len(jobs)) as pool:
        for future in [pool.submit(lambda job=job: (barrier.wait(), job())) for job in jobs]:
            future.result()


def test_writers_of_one_tag_leave_one_whole_result(sandbox, db):
    for attempt in range(4):
        tag = sandbox.name(f"tag{attempt // 2}")
        at_once(*(lambda r=result, tag=tag: mp.annotate(db, r, tag) for result in RESULTS))
        assert_tag_holds(sandbox, tag, RESULTS[mp.load(db, tag).seed])


def test_writers_of_different_tags_lose_no_marks_on_shared_nodes(sandbox, db):
    before, tags = dump(sandbox), [sandbox.name(path) for path in PATHS]
    for _ in range(4):
        pairs = list(zip(RESULTS, tags, strict=True))
        at_once(*(lambda pair=pair: mp.annotate(db, *pair) for pair in pairs))
        for result, tag in pairs:
            assert_tag_holds(sandbox, tag, result)
        at_once(*(lambda tag=tag: mp.clear(db, tag) for tag in tags))
        assert dump(sandbox) == before


def test_clear_beside_annotate_leaves_the_tag_whole_or_gone(sandbox, db):
    before, tag = dump(sandbox), sandbox.name("tag")
    for _ in range(8):
        mp.annotate(db, RESULTS[0], tag)
        at_once(lambda: mp.annotate(db, RESULTS[1], tag), *2 * [lambda: mp.clear(db, tag)])
        if own_tags(sandbox):
            assert_tag_holds(sandbox, tag, RESULTS[1])
        else:
            assert dump(sandbox) == before


def test_a_reader_beside_a_writer_sees_only_whole_results(sandbox, db):
    tag, loaded = sandbox.name("tag"), []
    mp.annotate(db, RESULTS[0], tag)
    at_once(
        lambda: [mp.annotate(db, result, tag) for result in 2 * RESULTS],
        lambda: loaded.extend(mp.load(db, tag) for _ in range(40)),
    )
    assert all(result in RESULTS for result in loaded)


def test_a_node_deleted_while_annotate_waits_for_it_stops_the_write(sandbox, db):
    tag = sandbox.name("tag")
    mp.annotate(db, result_of("ef"), tag)
    with sandbox.driver.session() as session, ThreadPoolExecutor(1) as pool:
        with session.begin_transaction() as other:
            other.run(
                f"MATCH (n:{sandbox.name('Protein')} {{name: 'a'}}) DETACH DELETE n"
            ).consume()
            writing = pool.submit(mp.annotate, db, result_of("ab"), tag)
            blocked = """SHOW TRANSACTIONS YIELD status, metaData
                WHERE status STARTS WITH 'Blocked' AND metaData.app = 'motifplug' RETURN status"""
            while not (writing.done() or sandbox.run(blocked)):
                time.sleep(0.01)
        with pytest.raises(mp.SourceError, match="'a' any more"):
            writing.result()
    assert_tag_holds(sandbox, tag, result_of("ef"))


@pytest.mark.parametrize("first_ending", ["rollback", "commit"])
def test_a_transaction_that_the_driver_runs_twice_counts_once(
    sandbox, db, monkeypatch, first_ending
):
    def twice(session, work):
        with session.begin_transaction() as transaction:
            work(transaction)
            getattr(transaction, first_ending)()
        with session.begin_transaction() as transaction:
            return work(transaction)

    before, tag = dump(sandbox), sandbox.name("tag")
    monkeypatch.setattr(neo4j.Session, "execute_write", twice)
    monkeypatch.setattr(neo4j.Session, "execute_read", twice)
    assert len(mp.pull(db)._data.sources) == 5
    mp.annotate(db, RESULTS[0], tag)
    assert_tag_holds(sandbox, tag, RESULTS[0])
    mp.clear(db, tag)
    assert dump(sandbox) == before
