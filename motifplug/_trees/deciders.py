"""The engines of predictable cost. Each tells which host nodes can play one pattern node.

A hit is always right. The work comes in independent rounds, and a given host node that can play
the part is missed by all of them with a chance of at most `miss`.
"""

import contextlib
import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from motifplug._base.errors import LimitError
from motifplug._base.limits import memory_limit, require_memory
from motifplug._native.color_coding.families import Family
from motifplug._native.color_coding.trees import color_coding
from motifplug._native.find_tree.find_tree import find_tree
from motifplug._native.runtime.control import Control
from motifplug._native.sieve.trees import sieve
from motifplug._runtime import families
from motifplug._runtime.kernels import chosen_kernel_number
from motifplug._runtime.run import Run
from motifplug._trees.problem import Flags, TreeProblem
from motifplug._trees.splitting import Splitter

MAX_PATTERN_NODES = 1024
LANES = 64
ADVICE = "use method='auto' or method='search'"
# Long enough to hide the cost of handing a task out, and short enough to stop at an early hit.
TASK_SECONDS = 0.004


def repeats_for(miss: float, chance: float) -> int:
    """How many independent tries, each with this chance, all fail with probability `miss`."""
    if chance >= 1:
        return 1
    return max(1, math.ceil(math.log(max(miss, math.ulp(0))) / math.log1p(-chance)))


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


def fit_threads(run: Run, memory: float) -> None:
    """Each thread has tables of its own, so use fewer if they would not all fit."""
    run.threads = max(1, min(run.threads, int(memory_limit() / max(memory, 1))))


class Decider(ABC):
    """A plan for one narrowed problem. `miss=0` asks for a deterministic one."""

    name: str
    max_contested: int
    # The estimates, for one thread.
    seconds: float
    memory: float
    # A round is the exclusive or of this many tasks.
    parts = 1

    def __init__(self, problem: TreeProblem, pivot: int, miss: float) -> None:
        if problem.k > MAX_PATTERN_NODES or problem.contested_count > self.max_contested:
            raise LimitError(
                f"method={self.name!r} takes trees of up to {MAX_PATTERN_NODES} nodes, of which "
                f"{self.max_contested} may compete for the same nodes of the graph; this one has "
                f"{problem.k:,}, of which {problem.contested_count:,} compete; {ADVICE}"
            )
        self.problem, self.pivot, self.miss = problem, pivot, miss
        self._plan()
        require_memory(self.memory, f"method={self.name!r}", ADVICE)

    @property
    def is_certain(self) -> bool:
        return self.miss == 0 or self.problem.contested_count == 0

    def images(self, run: Run) -> Iterator[int]:
        """Each host node that can play the pivot, as soon as a round finds it."""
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


