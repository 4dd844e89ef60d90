"""The witnesses of one query as they are found, best first, and what is wanted of the next."""

from collections import Counter, defaultdict
from collections.abc import Callable

from motifplug._model.result import Witness
from motifplug._motifs.engines.question import Cap
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.solver import Solver
from motifplug._native.motif_search import search as native
from motifplug._runtime.run import Run

_GLANCE_STEPS = 2_000_000
# Once time has run out, there is no time to describe and check more nodes than this.
_LATE_NODES = 2000


class Ranking:
    """Offer it node sets, best first, until it is full. A set that comes again is ignored."""

    def __init__(
        self, problem: MotifProblem, run: Run, witness_of: Callable[[Nodes], Witness]
    ) -> None:
        self.run = run
        self.instance = problem.instance
        self.excluded = problem.excluded
        self.solver = Solver(run)
        self.chosen: list[Nodes] = []
        self.witnesses: list[Witness] = []
        # What comes next as far as is known, should time run out before that is proven.
        self.provisional: list[Nodes] = []
        self._witness_of = witness_of
        self._selection = run.selection()
        self._seen: set[Nodes] = set()
        # Under `max_overlap`, the ranks of the witnesses that hold each node.
        self._holders: defaultdict[int, list[int]] = defaultdict(list)

    @property
    def full(self) -> bool:
        return self._selection.full

    @property
    def limits_overlap(self) -> bool:
        return self._selection.limits_overlap

    @property
    def next_batch(self) -> int | None:
        """How many of the best further sets to seek in one search; None for all."""
        if self.limits_overlap:
            return self._selection.next_batch()
        return self.run.limit and self.run.limit - len(self.chosen)

    def offer(self, nodes: Nodes) -> bool:
        """Return whether the set was taken."""
        if self.full or nodes in self._seen:
            return False
        self._seen.add(nodes)
        if not self._selection.accept(nodes):
            return False
        for node in nodes if self.limits_overlap else ():
            self._holders[node].append(len(self.chosen))
        self.chosen.append(nodes)
        self.provisional = []
        self.witnesses.append(self._witness_of(nodes))
        return True

    def would_take(self, nodes: Nodes) -> bool:
        return nodes not in self._seen and self.conflict(nodes, len(nodes)) is None

    def caps(self, size: int, first: int = 0) -> list[Cap]:
        """What the witnesses from the `first` on ask of a further one of at most `size` nodes."""
        if not self.limits_overlap:
            return []
        most = self._selection.most_shared(size)
        return [(nodes, most) for nodes in self.chosen[first:] if len(nodes) > most]

    def conflict(self, nodes: Nodes, size: int, preferred: Nodes = ()) -> Nodes | None:
        """Some of these nodes, `preferred` first, that no further witness may hold together."""
        most = self._selection.most_shared(size)
        counts = Counter(rank for node in nodes for rank in self._holders.get(node, ()))
        if not (ranks := [rank for rank, count in counts.items() if count > most]):
            return None
        shared = sorted(set(nodes).intersection(self.chosen[min(ranks)]))
        return tuple(sorted(shared, key=lambda v: v not in preferred)[: most + 1])

    def spent(self, size: int) -> Nodes:
        """The nodes that no further witness of at most `size` nodes may hold."""
        return () if self._selection.most_shared(size) else tuple(self._holders)

    def prepare_for_timeout(self, guess: Callable[[], Nodes | None]) -> None:
        """Queries that try the best cost first hold nothing until they end, so make a guess."""
        if self.run.control.seconds_left is not None and (nodes := guess()) is not None:
            self.provisional = [nodes]

    def glance(self, instance: Instance) -> Nodes | None:
        """An occurrence, if a short search finds one. The run's seeds are left untouched."""
        if (reduced := self.solver.reduce(instance, self.excluded)) is None:
            return None
        try:
            nodes = native.Search(reduced.instance, 0, self.run.control).next(_GLANCE_STEPS)
        except native.OutOfSteps:
            return None
        return nodes and native.trim(instance, reduced.lift(nodes), self.run.control)

    def settle_for_provisional(self) -> None:
        for nodes in self.provisional[: 1 + _LATE_NODES // self.instance.fill]:
            self.offer(nodes)
