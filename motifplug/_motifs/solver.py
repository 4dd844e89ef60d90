"""Answers one question at a time: reduce, pick the engine, ask it, and name the nodes again."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from motifplug._core.errors import InputError
from motifplug._core.run import Run
from motifplug._motifs.engines.choice import FIRST_STEPS, best_offer, engine_named
from motifplug._motifs.engines.protocol import Engine, Task
from motifplug._motifs.engines.search import NO_LIMIT, OutOfSteps
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.reductions import reduce
from motifplug._native import motif_search as native

Answer = TypeVar("Answer")


class Solver:
    """Follows `run.method`. Under "auto" the search goes first, and hands over what it cannot do."""

    def __init__(self, run: Run, method: str | None = None) -> None:
        self.run = run
        self._asked = method or run.method
        self.searches = self._asked in ("auto", "search")
        self.method = "search" if self.searches else self._asked
        self._search_just_failed = False

    def vet(self, instance: Instance) -> None:
        """Refuse a method that does not suit the graph, whatever the reductions would leave."""
        graph = instance.graph
        if (
            self.method == "tree"
            and graph.arc_count // 2 > graph.node_count - graph.components()[0]
        ):
            raise InputError(
                "method='tree' needs a graph that is a forest, and this one has a cycle; choose "
                "from 'auto', 'search', 'sieve', 'color-coding'"
            )

    def find(self, instance: Instance, excluded: Nodes) -> Nodes | None:
        """Any occurrence that avoids `excluded`."""
        if (reduced := reduce(instance, self.run, excluded)) is None:
            return None
        nodes = self._find(reduced.instance)
        return None if nodes is None else reduced.lift(nodes)

    def lightest(self, instance: Instance, excluded: Nodes) -> Nodes | None:
        """A lightest occurrence that avoids `excluded`."""
        if (reduced := reduce(instance, self.run, excluded)) is None:
            return None
        nodes = self._lightest(reduced.instance)
        return None if nodes is None else reduced.lift(nodes)

    def covered(self, instance: Instance, excluded: Nodes) -> NDArray[np.int32]:
        """The nodes that fill a slot in some occurrence that avoids `excluded`."""
        if (reduced := reduce(instance, self.run, excluded)) is None:
            return np.empty(0, np.int32)
        return reduced.kept[self._covered(reduced.instance)]

    def within_budget(
        self, task: Task, instance: Instance, resume: Callable[[int], Answer], questions: int = 1
    ) -> Answer:
        """Run `resume(steps)`, a search, until another engine looks better: then OutOfSteps.

        That engine would need to be asked `questions` times to give the same answer.
        """
        if self._asked == "search":
            return resume(NO_LIMIT)
        try:
            return resume(FIRST_STEPS)
        except OutOfSteps:
            offer = best_offer(task, instance, self.run)
        try:
            return resume(NO_LIMIT if offer is None else offer.search_steps(questions))
        except OutOfSteps:
            self._search_just_failed = True
            raise

    def _find(self, instance: Instance) -> Nodes | None:
        if self._search_goes_first():
            search = native.Search(instance, self.run.next_seed(), self.run.control)
            try:
                return self.within_budget(Task.FIND, instance, search.next)
            except OutOfSteps:
                pass
        return self.engine_for(Task.FIND, instance).find(instance, self.run)

    def _lightest(self, instance: Instance) -> Nodes | None:
        if self._search_goes_first():
            search = native.LightestSearch(instance, self.run.control)
            best, bound = None, float("inf")

            def improve(steps: int) -> Nodes | None:
                return search.next(bound, steps)

            try:
                while (nodes := self.within_budget(Task.LIGHTEST, instance, improve)) is not None:
                    best, bound = nodes, native.describe(instance, nodes, self.run.control)[2]
                return best
            except OutOfSteps:
                pass
        return self.engine_for(Task.LIGHTEST, instance).lightest(instance, self.run)

    def _covered(self, instance: Instance) -> NDArray[np.bool_]:
        if self.searches:
            search = native.Search(instance, self.run.next_seed(), self.run.control)
            covered = np.zeros(instance.node_count, np.uint8)
            try:
                self.within_budget(Task.COVERED, instance, lambda n: search.cover(covered, n))
                return covered.view(np.bool_)
            except OutOfSteps:
                pass
        elif Task.COVERED not in engine_named(self.method).tasks:
            return self._covered_one_by_one(instance)
        return self.engine_for(Task.COVERED, instance).covered(instance, self.run)

    def _covered_one_by_one(self, instance: Instance) -> NDArray[np.bool_]:
        candidates = instance.candidates()
        covered = np.zeros_like(candidates)
        for node in np.flatnonzero(candidates).tolist():
            if not covered[node]:
                covered[list(self.find(replace(instance, required=(node,)), ()) or ())] = True
        return covered & candidates

    def _search_goes_first(self) -> bool:
        return self.searches and not self._search_just_failed

    def engine_for(self, task: Task, instance: Instance) -> Engine:
        """The named engine, unless it refuses, or the one that takes over from the search."""
        self._search_just_failed = False
        if self.searches:
            offer = best_offer(task, instance, self.run)
            engine = engine_named("search") if offer is None else offer.engine
            self.method = engine.name
            return engine
        engine = engine_named(self.method)
        if task not in engine.tasks:
            raise InputError(f"{self.run.call} has no method {self.method!r}; choose 'auto'")
        if refusal := engine.refusal(task, instance, self.run):
            raise refusal
        return engine
