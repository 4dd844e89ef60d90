"""How much of the machine a query may use."""

import contextlib
import functools
import gc
import math
import os
import resource
import sys
from collections.abc import Iterator
from pathlib import Path

from motifplug._base.errors import InputError, LimitError

MAX_NODES = 2**31 - 2
MAX_THREADS = 1024
# With limit=None, listing stops with a LimitError once the witnesses hold this many nodes.
MAX_LISTED_NODES = 5_000_000

# A stack and an arena of the allocator take 72 MB, and most of the space is for the query.
_ADDRESS_SPACE_PER_THREAD = 2**28
_UNITS = {"K": 2**10, "M": 2**20, "G": 2**30, "T": 2**40}


def memory_limit() -> int:
    """The bytes that one query may plan for: MOTIFPLUG_MEMORY, or 3/4 of what the process gets."""
    setting = os.environ.get("MOTIFPLUG_MEMORY", "").strip()
    if not setting:
        return min(_machine_memory(), _address_space_left()) * 3 // 4
    return parse_size("MOTIFPLUG_MEMORY", setting)


def parse_size(name: str, setting: str) -> int:
    text = setting.upper().removesuffix("B")
    with contextlib.suppress(ValueError, OverflowError):
        size = int(float(text.rstrip("KMGT")) * _UNITS.get(text[-1:], 1))
        if size > 0:
            return size
    raise InputError(f"{name} must be a size such as 512M or 8G, not {setting!r}")


def require_memory(size: float, what: str, advice: str) -> None:
    """Refuse `what` before it is allocated, if its `size` in bytes is past the limit."""
    if size > (limit := memory_limit()):
        raise LimitError(
            f"{what} would need about {format_bytes(size)} of memory, and the limit is "
            f"{format_bytes(limit)} (MOTIFPLUG_MEMORY sets it); {advice}"
        )


def format_bytes(size: float) -> str:
    for unit, factor in reversed(_UNITS.items()):
        if size >= factor:
            amount = min(size, 1e300) / factor
            return f"{amount:.1f} {unit}B" if amount < 1024 else f"{amount:.1e} {unit}B"
    return f"{size:.0f} B"


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min(cores or 1, _container_cores()))


def threads_that_fit(wanted: int) -> int:
    """Fewer under `ulimit -v`: Python waits for ever on a thread that dies for lack of memory."""
    return max(1, min(wanted, MAX_THREADS, _address_space_left() // _ADDRESS_SPACE_PER_THREAD))


def _container_setting(name: str) -> list[int]:
    """The numbers in a cgroup file; none if the file is absent or sets no limit."""
    try:
        return [int(word) for word in Path("/sys/fs/cgroup", name).read_text().split()]
    except (OSError, ValueError):
        return []


@functools.cache
def _container_cores() -> int:
    quota_and_period = _container_setting("cpu.max")
    return math.ceil(quota_and_period[0] / quota_and_period[1]) if quota_and_period else MAX_THREADS


@functools.cache
def _machine_memory() -> int:
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    container = _container_setting("memory.max") + _container_setting(
        "memory/memory.limit_in_bytes"
    )
    return min([physical, *container])


def _address_space_left() -> int:
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    if cap == resource.RLIM_INFINITY:
        return sys.maxsize
    import psutil

    return max(0, cap - psutil.Process().memory_info().vms)


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """For making very many objects that all stay alive: the collector would walk them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
