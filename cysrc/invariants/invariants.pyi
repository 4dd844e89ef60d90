from motifplug._base.arrays import Nodes, Offsets
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.labels import Labelled

def isomorphism(left: Labelled, right: Labelled, patience: int, control: Control) -> list[int]:
    """The right node of each left node, or []. Both graphs have the same size, of at least 1.

    After `patience` steps, raises LimitError once a pair that refinement accepted proves wrong.
    """

def fragmentation(adjacency: Adjacency, k: int, control: Control) -> int: ...
def locate_arcs(
    adjacency: Adjacency,
    tails: Nodes,
    heads: Nodes,
    entries: Offsets,
    mark: int,
    flags: Nodes,
    control: Control,
) -> None:
    """Write the entry of each arc, which must be there, and set `mark` in that entry's flags."""
