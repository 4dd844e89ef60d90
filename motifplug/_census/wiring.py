"""A graph with a kind for each node and arc, its random versions, and the codes of its classes."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from motifplug._base.arrays import Nodes, offsets_of
from motifplug._census.ranked import by_degree
from motifplug._model.adjacency import Adjacency
from motifplug._native.census import rewiring
from motifplug._native.runtime.control import Control


@dataclass(frozen=True)
class Coding:
    """How cysrc/census/kinds.pyx packs `size` nodes into a number."""

    size: int
    directed: bool
    color_bits: int
    arc_bits: int

    @property
    def relation_bits(self) -> int:
        return self.arc_bits * (2 if self.directed else 1)

    @property
    def is_plain(self) -> bool:
        return (self.color_bits, self.relation_bits) == (0, 1)

    @property
    def fits(self) -> bool:
        widths = [self._width(node) for node in range(self.size)]
        return sum(widths) <= 128 and widths[-1] < 64 and self.relation_bits <= 30

    def plain_code(self, edges: list[tuple[int, int]]) -> int:
        return sum(1 << i + sum(range(j + 1, self.size)) for i, j in edges)

    def decode(self, code: int) -> tuple[list[int], dict[tuple[int, int], int]]:
        """The kind of each node, and of each arc or edge, in order."""
        colors, arcs, mask = [0] * self.size, {}, (1 << self.arc_bits) - 1
        for j in reversed(range(self.size)):
            colors[j] = code & (1 << self.color_bits) - 1
            for i in range(j):
                relation = code >> self._width(i)
                arcs[i, j] = relation >> self.relation_bits - self.arc_bits & mask
                arcs[j, i] = relation & mask if self.directed else 0
            code >>= self._width(j)
        return colors, {arc: arcs[arc] for arc in sorted(arcs) if arcs[arc]}

    def _width(self, members: int) -> int:
        return self.color_bits + members * self.relation_bits


@dataclass(frozen=True, eq=False)
class Wiring:
    """Each adjacent pair is one row of `ends`, and of `kinds`: that of the arc from the first to
    the second, and that of the arc back. Kind 0 is no arc. Without direction the two are equal.
    """

    coding: Coding
    colors: Nodes
    ends: Nodes
    kinds: Nodes

    def adjacency(self) -> Adjacency:
        tails, heads = self.ends.T.copy()
        return Adjacency.from_edges(len(self.colors), tails, heads, both_ways=True)

    def ranked(self) -> tuple[Adjacency, Nodes]:
        """By rising degree: the graph with its relations as weights, and the colors."""
        order, rank = by_degree(np.bincount(self.ends.ravel(), minlength=len(self.colors)))
        ends, kinds = rank[self.ends], self.kinds
        relations = kinds << self.coding.relation_bits - self.coding.arc_bits | kinds[:, ::-1]
        arcs = ends.ravel(), ends[:, ::-1].ravel(), relations.ravel().astype(float)
        return Adjacency.from_edges(len(order), *arcs, both_ways=False), self.colors[order]

    def rewired(self, seed: int, sample: int, control: Control) -> "Wiring":
        grouped, groups = self._by_relation
        first, ends = offsets_of(np.bincount(groups)), grouped.ends.copy()
        forward, backward = grouped.kinds[first[:-1]].T
        is_symmetric = (forward == backward).astype(np.uint8)
        rewiring.rewire(ends, groups, first, is_symmetric, seed, sample, control)
        return replace(grouped, ends=ends)

    def recolored(self, seed: int, sample: int) -> "Wiring":
        colors, kinds = self.colors.copy(), self.kinds.copy()
        rewiring.shuffle(colors, seed, 2 * sample)
        is_arc = (kinds > 0) & [True, self.coding.directed]
        rewiring.shuffle(shuffled := kinds[is_arc], seed, 2 * sample + 1)
        kinds[is_arc] = shuffled
        if not self.coding.directed:
            kinds[:, 1] = kinds[:, 0]
        return replace(self, colors=colors, kinds=kinds)

    @functools.cached_property
    def _by_relation(self) -> tuple["Wiring", Nodes]:
        """With the pairs of one relation together and turned alike; and each pair's group."""
        is_turned = self.kinds[:, :1] < self.kinds[:, 1:]
        ends, kinds = (np.where(is_turned, rows[:, ::-1], rows) for rows in (self.ends, self.kinds))
        _, groups = np.unique(kinds @ [1 << 31, 1], return_inverse=True)
        order = np.argsort(groups, kind="stable")
        return replace(self, ends=ends[order], kinds=kinds[order]), groups[order].astype(np.int32)
