from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes, Offsets
from motifplug._census.ranked import Ranked
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control

_OnNodes: TypeAlias = NDArray[np.void]
_OnArcs: TypeAlias = NDArray[np.uint64]
_OnEdges: TypeAlias = NDArray[np.unsignedinteger]

WIDE: np.dtype[np.void]

def renumber(adjacency: Adjacency, graph: Ranked, control: Control) -> None:
    """Fill in the arrays of `graph` that follow `start`."""

def spread(
    graph: Ranked, node_values: _OnNodes, arc_values: _OnArcs | None, inward: bool, control: Control
) -> _OnNodes: ...
def product(left: _OnNodes, right: _OnNodes) -> _OnNodes: ...
def add_multiple(sums: _OnNodes, factor: int, values: _OnNodes) -> None: ...
def divide(values: _OnNodes, divisor: int) -> None: ...
def beside(
    graph: Ranked, arc_values: _OnArcs, share: int, shares: int, control: Control
) -> tuple[_OnArcs]: ...
def triangles(graph: Ranked, share: int, shares: int, control: Control) -> tuple[_OnEdges]: ...
def cliques(
    graph: Ranked, on_edges: _OnEdges, share: int, shares: int, control: Control
) -> tuple[_OnNodes, _OnNodes]:
    """The columns 12 and 14, from the triangles on each edge."""

def links(graph: Ranked, centers: range, edge_count: int, control: Control) -> Nodes:
    """The two ends of each edge among a center's neighbors, as places in the centers' rows."""

def tips(graph: Ranked, first_tip: Offsets, control: Control) -> Nodes:
    """For each edge, the ascending nodes that make a triangle with it."""

def squares(graph: Ranked, share: int, shares: int, control: Control) -> tuple[_OnNodes]: ...
def squares_by_edge(
    graph: Ranked, on_edges: _OnEdges, share: int, shares: int, control: Control
) -> tuple[_OnEdges, _OnEdges, _OnNodes]:
    """Sums over the 4-cycles: of 1, of the opposite edge's triangles, of the opposite degree."""

def pentagons(graph: Ranked, share: int, shares: int, control: Control) -> tuple[_OnNodes]: ...
def pairs(
    graph: Ranked, first_tip: Offsets, tip_nodes: Nodes, share: int, shares: int, control: Control
) -> tuple[_OnNodes, ...]:
    """The columns 49, 50, 62, 63 and 64."""
