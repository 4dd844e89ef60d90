"""A task, wherever it runs, and how to wait for one."""

import contextlib
import contextvars
import queue
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from motifplug._native.runtime.control import Control

TaskFunction: TypeAlias = Callable[[Any, Any, Control], Any]

POLL_SECONDS = 0.04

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


def first_done(tickets: Collection[Ticket], control: Control) -> Ticket:
    _wait_for_any([ticket.future for ticket in tickets], control)
    return next(ticket for ticket in tickets if ticket.future.done())


def _wait_for_any(futures: Collection[Any], control: Control) -> None:
    """Waits on a queue, since a timed wait on a Dask future is a trip through its event loop."""
    if any(future.done() for future in futures):
        return
    finished: queue.SimpleQueue[object] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(lambda _: finished.put(None))
    while True:
        with contextlib.suppress(queue.Empty):
            finished.get(timeout=POLL_SECONDS)
            return
        if any(future.done() for future in futures):
            return
        poll(control)


def poll(control: Control) -> None:
    """For a wait in Python, what a native loop does now and then."""
    control.check()
    if control.on_poll is not None:
        control.on_poll()
