"""Motif queries that are Steiner problems, where the other engines would grow with the gaps.

If no node can fill two slots and all must be filled, the occurrences are the trees that hold a
candidate of each slot and have few enough nodes. The best of all such trees is then the answer, if
it has few enough itself.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from motifplug._base.errors import OutOfTime
from motifplug._modules.instance import Instance, Tree
from motifplug._modules.solver import solve
from motifplug._motifs.ranking import Ranking

# With fewer gaps, or more candidates for the average slot, the motif search is the faster.
_LEAST_GAPS, _MOST_CANDIDATES = 4, 4


def steiner_first(rank: Callable[[Ranking], None], *, weighted: bool) -> Callable[[Ranking], None]:
    """`rank` orders by weight or else by gaps, and runs if no Steiner tree settles it."""

    def either(ranking: Ranking) -> None:
        instance = _as_steiner(ranking, weighted)
        if instance is None or not _settle(ranking, instance, weighted):
            rank(ranking)

    return either


def _as_steiner(ranking: Ranking, weighted: bool) -> Instance | None:
    motif, run = ranking.instance, ranking.run
    if run.method != "auto" or run.limit != 1 or motif.gaps < _LEAST_GAPS:
        return None
    if motif.fill < motif.slot_count or motif.role_costs is not None:
        return None
    if weighted and motif.graph.weights is None:
        return None
    choices = np.bitwise_count(motif.slots).sum(axis=1)
    if choices.max(initial=0) > 1 or choices.sum() > _MOST_CANDIDATES * motif.slot_count:
        return None
    table = motif.slot_table()
    groups = [np.flatnonzero(column).tolist() for column in table.T]
    graph = motif.graph if weighted else replace(motif.graph, weights=None)
    return Instance.of_groups(graph, groups + [[node] for node in motif.required])


def _settle(ranking: Ranking, instance: Instance, weighted: bool) -> bool:
    most = ranking.instance.max_size
    for exact in False, True:
        tree, gap, timed_out = solve(instance, ranking.excluded, ranking.run, exact=exact)
        fits = tree is not None and len(tree.nodes) <= most
        if tree is not None and fits:
            ranking.provisional = [tuple(sorted(tree.nodes))]
        if timed_out:
            raise OutOfTime()
        if tree is None or (not weighted and len(tree.nodes) - gap > most):
            return True
        if fits and not gap:
            nodes = _unpadded(ranking, instance, tree) if weighted else tree.nodes
            return ranking.offer(tuple(sorted(nodes)))
        if weighted and not fits:
            break
    ranking.run.decided_by = None
    return False


def _unpadded(ranking: Ranking, instance: Instance, tree: Tree) -> list[int]:
    """Drop nodes while some tree within the others weighs no more."""
    weight = instance.cost_of(tree)
    inner = instance.induced(kept := np.array(sorted(tree.nodes), np.int32))
    dropped, method = set[int](), ranking.run.decided_by
    for node in range(len(kept)):
        if node not in dropped and [node] not in inner.groups:
            rest = solve(inner, sorted({node, *dropped}), ranking.run, exact=True)
            if rest.timed_out:
                raise OutOfTime()
            if rest.tree is not None and inner.cost_of(rest.tree) <= weight * (1 + 2e-12):
                dropped = set(range(len(kept))).difference(rest.tree.nodes)
    ranking.run.decided_by = method
    return [int(node) for place, node in enumerate(kept) if place not in dropped]
