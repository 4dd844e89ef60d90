"""The exact search: branch and bound over node sets, in cysrc/motif_search.

It takes any number of slots, real weights and little memory, and it never errs. Its time is
exponential at worst and cannot be predicted, but on real networks it is usually the fastest.
"""

import functools

import numpy as np

from motifplug._motifs.engines.question import TRIAL_STEPS, Goal, Question
from motifplug._motifs.instance import Nodes
from motifplug._native.motif_search import search as native
from motifplug._runtime.engine import Engine, Estimate, Turn


class SearchEngine(Engine[Question, Nodes]):
    name = "search"
    _caps_known = 0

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
                yield from iter(lambda: self._next(steps), None)
        except native.OutOfSteps:
            return False
        return True

    def _next(self, steps: int) -> Nodes | None:
        """After a new cap the search goes on where it was, unless it stalls there."""
        search, asked = self._search, self.question
        if fresh := asked.caps[self._caps_known :]:
            search.add_caps(fresh)
            self._caps_known = len(asked.caps)
            # About what a new search costs, which has its restarts again.
            patience = TRIAL_STEPS + asked.graph.arc_count + 200 * len(asked.caps)
            try:
                return search.next(patience)
            except native.OutOfSteps:
                del self._search
        return self._search.next(steps)

    @functools.cached_property
    def _search(self) -> native.Search:
        asked, run = self.question, self.run
        self._caps_known = len(asked.caps)
        listing = asked.exact_size, asked.extension_gaps, asked.caps
        return native.Search(asked.instance, run.next_seed(), run.control, *listing)

    @functools.cached_property
    def _lightest(self) -> native.LightestSearch:
        return native.LightestSearch(self.question.instance, self.run.control, self.question.caps)

    @functools.cached_property
    def _covered(self) -> np.typing.NDArray[np.uint8]:
        return np.zeros(self.question.instance.node_count, np.uint8)
