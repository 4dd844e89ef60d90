"""The three engines behind one interface: each runs for a budget of steps, and can then go on."""

import contextlib
import enum
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

from motifplug._base.limits import memory_limit
from motifplug._model.adjacency import Adjacency
from motifplug._native.iso_triple import iso_triple
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search import search as native
from motifplug._native.subgraph_search.problem import Problem
from motifplug._runtime.run import Run
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.instance import Instance

# The slots of a bag are the bits of one word.
MAX_WIDTH = 63
BYTES_PER_STATE = 200
NARROW_WIDTH = 4
# A wider DP whose one table may take over a sixteenth of the memory runs on trial, in case it
# reaches few of its states: with a small share of the memory, and a bound on its work.
DOUBTFUL_SHARE, TRIAL_SHARE = 16, 128
LEAST_TRIAL_BYTES = 2**26
TRIAL_WORK = 2**27
UNLIMITED = 2**62


class Goal(enum.IntEnum):
    ALL_MAPPINGS = 0
    # At least one mapping for each node set.
    SOME_MAPPINGS = 1
    COUNT = 2


class Outcome(enum.IntEnum):
    PAUSED = 0
    FINISHED = 1
    BATCH_FULL = 2
    TOO_LARGE = 3


class Engine(Protocol):
    name: str

    def advance(self, budget: int, batch: int) -> tuple[int, list[int]]:
        """An Outcome, and up to `batch` mappings laid end to end. A mapping may come twice."""

    @property
    def total(self) -> int:
        """The count, once the engine has finished."""

    @property
    def share_done(self) -> float: ...


class Search(native.Search):
    name = "search"


@dataclass(frozen=True)
class Pass:
    """One walk of the DP, whose count is added or taken away."""

    order: Order
    sign: int = 1


class Tables:
    """The iso-triple DP, over the whole host or over one family of windows after another."""

    def __init__(
        self,
        name: str,
        problem: Problem,
        goal: Goal,
        control: Control,
        passes: Iterable[Pass],
        pass_count: int,
        width: int,
        estimate: float,
    ) -> None:
        self.name = name
        self.total = 0
        self.width = width
        self._goal = goal
        self._passes: Iterator[Pass] = iter(passes)
        self._pass: Pass | None = None
        self._passes_done, self._pass_count = 0, pass_count
        limit = memory_limit()
        on_trial = width > NARROW_WIDTH and estimate > limit / DOUBTFUL_SHARE
        # Containers double as they grow, so half of the limit is all that can be planned for.
        self.room = min(
            limit // 2, max(LEAST_TRIAL_BYTES, limit // TRIAL_SHARE) if on_trial else limit
        )
        self._walker = iso_triple.IsoTriple(
            problem, control, self.room, TRIAL_WORK if on_trial else UNLIMITED
        )

    @property
    def share_done(self) -> float:
        return (
            self._passes_done + (self._walker.share_done if self._pass else 0)
        ) / self._pass_count

    def advance(self, budget: int, batch: int) -> tuple[int, list[int]]:
        if self._pass is None:
            if (following := next(self._passes, None)) is None:
                return Outcome.FINISHED, []
            self.width = max(self.width, following.order.width)
            if self.width > MAX_WIDTH:
                return Outcome.TOO_LARGE, []
            self._pass = following
            self._walker.start(following.order.nodes)
        if self._goal == Goal.COUNT:
            outcome, mappings = self._walker.count(budget), list[int]()
        else:
            outcome, mappings = self._walker.find(budget, batch, self._goal == Goal.SOME_MAPPINGS)
        if outcome != Outcome.FINISHED:
            return outcome, mappings
        if self._goal == Goal.COUNT:
            self.total += self._pass.sign * self._walker.total
        self._pass = None
        self._passes_done += 1
        is_last = self._passes_done == self._pass_count
        return Outcome.FINISHED if is_last else Outcome.PAUSED, mappings


def estimate_table_bytes(pattern: Adjacency, width: int) -> float:
    """A table with a state for each way to put a boundary of the pattern into one bag."""
    size = pattern.node_count
    inside = math.ceil(size / (int(pattern.degrees().max(initial=0)) + 1))
    term = states = 1.0
    for placed in range(min(width + 1, size - inside)):
        term *= (width + 1 - placed) * (size - placed) / (placed + 1)
        states = min(states + term, 1e200)
    return states * BYTES_PER_STATE


def count_in_parallel(instance: Instance, run: Run) -> int:
    """The search's count, split by the image of its first node."""
    shares = max(4 * run.threads, 32 if run.executor is not None else 0)
    run.stage("search", shares)
    total = 0
    tasks = [(share, shares) for share in range(shares)]
    with contextlib.closing(run.map(_count_share, instance, tasks)) as counts:
        for count in counts:
            total += count
            run.advance()
    return total


def _count_share(instance: Instance, task: tuple[int, int], control: Control) -> int:
    problem = instance.problem(control)
    instance.narrow(problem, control)
    search = Search(problem, control, Goal.COUNT, *task)
    search.advance(UNLIMITED, 0)
    return search.total
