"""The rankings by a count: fewest gaps, most slots and fewest components."""

from collections.abc import Iterator
from dataclasses import replace

from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.listing import list_occurrences
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.reductions import gaps_worth_trying, relevant_nodes
from motifplug._native.motif_search import search as native

# Past this many gaps, a reduction with all of them is worth its time: it bounds the rest.
_FEW_GAPS = 2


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
    best, most = _fullest(ranking)
    if not most:
        return
    ranking.offer(best)
    if ranking.run.rehearsal:  # greedy growth may have skipped the largest question
        ranking.solver.find(instance.asking(fill=most, gaps=len(best) - most), ranking.excluded)
    for fill in range(most, 0, -1):
        for gaps in gap_counts(ranking, instance.asking(fill=fill)):
            if ranking.full:
                return
            if fill < most or gaps >= len(best) - most:
                ranking.run.stage(f"{fill} slots, {gaps} gaps")
                list_occurrences(ranking, instance.asking(fill=fill, gaps=gaps), instance.gaps)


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
