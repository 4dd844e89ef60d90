"""Coefficients of a polynomial over GF(2^8), from its values at z = 0, 1, 2, ..."""

import functools
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._native.runtime import field

Elements: TypeAlias = NDArray[np.uint8]

FIELD_SIZE = 256


@functools.cache
def products() -> Elements:
    return np.frombuffer(field.products(), np.uint8).reshape(FIELD_SIZE, FIELD_SIZE)


def combine(factors: Elements, rows: Elements) -> Elements:
    """The sum of factors[i] * rows[i]."""
    return np.asarray(np.bitwise_xor.reduce(products()[factors[:, None], rows], axis=0))


@functools.lru_cache(maxsize=64)
def coefficient_weights(points: int) -> Elements:
    """Row d turns the values at `points` points into the coefficient of z^d."""
    product = products()
    z = np.arange(points)
    powers = [np.ones(points, np.uint8)]
    for _ in range(points - 1):
        powers.append(product[powers[-1], z])
    # Gauss-Jordan elimination. Every leading minor of a Vandermonde matrix is non-zero.
    matrix = np.hstack([np.column_stack(powers), np.eye(points, dtype=np.uint8)])
    for i in range(points):
        pivot_row = product[np.argmax(product[matrix[i, i]] == 1), matrix[i]]
        matrix ^= product[matrix[:, i, None], pivot_row]
        matrix[i] = pivot_row
    return matrix[:, points:]
