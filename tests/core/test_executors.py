"""Real threads, processes and Dask workers give the answers of a plain call."""

import contextlib
import multiprocessing
import os
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import motifplug as mp
from benchmarks import motif_graphs
from motifplug._motifs.engines.sieve import runs
from motifplug._runtime import remote, tasks
from motifplug._runtime.run import Run


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(scope="module")
def threads():
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(params=["threads", "processes", "dask_client"])
def executor(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(autouse=True)
def several_tasks_a_run(monkeypatch):
    monkeypatch.setattr(runs, "_SECONDS_PER_TASK", 0)


PLANTED = motif_graphs.with_planted_motif(600, 11)
SMALL = motif_graphs.with_motif(60, 4)
QUERIES = {
    "sieve": lambda **o: mp.find_motif(PLANTED.pulled(), PLANTED.motif, method="sieve", **o),
    "sieve, all nodes": lambda **o: mp.motif_nodes(
        PLANTED.pulled(), PLANTED.motif, method="sieve", **o
    ),
    "color coding": lambda **o: mp.find_motif(
        SMALL.pulled(), {0: 4, 1: 2}, method="color-coding", **o
    ),
    "path": lambda **o: mp.find_path(SMALL.pulled(), 8, method="color-coding", **o),
    "null model": lambda **o: mp.motif_significance(SMALL.pulled(), [0, 1], samples=40, **o),
}


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_the_same_seed_gives_the_same_answer(query, executor):
    expected = query(seed=5)
    assert expected
    assert query(seed=5, executor=executor) == expected


def test_absent_stays_absent(executor):
    case = motif_graphs.without_motif(600, 11)
    result = mp.find_motif(case.pulled(), case.motif, method="sieve", executor=executor)
    assert result.status == "absent"


def mark_copy(graph, task, control):
    """Names the worker, and the copy of the graph that it holds."""
    assert graph[0].offsets.flags.aligned
    return os.getpid(), vars(graph[0]).setdefault("copy", os.urandom(8))


@pytest.mark.parametrize("kind", ["processes", "dask_client"])
def test_the_graph_goes_to_each_worker_once_in_a_query(kind, request):
    graph = SMALL.pulled()._data.undirected
    executor, copies = request.getfixturevalue(kind), set()
    with Run("query", {"executor": executor}) as run:
        for step in range(3):
            copies.update(run.map(mark_copy, (graph, step), range(20)))
            if kind == "dask_client":
                executor.amm.run_once()  # drops the copies that it thinks are spare
                time.sleep(0.1)
    assert len(copies) == len({worker for worker, _ in copies})
    assert os.getpid() not in {worker for worker, _ in copies}


def add(shared, task, control):
    return shared + task


def test_workers_that_cannot_see_the_files_get_the_value_with_a_task(processes, monkeypatch):
    write = remote.FileShipper.path_of
    monkeypatch.setattr(remote.FileShipper, "path_of", lambda *a: write(*a).with_suffix(".unseen"))
    with Run("query", {"executor": processes}) as run:
        assert list(run.map(add, 100, range(12))) == list(range(100, 112))


def endless_unless_first(shared, task, control):
    if task:
        case = motif_graphs.without_motif(3000, 28)
        mp.find_motif(case.pulled(), case.motif, method="sieve", threads=1)
    return task


def test_a_hit_cancels_the_later_tasks_even_those_under_way(executor):
    with Run("query", {"executor": executor, "timeout": 60}) as run:
        with contextlib.closing(run.map(endless_unless_first, None, range(50))) as answers:
            assert next(answers) == 0
            time.sleep(0.3)
        assert list(run.map(add, 1, range(4))) == [1, 2, 3, 4]


def polling_unless_first_to_start(marker, task, control):
    with contextlib.suppress(FileExistsError):
        return marker.touch(exist_ok=False)
    while True:
        tasks.poll(control)
        time.sleep(0.005)


def test_a_dask_task_stops_even_if_it_starts_just_as_the_query_ends(dask_client, tmp_path):
    for marker in (tmp_path / str(round_) for round_ in range(10)):
        with Run("query", {"executor": dask_client, "timeout": 60}) as run:
            answers = run.map(polling_unless_first_to_start, marker, range(6), ordered=False)
            with contextlib.closing(answers):
                next(answers)
            for worker in dask_client.nthreads():
                assert dask_client.submit(int, workers=[worker], pure=False).result(30) == 0


def test_a_timeout_stops_the_workers(executor):
    case = motif_graphs.without_motif(3000, 28)
    result = mp.find_motif(
        case.pulled(), case.motif, method="sieve", executor=executor, timeout=0.3
    )
    assert result.status == "timeout"


def fail(shared, task, control):
    raise mp.LimitError("too big")


def test_a_workers_error_reaches_the_caller_as_it_was(executor):
    with Run("query", {"executor": executor}) as run, pytest.raises(mp.LimitError, match="too big"):
        list(run.map(fail, None, range(3)))


@pytest.mark.parametrize("victims", [1, 2])
def test_killing_dask_workers_in_mid_run_changes_nothing(dask_client, victims):
    case = motif_graphs.with_planted_motif(1000, 14)
    query = {"graph": case.pulled(), "motif": case.motif, "method": "sieve", "seed": 9}
    doomed = list(dask_client.run(os.getpid).values())[:victims]

    def kill(progress):
        while progress.done and doomed:
            os.kill(doomed.pop(), signal.SIGKILL)

    result = mp.find_motif(**query, executor=dask_client, progress=kill)
    assert not doomed
    assert result
    assert result == mp.find_motif(**query)
    dask_client.wait_for_workers(2)


def test_a_dask_client_without_workers_honors_the_timeout_and_serves_once_one_joins():
    from distributed import Client

    query = {"graph": SMALL.pulled(), "k": 8, "method": "color-coding", "seed": 1}
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with Client(n_workers=0, threads_per_worker=1, set_as_default=False, **options) as client:
        assert mp.find_path(**query, executor=client, timeout=0.3).status == "timeout"
        client.cluster.scale(1)
        assert mp.find_path(**query, executor=client) == mp.find_path(**query)


def test_a_query_leaves_nothing_on_a_dask_cluster(dask_client):
    def keys():
        return {key for held in dask_client.has_what().values() for key in held}

    before, deadline = keys(), time.monotonic() + 10
    QUERIES["path"](executor=dask_client)
    while keys() - before and time.monotonic() < deadline:
        time.sleep(0.05)
    assert keys() <= before


def words(shared, task, control):
    return "odd" * task, np.arange(10_000 + task, dtype=np.uint64)


def test_arrays_come_back_from_dask_aligned(dask_client):
    with Run("query", {"executor": dask_client}) as run:
        assert all(array.flags.aligned for _, array in run.map(words, None, range(12)))
