"""What the subgraph queries ask of an engine, and what its answers go through."""

import enum

from motifplug._base.arrays import Nodes
from motifplug._model.adjacency import Adjacency
from motifplug._native.listing.listing import Seen
from motifplug._patterns.distinct import seen_mappings
from motifplug._runtime import planner
from motifplug._runtime.engine import UNLIMITED, Engine, Turn
from motifplug._runtime.run import Run
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.instance import Instance

BATCH_NODES = 8192
PROGRESS_UNITS = 1000


class Goal(enum.IntEnum):
    ALL_MAPPINGS = 0
    # At least one mapping for each copy, and so for each node set.
    SOME_MAPPINGS = 1
    COUNT = 2


class Outcome(enum.IntEnum):
    PAUSED = 0
    FINISHED = 1
    BATCH_FULL = 2
    TOO_LARGE = 3


class Question:
    """A pattern of at least one node, and a host at least as large.

    `seen` says which mappings count as one; by default, for SOME_MAPPINGS, those of a node set.
    """

    directed, decisions = False, 1

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        run: Run,
        given_order: Order | None = None,
        seen: Seen | None = None,
    ) -> None:
        self.instance, self.goal, self.given_order, self._run = instance, goal, given_order, run
        self.problem = instance.problem(run.control)
        self.size = instance.pattern.node_count
        self.total = 0
        self.limit = run.limit
        as_sets = goal == Goal.SOME_MAPPINGS
        self.seen = seen_mappings(self.size, as_sets=as_sets) if seen is None else seen
        self.shown = ("", 0)
        self.usable: Nodes | None = None
        """The host nodes that filtering leaves. Searches made before it must not go on."""

    def filter(self) -> bool:
        """Return whether anything is left."""
        self.usable = self.instance.narrow(self.problem, self._run.control)
        return len(self.usable) > 0

    @property
    def graph(self) -> Adjacency:
        host = self.instance.host
        return host if self.usable is None else host.induced(self.usable)

    @property
    def trial_steps(self) -> int:
        """About what the next step costs: filtering, and after that a decomposition."""
        if self.given_order is not None and self._run.method == "auto":
            return 0
        host = self.instance.host
        arcs = 0 if self.usable is None else host.arc_count
        return 10**4 + 8 * (host.node_count + arcs) + 4 * self.size**2


class Matcher(Engine[Question, list[int]]):
    """An engine that works in turns, and may come upon a mapping twice.

    An answer is one or more new mappings, laid end to end.
    """

    total = 0
    """The count, once it has finished."""

    def turn(self, steps: int, batch: int) -> tuple[int, list[int]]:
        """An Outcome, and up to `batch` mappings laid end to end."""
        raise NotImplementedError

    def advance(self, steps: int) -> Turn[list[int]]:
        question, run, size = self.question, self.run, self.question.size
        # With max_overlap, each witness changes what the next may be.
        batch = 1 if run.max_overlap is not None else BATCH_NODES // size
        batch = max(1, min(batch, question.limit or batch))
        while steps:
            run.check()
            outcome, flat = self.turn(planner.LONGEST_TURN if steps == UNLIMITED else steps, batch)
            if fresh := question.seen.fresh(flat):
                yield fresh
            if outcome == Outcome.FINISHED:
                question.total = self.total
                return True
            self._show()
            if not fresh and steps < UNLIMITED:
                break
        return False

    def _show(self) -> None:
        name, before = self.question.shown
        if name != self.name:
            before = 0
            self.run.stage(self.name, PROGRESS_UNITS)
        done = max(before, int(PROGRESS_UNITS * self.share_done))
        self.run.advance(done - before)
        self.question.shown = (self.name, done)
