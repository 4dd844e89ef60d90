"""The iso-triple DP of cysrc/iso_triple, over a tree decomposition of the host."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from motifplug._base.arrays import Nodes
from motifplug._base.errors import LimitError
from motifplug._base.limits import format_bytes, memory_limit
from motifplug._model.adjacency import Adjacency
from motifplug._native.iso_triple import iso_triple
from motifplug._runtime.engine import UNLIMITED, Estimate
from motifplug._runtime.run import Run
from motifplug._subgraphs.elimination import Order, effort_up_to, find_order
from motifplug._subgraphs.engines.question import Goal, Matcher, Outcome, Question

# The slots of a bag are the bits of one word.
MAX_WIDTH = 63
BYTES_PER_STATE = 200
NARROW_WIDTH = 4
# A wider DP whose one table may take over a sixteenth of the memory runs on trial, in case it
# reaches few of its states: with a small share of the memory, and a bound on its work.
DOUBTFUL_SHARE, TRIAL_SHARE = 16, 128
LEAST_TRIAL_BYTES = 2**26
TRIAL_WORK = 2**27
# The widest that `auto` tries, and on a narrow host the DP's steps for each one of the search.
AUTO_WIDTH, NARROW_FAVOR = 12, 16
# The steps spent on learning the width of a host that a named DP will refuse.
REFUSAL_STEPS = 2**26


@dataclass(frozen=True)
class Pass:
    """One walk of the DP, whose count is added or taken away."""

    order: Order
    sign: int = 1


class IsoTriple(Matcher):
    name = "iso-triple"
    only_races = True
    part, advice = "the graph", "method='search', or for a grid-like graph method='layering'"
    pass_count = 1

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        assert question.usable is not None
        host, is_auto = question.instance.host, run.method == "auto"
        if question.instance.forbidden and (is_auto or question.goal == Goal.COUNT):
            raise LimitError("only the search prunes by forbidden pairs")
        widest = AUTO_WIDTH if is_auto and question.given_order is None else MAX_WIDTH
        self.effort = effort_up_to(widest, host, 0 if is_auto else REFUSAL_STEPS)
        self.width, self._passes = self.passes(question.usable)
        self._pass: Pass | None = None
        self._passes_done = 0
        limit = memory_limit()
        on_trial = self.width > NARROW_WIDTH and self._table_bytes() > limit / DOUBTFUL_SHARE
        # Containers double as they grow, so half of the limit is all that can be planned for.
        self._room = min(
            limit // 2, max(LEAST_TRIAL_BYTES, limit // TRIAL_SHARE) if on_trial else limit
        )
        if self.width > MAX_WIDTH and not is_auto:
            raise self._too_wide()
        if self.width > widest:
            raise LimitError(f"the width found is over {widest}, too much for the DP")
        work = TRIAL_WORK if on_trial else UNLIMITED
        self._walker = iso_triple.IsoTriple(question.problem, run.control, self._room, work)

    def passes(self, usable: Nodes) -> tuple[int, Iterator[Pass]]:
        """The width of the first, and all of them."""
        host, given = self.question.instance.host, self.question.given_order
        if given is None:
            order = find_order(host, usable, self.effort, self.run.control)
        else:
            order = given.within(usable)
        return order.width, iter([Pass(order)])

    def estimate(self) -> Estimate:
        is_favored = self.width <= NARROW_WIDTH or self.question.given_order is not None
        note = f"the decomposition has width {self.width}; the memory is for all possible states"
        return Estimate(math.inf, self._table_bytes(), note, NARROW_FAVOR if is_favored else 1)

    def turn(self, steps: int, batch: int) -> tuple[int, list[int]]:
        goal, walker = self.question.goal, self._walker
        if self._pass is None:
            self._pass = next(self._passes)
            self.width = max(self.width, self._pass.order.width)
            if self.width > MAX_WIDTH:
                raise self._too_wide()
            walker.start(self._pass.order.nodes)
        if goal == Goal.COUNT:
            outcome, mappings = walker.count(steps), list[int]()
        elif self.question.instance.forbidden:
            outcome, mappings = self._find_apart(steps, batch)
        else:
            outcome, mappings = walker.find(steps, batch, goal == Goal.SOME_MAPPINGS)
        if outcome == Outcome.TOO_LARGE:
            raise self._too_wide()
        if outcome != Outcome.FINISHED:
            self.share_done = (self._passes_done + walker.share_done) / self.pass_count
            return outcome, mappings
        if goal == Goal.COUNT:
            self.total += self._pass.sign * walker.total
        self._pass, self._passes_done = None, self._passes_done + 1
        self.share_done = self._passes_done / self.pass_count
        return Outcome.FINISHED if self.share_done == 1 else Outcome.PAUSED, mappings

    def _find_apart(self, steps: int, batch: int) -> tuple[int, list[int]]:
        """The tables hold no pair that is not an edge, so each mapping is tested as it is read."""
        instance, size = self.question.instance, self.question.size
        outcome, found = self._walker.find(steps, batch, False)
        rows = (found[start : start + size] for start in range(0, len(found), size))
        return outcome, [node for row in filter(instance.keeps_apart, rows) for node in row]

    def _table_bytes(self) -> float:
        return _table_bytes(self.question.instance.pattern, self.width)

    def _too_wide(self) -> LimitError:
        return LimitError(
            f"the graph is too wide for method={self.name!r}: the decomposition of {self.part} has "
            f"width {self.width:,}, at which this pattern's tables would need an estimated "
            f"{format_bytes(max(self._table_bytes(), self._room))} of memory or more"
            f"{f' (and the widest that can run is {MAX_WIDTH})' * (self.width > MAX_WIDTH)}; "
            f"use {self.advice}"
        )


def _table_bytes(pattern: Adjacency, width: int) -> float:
    """A table with a state for each way to put a boundary of the pattern into one bag."""
    size = pattern.node_count
    inside = math.ceil(size / (int(pattern.degrees().max(initial=0)) + 1))
    term = states = 1.0
    for placed in range(min(width + 1, size - inside)):
        term *= (width + 1 - placed) * (size - placed) / (placed + 1)
        states = min(states + term, 1e200)
    return states * BYTES_PER_STATE
