from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control

START: int
PASS: int
END: int

class Deviations:
    def __init__(
        self,
        forward: Adjacency,
        backward: Adjacency,
        rights: NDArray[np.uint8],
        required: Sequence[int],
        ceiling: float,
        memory: float,
        control: Control,
    ) -> None: ...
    def next(self) -> tuple[int, ...] | None: ...
    def withdraw(self, nodes: Sequence[int], rights: int) -> None: ...
