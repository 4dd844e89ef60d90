"""What the motif queries ask of an engine.

The docstring of `Instance` defines "occurrence" and "weight". Ranking, `limit`, `exclude`, roles
and checking are done above the engines, which get instances that are reduced and never empty.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TypeAlias

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._model.adjacency import Adjacency
from motifplug._motifs.instance import Instance, Nodes, pack_slots
from motifplug._motifs.reductions import reduce
from motifplug._runtime.engine import Engine, Turn
from motifplug._runtime.run import Run

TRIAL_STEPS = 250_000

Cap: TypeAlias = tuple[Nodes, int]
"""An earlier witness, and how many of its nodes a later one may share."""


class Goal(Enum):
    FIND = auto()
    """Any occurrence, whatever its weight. It may hold needless gaps."""
    LIGHTEST = auto()
    """Ever lighter occurrences, the last of which is the lightest."""
    COVERED = auto()
    """The nodes that fill a slot in some occurrence. Asked only with every slot to be filled, one
    component and no required nodes."""


@dataclass(eq=False)
class Question:
    goal: Goal
    instance: Instance
    # The rest is for the search, which alone can go on to list further occurrences.
    caps: Sequence[Cap] = ()
    """With FIND, the asker may add to them after each answer."""
    exact_size: int = 0
    extension_gaps: int = -1
    """If not negative, skip the sets that could fill more slots with so many gaps in all."""
    bound: float = math.inf
    """What the next occurrence must weigh less than. The asker lowers it."""
    decisions: int = 1
    directed: bool = False

    @property
    def graph(self) -> Adjacency:
        return self.instance.graph

    @property
    def size(self) -> int:
        return self.instance.max_size

    @property
    def trial_steps(self) -> int:
        """Another engine would have to get past each earlier witness anew."""
        return TRIAL_STEPS * (1 + len(self.caps))


class Decider(Engine[Question, Nodes]):
    """An engine that gives one answer, in a time that it can predict."""

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        self.instance, self.weighted = question.instance, question.goal is Goal.LIGHTEST

    @classmethod
    def vet(cls, instance: Instance, run: Run, *, sized: bool) -> None:
        """Refuse the whole query, whatever the reductions would leave of it.

        If `sized`, all its questions have this many slots to fill.
        """
        if sized:
            lone_node = Adjacency(np.zeros(2, np.int64), np.empty(0, np.int32))
            slots = pack_slots(np.ones((1, instance.slot_count), np.bool_))
            bare = Instance(lone_node, slots, instance.slot_count, instance.fill)
            cls(Question(Goal.FIND, bare), run)

    def advance(self, steps: int) -> Turn[Nodes]:
        if self.question.goal is Goal.COVERED:
            yield tuple(np.flatnonzero(self.covered()).tolist())
        elif nodes := self.occurrence():
            yield nodes
        return True

    def occurrence(self) -> Nodes | None:
        """Any, or if `weighted` a lightest."""
        raise NotImplementedError

    def covered(self) -> Mask:
        """By one decision for each node. A matching can be rearranged to use any candidate."""
        candidates = self.instance.candidates()
        covered = np.zeros_like(candidates)
        for node in np.flatnonzero(candidates).tolist():
            if not covered[node] and (
                part := reduce(replace(self.instance, required=(node,)), self.run)
            ):
                nodes = type(self)(Question(Goal.FIND, part.instance), self.run).occurrence()
                covered[list(part.lift(nodes or ()))] = True
        return covered & candidates

    @property
    def decisions(self) -> int:
        """How many `advance` takes, unless `covered` is overridden."""
        return self.instance.node_count if self.question.goal is Goal.COVERED else 1
