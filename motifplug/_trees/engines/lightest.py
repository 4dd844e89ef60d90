"""The lightest paths of one length: branch and bound, or color coding with min-plus."""

import contextlib
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from motifplug._base.errors import LimitError
from motifplug._base.limits import memory_limit, require_memory
from motifplug._native.runtime.control import Control
from motifplug._native.tree_search import search as native
from motifplug._runtime import families
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.repeats import repeats_for
from motifplug._runtime.run import Run
from motifplug._trees.engines import decider
from motifplug._trees.engines.question import TreeQuestion
from motifplug._trees.problem import TreeProblem

Path: TypeAlias = tuple[int, ...]

MAX_COLORS = 20
# The bound from walks has a table of 24 bytes a node for each of the last positions.
MOST_LAYERS, MOST_LAYER_BYTES = 64, 2**28


@dataclass
class Best:
    """The `count` lightest paths so far, in order, that weigh less than `below`.

    They are not `listed` already, and keep clear of the `earlier` node sets.
    """

    count: int
    below: float = math.inf
    earlier: Sequence[Sequence[int]] = ()
    listed: native.PathSet = field(default_factory=native.PathSet)
    weights: dict[Path, float] = field(default_factory=dict)

    @property
    def ceiling(self) -> float:
        """What a path must weigh less than, to be among them."""
        is_full = len(self.weights) == self.count
        return next(reversed(self.weights.values())) if is_full else self.below

    def merge(self, paths: dict[Path, float]) -> None:
        if paths:
            ranked = sorted((self.weights | paths).items(), key=operator.itemgetter(1))
            self.weights = dict(ranked[: self.count])

    def within_ceiling(self, problem: TreeProblem, control: Control) -> TreeProblem | None:
        """Keep only the places that lie on a walk light enough to matter."""
        if not problem.can_narrow or 48 * problem.k * problem.n > memory_limit():
            return problem
        domains = np.empty((problem.k, problem.n), np.uint8)
        native.places_within(problem, self.ceiling * (1 + 1e-12), domains, control)
        return problem.with_domains(domains, control).narrowed(control)


@dataclass(frozen=True, eq=False)
class Ranked(TreeQuestion):
    """An engine merges its paths into `best`."""

    best: Best
    effort: int = field(default=50, kw_only=True)

    @property
    def trial_steps(self) -> int:
        return super().trial_steps + 2000 * (self.best.count + len(self.best.listed))

    def trials(self, run: Run, seed: int | None = None) -> "Trials":
        problem, best = self.problem, self.best
        most = run.selection().most_shared(len(problem.counted))
        caps = [problem.cap(nodes, most) for nodes in best.earlier]
        return Trials(problem, best.listed, best.count, best.ceiling, caps, seed)


@dataclass(frozen=True)
class Trials:
    """Colorings of one host, random or, without a seed, from a perfect hash family."""

    problem: TreeProblem
    listed: native.PathSet
    count: int
    ceiling: float
    caps: list[tuple[Sequence[int], int]]
    seed: int | None = None

    def start(self) -> native.LightestPaths:
        paths = native.LightestPaths(self.problem, self.listed, self.count, self.ceiling)
        for cap in self.caps:
            paths.avoid(*cap)
        return paths


def _color(trials: Trials, indices: range, control: Control) -> dict[Path, float]:
    n, k = trials.problem.n, trials.problem.k
    family = families.perfect_family(n, k, control) if trials.seed is None else None
    colorings = decider.colorings_of(family, indices, n, k, trials.seed or 0, control)
    paths = trials.start()
    paths.color(colorings, control)
    return paths.kept()


class LightestBySearch(Engine[Ranked, None]):
    name = "search"

    @property
    def _layers(self) -> int:
        problem = self.question.problem
        return max(1, min(problem.k, MOST_LAYERS, MOST_LAYER_BYTES // (24 * max(problem.n, 1))))

    def estimate(self) -> Estimate:
        return Estimate(memory=24 * self.question.problem.n * self._layers)

    def advance(self, steps: int) -> Turn[None]:
        self.run.stage(self.name)
        paths = self.question.trials(self.run).start()
        yield from ()
        try:
            return paths.search(self._layers, steps, self.run.control)
        finally:
            self.question.best.merge(paths.kept())


class LightestByColors(Engine[Ranked, None]):
    name = "color-coding"

    def __init__(self, question: Ranked, run: Run) -> None:
        super().__init__(question, run)
        problem = question.problem
        decider.require_narrowed(problem, self.name)
        if problem.k > MAX_COLORS:
            raise LimitError(
                f"method='color-coding' ranks paths of up to {MAX_COLORS} nodes, not "
                f"{problem.k:,}; {decider.ADVICE}"
            )
        if (problem.row_of < 0).any():
            raise LimitError(f"method='color-coding' would not fit in memory; {decider.ADVICE}")
        sets = [math.comb(problem.k, position) for position in range(problem.k)]
        self._memory = 8 * float(np.dot(problem.candidate_counts, sets)) + 8 * 2**problem.k
        require_memory(self._memory, "method='color-coding'", decider.ADVICE)

    def estimate(self) -> Estimate:
        problem, error = self.question.problem, self.run.error
        trials = self._repeats(error) if error else families.perfect_bound(problem.n, problem.k)
        return Estimate(trials * _trial_seconds(problem), self._memory)

    def advance(self, steps: int) -> Turn[None]:
        """Random trials in growing stages; each lowers the ceiling, and so shrinks the host."""
        run, best, error = self.run, self.question.best, self.run.error_share()
        decider.fit_threads(run, self._memory)
        remaining, stage = self._repeats(error), 4
        run.stage(self.name, remaining)
        left: TreeProblem | None = self.question.problem
        while left is not None and remaining > 0:
            self._color(left, run.next_seed(), min(stage, remaining))
            left = best.within_ceiling(left, run.control)
            remaining, stage = remaining - stage, 4 * stage
        if left is not None and error:
            run.note_doubt()
        elif left is not None:
            size = len(families.perfect_family(left.n, left.k, run.control))
            run.stage("perfect hashing", size)
            self._color(left, None, size)
        yield from ()
        return True

    def _repeats(self, error: float) -> int:
        # Under error=0 they only serve to shrink the host that the hash family must cover.
        miss = error / self.question.best.count if error else 0.05
        return repeats_for(miss, hit=decider.colorful_chance(self.question.size))

    def _color(self, problem: TreeProblem, seed: int | None, count: int) -> None:
        trials = replace(self.question, problem=problem).trials(self.run, seed)
        step = max(1, int(decider.TASK_SECONDS / _trial_seconds(problem)))
        tasks = (range(first, min(first + step, count)) for first in range(0, count, step))
        with contextlib.closing(self.run.map(_color, trials, tasks)) as answers:
            for paths in answers:
                self.question.best.merge(paths)
                self.run.advance(step)


def _trial_seconds(problem: TreeProblem) -> float:
    return float(0.5e-9 * (2**problem.k + 4 * problem.k) * problem.size + 1e-6)
