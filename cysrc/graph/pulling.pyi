from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

def ends_of_pairs(pairs: list[tuple[int, int]]) -> NDArray[np.int32]:
    """The sources and the targets, as an array of shape (2, edges)."""

def ends_of_adjacency(
    rows: Iterable[tuple[Hashable, Mapping[Hashable, Any]]],
    index: dict[Hashable, int],
    directed: bool,
    multigraph: bool,
    records: list[dict[str, Any]] | None,
) -> NDArray[np.int32]:
    """The same from NetworkX's adjacency(). Each edge's attributes are appended to `records`."""
