"""The search by weight, in stages. Each is a smaller instance, whose best is a bound for the next.

Stages with fewer gaps come first, unless floors are quick to find. Once the plain search stalls,
the stages are the nodes with the lowest floors, more each time, until all others are too heavy.
See color_coding/floors_kernel.pyx.
"""

import importlib
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from motifplug._base.arrays import Floats
from motifplug._base.limits import memory_limit
from motifplug._motifs.engines.question import Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.reductions import Reduced, reduce
from motifplug._native.motif_search import search as native
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.kernels import chosen_kernel
from motifplug._runtime.run import Run

_WARM_UPS, _WARM_UP_STEPS = 2, 10_000_000
_FIRST_CORE, _CORE_GROWTH = 64, 4
_MOST_FLOOR_MEMBERS, _MOST_FLOOR_BYTES, _QUICK_FLOOR_STEPS = 16, 2**29, 20_000_000


@dataclass
class _Stage:
    part: Reduced
    search: native.LightestSearch
    steps_left: int = UNLIMITED
    is_done: bool = False


class LightestInStages:
    def __init__(self, question: Question, run: Run) -> None:
        self._asked, self._run = question, run
        self._stages = self._all_stages()
        self._stage = next(self._stages, None)

    def lighter(self, steps: int) -> Iterator[Nodes]:
        """Occurrences under the question's bound. After OutOfSteps it may be called again."""
        while stage := self._stage:
            turn = min(steps, stage.steps_left)
            try:
                while found := stage.search.next(self._asked.bound, turn):
                    yield stage.part.lift(found)
                stage.is_done = True
            except native.OutOfSteps:
                stage.steps_left -= turn
                if stage.steps_left > 0:
                    raise
                steps -= turn
            self._stage = next(self._stages, None)

    def _all_stages(self) -> Iterator[_Stage]:
        asked, instance = self._asked, self._asked.instance
        floor_steps = _floor_steps(instance)
        is_quick = floor_steps <= _QUICK_FLOOR_STEPS
        for gaps in range(0 if is_quick or asked.exact_size else min(instance.gaps, _WARM_UPS)):
            if part := reduce(instance.asking(gaps=gaps), self._run):
                yield self._stage_of(part, int(min(_WARM_UP_STEPS, floor_steps / 16)))
        # The plain search goes first, for a share of the time that the floors would take.
        lead = int(min(asked.trial_steps + floor_steps / (32 if is_quick else 8), UNLIMITED))
        whole = Reduced(instance, np.arange(instance.node_count, dtype=np.int32))
        plain = self._stage_of(whole, lead)
        yield plain
        while not plain.is_done and asked.bound == math.inf:
            plain.steps_left = lead
            yield plain
        if not plain.is_done and asked.bound > 0:
            yield from self._cores()

    def _cores(self) -> Iterator[_Stage]:
        asked, instance = self._asked, self._asked.instance
        floors = weight_floors(instance, asked.bound, self._run)
        light = np.flatnonzero(floors < asked.bound).astype(np.int32)
        light = light[floors[light].argsort(kind="stable")]
        searched, size = 0, _FIRST_CORE
        while searched < (needed := int(np.count_nonzero(floors < asked.bound))):
            searched, size = needed if needed < 2 * size else size, _CORE_GROWTH * size
            kept = np.union1d(light[:searched], np.array(instance.required, np.int32))
            if part := reduce(instance.induced(kept), self._run):
                yield self._stage_of(Reduced(part.instance, kept[part.kept]))

    def _stage_of(self, part: Reduced, steps: int = UNLIMITED) -> _Stage:
        caps = [(part.lower(nodes), most) for nodes, most in self._asked.caps]
        return _Stage(part, native.LightestSearch(part.instance, self._run.control, caps), steps)


def weight_floors(instance: Instance, bound: float, run: Run) -> Floats:
    kernel = f"motifplug._native.color_coding.floors_kernel_{chosen_kernel()}"
    floors: Floats = importlib.import_module(kernel).weight_floors(instance, bound, run.control)
    return floors


def _floor_steps(instance: Instance) -> float:
    """Infinite where the floors would not fit, or edges weigh nothing."""
    graph, layers = instance.graph, instance.gaps + 1
    members = instance.slot_count + len(instance.required)
    if graph.weights is None or members > _MOST_FLOOR_MEMBERS:
        return math.inf
    memory = 2 * layers * (graph.node_count + 32) * 2**members + 8 * graph.arc_count
    if memory > min(_MOST_FLOOR_BYTES, memory_limit() // 2):
        return math.inf
    joins, arcs = layers * graph.node_count * 3**members / 8, graph.arc_count * 2**members
    return float(layers * (joins + arcs) / 64)
