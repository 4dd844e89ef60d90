"""NVIDIA's cards, through CuPy. No other file touches it."""

import contextlib
import functools
from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from motifplug._base.extras import import_extra
from motifplug._runtime.devices import THREADS_PER_BLOCK, Card, DeviceError, Memory, Program

# cudaErrorMemoryAllocation
_OUT_OF_MEMORY = 2


def open_card(device: str) -> Card:
    """Plain "cuda" is the first card that this process sees, so each worker may have its own."""
    return card(int(device.partition(":")[2] or 0))


def card_names() -> list[str]:
    """Of the cards that this process sees. If there is none, the error says why."""
    runtime = import_extra("cupy", "gpu").cuda.runtime
    try:
        cards = [runtime.getDeviceProperties(number) for number in range(runtime.getDeviceCount())]
    except RuntimeError as error:
        raise DeviceError(
            f"there is no NVIDIA GPU with a driver for CUDA 12 or later ({error})"
        ) from error
    return [properties["name"].decode() for properties in cards]


@functools.cache
def card(number: int) -> Card:
    names = card_names()
    if number >= len(names):
        known = ", ".join(f"cuda:{place} ({name})" for place, name in enumerate(names))
        raise DeviceError(f"there is no GPU cuda:{number}; this process sees {known or 'none'}")
    return CudaCard(number, names[number])


class CudaCard:
    """It uses neither CuPy's pool, which would keep the memory, nor the caller's stream."""

    def __init__(self, number: int, name: str) -> None:
        self.name = name
        self._cupy = import_extra("cupy", "gpu")
        self._runtime = self._cupy.cuda.runtime
        self._device = self._cupy.cuda.Device(number)
        self._kernels: dict[tuple[Program, str], Any] = {}

    def free_memory(self) -> int:
        with self._current():
            return int(self._runtime.memGetInfo()[0])

    def allocate(self, size: int) -> Memory:
        with self._current():
            try:
                memory: Memory = self._cupy.cuda.Memory(size)
            except self._runtime.CUDARuntimeError as error:
                if error.status == _OUT_OF_MEMORY:
                    raise MemoryError from error
                raise
        return memory

    def upload(self, address: int, array: NDArray[Any]) -> None:
        self._copy(address, array.ctypes.data, array.nbytes, self._runtime.memcpyHostToDevice)

    def download(self, address: int, array: NDArray[Any]) -> None:
        self._copy(array.ctypes.data, address, array.nbytes, self._runtime.memcpyDeviceToHost)

    def clear(self, address: int, size: int) -> None:
        if size:
            with self._current():
                self._runtime.memset(address, 0, size)

    def launch(self, program: Program, kernel: str, threads: int, arguments: NDArray[Any]) -> None:
        with self._current():
            if (program, kernel) not in self._kernels:
                # Compiled at its first launch, unless CuPy's cache on disk has it.
                compiled = self._cupy.RawKernel(program.source, kernel, options=program.options)
                self._kernels[program, kernel] = compiled
            blocks = -(-threads // THREADS_PER_BLOCK)
            self._kernels[program, kernel]((blocks,), (THREADS_PER_BLOCK,), (arguments,))

    def wait(self) -> None:
        with self._current():
            self._runtime.deviceSynchronize()

    def _copy(self, target: int, source: int, size: int, direction: int) -> None:
        if size:
            with self._current():
                self._runtime.memcpy(target, source, size, direction)

    @contextlib.contextmanager
    def _current(self) -> Iterator[None]:
        try:
            with self._device, self._cupy.cuda.Stream.null:
                yield
        except (RuntimeError, self._cupy.cuda.compiler.CompileException) as error:
            raise DeviceError(f"the GPU ({self.name}) failed: {error}") from error
