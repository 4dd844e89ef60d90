"""The exact search: branch and bound over node sets, in cysrc/motif_search.

It takes any number of slots, real weights and little memory, and it never errs. Its time is
exponential at worst and cannot be predicted, but on real networks it is usually the fastest.
"""

import functools

import numpy as np

from motifplug._motifs.engines.question import Goal, Question
from motifplug._motifs.instance import Nodes
from motifplug._native.motif_search import search as native
from motifplug._runtime.engine import Engine, Estimate, Turn


class SearchEngine(Engine[Question, Nodes]):
    name = "search"

    def estimate(self) -> Estimate:
        instance = self.question.instance
        arcs = instance.graph.arc_count if instance.gaps else 0
        return Estimate(memory=64 * instance.node_count + 4 * arcs + 8 * instance.slot_count**2)

    def advance(self, steps: int) -> Turn[Nodes]:
        try:
            if self.question.goal is Goal.COVERED:
                self._search.cover(self._covered, steps)
                yield tuple(np.flatnonzero(self._covered).tolist())
            elif self.question.goal is Goal.LIGHTEST:
                yield from iter(lambda: self._lightest.next(self.question.bound, steps), None)
            else:
                yield from iter(lambda: self._search.next(steps), None)
        except native.OutOfSteps:
            return False
        return True

    @functools.cached_property
    def _search(self) -> native.Search:
        asked, run = self.question, self.run
        listing = asked.exact_size, asked.extension_gaps, asked.caps
        return native.Search(asked.instance, run.next_seed(), run.control, *listing)

    @functools.cached_property
    def _lightest(self) -> native.LightestSearch:
        return native.LightestSearch(self.question.instance, self.run.control, self.question.caps)

    @functools.cached_property
    def _covered(self) -> np.typing.NDArray[np.uint8]:
        return np.zeros(self.question.instance.node_count, np.uint8)
