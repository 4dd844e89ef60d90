"""What the tree queries ask of an engine: copies of a tree that the query does not have yet."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field

from motifplug._model.adjacency import Adjacency
from motifplug._native.listing.listing import Seen
from motifplug._runtime.run import Run
from motifplug._runtime.selection import Selection
from motifplug._trees.problem import TreeProblem


class Copies:
    """The copies of one query, which may span several problems on the same graph.

    A copy lists the graph's nodes by pattern node, and an answer is some copies laid end to end.
    `seen` makes what tells the repeats among the copies of one size.
    """

    def __init__(
        self,
        run: Run,
        seen: Callable[[int], Seen] | None = None,
        *,
        by_sets: bool = False,
        counts_ends: bool = True,
    ) -> None:
        """Without `seen`, one copy is all that is wanted."""
        self.limit = 1 if seen is None else run.limit
        self.avoids = self.limit != 1 and run.max_overlap is not None and run.max_overlap < 1
        self.selection = Selection(self.limit, run.max_overlap if self.avoids else None)
        # Whether one order of interchangeable nodes is enough.
        self.by_sets = self.avoids or by_sets
        self.to_avoid: list[list[int]] = []
        # Whether a copy may have been missed by chance.
        self.in_doubt = False
        self._counts_ends = counts_ends
        self._seen = None if seen is None or self.limit == 1 else functools.cache(seen)
        self._taken: set[tuple[int, int]] = set()

    @property
    def full(self) -> bool:
        return self.selection.full

    def accept(self, nodes: list[int], size: int) -> list[int]:
        """Those that are new and wanted. While it `avoids` overlap, they come one at a time."""
        if self._seen is not None and self.avoids:
            identity = size, self._seen(size).number(nodes)
            counted = nodes if self._counts_ends else nodes[1:-1]
            if self.full or identity in self._taken or not self.selection.accept(counted):
                return []
            self._taken.add(identity)
            self.to_avoid.append(counted)
            return nodes
        fresh = nodes if self._seen is None else self._seen(size).fresh(nodes)
        return fresh[: size * self.selection.admit(len(fresh) // size, size)]


def short_budget(problem: TreeProblem) -> int:
    """Steps that cost about as much as the reductions would."""
    return 2000 + 16 * problem.k + problem.size


@dataclass(frozen=True, eq=False)
class TreeQuestion:
    problem: TreeProblem
    effort: int = field(default=1, kw_only=True)
    decisions = 1

    @property
    def graph(self) -> Adjacency:
        return self.problem.forward

    @property
    def directed(self) -> bool:
        return self.problem.directed

    @property
    def size(self) -> int:
        return self.problem.k

    @property
    def trial_steps(self) -> int:
        return self.effort * short_budget(self.problem)


@dataclass(frozen=True, eq=False)
class Question(TreeQuestion):
    """An engine yields what `copies` accepts. The question is settled too once that is full."""

    copies: Copies
