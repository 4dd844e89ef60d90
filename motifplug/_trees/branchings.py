"""Out-trees with many internal nodes, as arrays of parents.

The route of Cohen et al.: an out-tree has k internal nodes if and only if it holds a minimal tree
with k, on the same root. So generate those one at a time, look for each, and extend the first
copy. A spanning tree must have its root in the one source component. `auto` first tries local
search, then branch and bound on a matching, and turns to this route only where it is cheaper.
"""

import functools
import math

import numpy as np

from motifplug._base.arrays import Nodes
from motifplug._base.errors import LimitError
from motifplug._model.adjacency import Adjacency
from motifplug._native.tree_search import search as native
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.planner import Planner
from motifplug._runtime.run import Run
from motifplug._trees.copies import copies_of
from motifplug._trees.engines import LEAD_PER_SECOND, PLANNER
from motifplug._trees.engines.decider import ADVICE, Decider
from motifplug._trees.engines.question import Copies
from motifplug._trees.minimal_trees import minimal_trees
from motifplug._trees.problem import TreeProblem

ROOT, OUTSIDE = -1, -2
# Past this k the minimal trees are too many for `auto` to consider.
MOST_INTERNAL_BY_TREES = 16
OTTER_CONSTANT = 2.956


def seconds_by_trees(k: int, host_size: int) -> float:
    """Roughly the time to refute all minimal trees; they have about 1.5 k nodes."""
    if k > MOST_INTERNAL_BY_TREES:
        return math.inf
    trees = 0.44 * OTTER_CONSTANT**k / max(k, 1) ** 1.5
    return float(trees * (3e-4 + 1e-8 * k * host_size * (4 + 2 ** (1.5 * k - 6))))


def internal_count(parents: Nodes) -> int:
    return int(np.count_nonzero(np.bincount(parents[parents >= 0])))


class OutTrees:
    """The question: `k` internal nodes, or with None as many as there can be."""

    decisions = 1

    def __init__(
        self, forward: Adjacency, backward: Adjacency, k: int | None, spanning: bool, run: Run
    ) -> None:
        self.graph, self.backward, self.directed = forward, backward, forward is not backward
        self.k, self.spanning, self._run = k, spanning, run
        self.host_size = forward.node_count + forward.arc_count
        self.roots = np.zeros(forward.node_count, np.bool_)
        # The best tree so far that answers the query; it is there after OutOfTime too.
        self.parents: Nodes | None = None

    @property
    def trial_steps(self) -> int:
        return 20_000 + 8 * self.host_size

    @property
    def size(self) -> int:
        """The number of internal nodes that is in question."""
        return self.k or (0 if self.parents is None else internal_count(self.parents) + 1)

    @functools.cached_property
    def search(self) -> native.OutTreeSearch:
        wanted, enough = (0, self.graph.node_count - 1) if self.k is None else (self.k, self.k)
        graphs, run = (self.graph, self.backward, self.directed), self._run
        return native.OutTreeSearch(
            *graphs, self.spanning, wanted, enough, run.next_seed(), run.control
        )

    def solve(self) -> None:
        n, run = self.graph.node_count, self._run
        if n <= (self.k or 0):
            return
        self.search.mark_roots(self.roots.view(np.uint8))
        if not self.roots.any():
            return
        if not self.k and not _PLANNER.searches(run):
            # The minimal trees can only improve on a tree, and not on a path through all nodes.
            list(_PLANNER.glance(self, run))
            if self.k == 0 or self.parents is None or self.size >= n:
                return
        list(_PLANNER.solve(self, run))


class _Search(Engine[OutTrees, None]):
    """Local search and branch and bound on a matching, until they meet. Yields each better tree."""

    name = "search"
    _budget = 0

    def estimate(self) -> Estimate:
        return Estimate(memory=64 * self.question.host_size)

    def advance(self, steps: int) -> Turn[None]:
        trees, search = self.question, self.question.search
        self.run.stage(self.name)
        while (budget := max(trees.trial_steps, 4 * self._budget, 1)) <= max(steps, 1):
            self._budget, before = budget, search.internal
            try:
                is_settled = search.run(budget, self.run.control)
            finally:
                if is_better := search.internal >= (trees.k or 0) and (
                    trees.parents is None or search.internal > before
                ):
                    trees.parents = np.full(trees.graph.node_count, OUTSIDE, np.int32)
                    search.write_parents(trees.parents)
            if is_better:
                yield None
            if is_settled:
                return True
        return False


class _ByMinimalTrees(Engine[OutTrees, None]):
    delegates = True
    most_internal: int

    def estimate(self) -> Estimate:
        k, size = self.question.size, self.question.host_size
        note = f"it looks for each minimal tree with {k:,} internal nodes"
        return Estimate(seconds_by_trees(k, size), 64 * size, note)

    def advance(self, steps: int) -> Turn[None]:
        while self._find(self.question.size) and self.question.k is None:
            yield None
        return True

    def _find(self, k: int) -> bool:
        """Return whether there is a tree with k internal nodes, and keep it if so."""
        trees, run, n = self.question, self.run, self.question.graph.node_count
        if run.method != "auto" and self.most_internal < k < n:
            raise LimitError(
                f"method={self.name!r} decides up to {self.most_internal} internal nodes, and "
                f"{k:,} are in question; {ADVICE}"
            )
        copies = Copies(run)
        for arcs in minimal_trees(k, n):
            run.check()
            candidates = [trees.roots, *[None] * len(arcs)]
            problem = TreeProblem.of(trees.graph, trees.backward, arcs, candidates)
            if copy := next(copies_of(problem, copies, run), None):
                images, parents = np.array(copy, np.int32), np.full(n, OUTSIDE, np.int32)
                parents[images[0]] = ROOT
                parents[images[problem.edges[:, 1]]] = images[problem.edges[:, 0]]
                if trees.spanning:
                    native.extend_out_tree(trees.graph, parents, run.control)
                trees.parents = parents
                return True
        if copies.in_doubt:
            run.note_doubt()
        return False


def _by_minimal_trees(decider: type[Decider]) -> type[_ByMinimalTrees]:
    class Delegating(_ByMinimalTrees):
        name, randomized = decider.name, decider.randomized
        most_internal = decider.max_contested - 1

    return Delegating


# Their estimates tie, so "auto" takes the first that it may: the sieve, unless error=0.
_DECIDERS = [kind for kind in reversed(list(PLANNER.values())) if issubclass(kind, Decider)]
_PLANNER: Planner[OutTrees, None] = Planner(
    {"search": _Search} | {kind.name: _by_minimal_trees(kind) for kind in _DECIDERS},
    LEAD_PER_SECOND,
)


def ordered_nodes(parents: Nodes, internal: int | None) -> list[int]:
    """The tree's nodes in preorder; with `internal`, only a minimal tree with so many."""
    order = native.preorder(parents)
    if internal is None:
        return order
    if internal == 0:
        return order[:1]
    # In preorder, an internal node is followed by its first child.
    places = np.flatnonzero(parents[order[1:]] == order[:-1])[:internal]
    inner = np.take(order, places)
    is_covered = np.isin(inner, parents[inner])
    kept: list[int] = np.take(order, np.union1d(places, places[~is_covered] + 1)).tolist()
    return kept
