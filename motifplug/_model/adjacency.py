"""The graph as engines see it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from motifplug._base.arrays import Floats, Nodes, Offsets
from motifplug._native.graph import adjacency as native


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Compressed sparse rows, sorted, without loops or repeats. Nobody writes to the arrays."""

    offsets: Offsets
    neighbors: Nodes
    weights: Floats | None = None

    @staticmethod
    def from_edges(
        node_count: int,
        sources: Nodes,
        targets: Nodes,
        weights: Floats | None = None,
        *,
        both_ways: bool,
    ) -> "Adjacency":
        """Drops loops, and keeps the lightest of parallel edges."""
        room = len(sources) * (2 if both_ways else 1)
        draft = _empty(node_count, room, weighted=weights is not None)
        native.build(sources, targets, weights, both_ways, draft)
        return draft._trimmed()

    @property
    def node_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def arc_count(self) -> int:
        """An undirected edge is two arcs."""
        return len(self.neighbors)

    def degrees(self) -> Offsets:
        return np.diff(self.offsets)

    def tails(self) -> Nodes:
        """The node that each arc leaves."""
        return np.repeat(np.arange(self.node_count, dtype=np.int32), self.degrees())

    def around(self, node: int) -> Nodes:
        return self.neighbors[self.offsets[node] : self.offsets[node + 1]]

    def arc_index(self, tail: int, head: int) -> int | None:
        row = self.around(tail)
        place = int(row.searchsorted(np.int32(head)))
        return int(self.offsets[tail]) + place if place < len(row) and row[place] == head else None

    def has_arc(self, tail: int, head: int) -> bool:
        return self.arc_index(tail, head) is not None

    def induced(self, nodes: ArrayLike) -> "Adjacency":
        """The subgraph on `nodes`, which ascend; its node i is nodes[i]."""
        kept = np.ascontiguousarray(nodes, np.int32)
        if len(kept) == self.node_count:
            return self
        renamed = np.full(self.node_count, -1, np.int32)
        renamed[kept] = np.arange(len(kept), dtype=np.int32)
        room = int((self.offsets[kept + 1] - self.offsets[kept]).sum())
        draft = _empty(len(kept), room, weighted=self.weights is not None)
        native.induce(self, kept, renamed, draft)
        return draft._trimmed()

    def components(self) -> tuple[int, Nodes]:
        """The number of components of an undirected graph, and each node's component."""
        labels = np.full(self.node_count, -1, np.int32)
        return native.components(self, labels), labels

    def is_bipartite(self) -> bool:
        """For an undirected graph."""
        depths = self.distances(np.unique(self.components()[1], return_index=True)[1])
        return bool(np.all(np.repeat(depths, self.degrees()) != depths[self.neighbors]))

    def distances(self, sources: ArrayLike, radius: int | None = None) -> Nodes:
        """Arcs from the nearest source to each node; -1 if unreachable or past `radius`."""
        last = -1 if radius is None else min(radius, self.node_count)
        return self._flood(sources, last, self.node_count)

    def nearest(self, sources: ArrayLike, count: int) -> Nodes:
        """Up to `count` nodes, from the sources outward."""
        distances = self._flood(sources, -1, min(count, self.node_count))
        reached = np.flatnonzero(distances >= 0).astype(np.int32)
        return reached[np.argsort(distances[reached], kind="stable")[:count]]

    def _flood(self, sources: ArrayLike, radius: int, enough: int) -> Nodes:
        found = np.full(self.node_count, -1, np.int32)
        found[np.asarray(sources, np.intp)] = 0
        native.distances(self, found, radius, enough)
        return found

    def _trimmed(self) -> "Adjacency":
        for array in (self.neighbors, self.weights):
            if array is not None:
                array.resize(int(self.offsets[-1]), refcheck=False)
        return self


def _empty(node_count: int, room: int, *, weighted: bool) -> Adjacency:
    weights = np.empty(room) if weighted else None
    return Adjacency(np.zeros(node_count + 1, np.int64), np.empty(room, np.int32), weights)
