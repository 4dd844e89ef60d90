"""A card made of this machine's memory and C++ compiler, for the product's own kernels and driver.

It lives here, so that the product cannot fall back on it.
"""

import ctypes
import functools
import os
import shlex
import subprocess
import tempfile
import weakref
from pathlib import Path

import numpy as np

from motifplug._runtime.devices import THREADS_PER_BLOCK

PRELUDE = Path(__file__).with_suffix(".hpp")
GUARD = 256
NOISE = np.random.default_rng(0).integers(256, size=4099, dtype=np.uint8)


@functools.cache
def compiled(program):
    compiler = shlex.split(os.environ.get("CXX", "c++"))
    flags = ["-O1", "-shared", "-fPIC", "-Wno-unknown-pragmas", *program.options]
    if os.environ.get("MOTIFPLUG_SANITIZE"):
        flags += ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    with tempfile.TemporaryDirectory() as folder:
        command = [*compiler, *flags, "-include", PRELUDE, "-xc++", "-", "-o", f"{folder}/k.so"]
        subprocess.run(command, input=f"{program.source}\nENTRY_POINTS\n", text=True, check=True)
        return ctypes.CDLL(f"{folder}/k.so")


class Memory:
    """Full of noise, as a card's may be, and between guards."""

    def __init__(self, size):
        self.size = size
        self._bytes = np.resize(NOISE, size + 3 * GUARD)
        start = GUARD + -self._bytes.ctypes.data % GUARD
        self.ptr = self._bytes.ctypes.data + start
        self._guards = self._bytes[:start], self._bytes[start + size :]
        self._untouched = self._guard_bytes()

    def _guard_bytes(self):
        return [guard.tobytes() for guard in self._guards]

    def is_intact(self):
        return self._guard_bytes() == self._untouched


class HostCard:
    name = "the host"

    def __init__(self):
        self._held = weakref.WeakSet()

    def free_memory(self):
        return 2**31

    def allocate(self, size):
        self._held.add(memory := Memory(size))
        return memory

    def upload(self, address, array):
        ctypes.memmove(self._checked(address, array.nbytes), array.ctypes.data, array.nbytes)

    def download(self, address, array):
        assert all(memory.is_intact() for memory in self._held)
        ctypes.memmove(array.ctypes.data, self._checked(address, array.nbytes), array.nbytes)

    def clear(self, address, size):
        ctypes.memset(self._checked(address, size), 0, size)

    def launch(self, program, kernel, threads, arguments):
        library = compiled(program)
        assert library.size_of_arguments() == arguments.nbytes
        assert threads > 0
        blocks = -(-threads // THREADS_PER_BLOCK)
        library.launch(getattr(library, kernel), blocks, ctypes.c_void_p(arguments.ctypes.data))

    def wait(self):
        pass

    def _checked(self, address, size):
        assert any(m.ptr <= address and address + size <= m.ptr + m.size for m in self._held)
        return address
