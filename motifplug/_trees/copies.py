"""Lists the copies of a tree, with the engine that was named or the one that looks cheapest.

`auto` goes through these steps until one settles the query:

1. a short search, since most patterns that are present fall at once;
2. arc consistency, and the test of what is left between the host's hubs;
3. a search with restarts, for a share of the time that step 4 would take;
4. the sieve, or under error=0 the cheaper of color coding and find-tree. Without one that fits,
   the search goes on.

A decider only names the images of one pattern node. Each is pinned in turn, and what remains is
solved by a short search or else by the decider again.
"""

import math
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence

from motifplug._base.errors import LimitError, OutOfTime
from motifplug._native.tree_search.search import TreeSearch, refuted_by_hubs
from motifplug._runtime.run import Run
from motifplug._runtime.selection import Selection
from motifplug._trees.deciders import ADVICE, DECIDERS, Decider, cheapest_decider
from motifplug._trees.problem import TreeProblem

# The steps that the search gets for each second that a decider would take: a fraction of it.
STEPS_PER_DECIDER_SECOND = 12e6
MOST_STEPS = 2**62
BATCH_NODES = 8192
# Which twins the search keeps in one order; see cysrc/tree_search/search.hpp.
NO_TWINS, INNER_TWINS, ALL_TWINS = range(3)


def short_budget(problem: TreeProblem) -> int:
    """Steps that cost about as much as the reductions would."""
    return 2000 + 16 * problem.k + problem.size


def reduced(problem: TreeProblem, method: str, run: Run) -> TreeProblem | None:
    """What the reductions leave, or None if they show that there is no copy.

    The test of hubs is a way to decide rather than to shrink, so only `auto` uses it.
    """
    if problem.n < problem.k:
        return None
    if method in DECIDERS and not problem.can_narrow:
        raise LimitError(
            f"method={method!r} keeps a table of pattern nodes by graph nodes, and "
            f"{problem.k:,} by {problem.n:,} is too large; {ADVICE}"
        )
    left = problem.narrowed(run.control) if problem.can_narrow else problem
    if left is None or (method == "auto" and refuted_by_hubs(left, run.control)):
        return None
    return left


def plan_decider(problem: TreeProblem, method: str, error: float, one_copy: bool) -> Decider | None:
    """The decider for a narrowed problem; None means that the search must finish the job."""
    if method == "search" or (problem.row_of < 0).any():
        return None
    pivot = problem.pivot()
    miss = error if one_copy else error / int(problem.candidate_counts[pivot])
    if method == "auto":
        return cheapest_decider(problem, pivot, miss)
    return DECIDERS[method](problem, pivot, miss)


