"""Runs of the tree sieve in cysrc/sieve, each cut into tasks by its blocks."""

from motifplug._native.runtime.control import Control
from motifplug._native.sieve.trees import sieve
from motifplug._runtime.kernels import chosen_kernel_number
from motifplug._runtime.repeats import repeats_for
from motifplug._trees.engines import decider
from motifplug._trees.engines.decider import LANES, Decider
from motifplug._trees.problem import Flags


class Sieve(Decider):
    name = "sieve"
    randomized = True
    max_contested = 32

    @property
    def is_certain(self) -> bool:
        return False

    def _plan(self) -> None:
        problem, labels = self.problem, self.problem.contested_count
        self._repeats = repeats_for(self.miss, hit=(254 / 255) ** problem.k)
        self._blocks = max(1, 2**labels // LANES)
        block_seconds = problem.k * (0.7e-9 * problem.forward.arc_count + 3e-9 * problem.n)
        # Each task draws the labels anew, so it should have several blocks to spend them on.
        self._blocks_per_task = max(16, int(decider.TASK_SECONDS / block_seconds))
        self.parts = -(-self._blocks // self._blocks_per_task)
        self.seconds = self._repeats * (self._blocks + 4) * block_seconds
        self.memory = problem.n * (LANES * (problem.k.bit_length() + 2) + labels + 5 * problem.k)

    def _rounds(self, control: Control) -> int:
        return self._repeats

    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        repeat, part = divmod(index, self.parts)
        first = part * self._blocks_per_task
        count = min(self._blocks_per_task, self._blocks - first)
        kernel = chosen_kernel_number()
        sieve(self.problem, self.pivot, kernel, seed, repeat, first, count, answer, control)
