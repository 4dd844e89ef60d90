"""The exact search: branch and bound over node sets, in cysrc/motif_search.

It takes any number of slots, real weights and little memory, and it never errs. Its time is
exponential at worst and cannot be predicted, but on real networks it is usually the fastest.
"""

import functools
from collections.abc import Iterator

import numpy as np

from motifplug._motifs.engines.lightest_search import LightestInStages
from motifplug._motifs.engines.question import TRIAL_STEPS, Goal, Question
from motifplug._motifs.instance import Nodes
from motifplug._native.motif_search import search as native
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.run import Run


class SearchEngine(Engine[Question, Nodes]):
    name = "search"

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        self._caps_known = 0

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
                yield from self._lighter(steps)
            else:
                yield from iter(lambda: self._next(steps), None)
        except native.OutOfSteps:
            return False
        return True

    def _lighter(self, steps: int) -> Iterator[Nodes]:
        if self._only_roles:
            return iter(lambda: self._search.next_cheaper(self.question.bound, steps), None)
        return self._by_weight.lighter(steps)

    @property
    def _only_roles(self) -> bool:
        """Whether roles are all that costs, and no node can join only to take one over."""
        instance = self.question.instance
        is_lean = self.question.exact_size > 0 or not instance.gaps
        return is_lean and instance.graph.weights is None and instance.role_costs is not None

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
    def _by_weight(self) -> LightestInStages:
        return LightestInStages(self.question, self.run)

    @functools.cached_property
    def _covered(self) -> np.typing.NDArray[np.uint8]:
        return np.zeros(self.question.instance.node_count, np.uint8)