class Sieve(Decider):
    """Runs of the sieve in cysrc/sieve/trees.hpp, each cut into tasks by its blocks."""

    name = "sieve"
    max_contested = 32

    @property
    def is_certain(self) -> bool:
        return False

    def _plan(self) -> None:
        problem, labels = self.problem, self.problem.contested_count
        self._repeats = repeats_for(self.miss, (254 / 255) ** problem.k)
        self._blocks = max(1, 2**labels // LANES)
        block_seconds = problem.k * (0.7e-9 * problem.forward.arc_count + 3e-9 * problem.n)
        # Each task draws the labels anew, so it should have several blocks to spend them on.
        self._blocks_per_task = max(16, int(TASK_SECONDS / block_seconds))
        self.parts = -(-self._blocks // self._blocks_per_task)
        self.seconds = self._repeats * (self._blocks + 4) * block_seconds
        self.memory = problem.n * (LANES * (problem.k.bit_length() + 2) + labels + 5 * problem.k)

    def _rounds(self, control: Control) -> int:
        return self._repeats

    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        repeat, part = divmod(index, self.parts)
        first = part * self._blocks_per_task
        count = min(self._blocks_per_task, self._blocks - first)
        kernel = chosen_kernel_number()
        sieve(self.problem, self.pivot, kernel, seed, repeat, first, count, answer, control)


class ColorCoding(Decider):
    """Random or perfect colorings, for cysrc/color_coding/trees.hpp."""

    name = "color-coding"
    max_contested = 20

    def _plan(self) -> None:
        problem, colors = self.problem, self.problem.contested_count
        if self.is_certain and colors:
            self._trials = families.perfect_bound(len(problem.contested_hosts), colors)
            families.require_family(self._trials, "color coding")
        else:
            self._trials = repeats_for(self.miss, colorful_chance(colors))
        words = (2**colors + problem.k) * (problem.forward.arc_count + colors * problem.n / 2)
        batch_seconds = 0.5e-9 * words + 4e-9 * LANES * problem.n + 5e-5
        self._per_task = LANES * max(1, int(TASK_SECONDS / batch_seconds))
        self.seconds = batch_seconds * math.ceil(self._trials / LANES)
        tables = min(4 * math.comb(colors, colors // 2), 2 * 2**colors) + colors + problem.k
        self.memory = problem.n * (8 * tables + self._per_task) + 8 * 2**colors

    def _rounds(self, control: Control) -> int:
        if self.is_certain and self.problem.contested_count:
            self._trials = len(self._family(control))
        return math.ceil(self._trials / self._per_task)

    def _family(self, control: Control) -> Family:
        points = len(self.problem.contested_hosts)
        return families.perfect_family(points, self.problem.contested_count, control)

    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        problem, colors = self.problem, self.problem.contested_count
        trials = range(int(self._trials))[index * self._per_task :][: self._per_task]
        family = self._family(control) if self.is_certain and colors else None
        colorings = colorings_of(
            family, trials, len(problem.contested_hosts), colors, seed, control
        )
        color_coding(problem, self.pivot, colorings, answer, control)


class FindTree(Decider):
    """The outermost repetitions of cysrc/find_tree/find_tree.hpp, 64 to a batch."""

    name = "find-tree"
    max_contested = 16

    def _plan(self) -> None:
        problem, family_size = self.problem, None
        if self.is_certain and problem.contested_count:
            family_size = functools.partial(families.universal_bound, len(problem.contested_hosts))
            families.require_family(family_size(problem.contested_count), "find-tree")
        self._calls = Splitter(problem, self.pivot, family_size).calls
        outermost = self._calls[-1]
        self._lanes = outermost.repetitions
        if not self.is_certain:
            self._lanes = repeats_for(self.miss, outermost.chance)
        batch_seconds = outermost.passes * (0.4e-9 * problem.size + 2e-9 * problem.n + 2e-8)
        self._per_task = max(1, int(TASK_SECONDS / batch_seconds))
        self.seconds = batch_seconds * math.ceil(self._lanes / LANES)
        self.memory = problem.n * (16 * len(self._calls) + 12 * problem.k + 16)

    def _rounds(self, control: Control) -> int:
        if self.is_certain and (weight := self.problem.contested_count):
            points = len(self.problem.contested_hosts)
            self._lanes = len(families.universal_set(points, weight, control))
        return math.ceil(self._lanes / LANES / self._per_task)

    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        first = index * self._per_task
        count = min(self._per_task, math.ceil(self._lanes / LANES) - first)
        find_tree(self.problem, self._calls, self.is_certain, seed, first, count, answer, control)


DECIDERS: dict[str, type[Decider]] = {kind.name: kind for kind in (FindTree, ColorCoding, Sieve)}
METHODS = ("search", *DECIDERS)


def cheapest_decider(problem: TreeProblem, pivot: int, miss: float) -> Decider | None:
    """None if the problem is past the limits of them all."""
    plans = []
    for kind in (Sieve,) if miss else (ColorCoding, FindTree):
        with contextlib.suppress(LimitError):
            plans.append(kind(problem, pivot, miss))
    return min(plans, key=lambda plan: plan.seconds, default=None)
