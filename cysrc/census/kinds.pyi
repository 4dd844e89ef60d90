from collections.abc import Iterable

from motifplug._base.arrays import Nodes
from motifplug._census.wiring import Coding
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control

def classes_of(coding: Coding, codes: Iterable[int]) -> list[int]: ...
def count_classes(
    adjacency: Adjacency,
    colors: Nodes,
    coding: Coding,
    most_bytes: int,
    most_classes: int,
    share: int,
    shares: int,
    control: Control,
) -> dict[int, int]:
    """By code. The weights are the relations."""
