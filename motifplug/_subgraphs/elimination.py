"""Elimination orders: the form in which the engines take a tree decomposition."""

from dataclasses import dataclass

import numpy as np

from motifplug._base.arrays import Nodes
from motifplug._base.limits import memory_limit
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._native.treewidth.treewidth import elimination_order


@dataclass(frozen=True)
class Effort:
    """How hard to look for a narrow order, in steps; see OrderingPlan in ordering.hpp."""

    min_degree: bool = True
    fill_steps: int = 0
    retry_steps: int = 0
    useful_width: int = 2**31 - 1
    useless_steps: int = 0


@dataclass(frozen=True, eq=False)
class Order:
    """Some nodes of a graph, in an order of elimination of at most this width."""

    nodes: Nodes
    width: int

    def within(self, nodes: Nodes) -> "Order":
        return Order(self.nodes[np.isin(self.nodes, nodes)], self.width)


def find_order(graph: Adjacency, nodes: Nodes | None, effort: Effort, control: Control) -> Order:
    """An order for the subgraph on `nodes`, which ascend; None stands for all."""
    part = graph if nodes is None else graph.induced(nodes)
    order, width = elimination_order(part, effort, memory_limit(), control)
    return Order(order if nodes is None else nodes[order], width)


def effort_up_to(width: int, graph: Adjacency, useless_steps: int = 0) -> Effort:
    """For a query, which has no use for a wider order and wants it in about linear time."""
    size = graph.node_count + graph.arc_count
    return Effort(True, 10**5 + 100 * size, 10**5, width, useless_steps)
