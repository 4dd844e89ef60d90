"""Ranks the paths of several lengths together, by weight, in rounds of the next so many."""

from collections.abc import Generator, Hashable, Iterable, Iterator

from motifplug._base.errors import OutOfTime
from motifplug._base.limits import require_memory
from motifplug._native.tree_search.search import PathSet
from motifplug._runtime.engine import Turn
from motifplug._runtime.run import Run
from motifplug._trees.any_length import AnyLength
from motifplug._trees.copies import copies_of
from motifplug._trees.engines import BY_WEIGHT
from motifplug._trees.engines.lightest import MAX_COLORS, Best, Path, Ranked
from motifplug._trees.engines.question import Copies
from motifplug._trees.overlap import Apart
from motifplug._trees.path_problem import PathQuery, Paths
from motifplug._trees.problem import TreeProblem, reduced

# A round is handed to Python at once, even after the deadline, so it must stay short.
MOST_IN_A_ROUND, MOST_NODES_IN_A_ROUND = 2**14, 2**18
# Paths of any length are passed over for their overlap so often in a row, before a search for
# each length takes over, which knows how much a path may share.
MOST_PASSED_OVER = 200


class LightestPaths:
    def __init__(self, query: PathQuery, run: Run) -> None:
        self._query, self._run = query, run
        self._selection = run.selection()
        self._seen: set[Hashable] = set()
        self._listed, self._listed_lengths = PathSet(), set[int]()
        self._earlier: list[Path] = []

    def __iter__(self) -> Iterator[Paths]:
        """Lightest first. When time runs out, the best so far come before OutOfTime."""
        return (Paths(path, len(path)) for path in self._one_by_one())

    def _one_by_one(self) -> Iterator[Path]:
        any_length = self._query.any_length and BY_WEIGHT.searches(self._run)
        if any_length and (yield from self._of_any_length()):
            return
        while not self._selection.full:
            best = Best(self._next_count(), self._query.ceiling, self._earlier, self._listed)
            try:
                self._rank(best)
            except OutOfTime:
                yield from filter(self._accept, best.weights)
                raise
            yield from filter(self._accept, best.weights)
            if len(best.weights) < best.count:
                return

    def _next_count(self) -> int:
        selection, query = self._selection, self._query
        if selection.limits_overlap:
            count = selection.next_batch()
        else:
            limit = self._run.limit
            wanted = MOST_IN_A_ROUND if limit is None else limit - selection.count
            # Of paths that are one witness all but the first are passed over.
            count = wanted if query.identity is tuple else 2 * wanted - 1
            count = max(count, len(self._listed) - selection.count)
        longest = max(self._listed_lengths, default=query.lengths.start)
        return min(count, MOST_IN_A_ROUND, 1 + MOST_NODES_IN_A_ROUND // longest)

    def _accept(self, path: Path) -> bool:
        query, selection = self._query, self._selection
        self._listed.add(path)
        self._listed_lengths.add(len(path))
        identity = None if query.identity is tuple else query.identity(path)
        if selection.full or identity in self._seen or not selection.accept(query.counted(path)):
            return False
        if identity is not None:
            self._seen.add(identity)
        if selection.limits_overlap:
            self._earlier.append(query.counted(path))
        return True

    def _of_any_length(self) -> Generator[Path, None, bool]:
        """Returns whether that settles the query."""
        run, passed_over = self._run, 0
        paths = AnyLength(self._query, run)
        while not self._selection.full and (path := paths.next()) is not None:
            if self._accept(path):
                yield path
                passed_over = 0
                if run.max_overlap == 0:
                    paths.keep_off(path)
            elif run.max_overlap not in (None, 0, 1):
                passed_over += 1
            if passed_over > MOST_PASSED_OVER:
                return False
            run.check()
        return True

    def _rank(self, best: Best) -> None:
        query, run = self._query, self._run
        for length in query.lengths:
            run.check()
            if best.ceiling <= (length - 1) * query.least_weight:
                break
            require_memory(best.count * (200 + 50 * length), "ranking the paths", "lower the limit")
            for problem in query.problems(length, run.control):
                for _ in _Ranking(best, query, run).paths_of(problem):
                    pass
            is_met = length in self._listed_lengths or length in map(len, best.weights)
            if query.is_nested and not self._earlier and not is_met:
                break


class _Ranking(Apart[None]):
    """Merges the paths of one problem into `best`."""

    def __init__(self, best: Best, query: PathQuery, run: Run) -> None:
        super().__init__(best.earlier, run)
        self._best, self._query = best, query

    def paths_of(self, problem: TreeProblem) -> Iterator[None]:
        run, best = self.run, self._best
        if not BY_WEIGHT.searches(run):
            if (left := reduced(problem, run)) is not None:
                yield from BY_WEIGHT.solve(Ranked(left, best), run)
        elif self.earlier:
            yield from self.answers(problem)
        elif not (yield from BY_WEIGHT.glance(Ranked(problem, best), run)):
            yield from self.solve(problem)

    def search(self, problem: TreeProblem, effort: int) -> Turn[None]:
        return BY_WEIGHT.glance(Ranked(problem, self._best, effort=effort), self.run)

    def solve(self, problem: TreeProblem) -> Iterator[None]:
        if (left := self._shrunk(problem)) is not None:
            yield from BY_WEIGHT.solve(Ranked(left, self._best), self.run)

    def samples(self, problem: TreeProblem) -> Iterable[Path]:
        free = Best(self._best.count, self._best.ceiling)
        for _ in BY_WEIGHT.glance(Ranked(problem, free, effort=1), self.run):
            pass
        return free.weights

    def _shrunk(self, problem: TreeProblem) -> TreeProblem | None:
        """Any one path gives a ceiling, and without one there is nothing to rank."""
        run, best = self.run, self._best
        if problem.k not in map(len, best.weights):
            copies = Copies(run)
            if (path := next(copies_of(problem, copies, run), None)) is None:
                if copies.in_doubt:
                    run.note_doubt()
                return None
            weight = self._query.weight_of(path)
            if not self.earlier and weight < best.below and path not in best.listed:
                best.merge({tuple(path): weight})
        return best.within_ceiling(problem, run.control) if problem.k <= MAX_COLORS else problem
