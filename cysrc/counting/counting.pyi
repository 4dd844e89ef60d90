from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from motifplug._model.adjacency import Adjacency
from motifplug._motifs.census import Census
from motifplug._native.runtime.control import Control

MAX_SLOTS: int

def enumerate_sets(
    census: Census,
    primes: Sequence[int],
    shard: int,
    shards: int,
    steps: int | None,
    control: Control,
) -> list[int] | None:
    """The trees modulo each prime, or with no primes the sets. None if `steps` were too few."""

def sample_counts(
    census: Census, rewiring: bool, seed: int, samples: range, control: Control
) -> list[int]: ...
def sum_trees(
    adjacency: Adjacency,
    colors: NDArray[np.int32],
    color_count: int,
    prime: int,
    subsets: range,
    control: Control,
) -> int: ...
