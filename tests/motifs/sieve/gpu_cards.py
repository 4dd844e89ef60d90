"""The card of the GPU tests: the real one under `make test-gpu`, and else the host."""

import contextlib
import os
import weakref

import pytest

from motifplug._runtime import cuda
from tests.conftest import require_programs
from tests.motifs.sieve.gpu_on_host import HostCard

IS_REAL = bool(os.environ.get("MOTIFPLUG_TEST_GPU"))
REAL_CARD = cuda.card


class Allocation:
    def __init__(self, memory, size):
        self.memory, self.ptr, self.size = memory, memory.ptr, size


class WatchedCard:
    """Passes every call on. It lists the launches, and gives out no more than `capacity`."""

    def __init__(self):
        self._card = REAL_CARD(0) if IS_REAL else HostCard()
        self.capacity = self._card.free_memory()
        self.numbers, self.launches, self.held = set(), [], weakref.WeakSet()
        self.queued = self.most_queued = 0
        self.after_launch = lambda: None

    def __getattr__(self, name):
        return getattr(self._card, name)

    def opened_as(self, number):
        self.numbers.add(number)
        return self

    def free_memory(self):
        return self.capacity - sum(each.size for each in list(self.held))

    def allocate(self, size):
        if size > self.capacity - sum(each.size for each in list(self.held)):
            raise MemoryError
        self.held.add(allocation := Allocation(self._card.allocate(size), size))
        return allocation

    def launch(self, program, kernel, threads, arguments):
        self._card.launch(program, kernel, threads, arguments)
        self.launches.append((kernel, threads))
        self.queued += threads
        self.most_queued = max(self.most_queued, self.queued)
        self.after_launch()

    def wait(self):
        self._card.wait()
        self.queued = 0


def install():
    cuda.card = WatchedCard().opened_as


def installed():
    return cuda.card.__self__


def uninstall():
    cuda.card = REAL_CARD


@contextlib.contextmanager
def watching():
    if not IS_REAL:
        require_programs("c++")
    install()
    try:
        yield installed()
    finally:
        uninstall()


@pytest.fixture
def card():
    with watching() as watched:
        yield watched
