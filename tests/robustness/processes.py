"""Runs a function in a fresh process, where it may cap its own memory and where a crash shows."""

import contextlib
import faulthandler
import multiprocessing
import os
import resource
from concurrent.futures import ProcessPoolExecutor

import psutil
import pytest

PATIENCE_SECONDS = 40

needs_plain_allocator = pytest.mark.skipif(
    bool(os.environ.get("MOTIFPLUG_SANITIZE")),
    reason="AddressSanitizer reserves terabytes, and holds on to freed memory",
)


def in_fresh_process(function, *arguments):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "tests.robustness.workloads"])
    with ProcessPoolExecutor(1, context) as pool:
        return pool.submit(_unless_it_hangs, function, *arguments).result()


def _unless_it_hangs(function, *arguments):
    faulthandler.dump_traceback_later(PATIENCE_SECONDS, exit=True)
    return function(*arguments)


@contextlib.contextmanager
def memory_cap(room):
    """Lets the address space grow by only so many bytes."""
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
