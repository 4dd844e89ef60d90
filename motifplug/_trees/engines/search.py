"""Backtracking, in cysrc/tree_search/search.hpp.

One search runs on. Until it has a copy, a fifth of the steps go to fresh starts.
"""

from collections.abc import Iterator

from motifplug._base.errors import OutOfTime
from motifplug._native.tree_search.search import TreeSearch
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.run import Run
from motifplug._trees.engines.question import Question

BATCH_NODES = 8192
# Which twins the search keeps in one order.
NO_TWINS, INNER_TWINS, ALL_TWINS = range(3)


class Search(Engine[Question, list[int]]):
    name = "search"

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        self._problem, self._copies = question.problem, question.copies
        self._search: TreeSearch | None = None
        self._count_at_start = self._copies.selection.count
        self._patience = self._attempts = 0

    def estimate(self) -> Estimate:
        return Estimate(memory=8 * self._problem.n)

    @property
    def _has_copy(self) -> bool:
        return self._copies.selection.count > self._count_at_start

    def advance(self, steps: int) -> Turn[list[int]]:
        self.run.stage(self.name)
        while steps > 0:
            if self._search is None:
                self._search = self._start()
            elif not self._has_copy:
                self._attempts += 1
                fresh = self._start()
                if (yield from self._drain(fresh, max(self._patience // 4, 32 * self._problem.k))):
                    return True
                self._search = fresh if self._has_copy else self._search
            self._patience = min(max(self.question.trial_steps, int(1.3 * self._patience)), steps)
            if (yield from self._drain(self._search, self._patience)):
                return True
            steps -= self._patience
        return False

    def _start(self) -> TreeSearch:
        problem, copies = self._problem, self._copies
        twins = INNER_TWINS if copies.limit == 1 else ALL_TWINS if copies.by_sets else NO_TWINS
        seed = self.run.next_seed() if self._attempts else 0
        search = TreeSearch(problem, twins, self._attempts, seed, self.run.control)
        for nodes in copies.to_avoid:
            self._avoid(nodes, search)
        return search

    def _avoid(self, nodes: list[int], search: TreeSearch) -> None:
        most = self._copies.selection.most_shared(len(self._problem.counted))
        search.avoid(*self._problem.cap(nodes, most))

    def _drain(self, search: TreeSearch, patience: int) -> Turn[list[int]]:
        copies = self._copies
        while True:
            count = 1 if copies.avoids else max(1, BATCH_NODES // self._problem.k)
            if copies.limit is not None:
                found = copies.selection.count
                count = min(count, max(copies.limit - found, found // 2))
            try:
                search.advance(count, patience, self.run.control)
            except OutOfTime:
                yield from self._accept(search.take(), search)
                raise
            batch = search.take()
            yield from self._accept(batch, search)
            if copies.full or search.exhausted or len(batch) < count * self._problem.k:
                return copies.full or search.exhausted
            self.run.check()

    def _accept(self, images: list[int], search: TreeSearch) -> Iterator[list[int]]:
        problem, copies = self._problem, self._copies
        if images and (nodes := copies.accept(problem.in_graph(images), problem.k)):
            if copies.avoids:
                self._avoid(copies.to_avoid[-1], search)
            yield nodes
