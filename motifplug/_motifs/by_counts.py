"""The rankings by a count: fewest gaps, most slots and fewest components."""

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import replace

from motifplug._motifs.by_weight import LightestFirst, refuse_overflow
from motifplug._motifs.engines import PLANNER
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.listing import cannot_grow, list_occurrences, occurrences_by_search
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.reductions import gaps_worth_trying, relevant_nodes
from motifplug._native.motif_search import search as native
from motifplug._runtime.planner import HandOver

# Past this many gaps, a reduction with all of them is worth its time: it bounds the rest.
_FEW_GAPS = 2
# So many runners-up are listed and sorted sooner than a search by weight gets past the rest.
_FEW_RUNNERS_UP = 2000


def gap_counts(ranking: Ranking, instance: Instance) -> Iterator[int]:
    """0, 1, ... up to the most gaps that an occurrence of the instance could need."""
    yield from range(min(instance.gaps, _FEW_GAPS) + 1)
    if instance.gaps > _FEW_GAPS:
        yield from gaps_worth_trying(instance, _FEW_GAPS + 1, ranking.run, ranking.excluded)


def rank_by_gaps(ranking: Ranking) -> None:
    instance = ranking.instance
    if instance.gaps:
        ranking.prepare_for_timeout(lambda: ranking.glance(instance))
    for gaps in gap_counts(ranking, instance):
        ranking.run.stage(f"{instance.fill} slots, {gaps} gaps")
        list_occurrences(ranking, instance.asking(gaps=gaps))
        if ranking.full:
            return


def rank_by_slots(ranking: Ranking) -> None:
    instance = ranking.instance
    has_costs = instance.graph.weights is not None or instance.role_costs is not None
    refuse_overflow(instance)
    best, most = _fullest(ranking)
    if not most:
        return
    fullest = instance.asking(fill=most, gaps=len(best) - most)
    if has_costs:
        ranking.run.stage("lightest of the fullest")
        LightestFirst(ranking, fullest, lean=True).offer_all()
    else:
        ranking.offer(best)
    if ranking.run.rehearsal:  # greedy growth may have skipped the largest question
        ranking.solver.find(fullest, ranking.excluded)
    for fill in range(most, 0, -1):
        for gaps in gap_counts(ranking, instance.asking(fill=fill)):
            if ranking.full:
                return
            if fill < most or gaps >= fullest.gaps + has_costs:
                ranking.run.stage(f"{fill} slots, {gaps} gaps")
                level = instance.asking(fill=fill, gaps=gaps)
                if has_costs:
                    _list_by_cost(ranking, level)
                else:
                    list_occurrences(ranking, level, instance.gaps)


def _list_by_cost(ranking: Ranking, level: Instance) -> None:
    """Offer the runners-up that fill exactly so many slots with exactly so many gaps."""
    run, most_gaps = ranking.run, ranking.instance.gaps

    def is_wanted(nodes: Nodes) -> bool:
        is_lean = len(native.trim(level, nodes, run.control)) == level.max_size
        is_level = is_lean and native.count_filled(level, nodes) == level.fill
        return is_level and cannot_grow(ranking, nodes, most_gaps)

    listing = LightestFirst(ranking, level, is_wanted, lean=True)
    if PLANNER.searches(run):
        with contextlib.suppress(HandOver):
            found = occurrences_by_search(ranking, level, most_gaps)
            if len(few := list(itertools.islice(found, _FEW_RUNNERS_UP))) < _FEW_RUNNERS_UP:
                for nodes in sorted(filter(is_wanted, few), key=listing.weight):
                    ranking.offer(nodes)
                return
    listing.offer_all()


def _fullest(ranking: Ranking) -> tuple[Nodes, int]:
    """A set that fills the most slots with the fewest gaps, and how many it fills.

    Each further gap is allowed only once the best without it is proven, so it must pay its way.
    """
    instance, run = ranking.instance, ranking.run
    best: Nodes = ()
    most = gaps = 0
    while gaps <= instance.gaps:
        nodes: Nodes | None = best
        while nodes is not None:
            if nodes:
                best, most = grown(ranking, nodes, gaps)
                ranking.provisional = [best]
            if most == instance.slot_count:
                return best, most
            run.stage(f"{most + 1} slots, {gaps} gaps")
            nodes = ranking.solver.find(instance.asking(fill=most + 1, gaps=gaps), ranking.excluded)
        gaps += 1
        if instance.gaps - gaps >= _FEW_GAPS:
            ahead = gaps_worth_trying(instance.asking(fill=most + 1), gaps, run, ranking.excluded)
            if not ahead:
                break
            gaps = ahead.start
    return best, most


def grown(ranking: Ranking, nodes: Nodes, gaps: int) -> tuple[Nodes, int]:
    """The set extended greedily and trimmed, and how many slots it then fills."""
    instance, control = ranking.instance.asking(gaps=gaps), ranking.run.control
    nodes = native.extend(instance, nodes, ranking.excluded, control)
    filled = native.count_filled(instance, nodes)
    return native.trim(instance.asking(fill=filled), nodes, control), filled


def rank_by_components(ranking: Ranking) -> None:
    instance = ranking.instance
    scattered = replace(instance, components=instance.fill)
    if not len(relevant_nodes(scattered, ranking.run, ranking.excluded)):
        return
    ranking.prepare_for_timeout(lambda: ranking.glance(scattered))
    for components in range(1, instance.fill + 1):
        ranking.run.stage(f"{components} components")
        list_occurrences(ranking, replace(instance, components=components))
        if ranking.full:
            return
