"""What every benchmark uses: its settings, its tables, and timing in a process of its own."""

import contextlib
import csv
import ctypes
import gc
import multiprocessing
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Settings:
    quick: bool = False
    """A smoke run on tiny inputs."""
    full: bool = False
    """Every instance, however long the peers take."""
    data: Path = ROOT.parent / "shared" / "data"
    reference: Path | None = None
    """A folder with a build of pkaski/motif-search."""
    glasgow: Path | None = None
    """The Glasgow Subgraph Solver's program."""
    solnon: Path | None = None
    """A list of Solnon's pairs: on each line a pattern's and a host's path, relative to it."""


@dataclass(frozen=True)
class Target:
    claim: str
    measured: str
    met: bool


@dataclass(frozen=True)
class Plot:
    """Lines on a logarithmic y axis: a name for each, with its (x, y) points."""

    name: str
    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]


@dataclass
class Section:
    """One table of a topic's results. `method` says what was measured, and how."""

    title: str
    method: str
    columns: Sequence[str] = ()
    rows: list[Sequence[object]] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    plot: Plot | None = None


@dataclass(frozen=True)
class Measurement:
    seconds: float
    """The cap, if `capped`."""
    value: Any = None
    extra_memory: int = 0
    """Peak resident bytes, above what the process held before the call."""
    capped: bool = False

    def __str__(self) -> str:
        return f"{'over ' if self.capped else ''}{format_seconds(self.seconds)}"


def read_rows(settings: Settings, name: str) -> list[list[str]]:
    with (settings.data / name).open() as lines:
        return list(csv.reader(lines, delimiter="\t"))[1:]


def fastest(measurements: Iterable[Measurement]) -> Measurement:
    return min(measurements, key=lambda measurement: measurement.seconds)


def best_of(call: Callable[[], Any], repeats: int = 5, patience: float = 1.0) -> Measurement:
    """The fastest of a few calls in this process; fewer once `patience` seconds are spent."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < patience:
        start = time.perf_counter()
        value = call()
        times.append(time.perf_counter() - start)
    return Measurement(min(times), value)


def measure(call: Callable[[], Any], cap: float | None = None, repeats: int = 1) -> Measurement:
    """Time a call in a forked process, ended after `cap` seconds. Its value must pickle."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_measure_in_child, args=(call, repeats, sender))
    child.start()
    sender.close()
    try:
        receiver.recv()
        if not receiver.poll(cap):
            return Measurement(cap or 0.0, capped=True)
        while isinstance(outcome := receiver.recv(), str):
            pass
    finally:
        child.kill()
        child.join()
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome


def _measure_in_child(call: Callable[[], Any], repeats: int, sender: Connection) -> None:
    try:
        gc.freeze()
        before = _restart_peak()
        sender.send("started")
        first = best_of(call, 1)
        memory = resident_bytes("VmHWM") - before
        sender.send("within the cap")
        again = best_of(call, repeats - 1) if repeats > 1 and first.seconds < 1 else first
        sender.send(Measurement(min(first.seconds, again.seconds), first.value, memory))
    except Exception as error:
        sender.send(error)


def _restart_peak() -> int:
    """Return the resident bytes. Freed memory that is still resident would hide new allocations."""
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    return resident_bytes("VmRSS")


def peak_growth(call: Callable[[], Any]) -> int:
    """How far a call in this process raises the resident bytes."""
    before = _restart_peak()
    call()
    return resident_bytes() - before


@contextlib.contextmanager
def using_kernel(name: str) -> Iterator[None]:
    earlier = os.environ.get("MOTIFPLUG_KERNEL", "")
    os.environ["MOTIFPLUG_KERNEL"] = name
    try:
        yield
    finally:
        os.environ["MOTIFPLUG_KERNEL"] = earlier


def resident_bytes(kind: str = "VmHWM") -> int:
    """This process's peak (VmHWM) or present (VmRSS) resident memory."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(kind))


def require_agreement(what: str, *answers: object) -> None:
    if any(answer != answers[0] for answer in answers):
        raise AssertionError(f"the answers differ on {what}: {answers}")


def format_seconds(seconds: float) -> str:
    return f"{_three_digits(seconds * 1000)} ms" if seconds < 1 else f"{_three_digits(seconds)} s"


def format_megabytes(size: float) -> str:
    return f"{_three_digits(size / 1e6)} MB"


def format_ratio(ratio: float, at_least: bool = False) -> str:
    return f"{'over ' if at_least else ''}{_three_digits(ratio)}x"


def _three_digits(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
