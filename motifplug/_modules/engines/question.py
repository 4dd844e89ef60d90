"""A scaled instance with the native solver at work on it."""

from collections.abc import Callable

import numpy as np

from motifplug._base.limits import memory_limit
from motifplug._model.adjacency import Adjacency
from motifplug._modules.instance import Scaled, Tree
from motifplug._native.steiner.steiner import Solver
from motifplug._runtime.engine import UNLIMITED, Estimate, Turn
from motifplug._runtime.planner import STEPS_PER_SECOND
from motifplug._runtime.run import Run

# Without `exact`, the engines together get the larger of these.
LEAST_STEPS, STEPS_PER_ARC = 2 * 10**8, 350
_STEPS_PER_REPORT = 2**23
# The whole graph, the part at hand, its dual solution, and the copy that a reduction makes.
_BYTES_PER_ARC, _BYTES_PER_NODE = 100, 200


class Question:
    directed = False
    decisions = 1

    def __init__(self, scaled: Scaled, run: Run, exact: bool, baseline: float) -> None:
        self.scaled, self._run, self._baseline = scaled, run, baseline
        graph = scaled.graph
        self.size = int(np.count_nonzero(scaled.prizes))
        self.trial_steps = 2**20 + 100 * graph.arc_count
        self.budget = None if exact else max(LEAST_STEPS, STEPS_PER_ARC * graph.arc_count)
        self.memory = _BYTES_PER_ARC * graph.arc_count + _BYTES_PER_NODE * graph.node_count
        room = max(memory_limit() - self.memory, 0)
        self.solver = Solver(scaled, run.next_seed(), self.budget or UNLIMITED, room, run.control)

    @property
    def graph(self) -> Adjacency:
        offsets, neighbors, _ = self.solver.remains()
        return Adjacency(offsets.astype(np.int64), neighbors)

    @property
    def is_proven(self) -> bool:
        return self.solver.bound == self.solver.cost

    def tree(self, node_count: int) -> Tree | None:
        """The best so far, without the nodes that stand for groups."""
        nodes, parents = self.solver.tree()
        edges = [(nodes[parent], v) for v, parent in zip(nodes[1:], parents[1:], strict=True)]
        own = [node for node in nodes if node < node_count]
        return Tree(own, [edge for edge in edges if max(edge) < node_count]) if own else None

    def estimate(self, favor: int = 0) -> Estimate:
        if self.budget is None:
            note = "it goes on until the proof, and its memory may grow to the limit"
        else:
            seconds = self.budget / STEPS_PER_SECOND
            note = f"without exact=True the work ends after about {seconds:.2g} s"
        return Estimate(memory=self.memory, note=note, favor=favor)

    def work(self, engine: Callable[[int], None], steps: int) -> Turn[None]:
        """Settled means proven, or out of steps. The answer stays in the solver."""
        solver, last = self.solver, self.budget or UNLIMITED
        pause = min(solver.steps + steps, last)
        while True:
            engine(min(pause - solver.steps, _STEPS_PER_REPORT))
            self._report()
            if self.is_proven or solver.steps >= last:
                yield None
                return True
            if solver.steps >= pause:
                return False

    def _report(self) -> None:
        cost, bound = map(self.scaled.real, (self.solver.cost, self.solver.bound))
        shown = cost + self._baseline
        gap = (cost - bound) / (abs(shown) or cost or 1)
        self._run.stage(f"cost {shown:.6g}, gap {gap:.2%}", self.budget)
        self._run.advance(self.solver.steps)
