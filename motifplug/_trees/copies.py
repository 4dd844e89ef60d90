"""Lists the copies of a tree: a glance, the reductions, and then the planner."""

import itertools
from collections.abc import Iterable, Iterator

from motifplug._runtime.engine import Turn
from motifplug._runtime.run import Run
from motifplug._trees.engines import PLANNER
from motifplug._trees.engines.question import Copies, Question
from motifplug._trees.overlap import Apart
from motifplug._trees.problem import TreeProblem, reduced


def copies_of(problem: TreeProblem, copies: Copies, run: Run) -> Iterator[list[int]]:
    """Yield new copies, some at a time, until `copies` is full or none is left."""
    if copies.full or problem.n < problem.k:
        return
    if PLANNER.searches(run) and copies.avoids:
        yield from _CopiesApart(copies, run).answers(problem)
        return
    # Most patterns that are present fall in less time than the reductions take.
    if PLANNER.searches(run) and (yield from PLANNER.glance(Question(problem, copies), run)):
        return
    if (left := reduced(problem, run)) is not None:
        yield from PLANNER.solve(Question(left, copies), run)


class _CopiesApart(Apart[list[int]]):
    def __init__(self, copies: Copies, run: Run) -> None:
        super().__init__(copies.to_avoid, run)
        self._copies = copies

    @property
    def is_full(self) -> bool:
        return self._copies.full

    def search(self, problem: TreeProblem, effort: int) -> Turn[list[int]]:
        return PLANNER.glance(Question(problem, self._copies, effort=effort), self.run)

    def solve(self, problem: TreeProblem) -> Iterator[list[int]]:
        return PLANNER.solve(Question(problem, self._copies), self.run)

    def samples(self, problem: TreeProblem) -> Iterable[list[int]]:
        anything = Question(problem, Copies(self.run))
        return itertools.islice(PLANNER.glance(anything, self.run), 1)
