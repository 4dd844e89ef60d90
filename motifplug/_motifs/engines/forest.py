"""The two algorithms for hosts that are forests. Both are exact and use no chance.

The branching search (cysrc/forest/branching.hpp) is exponential in the size of the tree, and takes
any number of slots. The DP with a perfect hash on the motif (color_coding/forests.pyx) is
exponential in the slots to fill, and also serves weights and components. To find an occurrence,
the search gets about the time that the DP would take, and the DP runs if that is not enough.
Source: Dondi, Fertin and Vialette, "Maximum Motif Problem in Vertex-Colored Graphs".
"""

import math
from dataclasses import dataclass

from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import memory_limit
from motifplug._model.adjacency import Adjacency
from motifplug._motifs.engines.question import Decider, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.slot_classes import SlotClasses
from motifplug._native.color_coding import forests
from motifplug._native.forest import forest as native
from motifplug._runtime.engine import UNLIMITED, Estimate
from motifplug._runtime.families import MAX_SIZE, perfect_bound
from motifplug._runtime.run import Run

_MAX_LABELS = 64
_ENTRY_BYTES = 128
_SECONDS_PER_ENTRY = 8e-9
_SECONDS_PER_STEP = 4e-9


def _require_forest(graph: Adjacency) -> None:
    edges = graph.arc_count // 2
    if edges > graph.node_count or edges != graph.node_count - graph.components()[0]:
        raise InputError(
            "method='tree' needs a graph that is a forest, and this one has a cycle; choose from "
            "'auto', 'search', 'sieve', 'color-coding'"
        )


@dataclass(frozen=True)
class TablePlan:
    """How the DP labels the slots: each with its own label, or by a perfect family."""

    labels: int
    cost: Estimate

    @staticmethod
    def of(instance: Instance, classes: SlotClasses) -> "TablePlan | None":
        slots, fill = classes.slot_count, instance.fill
        plans = []
        if slots <= _MAX_LABELS:
            plans.append(TablePlan(slots, _table_cost(instance, classes.choices(fill), 1)))
        if fill < min(slots, _MAX_LABELS) and (hashes := perfect_bound(slots, fill)) <= MAX_SIZE:
            plans.append(TablePlan(fill, _table_cost(instance, 2.0**fill, hashes)))
        return min(plans, key=lambda plan: plan.cost.seconds, default=None)


class ForestEngine(Decider):
    name = "tree"

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        instance = self.instance
        _require_forest(instance.graph)
        self._classes = SlotClasses.of(instance, priced=self.weighted)
        self._plan = TablePlan.of(instance, self._classes)
        self._may_branch = not self.weighted and instance.components == 1
        if self._plan is None and not self._may_branch:
            raise LimitError(
                f"for weights or components, method='tree' takes at most {_MAX_LABELS} slots, and "
                f"this motif has {instance.slot_count}; use method='search'"
            )

    @classmethod
    def vet(cls, instance: Instance, run: Run, *, sized: bool) -> None:
        _require_forest(instance.graph)

    def estimate(self) -> Estimate:
        nodes, choices = self.instance.node_count, [self._plan.cost] if self._plan else []
        if self._may_branch:
            internal = int((self.instance.graph.degrees() > 1).sum())
            steps = 2.0 ** min(internal, 0.7 * nodes, 500) * nodes**2
            choices.append(Estimate(steps * _SECONDS_PER_STEP, 64 * nodes))
        best = min(choices, key=lambda estimate: estimate.seconds)
        return Estimate(best.seconds * self.decisions, best.memory)

    def occurrence(self) -> Nodes | None:
        instance, classes, plan = self.instance, self._classes, self._plan
        if self._may_branch:
            steps = math.inf if plan is None else plan.cost.seconds / _SECONDS_PER_STEP / 4
            settled, nodes = branch(instance, classes, int(min(steps, UNLIMITED)), self.run)
            if settled:
                return nodes
        assert plan is not None
        return tabulate(instance, classes, plan.labels, self.run, weighted=self.weighted)


def branch(
    instance: Instance, classes: SlotClasses, steps: int, run: Run
) -> tuple[bool, Nodes | None]:
    """Whether the branching search ends within `steps`, and what it finds."""
    settled, nodes = native.search(instance, classes, steps, run.control)
    return settled, tuple(sorted(nodes)) or None


def tabulate(
    instance: Instance, classes: SlotClasses, labels: int, run: Run, *, weighted: bool
) -> Nodes | None:
    """The best occurrence by the DP, with the slots hashed to so many `labels`."""
    nodes = forests.tabulate(instance, classes, labels, weighted, memory_limit(), run.control)
    return tuple(sorted(nodes)) or None


def _table_cost(instance: Instance, label_sets: float, hashes: float) -> Estimate:
    nodes, entries = instance.node_count, label_sets * (instance.gaps + 1)
    # How often a node is met: once for each centroid nearby, or each choice of its ancestors.
    visits = math.log2(instance.max_size + 1) if instance.components == 1 else 4 * nodes**0.3
    seconds = hashes * nodes * visits * (entries / 2 + 8) * _SECONDS_PER_ENTRY
    return Estimate(seconds, int(entries * min(instance.max_size, nodes) * _ENTRY_BYTES))
