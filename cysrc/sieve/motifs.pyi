import numpy as np
from numpy.typing import NDArray

from motifplug._motifs.engines.sieve.polynomial import Polynomial
from motifplug._native.runtime.control import Control

MAX_SIZE: int
MAX_NODES: int

class Sieve:
    """The tables for one polynomial, on a graph that is not empty. One evaluation at a time."""

    def __init__(self, polynomial: Polynomial, kernel: int) -> None: ...
    def evaluate(
        self, seed: int, z: int, first: int, last: int, threads: int, control: Control
    ) -> NDArray[np.uint8]:
        """By depth and root, the sum over the blocks from `first` up to `last`."""
