import contextlib
import ctypes
import gc
import importlib
import itertools
import os
import pkgutil
import platform
import sys

import psutil
import pytest

import motifplug as mp
from motifplug._runtime.kernels import chosen_kernel
from tests.robustness.processes import in_fresh_process, memory_cap, needs_plain_allocator
from tests.robustness.workloads import ENGINES, every_engine, random_tree

pytestmark = [
    needs_plain_allocator,
    pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="relies on its allocator"),
]

_TOO_SLOW = "lightest_motif, sieve"


def growth_over_queries(count):
    """In resident bytes and in Python objects. Timeouts and errors take other ways out."""
    queries = list(every_engine(random_tree(12)).values())
    options = [{}, {}, {"timeout": 1e-4}, {"progress": lambda progress: 1 / 0}]
    calls = itertools.cycle(itertools.product(options, queries))

    def usage_after(count):
        for extra, query in itertools.islice(calls, count):
            with contextlib.suppress(TimeoutError, ZeroDivisionError):
                query(**extra)
        gc.collect()
        return psutil.Process().memory_info().rss, sys.getallocatedblocks()

    before, after = usage_after(2000), usage_after(count)
    return after[0] - before[0], after[1] - before[1]


def test_ten_thousand_queries_do_not_grow_the_process():
    resident, objects = in_fresh_process(growth_over_queries, 10_000)
    assert resident < 2**20
    assert objects < 1000


def leave_room_for_small_blocks():
    """Then only large blocks fail. NumPy crashes if it cannot get a 64 KB buffer for indexing."""
    mmap_threshold = -3
    ctypes.CDLL(None).mallopt(mmap_threshold, 2**17)
    return [bytearray(100_000) for _ in range(100)][1::2]


def import_every_engine():
    """An import that fails is not the subject, and a large graph reaches engines that load late."""
    for family in "_motifs", "_trees", "_subgraphs", "_modules", "_census", "_native":
        package = importlib.import_module(f"motifplug.{family}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if "_kernel_" not in module.name or module.name.endswith(f"_{chosen_kernel()}"):
                importlib.import_module(module.name)


def outcomes_under_rising_caps(name):
    import_every_engine()
    _walls_between_holes = leave_room_for_small_blocks()
    os.environ["MOTIFPLUG_MEMORY"] = "1T"  # so that no plan is refused beforehand
    every_engine(random_tree(12))[name]()  # imports the libraries that it needs
    query, failures = every_engine(random_tree(60_000))[name], 0
    while True:
        try:
            with memory_cap(int(2**17 * 1.6**failures)):
                answer = query(threads=2)
        except (MemoryError, mp.LimitError):
            failures += 1
        else:
            return failures, answer == query(threads=1)


@pytest.mark.parametrize("name", [name for name in ENGINES if name != _TOO_SLOW])
def test_a_failed_allocation_is_an_exception_and_spoils_no_later_query(name):
    failures, is_right = in_fresh_process(outcomes_under_rising_caps, name)
    assert failures > 0
    assert is_right
