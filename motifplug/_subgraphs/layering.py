"""Layering, for hosts of locally bounded treewidth (Hajiaghayi, after Baker and Eppstein).

A copy of a connected pattern of diameter d lies within d + 1 consecutive breadth-first layers. So
the copies whose first layer is i are those in the window [i, i + d] less those in [i + 1, i + d].
Windows d + 2 apart do not touch, and are walked as one graph: 2 (d + 2) walks count everything.
"""

import functools
from collections.abc import Iterator

import numpy as np

from motifplug._base.arrays import Nodes
from motifplug._model.adjacency import Adjacency
from motifplug._runtime.run import Run
from motifplug._subgraphs.elimination import Effort, Order, find_order
from motifplug._subgraphs.engines import Pass
from motifplug._subgraphs.instance import Instance


class Windows:
    """A pattern that is disconnected, or could span all layers, gets a single window."""

    def __init__(self, instance: Instance, usable: Nodes, effort: Effort, run: Run) -> None:
        self._host, self._usable, self._effort, self._run = instance.host, usable, effort, run
        self._layers = _layers(instance.host.induced(usable))
        diameter = _diameter(instance.pattern, run)
        is_split = diameter is not None and diameter < self._layers.max()
        self.families = diameter + 2 if diameter is not None and is_split else 1
        # Whether there are layers enough for the first family to be typical of all.
        self.are_thin = 1 < self.families <= self._layers.max() / 3

    @functools.cached_property
    def first(self) -> Order:
        return self._order(0)

    def pass_count(self, counting: bool) -> int:
        return 2 * self.families if counting and self.families > 1 else self.families

    def passes(self, counting: bool) -> Iterator[Pass]:
        for family in range(self.families):
            order = self._order(family) if family else self.first
            yield Pass(order)
            if counting and self.families > 1:
                yield Pass(order.within(self._usable[self._depths(family) > 0]), -1)

    def _depths(self, family: int) -> Nodes:
        return (self._layers - family) % self.families

    def _order(self, family: int) -> Order:
        nodes = self._usable
        if self.families > 1:
            nodes = nodes[self._depths(family) < self.families - 1]
        return find_order(self._host, nodes, self._effort, self._run.control)


def _layers(graph: Adjacency) -> Nodes:
    """Distances from a far end of each component, which makes the layers many and thin."""
    count, component = graph.components()
    roots = np.empty(count, np.int32)
    roots[component] = np.arange(graph.node_count)
    distance = graph.distances(roots)
    farthest = np.zeros(count, np.int32)
    np.maximum.at(farthest, component, distance)
    ends = np.flatnonzero(distance == farthest[component])
    roots[component[ends]] = ends
    return graph.distances(roots)


def _diameter(pattern: Adjacency, run: Run) -> int | None:
    if pattern.components()[0] > 1:
        return None
    diameter = 0
    for node in range(pattern.node_count):
        run.check()
        diameter = max(diameter, int(pattern.distances([node]).max()))
    return diameter
