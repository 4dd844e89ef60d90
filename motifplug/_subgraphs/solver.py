"""Runs the engine that was named, or chooses.

`auto` goes through these steps until one settles the query:

1. a short search, since most patterns fall at once;
2. filtering of the host, and a search that costs about what a decomposition would;
3. a decomposition of what is left, or else of its windows. If either is narrow, the DP and the
   search take turns, and the first to finish decides;
4. the search alone.

With the user's own decomposition it starts at step 3. Turns are measured in steps, never seconds.
"""

import functools
from collections.abc import Generator, Hashable, Iterator

from motifplug._base.arrays import Nodes
from motifplug._base.errors import LimitError
from motifplug._base.limits import format_bytes
from motifplug._runtime.run import Run
from motifplug._subgraphs.elimination import Order, effort_up_to, find_order
from motifplug._subgraphs.engines import (
    MAX_WIDTH,
    NARROW_WIDTH,
    Engine,
    Goal,
    Outcome,
    Pass,
    Search,
    Tables,
    count_in_parallel,
    estimate_table_bytes,
)
from motifplug._subgraphs.instance import Instance
from motifplug._subgraphs.layering import Windows

METHODS = ("search", "iso-triple", "layering")

AUTO_WIDTH = 12
FIRST_TURN, LONGEST_TURN = 2**15, 2**22
# On a narrow host the DP gets this many steps for each one of the search.
NARROW_FAVOR = 16
# It loses that favor once the search has done this share of its work.
SEARCH_IN_SIGHT = 1 / 32
# A count by search is split over the workers if it needs more turns than this.
SERIAL_TURNS = 4
# The steps spent on learning the width of a host that the DP will refuse.
REFUSAL_STEPS = 2**26
BATCH_NODES = 8192
PROGRESS_UNITS = 1000

Mappings = Iterator[list[int]]


