"""Answers one question at a time: reduce, pick the engine, ask it, and name the nodes again."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError
from motifplug._model.adjacency import Adjacency
from motifplug._motifs.engines.choice import FIRST_STEPS, METHODS, best_offer, engine_named
from motifplug._motifs.engines.protocol import Engine, Task
from motifplug._motifs.engines.search import NO_LIMIT, OutOfSteps
from motifplug._motifs.instance import Instance, Nodes, pack_slots
from motifplug._motifs.reductions import Reduced, reduce
from motifplug._native.motif_search import search as native
from motifplug._runtime.run import Run

Answer = TypeVar("Answer")


class Solver:
    """Follows a method. Under "auto" the search goes first, and hands over what takes too long."""

    def __init__(self, run: Run, method: str | None = None) -> None:
        self.run = run
        self._asked = method or run.method
        self.searches = self._asked in ("auto", "search")
        # The engine to name in the result: any other than the search that had to step in.
        self.method = "search" if self.searches else self._asked
        self._last_reduction: tuple[Instance, Nodes, Reduced | None] | None = None

    def reduce(self, instance: Instance, excluded: Nodes) -> Reduced | None:
        """Remembers the last answer: an engine that takes over from the search needs it again."""
        last = self._last_reduction
        if last is None or last[1] != excluded or not last[0].is_same_question(instance):
            last = self._last_reduction = instance, excluded, reduce(instance, self.run, excluded)
        return last[2]

    def vet(self, instance: Instance) -> None:
        """Refuse a method that does not suit the graph, whatever the reductions would leave."""
        if self._asked != "tree":
            return
        from motifplug._motifs.engines.forest import is_forest

        if not is_forest(instance.graph):
            others = ", ".join(repr(name) for name in ("auto", *METHODS) if name != "tree")
            raise InputError(
                f"method='tree' needs a graph that is a forest, and this one has a cycle; choose "
                f"from {others}"
            )

    def vet_size(self, instance: Instance) -> None:
        """Likewise refuse a method that cannot fill this many slots on any graph."""
        if not self.searches:
            lone_node = Adjacency(np.zeros(2, np.int64), np.empty(0, np.int32))
            slots = pack_slots(np.ones((1, instance.slot_count), np.bool_))
            bare = Instance(lone_node, slots, instance.slot_count, instance.fill)
            self.named_engine(Task.FIND, bare)

    def find(self, instance: Instance, excluded: Nodes, *, searched: bool = False) -> Nodes | None:
        """Any occurrence that avoids `excluded`. With `searched`, the search has had its turn."""
        if (reduced := self.reduce(instance, excluded)) is None:
            return None
        left, run = reduced.instance, self.run
        nodes = self._decide(
            Task.FIND,
            left,
            None if searched else self._search_for_any,
            lambda engine: engine.find(left, run),
        )
        return nodes and reduced.lift(nodes)

    def lightest(
        self, instance: Instance, excluded: Nodes, *, searched: bool = False
    ) -> Nodes | None:
        """The same for a lightest occurrence."""
        if (reduced := self.reduce(instance, excluded)) is None:
            return None
        left, run = reduced.instance, self.run
        nodes = self._decide(
            Task.LIGHTEST,
            left,
            None if searched else self._search_for_lightest,
            lambda engine: engine.lightest(left, run),
        )
        return nodes and reduced.lift(nodes)

    def covered(self, instance: Instance, excluded: Nodes) -> NDArray[np.int32]:
        """The nodes that fill a slot in some occurrence that avoids `excluded`."""
        if (reduced := self.reduce(instance, excluded)) is None:
            return np.empty(0, np.int32)
        left, run = reduced.instance, self.run
        if not self.searches and Task.COVERED not in engine_named(self._asked).tasks:
            return reduced.kept[self._cover_one_by_one(left)]
        covered = self._decide(
            Task.COVERED, left, self._search_for_cover, lambda engine: engine.covered(left, run)
        )
        return reduced.kept[covered]

    def within_budget(
        self, task: Task, instance: Instance, resume: Callable[[int], Answer], questions: int = 1
    ) -> Answer:
        """Run `resume(steps)`, a search, until another engine looks better: then OutOfSteps.

        That engine would need to be asked `questions` times to give the same answer.
        """
        if self._asked == "search":
            return resume(NO_LIMIT)
        with contextlib.suppress(OutOfSteps):
            return resume(FIRST_STEPS)
        offer = best_offer(task, instance, self.run)
        return resume(NO_LIMIT if offer is None else offer.search_steps(questions))

    def named_engine(self, task: Task, instance: Instance) -> Engine:
        """The engine that the user asked for, unless it refuses."""
        engine = engine_named(self._asked)
        if task not in engine.tasks:
            raise InputError(f"{self.run.call} has no method {self._asked!r}; choose 'auto'")
        if refusal := engine.refusal(task, instance, self.run):
            raise refusal
        return engine

    def _decide(
        self,
        task: Task,
        instance: Instance,
        search: Callable[[Instance], Answer] | None,
        ask: Callable[[Engine], Answer],
    ) -> Answer:
        if self._asked != "auto":
            return ask(self.named_engine(task, instance))
        if search is not None:
            with contextlib.suppress(OutOfSteps):
                return search(instance)
        if (offer := best_offer(task, instance, self.run)) is not None:
            # An engine that keeps only the states it reaches may outgrow the memory on its way.
            with contextlib.suppress(LimitError):
                earlier, self.method = self.method, offer.engine.name
                return ask(offer.engine)
            self.method = earlier
        return ask(engine_named("search"))

    def _search_for_any(self, instance: Instance) -> Nodes | None:
        search = native.Search(instance, self.run.next_seed(), self.run.control)
        return self.within_budget(Task.FIND, instance, search.next)

    def _search_for_lightest(self, instance: Instance) -> Nodes | None:
        search = native.LightestSearch(instance, self.run.control)
        best, bound = None, math.inf

        def resume(steps: int) -> Nodes | None:
            return search.next(bound, steps)

        while (nodes := self.within_budget(Task.LIGHTEST, instance, resume)) is not None:
            best, bound = nodes, native.describe(instance, nodes, self.run.control)[2]
        return best

    def _search_for_cover(self, instance: Instance) -> NDArray[np.bool_]:
        search = native.Search(instance, self.run.next_seed(), self.run.control)
        covered = np.zeros(instance.node_count, np.uint8)
        self.within_budget(Task.COVERED, instance, lambda steps: search.cover(covered, steps))
        return covered.view(np.bool_)

    def _cover_one_by_one(self, instance: Instance) -> NDArray[np.bool_]:
        candidates = instance.candidates()
        covered = np.zeros_like(candidates)
        for node in np.flatnonzero(candidates).tolist():
            if not covered[node]:
                covered[list(self.find(replace(instance, required=(node,)), ()) or ())] = True
        return covered & candidates
