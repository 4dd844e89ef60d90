"""The ranking by edit cost.

The cost of a node set depends only on its size and on how many slots it fills, so those pairs are
tried in order of cost. Each is the primitive, with the other nodes as gaps.
"""

from __future__ import annotations

import heapq
import math
import numbers
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from motifplug._base.arguments import real_number, whole_number
from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import MAX_NODES
from motifplug._motifs.by_counts import grown
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.listing import Region, list_by_deciding, list_occurrences
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.reductions import gaps_worth_trying

# A sum that overflows stops here, since infinity would mean that the edits are forbidden.
_TOO_MUCH = sys.float_info.max


@dataclass(frozen=True)
class EditCosts:
    slot_count: int
    size: int | None
    substitute: float
    insert: float
    delete: float
    max_cost: float

    @staticmethod
    def of(
        slot_count: int,
        size: int | None,
        substitute: float,
        insert: float,
        delete: float,
        max_cost: float | None,
    ) -> EditCosts:
        size = None if size is None else whole_number("size", size, 1)
        insert, delete = _price("insert", insert), _price("delete", delete)
        if insert == 0 and size is None:
            raise InputError("with insert=0 any number of nodes is free, so give size= as well")
        substitute = _price("substitute", substitute)
        if max(insert, delete) < math.inf:
            substitute = min(substitute, insert + delete, _TOO_MUCH)
        most = math.inf if max_cost is None else real_number("max_cost", max_cost)
        return EditCosts(slot_count, size, substitute, insert, delete, most)

    @property
    def most_gaps(self) -> int:
        return 0 if self.substitute == self.insert == math.inf else MAX_NODES

    def cost(self, size: int, filled: int) -> float:
        edits = (
            (min(size, self.slot_count) - filled, self.substitute),
            (size - self.slot_count, self.insert),
            (self.slot_count - size, self.delete),
        )
        made = [(count, price) for count, price in edits if count > 0]
        if any(price == math.inf for _, price in made):
            return math.inf
        return min(sum(count * price for count, price in made), _TOO_MUCH)

    def allows(self, size: int, filled: int) -> bool:
        cost = self.cost(size, filled)
        # 3 * 0.1 is a little more than 0.3.
        is_cheap = cost < math.inf and cost <= self.max_cost * (1 + 1e-12)
        return is_cheap and self.size in (None, size)

    def pays_to_pad(self, size: int) -> bool:
        """Whether a set of this size may keep a gap that connects nothing."""
        spares_deletion = size <= self.slot_count and self.substitute < self.delete
        return self.size is not None or size == 1 or spares_deletion


def _price(name: str, value: float) -> float:
    price = real_number(name, value)
    return int(value) if isinstance(value, numbers.Integral) and price < 2**53 else price


def rank_by_edits(ranking: Ranking, costs: EditCosts) -> None:
    ranking.prepare_for_timeout(lambda: _guess(ranking, costs))
    fills = range(min(costs.slot_count, ranking.instance.node_count) + 1)
    series = [_sizes_to_motif(ranking, costs, fill) for fill in fills]
    series += [_sizes_past_motif(ranking, costs, fill) for fill in fills]
    for cost, size, negated_fill in heapq.merge(*series):
        fill, earlier = -negated_fill, len(ranking.witnesses)
        ranking.run.stage(f"{fill} slots, {size} nodes")
        if fill == 0 or (size > fill and costs.pays_to_pad(size)):
            _list_padded(ranking, fill, size)
        else:
            list_occurrences(ranking, ranking.instance.asking(fill=fill, gaps=size - fill))
        if cost == _TOO_MUCH and len(ranking.witnesses) > earlier:
            raise LimitError(
                "a witness's edit costs are too large to add up; scale them down, or forbid an "
                "edit with math.inf"
            )
        if ranking.full:
            return


# The cost, the size, and the slots filled, negated: levels sort in the order to try them.
_Level = tuple[float, int, int]


def _sizes_to_motif(ranking: Ranking, costs: EditCosts, fill: int) -> Iterator[_Level]:
    sizes = range(max(fill, 1), min(costs.slot_count, ranking.instance.node_count) + 1)
    for size in reversed(sizes) if costs.substitute < costs.delete else sizes:
        if costs.allows(size, fill) and (fill or costs.pays_to_pad(size)):
            yield costs.cost(size, fill), size, -fill


def _sizes_past_motif(ranking: Ranking, costs: EditCosts, fill: int) -> Iterator[_Level]:
    instance, first = ranking.instance, costs.size or costs.slot_count + 1
    if not costs.slot_count < first <= instance.node_count or not costs.allows(first, fill):
        return
    if fill or costs.size:
        yield costs.cost(first, fill), first, -fill
    if fill and not costs.size:
        any_gaps = instance.asking(fill=fill, gaps=instance.node_count)
        for gaps in gaps_worth_trying(any_gaps, first + 1 - fill, ranking.run, ranking.excluded):
            size = fill + gaps
            if not costs.allows(size, fill):
                return
            yield costs.cost(size, fill), size, -fill


def _list_padded(ranking: Ranking, fill: int, size: int) -> None:
    """Offer the connected sets of exactly `size` nodes that fill `fill` slots or more."""
    instance = ranking.instance.asking(fill=fill, gaps=size - fill)
    any_set = ranking.solver.find if fill else ranking.solver.search
    if fill == 0:
        anyone = np.ones((instance.node_count, 1), np.uint64)
        instance = replace(instance, slots=anyone, slot_count=1, fill=1, gaps=size - 1)

    def find(region: Region) -> Nodes | None:
        excluded = region.excluded
        while (nodes := any_set(region.restrict(instance), excluded)) is not None:
            if (padded := _padded(instance, nodes, size, excluded)) is not None:
                return padded
            excluded += _in_small_components(instance, size, excluded)
        return None

    list_by_deciding(ranking, size, find)


def _padded(instance: Instance, nodes: Nodes, size: int, excluded: Nodes) -> Nodes | None:
    """The connected set grown to `size` nodes, or None if its component is too small."""
    queue, seen = list(nodes), {*nodes, *excluded}
    for node in queue:
        if len(queue) >= size:
            return tuple(sorted(queue[:size]))
        fresh = [other for other in instance.graph.around(node).tolist() if other not in seen]
        queue += fresh
        seen.update(fresh)
    return None


def _in_small_components(instance: Instance, size: int, excluded: Nodes) -> Nodes:
    kept = np.delete(np.arange(instance.node_count), list(excluded))
    _, labels = instance.graph.induced(kept).components()
    return tuple(kept[np.bincount(labels)[labels] < size].tolist())


def _guess(ranking: Ranking, costs: EditCosts) -> Nodes | None:
    instance = ranking.instance
    best: Nodes = ()
    while len(best) < min(costs.slot_count, costs.size or costs.slot_count):
        if (nodes := ranking.glance(instance.asking(fill=len(best) + 1, gaps=0))) is None:
            break
        best = nodes if costs.size else grown(ranking, nodes, 0)[0]
    size = costs.size or (costs.slot_count if costs.substitute < costs.delete else len(best))
    if not best or not costs.allows(size, len(best)):
        return None
    return _padded(instance, best, size, ranking.excluded)
