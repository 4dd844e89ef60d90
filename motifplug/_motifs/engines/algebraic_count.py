"""Shares out the 2^(k-1) terms of the count in cysrc/counting/algebraic.hpp."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._motifs.kinded_graph import SECONDS_PER_STEP, STEPS_PER_TASK, Count, Totals
from motifplug._native.counting import counting as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.run import Run

MAX_SLOTS = 40

_MOST_BLOCKS = 1024
_ADVICE = "use method='search'"


@dataclass(frozen=True, eq=False)
class _ColorfulGraph:
    graph: Adjacency
    colors: NDArray[np.int32]
    color_count: int


class AlgebraicCount(Engine[Count, Totals]):
    name = "sieve"

    def __init__(self, question: Count, run: Run) -> None:
        super().__init__(question, run)
        graph, size = question.graph, question.size
        self.vet(trees=bool(question.primes))
        if not question.kinded.is_colorful:
            raise InputError(
                f"method='sieve' counts only if no two slots share a candidate; {_ADVICE}"
            )
        if size > MAX_SLOTS:
            raise LimitError(
                f"method='sieve' counts motifs of at most {MAX_SLOTS} slots, and this one has "
                f"{size}; {_ADVICE}"
            )
        self._bytes_per_thread = (16 * size + 20) * graph.node_count + 4 * graph.arc_count
        require_memory(self._bytes_per_thread, "the algebraic count", _ADVICE)
        per_term = (size + 8) * graph.arc_count // 4 + size * (size + 16) * graph.node_count // 4
        self._steps_per_prime = per_term << (size - 1)

    @staticmethod
    def vet(*, trees: bool) -> None:
        if not trees:
            raise InputError("method='sieve' counts only unit='trees'; choose 'auto' or 'search'")

    def estimate(self) -> Estimate:
        rootings = 1 if self.question.nodes is None else self.question.size
        steps = len(self.question.primes) * rootings * self._steps_per_prime
        return Estimate(steps * SECONDS_PER_STEP, self._bytes_per_thread)

    def advance(self, steps: int) -> Turn[Totals]:
        kinded, nodes = self.question.kinded, self.question.nodes
        colored = np.flatnonzero(kinded.kinds)
        graph, colors = kinded.graph.induced(colored), kinded.kinds[colored] - 1
        # The roots' color is in every term, so the rarest is best. Each node must be a root once.
        roots = [int(np.bincount(colors).argmin())] if nodes is None else range(kinded.size)
        totals = np.zeros((kinded.graph.node_count, len(self.question.primes)), np.uint64)
        for root in roots:
            rooted = _ColorfulGraph(graph, (colors - root) % kinded.size, kinded.size)
            totals[colored[colors == root]] = self._by_root(rooted).T
        if nodes is None:
            yield [[sum(column) for column in totals.T.tolist()]]
        else:
            yield totals[nodes].tolist()
        return True

    def _by_root(self, rooted: _ColorfulGraph) -> NDArray[np.uint64]:
        primes, run, terms = self.question.primes, self.run, 1 << (rooted.color_count - 1)
        count = max(1, min(self._steps_per_prime // STEPS_PER_TASK, terms, _MOST_BLOCKS))
        blocks = [range(terms * i // count, terms * (i + 1) // count) for i in range(count)]
        tasks = [(prime, block) for prime in primes for block in blocks]
        totals = dict.fromkeys(primes, np.zeros(1, np.uint64))
        run.stage("counting", len(tasks))
        with closing(run.map(_sum_block, rooted, tasks)) as sums:
            for (prime, _), part in zip(tasks, sums, strict=True):
                totals[prime] = (totals[prime] + np.array(part, np.uint64)) % np.uint64(prime)
                run.advance()
        return np.array(list(totals.values()))


def _sum_block(shared: _ColorfulGraph, task: tuple[int, range], control: Control) -> list[int]:
    return native.sum_trees(shared.graph, shared.colors, shared.color_count, *task, control)
