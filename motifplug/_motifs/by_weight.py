"""The ranking by weight.

A gap can pay for itself here, as a shortcut or by freeing a cheaper role. So an occurrence counts
as padded only if it holds a smaller one that weighs no more.
"""

import bisect
import contextlib
import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from motifplug._base.errors import InputError, OutOfTime
from motifplug._base.limits import MAX_LISTED_NODES
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines.question import Goal, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.listing import Region
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.reductions import Reduced, reduce
from motifplug._native.motif_search import search as native
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.planner import HandOver
from motifplug._runtime.selection import too_many_witnesses


def rank_by_weight(ranking: Ranking) -> None:
    _refuse_overflow(ranking.instance)
    ranking.run.stage("lightest occurrence")
    ranking.prepare_for_timeout(lambda: _guess(ranking))
    if PLANNER.searches(ranking.run):
        with contextlib.suppress(HandOver):
            return _rank_by_search(ranking)
    return _rank_by_deciding(ranking)


def _refuse_overflow(instance: Instance) -> None:
    """An infinite sum would look like no occurrence at all."""
    for costs in (instance.graph.weights, instance.role_costs):
        largest = 0.0 if costs is None else float(costs.max(initial=0))
        if largest * 4 * instance.max_size == math.inf:
            raise InputError(
                f"the cost {largest:g} is too large to be added up; scale the costs down, or leave "
                "out the edges and roles that are forbidden"
            )


def _guess(ranking: Ranking) -> Nodes | None:
    nodes = ranking.glance(ranking.instance)
    return nodes and _unpadded(ranking, nodes)


def _weight(ranking: Ranking, nodes: Nodes) -> float:
    return native.describe(ranking.instance, nodes, ranking.run.control)[2]


def _unpadded(ranking: Ranking, nodes: Nodes) -> Nodes:
    """An occurrence within these nodes that weighs no more and is not padded."""
    instance = ranking.instance
    while len(nodes) > instance.fill:
        kept = np.array(nodes, np.int32)
        inner = Reduced(instance.induced(kept).asking(gaps=len(nodes) - 1 - instance.fill), kept)
        just_above = math.nextafter(_weight(ranking, nodes) * (1 + 2e-12), math.inf)
        found = native.LightestSearch(inner.instance, ranking.run.control).next(
            just_above, UNLIMITED
        )
        if found is None:
            break
        nodes = inner.lift(found)
    return nodes


def _rank_by_search(ranking: Ranking) -> None:
    reduced = reduce(ranking.instance, ranking.run, ranking.excluded)
    # Each witness changes what max_overlap asks of the next, so then a search yields only one.
    wanted = 1 if ranking.limits_overlap else ranking.run.limit
    while reduced is not None and not ranking.full:
        best: list[tuple[float, int, Nodes]] = []
        try:
            _search_for(wanted, best, ranking, reduced)
        except (OutOfTime, HandOver):
            ranking.provisional = [
                entry[-1] for entry in heapq.nsmallest(1000, best)
            ] or ranking.provisional
            raise
        for *_, nodes in sorted(best):
            ranking.offer(nodes)
            if not ranking.full:
                ranking.run.check()
        if not best or not ranking.limits_overlap:
            return


def _search_for(
    wanted: int | None, best: list[tuple[float, int, Nodes]], ranking: Ranking, reduced: Reduced
) -> None:
    """Keep in `best` the `wanted` lightest occurrences that the ranking would take."""
    instance, size = reduced.instance, reduced.instance.max_size
    caps = [(reduced.lower(nodes), most) for nodes, most in ranking.caps(size)]
    decisions = 1 if wanted == 1 and not caps else size * (1 + len(caps)) ** 2
    question, seen = Question(Goal.LIGHTEST, instance, caps, decisions=decisions), set()
    for found in PLANNER.lead(question, ranking.run):
        ranking.run.check()
        nodes = _unpadded(ranking, reduced.lift(found))
        if nodes in seen or not ranking.would_take(nodes):
            continue
        seen.add(nodes)
        entry = (_weight(ranking, nodes), len(nodes), nodes)
        if wanted is None:
            best.append(entry)
            if len(best) * instance.fill > MAX_LISTED_NODES:
                raise too_many_witnesses(len(best))
            continue
        bisect.insort(best, entry)
        del best[wanted:]
        if len(best) == wanted:
            question.bound = best[-1][0]


def _rank_by_deciding(ranking: Ranking) -> None:
    instance, ties = ranking.instance, itertools.count()

    def solved(regions: Iterator[Region]) -> Iterator[tuple[float, int, Nodes, Region]]:
        for region in regions:
            if ranking.conflict(region.required, instance.max_size):
                continue
            part, whole = region.restrict(instance), region.excluded == ranking.excluded
            if nodes := ranking.solver.find(part, region.excluded, Goal.LIGHTEST, searched=whole):
                yield _weight(ranking, nodes), next(ties), nodes, region

    queue = list(solved(iter([Region((), ranking.excluded)])))
    while queue:
        *_, nodes, region = heapq.heappop(queue)
        nodes = _unpadded(ranking, nodes)
        ranking.offer(nodes)
        if ranking.full:
            return
        unwanted = ranking.conflict(nodes, instance.max_size, region.required) or nodes
        for entry in solved(region.without(unwanted)):
            heapq.heappush(queue, entry)
