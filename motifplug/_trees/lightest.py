"""The lightest paths: branch and bound, or color coding with min-plus in place of or-and."""

import contextlib
import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from motifplug._base.errors import LimitError, OutOfTime
from motifplug._base.limits import memory_limit, require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._native.tree_search import search as native
from motifplug._runtime import families
from motifplug._runtime.run import Run
from motifplug._trees import copies, deciders
from motifplug._trees.problem import TreeProblem

Path: TypeAlias = tuple[int, ...]

METHODS = ("search", "color-coding")
MAX_COLORS = 20
# The bound from walks has a table of 24 bytes a node for each of the last positions.
MOST_LAYERS, MOST_LAYER_BYTES = 64, 2**28
FIRST_COUNT = 2**15


def weight_of(path: Sequence[int], arcs: Adjacency) -> float:
    """Added in the order that the engines use, so that costs never fall as ranks rise."""
    assert arcs.weights is not None
    total = 0.0
    for tail, head in itertools.pairwise(path):
        total += float(arcs.weights[arcs.arc_index(tail, head)])
    return total


def bound_layers(problem: TreeProblem) -> int:
    return max(1, min(problem.k, MOST_LAYERS, MOST_LAYER_BYTES // (24 * max(problem.n, 1))))


def first_budget(problem: TreeProblem, count: int) -> int:
    return 50 * copies.short_budget(problem) + 2000 * count


def coloring_cost(problem: TreeProblem, count: int, error: float) -> tuple[float, float]:
    """The seconds and bytes that color coding needs. Past its limits this is a LimitError."""
    if problem.k > MAX_COLORS:
        raise LimitError(
            f"method='color-coding' ranks paths of up to {MAX_COLORS} nodes, not {problem.k:,}; "
            f"{deciders.ADVICE}"
        )
    sets = [math.comb(problem.k, position) for position in range(problem.k)]
    memory = 8 * float(np.dot(problem.candidate_counts, sets)) + 8 * 2**problem.k
    require_memory(memory, "method='color-coding'", deciders.ADVICE)
    trials: float = deciders.repeats_for(error / count, deciders.colorful_chance(problem.k))
    if error == 0:
        trials = families.perfect_bound(problem.n, problem.k)
    return trials * _trial_seconds(problem), memory


def _trial_seconds(problem: TreeProblem) -> float:
    return float(0.5e-9 * (2**problem.k + 4 * problem.k) * problem.size + 1e-6)


@dataclass(frozen=True)
class Trials:
    """Colorings of one host, random or, without a seed, from a perfect hash family."""

    problem: TreeProblem
    count: int
    ceiling: float
    avoided: list[Sequence[int]]
    most_shared: int
    seed: int | None = None

    def start(self) -> native.LightestPaths:
        paths = native.LightestPaths(self.problem, self.count, self.ceiling)
        for nodes in self.avoided:
            paths.avoid(nodes, self.most_shared)
        return paths


def _color(trials: Trials, indices: range, control: Control) -> list[tuple[float, list[int]]]:
    n, k = trials.problem.n, trials.problem.k
    family = families.perfect_family(n, k, control) if trials.seed is None else None
    colorings = deciders.colorings_of(family, indices, n, k, trials.seed or 0, control)
    paths = trials.start()
    paths.color(colorings, control)
    return paths.kept()


class LightestPaths:
    """Ranks the paths of several lengths together.

    `problems` gives one problem per length, shortest first. If `nested`, every path holds a path
    of each shorter length that the query would accept too.
    """

    def __init__(
        self,
        run: Run,
        problems: Callable[[], Iterable[TreeProblem]],
        identity: Callable[[Sequence[int]], Hashable],
        *,
        nested: bool,
    ) -> None:
        self._run, self._problems, self._identity, self._nested = run, problems, identity, nested
        self._count = 1
        self._best: dict[Path, float] = {}
        self._earlier: list[Path] = []
        self.method = "search" if run.method == "auto" else run.method

    def __iter__(self) -> Iterator[Path]:
        """Lightest first. When time runs out, the best so far come before OutOfTime."""
        try:
            yield from self._lightest_few() if self._run.max_overlap in (None, 1) else self._apart()
        except OutOfTime:
            yield from self._chosen()
            raise

    def _apart(self) -> Iterator[Path]:
        """Each is the lightest path that shares little enough with those before it."""
        selection = self._run.selection()
        while not selection.full and self._rank(1):
            self._earlier += self._best
            selection.accept(self._earlier[-1])
            yield self._earlier[-1]

    def _lightest_few(self) -> list[Path]:
        """Ask for more paths until enough of them differ."""
        limit = self._run.limit or math.inf
        count = int(min(limit if self._identity is tuple else 2 * limit - 1, FIRST_COUNT))
        while True:
            is_all = self._rank(count) < count
            if len(chosen := self._chosen()) >= limit or is_all:
                return chosen
            count *= 4

    def _chosen(self) -> list[Path]:
        selection, seen, chosen = self._run.selection(), set(), []
        for path in self._best:
            identity = self._identity(path)
            if not selection.full and identity not in seen and selection.accept(path):
                seen.add(identity)
                chosen.append(path)
        return chosen

    @property
    def _ceiling(self) -> float:
        """What a path must weigh less than, to be among the best."""
        return next(reversed(self._best.values())) if len(self._best) == self._count else math.inf

    def _rank(self, count: int) -> int:
        """Put the `count` lightest paths into `_best`, and return how many there are."""
        self._count, self._best = count, {}
        for problem in self._problems():
            self._run.check()
            weights = problem.forward.weights
            assert weights is not None
            if self._ceiling <= (problem.k - 1) * weights.min(initial=1e300):
                break
            require_memory(count * (200 + 50 * problem.k), "ranking the paths", "lower the limit")
            self._add_paths_of(problem)
            if self._nested and not self._earlier and problem.k not in map(len, self._best):
                break
        return len(self._best)

    def _add_paths_of(self, problem: TreeProblem) -> None:
        run = self._run
        if run.method == "search":
            self._search(problem, math.inf)
        elif run.method == "color-coding":
            if (left := copies.reduced(problem, run.method, run)) is not None:
                self._color_code(left, run.error_share())
        elif not self._search(problem, first_budget(problem, self._count)):
            self._add_stubborn(problem)

    def _add_stubborn(self, problem: TreeProblem) -> None:
        """`auto`, after a short search was not enough."""
        run = self._run
        if problem.k not in map(len, self._best):
            any_path = copies.Copies(run, only_one=True)
            if (path := next(any_path.of(problem), None)) is None:
                self.method = any_path.method
                if any_path.in_doubt:
                    run.note_doubt()
                return
            if not self._earlier:
                self._merge(problem, [(weight_of(path, problem.forward), path)])
        seconds, error = math.inf, run.error_share()
        left = self._within_ceiling(problem) if problem.k <= MAX_COLORS else problem
        if left is None:
            return
        if left is not problem:
            with contextlib.suppress(LimitError):
                seconds, _ = coloring_cost(left, self._count, error)
        if not self._search(left, seconds * copies.STEPS_PER_DECIDER_SECOND):
            self._color_code(left, error)

    def _trials(self, problem: TreeProblem, seed: int | None = None) -> Trials:
        avoided = [problem.from_graph(nodes) for nodes in self._earlier]
        most_shared = self._run.selection().most_shared(problem.k)
        return Trials(problem, self._count, self._ceiling, avoided, most_shared, seed)

    def _search(self, problem: TreeProblem, budget: float) -> bool:
        self._run.stage("search")
        paths = self._trials(problem).start()
        steps = int(min(budget, copies.MOST_STEPS))
        try:
            return paths.search(bound_layers(problem), steps, self._run.control)
        finally:
            self._merge(problem, paths.kept())

    def _merge(self, problem: TreeProblem, paths: list[tuple[float, list[int]]]) -> None:
        if paths:
            self._best.update((tuple(problem.in_graph(path)), weight) for weight, path in paths)
            ranked = sorted(self._best.items(), key=lambda item: item[1])
            self._best = dict(ranked[: self._count])

    def _within_ceiling(self, problem: TreeProblem) -> TreeProblem | None:
        """Keep only the places that lie on a walk light enough to matter."""
        if not problem.can_narrow or 48 * problem.k * problem.n > memory_limit():
            return problem
        domains = np.empty((problem.k, problem.n), np.uint8)
        native.places_within(problem, self._ceiling * (1 + 1e-12), domains, self._run.control)
        return problem.with_domains(domains, self._run.control).narrowed(self._run.control)

    def _color_code(self, problem: TreeProblem, error: float) -> None:
        """Random trials in growing stages; each lowers the ceiling, and so shrinks the host."""
        _, memory = coloring_cost(problem, self._count, error)
        deciders.fit_threads(self._run, memory)
        self.method = "color-coding"
        # Under error=0 they only serve to shrink the host that the hash family must cover.
        miss = error / self._count if error else 0.05
        remaining, stage = deciders.repeats_for(miss, deciders.colorful_chance(problem.k)), 4
        self._run.stage(self.method, remaining)
        left: TreeProblem | None = problem
        while left is not None and remaining > 0:
            self._run_trials(self._trials(left, self._run.next_seed()), min(stage, remaining))
            left, remaining, stage = self._within_ceiling(left), remaining - stage, 4 * stage
        if left is not None and error:
            self._run.note_doubt()
        elif left is not None:
            size = len(families.perfect_family(left.n, left.k, self._run.control))
            self._run.stage("perfect hashing", size)
            self._run_trials(self._trials(left), size)

    def _run_trials(self, trials: Trials, count: int) -> None:
        step = max(1, int(deciders.TASK_SECONDS / _trial_seconds(trials.problem)))
        tasks = (range(first, min(first + step, count)) for first in range(0, count, step))
        with contextlib.closing(self._run.map(_color, trials, tasks)) as answers:
            for paths in answers:
                self._merge(trials.problem, paths)
                self._run.advance(step)
