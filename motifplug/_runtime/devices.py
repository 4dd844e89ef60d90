"""The option `device`, and what an engine asks of a GPU."""

import re
from typing import Any, NamedTuple, Protocol

from numpy.typing import NDArray

from motifplug._base.errors import InputError, MotifplugError

CPU = "cpu"
THREADS_PER_BLOCK = 128


class DeviceError(MotifplugError):
    """The GPU is absent, full or failing. It is no InputError, which "auto" would pass over."""


class Program(NamedTuple):
    """CUDA source, and the compiler's options."""

    source: str
    options: tuple[str, ...]


class Memory(Protocol):
    """Bytes on a card, which last as long as this object."""

    ptr: int


class Card(Protocol):
    """One GPU. Its calls take effect in order. Arrays are contiguous."""

    name: str

    def free_memory(self) -> int: ...

    def allocate(self, size: int) -> Memory:
        """Or raise MemoryError. The bytes are not cleared."""

    def upload(self, address: int, array: NDArray[Any]) -> None: ...

    def download(self, address: int, array: NDArray[Any]) -> None: ...

    def clear(self, address: int, size: int) -> None: ...

    def launch(self, program: Program, kernel: str, threads: int, arguments: NDArray[Any]) -> None:
        """Queue whole blocks of at least so many threads. The kernel takes one record, by value."""

    def wait(self) -> None:
        """Until all that is queued has run."""


def device_named(device: object) -> str:
    if isinstance(device, str) and re.fullmatch(r"cpu|cuda(:[0-9]{1,4})?", device):
        return device
    raise InputError(f"device must be 'cpu', 'cuda' or a card such as 'cuda:1', not {device!r}")
