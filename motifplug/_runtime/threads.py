"""Threads that end with the call that started them.

They share no lock with the caller. Ctrl-C can leave a lock of a Future or an Event held, and a
worker of a ThreadPoolExecutor then waits for it for ever, and the caller for that worker.
"""

import functools
import queue
import threading
from collections.abc import Callable
from typing import Any, Self


class Job:
    """As much of a Future as a waiting caller needs."""

    def __init__(self, call: Callable[[], Any]) -> None:
        self._call: Callable[[], Any] | None = call
        self._answers: list[Any] = []
        self._failures: list[BaseException] = []
        self._callbacks: list[Callable[[Job], object]] = []

    def run(self) -> None:
        if (call := self._call) is None:
            return
        try:
            self._answers.append(call())
        except BaseException as failure:
            self._failures.append(failure)
        for callback in self._callbacks:
            callback(self)
        del self  # or a failure's traceback would make a cycle with it

    def cancel(self) -> None:
        self._call = None

    def done(self) -> bool:
        return bool(self._answers or self._failures)

    def add_done_callback(self, callback: Callable[["Job"], object]) -> None:
        self._callbacks.append(callback)
        if self.done():
            callback(self)

    def result(self) -> Any:
        if not self.done():
            finished: queue.SimpleQueue[object] = queue.SimpleQueue()
            self.add_done_callback(lambda _: finished.put(None))
            finished.get()
        if self._failures:
            raise self._failures.pop()
        return self._answers[0]


class OwnThreads:
    def __init__(self, most: int) -> None:
        self._most = most
        self._threads: list[threading.Thread] = []
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.shutdown()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Job:
        if len(self._threads) < self._most:
            thread = threading.Thread(target=self._work, name="motifplug", daemon=True)
            thread.start()
            self._threads.append(thread)
        self._jobs.put(job := Job(functools.partial(function, *arguments)))
        return job

    def shutdown(self) -> None:
        self._jobs.put(None)
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        while job := self._jobs.get():
            job.run()
        self._jobs.put(None)  # for the next thread
