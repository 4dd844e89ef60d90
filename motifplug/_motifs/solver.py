"""Answers one question at a time: reduce, ask the planner, and name the nodes again."""

from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines.question import Decider, Goal, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.reductions import Reduced, reduce
from motifplug._native.motif_search import search as native
from motifplug._runtime.run import Run


class Solver:
    """Each question avoids `excluded`. With `searched`, the search has had its turn."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._last_reduction: tuple[Instance, Nodes, Reduced | None] | None = None

    def reduce(self, instance: Instance, excluded: Nodes) -> Reduced | None:
        """Remembers the last answer: an engine that takes over from the search needs it again."""
        last = self._last_reduction
        if last is None or last[1] != excluded or not last[0].is_same_question(instance):
            last = self._last_reduction = instance, excluded, reduce(instance, self.run, excluded)
        return last[2]

    def vet(self, instance: Instance, *, sized: bool) -> None:
        named = PLANNER.get(self.run.method)
        if named is not None and issubclass(named, Decider):
            named.vet(instance, self.run, sized=sized)

    def find(
        self, instance: Instance, excluded: Nodes, goal: Goal = Goal.FIND, *, searched: bool = False
    ) -> Nodes | None:
        """The nodes that `goal` asks for."""
        if (reduced := self.reduce(instance, excluded)) is None:
            return None
        question, best = Question(goal, reduced.instance), None
        for nodes in PLANNER.solve(question, self.run, searched=searched):
            if goal is not Goal.LIGHTEST:
                return reduced.lift(nodes)
            weight = native.describe(reduced.instance, nodes, self.run.control)[2]
            if weight <= question.bound:
                best, question.bound = reduced.lift(nodes), weight
        return best

    def search(self, instance: Instance, excluded: Nodes) -> Nodes | None:
        """Any occurrence, by the search whatever the method."""
        if (reduced := self.reduce(instance, excluded)) is None:
            return None
        nodes = next(PLANNER.search(Question(Goal.FIND, reduced.instance), self.run), None)
        return nodes and reduced.lift(nodes)
