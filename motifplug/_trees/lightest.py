"""Ranks the paths of several lengths together, by weight."""

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from motifplug._base.errors import OutOfTime
from motifplug._base.limits import require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._runtime.run import Run
from motifplug._trees.copies import copies_of, reduced
from motifplug._trees.engines import BY_WEIGHT
from motifplug._trees.engines.lightest import MAX_COLORS, Best, Path, Ranked
from motifplug._trees.engines.question import Copies
from motifplug._trees.problem import TreeProblem

FIRST_COUNT = 2**15


def weight_of(path: Sequence[int], arcs: Adjacency) -> float:
    """Added in the order that the engines use, so that costs never fall as ranks rise."""
    assert arcs.weights is not None
    total = 0.0
    for tail, head in itertools.pairwise(path):
        total += float(arcs.weights[arcs.arc_index(tail, head)])
    return total


class LightestPaths:
    """`problems` gives one problem per length, shortest first.

    If `nested`, every path holds a path of each shorter length that the query would accept too.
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
        self._earlier: list[Path] = []
        self._best = Best(1, self._earlier)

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
            self._earlier += self._best.weights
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
        for path in self._best.weights:
            identity = self._identity(path)
            if not selection.full and identity not in seen and selection.accept(path):
                seen.add(identity)
                chosen.append(path)
        return chosen

    def _rank(self, count: int) -> int:
        """Put the `count` lightest paths into `_best`, and return how many there are."""
        best = self._best = Best(count, self._earlier)
        for problem in self._problems():
            self._run.check()
            weights = problem.forward.weights
            assert weights is not None
            if best.ceiling <= (problem.k - 1) * weights.min(initial=1e300):
                break
            require_memory(count * (200 + 50 * problem.k), "ranking the paths", "lower the limit")
            for _ in self._add_paths_of(problem):
                pass
            if self._nested and not self._earlier and problem.k not in map(len, best.weights):
                break
        return len(best.weights)

    def _add_paths_of(self, problem: TreeProblem) -> Iterator[None]:
        run = self._run
        if not BY_WEIGHT.searches(run):
            left = reduced(problem, run)
        elif (yield from BY_WEIGHT.glance(Ranked(problem, self._best), run)):
            return
        else:
            left = self._shrunk(problem)
        if left is not None:
            yield from BY_WEIGHT.solve(Ranked(left, self._best), run)

    def _shrunk(self, problem: TreeProblem) -> TreeProblem | None:
        """Any one path gives a ceiling, and without one there is nothing to rank."""
        run, best = self._run, self._best
        if problem.k not in map(len, best.weights):
            copies = Copies(run, only_one=True)
            if (path := next(copies_of(problem, copies, run), None)) is None:
                if copies.in_doubt:
                    run.note_doubt()
                return None
            if not self._earlier:
                best.merge(problem, [(weight_of(path, problem.forward), path)])
        return best.within_ceiling(problem, run.control) if problem.k <= MAX_COLORS else problem
