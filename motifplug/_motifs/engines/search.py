"""The exact search: branch and bound over node sets, in cysrc/motif_search.

It takes any number of slots, real weights and little memory, and it never errs. Its time is
exponential at worst and cannot be predicted, but on real networks it is usually the fastest.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from motifplug._motifs.engines.protocol import Estimate, Task
from motifplug._motifs.instance import Instance, Nodes
from motifplug._native.motif_search import search as native
from motifplug._native.motif_search.search import OutOfSteps
from motifplug._runtime.run import Run

__all__ = [
    "NO_LIMIT",
    "STEPS_PER_SECOND",
    "OutOfSteps",
    "SearchEngine",
    "lighter",
    "try_cover",
    "try_find",
]

# The nominal speed that turns other engines' estimates into budgets.
STEPS_PER_SECOND = 2e8
NO_LIMIT = 2**62


def try_find(instance: Instance, run: Run, steps: int) -> Nodes | None:
    """An occurrence, or None if there is none. Raises OutOfSteps if `steps` do not tell."""
    return native.Search(instance, run.next_seed(), run.control).next(min(int(steps), NO_LIMIT))


def try_cover(instance: Instance, run: Run, steps: int) -> NDArray[np.bool_]:
    """The nodes that fill a slot in some occurrence. Raises OutOfSteps if `steps` do not tell."""
    covered = np.zeros(instance.node_count, np.uint8)
    native.Search(instance, run.next_seed(), run.control).cover(covered, steps)
    return covered.view(np.bool_)


def lighter(instance: Instance, run: Run, steps: int, bound: float = math.inf) -> Iterator[Nodes]:
    """Ever lighter occurrences below `bound`. Raises OutOfSteps if one takes over `steps`."""
    search = native.LightestSearch(instance, run.control)
    while (nodes := search.next(bound, steps)) is not None:
        bound = native.describe(instance, nodes, run.control)[2]
        yield nodes


class SearchEngine:
    name = "search"
    tasks = frozenset(Task)

    def refusal(self, task: Task, instance: Instance, run: Run) -> None:
        return None

    def estimate(self, task: Task, instance: Instance, run: Run) -> Estimate:
        arcs = instance.graph.arc_count if instance.gaps else 0
        return Estimate(math.inf, 64 * instance.node_count + 4 * arcs + 8 * instance.slot_count**2)

    def find(self, instance: Instance, run: Run) -> Nodes | None:
        return try_find(instance, run, NO_LIMIT)

    def lightest(self, instance: Instance, run: Run) -> Nodes | None:
        return [None, *lighter(instance, run, NO_LIMIT)][-1]

    def covered(self, instance: Instance, run: Run) -> NDArray[np.bool_]:
        return try_cover(instance, run, NO_LIMIT)