class Copies:
    """The copies of one query, which may span several problems on the same graph.

    Copies are lists of the graph's nodes, by pattern node. Two with the same `identity` are one.
    """

    def __init__(
        self,
        run: Run,
        *,
        identity: Callable[[Sequence[int]], Hashable] = tuple,
        method: str | None = None,
        only_one: bool = False,
    ) -> None:
        self._run = run
        self._asked = method or run.method
        self._limit = 1 if only_one else run.limit
        self._selection = Selection(self._limit, run.max_overlap)
        self._identity = identity
        self._seen: set[Hashable] = set()
        self._avoids = self._limit != 1 and run.max_overlap is not None and run.max_overlap < 1
        self._earlier: list[list[int]] = []
        by_sets = self._avoids or identity is frozenset
        self._twins = INNER_TWINS if self._limit == 1 else ALL_TWINS if by_sets else NO_TWINS
        # The engine that decided, and whether a copy may have been missed by chance.
        self.method = "search" if self._asked == "auto" else self._asked
        self.in_doubt = False

    @property
    def full(self) -> bool:
        return self._selection.full

    def of(self, problem: TreeProblem) -> Iterator[list[int]]:
        """Yield new copies until `limit` is reached or none is left."""
        if self.full or problem.n < problem.k:
            return
        if self._asked not in DECIDERS and (
            yield from self._drain(self._start(problem), problem, short_budget(problem))
        ):
            return
        if (left := reduced(problem, self._asked, self._run)) is None:
            return
        decider = self._decider(left)
        if decider is None:
            yield from self._search(left, math.inf)
        elif self._asked in DECIDERS or not (
            yield from self._search(left, decider.seconds * STEPS_PER_DECIDER_SECOND)
        ):
            yield from self._pin_by(decider)

    def settles_at_once(self, problem: TreeProblem) -> bool:
        """Whether the first short search finds a copy or shows that there is none."""
        search = self._start(problem)
        search.advance(1, short_budget(problem), self._run.control)
        return search.exhausted or bool(search.take())

    def _decider(self, problem: TreeProblem) -> Decider | None:
        error = 0.0 if self._asked == "search" else self._run.error_share()
        return plan_decider(problem, self._asked, error, self._limit == 1)

    def _pin_by(self, decider: Decider) -> Iterator[list[int]]:
        self.method = decider.name
        stack = [(decider, decider.images(self._run))]
        while stack and not self.full:
            decider, images = stack[-1]
            if (image := next(images, None)) is None:
                self.in_doubt |= not decider.is_certain
                stack.pop()
                continue
            left = decider.problem.pinned(decider.pivot, image).narrowed(self._run.control)
            if left is None:
                continue
            # Without contested nodes, a search after arc consistency meets no dead end.
            budget = 4 * short_budget(left) if left.contested_count else math.inf
            if (yield from self._search(left, budget)):
                continue
            if (inner := self._decider(left)) is None:
                yield from self._search(left, math.inf)
            else:
                stack.append((inner, inner.images(self._run)))

    def _search(self, problem: TreeProblem, budget: float) -> Generator[list[int], None, bool]:
        """Return whether the search settled the problem within about `budget` steps.

        One search runs on. Until it has a copy, a fifth of the steps go to fresh starts.
        """
        self._run.stage("search")
        search, before = self._start(problem), len(self._seen)
        patience, attempt = short_budget(problem), 0
        while budget > 0:
            if (yield from self._drain(search, problem, patience)):
                return True
            if len(self._seen) == before:
                attempt += 1
                restart = self._start(problem, attempt)
                if (yield from self._drain(restart, problem, max(patience // 4, 32 * problem.k))):
                    return True
                search = search if len(self._seen) == before else restart
            budget -= patience
            patience = int(min(1.3 * patience, max(budget, 1), MOST_STEPS))
        return False

    def _start(self, problem: TreeProblem, attempt: int = 0) -> TreeSearch:
        seed = self._run.next_seed() if attempt else 0
        search = TreeSearch(problem, self._twins, attempt, seed, self._run.control)
        for nodes in self._earlier:
            search.avoid(problem.from_graph(nodes), self._selection.most_shared(problem.k))
        return search

    def _drain(
        self, search: TreeSearch, problem: TreeProblem, patience: int
    ) -> Generator[list[int], None, bool]:
        """Return true once the problem is settled, or false after `patience` steps in vain."""
        while True:
            count = 1 if self._avoids else max(1, BATCH_NODES // problem.k)
            if self._limit is not None:
                count = min(count, max(self._limit - self._selection.count, len(self._seen) // 2))
            try:
                search.advance(count, patience, self._run.control)
            except OutOfTime:
                yield from self._accept(search.take(), search, problem)
                raise
            batch = search.take()
            yield from self._accept(batch, search, problem)
            if self.full or search.exhausted or len(batch) < count:
                return self.full or search.exhausted
            self._run.check()

    def _accept(
        self, batch: list[list[int]], search: TreeSearch, problem: TreeProblem
    ) -> Iterator[list[int]]:
        for images in batch:
            nodes = problem.in_graph(images)
            identity = self._identity(nodes)
            if self.full or identity in self._seen or not self._selection.accept(nodes):
                continue
            self._seen.add(identity)
            if self._avoids:
                self._earlier.append(nodes)
                search.avoid(images, self._selection.most_shared(problem.k))
            yield nodes
