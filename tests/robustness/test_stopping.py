"""The bounds here allow for a busy machine. benchmarks/extremes.py measures the real delays."""

import os
import signal
import threading

import pytest

from benchmarks.endless_queries import endless_queries, lateness_of_ctrl_c, lateness_of_timeout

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
