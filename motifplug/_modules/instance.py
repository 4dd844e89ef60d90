"""The one form of the three module problems, and its costs as the engines' integers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Floats, Nodes
from motifplug._base.errors import LimitError
from motifplug._model.adjacency import Adjacency
from motifplug._native.steiner.steiner import REQUIRED

Integers = NDArray[np.int64]

# Every sum that an engine forms stays below 2**_TOTAL_BITS, and the last bits of a cost are zero.
_TOTAL_BITS, _SPARE_BITS = 60, 6
_MOST_DECIMALS = 6
_MOST_ARCS = 2**31 - 1
_LARGEST_COST = 1e290


class Tree(NamedTuple):
    nodes: list[int]
    edges: list[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Instance:
    """A tree holds a member of each group. It costs its edges (1 each without weights), the tolls
    of its nodes and the prizes of all others."""

    graph: Adjacency
    groups: Sequence[Sequence[int]]
    tolls: Floats
    prizes: Floats

    @staticmethod
    def of_groups(graph: Adjacency, groups: Sequence[Sequence[int]]) -> Instance:
        nothing = np.zeros(graph.node_count)
        return Instance(graph, groups, nothing, nothing)

    @property
    def weights(self) -> Floats:
        return np.ones(self.graph.arc_count) if self.graph.weights is None else self.graph.weights

    @property
    def largest(self) -> float:
        return max(float(each.max(initial=0)) for each in (self.weights, self.tolls, self.prizes))

    def cost_of(self, tree: Tree) -> float:
        weights, graph = self.weights, self.graph
        edges = [weights[graph.arc_index(u, v)] for u, v in tree.edges]
        lost = np.delete(self.prizes, tree.nodes)
        return math.fsum([*edges, *self.tolls[tree.nodes], *lost[lost > 0]])

    def homes(self, excluded: Sequence[int]) -> tuple[Integers, list[set[int]]]:
        """Each node's component, or -1 if it is excluded; and those that each group meets."""
        nodes = np.delete(np.arange(self.graph.node_count), list(excluded))
        component = np.full(self.graph.node_count, -1)
        component[nodes] = self.graph.induced(nodes).components()[1] if self.groups else 0
        return component, [set(component[list(group)].tolist()) - {-1} for group in self.groups]

    def induced(self, nodes: Nodes) -> Instance:
        """`nodes` ascend, and hold a member of each group."""
        renamed = np.full(self.graph.node_count, -1)
        renamed[nodes] = np.arange(len(nodes))
        groups = [[v for v in renamed[list(group)].tolist() if v >= 0] for group in self.groups]
        return Instance(self.graph.induced(nodes), groups, self.tolls[nodes], self.prizes[nodes])

    def capped(self, most: float) -> Instance:
        """No tree costs more than before, and those below `most` cost the same."""
        graph = replace(self.graph, weights=np.minimum(self.weights, most))
        return Instance(graph, self.groups, self.tolls.clip(max=most), self.prizes.clip(max=most))


@dataclass(frozen=True, eq=False)
class Scaled:
    """An instance for the engines. Each group of several nodes is a further required node, and
    its edges are so costly that a best tree has just one."""

    graph: Adjacency
    costs: Integers
    tolls: Integers
    prizes: Integers
    grain: int
    """Every cost is a multiple of it, and it stands for `unit`."""
    unit: float
    is_rounded: bool
    """Whether costs were rounded down, each by less than a unit."""
    surcharge: int
    """What every tree pays for the edges of the groups."""

    @staticmethod
    def of(instance: Instance) -> Scaled:
        graph, weights = instance.graph, instance.weights
        choices = [group for group in instance.groups if len(group) > 1]
        if graph.arc_count + 2 * sum(map(len, choices)) > _MOST_ARCS:
            raise LimitError(f"a module's graph can have at most {_MOST_ARCS // 2:,} edges")
        if instance.largest > _LARGEST_COST:
            raise LimitError(
                f"numbers above {_LARGEST_COST:g} are too large to add up; scale them down"
            )
        dearest = min(weights.sum() / 2, graph.node_count * weights.max(initial=0))
        dearest = float(dearest + instance.tolls.sum() + instance.prizes.sum())
        total = (dearest or 1.0) * (3 * len(choices) + 1)
        values = np.concatenate([weights, instance.tolls, instance.prizes])
        finest = 2.0 ** max(math.frexp(total)[1] + _SPARE_BITS - _TOTAL_BITS, -1074)
        unit = _common_unit(values, finest)
        counts = np.floor(values / finest) if unit is None else np.rint(values / unit)
        grain = 1 << _TOTAL_BITS - math.frexp(total / (unit or finest))[1]
        integers = counts.astype(np.int64) * grain
        costs, tolls, prizes = np.split(integers, [len(weights), len(values) - graph.node_count])
        prizes[[group[0] for group in instance.groups if len(group) == 1]] = REQUIRED
        surcharge = (int(dearest / (unit or finest) * 1.01) + 1) * grain
        if choices:
            graph, costs = _with_group_nodes(graph, costs, choices, surcharge)
            tolls = np.append(tolls, np.zeros(len(choices), np.int64))
            prizes = np.append(prizes, np.full(len(choices), REQUIRED))
        elif not prizes.any():  # they were all rounded to nothing, and the search needs a root
            prizes[instance.prizes.argmax()] = grain
        scale = grain, unit or finest, unit is None
        return Scaled(graph, costs, tolls, prizes, *scale, surcharge * len(choices))

    def real(self, cost: int) -> float:
        return max(cost - self.surcharge, 0) // self.grain * self.unit


def _common_unit(values: Floats, finest: float) -> float | None:
    """The largest short decimal that divides all values. A bound can be rounded up to it."""
    for decimals in range(_MOST_DECIMALS + 1):
        if 10.0**-decimals < finest * 2**_SPARE_BITS:
            break
        if _are_whole(values[:64] * 10**decimals) and _are_whole(scaled := values * 10**decimals):
            whole = np.rint(scaled).astype(np.int64)
            divisor = int(np.gcd.reduce(whole[:: len(whole) // 64 + 1]))
            return (1 if divisor == 1 else int(np.gcd.reduce(whole)) or 1) / 10.0**decimals
    return None


def _are_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= values * 2**-51).all())


def _with_group_nodes(
    graph: Adjacency, costs: Integers, groups: Sequence[Sequence[int]], surcharge: int
) -> tuple[Adjacency, Integers]:
    count = graph.node_count + len(groups)
    hubs = np.repeat(np.arange(graph.node_count, count), list(map(len, groups)))
    members = np.concatenate(groups)
    tails = np.concatenate([graph.tails(), members, hubs]).astype(np.int32)
    heads = np.concatenate([graph.neighbors, hubs, members]).astype(np.int32)
    larger = Adjacency.from_edges(count, tails, heads, both_ways=False)
    all_costs = np.full(larger.arc_count, surcharge)
    all_costs[np.maximum(larger.tails(), larger.neighbors) < graph.node_count] = costs
    return larger, all_costs
