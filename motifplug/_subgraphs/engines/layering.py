"""Layering, for hosts of locally bounded treewidth (Hajiaghayi, after Baker and Eppstein).

A copy of a connected pattern of diameter d lies within d + 1 consecutive breadth-first layers. So
the copies whose first layer is i are those in the window [i, i + d] less those in [i + 1, i + d].
Windows d + 2 apart do not touch, and are walked as one graph: 2 (d + 2) walks count everything.
"""

from collections.abc import Iterator

import numpy as np

from motifplug._base.arrays import Nodes
from motifplug._base.errors import LimitError
from motifplug._model.adjacency import Adjacency
from motifplug._runtime.run import Run
from motifplug._subgraphs.elimination import Order, find_order
from motifplug._subgraphs.engines.question import Goal
from motifplug._subgraphs.engines.tables import IsoTriple, Pass


class Layering(IsoTriple):
    """A pattern that is disconnected, or could span all layers, gets a single window."""

    name = "layering"
    part, advice = "its layers", "method='search'"

    def passes(self, usable: Nodes) -> tuple[int, Iterator[Pass]]:
        instance, run = self.question.instance, self.run
        layers, diameter = _layers(instance.host.induced(usable)), _diameter(instance.pattern, run)
        families = diameter + 2 if diameter is not None and diameter < layers.max() else 1
        # Only with layers enough is the first family typical of all.
        if run.method == "auto" and not 1 < families <= layers.max() / 3:
            raise LimitError("the graph has too few layers for this pattern")
        subtracts = self.question.goal == Goal.COUNT and families > 1
        self.pass_count = families * (1 + subtracts)

        def order_of(family: int) -> Order:
            inside = (layers - family) % families < max(families - 1, 1)
            return find_order(instance.host, usable[inside], self.effort, run.control)

        def walks(first: Order) -> Iterator[Pass]:
            for family in range(families):
                order = order_of(family) if family else first
                yield Pass(order)
                if subtracts:
                    yield Pass(order.within(usable[(layers - family) % families > 0]), -1)

        first = order_of(0)
        return first.width, walks(first)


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
