from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes, Offsets
from motifplug._model.adjacency import Adjacency

class Rules:
    """What a mapping of `size` nodes, at least one, must do with the host's arcs.

    Each of the `choices` is an edge, and the arcs that it may take as tail << 32 | head, sorted.
    `forbidden` are pairs laid end to end. Unless -1, `arc_count` is that among the images.
    `has_loop` may be None if no rule is about a loop.
    """

    def __init__(
        self,
        host: Adjacency,
        has_loop: NDArray[np.uint8] | None,
        size: int,
        tails: Nodes,
        heads: Nodes,
        choices: list[tuple[int, int, Offsets]],
        forbidden: list[int],
        arc_count: int,
    ) -> None: ...
    def first_fault(self, mappings: Sequence[int]) -> tuple[int, str] | None:
        """Of mappings laid end to end, the first that breaks a rule, and how."""
