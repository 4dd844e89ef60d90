"""Out-trees with many internal nodes, as arrays of parents.

The route of Cohen et al.: an out-tree has k internal nodes if and only if it holds a minimal tree
with k, on the same root. So generate those one at a time, look for each, and extend the first
copy. A spanning tree must have its root in the one source component. `auto` first tries local
search, then branch and bound on a matching, and turns to this route only where it is cheaper.
"""

import math

import numpy as np

from motifplug._base.arrays import Nodes
from motifplug._base.errors import LimitError
from motifplug._model.adjacency import Adjacency
from motifplug._native.tree_search import search as native
from motifplug._runtime.run import Run
from motifplug._trees.copies import MOST_STEPS, STEPS_PER_DECIDER_SECOND, Copies
from motifplug._trees.deciders import ADVICE, DECIDERS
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
    """Looks for `k` internal nodes, or with None for as many as there can be."""

    def __init__(
        self, forward: Adjacency, backward: Adjacency, k: int | None, spanning: bool, run: Run
    ) -> None:
        self._forward, self._backward, self._run = forward, backward, run
        self._n, self._size = forward.node_count, forward.node_count + forward.arc_count
        self._k, self._spanning = k, spanning
        self._roots = np.zeros(self._n, np.bool_)
        # The best tree so far that answers the query; it is there after OutOfTime too.
        self.parents: Nodes | None = None
        self.method = "search" if run.method == "auto" else run.method

    def solve(self) -> None:
        if self._n <= (self._k or 0):
            return
        search = self._start()
        if not self._roots.any():
            return
        if self._run.method not in DECIDERS:
            if self._search(search):
                return
        elif not self._k:
            self._improve(search, self.first_budget)
        if self._k is None:
            while self.parents is not None and self._by_trees(internal_count(self.parents) + 1):
                pass
        elif self._k > 0:
            self._by_trees(self._k)

    def settles_at_once(self) -> bool:
        """Whether the first round of local search gives the answer."""
        return self._n <= (self._k or 0) or self._improve(self._start(), self.first_budget)

    @property
    def first_budget(self) -> int:
        return 20_000 + 8 * self._size

    @property
    def next_k(self) -> int:
        """The number of internal nodes that is in question."""
        return self._k or (0 if self.parents is None else internal_count(self.parents) + 1)

    def _start(self) -> native.OutTreeSearch:
        wanted, enough = (0, self._n - 1) if self._k is None else (self._k, self._k)
        directed, run = self._forward is not self._backward, self._run
        search = native.OutTreeSearch(
            self._forward,
            self._backward,
            directed,
            self._spanning,
            wanted,
            enough,
            run.next_seed(),
            run.control,
        )
        search.mark_roots(self._roots.view(np.uint8))
        return search

    def _search(self, search: native.OutTreeSearch) -> bool:
        """Return false if the minimal trees have become the cheaper way."""
        self._run.stage("search")
        budget = self.first_budget
        while not self._improve(search, budget):
            budget = min(4 * budget, MOST_STEPS)
            steps = seconds_by_trees(self.next_k, self._size) * STEPS_PER_DECIDER_SECOND
            if self._run.method == "auto" and budget > steps:
                return False
        return True

    def _improve(self, search: native.OutTreeSearch, budget: int) -> bool:
        try:
            return search.run(budget, self._run.control)
        finally:
            if search.internal >= (self._k or 0):
                self.parents = np.full(self._n, OUTSIDE, np.int32)
                search.write_parents(self.parents)

    def _by_trees(self, k: int) -> bool:
        """Return whether there is a tree with k internal nodes, and keep it if so."""
        run = self._run
        if run.method in DECIDERS and DECIDERS[run.method].max_contested <= k < self._n:
            raise LimitError(
                f"method={run.method!r} decides up to {DECIDERS[run.method].max_contested - 1} "
                f"internal nodes, and {k:,} are in question; {ADVICE}"
            )
        copies = Copies(run, only_one=True)
        for arcs in minimal_trees(k, self._n):
            run.check()
            candidates = [self._roots, *[None] * len(arcs)]
            problem = TreeProblem.of(self._forward, self._backward, arcs, candidates)
            images = next(copies.of(problem), None)
            self.method = copies.method
            if images is not None:
                self._extend(np.array(images, np.int32), problem.edges)
                return True
        if copies.in_doubt:
            run.note_doubt()
        return False

    def _extend(self, images: Nodes, arcs: Nodes) -> None:
        parents = np.full(self._n, OUTSIDE, np.int32)
        parents[images[0]] = ROOT
        parents[images[arcs[:, 1]]] = images[arcs[:, 0]]
        if self._spanning:
            native.extend_out_tree(self._forward, parents, self._run.control)
        self.parents = parents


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
