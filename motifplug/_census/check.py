"""Checks of counts against the degrees alone, which share no code with the engines.

Counts have no witness. But the stars of a graph follow from its degrees, and also from the induced
subgraphs that hold them, and most faults would break that equation.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InternalError
from motifplug._census.graphlets import Orbit, edges_of
from motifplug._census.wiring import Wiring
from motifplug._native.runtime.control import Control


def check_census(wiring: Wiring, counts: Mapping[int, int], control: Control) -> None:
    size, stars = wiring.coding.size, 0
    for code, count in counts.items():
        control.check()
        pairs = {frozenset(arc) for arc in wiring.coding.decode(code)[1]}
        stars += count * sum(
            sum(node in pair for pair in pairs) == size - 1 for node in range(size)
        )
    nodes_of_degree = np.bincount(np.bincount(wiring.ends.ravel())).tolist()
    if stars != sum(nodes * math.comb(d, size - 1) for d, nodes in enumerate(nodes_of_degree)):
        raise InternalError("the census does not agree with the degrees")


def check_orbits(
    degrees: NDArray[np.int64], orbits: Iterable[Orbit], counts: Iterable[NDArray[Any]], size: int
) -> None:
    """Modulo 2^64, at every node."""
    distinct, which = np.unique(degrees, return_inverse=True)
    stars = np.array([math.comb(d, size - 1) % 2**64 for d in distinct.tolist()], np.uint64)[which]
    for orbit, column in zip(orbits, counts, strict=True):
        if orbit.size == size and sum(0 in edge for edge in edges_of(orbit.code)) == size - 1:
            stars -= (column % 2**64 if column.dtype == object else column).astype(np.uint64)
    if stars.any():
        raise InternalError("the orbit counts do not agree with the degrees")
