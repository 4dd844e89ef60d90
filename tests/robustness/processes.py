"""Runs a function in a fresh process, where it may cap its own memory and where a crash shows."""

import contextlib
import functools
import multiprocessing
import os
import resource
from concurrent.futures import ProcessPoolExecutor

import psutil
import pytest

from benchmarks.harness import measure

PATIENCE_SECONDS = 120

needs_plain_allocator = pytest.mark.skipif(
    bool(os.environ.get("MOTIFPLUG_SANITIZE")),
    reason="AddressSanitizer reserves terabytes, and holds on to freed memory",
)


def in_fresh_process(function, *arguments):
    """A crash shows as an EOFError."""
    call = functools.partial(function, *arguments)
    outcome = _nursery().submit(measure, call, PATIENCE_SECONDS).result()
    assert not outcome.capped, "the process hangs"
    return outcome.value


@functools.cache
def _nursery():
    """A process that has made the imports and no query, so that its forks start at once."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@contextlib.contextmanager
def memory_cap(room):
    """Lets the address space grow by only so many bytes."""
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
