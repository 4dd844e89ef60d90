"""What the motif queries ask of an engine.

An engine answers three questions about an `Instance`, whose docstring defines "occurrence" and
"weight". Ranking, `limit`, `max_overlap`, `exclude`, trimming needless gaps, roles and checking
are done above it. The instances that it gets are already reduced, and never empty.

A randomized engine draws its seeds from `run`, and takes one share of the run's error budget for
each answer that may be wrong. Running out of time raises `OutOfTime`; it never returns `None`.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError
from motifplug._motifs.instance import Instance, Nodes
from motifplug._runtime.run import Run


class Task(Enum):
    """The questions, by the name of the method that answers each."""

    FIND = "find"
    LIGHTEST = "lightest"
    COVERED = "covered"


@dataclass(frozen=True)
class Estimate:
    """What it would take to answer a question in the worst case, which is usually "absent".

    `seconds` is a count of steps at a nominal speed, on one thread. It must not depend on the
    CPU, the threads or the clock, since "auto" chooses by it and a seed must fix the witnesses.
    """

    seconds: float
    memory: int
    """Bytes, beyond the instance itself."""


class Engine(Protocol):
    """One algorithm for the motif primitive. Engines hold no state between calls."""

    name: str
    """The value of `method=` that selects it."""

    tasks: frozenset[Task]
    """The questions that it answers. Without `COVERED`, one `find` per node is used instead."""

    def refusal(self, task: Task, instance: Instance, run: Run) -> InputError | None:
        """Return, without raising it, the reason why this engine cannot take the question.

        It is a `LimitError` for too many slots or too much memory, and says what to try
        instead. A named method raises it, and "auto" passes the engine over. The other methods
        are called only where this returned `None`.
        """

    def estimate(self, task: Task, instance: Instance, run: Run) -> Estimate:
        """Predict the cost, in time linear in the instance, and draw nothing from `run`."""

    def find(self, instance: Instance, run: Run) -> Nodes | None:
        """Return any occurrence, or `None` if there is none. Weights are ignored.

        It need not have the fewest gaps, and it may hold needless ones.
        """

    def lightest(self, instance: Instance, run: Run) -> Nodes | None:
        """Return an occurrence of least weight, or `None` if there is none."""

    def covered(self, instance: Instance, run: Run) -> NDArray[np.bool_]:
        """Return the mask of the nodes that fill a slot in some occurrence.

        Those are the nodes that lie in an occurrence and may fill some slot, since a matching
        can always be rearranged to use such a node. Asked only with `fill == slot_count`,
        one component and no required nodes.
        """
