"""Where the passes over one graph run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

from motifplug._native.runtime.control import Control
from motifplug._runtime.run import Run
from motifplug._runtime.workers import worker_count

Answer = TypeVar("Answer")

_LEAST_EDGES_PER_SHARE = 4000
# Each share has results as large as the graph, which must then be added up.
MOST_SHARES = 32


@dataclass(frozen=True)
class Sharing:
    """Without a `run`, the caller is a task itself, and does all the work on its own thread."""

    control: Control
    run: Run | None = None

    @staticmethod
    def of(run: Run) -> "Sharing":
        return Sharing(run.control, run)

    def shares(self, edge_count: int) -> list[tuple[int, int]]:
        run = self.run
        workers = 1 if run is None else worker_count(run.executor) if run.executor else run.threads
        count = max(1, min(workers, MOST_SHARES, edge_count // _LEAST_EDGES_PER_SHARE))
        return [(share, count) for share in range(count)]

    def each(
        self,
        stage: str,
        function: Callable[..., Answer],
        shared: tuple[Any, ...],
        tasks: Sequence[tuple[Any, ...]],
    ) -> Iterator[Answer]:
        """function(*shared, *task, control) for each task, in order."""
        if self.run is None:
            yield from (function(*shared, *task, self.control) for task in tasks)
            return
        self.run.stage(stage, len(tasks))
        with closing(self.run.map(_call, (function, shared), tasks)) as answers:
            for answer in answers:
                self.run.advance()
                yield answer


def _call(
    work: tuple[Callable[..., Answer], tuple[Any, ...]], task: tuple[Any, ...], control: Control
) -> Answer:
    function, shared = work
    return function(*shared, *task, control)
