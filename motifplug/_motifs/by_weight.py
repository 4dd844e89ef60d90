"""The ranking by weight.

A gap can pay for itself here, as a shortcut or by freeing a cheaper role. So an occurrence counts
as padded only if it holds a smaller one that weighs no more.
"""

import bisect
import contextlib
import heapq
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from motifplug._base.errors import InputError, OutOfTime
from motifplug._base.limits import MAX_LISTED_NODES
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines.question import Goal, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.listing import Region
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.reductions import Reduced
from motifplug._native.motif_search import search as native
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.planner import HandOver
from motifplug._runtime.selection import too_many_witnesses

# The weight, the size and the nodes, in the order that ranks them.
_Entry = tuple[float, int, Nodes]


def rank_by_weight(ranking: Ranking) -> None:
    refuse_overflow(ranking.instance)
    ranking.run.stage("lightest occurrence")
    listing = LightestFirst(ranking, ranking.instance)
    ranking.prepare_for_timeout(listing.guess)
    listing.offer_all()


def refuse_overflow(instance: Instance) -> None:
    """An infinite sum would look like no occurrence at all."""
    for costs in (instance.graph.weights, instance.role_costs):
        largest = 0.0 if costs is None else float(costs.max(initial=0))
        if largest * 4 * instance.max_size == math.inf:
            raise InputError(
                f"the cost {largest:g} is too large to be added up; scale the costs down, or leave "
                "out the edges and roles that are forbidden"
            )


class LightestFirst:
    """Offers a ranking the occurrences of an instance that are wanted and not padded.

    With `lean`, only sets of the full size are wanted, from which no node can be dropped.
    """

    def __init__(
        self,
        ranking: Ranking,
        instance: Instance,
        is_wanted: Callable[[Nodes], bool] = bool,
        *,
        lean: bool = False,
    ) -> None:
        self._ranking, self._instance, self._is_wanted = ranking, instance, is_wanted
        self._run, self._exact_size = ranking.run, instance.max_size if lean else 0

    def guess(self) -> Nodes | None:
        nodes = self._ranking.glance(self._instance)
        return nodes and self._unpadded(nodes)

    def weight(self, nodes: Nodes) -> float:
        return native.describe(self._instance, nodes, self._run.control)[2]

    def offer_all(self) -> None:
        ranking, searches = self._ranking, PLANNER.searches(self._run)
        while True:
            if searches:
                with contextlib.suppress(HandOver):
                    return self._by_search()
            # Only the search finds many witnesses that keep apart in one go, so it gets more turns.
            enough = 2 * len(ranking.chosen) + 1 if searches and ranking.limits_overlap else None
            if self._by_deciding(enough):
                return None

    def _unpadded(self, nodes: Nodes) -> Nodes:
        """An occurrence within these nodes that weighs no more and is not padded."""
        instance = self._instance
        while len(nodes) > instance.fill:
            kept = np.array(nodes, np.int32)
            inner = instance.induced(kept).asking(gaps=len(nodes) - 1 - instance.fill)
            just_above = math.nextafter(self.weight(nodes) * (1 + 2e-12), math.inf)
            found = native.LightestSearch(inner, self._run.control).next(just_above, UNLIMITED)
            if found is None:
                break
            nodes = Reduced(inner, kept).lift(found)
        return nodes

    def _by_search(self) -> None:
        ranking = self._ranking
        reduced = ranking.solver.reduce(self._instance, ranking.excluded)
        while reduced is not None and not ranking.full:
            best: list[_Entry] = []
            wanted = ranking.next_batch
            try:
                self._search_for(wanted, best, reduced)
            except (OutOfTime, HandOver):
                known = [entry[-1] for entry in heapq.nsmallest(1000, best)]
                ranking.provisional = known or ranking.provisional
                raise
            for *_, nodes in sorted(best):
                ranking.offer(nodes)
                if not ranking.full:
                    self._run.check()
            if len(best) != wanted:
                return

    def _search_for(self, wanted: int | None, best: list[_Entry], reduced: Reduced) -> None:
        """Keep in `best` the `wanted` lightest occurrences that the ranking would take."""
        ranking, instance, size = self._ranking, reduced.instance, reduced.instance.max_size
        caps = [(reduced.lower(nodes), most) for nodes, most in ranking.caps(size)]
        decisions = 1 if wanted == 1 and not caps else size * (1 + len(caps)) ** 2
        question = Question(Goal.LIGHTEST, instance, caps, self._exact_size, decisions=decisions)
        seen = set()
        for found in PLANNER.lead(question, self._run):
            self._run.check()
            nodes = self._unpadded(reduced.lift(found))
            if nodes in seen or not ranking.would_take(nodes) or not self._is_wanted(nodes):
                continue
            seen.add(nodes)
            entry = (self.weight(nodes), len(nodes), nodes)
            if wanted is None:
                best.append(entry)
                if len(best) * instance.fill > MAX_LISTED_NODES:
                    raise too_many_witnesses(len(best))
                continue
            bisect.insort(best, entry)
            del best[wanted:]
            if len(best) == wanted:
                question.bound = best[-1][0]

    def _by_deciding(self, enough: int | None) -> bool:
        """Returns whether all is done, and not merely `enough` witnesses chosen."""
        ranking, instance, ties = self._ranking, self._instance, itertools.count()

        def solved(regions: Iterator[Region]) -> Iterator[tuple[float, int, Nodes, Region]]:
            for region in regions:
                if (left := region.left_by(ranking, instance.max_size)) is None:
                    continue
                part, whole = left.restrict(instance), left.excluded == ranking.excluded
                if nodes := ranking.solver.find(part, left.excluded, Goal.LIGHTEST, searched=whole):
                    yield self.weight(nodes), next(ties), nodes, region

        queue = list(solved(iter([Region(instance.required, ranking.excluded)])))
        while queue:
            *_, nodes, region = heapq.heappop(queue)
            nodes = self._unpadded(nodes)
            if self._is_wanted(nodes):
                ranking.offer(nodes)
            if ranking.full or len(ranking.chosen) == enough:
                return ranking.full
            unwanted = ranking.conflict(nodes, instance.max_size, region.required) or nodes
            for entry in solved(region.without(unwanted)):
                heapq.heappush(queue, entry)
        return True
