"""A graph as the passes of cysrc/census/sums.pyx read it, and numbers of 128 bits on its nodes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifplug._base.arrays import Nodes, Offsets, offsets_of
from motifplug._model.adjacency import Adjacency
from motifplug._native.census import sums as native
from motifplug._native.runtime.control import Control


@dataclass(frozen=True, eq=False)
class Ranked:
    """Node i is node order[i] of the original, and `rank` leads back."""

    order: Nodes
    rank: Nodes
    start: Offsets
    neighbors: Nodes
    arcs: Offsets
    first_edge: Offsets
    upper: Nodes

    @staticmethod
    def of(adjacency: Adjacency, control: Control) -> "Ranked":
        order, rank = by_degree(degrees := adjacency.degrees())
        arcs = adjacency.arc_count
        rows = offsets_of(degrees[order]), np.empty(arcs, np.int32), np.empty(arcs, np.int64)
        edges = np.empty(len(order) + 1, np.int64), np.empty(arcs // 2, np.int32)
        graph = Ranked(order, rank, *rows, *edges)
        native.renumber(adjacency, graph, control)
        return graph

    @property
    def node_count(self) -> int:
        return len(self.order)

    @property
    def edge_count(self) -> int:
        return len(self.upper)


def by_degree(degrees: NDArray[np.integer]) -> tuple[Nodes, Nodes]:
    """The nodes by rising degree, and each node's place among them."""
    # NumPy sorts 16-bit keys by radix, several times as fast.
    keys = degrees.astype(np.uint16) if degrees.max(initial=0) < 2**16 else degrees
    order = np.argsort(keys, kind="stable").astype(np.int32)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order), dtype=np.int32)
    return order, rank


@dataclass(frozen=True, eq=False)
class Column:
    """A number for each node, modulo 2^128. No count of 5 nodes comes near that."""

    values: NDArray[np.void]

    @staticmethod
    def of(numbers: ArrayLike) -> "Column":
        values = np.zeros(np.shape(numbers), native.WIDE)
        values["low"] = numbers
        return Column(values)

    def __mul__(self, other: "Column") -> "Column":
        return Column(native.product(self.values, other.values))

    def total(self) -> int:
        quarters = self.values.view(np.uint32).reshape(-1, 4).T
        return sum(int(part.sum(dtype=np.uint64)) << 32 * i for i, part in enumerate(quarters))

    def numbers(self) -> NDArray[Any]:
        """As int64 if all fit, and else as Python's integers."""
        low, high = self.values["low"], self.values["high"]
        if high.any() or low.max(initial=0) >= 2**63:
            return np.asarray(high.astype(object) << 64 | low.astype(object))
        return low.astype(np.int64)
