from motifplug._base.arrays import Nodes
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.elimination import Effort

def elimination_order(
    adjacency: Adjacency, effort: Effort, most_bytes: int, control: Control
) -> tuple[Nodes, int]:
    """The order, and a bound on its width that is exact unless the effort cut it short."""

def bags_of(
    adjacency: Adjacency, order: Nodes, most_bytes: int, control: Control
) -> tuple[list[int], Nodes, Nodes]:
    """Where each bag starts, the bags end to end, and the edges of the tree."""
