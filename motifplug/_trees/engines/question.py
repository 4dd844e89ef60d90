"""What the tree queries ask of an engine: copies of a tree that the query does not have yet."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from motifplug._model.adjacency import Adjacency
from motifplug._runtime.run import Run
from motifplug._runtime.selection import Selection
from motifplug._trees.problem import TreeProblem


class Copies:
    """The copies of one query, which may span several problems on the same graph.

    Copies are lists of the graph's nodes, by pattern node. Two with the same `identity` are one.
    """

    def __init__(
        self,
        run: Run,
        identity: Callable[[Sequence[int]], Hashable] = tuple,
        *,
        only_one: bool = False,
        counts_ends: bool = True,
    ) -> None:
        self.limit = 1 if only_one else run.limit
        self.selection = Selection(self.limit, run.max_overlap)
        self.avoids = self.limit != 1 and run.max_overlap is not None and run.max_overlap < 1
        self.by_sets = self.avoids or identity is frozenset
        self.to_avoid: list[list[int]] = []
        # Whether a copy may have been missed by chance.
        self.in_doubt = False
        self._identity = identity
        self._counts_ends = counts_ends
        self._seen: set[Hashable] = set()

    @property
    def full(self) -> bool:
        return self.selection.full

    def accept(self, nodes: list[int]) -> bool:
        identity = self._identity(nodes)
        counted = nodes if self._counts_ends else nodes[1:-1]
        if self.full or identity in self._seen or not self.selection.accept(counted):
            return False
        self._seen.add(identity)
        if self.avoids:
            self.to_avoid.append(counted)
        return True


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
