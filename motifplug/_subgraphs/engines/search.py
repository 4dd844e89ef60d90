"""The bitset search, in cysrc/subgraph_search."""

import contextlib
import functools

from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search import search as native
from motifplug._runtime.engine import UNLIMITED, Estimate, Turn
from motifplug._runtime.run import Run
from motifplug._subgraphs.engines.question import Goal, Matcher, Outcome
from motifplug._subgraphs.instance import Instance

# A count that is left to the search is split over the workers after this many turns.
SERIAL_TURNS = 4


class Search(Matcher):
    name = "search"
    _is_alone, _turns_alone = False, 0

    @functools.cached_property
    def _search(self) -> native.Search:
        return native.Search(self.question.problem, self.run.control, self.question.goal)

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
        outcome, mappings = self._search.advance(steps, batch)
        if outcome != Outcome.FINISHED:
            self.share_done = self._search.share_done
        elif counts:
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
