"""Color coding: label the nodes, then look for a subtree whose labels and slots are all distinct.

A DP over slots alone may use one node for two slots, so it is only a bound. It runs first. If its
answer repeats a node, that node's group is hashed and the DP runs again, over random labelings
under `error` and over perfect families under ``error=0``. An answer that repeats no node is
optimal, since every stage allows all true solutions. The recurrence is in
cysrc/color_coding/subtrees.pxi. Sources: Alon, Yuster and Zwick, "Color-coding"; Dondi, Fertin and
Vialette, "Maximum Motif Problem in Vertex-Colored Graphs".
"""

import math
from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motifplug._base.errors import LimitError
from motifplug._base.limits import memory_limit
from motifplug._motifs.engines.color_keys import WORD_BITS, KeyedInstance
from motifplug._motifs.engines.color_labels import Group, Labeling, find_groups, plan_labels
from motifplug._motifs.engines.question import Decider, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._native.color_coding.motifs import best_of_trials
from motifplug._native.runtime.control import Control
from motifplug._runtime.engine import Estimate
from motifplug._runtime.families import perfect_family, require_family
from motifplug._runtime.run import Run

_STATE_BYTES = 48
_SECONDS_PER_STEP = 4e-9
_SECONDS_PER_TASK = 0.01
_SECONDS_TO_PLAN = 4e-4


class ColorCodingEngine(Decider):
    name = "color-coding"

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        self._keyed = KeyedInstance.of(self.instance, weighted=self.weighted)
        if not self._keyed.keys.fits:
            raise _too_wide(self.instance)

    def estimate(self) -> Estimate:
        keyed = self._keyed
        labeling = _plan(keyed, find_groups(keyed.classes, self.instance.fill), self.run)
        trial = _trial_estimate(keyed, labeling)
        seconds = _SECONDS_TO_PLAN + trial.seconds * labeling.trials_for(self.run.error / 2)
        return Estimate(seconds * self.decisions, trial.memory)

    def occurrence(self) -> Nodes | None:
        return _solve(self._keyed, self.run)


class _Tree(NamedTuple):
    cost: float
    fillers: list[int]
    gaps: list[int]


@dataclass(frozen=True, eq=False)
class _Round:
    """Trials that start from the same bound, so that no answer depends on who ran them."""

    question: KeyedInstance
    labeling: Labeling
    seed: int
    bound: float
    memory: tuple[int, int]


def _solve(question: KeyedInstance, run: Run) -> Nodes | None:
    groups = find_groups(question.classes, question.instance.fill)
    hashed: list[Group] = []
    best = None
    # Without weights, the cost counts the jumps between components.
    bound = math.inf if question.weighted else question.instance.components
    while True:
        labeling = _plan(question, hashed, run)
        with closing(_improvements(question, labeling, bound, run)) as trees:
            for tree in trees:
                if repeated := [node for node, uses in Counter(tree.fillers).items() if uses > 1]:
                    hashed += [group for group in groups if np.isin(repeated, group.nodes).any()]
                    break
                best, bound = tuple(sorted({*tree.fillers, *tree.gaps})), tree.cost
                if not question.weighted:
                    return best
            else:
                if not labeling.perfect and labeling.trials() > 1:
                    run.note_doubt()
                return best


def _plan(question: KeyedInstance, groups: Sequence[Group], run: Run) -> Labeling:
    bits = WORD_BITS - question.keys.bits_used
    return plan_labels(groups, question.instance.fill, bits, perfect=run.error == 0)


def _improvements(
    question: KeyedInstance, labeling: Labeling, bound: float, run: Run
) -> Generator[_Tree, None, None]:
    """Ever cheaper trees, in the order of the trials that find them."""
    if question.keys.bits_used + labeling.bits > WORD_BITS:
        raise _too_wide(question.instance)
    total = _trial_count(labeling, run)
    per_task = math.ceil(_SECONDS_PER_TASK / _trial_estimate(question, labeling).seconds)
    seed, done = run.next_seed(), 0
    run.stage("color coding", total)
    while done < total:
        # The first trial runs alone, since it often settles the question or gives a tight bound.
        end = min(total, 8 * done + 16 * per_task if done else 1)
        step = max(per_task, (end - done) // 256)
        tasks = [range(first, min(first + step, end)) for first in range(done, end, step)]
        memory = (memory_limit(), min(run.threads, len(tasks)))
        shared = _Round(question, labeling, seed, bound, memory)
        with closing(run.map(_run_task, shared, tasks)) as trees:
            for task, tree in zip(tasks, trees, strict=True):
                run.advance(len(task))
                if tree.cost < bound:
                    bound = tree.cost
                    yield tree
        done = end


def _trial_count(labeling: Labeling, run: Run) -> int:
    if labeling.perfect:
        require_family(labeling.trials(), "color coding with perfect hash families")
        groups = labeling.groups
        return math.prod(len(perfect_family(len(g.nodes), g.labels, run.control)) for g in groups)
    if labeling.trials() == 1:
        return 1
    return math.ceil(min(labeling.trials_for(run.error_share()), 2.0**62))


def _run_task(shared: _Round, numbers: range, control: Control) -> _Tree:
    cost, fillers, gaps = best_of_trials(
        shared.question, shared.labeling, shared.seed, numbers, shared.bound, shared.memory, control
    )
    return _Tree(cost, fillers, gaps)


def _trial_estimate(question: KeyedInstance, labeling: Labeling) -> Estimate:
    """One trial in which every key is reached: each is split in about 1.5^K useful ways."""
    instance = question.instance
    keys = question.classes.choices(instance.fill) * labeling.growth() * (instance.gaps + 1)
    keys = min(keys * 2.0 ** len(instance.required), 1e100)
    # With weights, the bound cuts off some of them, and more once a first trial has tightened it.
    splits = (1.35 if question.weighted else 1.5) ** min(instance.max_size, 200)
    steps = (keys + 20) * (instance.graph.arc_count / 2 + instance.node_count * splits / 4)
    if question.weighted and labeling.groups:
        steps /= 4
    memory = (keys / 2 + instance.max_size) * instance.node_count * _STATE_BYTES
    return Estimate(steps * _SECONDS_PER_STEP, int(memory))


def _too_wide(instance: Instance) -> LimitError:
    return LimitError(
        f"color coding holds the slots and labels of a state in {WORD_BITS} bits, which is too "
        f"few for these {instance.slot_count} slots; use method='search'"
    )
