"""The two searches of cysrc/subgraph_search.

The light one starts at once and suits any host. If it finds nothing in about the time that the
propagating one needs to set up, they take turns, and the first to find a mapping goes on alone.
A count always stays with the light one, which has formulas for it.
"""

import contextlib
import functools

import numpy as np

from motifplug._base.limits import memory_limit
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search import search as native
from motifplug._native.subgraph_search.propagation import Propagation
from motifplug._runtime.engine import UNLIMITED, Estimate, Turn
from motifplug._runtime.run import Run
from motifplug._subgraphs.engines.question import Goal, Matcher, Outcome
from motifplug._subgraphs.instance import Instance

# A count that is left to the search is split over the workers after this many turns.
SERIAL_TURNS = 4
MOST_PROPAGATION_BYTES = 2**28
LEAST_SETUP_STEPS = 2**19
# A pattern of so many components is packed, one by one. On a quarter of the host, that is tight.
FEWEST_TILES = 4
# Up to this many host nodes, the propagating search gets all but an eighth of each turn.
SMALL_HOST, FAVORED_SHARE = 2048, 7 / 8


class Search(Matcher):
    name = "search"
    _is_alone, _turns_alone, _steps = False, 0, 0
    _may_propagate, _propagation_won = True, False

    @functools.cached_property
    def _search(self) -> native.Search:
        question, instance = self.question, self.question.instance
        search = native.Search(question.problem, self.run.control, question.goal)
        if (tiles := instance.pattern.components()[0]) >= FEWEST_TILES:
            search.pack(tiles, 4 * question.size >= instance.host.node_count)
        return search

    @functools.cached_property
    def _propagation(self) -> Propagation:
        question, usable = self.question, self.question.usable
        assert usable is not None
        nodes = usable[np.argsort(-question.instance.host.degrees()[usable], kind="stable")]
        lists_all = question.goal == Goal.ALL_MAPPINGS
        return Propagation(question.problem, nodes, self.run.control, lists_all)

    @functools.cached_property
    def _schedule(self) -> tuple[int, float]:
        """After how many steps the propagating search joins in, and its share from then on."""
        instance, usable, size = self.question.instance, self.question.usable, self.question.size
        assert usable is not None
        nodes, layers = len(usable), 7 + len(instance.relations.compatible)
        # Matrices are copied as layers are added, and each pair of pattern nodes leaves a trail.
        memory = layers * nodes**2 // 4 + 48 * size**2
        if memory > min(MOST_PROPAGATION_BYTES, memory_limit() // 4):
            return UNLIMITED, 0
        paths = int(np.square(instance.host.degrees()[usable], dtype=np.int64).sum())
        start = LEAST_SETUP_STEPS + nodes**2 // 16 + paths // 8 + 2 * size * nodes
        # Only the light search bounds cliques by coloring.
        if 2 * (clique := self._search.largest_clique_of_twins) > max(size, 7):
            return (UNLIMITED, 0) if clique == size else (start, 1 - FAVORED_SHARE)
        return start, FAVORED_SHARE if nodes <= SMALL_HOST else 0.5

    def estimate(self) -> Estimate:
        host = self.question.instance.host
        return Estimate(memory=self.question.size * host.node_count // 8 + 16 * host.arc_count)

    def advance(self, steps: int) -> Turn[list[int]]:
        self._is_alone = steps == UNLIMITED
        return super().advance(steps)

    def turn(self, steps: int, batch: int) -> tuple[int, list[int]]:
        run, counts = self.run, self.question.goal == Goal.COUNT
        self._turns_alone += self._is_alone
        if counts and self._turns_alone > SERIAL_TURNS and (run.threads > 1 or run.executor):
            self.total = _count_in_parallel(self.question.instance, run)
            return Outcome.FINISHED, []
        if self._propagation_won:
            return self._propagation.advance(steps, batch)
        self._may_propagate &= not self.question.seen and not self.total
        self._may_propagate &= not self.question.instance.forbidden
        if not self._may_propagate or self.question.usable is None:
            return self._search_lightly(steps, batch)
        return self._take_turns(steps, batch)

    def _take_turns(self, steps: int, batch: int) -> tuple[int, list[int]]:
        start, share = self.question.trial_steps, 0.0
        if self._steps >= start:
            start, share = self._schedule
        if self._steps < start:
            return self._search_lightly(min(steps, start - self._steps), batch)
        counts = self.question.goal == Goal.COUNT
        outcome, mappings = self._propagation.advance(int(share * steps), 1 if counts else batch)
        if mappings and counts:
            self._may_propagate = False
        elif mappings or outcome == Outcome.FINISHED:
            self._propagation_won = True
            return outcome, mappings
        return self._search_lightly(steps - int(share * steps), batch)

    def _search_lightly(self, steps: int, batch: int) -> tuple[int, list[int]]:
        self._steps += steps
        outcome, mappings = self._search.advance(steps, batch)
        self.share_done = self._search.share_done
        if self.question.goal == Goal.COUNT:
            self.total = self._search.total
        return outcome, mappings


def _count_in_parallel(instance: Instance, run: Run) -> int:
    """The search's count, split by the image of its first node."""
    shares = max(4 * run.threads, 32 if run.executor is not None else 0)
    run.stage("search", shares)
    total = 0
    tasks = [(share, shares) for share in range(shares)]
    with contextlib.closing(run.map(_count_share, instance, tasks)) as counts:
        for count in counts:
            total += count
            run.advance()
    return total


def _count_share(instance: Instance, task: tuple[int, int], control: Control) -> int:
    problem = instance.problem(control)
    instance.narrow(problem, control)
    search = native.Search(problem, control, Goal.COUNT, *task)
    search.advance(UNLIMITED, 0)
    return search.total
