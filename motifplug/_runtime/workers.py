"""Spreads independent tasks over threads or an executor."""

import contextvars
import itertools
import threading
from collections import deque
from collections.abc import Callable, Collection, Generator, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from motifplug._base.errors import InputError
from motifplug._base.limits import usable_cores
from motifplug._native.runtime.control import Control

if TYPE_CHECKING:
    from motifplug._runtime.remote import DaskShipper, FileShipper

TaskFunction: TypeAlias = Callable[[Any, Any, Control], Any]

_POLL_SECONDS = 0.04

_task_control: contextvars.ContextVar[Control | None] = contextvars.ContextVar("task", default=None)


@dataclass(eq=False)
class Ticket:
    task: Any
    future: Any


class Pool(Protocol):
    """Runs one function on one shared value, for many tasks."""

    # How many tasks to keep in flight.
    window: int

    def submit(self, task: Any) -> Ticket:
        """Start a task."""

    def answer(self, ticket: Ticket, control: Control) -> Any:
        """Wait for a task, while `control` lets it."""

    def close(self, unfinished: Iterable[Ticket]) -> None:
        """Cancel the tasks with these tickets, and free the shared value."""


def enclosing_control() -> Control | None:
    """The control of the task that this thread is running, if any."""
    return _task_control.get()


def run_task(function: TaskFunction, shared: Any, task: Any, control: Control) -> Any:
    control.check()
    token = _task_control.set(control)
    try:
        return function(shared, task, control)
    finally:
        _task_control.reset(token)
        control.raise_interruption()


def wait_for(future: Any, control: Control) -> Any:
    """The future's result. Wakes often, for the deadline, Ctrl-C and the progress bar."""
    _wait_for_any([future], control)
    return future.result()


def _first_done(tickets: Collection[Ticket], control: Control) -> Ticket:
    _wait_for_any([ticket.future for ticket in tickets], control)
    return next(ticket for ticket in tickets if ticket.future.done())


def _wait_for_any(futures: Collection[Any], control: Control) -> None:
    """Waits on an event, since a timed wait on a Dask future is a trip through its event loop."""
    if any(future.done() for future in futures):
        return
    finished = threading.Event()
    for future in futures:
        future.add_done_callback(lambda _: finished.set())
    while not finished.wait(_POLL_SECONDS) and not any(future.done() for future in futures):
        _poll(control)


def _poll(control: Control) -> None:
    control.check()
    if control.on_poll is not None:
        control.on_poll()


class ThreadPool:
    """Threads of this process share the value and the control as they are."""

    def __init__(
        self,
        function: TaskFunction,
        shared: Any,
        control: Control,
        threads: int,
        borrowed: Executor | None,
    ) -> None:
        self.window = 4 * threads
        self._call = (function, shared)
        self._control = Control(parent=control)
        self._owned = borrowed is None
        self._executor = borrowed or ThreadPoolExecutor(threads, "motifplug")

    def submit(self, task: Any) -> Ticket:
        return Ticket(task, self._executor.submit(run_task, *self._call, task, self._control))

    def answer(self, ticket: Ticket, control: Control) -> Any:
        return wait_for(ticket.future, control)

    def close(self, unfinished: Iterable[Ticket]) -> None:
        self._control.cancel()
        for ticket in unfinished:
            ticket.future.cancel()
        if self._owned:
            self._executor.shutdown()


class Workers:
    """Where one query's tasks run."""

    def __init__(self, executor: Any, threads: int, control: Control) -> None:
        if not (executor is None or isinstance(executor, Executor) or _is_dask_client(executor)):
            raise InputError(
                f"executor must be a concurrent.futures.Executor or a Dask Client, not {executor!r}"
            )
        self._executor = executor
        self._threads = threads
        self._control = control
        self._shipper: DaskShipper | FileShipper | None = None

    def map(
        self, function: TaskFunction, shared: Any, tasks: Iterable[Any], ordered: bool
    ) -> Generator[Any, None, None]:
        tasks = iter(tasks)
        first = list(itertools.islice(tasks, 2))
        tasks = itertools.chain(first, tasks)
        if self._executor is None and (self._threads == 1 or len(first) < 2):
            for task in tasks:
                control = Control(parent=self._control)
                control.on_poll = self._control.on_poll
                yield run_task(function, shared, task, control)
            return
        pool = self._open_pool(function, shared)
        tickets: deque[Ticket] = deque()
        try:
            while True:
                for task in itertools.islice(tasks, pool.window - len(tickets)):
                    tickets.append(pool.submit(task))
                if not tickets:
                    return
                ticket = tickets[0] if ordered else _first_done(tickets, self._control)
                answer = pool.answer(ticket, self._control)
                tickets.remove(ticket)
                yield answer
        finally:
            pool.close(tickets)

    def close(self) -> None:
        if self._shipper is not None:
            self._shipper.close()

    def _open_pool(self, function: TaskFunction, shared: Any) -> Pool:
        executor = self._executor
        if executor is None or isinstance(executor, ThreadPoolExecutor):
            threads = getattr(executor, "_max_workers", self._threads)
            return ThreadPool(function, shared, self._control, threads, executor)
        if self._shipper is None:
            from motifplug._runtime.remote import DaskShipper, FileShipper

            self._shipper = (DaskShipper if _is_dask_client(executor) else FileShipper)(executor)
        return self._shipper.open(function, shared, self._control)


def worker_count(executor: Any) -> int:
    """How many tasks an executor runs at once."""
    if _is_dask_client(executor):
        return max(1, int(sum(executor.nthreads().values())))
    return int(getattr(executor, "_max_workers", usable_cores()))


def _is_dask_client(executor: object) -> bool:
    return any(kind.__module__ == "distributed.client" for kind in type(executor).__mro__)
