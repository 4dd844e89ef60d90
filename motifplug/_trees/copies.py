"""Lists the copies of a tree: a glance, the reductions, and then the planner."""

from collections.abc import Iterator

from motifplug._native.tree_search.search import refuted_by_hubs
from motifplug._runtime.run import Run
from motifplug._trees.engines import PLANNER
from motifplug._trees.engines.question import Copies, Question
from motifplug._trees.problem import TreeProblem


def reduced(problem: TreeProblem, run: Run) -> TreeProblem | None:
    """What the reductions leave, or None if they show that there is no copy.

    The test of hubs is a way to decide rather than to shrink, so only `auto` uses it.
    """
    left = problem.narrowed(run.control) if problem.can_narrow else problem
    if left is None or (run.method == "auto" and refuted_by_hubs(left, run.control)):
        return None
    return left


def copies_of(problem: TreeProblem, copies: Copies, run: Run) -> Iterator[list[int]]:
    """Yield new copies until `copies` is full or none is left."""
    if copies.full or problem.n < problem.k:
        return
    # Most patterns that are present fall in less time than the reductions take.
    if PLANNER.searches(run) and (yield from PLANNER.glance(Question(problem, copies), run)):
        return
    if (left := reduced(problem, run)) is not None:
        yield from PLANNER.solve(Question(left, copies), run)