class Solver:
    """One query with a pattern of at least one node, and a host at least as large."""

    def __init__(
        self, instance: Instance, run: Run, goal: Goal, given_order: Order | None = None
    ) -> None:
        self.instance = instance
        self.problem = instance.problem(run.control)
        # The engine that decided, or is at work.
        self.method = "search" if run.method == "auto" else run.method
        self._run, self._goal, self._given_order = run, goal, given_order
        self._total = 0
        self._seen: set[Hashable] = set()
        self._identity = frozenset if goal == Goal.SOME_MAPPINGS else tuple
        self._shown: tuple[str, int] = ("", 0)

    def count(self) -> int:
        for _ in self.mappings():
            pass
        return self._total

    def mappings(self) -> Mappings:
        """Each mapping once; for SOME_MAPPINGS, one for each node set."""
        if self._run.method in ("iso-triple", "layering"):
            return self._by_tables()
        return self._by_search_or_race()

    @functools.cached_property
    def usable(self) -> Nodes:
        """The host nodes that filtering leaves. Searches made before it must not go on."""
        return self.instance.narrow(self.problem, self._run.control)

    def named_tables(self) -> Tables:
        effort = effort_up_to(MAX_WIDTH, self.instance.host, REFUSAL_STEPS)
        if self._run.method == "layering":
            return self._layered(Windows(self.instance, self.usable, effort, self._run))
        if self._given_order is not None:
            return self._whole(self._given_order.within(self.usable))
        return self._whole(find_order(self.instance.host, self.usable, effort, self._run.control))

    def promising_tables(self) -> Tables | None:
        """The DP that `auto` would try, if any."""
        if self._given_order is not None:
            is_possible = self._given_order.width <= MAX_WIDTH
            return self._whole(self._given_order.within(self.usable)) if is_possible else None
        effort = effort_up_to(AUTO_WIDTH, self.instance.host)
        order = find_order(self.instance.host, self.usable, effort, self._run.control)
        if order.width <= AUTO_WIDTH:
            return self._whole(order)
        windows = Windows(self.instance, self.usable, effort, self._run)
        is_narrow = windows.are_thin and windows.first.width <= AUTO_WIDTH
        return self._layered(windows) if is_narrow else None

    def _whole(self, order: Order) -> Tables:
        return self._tables("iso-triple", iter([Pass(order)]), 1, order.width)

    def _layered(self, windows: Windows) -> Tables:
        counting = self._goal == Goal.COUNT
        passes, count = windows.passes(counting), windows.pass_count(counting)
        return self._tables("layering", passes, count, windows.first.width)

    def _tables(self, name: str, passes: Iterator[Pass], count: int, width: int) -> Tables:
        estimate = estimate_table_bytes(self.instance.pattern, width)
        control = self._run.control
        return Tables(name, self.problem, self._goal, control, passes, count, width, estimate)

    def _by_tables(self) -> Mappings:
        if not len(self.usable):
            return
        tables = self.named_tables()
        while (outcome := (yield from self._turn(tables, LONGEST_TURN))) != Outcome.FINISHED:
            if outcome == Outcome.TOO_LARGE:
                raise self.refusal(tables)

    def refusal(self, tables: Tables) -> LimitError:
        size = estimate_table_bytes(self.instance.pattern, tables.width)
        part, advice = "the graph", "method='search', or for a grid-like graph method='layering'"
        if tables.name == "layering":
            part, advice = "its layers", "method='search'"
        return LimitError(
            f"the graph is too wide for method={tables.name!r}: the decomposition of {part} has "
            f"width {tables.width:,}, at which this pattern's tables would need an estimated "
            f"{format_bytes(max(size, tables.room))} of memory or more"
            f"{f' (and the widest that can run is {MAX_WIDTH})' * (tables.width > MAX_WIDTH)}; "
            f"use {advice}"
        )

    def _by_search_or_race(self) -> Mappings:
        host, size = self.instance.host, self.instance.pattern.node_count
        is_auto = self._run.method == "auto"
        is_eager = is_auto and self._given_order is not None
        short = 10**4 + 8 * host.node_count + 4 * size * size
        if not is_eager and (yield from self._turn(self._search(), short)) == Outcome.FINISHED:
            return
        if not len(self.usable):
            return
        search = self._search()
        if is_auto:
            longer = short + 8 * host.arc_count
            if not is_eager and (yield from self._turn(search, longer)) == Outcome.FINISHED:
                return
            tables = self.promising_tables()
            if tables is not None and (yield from self._race(tables, search)):
                return
        yield from self._finish_search(search)

    def _race(self, tables: Tables, search: Search) -> Generator[list[int], None, bool]:
        """Whether either engine finished before the tables grew too large."""
        favor = NARROW_FAVOR if tables.width <= NARROW_WIDTH or self._given_order else 1
        turn = FIRST_TURN
        while (outcome := (yield from self._turn(tables, favor * turn))) != Outcome.TOO_LARGE:
            if outcome == Outcome.PAUSED:
                outcome = yield from self._turn(search, turn)
            if outcome == Outcome.FINISHED:
                return True
            if search.share_done >= SEARCH_IN_SIGHT:
                favor = 1
            turn = min(2 * turn, LONGEST_TURN)
        return False

    def _finish_search(self, search: Search) -> Mappings:
        has_workers = self._run.threads > 1 or self._run.executor is not None
        turns = 0
        while (yield from self._turn(search, LONGEST_TURN)) != Outcome.FINISHED:
            turns += 1
            if self._goal == Goal.COUNT and has_workers and turns == SERIAL_TURNS:
                self._total = count_in_parallel(self.instance, self._run)
                return

    def _search(self) -> Search:
        return Search(self.problem, self._run.control, self._goal)

    def _turn(self, engine: Engine, budget: int) -> Generator[list[int], None, int]:
        """Run an engine for a budget, and again for as long as that brings new mappings."""
        self.method = engine.name
        size = self.instance.pattern.node_count
        while True:
            self._run.check()
            outcome, flat = engine.advance(budget, self._batch())
            known = len(self._seen)
            for start in range(0, len(flat), size):
                mapping = flat[start : start + size]
                if (identity := self._identity(mapping)) not in self._seen:
                    self._seen.add(identity)
                    yield mapping
            if outcome == Outcome.FINISHED and self._goal == Goal.COUNT:
                self._total = engine.total
            if outcome in (Outcome.FINISHED, Outcome.TOO_LARGE):
                return outcome
            self._show(engine)
            if len(self._seen) == known:
                return Outcome.PAUSED

    def _batch(self) -> int:
        """With max_overlap, each witness changes what the next may be."""
        most = 1 if self._run.max_overlap is not None else BATCH_NODES // len(self.instance.kind_of)
        return max(1, most if self._run.limit is None else min(most, self._run.limit))

    def _show(self, engine: Engine) -> None:
        if self._shown[0] != engine.name:
            self._shown = (engine.name, 0)
            self._run.stage(engine.name, PROGRESS_UNITS)
        done = max(self._shown[1], int(PROGRESS_UNITS * engine.share_done))
        self._run.advance(done - self._shown[1])
        self._shown = (engine.name, done)
