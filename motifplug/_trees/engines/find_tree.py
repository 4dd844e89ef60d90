"""The outermost repetitions of cysrc/find_tree, 64 to a batch."""

import functools
import math

from motifplug._native.find_tree.find_tree import find_tree
from motifplug._native.runtime.control import Control
from motifplug._runtime import families
from motifplug._runtime.repeats import repeats_for
from motifplug._trees.engines import decider
from motifplug._trees.engines.decider import LANES, Decider
from motifplug._trees.engines.splitting import Splitter
from motifplug._trees.problem import Flags


class FindTree(Decider):
    name = "find-tree"
    max_contested = 16

    def _plan(self) -> None:
        problem, family_size = self.problem, None
        if self.is_certain and problem.contested_count:
            family_size = functools.partial(families.universal_bound, len(problem.contested_hosts))
            families.require_family(family_size(problem.contested_count), "find-tree")
        self._calls = Splitter(problem, self.pivot, family_size).calls
        outermost = self._calls[-1]
        self._lanes = outermost.repetitions
        if not self.is_certain:
            self._lanes = repeats_for(self.miss, hit=outermost.chance)
        batch_seconds = outermost.passes * (0.4e-9 * problem.size + 2e-9 * problem.n + 2e-8)
        self._per_task = max(1, int(decider.TASK_SECONDS / batch_seconds))
        self.seconds = batch_seconds * math.ceil(self._lanes / LANES)
        self.memory = problem.n * (16 * len(self._calls) + 12 * problem.k + 16)

    def _rounds(self, control: Control) -> int:
        if self.is_certain and (weight := self.problem.contested_count):
            points = len(self.problem.contested_hosts)
            self._lanes = len(families.universal_set(points, weight, control))
        return math.ceil(self._lanes / LANES / self._per_task)

    def task(self, index: int, seed: int, answer: Flags, control: Control) -> None:
        first = index * self._per_task
        count = min(self._per_task, math.ceil(self._lanes / LANES) - first)
        find_tree(self.problem, self._calls, self.is_certain, seed, first, count, answer, control)
