"""Spreads independent tasks over threads or an executor."""

import itertools
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from motifplug._base.errors import InputError
from motifplug._base.limits import usable_cores
from motifplug._native.runtime.control import Control
from motifplug._runtime.remote import DaskShipper, FileShipper, RemotePool, Shipper
from motifplug._runtime.tasks import Pool, TaskFunction, Ticket, first_done, run_task, wait_for
from motifplug._runtime.threads import OwnThreads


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
        self._executor = borrowed or OwnThreads(threads)

    def submit(self, task: Any) -> Ticket:
        return Ticket(task, self._executor.submit(run_task, *self._call, task, self._control))

    def answer(self, ticket: Ticket, control: Control) -> Any:
        return wait_for(ticket.future, control)

    def close(self, unfinished: Iterable[Ticket]) -> None:
        self._control.cancel()
        for ticket in unfinished:
            ticket.future.cancel()
        if isinstance(self._executor, OwnThreads):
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
        self._shipper: Shipper | None = None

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
                ticket = tickets[0] if ordered else first_done(tickets, self._control)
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
            self._shipper = (DaskShipper if _is_dask_client(executor) else FileShipper)(executor)
        return RemotePool(self._shipper, function, shared, self._control, worker_count(executor))


def worker_count(executor: Any) -> int:
    """How many tasks an executor runs at once."""
    if _is_dask_client(executor):
        return max(1, int(sum(executor.nthreads().values())))
    return int(getattr(executor, "_max_workers", usable_cores()))


def _is_dask_client(executor: object) -> bool:
    return any(kind.__module__ == "distributed.client" for kind in type(executor).__mro__)
