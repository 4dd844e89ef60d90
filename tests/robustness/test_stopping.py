"""The bounds here allow for a busy machine. benchmarks/extremes.py measures the real delays."""

import os
import random
import signal
import threading

import pytest

from benchmarks.endless_queries import endless_queries, lateness_of_ctrl_c, lateness_of_timeout
from motifplug._runtime.run import Run
from tests.robustness.processes import in_fresh_process

GENEROUS_SECONDS = 5


@pytest.mark.parametrize("lateness", [lateness_of_timeout, lateness_of_ctrl_c])
def test_every_engine_stops(lateness):
    for name, query in endless_queries().items():
        assert lateness(query, 0.06) < GENEROUS_SECONDS, name


def test_an_interrupted_query_leaves_no_thread_behind():
    query, before = endless_queries()["count_motif, sieve"], set(threading.enumerate())
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        query(threads=4, timeout=60)
    timer.join()
    assert set(threading.enumerate()) <= before


def interruptions_of_tiny_tasks(rounds):
    rng, interrupted = random.Random(1), 0
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for turn in range(rounds):
        try:
            signal.setitimer(signal.ITIMER_REAL, rng.uniform(0.0005, 0.002))
            with Run("test", {"threads": 2}) as run:
                list(run.map(lambda *_: None, None, range(10**4), ordered=turn % 2))
            signal.setitimer(signal.ITIMER_REAL, 0)
        except (KeyboardInterrupt, RuntimeError):  # the latter if it falls into Thread.start
            interrupted += 1
    return interrupted


def test_ctrl_c_among_many_tasks_never_leaves_the_caller_waiting_for_a_worker():
    """With the standard library's futures, one in some hundreds did."""
    assert in_fresh_process(interruptions_of_tiny_tasks, 2000) > 1000
