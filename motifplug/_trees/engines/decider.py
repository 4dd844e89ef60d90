"""The engines of predictable cost. Each tells which host nodes can play one pattern node.

A hit is always right. The work comes in independent rounds, and a given host node that can play
the part is missed by all of them with a chance of at most `miss`. Each hit is pinned in turn, and
what remains is solved by a short search or else by the same engine again.
"""

import contextlib
import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from motifplug._base.errors import LimitError
from motifplug._base.limits import memory_limit, require_memory
from motifplug._native.color_coding.families import Family
from motifplug._native.runtime.control import Control
from motifplug._runtime.engine import UNLIMITED, Engine, Estimate, Turn
from motifplug._runtime.run import Run
from motifplug._trees.engines.question import Question
from motifplug._trees.engines.search import Search
from motifplug._trees.problem import Flags, TreeProblem

MAX_PATTERN_NODES = 1024
LANES = 64
ADVICE = "use method='auto' or method='search'"
# Long enough to hide the cost of handing a task out, and short enough to stop at an early hit.
TASK_SECONDS = 0.004


def colorful_chance(colors: int) -> float:
    return math.factorial(colors) / int(colors**colors)


def colorings_of(
    family: Family | None, trials: range, n: int, colors: int, seed: int, control: Control
) -> Flags:
    """One row of n colors for each trial: members of a family, or without one drawn at random."""
    colorings = np.empty((len(trials), n), np.uint8)
    random, step = np.random.default_rng([seed, trials.start]), 1 + 2**20 // max(n, 1)
    for first in range(0, len(trials), step):
        control.check()
        rows = colorings[first : first + step]
        if family is None:
            rows[:] = random.integers(colors, size=rows.shape, dtype=np.uint8)
        else:
            rows[:] = [family[trial] for trial in trials[first : first + step]]
    return colorings


def require_narrowed(problem: TreeProblem, method: str) -> None:
    if not problem.can_narrow:
        raise LimitError(
            f"method={method!r} keeps a table of pattern nodes by graph nodes, and "
            f"{problem.k:,} by {problem.n:,} is too large; {ADVICE}"
        )


def fit_threads(run: Run, memory: float) -> None:
    """Each thread has tables of its own, so use fewer if they would not all fit."""
    run.threads = max(1, min(run.threads, int(memory_limit() / max(memory, 1))))


class Decider(Engine[Question, list[int]]):
    """At work on one narrowed problem. Under ``error=0`` it is deterministic."""

    max_contested: int
    # The estimates, for one thread.
    seconds: float
    memory: float
    # A round is the exclusive or of this many tasks.
    parts = 1

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        self.problem = problem = question.problem
        require_narrowed(problem, self.name)
        if problem.k > MAX_PATTERN_NODES or problem.contested_count > self.max_contested:
            raise LimitError(
                f"method={self.name!r} takes trees of up to {MAX_PATTERN_NODES} nodes, of which "
                f"{self.max_contested} may compete for the same nodes of the graph; this one has "
                f"{problem.k:,}, of which {problem.contested_count:,} compete; {ADVICE}"
            )
        self.pivot = problem.pivot()
        self._plan_for(run.error)
        require_memory(self.memory, f"method={self.name!r}", ADVICE)

    def __getstate__(self) -> dict[str, Any]:
        """Workers get the plan, without the query around it."""
        return vars(self) | {"question": None, "run": None}

    def estimate(self) -> Estimate:
        return Estimate(self.seconds, self.memory)

    def advance(self, steps: int) -> Turn[list[int]]:
        copies, run = self.question.copies, self.run
        stack = [(self, self.images())]
        while stack and not copies.full:
            decider, images = stack[-1]
            if (image := next(images, None)) is None:
                copies.in_doubt |= not decider.is_certain
                stack.pop()
            elif left := decider.problem.pinned(decider.pivot, image).narrowed(run.control):
                rest = Question(left, copies)
                # Without contested nodes, a search after arc consistency meets no dead end.
                budget = 4 * rest.trial_steps if left.contested_count else UNLIMITED
                if not (yield from Search(rest, run).advance(budget)):
                    inner = type(self)(rest, run)
                    stack.append((inner, inner.images()))
        return True

    def _plan_for(self, error: float) -> None:
        wanted = 1 if self.question.copies.limit == 1 else self.problem.candidate_counts[self.pivot]
        self.miss = error / int(wanted)
        self._plan()

    @property
    def is_certain(self) -> bool:
        return self.miss == 0 or self.problem.contested_count == 0

    def images(self) -> Iterator[int]:
        """Each host node that can play the pivot, as soon as a round finds it."""
        run = self.run
        self._plan_for(run.error_share())
        fit_threads(run, self.memory)
        shared = (self, run.next_seed())
        unfound = self.problem.allowed[self.problem.row_of[self.pivot]] > 0
        done, total = 0, self._rounds(run.control) * self.parts
        while done < total and unfound.any():
            run.stage(self.name, total)
            run.advance(done)
            # The workers are sent home before each yield, as the caller may not come back.
            with contextlib.closing(run.map(_run_task, shared, range(done, total))) as answers:
                sums = np.zeros(self.problem.n, np.uint8)
                for answer in answers:
                    sums ^= answer
                    done += 1
                    run.advance()
                    if done % self.parts == 0:
                        if sums[unfound].any():
                            break
                        sums.fill(0)
            hits = np.flatnonzero(unfound & (sums > 0))
            unfound[hits] = False
            yield from hits.tolist()

    @abstractmethod
    def _plan(self) -> None:
        """Set the estimates."""

    @abstractmethod
    def _rounds(self, control: Control) -> int: ...

    @abstractmethod
    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        """Write into `answer`, which starts as a zero for each host node."""


def _run_task(shared: tuple[Decider, int], index: int, control: Control) -> Flags:
    decider, seed = shared
    answer = np.zeros(decider.problem.n, np.uint8)
    decider.task(index, seed, answer, control)
    return answer
