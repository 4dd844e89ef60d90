"""Edges that keep clear of nodes and of each other. Points are complex numbers.

An edge is a row (start, end, bend): the parabola that Matplotlib draws for ``arc3,rad=bend``.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Floats

Points: TypeAlias = NDArray[np.complex128]

# Two edges lie on each other if more than this share of one is this close to the other.
_MOST_SHARED, _CLOSE = 0.25, 0.05
_STEPS = np.linspace(0.1, 0.9, 17)
# Bounds the work on a hairball. Straight edges that miss all nodes cannot coincide anyway.
_MOST_COMPARED = 600


def along(edges: Points) -> Points:
    """For each edge, points from near its start to near its end."""
    start, end, bend = edges.T[:, :, None]
    points: Points = start + (end - start) * (_STEPS - 2j * bend * _STEPS * (1 - _STEPS))
    return points


def gaps(edges: Points, points: Points) -> Floats:
    """For each edge and point, a lower bound on their distance."""
    start, end, bend = edges.T[:, :, None]
    local = (points.ravel() - start) / (end - start)
    step = local.real.clip(0, 1)
    across = abs(local.imag + 2 * bend.real * step * (1 - step)) / np.hypot(1, 2 * bend.real)
    found: Floats = np.maximum(across, abs(local.real - step)) * abs(end - start)
    return found


def with_edge(
    edges: Points, places: Points, room: Floats, u: int, v: int, bends: Sequence[float]
) -> Points | None:
    """`edges` and one from u to v, with the first bend that leaves each other node its `room`."""
    choices = np.array([(places[u], places[v], bend) for bend in bends])
    is_blocked = np.delete(gaps(choices, places) < room, [u, v], axis=1).any(axis=1)
    others = edges[-_MOST_COMPARED:]
    for edge in choices[~is_blocked, None]:
        on_others = gaps(others, along(edge)) < _CLOSE
        on_this = (gaps(edge, along(others)) < _CLOSE).reshape(on_others.shape)
        if np.vstack([on_others, on_this]).mean(axis=1).max(initial=0) <= _MOST_SHARED:
            return np.vstack([edges, edge])
    return None
