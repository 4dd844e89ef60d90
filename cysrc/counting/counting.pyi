import numpy as np
from numpy.typing import NDArray

from motifplug._model.adjacency import Adjacency
from motifplug._motifs.kinded_graph import Count, KindedGraph, Totals
from motifplug._native.runtime.control import Control

MAX_SLOTS: int

def enumerate_sets(
    count: Count, shard: int, shards: int, steps: int | None, control: Control
) -> Totals | None:
    """A part of the one row, or some of the nodes' rows. None if `steps` were too few."""

class Samples:
    def __init__(
        self, adjacency: Adjacency, rewiring: bool, seed: int, samples: range, control: Control
    ) -> None: ...
    def count(self, kinded: KindedGraph, control: Control) -> list[int]: ...

def sum_trees(
    adjacency: Adjacency,
    colors: NDArray[np.int32],
    color_count: int,
    prime: int,
    subsets: range,
    control: Control,
) -> list[int]:
    """For each node of color 0."""
